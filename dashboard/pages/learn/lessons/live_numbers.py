"""The live numbers that a text may name between double braces."""

import math
import re
from collections.abc import Callable
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.plots.lessons.context import LessonContext, scoreboard
from wakecore.results import diagnostics
from wakecore.results.budget import TERMS
from wakecore.results.models import OVERLAYS, ROTOR_RADIUS, added_intensity
from wakecore.results.result import Result, wake_of
from wakecore.results.validity import VALIDATED
from wakecore.scenario import PARAMETERS
from wakecore.scenario.parameters import Quantity
from wakecore.scenario.presets import PRESETS
from wakecore.scenario.station import StationDiagnostics

_SCORES = ("peak_ratio", "peak_error", "profile_error")
_RESET = "start_"  # as in start_ti.kw_peak: the present case, with TI alone at its starting value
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


def _share_before(case: StationDiagnostics, x: float) -> float:
    return math.nan if case.origin is None else float(case.origin.share_before(x))


# Each gives a number, or an array of one. It is NaN where it does not exist.
NUMBERS: dict[str, Callable[[StationDiagnostics], Any]] = {
    **{
        name: attrgetter(f"scenario.{name}")
        for name, spec in PARAMETERS.items()
        if isinstance(spec, Quantity)
    },
    **{name: lambda case, name=name: case.inputs.get(name, math.nan) for name in _INPUTS},
    **{name: lambda case, read=read: read(case.station) for name, read in _OF_STATION.items()},
    **{term: lambda case, term=term: case.point_budget[term] for term in TERMS},
    **{f"total_{term}": lambda case, term=term: case.station_totals[term] for term in TERMS},
    **{f"{model}_peak": lambda case, model=model: case.station.max_across(model) for model in OVERLAYS},
    **{
        f"{model}_rotor_intensity": lambda case, model=model: case.station.rotor_intensity(case.x, model)
        for model in OVERLAYS
    },
    **{
        name: lambda case, name=name: getattr(wake_of(case.result).deficit, name, math.nan)
        for name in ("sigma0", "induction", "core_radius")
    },
    "x0": lambda case: case.x0,
    "station": lambda case: case.x,
    "radius": lambda case: case.r,
    "delta": lambda case: case.delta,
    "kw": lambda case: case.point.kw,
    "deficit": lambda case: case.point.deficit,
    "deficit_radius": lambda case: case.station.r[case.station.deficit.argmax()],
    "shear_radius": lambda case: case.station.r[diagnostics.squared_shear(case.station).argmax()],
    "kw_axis": lambda case: case.station.kw[0, 0],
    "peak_radius": lambda case: case.station.radius_of_max() if case.station.kw.any() else math.nan,
    "peak_intensity": lambda case: added_intensity(case.station.max_across(), case.scenario.alpha),
    "rotor_intensity": lambda case: case.station.rotor_intensity(case.x),
    "top_tip_intensity": lambda case: case.result.in_shear().tip_intensities(case.x).top,
    "bottom_tip_intensity": lambda case: case.result.in_shear().tip_intensities(case.x).bottom,
    "top_tip_kw": lambda case: case.result.in_shear().kw(case.x, 0, ROTOR_RADIUS),
    "bottom_tip_kw": lambda case: case.result.in_shear().kw(case.x, 0, -ROTOR_RADIUS),
    "equilibrium_peak": lambda case: diagnostics.equilibrium_kw(case.station).max(),
    "largest_kw": lambda case: case.result.max_across().max(),
    "largest_kw_station": lambda case: case.result.x[case.result.max_across().argmax()],
    "half_distance": lambda case: case.origin.half_distance if case.origin else math.nan,
    "half_radius": lambda case: case.origin.half_radius if case.origin else math.nan,
    "near_wake_share": lambda case: _share_before(case, VALIDATED[0]),
    "strip_share": lambda case: 1 - _share_before(case, case.x - case.delta),
    "recipe_error": lambda case: diagnostics.recipe_error(*case.recipe),
}


def live_number(name: str, case: StationDiagnostics) -> float:
    return float(np.asarray(NUMBERS[name](case)).item())


class Expression(NamedTuple):
    """A live number: a name or the ratio of two names, with an optional minus sign and per cent sign."""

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

    def value(self, context: LessonContext) -> float:
        below = 1.0 if self.below is None else self.below(context)
        return self.sign * self.above(context) / below if below else math.nan


def _reader(path: str) -> Callable[[LessonContext], float]:
    case, _, name = path.partition(".") if "." in path else ("", "", path)
    if case in scoreboard():
        published = _published(case)
        if name not in published:
            raise unknown_name(f"number of {case}", name, published)
        return lambda _: published[name]
    cases = ["start", *PRESETS, *(_RESET + parameter for parameter in PARAMETERS)]
    if case not in ("", *cases):
        raise unknown_name("case", case, [*cases, *scoreboard()])
    if name not in NUMBERS:
        raise unknown_name("live number", name, NUMBERS)
    if case in PRESETS:
        return lambda context: live_number(name, context.preset(case))
    if case.startswith(_RESET):
        return lambda context: live_number(name, context.with_start_of(case.removeprefix(_RESET)))
    return lambda context: live_number(name, context.start if case else context.now)


def _published(public_set: str) -> dict[str, float]:
    entry = scoreboard()[public_set]
    scores = entry.scores.items()
    return entry.fitted | {f"{row}.{name}": getattr(score, name) for row, score in scores for name in _SCORES}
