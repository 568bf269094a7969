"""The sentences that describe a solved farm, on the page and in the captions of its exports."""

import numpy as np

from wakecore.farm.cases import COMPARED, FarmCase, LoneTurbine, SolvedFarm, SpacingCurves
from wakecore.farm.fatigue import NOT_AN_ASSESSMENT
from wakecore.farm.scoring import CREDIT
from wakecore.farm.sites import REAL_FARMS
from wakecore.notes import Note
from wakecore.scenario import Scenario

EFFECTIVE_TURBULENCE = Note(
    "I_eff is the steady turbulence that would cause as much fatigue: the m-th root of the mean of Iᵐ over "
    f"all wind directions, here taken as equally likely. {NOT_AN_ASSESSMENT}",
    code="farm.effective_turbulence",
)


def summary(farm: SolvedFarm) -> str:
    """The farm's power and its highest turbulence, in two sentences."""
    own, reference = (100 * farm.power[model].mean() for model in COMPARED)
    return (
        f"In this wind, the {farm.positions.shape[1]} turbines make {own:.0f} % of what they would "
        f"make alone ({reference:.0f} % by Niayifar’s model). The worst rotor meets a turbulence of "
        f"{100 * farm.intensity['coupled'].max():.1f} %, against {100 * farm.case.ambient:.1f} % upwind."
    )


def free_stream_scenario(case: FarmCase, lone: LoneTurbine) -> Scenario:
    """The scenario of a turbine in the free stream, with its C_T limited to a scenario's range."""
    ct = round(float(np.clip(lone.ct, *Scenario.param.ct.bounds)), 2)
    return Scenario.preset("offshore", ct=ct, ti=case.ti)


def description(case: FarmCase, lone: LoneTurbine, spacing: float | None) -> str:
    """The layout and the wind. Curves against spacing have no single `spacing` [D]."""
    if case.layout:
        layout = REAL_FARMS[case.layout].title
        apart = f", with neighbours {spacing:.1f} D apart" if spacing else ""
    else:
        rows = "A row" if case.rows == 1 else f"{case.rows} rows"
        layout = f"{rows} of {case.per_row} Vestas V80 turbines"
        apart = f", {spacing:g} D apart" if spacing else ""
    return (
        f"{layout}{apart}. Wind from {case.direction:g}° at {case.speed:g} m/s, in which a lone turbine "
        f"makes {lone.power / 1e3:,.0f} kW with C_T = {lone.ct:.2f}. Intensities are streamwise: the total "
        f"TI = {case.ti:g} corresponds to {100 * case.ambient:.1f} %. Solved with PyWake."
    )


def about_turbines(farm: SolvedFarm) -> list[Note]:
    """For a real farm: how its turbines' values are averaged, and where its measurements come from."""
    if not farm.case.layout:
        return []
    spread = REAL_FARMS[farm.case.layout].spread
    text = f"Each turbine’s values are means over directions (±2.5°, blurred by {spread:g}°)."
    notes = [Note(text, code="farm.direction_average")]
    if farm.measured is None:
        text = "The measured rows are not on this server: the command “wakecore validate” fetches them."
        notes.append(Note(text, code="farm.data_missing"))
    elif rows := farm.case.measured_rows:
        labels = "; ".join(row.label for row in rows)
        text = f"Measured power is in % of the row’s first turbine ({labels}). Data: {CREDIT}."
        notes.append(Note(text, code="farm.data_credit", verbatim=True))
    return notes


def about_spacing(curves: SpacingCurves) -> list[Note]:
    """How the spacing was varied, and what was limited or extrapolated at any spacing."""
    notes = list(curves.notes)
    if curves.case.layout:
        notes.insert(0, Note("For other spacings, the whole layout is scaled.", code="farm.scaled_layout"))
    return notes
