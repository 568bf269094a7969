"""A farm's power and turbulence against its spacing, and the spacing at which they meet a goal."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from wakecore._arrays import Array
from wakecore.farm.cases import (
    COMPARED,
    FarmCase,
    LoneTurbine,
    in_all_winds,
    in_this_wind,
    lone_turbine,
    power_at_spacings,
    worst_by_frandsen,
)
from wakecore.farm.frandsen import REACH
from wakecore.notes import Note

SPACINGS = (2, 3, 4, 5, 6, 7, 8.5, 10, 12, 15)
Measure = Literal["power_in_this_wind", "power_in_all_winds", "effective_turbulence", "frandsen_turbulence"]
_MEASURES: dict[Measure, Callable[[FarmCase], float]] = {
    "power_in_this_wind": lambda case: in_this_wind(case, "coupled").power.mean(),
    "power_in_all_winds": lambda case: in_all_winds(case, "coupled").power.mean(),
    "effective_turbulence": lambda case: in_all_winds(case, "coupled").intensity.max(),
    "frandsen_turbulence": worst_by_frandsen,
}


class SpacingPoint(NamedTuple):
    """One model's results at one spacing."""

    spacing: float
    model: str
    power_in_this_wind: float  # the mean of the turbines
    power_in_all_winds: float
    effective_turbulence: float  # of the worst turbine
    frandsen_turbulence: float  # of the worst turbine, which is the same for every model


@dataclass(frozen=True, eq=False)
class SpacingCurves:
    """A farm's results against its spacing."""

    case: FarmCase  # its own spacing is None
    lone: LoneTurbine
    frandsen_before_step: float  # just inside the spacing at which that method stops counting any wake
    points: tuple[SpacingPoint, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def spacings_solved(self) -> int:
        return len(self.points) // len(COMPARED)

    def column(self, model: str, name: str) -> Array:
        """Return one field of SpacingPoint for one model, at each spacing."""
        return np.array([getattr(point, name) for point in self.points if point.model == model])


class Goal(NamedTuple):
    """The least power, or the most turbulence, that is wanted."""

    measure: Measure
    wanted: float

    def shortfall(self, value: float) -> float:
        """Return by how much a value misses the goal. It is zero or negative if the goal is met."""
        missing = self.wanted - value if self.measure.startswith("power") else value - self.wanted
        return round(missing, 9)


class FoundSpacing(NamedTuple):
    """The spacing [D] from which a goal is met. If none meets it, this is the one that comes nearest."""

    goal: Goal
    spacing: float
    value: float
    holds_beyond: bool  # whether the goal is also met at all the wider SPACINGS

    @property
    def is_met(self) -> bool:
        return self.goal.shortfall(self.value) <= 0


def solve_spacings(
    case: FarmCase, preview: Callable[[SpacingCurves], object] = lambda _: None
) -> SpacingCurves:
    """Solve the farm at each of SPACINGS. Before each but the first, `preview` gets the curves so far."""
    before_step = worst_by_frandsen(replace(case, spacing=REACH - 1e-6))
    curves = SpacingCurves(case.without_spacing(), lone_turbine(case), before_step)
    this_wind = {model: power_at_spacings(case, model, SPACINGS) for model in COMPARED}
    for index, spacing in enumerate(SPACINGS):
        if curves.points:
            preview(curves)
        spaced = replace(case, spacing=spacing)
        frandsen = worst_by_frandsen(spaced)
        for model in COMPARED:
            power, intensity, notes = in_all_winds(spaced, model)
            point = SpacingPoint(
                spacing,
                model,
                power_in_this_wind=float(this_wind[model][index]),
                power_in_all_winds=float(power.mean()),
                effective_turbulence=float(intensity.max()),
                frandsen_turbulence=frandsen,
            )
            all_notes = tuple(dict.fromkeys(curves.notes + notes))
            curves = replace(curves, points=(*curves.points, point), notes=all_notes)
    return curves


def find_spacing(
    case: FarmCase, goal: Goal, before_solve: Callable[[], object] = lambda: None
) -> FoundSpacing:
    """Find, to 0.1 D and within the range of SPACINGS, the least spacing from which the goal is met.

    A result need not improve steadily with the spacing, so the search comes inwards from the widest of
    SPACINGS until the goal is lost, and then bisects that step.
    """

    @cache
    def value_at(tenths: int) -> float:
        before_solve()
        return float(_MEASURES[goal.measure](replace(case, spacing=tenths / 10)))

    def is_met(tenths: int) -> bool:
        return goal.shortfall(value_at(tenths)) <= 0

    steps = [round(10 * spacing) for spacing in reversed(SPACINGS)]
    widest = next(filter(is_met, steps), None)
    if widest is None:
        best = min(steps, key=lambda tenths: goal.shortfall(value_at(tenths)))
        return FoundSpacing(goal, best / 10, value_at(best), holds_beyond=False)
    missed = next((tenths for tenths in steps if tenths < widest and not is_met(tenths)), steps[-1] - 1)
    met = min(tenths for tenths in steps if tenths > missed)
    while met - missed > 1:
        middle = (met + missed) // 2
        met, missed = (middle, missed) if is_met(middle) else (met, middle)
    return FoundSpacing(goal, met / 10, value_at(met), holds_beyond=widest == steps[0])
