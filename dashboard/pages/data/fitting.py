"""The third card: run the fit, judge it, and take it away."""

import param
from markupsafe import Markup

from dashboard.pages.data.analysis import Fit, FitOrder
from dashboard.pages.data.pieces import failures, heading
from dashboard.pages.data.workbench import Workbench
from dashboard.widgets.block import Block, Input
from dashboard.widgets.controls import button, checkbox, segmented
from dashboard.widgets.markup import joined, note, part, table, tag, typeset
from wakecore.measured.fit.csv_file import fit_csv
from wakecore.measured.fit.scoring import FIELD_NAMES
from wakecore.measured.fit.search import OPTIONAL
from wakecore.notes import verbatim
from wakecore.plots.core.captions import in_words, stated
from wakecore.plots.core.scales import number
from wakecore.scenario import PARAMETERS, model_label, unused_parameters, value_marks

_ABOUT = {
    "prescribed": "Takes the measured deficit, and fits the mixing ν_t and the eddies’ lifetime Ψ to "
    "the turbulence from 3 D on, as in the paper. Other values come from the sidebar.",
    "coupled": "Predicts the deficit and the turbulence from C_T and TI, and fits the two constants "
    "of that prediction; to velocities alone, only the first. " + model_label("coupled"),
}
_NOT_FITTED = ("c", *OPTIONAL, "edge", "c_psi", "ct", "ti", "anisotropy")


class _FitForm(param.Parameterized):
    model = param.Selector(
        objects={"The hand-set wake": "prescribed", "The prediction": "coupled"}, label="What to fit"
    )
    x_plateau = param.Boolean(label="Also fit where mixing is full")
    x0 = param.Boolean(label="Also fit where turbulence starts")


class FitCard:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._form = bench, _FitForm()
        form = self._form.param
        controls = tag(
            "div",
            heading(3, "Fit"),
            segmented(form.model),
            button("fit", "Fit", kind="primary"),
            *(checkbox(form[name], prefix="also_") for name in OPTIONAL),
            part("progress", cls="row grow"),
            part("actions", cls="row"),
            cls="row",
        )
        self.block = block = Block(
            tag("section", controls, part("result"), cls="card data-fit", aria_label="Fit")
        )
        block.bind(self._form, "model")
        block.bind(self._form, *OPTIONAL, prefix="also_")
        block.on("fit", do=lambda got: self._start(force=bool(got.value)))
        block.on("stop", do=lambda _: bench.stop())
        block.on("cure", do=lambda got: bench.revise(**bench.refusal.findings[int(got.value)].arguments))
        block.on("explore", do=lambda _: self._explore())
        block.on("save", do=self._save)
        bench.param.watch(lambda _: self._show_progress(), "progress")
        bench.state.work.keep_parameters("data.fit", self._form)
        form.watch(lambda *_: self._redraw(), "model")
        bench.follow(self._redraw)

    def _start(self, *, force: bool) -> None:
        also = tuple(
            name for name in OPTIONAL if getattr(self._form, name) and self._form.model == "prescribed"
        )
        sidebar = self._bench.state.scenario.replace(measured_deficit=None, fitted=None)
        self._bench.start_fit(FitOrder(sidebar, self._form.model, also, force))

    def _explore(self) -> None:
        stored = self._bench.fit.calibration.scenario_file()
        self._bench.state.load(stored.scenario, page="explore", points=stored.points)

    def _save(self, got: Input) -> None:
        found = self._bench.fit.calibration
        if got.value == "csv":
            self.block.download("wakecore-fit.csv", fit_csv(found))
        else:
            self.block.download("wakecore-fit.json", found.scenario_file().to_json().encode())

    def _redraw(self) -> None:
        bench, disabled = self._bench, {}
        if bench.analysis is None or bench.busy == "reading":
            disabled["fit"] = "Read some data first."
        elif not bench.analysis.wake.has_turbulence:
            self._form.model = "coupled"
            disabled["model"] = "Only the prediction can be fitted to velocities alone."
        if self._form.model == "coupled":
            disabled |= {f"also_{name}": "The prediction does not read it." for name in OPTIONAL}
        actions = [
            button("explore", "Open in Explore", kind="primary"),
            button("save", "CSV", value="csv", title="The fitted profiles at the file's stations"),
            button("save", "Scenario file", value="json"),
        ]
        shown = [note(verbatim(f"No fit: {bench.fit_error}"), "error")] if bench.fit_error else []
        if bench.refusal:
            anyway = button("fit", "The data are right: fit anyway", value="anyway", kind="chip")
            shown += [tag("p", tag("b", "No fit. "), anyway, role="alert"), failures(bench.refusal.findings)]
        shown.append(
            _result(bench.fit) if bench.fit else tag("p", typeset(_ABOUT[self._form.model]), cls="hint")
        )
        self.block.show(result=joined(shown), actions=joined(actions if bench.fit else []))
        self.block.disabled = disabled
        self._show_progress()

    def _show_progress(self) -> None:
        done, total = self._bench.progress
        step = f"Leaving out station {done} of {total - 1}" if 0 < done < total else "Fitting"
        bar = [
            button("stop", "Cancel"),
            tag("progress", value=done, max=total, aria_label="Fit"),
            tag("span", step),
        ]
        self.block.show(progress=joined(bar if self._bench.busy == "fitting" else []))


def _result(fit: Fit) -> Markup:
    found, scenario = fit.calibration, fit.calibration.scenario
    errors = (
        f"{FIELD_NAMES[name]} by {100 * each.profile_error:.1f} %" for name, each in found.scores.items()
    )
    answer = f"The fit is off the measured {' and the '.join(errors)} of its peak, on average."
    rows = [
        (
            joined([typeset(f"{PARAMETERS[name].label}, {PARAMETERS[name].symbol} "), tag("code", name)]),
            typeset(f"{number(value)} {PARAMETERS[name].unit}".replace(" ", "\N{NO-BREAK SPACE}")),
            f"{number(low, 2)} to {number(high, 2)}",
        )
        for name, (value, low, high) in found.parameters.items()
    ]
    left_out, marks = {*found.parameters, *unused_parameters(scenario)}, value_marks(scenario)
    fixed = ", ".join(
        stated(name, getattr(scenario, name), marks) for name in _NOT_FITTED if name not in left_out
    )
    remarks = [
        f"Not fitted here: {fixed} (* assumed).",
        *(text for text in found.notes if text not in (*found.wake.notes, *found.warnings)),
    ]
    remarks += [model_label(scenario.closure)] * (scenario.closure == "coupled")
    return joined(
        [
            tag("p", tag("b", typeset(answer)), role="status", data_reveal=True, tabindex=-1),
            *(note(in_words(text), "warning") for text in found.warnings),
            tag(
                "div",
                table(["Fitted", "Value", "95 % interval"], rows),
                tag("p", typeset(" ".join(remarks)), cls="hint"),
                cls="pair",
            ),
        ]
    )
