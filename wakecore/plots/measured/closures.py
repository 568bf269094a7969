"""The closures along x: derived from the measurements at each station, and implied by each scenario."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wakecore.measured.prepare.derivation import Derivation, implied_by
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.scales import fitted_axis
from wakecore.plots.core.shapes import (
    Curve,
)
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number
from wakecore.plots.measured.fit import Cases

CLOSURES_CHART = Chart()
# The title and the axis label of each column of `Derivation.stations` that is drawn.
CLOSURE_PLOTS = {
    "nu_t": ("Eddy viscosity", "ν_t/(U_0 D)"),
    "l_m": ("Mixing length", "l_m/D"),
    "c_epsilon": ("Dissipation coefficient", "C_ε"),
    "psi_over_c": ("Dissipation parameter Ψ/c", "l_m²/(C_ε D²)"),
    "alpha": ("Intensity factor", "α"),
    "swirl": ("Swirl ratio", "max |W| / max ΔU"),
}
_DERIVED = styles.dots(styles.RED, 7, "Derived from the data")
_REGRESSION = Style("Regression line, from 3 D on", styles.RED, (2, 3), 1.5)


def closure_frames(derivation: Derivation, cases: Cases) -> dict[str, Frame]:
    """Return a frame for each of CLOSURE_PLOTS."""
    x_axis = Axis(0, 1.05 * derivation.stations.index[-1], "x/D")
    x = np.linspace(0, x_axis.high, 85)[1:]
    implied = [(name, implied_by(case, x), style) for name, (case, style) in cases.items()]
    return {quantity: _frame(quantity, derivation, implied, x_axis) for quantity in CLOSURE_PLOTS}


def _frame(
    quantity: str, derivation: Derivation, implied: Sequence[tuple[str, pd.DataFrame, Style]], x_axis: Axis
) -> Frame:
    title, label = CLOSURE_PLOTS[quantity]
    stations, measured = derivation.stations.index, derivation.stations.get(quantity)
    curves, guides = [], []
    if measured is None or measured.isna().all():
        title += ": not in the data"
    else:
        curves.append(Curve(stations.to_numpy(), measured.to_numpy(), _DERIVED, "measured"))
    # k_w vanishes near the origin, so ratios to it grow without bound there and must not set the scale.
    sizes = [curve.y for curve in curves] + [table[quantity].loc[stations[0] :] for _, table, _ in implied]
    curves += [
        Curve(table.index.to_numpy(), table[quantity].to_numpy(), style, name)
        for name, table, style in implied
    ]
    if quantity == "psi_over_c" and derivation.line:
        intercept, slope = derivation.line
        guides.append(Curve([0, x_axis.high], [intercept, intercept + slope * x_axis.high], _REGRESSION))
        title += f" ≈ {number(intercept)} {'−' if slope < 0 else '+'} {number(abs(slope))} x"
    if quantity == "alpha" and derivation.alpha:
        title += f" ≈ {number(derivation.alpha)}"
    return curves_frame(title, x_axis, fitted_axis(label, *sizes), curves, guides=guides)
