"""The live numbers that a text may name between double braces."""

import math
import re
from collections.abc import Callable
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from dashboard.pages.learn.moment import LessonContext, StationDiagnostics, scoreboard
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.results import diagnostics
from wakecore.results.budget import TERMS
from wakecore.results.models import OVERLAYS, added_intensity
from wakecore.results.result import Result, wake_of
from wakecore.results.validity import VALIDATED
from wakecore.scenario import PARAMETERS
from wakecore.scenario.parameters import Quantity
from wakecore.scenario.presets import PRESETS

_SCORES = ("peak_ratio", "peak_error", "profile_error")
_INPUTS = ("amplitude", "sigma", "nu_t", "psi", "eddy_size")
_OF_STATION = {
    "kw_peak": Result.max_across,
    "memory": diagnostics.memory_length,
    "ambient_tke": diagnostics.ambient_tke,
    "shear_kw": diagnostics.shear_kw,
    "reach": diagnostics.spreading_length,
    "rotor_deficit": diagnostics.rotor_deficit,
    "rotor_power": diagnostics.rotor_power,
    "rotor_total_intensity": diagnostics.total_rotor_intensity,
    "ambient_intensity": diagnostics.ambient_intensity,
}


def _share_before(cut: StationDiagnostics, x: float) -> float:
    return math.nan if cut.origin is None else float(cut.origin.share_before(x))


# Each gives a number, or an array of one. It is NaN where it does not exist.
NUMBERS: dict[str, Callable[[StationDiagnostics], Any]] = {
    **{
        name: attrgetter(f"scenario.{name}")
        for name, spec in PARAMETERS.items()
        if isinstance(spec, Quantity)
    },
    **{name: lambda cut, name=name: cut.inputs.get(name, math.nan) for name in _INPUTS},
    **{name: lambda cut, read=read: read(cut.station) for name, read in _OF_STATION.items()},
    **{term: lambda cut, term=term: cut.point_budget[term] for term in TERMS},
    **{f"total_{term}": lambda cut, term=term: cut.station_totals[term] for term in TERMS},
    **{f"{model}_peak": lambda cut, model=model: cut.station.max_across(model) for model in OVERLAYS},
    **{
        f"{model}_rotor_intensity": lambda cut, model=model: cut.station.rotor_intensity(cut.x, model)
        for model in OVERLAYS
    },
    **{
        name: lambda cut, name=name: getattr(wake_of(cut.result).deficit, name, math.nan)
        for name in ("sigma0", "induction", "core_radius")
    },
    "x0": lambda cut: cut.x0,
    "station": lambda cut: cut.x,
    "radius": lambda cut: cut.r,
    "delta": lambda cut: cut.delta,
    "kw": lambda cut: cut.point.kw,
    "deficit": lambda cut: cut.point.deficit,
    "deficit_radius": lambda cut: cut.station.r[cut.station.deficit.argmax()],
    "shear_radius": lambda cut: cut.station.r[diagnostics.squared_shear(cut.station).argmax()],
    "kw_axis": lambda cut: cut.station.kw[0, 0],
    "peak_radius": lambda cut: cut.station.radius_of_max() if cut.station.kw.any() else math.nan,
    "peak_intensity": lambda cut: added_intensity(cut.station.max_across(), cut.scenario.alpha),
    "rotor_intensity": lambda cut: cut.station.rotor_intensity(cut.x),
    "equilibrium_peak": lambda cut: diagnostics.equilibrium_kw(cut.station).max(),
    "largest_kw": lambda cut: cut.result.max_across().max(),
    "largest_kw_station": lambda cut: cut.result.x[cut.result.max_across().argmax()],
    "half_distance": lambda cut: cut.origin.half_distance if cut.origin else math.nan,
    "half_radius": lambda cut: cut.origin.half_radius if cut.origin else math.nan,
    "near_wake_share": lambda cut: _share_before(cut, VALIDATED[0]),
    "strip_share": lambda cut: 1 - _share_before(cut, cut.x - cut.delta),
    "recipe_error": lambda cut: diagnostics.recipe_error(*cut.recipe),
}


def live_number(name: str, cut: StationDiagnostics) -> float:
    return float(np.asarray(NUMBERS[name](cut)).item())


class Expression(NamedTuple):
    """A name or the ratio of two, with maybe a minus sign before it and a per cent sign after."""

    sign: int
    above: Callable[[LessonContext], float]
    below: Callable[[LessonContext], float] | None
    percent: bool

    @classmethod
    def parsed(cls, text: str) -> "Expression":
        found = re.fullmatch(r"(-?)([\w.]+)(?:/([\w.]+))?(%?)", "".join(text.split()))
        if found is None:
            raise InputError(f"the live number {short_repr(text)} must be a name, or one name over another")
        minus, above, below, percent = found.groups()
        return cls(-1 if minus else 1, _reader(above), _reader(below) if below else None, bool(percent))

    def value(self, moment: LessonContext) -> float:
        below = 1.0 if self.below is None else self.below(moment)
        return self.sign * self.above(moment) / below if below else math.nan


def _reader(path: str) -> Callable[[LessonContext], float]:
    case, _, name = path.partition(".") if "." in path else ("", "", path)
    if case in scoreboard():
        published = _published(case)
        if name not in published:
            raise unknown_name(f"number of {case}", name, published)
        return lambda _: published[name]
    if case not in ("", "start", *PRESETS):
        raise unknown_name("case", case, ["start", *PRESETS, *scoreboard()])
    if name not in NUMBERS:
        raise unknown_name("live number", name, NUMBERS)
    if case in PRESETS:
        return lambda moment: live_number(name, moment.preset(case))
    return lambda moment: live_number(name, moment.start if case else moment.now)


def _published(public_set: str) -> dict[str, float]:
    entry = scoreboard()[public_set]
    scores = entry.scores.items()
    return entry.fitted | {f"{row}.{name}": getattr(score, name) for row, score in scores for name in _SCORES}
