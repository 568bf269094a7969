"""Modes of the second derivative along one axis of a cross-section, on a grid that is fine where it matters.

The grid is even in a coordinate ξ, and a function on it is a series of sines or cosines in ξ. The modes are
the combinations of these on which diffusion acts one at a time, as it does on the radial modes.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import eigh

from wakecore._arrays import Array

CORE = 0.7  # [D]: the grid is nearly even within this distance of the hub
_TABLE = np.linspace(0, 1, 200)


@dataclass(frozen=True)
class Stretch:
    """The coordinate ξ(s), where s [D] is the distance from the centre plane or the height above the ground.

    `outer` sets the points per e-fold of the distance from the hub, and `inner` adds points across the rotor.
    An axis with a `hub_height` starts at the ground. It has `ground` more points per e-fold of the height,
    down to the height `finest` [D].
    """

    outer: float
    inner: float
    hub_height: float = 0.0
    ground: float = 0.0
    finest: float = 1.0

    def __call__(self, s: Array) -> Array:
        # With the hub's mirror image, ξ is odd in s, so that a series in ξ keeps its symmetry about s = 0.
        from_hubs = np.add.outer([-self.hub_height, self.hub_height], s) / CORE
        around_hubs = (self.outer * np.arcsinh(from_hubs) + self.inner * np.arctan(from_hubs)).sum(axis=0)
        return np.asarray(around_hubs / self._copies + self.ground * np.arcsinh(s / self.finest))

    def density(self, s: Array) -> Array:
        """Return dξ/ds, the number of points per D."""
        squared = 1 + (np.add.outer([-self.hub_height, self.hub_height], s) / CORE) ** 2
        around_hubs = (self.outer / np.sqrt(squared) + self.inner / squared).sum(axis=0) / CORE
        return np.asarray(around_hubs / self._copies + self.ground / np.hypot(s, self.finest))

    def inverse(self, xi: Array) -> Array:
        """Find the s at these increasing ξ, from a table and then by Newton's method."""
        end = self.hub_height + CORE * math.sinh(xi[-1] / self.outer)
        table = self.finest * np.sinh(_TABLE * math.asinh(end / self.finest))
        s = np.interp(xi, self(table), table)
        for _ in range(2):
            s -= (self(s) - xi) / self.density(s)
        return s

    @property
    def _copies(self) -> int:
        """How many times the hub is counted: twice along y, where it coincides with its image."""
        return 1 if self.hub_height else 2


class AxisModes:
    """Solutions of −k″ = μ k that vanish past the last node, orthonormal under ∫ ds.

    They vanish at the ground too, or else are even about the centre plane.
    """

    def __init__(self, stretch: Stretch, count: int) -> None:
        self._stretch = stretch
        first, self._phase = (1.0, np.pi / 2) if stretch.hub_height else (0.5, 0.0)
        nodes = np.arange(first, first + count, dtype=float)
        self._end = first + count
        self._waves = np.pi * nodes / self._end
        # Slopes are taken halfway between the nodes, where the shortest wave does not vanish.
        points = np.arange(1, 2 * self._end) / 2
        s = stretch.inverse(points)
        density, is_node = stretch.density(s), points % 1 == first % 1
        self.nodes = s[is_node]

        # The series is an orthogonal transform of the nodes' values, so its transpose is its inverse.
        to_series = self._series(nodes).T * (2 / self._end * np.sqrt(density[is_node]))
        slopes = self._waves * np.sin(np.outer(points[~is_node], self._waves) - self._phase)
        slopes = np.sqrt(density[~is_node, None]) * slopes @ to_series
        self.eigenvalues, vectors = eigh(slopes.T @ slopes, check_finite=False, driver="evd")
        self._coefficients = to_series @ vectors
        self.projection = vectors / np.sqrt(density[is_node, None])  # (nodes, modes)

    def at(self, s: Array) -> Array:
        """Evaluate every mode at these s, shape (len(s), modes)."""
        xi = self._stretch(np.abs(s))
        values = self._series(xi) @ self._coefficients
        values[xi >= self._end] = 0
        if self._phase:
            values[s == 0] = 0  # exactly, where the cosine of π/2 would leave its rounding error
        return values

    def _series(self, xi: Array) -> Array:
        return np.cos(np.outer(xi, self._waves) - self._phase)


def axis_modes(stretch: Stretch, end: float) -> AxisModes:
    """Return the modes of a grid that reaches at least to s = `end`. Recent ones are cached."""
    return _cached_modes(stretch, math.ceil(stretch(np.array(end))))


_cached_modes = lru_cache(maxsize=64)(AxisModes)
