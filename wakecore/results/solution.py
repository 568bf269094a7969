"""A wake's field on a grid, and the default grid."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wakecore._arrays import Array, read_only
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.field import Field
from wakecore.solvers.problem import checked_grid
from wakecore.wakes.wake import Wake

STATIONS, RADII = 301, 201
LEAST_RADIUS = 2.0
_FRACTIONS = np.linspace(0, 1, STATIONS)


@dataclass(frozen=True, eq=False)
class Solution:
    """A wake's k_w, within `rtol` at the stations `x`. Scenarios with equal wakes share one Solution."""

    wake: Wake
    rtol: float
    field: Field
    x: Array
    r: Array

    @classmethod
    @one_blas_thread
    def solve(cls, wake: Wake, x: Array, r: Array, rtol: float) -> "Solution":
        solved = cls(wake, rtol, wake.solve(x, rtol), read_only(x), read_only(r))
        _ = solved.deficit, solved.kw  # computed now, so that any error is raised by the solve
        return solved

    @cached_property
    def deficit(self) -> Array:
        return deficit_map(self.wake, self.x, self.r)

    @cached_property
    def kw(self) -> Array:
        return read_only(self.field.kw(self.x, self.r))

    def field_over(self, x: Array) -> Field:
        """Return this field if its error bound covers these stations, and otherwise solve again for them."""
        if x is self.x:
            return self.field
        has_station, last = self._checked_panels
        if has_station[np.searchsorted(self.field.x_edges, x)].all() and (x <= last).all():
            return self.field
        return self.wake.solve(x, self.rtol)

    def field_between(self, start: float, stop: float) -> Field:
        """Return a field whose error bound covers every x from start to stop, for a search for a peak."""
        stations = (stop - (stop - start) * _FRACTIONS)[::-1]
        return self.wake.resolved_between(self.field_over(stations), stations, self.rtol)

    @cached_property
    def _checked_panels(self) -> tuple[NDArray[np.bool_], float]:
        panels = np.zeros(self.field.x_edges.size + 1, dtype=bool)
        panels[np.searchsorted(self.field.x_edges, self.x)] = True
        return panels, self.x.max(initial=-np.inf)


def grid_for(wake: Wake, x_max: float, x: ArrayLike | None, r: ArrayLike | None) -> tuple[Array, Array]:
    """Check the given stations and radii. One that is None gets a grid that covers the wake up to x_max."""
    return checked_grid(
        np.linspace(min(wake.x0, 0.0), x_max, STATIONS) if x is None else x,
        np.linspace(0, outer_radius(wake, x_max), RADII) if r is None else r,
    )


def outer_radius(wake: Wake, x: float) -> float:
    """Return a round radius [D] beyond which the deficit and k_w at x are about 1 % of their peaks."""
    station = np.array(x, dtype=float)
    radius, nu_t, psi = (
        np.asarray(law(station)).item() for law in (wake.deficit.radius, wake.nu_t, wake.psi)
    )
    # Turbulence spreads until it is either carried past x or dissipated.
    spread = min(nu_t * (x - wake.x0), 1.5 * psi)
    return max(LEAST_RADIUS, math.ceil(2 * max(radius, math.sqrt(0.64 * radius**2 + 20 * spread))) / 2)


def deficit_map(wake: Wake, x: Array, r: Array) -> Array:
    """Return the deficit, shape (len(x), len(r)): zero upstream of both the rotor and the virtual origin."""
    deficit = wake.deficit(x[:, None], r)
    deficit[x < min(wake.x0, 0.0)] = 0
    return read_only(deficit)
