"""The mean of an axisymmetric wake over a rotor, for rotors of any size."""

from collections.abc import Callable
from typing import Any

import numpy as np
from py_wake.rotor_avg_models import CGIRotorAvg

from wakecore._arrays import Array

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
        at_points = self._update_kwargs(D_dst_ijl=D_dst_ijl, **inputs)
        mean = func(**at_points, point_weights=self.nodes_weight)[..., 0]
        ratio = (D_dst_ijl / inputs["D_src_il"][:, None])[..., None]
        if not (larger := ratio > 1).any():
            return mean
        # No wake reaches a disc whose radius is −∞, so only the larger rotors are integrated.
        return np.where(larger, func(**inputs, disc_radius=np.where(larger, ratio / 2, -np.inf)), mean)


def has_too_few_points(count: int, D_src_il: Array, D_dst_ijl: Array | float = 0, **_: Any) -> bool:
    """Whether `count` points on some rotor lie much farther apart than seven would on the wake's own."""
    ratio = np.max(D_dst_ijl / D_src_il[:, None, :, 0], initial=0)
    return bool(ratio > _TOLERATED_RATIO * np.sqrt(max(count / _POINTS, 1)))


def disc_quadrature(offset: Array, radius: Array, wake_radius: Array) -> tuple[Array, Array]:
    """Radii and weights, of shape (nodes, discs), whose weighted sum gives a wake's mean over each disc.

    Each disc has its centre at `offset` from the wake's axis. The wake is integrated ring by ring, as far as
    `wake_radius`: first the rings that lie wholly inside the disc, and then those that cross its rim.
    """
    inner, outer = (np.minimum(end, wake_radius) for end in (abs(radius - offset), radius + offset))
    starts, ends = np.array([np.where(offset < radius, 0, inner), inner]), np.array([inner, outer])
    half = (ends - starts)[:, None] / 2
    r = starts[:, None] + half * (1 + _NODES[:, None])
    cosine = (r**2 + offset**2 - radius**2) / np.maximum(2 * r * offset, 1e-30)
    arc_inside = 2 * r * np.arccos(np.clip(cosine, -1, 1))
    weights = half * _WEIGHTS[:, None] * arc_inside / (np.pi * radius**2)
    return np.concatenate(r), np.concatenate(weights)
