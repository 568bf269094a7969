"""What the four kinds of study share: a form, a button to run it, its progress, its plots and its files."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.pages.sensitivity import exports
from dashboard.pages.sensitivity.form import FIELDS
from dashboard.pages.sensitivity.request import QUICK_SOLVES, Request, check_size
from dashboard.pages.sensitivity.study_run import StudyRun
from dashboard.server import limits
from dashboard.server.jobs import Job
from dashboard.state import State
from dashboard.units import units_of
from dashboard.widgets import controls, values
from dashboard.widgets.block import Block, Input
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, part, slot, tag
from wakecore import InputError
from wakecore.notes import is_warning
from wakecore.plots.core.captions import stated
from wakecore.plots.studies.charts import study_caption
from wakecore.plots.studies.study_view import StudyChart, StudyOptions, StudyView
from wakecore.plots.studies.words import in_symbols
from wakecore.scenario import model_notes, unused_parameters
from wakecore.studies import Study, notes
from wakecore.studies.quantities import checked_place
from wakecore.studies.ranges import checked_count


class Pane:
    """`typed` holds what the user put in the form, and `options` the controls beside the plots."""

    name: ClassVar[str]
    charts: ClassVar[Mapping[str, StudyChart]]
    follows: ClassVar[bool] = True  # whether it runs unasked, as long as it is quick

    def __init__(self, state: State, beside: Mapping[str, Markup] | None = None) -> None:
        """`beside` holds controls of StudyOptions, by plot."""
        self.state, self.run, self.exporting = state, StudyRun(self.redraw), Job()
        self.typed: dict[str, Any] = {}
        self.options = StudyOptions()
        self.shown: StudyView | None = None
        self._drawn: object = None
        self._kept: dict[str, Any] = {"fields": {}, "solves": 0}
        self._to_repeat = 0  # the solves of the study that was on show before a reload
        beside = beside or {}
        self.plots = {
            name: LivePlot(each.chart, name, controls=beside.get(name)) for name, each in self.charts.items()
        }
        for name in beside:
            self.plots[name].block.bind(self.options)
        self.block = Block(self._layout(), slots=self.plots)
        self.block.on(*FIELDS.values(), do=self.edit)
        self.block.on("run", do=lambda _: self._start())
        self.block.on("stop", do=lambda _: self.run.stop())
        self.block.on("export", do=self._export)
        state.param.watch(lambda _: self._unzoom(), "resets")
        self._save: Callable[[Any], None] = lambda _: None
        state.work.keep_parameters(f"sensitivity.{self.name}.options", self.options)
        self._save = state.work.keep(f"sensitivity.{self.name}", self._restore)
        self.options.param.watch(lambda *_: self.redraw(), values.names_of(self.options))

    # What each kind of study supplies

    def form(self) -> Markup:
        """The form's controls, for the present scenario."""
        raise NotImplementedError

    def suggested(self) -> dict[str, Any]:
        """What each field of the form holds until the user changes it."""
        return {}

    def study(self, fields: Mapping[str, Any]) -> tuple[Callable[..., Study], dict[str, Any], int]:
        """The function to call, its own options, and the number of solves. Raises if the form is faulty."""
        raise NotImplementedError

    def summary(self, shown: StudyView) -> Markup:
        """What goes under the plots."""
        raise NotImplementedError

    def cut_short(self, request: Request, solves: int) -> Request:
        """The study that a request had come to after so many solves."""
        return request

    # The rest

    def fields(self) -> dict[str, Any]:
        return self.suggested() | self.typed

    def edit(self, field: Input) -> None:
        self.typed = {
            name: value
            for name, value in (self.typed | {field.name: field.value}).items()
            if value is not None
        }
        self._to_repeat = 0
        self.redraw()

    def request(self) -> Request:
        scenario, view = self.state.scenario, self.state.view
        function, options, solves = self.study(self.fields())
        place = checked_place(scenario, view.station, view.radius)
        check_size(solves)
        whole = scenario.to_dict() | {
            "measured_deficit": scenario.measured_deficit,
            "fitted": scenario.fitted,
        }
        return Request(function, whole, options | place._asdict(), solves)

    @property
    def in_sight(self) -> bool:
        return self.state.shows("sensitivity") and self.state.view.study == self.name

    def redraw(self) -> None:
        if not self.in_sight or self.state.dragging:
            return
        try:
            request, fault = self.request(), ""
        except InputError as error:
            request, fault = None, str(error)
        if request is not None and request != self.run.tried:
            if self._to_repeat:
                self.run.start(request, self.cut_short(request, self._to_repeat))
            elif self.follows and request.solves <= QUICK_SOLVES:
                self.run.start(request)
        if not self.run.job.running:
            self._to_repeat = 0
        self.block.show(form=self.form())
        self.block.set_values(self.fields())
        self._show_status(request, fault)
        self._show_study()
        self._keep(request)

    def _start(self) -> None:
        self._to_repeat = 0
        self.run.start(self.request())
        self.redraw()

    def _keep(self, request: Request | None) -> None:
        """The form, and the size of the study on show: its numbers can be had again from those."""
        study = self.run.study if request == self.run.answered else None
        unasked = self.follows and request is not None and request.solves <= QUICK_SOLVES
        kept = {
            "fields": {name: values.text_of(FIELDS[name], value) for name, value in self.typed.items()},
            "solves": 0 if unasked else self._to_repeat or (study.solves if study else 0),
        }
        if kept != self._kept:
            self._kept = kept
            self._save(kept if any(kept.values()) else None)

    def _restore(self, kept: dict[str, Any]) -> None:
        solves = checked_count("solves", kept["solves"], 0)
        typed = {name: values.value_of(FIELDS[name], text, name) for name, text in kept["fields"].items()}
        self.typed = {name: value for name, value in typed.items() if value is not None}
        self._kept, self._to_repeat = kept, solves
        self.redraw()

    def _unzoom(self) -> None:
        for plot in self.plots.values():
            if plot.frame is not None:
                plot.unzoom()

    def _show_status(self, request: Request | None, fault: str) -> None:
        run, study, running, remarks = self.run, self.run.study, self.run.job.running, []
        if fault:
            remarks.append(note(in_symbols(fault), "error"))
        elif run.trouble:
            remarks.append(note(in_symbols(run.trouble), "warning"))
        outdated = run.answered != request and (not running or run.tried != request)
        if study is not None and outdated:
            remarks.append(note(self._what_differs(study), "warning"))
        if running and run.tried is not None:
            bar = tag("progress", value=run.done or None, max=run.tried.solves, aria_label="Progress")
            # Under a long form, results that converge would do so out of sight.
            reveal = not self.follows and study is not None and not outdated and not self._to_repeat
            count = tag(
                "span", f"{run.done:,} of {run.tried.solves:,} solves", data_reveal=reveal, tabindex=-1
            )
            progress = joined([bar, count])
        elif study is not None and request is not None and not outdated:
            stopped = "Stopped at " * (study.solves < request.solves)
            progress = tag("span", f"{stopped}{study.solves:,} solves, {study.failed:,} failed")
        else:
            progress = tag("span", f"Takes {request.solves:,} solves") if request else Markup()
        self.block.show(progress=progress, status=joined(remarks))
        idle = {"run": "A study is running."} if running else {"stop": "No study is running."}
        self.block.disabled = idle | ({"run": "Mend the form first."} if fault else {})

    def _what_differs(self, study: Study) -> str:
        unused = unused_parameters(study.scenario)
        changes = {
            name: value
            for name, value in study.scenario.changes(self.state.scenario).items()
            if name not in unused
        }
        earlier = (
            notes.list_all(stated(*change) for change in changes.items()) if changes else "other settings"
        )
        if "closure" in changes:
            earlier = f"the wake “{stated('closure', changes['closure'])}”"
        return f"The results below are out of date: they are for {earlier}."

    def _show_study(self) -> None:
        study, view = self.run.study, self.state.view
        drawn = (study, view.to_dict(), self.options.param.values())
        if study is None or drawn == self._drawn:
            return
        shown = StudyView(study, view.quantity, self.options, units_of(view), view.models)
        self._drawn, self.shown = drawn, shown
        frames = {name: frame for name, each in self.charts.items() if (frame := each.frame(shown))}
        for name, frame in frames.items():
            self.plots[name].draw(frame, caption=partial(study_caption, shown))
        # Whose model it is, and whether the ranking can be trusted, belong above the plots.
        leading = [*model_notes(study.scenario), *study.notes[: "ranked" in study.settings]]
        own = [text for text in study.notes if text not in notes.pitfalls(study.scenario)]
        above = [text for text in own if text in leading or is_warning(text)]
        self.block.show(
            drawn=joined(tag("i", cls=name) for name in frames),
            summary=self.summary(shown),
            warnings=joined(map(_noted, above)),
            notes=joined(_noted(text) for text in own if text not in above),
            exports=exports.buttons(study),
        )

    def _export(self, chosen: Input) -> None:
        if (study := self.run.study) is None:
            raise InputError("there is nothing to export yet: run the study first")
        suffix, _, table = chosen.value.partition(":")
        name = f"wake-{self.name}{'-' * bool(table)}{table}{suffix}"
        self.block.notify(f"Preparing {name}…", "busy")
        self.exporting.start(
            lambda _: exports.content(study, suffix, table),
            then=partial(self.block.download, name),
            failed=partial(self.block.notify, kind="error"),
            limit=limits.EXPORTS,
        )

    def _layout(self) -> Markup:
        running = tag(
            "div",
            controls.button("run", "Run", kind="primary"),
            controls.button("stop", "Stop"),
            part("progress", cls="row progress hint", role="status"),
            cls="row",
        )
        form = tag("div", part("form", cls="form"), running, part("status", role="alert"), cls="card ask")
        plots = tag("div", *(slot(name) for name in self.charts), cls="figures")
        results = tag(
            "div",
            part("warnings"),
            plots,
            part("notes"),
            part("summary"),
            part("exports"),
            cls="card stack results",
        )
        return tag("div", form, part("drawn", hidden=True), results, cls=f"study {self.name} stack")


def _noted(text: str) -> Markup:
    return note(in_symbols(text), "warning" if is_warning(text) else "info")
