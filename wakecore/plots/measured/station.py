"""One station in detail: the measured and the modelled TKE budget, and the normal stresses."""

from dataclasses import replace

from wakecore.measured.prepare.derivation import streamwise_stress
from wakecore.measured.prepare.folding import FoldedWake
from wakecore.measured.prepare.tke_budget import MeasuredBudget
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.scales import fitted_axis
from wakecore.plots.core.shapes import (
    Curve,
)
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number
from wakecore.plots.measured.fit import LARGEST_RADIUS
from wakecore.scenario import Scenario, kind_of

STATION_CHART = Chart(margin=56)
STATION_PLOTS = ("budget", "model_budget", "stresses")
_FILE_DISSIPATION = Style("The file's −ε", styles.GREY, width=1.2)
_PROBE = styles.dots(styles.ORANGE, 9, "Time series")
_STRESSES = {
    "uu_w": Style("⟨u²⟩", styles.RED),
    "vv_w": Style("⟨v²⟩", styles.GREEN, (7, 4)),
    "ww_w": Style("⟨w²⟩", styles.PINK, (2, 3)),
}
_MODEL_STRESS = replace(styles.MODELS["model"], label="Model's α² k_w")


def station_frames(
    wake: FoldedWake,
    budget: MeasuredBudget,
    index: int,
    scenario: Scenario,
    probe: tuple[float, float] | None = None,
) -> dict[str, Frame]:
    """Return a frame for each of STATION_PLOTS, at `wake.x[index]`. The two budgets share one scale.

    `probe` is the radius [D] and the dissipation ε [U0³/D] of a time series, which is marked in both budgets.
    """
    near = wake.r <= LARGEST_RADIUS
    r = wake.r[near]
    result = scenario.solve(wake.x[[index]], r)
    terms = result.budget(rtol=kind_of(scenario).drawing_rtol)

    modelled = [Curve(r, terms[name][0], style, name) for name, style in styles.TERMS.items()]
    measured = [
        Curve(r, budget.terms[name][index, near], style, name)
        for name, style in styles.TERMS.items()
        if name in budget.terms
    ]
    if "eps" in wake.fields:
        measured.append(Curve(r, -wake.fields["eps"][index, near], _FILE_DISSIPATION, "eps"))
    marks = [Curve([probe[0]], [-probe[1]], _PROBE, "probe")] if probe else []
    gain = fitted_axis("gain of k_w [U_0³/D]", *(curve.y for curve in [*measured, *modelled, *marks]))

    stresses = [
        Curve(r, wake.fields[name][index, near], style, name)
        for name, style in _STRESSES.items()
        if name in wake.fields
    ]
    stress_title = "Added normal stresses" if stresses else "Normal stresses (not in the data)"
    stresses.append(Curve(r, streamwise_stress(result.kw[0], scenario.alpha), _MODEL_STRESS, "model"))

    where, r_axis = f"x = {number(wake.x[index], 4)} D", Axis(0, r[-1], "r/D")
    return {
        "budget": curves_frame(f"Measured budget, {where}", r_axis, gain, measured + marks),
        "model_budget": curves_frame(f"Model's budget, {where}", r_axis, gain, modelled + marks),
        "stresses": curves_frame(f"{stress_title}, {where}", r_axis, "stress/U_0²", stresses),
    }
