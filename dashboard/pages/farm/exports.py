"""A farm's results as CSV files, each headed by the inputs that it was solved for."""

from typing import Any

import numpy as np
import pandas as pd

from dashboard.computation import Computed, Value
from dashboard.pages.farm.results import FarmResults
from dashboard.widgets.block import Block
from wakecore.errors import InputError
from wakecore.farm.cases import FarmCase
from wakecore.farm.comparison import SpeedCurves
from wakecore.farm.frandsen import CLASSES, normal_quantile
from wakecore.farm.notes import about_measurements, about_turbines
from wakecore.farm.snapshot import SolvedFarm
from wakecore.farm.spacing import SpacingCurves
from wakecore.files.export import csv_bytes
from wakecore.plots.core.captions import Caption
from wakecore.plots.farm.captions import farm_caption, spacing_caption, speed_caption

# The file of each result. Its button is called NAME_csv.
_FILE_NAMES = {"farm": "farm-turbines.csv", "curves": "farm-spacing.csv", "speeds": "farm-speeds.csv"}
_INCOMPLETE = "These results are incomplete. Export them once they are finished."


class CsvDownloads:
    """Handles the page's CSV buttons. A result that is still being solved is sent when it is finished."""

    def __init__(self, block: Block, results: FarmResults) -> None:
        self._block, self._results = block, results
        self._awaited: set[str] = set()
        for name in _FILE_NAMES:
            block.on(f"{name}_csv", do=lambda pressed: self._request(pressed.name.removesuffix("_csv")))

    def update(self) -> None:
        """Send the awaited files that are ready, and disable the buttons that have nothing to give."""
        disabled = {}
        for name, file_name in _FILE_NAMES.items():
            if self._results.is_pending(name):
                continue
            computation = self._results.by_name[name]
            if not (computation.result and computation.result.complete):
                disabled[f"{name}_csv"] = _INCOMPLETE
            if name in self._awaited:
                self._awaited.remove(name)
                if computation.is_finished(computation.wanted):
                    self._send(name)
                else:
                    self._block.notify(f"{file_name} was not made, because it was not solved.", "error")
        self._block.disabled = disabled

    def _request(self, name: str) -> None:
        if self._results.is_pending(name):
            self._awaited.add(name)
            self._block.notify(f"Preparing {_FILE_NAMES[name]}…", "busy")
        else:
            self._send(name)

    def _send(self, name: str) -> None:
        result: Any = self._results.by_name[name].result
        value = complete_value(result)
        if name == "farm":
            content = _turbine_csv(value)
        elif name == "curves":
            content = _spacing_csv(value, self._results.marked_spacing())
        else:
            content = _speed_csv(value, *result.inputs)
        self._block.download(_FILE_NAMES[name], content)


def complete_value(result: Computed[Any, Value] | None) -> Value:
    """Return a result's value for an export. Raises InputError if it is missing or incomplete."""
    if result is None or not result.complete:
        raise InputError(_INCOMPLETE)
    return result.value


def _turbine_csv(farm: SolvedFarm) -> bytes:
    east, north = farm.positions
    columns = {"turbine": np.arange(1, east.size + 1), "east_D": east, "north_D": north}
    columns |= {f"relative_power_{model}": values for model, values in farm.power.items()}
    columns |= {f"streamwise_intensity_{model}": values for model, values in farm.intensity.items()}
    if farm.measured is not None and farm.has_measurements:
        columns["relative_power_measured"] = farm.measured
    return _csv(pd.DataFrame(columns), farm_caption(farm, *about_turbines(farm), *about_measurements(farm)))


def _spacing_csv(curves: SpacingCurves, marked: float | None) -> bytes:
    table = pd.DataFrame(list(curves.points)).rename(columns={"spacing": "spacing_D"})
    return _csv(table, spacing_caption(curves, marked, fatigue=True))


def _speed_csv(curves: SpeedCurves, case: FarmCase, i_ref: float) -> bytes:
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
