"""A farm's results as CSV files, each headed by the inputs that it was solved for."""

import numpy as np
import pandas as pd

from wakecore.farm.cases import SolvedFarm, SpacingCurves
from wakecore.farm.notes import about_turbines
from wakecore.files.export import csv_bytes
from wakecore.plots.core.captions import Caption
from wakecore.plots.farm.captions import farm_caption, spacing_caption


def turbine_csv(farm: SolvedFarm) -> bytes:
    east, north = farm.positions
    columns = {"turbine": np.arange(1, east.size + 1), "east_D": east, "north_D": north}
    columns |= {f"relative_power_{model}": values for model, values in farm.power.items()}
    columns |= {f"streamwise_intensity_{model}": values for model, values in farm.intensity.items()}
    if farm.measured is not None and farm.case.measured_rows:
        columns["relative_power_measured"] = farm.measured
    return _csv(pd.DataFrame(columns), farm_caption(farm, *about_turbines(farm)))


def spacing_csv(curves: SpacingCurves, marked: float | None) -> bytes:
    table = pd.DataFrame(list(curves.points)).rename(columns={"spacing": "spacing_D"})
    return _csv(table, spacing_caption(curves, marked, fatigue=True))


def _csv(table: pd.DataFrame, caption: Caption) -> bytes:
    return csv_bytes(table, {**caption.about, "notes": caption.lines})
