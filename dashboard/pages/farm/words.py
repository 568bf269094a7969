"""What the Farm page says of a solved farm, on the page and in its exports."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from wakecore import Scenario
from wakecore.farm.cases import COMPARED, SolvedFarm, SpacingPoint
from wakecore.farm.fatigue import NOT_AN_ASSESSMENT
from wakecore.farm.scoring import CREDIT
from wakecore.farm.sites import REAL_FARMS
from wakecore.files.export import csv_bytes
from wakecore.notes import verbatim
from wakecore.plots.core.captions import Caption, caption_of

ABOUT_I_EFF = (
    "I_eff is the steady turbulence that would cause as much fatigue: the m-th root of the mean of Iᵐ over "
    f"all wind directions, here taken as equally likely. {NOT_AN_ASSESSMENT}"
)


def answer(farm: SolvedFarm) -> str:
    own, rival = (100 * farm.power[model].mean() for model in COMPARED)
    return (
        f"In this wind, the {farm.places.shape[1]} turbines make {own:.0f} % of what they would "
        f"make alone ({rival:.0f} % by Niayifar’s model). The worst rotor meets a turbulence of "
        f"{100 * farm.intensity['coupled'].max():.1f} %, against {100 * farm.case.ambient:.1f} % upwind."
    )


def front_turbine(farm: SolvedFarm) -> Scenario:
    """The wake of a turbine in the free stream, as near as a scenario's range of C_T allows."""
    return Scenario.preset(
        "offshore", ct=round(float(np.clip(farm.ct, *Scenario.param.ct.bounds)), 2), ti=farm.case.ti
    )


def description(farm: SolvedFarm) -> str:
    case = farm.case
    if case.layout:
        layout = f"{REAL_FARMS[case.layout].title}, with neighbours {farm.spacing:.1f} D apart"
    else:
        rows = "A row" if case.rows == 1 else f"{case.rows} rows"
        layout = f"{rows} of {case.per_row} Vestas V80 turbines, {farm.spacing:g} D apart"
    return (
        f"{layout}. Wind from {case.direction:g}° at {case.speed:g} m/s, in which a lone turbine makes "
        f"{farm.lone_power / 1e3:,.0f} kW with C_T = {farm.ct:.2f}. Turbulence is counted along the wind, "
        f"where TI = {case.ti:g} is {100 * case.ambient:.1f} %. Solved with PyWake."
    )


def about_turbines(farm: SolvedFarm) -> list[str]:
    """How a real farm's values are averaged, and where its measurements come from."""
    if not farm.case.layout:
        return []
    spread = REAL_FARMS[farm.case.layout].spread
    remarks = [f"Each turbine’s values are means over directions (±2.5°, blurred by {spread:g}°)."]
    if farm.measured is None:
        remarks.append(
            "The measured rows are not on this server: the command “wakecore validate” fetches them."
        )
    elif rows := farm.case.measured_rows:
        listed = "; ".join(row.label for row in rows)
        remarks.append(
            verbatim(f"Measured power is in % of the row’s first turbine ({listed}). Data: {CREDIT}.")
        )
    return remarks


def about_spacing(farm: SolvedFarm, points: Sequence[SpacingPoint]) -> list[str]:
    scaled = ["For other spacings, the whole layout is scaled."] if farm.case.layout else []
    return [*scaled, ABOUT_I_EFF, *dict.fromkeys(note for point in points for note in point.notes)]


def caption(farm: SolvedFarm, *remarks: str, **about: float) -> Caption:
    return caption_of(
        front_turbine(farm), description(farm), *remarks, *farm.notes,
        varied=["ct", "x_max"], farm=asdict(farm.case) | about,
    )  # fmt: skip


def turbine_table(farm: SolvedFarm) -> bytes:
    columns = {
        "turbine": np.arange(1, farm.places.shape[1] + 1),
        "east_D": farm.places[0],
        "north_D": farm.places[1],
    }
    columns |= {f"relative_power_{model}": values for model, values in farm.power.items()}
    columns |= {f"streamwise_intensity_{model}": values for model, values in farm.intensity.items()}
    if farm.measured is not None and farm.case.measured_rows:
        columns["relative_power_measured"] = farm.measured
    return _csv(pd.DataFrame(columns), caption(farm, *about_turbines(farm)))


def spacing_table(farm: SolvedFarm, points: Sequence[SpacingPoint], wohler: float) -> bytes:
    table = pd.DataFrame(points).drop(columns="notes").rename(columns={"spacing": "spacing_D"})
    return _csv(table, caption(farm, *about_spacing(farm, points), wohler=wohler))


def _csv(table: pd.DataFrame, said: Caption) -> bytes:
    return csv_bytes(table, {**said.about, "notes": said.lines})
