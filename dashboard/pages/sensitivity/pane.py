"""What the four kinds of study share: a form, a button to run it, its progress, its plots and its files."""

from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.pages.sensitivity import remarks, status, tables
from dashboard.pages.sensitivity.request import SavedStudy, StudyRequest
from dashboard.pages.sensitivity.state import SensitivityState, StudyForm
from dashboard.server.jobs import Job, start_download
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.block import Block, Input
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, part, slot, tag, typeset
from dashboard.widgets.values import names_of
from wakecore import InputError
from wakecore.plots.studies.charts import study_caption
from wakecore.plots.studies.study_view import StudyChart, StudyView
from wakecore.plots.studies.wording import in_symbols
from wakecore.studies import Study
from wakecore.studies.series import Selection


class Pane:
    """One kind of study. A subclass supplies its form, its ranges and its summary.

    `request` holds the inputs that the form and the sidebar ask for at present, and `run.result` the study on
    show with the inputs that produced it.
    """

    kind: ClassVar[str]
    charts: ClassVar[Mapping[str, StudyChart]]

    def __init__(self, state: State, plot_controls: Mapping[str, Markup] | None = None) -> None:
        """`plot_controls` holds the controls of StudyOptions that go beside each plot's title."""
        self.state, self.run, self.exporting = state, status.StudyRun(self._run_changed), Job()
        page_state = state.page_state(SensitivityState)
        self.options = page_state.chart
        self.form: StudyForm | None = getattr(page_state, self.kind, None)  # the local study has none
        self.request: StudyRequest | None = None
        self.view: StudyView | None = None
        self._form_error = ""
        self._drawn: object = None
        self._saved: SavedStudy | None = None  # the value of `form.shown` that this pane last wrote or read
        self._repeating = False  # whether the newest run repeats a saved study

        plot_controls = plot_controls or {}
        self.plots = {
            name: LivePlot(each.chart, name, controls=plot_controls.get(name))
            for name, each in self.charts.items()
        }
        for name, plot in self.plots.items():
            plot.keep_zoom(page_state)
            if name in plot_controls:
                plot.block.bind(self.options)
        self.block = Block(self._layout(), slots=self.plots)
        if self.form is not None:
            declared = type(self.form).param
            fields = (declared[name] for name in names_of(self.form) if name != "shown")
            self.block.on(*fields, do=self._edit)
        self.block.on("run", do=lambda _: self._press_run())
        self.block.on("stop", do=lambda _: self.run.stop())
        self.block.on("export", do=self._export)
        page_state.param.watch(lambda _: self.redraw(), "restored")
        self.options.param.watch(lambda *_: self.redraw(), names_of(self.options))

    # What each kind of study supplies

    def form_html(self) -> Markup:
        """The form's controls, for the present scenario."""
        raise NotImplementedError

    def fields(self) -> dict[str, Any]:
        """The value of each of the form's fields: what the user set, or else a suggestion."""
        return {}

    def ranges(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        """The ranges, values and cases that these fields ask for, not yet validated."""
        return {}

    def stations(self, fields: Mapping[str, Any]) -> float | list[float]:
        """The station, or the stations to compare [D]."""
        return self.state.view.station

    def selection(self, study: Study) -> Selection:
        """The case and the station for the plots that show only one."""
        return {}

    def idle_fields(self) -> dict[str, str]:
        """The fields that have no effect at present, each with the reason."""
        return {}

    def summary(self, view: StudyView) -> Markup:
        """What goes under the plots."""
        raise NotImplementedError

    def show_summary(self, view: StudyView) -> None:
        """Called whenever the plots have been drawn anew."""
        self.block.show(summary=self.summary(view))

    # Running the study

    @property
    def is_visible(self) -> bool:
        return self.state.shows("sensitivity") and self.state.view.study == self.kind

    def filled(self, suggested: dict[str, Any]) -> dict[str, Any]:
        """Return the suggested value of each field, or the user's own where they have set one."""
        typed = {name: getattr(self.form, name) for name in suggested}
        return suggested | {name: value for name, value in typed.items() if value is not None}

    def redraw(self) -> None:
        """Read the form, start a run if one is due, and bring the pane up to date."""
        self._read_saved_study()
        if not self.is_visible:
            return
        fields, view = self.fields(), self.state.view
        try:
            given = fields | {"x": self.stations(fields), "r": view.radius, "quantity": view.quantity}
            request = StudyRequest.checked(self.kind, self.state.scenario, self.ranges(fields), given)
            self.request, self._form_error = request, ""
        except InputError as error:
            self.request, self._form_error = None, str(error)
        if not self.state.dragging:
            self._start_if_due()
            self.block.show(form=self.form_html())
            self.block.set_values(fields)
        self._show()

    def _edit(self, field: Input) -> None:
        setattr(self.form, field.name, field.value)
        self.redraw()

    def _press_run(self) -> None:
        if self.request is None:
            raise InputError(self._form_error)
        self._start(self.request)
        self._show()

    def _start_if_due(self) -> None:
        request, saved = self.request, self._saved
        if request is not None and request.runs_by_itself:
            if request != self.run.requested:
                self._start(request)
        elif (
            self._repeating and saved and self.run.requested is None and (inputs := saved.request or request)
        ):
            done = inputs.stopped_at(saved.solves)
            self.run.start(inputs, done.work(), priority=done.priority, complete=done == inputs)

    def _start(self, request: StudyRequest) -> None:
        self._repeating = False
        self.run.start(request, request.work(), priority=request.priority)

    def _run_changed(self) -> None:
        self._save_study()
        if self.is_visible:
            self._show()

    def _read_saved_study(self) -> None:
        """If a link, the tab or a file has brought another study, drop the one on show and repeat that."""
        if self.form is not None and self.form.shown != self._saved:
            self._saved = self.form.shown
            self._repeating = self._saved is not None
            self.run.clear()

    def _save_study(self) -> None:
        """Save the inputs of the study on show, from which its numbers can be computed again."""
        result = self.run.result
        if self.form is None or result is None or (self._repeating and self.run.running):
            return
        self._saved = None if result.inputs.runs_by_itself else SavedStudy(result.inputs, result.value.solves)
        if self.form.shown != self._saved:
            self.form.shown = self._saved

    # Showing the result

    def _show(self) -> None:
        self._show_status()
        if not self.state.dragging:
            self._show_result()

    def _show_status(self) -> None:
        run, request, notes = self.run, self.request, []
        is_current = run.result is not None and not run.is_out_of_date(request)
        if self._form_error:
            notes.append(note(in_symbols(self._form_error), "error"))
        if error := run.error if self._repeating else run.error_for(request):
            notes.append(note(in_symbols(error), "warning"))
        elif request is not None and run.requested == request and not (run.running or is_current):
            notes.append(note("The study was stopped before it had any result.", "warning"))
        # A Sobol study's previews would otherwise arrive out of sight, below its long form.
        progress = status.progress(
            run, request, reveal=self.kind == "sobol" and is_current and not self._repeating
        )
        if run.result is not None and not is_current:
            if request is not None and request.runs_by_itself and (run.running or self.state.dragging):
                # New results will arrive in a moment, and a separate note meanwhile would make the plots
                # jump.
                progress = joined([tag("b", "Out of date."), progress])
            else:
                notes.append(note(status.out_of_date(run.result, request), "warning"))
        self.block.show(progress=progress, status=joined(notes))
        disabled = self.idle_fields()
        if not run.running:
            disabled["stop"] = "No study is running."
        if request is None:
            disabled["run"] = "Correct the form first."
        elif run.running and run.requested == request:
            disabled["run"] = "This study is running."
        self.block.disabled = disabled
        # An export then waits for the study of the value that was just typed.
        self.block.busy = run.running and request is not None and request.runs_by_itself

    def _show_result(self) -> None:
        result, settings = self.run.result, self.state.view
        drawn = (result, settings.to_dict(), self.options.param.values())
        if drawn == self._drawn:
            return
        self._drawn = drawn
        if result is None:
            self.view = None
            self.block.show(drawn="")
            return
        study = result.value
        shown = (
            settings.quantity,
            self.options,
            settings.shown_units,
            settings.models,
            self.selection(study),
        )
        self.view = view = StudyView(study, *shown, labels_own_model=False)
        frames = {name: frame for name, each in self.charts.items() if (frame := each.frame(view))}
        for name, frame in frames.items():
            caption = partial(study_caption, view, [self.charts[name]], status.incomplete(result))
            self.plots[name].draw(frame, caption=caption)
        self.show_summary(view)
        self.block.show(
            **remarks.parts(view),
            drawn=joined(tag("i", cls=name) for name in frames),
            finding=typeset(view.finding),
            exports=tables.export_buttons(study),
        )

    def _export(self, chosen: Input) -> None:
        if self.run.result is None:
            raise InputError("there is nothing to export yet: run the study first")
        study, (suffix, _, table) = self.run.result.value, chosen.value.partition(":")
        name = f"wake-{self.kind}-{table}{suffix}" if table else f"wake-{self.kind}{suffix}"
        if suffix == ".py":
            self.block.download(name, study.to_python().encode())
        else:
            start_download(self.exporting, self.block, name, lambda _: study.to_bytes(suffix, table or None))

    def _layout(self) -> Markup:
        running = tag(
            "div",
            controls.button("run", "Run", kind="primary"),
            controls.button("stop", "Stop", always=True),
            part("progress", cls="row progress hint", role="status"),
            cls="row",
        )
        form = tag("div", part("form", cls="form"), running, part("status", role="alert"), cls="card ask")
        plots = tag("div", *(slot(name) for name in self.charts), cls="figures")
        results = tag(
            "div",
            tag("div", part("finding", "p", role="status"), part("credit", "p", cls="hint")),
            part("warnings"),
            plots,
            part("band", "p", cls="note info"),
            part("notes", "ul", cls="hint"),
            part("summary"),
            part("exports"),
            cls="card stack results",
        )
        return tag("div", form, part("drawn", hidden=True), results, cls=f"study {self.kind} stack")
