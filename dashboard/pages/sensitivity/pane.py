"""What the four kinds of study share: a form, a button to run it, its progress, its figures and its files."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar

import panel as pn
from markupsafe import Markup

from dashboard import controls
from dashboard.block import Block, Input
from dashboard.markup import joined, note, part, slot, tag
from dashboard.pages.sensitivity import exports, workers
from dashboard.pages.sensitivity.job import Job, Request
from dashboard.pages.sensitivity.reading import Figure, Reading
from dashboard.pages.sensitivity.words import in_symbols
from dashboard.plots.live import LivePlot
from dashboard.state import State
from dashboard.wording import stated
from wakecore import InputError
from wakecore.studies import Study, notes
from wakecore.studies.quantities import checked_place

ALWAYS_SAID = (notes.PRODUCT, notes.NO_EFFECT)


class Pane:
    """`typed` holds what the user put in the form, as text, and `choices` the controls beside the figures."""

    name: ClassVar[str]
    figures: ClassVar[Mapping[str, Figure]]
    follows: ClassVar[bool] = True  # whether it runs unasked, as long as it is quick

    def __init__(
        self,
        state: State,
        choices: Mapping[str, str] | None = None,
        captions: Mapping[str, Markup] | None = None,
    ) -> None:
        self.state, self.job = state, Job(self.redraw)
        self.typed: dict[str, str] = {}
        self.choices = dict(choices or {})
        self.reading: Reading | None = None
        self._drawn: object = None
        self.plots = {
            name: LivePlot(figure.chart, name, controls=(captions or {}).get(name))
            for name, figure in self.figures.items()
        }
        for plot in self.plots.values():
            plot.block.on(*self.choices, do=self.choose)
        self.block = Block(self._layout(), slots=self.plots)
        self.block.on(*self.fields(), do=self.edit)
        self.block.on("run", do=lambda _: self._run())
        self.block.on("cancel", do=lambda _: self.job.cancel())
        self.block.on("export", do=self._export)
        state.param.watch(lambda _: self._unzoom(), "resets")
        if pn.state.curdoc is not None:
            pn.state.on_session_destroyed(lambda _: self.job.cancel())

    # What each kind of study supplies

    def form(self) -> Markup:
        """The form's controls, for the present scenario."""
        raise NotImplementedError

    def suggested(self) -> dict[str, str]:
        """What each field of the form holds until the user changes it."""
        raise NotImplementedError

    def study(self, fields: Mapping[str, str]) -> tuple[Callable[..., Study], dict[str, Any], int]:
        """The function to call, its own options, and the number of solves. Raises if the form is faulty."""
        raise NotImplementedError

    def summary(self, reading: Reading) -> Markup:
        """What goes under the figures."""
        return Markup()

    # The rest

    def fields(self) -> dict[str, str]:
        return self.suggested() | self.typed

    def edit(self, field: Input) -> None:
        self.typed[field.name] = field.value
        self.redraw()

    def choose(self, choice: Input) -> None:
        self.choices[choice.name] = choice.value
        self.redraw()

    def request(self) -> Request:
        scenario, view = self.state.scenario, self.state.view
        function, options, solves = self.study(self.fields())
        place = checked_place(scenario, view.station, view.radius)
        workers.check_size(solves)
        return Request(
            function, scenario.to_dict(), scenario.measured_deficit, options | place._asdict(), solves
        )

    def redraw(self) -> None:
        view = self.state.view
        if (view.page, view.study) != ("sensitivity", self.name) or self.state.dragging:
            return
        try:
            request, fault = self.request(), ""
        except InputError as error:
            request, fault = None, str(error)
        if request is not None and self.follows and request.solves <= workers.QUICK_SOLVES:
            self.job.follow(request)
        self.block.show(form=self.form())
        self.block.set_values(self.fields())
        self._show_status(request, fault)
        self._show_study()

    def _run(self) -> None:
        self.job.start(self.request())
        self.redraw()

    def _unzoom(self) -> None:
        for plot in self.plots.values():
            if plot.frame is not None:
                plot.unzoom()

    def _show_status(self, request: Request | None, fault: str) -> None:
        job, remarks = self.job, []
        if fault:
            remarks.append(note(in_symbols(fault), "error"))
        elif job.trouble:
            remarks.append(note(in_symbols(job.trouble), "warning"))
        outdated = job.answered not in (None, request) and not job.running
        if job.study is not None and outdated:
            remarks.append(note(self._what_differs(job.study), "warning"))
        if job.running and job.tried is not None:
            counts = f"{job.done:,} of {job.tried.solves:,} solves"
            bar = tag("progress", value=job.done or None, max=job.tried.solves, aria_label="Progress")
            progress = joined([bar, tag("span", counts)])
        elif job.study is not None and not outdated:
            progress = tag("span", f"{job.study.solves:,} solves, {job.study.failed:,} failed")
        else:
            progress = tag("span", f"Takes {request.solves:,} solves") if request else Markup()
        self.block.show(progress=progress, status=joined(remarks))
        idle = {"run": "A study is running."} if job.running else {"cancel": "No study is running."}
        self.block.disabled = idle | ({"run": "Mend the form first."} if fault else {})

    def _what_differs(self, study: Study) -> str:
        changes = study.scenario.changes(self.state.scenario)
        earlier = notes.listed(stated(*change) for change in changes.items()) if changes else "other settings"
        return f"The results below are out of date: they are for {earlier}."

    def _show_study(self) -> None:
        study, view = self.job.study, self.state.view
        shown = (study, view.to_dict(), dict(self.choices))
        if study is None or shown == self._drawn:
            return
        self._drawn, self.reading = shown, (reading := Reading(study, view, self.choices))
        frames = {name: figure.frame(reading) for name, figure in self.figures.items()}
        for name, frame in frames.items():
            self.plots[name].block.set_values(self.choices)
            if frame is not None:
                self.plots[name].draw(frame)
        drawn = {name: self.figures[name].label for name, frame in frames.items() if frame is not None}
        doubts = [text for text in study.notes if isinstance(text, notes.Doubt)]
        self.block.show(
            drawn=joined(tag("i", cls=name) for name in drawn),
            summary=self.summary(reading),
            warnings=joined(note(in_symbols(text), "warning") for text in doubts),
            notes=joined(
                note(in_symbols(text)) for text in study.notes if text not in (*doubts, *ALWAYS_SAID)
            ),
            exports=exports.buttons(study, drawn),
        )

    def _export(self, chosen: Input) -> None:
        if self.reading is None:
            raise InputError("there is nothing to export yet: run the study first")
        name, content = exports.export(self.reading, self.figures, chosen.value)
        name = f"wake-{self.name}{name}"
        self.block.tell(f"Preparing {name}.")
        workers.with_workers(
            content, 0, then=partial(self.block.download, name), failed=partial(self.block.tell, kind="error")
        )

    def _layout(self) -> Markup:
        running = tag(
            "div",
            controls.button("run", "Run", kind="primary"),
            controls.button("cancel", "Cancel"),
            part("progress", cls="row progress hint", role="status"),
            cls="row",
        )
        form = tag("div", part("form", cls="form"), running, part("status", role="alert"), cls="card ask")
        figures = tag("div", *(slot(name) for name in self.figures), cls="figures")
        results = tag(
            "div",
            part("warnings"),
            figures,
            part("notes"),
            part("summary"),
            part("exports"),
            cls="card stack results",
        )
        return tag("div", form, part("drawn", hidden=True), results, cls=f"study {self.name} stack")
