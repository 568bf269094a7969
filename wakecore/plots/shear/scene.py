"""The SideScene: what the charts of the wake in a sheared inflow are drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from wakecore.notes import Note
from wakecore.plots.core.chart import Axis
from wakecore.plots.core.shapes import (
    mirrored,
)
from wakecore.plots.wake.scene import Case, Scene
from wakecore.results.models import MODEL
from wakecore.results.sheared import ShearedResult

VERTICAL_OVERLAYS = ("ishihara",)  # the empirical models that have a vertical form
NO_BAND = Note("No error band is known for the wake in a sheared inflow.", code="band.unknown")
_SOIL = 0.13  # the strip of ground under the wake, as a fraction of the height shown
_NEAR_GROUND = np.array([0.01, 0.02, 0.035, 0.055, 0.08, 0.11, 0.15])  # [D]: the inflow is steepest here
_SHOWN_HEIGHT, _LOWEST_CEILING = 0.6, 1.5  # a fraction of the radius that is drawn; a height [D]
_PROFILE_RADII = 49


@dataclass(frozen=True)
class SideScene(Scene):
    """A Scene whose cases are shown in their sheared inflow. Heights z [D] are measured from the hub.

    `overlays` and `mapped` may name only the models of VERTICAL_OVERLAYS.
    """

    overlays: Sequence[str] = VERTICAL_OVERLAYS

    in_shear: ClassVar[bool] = True

    @cached_property
    def sheared(self) -> ShearedResult:
        return self.sheared_of(self.cases[MODEL])

    @cached_property
    def _sheared_results(self) -> dict[int, ShearedResult]:
        return {id(case.result): case.result.in_shear() for case in self.own_cases.values()}

    def sheared_of(self, case: Case) -> ShearedResult:
        return self._sheared_results[id(case.result)]

    @cached_property
    def heights(self) -> np.ndarray:
        """Heights for a profile. They are closest across the rotor and just above each case's ground."""
        grounds = [-each.hub_height for each in self._sheared_results.values()]
        z = np.union1d(mirrored(self.radii(_PROFILE_RADII), -1), np.add.outer(grounds, _NEAR_GROUND))
        return z[z >= min(grounds) + _NEAR_GROUND[0]]

    def centre_plane(self, case: Case, x: np.ndarray, z: np.ndarray) -> np.ndarray:
        """Return a case's turbulence at y = 0, in the unit shown. It is NaN below that case's ground."""
        sheared = self.sheared_of(case)
        kw = sheared.centre_plane(x, np.maximum(z, -sheared.hub_height), case.model)
        return np.where(z < -sheared.hub_height, np.nan, self.turbulence(kw, case))

    def z_axis(self) -> Axis:
        depth = self.scales.end("depth", lambda: self.sheared.hub_height)
        ceiling, measure = max(_LOWEST_CEILING, _SHOWN_HEIGHT * self.radius), self.units.z
        low, high = -depth * measure.factor, ceiling * measure.factor
        return measure.axis(low - _SOIL * (high - low), high)
