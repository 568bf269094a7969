"""Chooses the stops of a static page: the values to which each control snaps, and which are solved ahead."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from dashboard.pages.learn.lessons.controls import CONTROLS
from dashboard.pages.learn.lessons.lesson import Step
from dashboard.site.named_values import named_values
from wakecore.errors import InputError
from wakecore.scenario.parameters import Quantity

Stops = dict[str, list[Any]]  # by control. None, which is the value "auto", comes last.

USUAL_COMBINATIONS = 280  # round values are added between the required ones for as long as a step has fewer
MAX_COMBINATIONS = 3000
_USUAL_STOPS = 10  # of one control. Most tasks move the station, so it counts half and gets twice as many.


def combinations(stops: Stops) -> int:
    return math.prod(map(len, stops.values()))


def choose_stops(step: Step) -> Stops:
    """Return the stops of a step's controls. Raises InputError if they have too many combinations."""
    stops = {name: _required(step, name) for name in step.controls}
    if combinations(stops) > MAX_COMBINATIONS:
        raise InputError(_too_many(step, stops))
    free = [name for name in step.controls if name in step.ranges and name not in step.stops]

    def fineness(name: str) -> float:
        return len(stops[name]) / (2 if name == "station" else 1)

    while free:
        name = min(free, key=fineness)
        finer = _ordered({*stops[name], _in_widest_gap(stops[name], CONTROLS[name])})
        fits = combinations(stops | {name: finer}) <= USUAL_COMBINATIONS
        if fits and len(finer) > len(stops[name]) and fineness(name) < _USUAL_STOPS:
            stops[name] = finer
        else:
            free.remove(name)
    return stops


def _required(step: Step, name: str) -> list[Any]:
    control, start = CONTROLS[name], step.start[name]
    values = {start, *step.named.get(name, ()), *step.stops.get(name, ())}
    if not isinstance(control, Quantity):
        return [choice for choice in control.choices if choice in values or name not in step.stops]
    if name not in step.stops:
        low, high = step.ranges[name]
        named = named_values(step.source, control, start)
        values |= {low, high, *(value for value in named if low <= value <= high)}
        if control.automatic:
            values.add(None)
    return _ordered(values)


def _ordered(values: set[float | None]) -> list[float | None]:
    return sorted(values, key=lambda value: math.inf if value is None else value)


def _in_widest_gap(stops: list[float | None], control: Any) -> float:
    """Return a round number near the middle of the widest gap, as the live slider spaces the values."""
    scales: dict[str, tuple[Callable[[float], float], Callable[[float], float]]] = {
        "linear": (float, float),
        "log": (math.log, math.exp),
        "cubic": (math.cbrt, lambda place: place**3),
    }
    to_place, to_value = scales[control.scale]
    places = [to_place(value) for value in stops if value is not None]
    left, right = max(pairwise(places), key=lambda gap: gap[1] - gap[0], default=(places[0], places[0]))
    low, middle, high = (to_value(left + share * (right - left)) for share in (0.25, 0.5, 0.75))
    units = (factor * 10.0**power for power in range(1, -9, -1) for factor in (1, 0.5))
    rounded = (float(f"{round(middle / unit) * unit:.12g}") for unit in units)
    return next((value for value in rounded if low <= value <= high), middle)


def _too_many(step: Step, stops: Stops) -> str:
    counts = " × ".join(f"{len(values)} of {name}" for name, values in stops.items())
    largest = max(stops, key=lambda name: len(stops[name]))
    values = [value for value in stops[largest] if value is not None]
    example = " ".join(str(values[index]).removesuffix(".0") for index in (0, len(values) // 2, -1))
    list_fewer = 'list fewer values after "stops:"'
    if largest not in step.stops:
        list_fewer = f'list the values that a control needs in the header, as in "stops: {largest} {example}"'
    return (
        f"its controls have {combinations(stops)} combinations of values ({counts}), and a static page "
        f"holds at most {MAX_COMBINATIONS} for each step. Remove a control, split the lesson into steps, "
        f"or {list_fewer}"
    )
