"""What the four kinds of study share: a form, a button to run it, its progress, its plots and its files."""

from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.pages.sensitivity import remarks, status, tables
from dashboard.pages.sensitivity.layout import pane_html
from dashboard.pages.sensitivity.request import StudyRequest
from dashboard.pages.sensitivity.run import StudyRun
from dashboard.pages.sensitivity.state import SensitivityState, StudyForm
from dashboard.server.jobs import Job, start_download
from dashboard.state import State
from dashboard.widgets.block import Block, Input
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, tag, typeset
from dashboard.widgets.values import names_of
from wakecore import InputError
from wakecore.plots.studies.charts import study_caption
from wakecore.plots.studies.study_view import StudyChart, StudyView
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
        page_state = state.page_state(SensitivityState)
        self.state, self.options = state, page_state.chart
        self.form: StudyForm = getattr(page_state, self.kind)
        self.run, self.exporting = StudyRun(self.form, self._show), Job()
        self.request: StudyRequest | None = None
        self.view: StudyView | None = None
        self._form_error = ""
        self._idle_fields: dict[str, str] = {}
        self._drawn: object = None

        plot_controls = plot_controls or {}
        self.plots = {
            name: LivePlot(each.chart, name, controls=plot_controls.get(name))
            for name, each in self.charts.items()
        }
        for name, plot in self.plots.items():
            plot.keep_zoom(page_state)
            if name in plot_controls:
                plot.block.bind(self.options)
        self.block = Block(pane_html(self.kind, self.plots), slots=self.plots)
        declared = type(self.form).param
        self.block.on(*(declared[name] for name in names_of(self.form) if name != "shown"), do=self._edit)
        self.block.on("run", do=lambda _: self._press_run())
        self.block.on("stop", do=lambda _: self.run.stop())
        self.block.on("export", do=self._export)
        page_state.param.watch(lambda _: self.redraw(), "restored")
        self.options.param.watch(lambda *_: self.redraw(), names_of(self.options))

    # What each kind of study supplies

    def fields(self) -> dict[str, Any]:
        """Return the value of each of the form's fields: what the user set, or else a suggestion."""
        return {}

    def form_html(self, fields: Mapping[str, Any]) -> Markup:
        raise NotImplementedError

    def idle_fields(self, fields: Mapping[str, Any]) -> dict[str, str]:
        """Return the fields that have no effect at present, each with the reason."""
        return {}

    def ranges(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        """Return the ranges, values and cases that these fields ask for, not yet validated."""
        return {}

    def stations(self, fields: Mapping[str, Any]) -> float | list[float]:
        """Return the station, or the stations to compare [D]."""
        return self.state.view.station

    def selection(self, study: Study) -> Selection:
        """Return the case and the station for the plots that show only one."""
        return {}

    def summary(self, view: StudyView) -> Markup:
        """Return what goes under the plots."""
        raise NotImplementedError

    def show_plot_controls(self, view: StudyView) -> None:
        """Fill in those of the plots' menus whose choices depend on the study."""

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
        self.run.take_saved()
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
            self.run.start_if_due(self.request)
            self._idle_fields = self.idle_fields(fields)
            self.block.show(form=self.form_html(fields))
            self.block.set_values(fields)
        self._show()

    def _edit(self, field: Input) -> None:
        setattr(self.form, field.name, field.value)
        self.redraw()

    def _press_run(self) -> None:
        if self.request is None:
            raise InputError(self._form_error)
        self.run.start_study(self.request)
        self._show()

    # Showing the result

    def _show(self) -> None:
        if not self.is_visible:
            return
        self.block.show(
            **status.parts(self.run, self.request, self._form_error, dragging=self.state.dragging)
        )
        self._enable_buttons()
        if not self.state.dragging:
            self._show_result()

    def _enable_buttons(self) -> None:
        run, request, disabled = self.run, self.request, dict(self._idle_fields)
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
        self.show_plot_controls(view)
        self.block.show(
            **remarks.parts(view),
            drawn=joined(tag("i", cls=name) for name in frames),
            finding=typeset(view.finding),
            summary=self.summary(view),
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
