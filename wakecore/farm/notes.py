"""The sentences that describe a solved farm, on the page and in the captions of its exports."""

import numpy as np

from wakecore.farm.cases import COMPARED, FarmCase, LoneTurbine
from wakecore.farm.catalogue import ROSES, TURBINES
from wakecore.farm.fatigue import NOT_AN_ASSESSMENT
from wakecore.farm.frandsen import REACH, SOURCE
from wakecore.farm.limits import CLOSEST_TESTED
from wakecore.farm.scoring import CREDIT
from wakecore.farm.sites import REAL_FARMS
from wakecore.farm.snapshot import SolvedFarm
from wakecore.farm.spacing import SPACINGS, FoundSpacing, Measure, SpacingCurves
from wakecore.notes import Note
from wakecore.scenario import Scenario

MEAN_AMBIENT = (
    "Against spacing, every method starts from the mean ambient intensity. The class limits are 90 % "
    "quantiles, so these values cannot be compared with them."
)
EFFECTIVE_TURBULENCE = Note(
    "The effective turbulence I_eff is the steady turbulence that would cause as much fatigue: the m-th root "
    f"of the mean of Iᵐ over the wind rose. {MEAN_AMBIENT} {NOT_AN_ASSESSMENT} {SOURCE} "
    f"It counts no neighbour from {REACH} D on.",
    code="farm.effective_turbulence",
)
_MEASURES: dict[Measure, str] = {
    "power_in_this_wind": "power in this wind",
    "power_in_all_winds": "power in all winds",
    "effective_turbulence": "turbulence by this model",
    "frandsen_turbulence": "turbulence by Frandsen’s method",
}


def power_summary(farm: SolvedFarm) -> str:
    """State the farm's power at its spacing, in this wind and in all winds."""
    return (
        f"Spaced {_distance(farm.spacing)} apart, the turbines make "
        f"{100 * farm.power['coupled'].mean():.0f} % of their wake-free power in this wind, and "
        f"{100 * farm.power_in_all_winds:.0f} % in all winds."
    )


def turbulence_summary(farm: SolvedFarm) -> str:
    """Say what "all winds" are, and give the worst turbine's effective turbulence in them."""
    return (
        f"“All winds” are all directions at {farm.case.speed:g} m/s, {_rose(farm.case)}. In them, the worst "
        f"turbine’s effective turbulence is {100 * farm.effective_turbulence:.1f} % by this model and "
        f"{100 * farm.frandsen_turbulence:.1f} % by Frandsen’s method; without wakes, the streamwise "
        f"intensity is {100 * farm.case.ambient:.1f} %."
    )


def spacing_summary(curves: SpacingCurves) -> str:
    """State the power at the widest spacing that is solved."""
    this_wind, all_winds = (
        100 * curves.column("coupled", name)[-1] for name in ("power_in_this_wind", "power_in_all_winds")
    )
    return (
        f"At {_distance(SPACINGS[-1])} the farm reaches {this_wind:.0f} % in this wind and {all_winds:.0f} % "
        "in all winds. Wider spacings are outside this page’s range."
    )


def search_result(found: FoundSpacing) -> Note:
    """Say which spacing meets a goal, or that none does."""
    bound = "at least" if found.goal.measure.startswith("power") else "at most"
    goal = f"{bound} {100 * found.goal.wanted:g} % {_MEASURES[found.goal.measure]}"
    spacing, value = _distance(found.spacing), f"{100 * found.value:.1f} %"
    if not found.is_met:
        text = (
            f"No spacing from {_distance(SPACINGS[0])} to {_distance(SPACINGS[-1])} gives {goal}. "
            f"The best is {value}, at {spacing}."
        )
        return Note(text, code="farm.no_spacing")
    if not found.holds_beyond:
        text = f"A spacing of {spacing} gives {goal}, but {_distance(SPACINGS[-1])} does not."
    elif found.spacing == SPACINGS[0]:
        text = f"Every spacing from {spacing}, the closest that is solved, gives {goal}."
    else:
        text = f"A spacing of {spacing} or more gives {goal}."
    if found.goal.measure == "frandsen_turbulence":
        if found.spacing >= REACH:
            text += f" From {_distance(REACH)} on, that method counts no wake at all."
    elif found.spacing < CLOSEST_TESTED:
        text += f" Below {_distance(CLOSEST_TESTED)}, this model is untested."
    return Note(text, code="farm.spacing_found")


