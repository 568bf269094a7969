"""Farm models scored on the power along measured rows. Run this module to store the scores anew."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np
from scipy.special import ndtr

from wakecore._arrays import Array
from wakecore.farm.engine import MissingExtraError, require_pywake
from wakecore.farm.sites import REAL_FARMS, STREAMWISE_SHARE, MeasuredRow, RealFarm
from wakecore.measured.public.catalogue import PinnedFiles
from wakecore.measured.public.loading import DataUnavailableError, raw_file

Scores = dict[str, dict[str, float]]
MakeModel = Callable[[Any, Any], Any]

CREDIT = "DTU Wind Energy, PyWake validation data (MIT licence)"
_SOURCE = PinnedFiles(
    repository="DTUWindEnergy/PyWake",
    commit="1480e56dfee7de647a03224c5f5578c288f89cec",
    folder="py_wake/validation/data",
    files={row.file: row.sha256 for farm in REAL_FARMS.values() for row in farm.rows},
)
_PUBLISHED = Path(__file__).with_name("scores.json")
_OFFSETS = np.arange(-20, 21)  # [°]
_HALF_BIN = 2.5  # [°]


@dataclass(frozen=True)
class FarmModel:
    """Builds a PyWake farm model when called, and imports its module only then."""

    label: str
    source: str  # "module:name" of the function or class that builds it
    settings: Mapping[str, float] = field(default_factory=dict)

    def __call__(self, site: Any, turbines: Any) -> Any:
        model = resolve_name(self.source)(site, turbines, **self.settings)
        if notes := getattr(model.wake_deficitModel, "range_notes", None):
            notes.quiet = True
        return model


FARM_MODELS = {
    "coupled": FarmModel("Coupled (wakecore’s own)", "wakecore.farm:wind_farm_model"),
    "niayifar": FarmModel(
        "Niayifar with Crespo", "py_wake.literature.gaussian_models:Niayifar_PorteAgel_2016"
    ),
    "zong": FarmModel("Zong & Porté-Agel", "py_wake.literature.gaussian_models:Zong_PorteAgel_2020"),
    "nygaard": FarmModel("Nygaard (TurbOPark)", "py_wake.literature.turbopark:Nygaard_2022"),
    "jensen": FarmModel("Jensen, k = 0.04", "py_wake.literature.noj:Jensen_1983", {"k": 0.04}),
}


def measured_power(row: MeasuredRow, *, download: bool) -> Array:
    """Return the measured power of each turbine in the row, as a fraction of the first turbine's."""
    power = np.loadtxt(raw_file("farm_rows", _SOURCE, row.file, download), usecols=1)
    return power[~np.isnan(power)] / power[0]  # NaN is a gap with no turbine


def direction_average(spread: float) -> tuple[Array, Array]:
    """Return the offsets [°] from a measured direction over which to average, and their weights.

    The weights are those of the measurements' bin, blurred by a Gaussian with this standard deviation [°].
    """
    weights = ndtr((_OFFSETS + _HALF_BIN) / spread) - ndtr((_OFFSETS - _HALF_BIN) / spread)
    return _OFFSETS.astype(float), weights / weights.sum()


def farm_error(make_model: MakeModel, farm: RealFarm, *, download: bool = True) -> float:
    """Average |model − data| [-] over each row's turbines but the first, and then over the rows."""
    from py_wake.site import UniformSite

    measured = [measured_power(row, download=download) for row in farm.rows]
    east, north, turbines = farm.layout()
    model = make_model(UniformSite(ti=farm.ti / STREAMWISE_SHARE), turbines)
    offsets, weights = direction_average(farm.spread)
    power = {
        direction: model(east, north, wd=direction + offsets, ws=farm.speed).Power.values[..., 0] @ weights
        for direction in {row.direction for row in farm.rows}
    }
    predicted = (power[row.direction][np.array(row.lines)].mean(axis=0) for row in farm.rows)
    errors = (np.abs(own / own[0] - data)[1:].mean() for own, data in zip(predicted, measured, strict=True))
    return float(np.mean(list(errors)))


def farm_scores(models: Mapping[str, MakeModel] = FARM_MODELS) -> Scores:
    """Calculate each model's error on each farm, as a fraction of the first turbine's power."""
    require_pywake()
    return {
        key: {name: farm_error(make, farm) for name, farm in REAL_FARMS.items()}
        for key, make in models.items()
    }


def published_farm_scores() -> Scores:
    return json.loads(_PUBLISHED.read_text(encoding="utf-8"))


def score_table(scores: Scores) -> str:
    labels = {key: FARM_MODELS[key].label if key in FARM_MODELS else key for key in scores}
    width = max(map(len, labels.values()))
    titles = [*(farm.title for farm in REAL_FARMS.values()), "Mean"]
    lines = [" " * (width + 2) + "".join(f"{title:>15}" for title in titles)]
    for key, errors in scores.items():
        numbers = [*errors.values(), sum(errors.values()) / len(errors)]
        lines.append(f"  {labels[key]:<{width}}" + "".join(f"{100 * error:>13.1f} %" for error in numbers))
    return "\n".join(lines)


def farm_report(*, published: bool) -> str:
    """Write the report for `wakecore validate`, which says so if PyWake or the data are missing."""
    try:
        scores = published_farm_scores() if published else farm_scores()
    except (MissingExtraError, DataUnavailableError) as error:
        return f"The farm rows are not scored: {error}. `--published` prints their stored scores.\n"
    return (
        f"farm_rows: mean error in the power along measured rows of turbines\n{score_table(scores)}\n"
        "  - No constant was fitted to these rows, but the coupled superposition was chosen on them.\n"
        f"  - Credit: {CREDIT}.\n"
    )


if __name__ == "__main__":
    rounded = {
        key: {name: round(error, 5) for name, error in row.items()} for key, row in farm_scores().items()
    }
    _PUBLISHED.write_text(json.dumps(rounded, indent=1) + "\n", encoding="utf-8")
