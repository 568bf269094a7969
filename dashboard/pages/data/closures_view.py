"""What the paper's method derives at each station, beside what the closures in use stand for."""

import numpy as np
import pandas as pd

from dashboard.pages.data.drawing import CASES, Comparison, axis_around, key_of
from dashboard.widgets.block import Block
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, part, slot, tag, typeset
from wakecore.measured.prepare.derivation import Derivation, implied_by
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.layers import Dots, Line
from wakecore.plots.core.scales import number
from wakecore.plots.core.styles import Style

_QUANTITIES = {
    "nu_t": ("Eddy viscosity", "ν_t/(U_0 D)"),
    "l_m": ("Mixing length", "l_m/D"),
    "c_epsilon": ("Dissipation coefficient", "C_ε"),
    "psi_over_c": ("Ψ/c", "l_m²/(C_ε D²)"),
    "alpha": ("Intensity factor", "α"),
    "swirl": ("Swirl ratio", "max |W| / max ΔU"),
}
_DERIVED = Style("Derived from the data", styles.RED, width=7, mark="dot")
_LINE = Style("Line through them, from 3 D on", styles.RED, (2, 3), 1.5)
_LOOKS = {"measured": _DERIVED, "line": _LINE, **CASES}
_CHART = Chart(
    (
        *(Line(name, style) for name, style in reversed(CASES.items())),
        Line("line", _LINE),
        Dots("measured", _DERIVED),
    ),
    hover="measured",
)
_ABOUT = (
    "The model has no l_m or C_ε of its own: its curves follow from ν_t = c √k_w l_m and Ψ = c l_m²/C_ε at "
    "the peak of k_w. It neglects swirl. A fitted ν_t also stands in for all that the model leaves out, so "
    "it need not match the one from ⟨uv⟩. And l_m from ⟨uv⟩ is Prandtl's, √(ν_t/|∂U/∂r|): the two lengths, "
    "and so the two Ψ, agree only where c fits the wake. Even on a wake that the model made, they differ."
)


class ClosuresView:
    def __init__(self) -> None:
        self.plots = {name: LivePlot(_CHART, f"data_{name}") for name in _QUANTITIES}
        grid = tag("div", *map(slot, _QUANTITIES), cls="grid")
        self.block = Block(
            tag("div", part("legend", cls="legend"), grid, part("notes"), cls="data-closures stack"),
            slots=self.plots,
        )

    def draw(self, comparison: Comparison) -> None:
        derivation, end = comparison.analysis.derivation, 1.05 * comparison.analysis.wake.x[-1]
        x = np.linspace(0, end, 85)[1:]
        implied = {name: implied_by(case, x) for name, case in comparison.cases.items()}
        for name, plot in self.plots.items():
            frame = _frame(name, derivation, implied, Axis(0, end, "x/D"))
            plot.draw(frame, rescale=comparison.rescale, caption=comparison.caption, listed=frame.legend)
        looks = [_DERIVED, *([_LINE] if derivation.line else []), *(CASES[name] for name in implied)]
        remarks = [note(text) for text in derivation.notes if text not in derivation.budget.notes]
        self.block.show(
            legend=key_of(looks),
            notes=joined([*remarks, tag("p", typeset(_ABOUT), cls="hint")]),
        )


def _frame(name: str, derivation: Derivation, implied: dict[str, pd.DataFrame], along: Axis) -> Frame:
    (title, label), measured = _QUANTITIES[name], derivation.stations.get(name)
    data = {case: Line.columns(values.index, values[name]) for case, values in implied.items()}
    # Near the origin k_w vanishes, and the ratios with it say nothing.
    sizes = [values[name][values.index >= derivation.stations.index[0]] for values in implied.values()]
    if measured is None or measured.isna().all():
        title += ": not in the data"
    else:
        data["measured"] = Dots.columns(measured.index, measured)
        sizes.append(measured)
    if name == "psi_over_c" and derivation.line:
        intercept, slope = derivation.line
        data["line"] = Line.columns([0, along.high], [intercept, intercept + slope * along.high])
        title += f" ≈ {number(intercept)} {'−' if slope < 0 else '+'} {number(abs(slope))} x"
    if name == "alpha" and derivation.alpha:
        title += f" ≈ {number(derivation.alpha)}"
    legend = [style for layer, style in _LOOKS.items() if layer in data]
    return Frame(title, along, axis_around(label, *sizes), data, legend, tooltip={"x": "x/D", "y": label})
