"""A farm's results as CSV files, each headed by the inputs that it was solved for."""

import numpy as np
import pandas as pd

from wakecore.farm.cases import FarmCase
from wakecore.farm.comparison import SpeedCurves
from wakecore.farm.frandsen import CLASSES, normal_quantile
from wakecore.farm.notes import about_measurements, about_turbines
from wakecore.farm.snapshot import SolvedFarm
from wakecore.farm.spacing import SpacingCurves
from wakecore.files.export import csv_bytes
from wakecore.plots.core.captions import Caption
from wakecore.plots.farm.captions import farm_caption, spacing_caption, speed_caption


def turbine_csv(farm: SolvedFarm) -> bytes:
    east, north = farm.positions
    columns = {"turbine": np.arange(1, east.size + 1), "east_D": east, "north_D": north}
    columns |= {f"relative_power_{model}": values for model, values in farm.power.items()}
    columns |= {f"streamwise_intensity_{model}": values for model, values in farm.intensity.items()}
    if farm.measured is not None and farm.has_measurements:
        columns["relative_power_measured"] = farm.measured
    return _csv(pd.DataFrame(columns), farm_caption(farm, *about_turbines(farm), *about_measurements(farm)))


def spacing_csv(curves: SpacingCurves, marked: float | None) -> bytes:
    table = pd.DataFrame(list(curves.points)).rename(columns={"spacing": "spacing_D"})
    return _csv(table, spacing_caption(curves, marked, fatigue=True))


def speed_csv(curves: SpeedCurves, case: FarmCase, i_ref: float) -> bytes:
    columns = {
        "speed_m_s": curves.speed,
        "ambient_quantile": curves.ambient,
        "effective_turbulence_coupled": curves.model,
        "effective_turbulence_frandsen": curves.frandsen,
        "coupled_is_untested": curves.untested.astype(int),
    }
    columns |= {f"limit_{name}": normal_quantile(limit, curves.speed) for name, limit in CLASSES.items()}
    return _csv(pd.DataFrame(columns), speed_caption(curves, case, i_ref))


def _csv(table: pd.DataFrame, caption: Caption) -> bytes:
    return csv_bytes(table, {**caption.about, "notes": caption.lines})
