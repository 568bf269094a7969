"""The notes among the sidebar's controls: on untested values, on a measured wake, and so on."""

from markupsafe import Markup

from dashboard.persistence.provenance import SETS_WITH_POINTS, missing_deficit
from dashboard.sidebar.layout import FOLDED
from dashboard.sidebar.presets import nearest_preset
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, note, tag, typeset
from wakecore import Scenario
from wakecore.plots.core.captions import with_labels
from wakecore.plots.core.units import number
from wakecore.scenario import (
    PARAMETERS,
    active_fit,
    extrapolation_warning,
    kind_of,
    unused_parameters,
    value_marks,
    without_effect_on_kw,
)
from wakecore.wakes.momentum import WIDEST_ROTOR_CT

_MARKS = {"assumed": "Assumed: not in the paper. ", "fitted": "Fitted to measurements. "}
_PEAK_CT = 0.7  # about where the paper's cases are most turbulent
_UPSTREAM = "The wake is continued upstream of the rotor, so k_w is above zero at the rotor."


def parts(state: State) -> dict[str, str]:
    """Return the notes by the name of their part. The part under a control has its parameter's name."""
    untested = extrapolation_warning(state.scenario)
    marks = sorted({*value_marks(state.scenario, in_shear=state.in_shear).values()})
    return {
        "ct": _on_thrust(state),
        "ti": note(untested, "warning") if untested else "",
        "sigma_growth": _on_held_width(state),
        "x0": note(_UPSTREAM) if state.result.x[0] < 0 else "",
        "measured": _on_measurements(state),
        "marks": joined(controls.mark(kind) + "\N{NO-BREAK SPACE}" + _MARKS[kind] for kind in marks),
        "changed": _changed_in_fold(state.scenario),
    }


def tested_ranges(scenario: Scenario) -> Markup | None:
    """List the values at which real wakes have tested each quantity of a prediction."""
    lines = []
    for quantity, ranges in kind_of(scenario).tested.items():
        texts = (f"{PARAMETERS[name].symbol} {low:g}–{high:g}" for name, (low, high) in ranges.items())
        spans = joined((tag("span", typeset(text)) for text in texts), ", ")
        lines.append(tag("li", f"{quantity.capitalize()}: ", spans))
    return tag("div", "Ranges tested on real wakes", tag("ul", *lines), cls="note tested") if lines else None


def _on_thrust(state: State) -> Markup:
    scenario = state.scenario
    if scenario.measured_deficit is not None:
        return tag("p", "With a measured deficit, only the empirical models use it.", cls="hint")
    sets_width = "sigma0" in kind_of(scenario).parameters and scenario.sigma0 is None
    if not sets_width or scenario.ct <= WIDEST_ROTOR_CT:
        return Markup()
    change = state.result.peak.kw / scenario.replace(ct=_PEAK_CT).solve().peak.kw - 1
    return note(
        "More thrust also widens the wake, which softens its shear: the peak of k_w here is "
        f"{100 * abs(change):.0f} % {'lower' if change < 0 else 'higher'} "
        f"than at C_T = {_PEAK_CT:.2f}. "
        f"Above {WIDEST_ROTOR_CT}, σ_0 grows more slowly than in momentum theory (assumed)."
    )


def _on_held_width(state: State) -> Markup:
    last = state.scenario.x_max
    stretches = " and ".join(
        f"{number(start, 2)} to " + (f"{number(end, 2)} D" if end < last else "the end")
        for start, end in state.result.held
        if start < last
    )
    text = f"From x = {stretches}, the wake is too narrow for this thrust, so σ is held wider."
    return note(text, "warning") if stretches else Markup()


def _on_measurements(state: State) -> Markup:
    fit = active_fit(state.scenario)
    notes = [note(with_labels(text), "warning") for text in (fit.warnings if fit else ())]
    if len(notes) > 1:  # several notes would push the sliders out of sight
        summary = tag("summary", f"The fit came with {len(notes)} warnings", cls="note warning")
        notes = [tag("details", summary, *notes)]
    if state.missing:
        accept = controls.button("drop_measured", "Go on without it", value="deficit", kind="chip")
        notes.append(tag("p", missing_deficit("This case", state.missing), " ", accept, cls="note warning"))
    return joined([_measurements_in_use(state), *notes])


def _measurements_in_use(state: State) -> Markup | None:
    """Name the measured deficit or points, with buttons that remove them."""
    deficit, points = state.scenario.measured_deficit, state.points
    if (measured := deficit or points) is None:
        return None
    if deficit:
        lead = "Measured wake: "
    elif (points is state.vertical_points) == state.in_shear:
        lead = "Measured points: "
    else:
        lead = f"Measured points, drawn only from {'above' if state.in_shear else 'the side'}: "
    source = SETS_WITH_POINTS.get(measured.name)
    buttons = [controls.button("drop_measured", "Remove", kind="chip")]
    if deficit and points:
        buttons.append(controls.button("drop_measured", "Keep only its points", value="deficit", kind="chip"))
    name = tag("b", source.title if source else measured.name)
    return tag("p", lead, name, ". ", joined(buttons, " "), cls="note info")


def _changed_in_fold(scenario: Scenario) -> str:
    """Say how many of the values under "More parameters" differ from those of the nearest preset."""
    _, changed = nearest_preset(scenario)
    folded, unused = (*FOLDED, *without_effect_on_kw(scenario)), unused_parameters(scenario)
    count = sum(name in folded and name not in unused for name in changed)
    return f"{count} changed" if count else ""