def free_stream_scenario(case: FarmCase, lone: LoneTurbine) -> Scenario:
    """Return the scenario of a turbine in the free stream, with its C_T limited to a scenario's range."""
    ct = round(float(np.clip(lone.ct, *Scenario.param.ct.bounds)), 2)
    return Scenario.preset("offshore", ct=ct, ti=case.ti)


def description(case: FarmCase, lone: LoneTurbine, spacing: float | None) -> str:
    """Describe the layout and the wind. Curves against spacing have no single `spacing` [D]."""
    return (
        f"{_layout(case, spacing)} The wind is from {case.direction:g}° at {case.speed:g} m/s, in which a "
        f"lone turbine makes {lone.power / 1e3:,.0f} kW with C_T = {lone.ct:.2f}. Intensities are "
        f"streamwise: the total TI = {case.ti:g} corresponds to {100 * case.ambient:.1f} %. "
        "The farm is solved with PyWake."
    )


def about_turbines(farm: SolvedFarm) -> list[Note]:
    """Return the other model's mean power and, for a real farm, how its turbines' values are averaged."""
    text = f"By Niayifar’s model, the farm makes {100 * farm.power[COMPARED[1]].mean():.0f} % in this wind."
    notes = [Note(text, code="farm.reference_power")]
    if farm.case.layout:
        text = (
            "As in the measurements, each turbine’s values are means over ±2.5° of wind direction, with a "
            f"standard deviation of {REAL_FARMS[farm.case.layout].spread:g}° for its uncertainty."
        )
        notes.append(Note(text, code="farm.direction_average"))
    return notes


def about_measurements(farm: SolvedFarm) -> list[Note]:
    """Credit the measured power if there is any to show, or say that it has not been fetched."""
    if farm.measured is None:
        text = "The measured rows are not on this server: the command “wakecore validate” fetches them."
        return [Note(text, code="farm.data_missing")]
    if not farm.has_measurements:
        return []
    firsts = dict(zip(farm.case.lines, farm.case.line_starts, strict=True))
    labels = " and ".join(
        f"{row.label} (from turbine {firsts[row.lines[0]] + 1})" if len(row.lines) == 1 else row.label
        for row in farm.case.measured_rows
    )
    text = f"{labels}: the measured power is in % of the row’s first turbine. Data: {CREDIT}."
    return [Note(text, code="farm.data_credit", verbatim=True)]


def about_spacing(curves: SpacingCurves) -> list[Note]:
    """Say how the spacing was varied, and what was untested, limited or extrapolated at any spacing."""
    text = f"“All winds” are all directions at {curves.case.speed:g} m/s, {_rose(curves.case)}."
    notes = [Note(text, code="farm.rose")]
    if curves.case.layout:
        notes.append(Note("For other spacings, the whole layout is scaled.", code="farm.scaled_layout"))
    return [*notes, *curves.notes]


def about_rose(case: FarmCase) -> str:
    return f"The wind comes from all directions, {_rose(case)}."


def about_speeds(case: FarmCase, i_ref: float) -> str:
    """Describe the layout, the wind rose and the ambient turbulence of the curves against wind speed."""
    return (
        f"{_layout(case, case.spacing)} {about_rose(case)} Its mean "
        f"streamwise intensity is I_ref (0.75 + 3.8 m/s / V), with I_ref = {i_ref:.3g}."
    )


def _layout(case: FarmCase, spacing: float | None) -> str:
    apart = f", {_distance(spacing)} apart" if spacing else ""
    if case.turbine is None:
        return f"{REAL_FARMS[case.layout or ''].title}{apart}."
    rows, turbine = "A row" if case.rows == 1 else f"{case.rows} rows", TURBINES[case.turbine]
    return f"{rows} of {case.per_row} turbines ({turbine.title}, D = {turbine.diameter:g} m){apart}."


def _rose(case: FarmCase) -> str:
    rose = ROSES[case.rose]
    return f"weighted by the wind rose of {rose.title}" if rose.source else "each equally likely"


def _distance(spacing: float) -> str:
    return f"{spacing:g}\N{NO-BREAK SPACE}D"
