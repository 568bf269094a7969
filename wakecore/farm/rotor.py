"""The mean of an axisymmetric wake over a rotor, for rotors of any size."""

from collections.abc import Callable
from typing import Any

import numpy as np
from py_wake.rotor_avg_models import CGIRotorAvg

from wakecore._arrays import Array

# From the position (across, up) and the radius of each rotor, and the wake's radius there, a quadrature gives
# distances from the wake's axis and their weights. Both broadcast to (nodes, rotors), and lengths are in D.
Quadrature = Callable[[Array, Array, Array, Array], tuple[Array, Array]]

_POINTS = 7  # which are enough for a rotor no larger than the one that makes the wake
_TOLERATED_RATIO = 1.2  # of the diameters, up to which a user's own seven points get no warning
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)


class RotorMean(CGIRotorAvg):
    """The rotor average of `wind_farm_model`, which works only with the coupled models.

    It is `CGIRotorAvg(7)`, evaluated only at the rotors that a wake reaches. The wake of a smaller turbine
    could pass between those points, so it is integrated over the rotor's disc instead.
    """

    def __init__(self) -> None:
        super().__init__(_POINTS)

    def __call__(self, func: Callable[..., Array], D_dst_ijl: Array, **inputs: Any) -> Array:
        if not np.any(D_dst_ijl):  # the points of a map
            return func(**inputs)
        radius = (D_dst_ijl / inputs["D_src_il"][:, None])[..., None] / 2
        is_larger = radius > 0.5
        # No wake reaches a rotor whose radius is −∞, so each call leaves the other one's rotors at zero.
        mean = func(**inputs, rotors=(np.where(is_larger, -np.inf, radius), self._seven_points))
        if is_larger.any():
            mean += func(**inputs, rotors=(np.where(is_larger, radius, -np.inf), _rings))
        return mean

    def _seven_points(self, across: Array, up: Array, radius: Array, _: Array) -> tuple[Array, Array]:
        across, up = across + radius * self.nodes_x[:, None], up + radius * self.nodes_y[:, None]
        return np.sqrt(across**2 + up**2), self.nodes_weight[:, None]


def has_too_few_points(count: int, diameter_ratio: float) -> bool:
    """Return whether `count` points on a rotor lie much farther apart than seven on the wake's own rotor."""
    return bool(diameter_ratio > _TOLERATED_RATIO * np.sqrt(max(count / _POINTS, 1)))


def _rings(across: Array, up: Array, radius: Array, wake_radius: Array) -> tuple[Array, Array]:
    """Integrate the wake ring by ring: first the rings wholly inside a disc, then those across its rim."""
    offset = np.hypot(across, up)
    inner, outer = (np.minimum(end, wake_radius) for end in (abs(radius - offset), radius + offset))
    starts, ends = np.array([np.where(offset < radius, 0, inner), inner]), np.array([inner, outer])
    half = (ends - starts)[:, None] / 2
    r = starts[:, None] + half * (1 + _NODES[:, None])
    cosine = (r**2 + offset**2 - radius**2) / np.maximum(2 * r * offset, 1e-30)
    arc_inside = 2 * r * np.arccos(np.clip(cosine, -1, 1))
    weights = half * _WEIGHTS[:, None] * arc_inside / (np.pi * radius**2)
    return np.concatenate(r), np.concatenate(weights)
