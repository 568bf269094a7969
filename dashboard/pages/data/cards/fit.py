"""Step 3, Fit: choose a kind of wake, run the fit, and save its result or take it to Explore."""

from markupsafe import Markup

from dashboard.pages.data.analysis import Fit
from dashboard.pages.data.cards.fit_result import fit_result
from dashboard.pages.data.cards.parts import failed_checks, heading, on_revision
from dashboard.pages.data.controller import DataController
from dashboard.pages.data.state import FITTABLE
from dashboard.server.jobs import queue_text
from dashboard.widgets.block import Block, Input
from dashboard.widgets.controls import button, checkbox, segmented
from dashboard.widgets.markup import joined, note, part, tag, typeset
from wakecore import InputError
from wakecore._wording import listed
from wakecore.measured.fit.csv_file import fit_csv
from wakecore.measured.fit.search import OPTIONAL
from wakecore.notes import verbatim
from wakecore.scenario import PARAMETERS, model_label

_ABOUT_PRESCRIBING = (
    "Takes the measured deficit, and fits the eddy viscosity ν_t and the dissipation parameter Ψ to the "
    "turbulence from 3 D on. The paper did not fit them, but derived them from its measurements. The other "
    "constants come from the sidebar."
)
_ABOUT_PREDICTING = (
    "Predicts the deficit and the turbulence from the C_T and TI that you give in step 2, and fits the two "
    "constants of that prediction. Velocities alone determine only the mixing constant."
)
_ACTIONS = joined(
    [
        button("explore", "Open in Explore", kind="primary", always=True),
        button("save", "CSV", value="csv", always=True, title="The fitted profiles at the file's stations"),
        button("save", "Scenario file", value="json", always=True),
    ]
)


class FitCard:
    def __init__(self, data: DataController) -> None:
        self._data, form = data, data.stored.fit
        controls = tag(
            "div",
            heading(3, "Fit"),
            segmented(form.param.model),
            button("fit", "Fit", kind="primary"),
            part("progress", cls="row grow"),
            cls="row",
        )
        also = tag("div", *(checkbox(form.param[name], prefix="also_") for name in OPTIONAL), cls="row also")
        content = (controls, also, part("problem"), part("result"), part("actions", cls="row"))
        self.block = block = Block(tag("section", *content, cls="card data-fit", aria_label="Fit"))
        block.on(form.param.model, do=lambda chosen: form.param.update(model=chosen.value))
        block.bind(form, *OPTIONAL, prefix="also_")
        block.on("fit", do=lambda clicked: data.start_fit(force=clicked.value == "anyway"))
        block.on("stop", do=lambda _: data.stop_fit())
        block.on("explore", do=lambda _: self._open_in_explore())
        block.on("save", do=self._save)
        on_revision(block, "cure", data)
        form.param.watch(lambda *_: data.changed(), ["model", *OPTIONAL])
        data.show_progress = lambda: block.show(progress=self._progress(), problem="")
        data.follow(self._redraw)

    def _fit(self) -> Fit:
        if self._data.fit is None:
            raise InputError("there is no fit yet")
        return self._data.fit

    def _open_in_explore(self) -> None:
        calibration = self._fit().calibration
        self._data.state.load(calibration.scenario, page="explore", points=calibration.points())

    def _save(self, clicked: Input) -> None:
        calibration = self._fit().calibration
        if clicked.value == "csv":
            self.block.download("wakecore-fit.csv", fit_csv(calibration))
        else:
            self.block.download("wakecore-fit.json", calibration.scenario_file().to_json().encode())

    def _redraw(self) -> None:
        data = self._data
        self.block.show(
            progress=self._progress(),
            problem=self._problem(),
            result=fit_result(data.fit, data.fit_inputs()) if data.fit else _about(data.kind()),
            actions=_ACTIONS if data.fit else "",
        )
        self.block.set_values({"model": data.kind()})
        self.block.param.update(disabled=self._disabled(), busy=data.reading.running)

    def _disabled(self) -> dict[str, str]:
        data, disabled = self._data, {}
        if obstacle := data.obstacle_to_fit():
            disabled["fit"] = obstacle
        if len(data.kinds()) < 2:
            disabled["model"] = "Only the prediction can be fitted to velocities alone."
        if FITTABLE[data.kind()].predicts:
            disabled |= {f"also_{name}": "The prediction does not use it." for name in OPTIONAL}
        return disabled

    def _progress(self) -> Markup:
        fitting = self._data.fitting
        if not fitting.running:
            return tag("span", typeset(self._data.obstacle_to_fit() or self._missing_inflow()), cls="hint")
        done, total = fitting.progress or (0, 1)
        step = f"Leaving out station {done} of {total - 1}" if 0 < done < total else "Fitting"
        if fitting.job.place:
            step = queue_text(fitting.job.place)
        bar = tag("progress", value=done, max=total, aria_label="Fit")
        return joined([button("stop", "Cancel", always=True), bar, tag("span", step)])

    def _missing_inflow(self) -> str:
        """Ask for what the prediction lacks. Fit stays on, since the user may just be typing it."""
        data = self._data
        missing = data.dataset.missing_inflow if data.dataset and FITTABLE[data.kind()].predicts else []
        symbols = listed(PARAMETERS[name].symbol for name in missing)
        return f"First give {symbols} in step 2." if missing else ""

    def _problem(self) -> Markup:
        """Explain why the newest fit gave no result. The message disappears as soon as an input changes."""
        data = self._data
        if error := data.fitting.error_for(data.fit_inputs()):
            missing = self._missing_inflow()
            return note(f"No fit. {missing}" if missing else verbatim(f"No fit: {error}"), "error")
        if refusal := data.refusal:
            anyway = button("fit", "The data are right: fit anyway", value="anyway", kind="chip")
            return joined(
                [tag("p", tag("b", "No fit. "), anyway, role="alert"), failed_checks(refusal.findings)]
            )
        return Markup()


def _about(kind: str) -> Markup:
    text = _ABOUT_PREDICTING if FITTABLE[kind].predicts else _ABOUT_PRESCRIBING
    return tag("p", typeset(f"{text} {model_label(kind)}"), cls="hint")
