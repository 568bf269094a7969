"""The mean flow of a round wake, from the thin-layer momentum equation with a uniform eddy viscosity.

    U ∂U/∂φ + V ∂U/∂r = (1/r) ∂/∂r (r ∂U/∂r),    ∂U/∂φ + (1/r) ∂(rV)/∂r = 0,    φ = ∫ ν_t dx

Lengths are in the radius of the inlet's core. The wake's age is τ = ln(l/w), where w is the width of the
inlet's edge and l² = w² + 2φ. Chebyshev points follow the shear layer as it widens, so that the deficit
changes slowly on them, and backward differences of fifth order march it in τ^(1/3).
"""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline
from scipy.linalg.lapack import dgesv
from scipy.special import erf

from wakecore._arrays import Array

_REACH = 6.5  # of l past the core's radius: the deficit there is below 1e-9 of its peak
_CLUSTER = 2.0  # of l: the points thin out beyond this distance from the core's radius
# Weights of the last five steps, oldest first: in the slope, and in a guess at the next step.
_NEWEST, _HISTORY = 137 / 60, np.array([1 / 5, -5 / 4, 10 / 3, -5, 5])
_GUESS = np.array([1.0, -5, 10, -10, 5])


def inlet_shape(r: Array, edge: float) -> Array:
    """Return a top hat of unit height and radius, whose edge is blurred to this width."""
    return (erf((1 + r) / (np.sqrt(2) * edge)) + erf((1 - r) / (np.sqrt(2) * edge))) / 2


def spread_deficit(depth: float, edge: float, ages: Array, r: Array, *, points: int, step: float) -> Array:
    """Solve for a deficit that starts as `depth` × `inlet_shape`, and return it divided by `depth`.

    The shape is (len(ages), len(r)). `points` is the number of points across the wake, and `step` is the
    step in τ^(1/3).
    """
    root_ages = step * np.arange(np.ceil(np.cbrt(ages.max()) / step) + 2)
    values = _march(depth, edge, root_ages, points)
    series = make_interp_spline(root_ages, values, k=5)(np.cbrt(ages)) @ _collocation(points)[1].T

    size = edge * np.exp(ages)[:, None]
    inner, outer = _span(size)
    local = 2 * (np.arcsinh((r - 1) / (_CLUSTER * size)) - inner) / (outer - inner) - 1
    return _peak_decay(size) * np.where(local < 1, _evaluate_rows(series, np.minimum(local, 1)), 0)


def _span(size: Array) -> tuple[Array, float]:
    """Return the ends of the even coordinate s in r = 1 + _CLUSTER·l·sinh(s): the axis, and still air."""
    return -np.arcsinh(1 / (_CLUSTER * size)), np.arcsinh(_REACH / _CLUSTER)


def _peak_decay(size: Array) -> Array:
    """Estimate how the deficit's peak decays. The march solves for the deficit divided by this."""
    return 1 / (1 + 2 * size**2)


def _march(depth: float, edge: float, root_ages: Array, points: int) -> Array:
    """Return the deficit over depth × `_peak_decay` at each τ^(1/3), shape (len(root_ages), points)."""
    nodes, _, first, second, running = _collocation(points)
    size = edge * np.exp(root_ages**3)[:, None]
    inner, outer = _span(size)
    half = (outer - inner) / 2
    s = inner + half * (nodes + 1)
    r = 1 + _CLUSTER * size * np.sinh(s)
    r[:, 0] = 0
    spacing = _CLUSTER * size * np.cosh(s) * half  # ∂r/∂node
    drift = (r - 1) / spacing - np.tanh(inner) * (1 - nodes) / (2 * half)  # of the points, in nodes per τ
    over_r = np.divide(1, r, out=np.zeros(r.shape), where=r > 0)
    peak_decay = _peak_decay(size)
    age_step = 3 * root_ages[:, None] ** 2 * root_ages[1]  # τ per step

    second_weight, first_weight = age_step * (size / spacing) ** 2, spacing * over_r - half * np.tanh(s)
    drift *= age_step
    diagonal = _NEWEST - age_step * 4 * size**2 * peak_decay
    area, turning = r * spacing, over_r / spacing
    scale = depth * peak_decay

    values = np.empty((root_ages.size + 4, points))
    values[:5] = inlet_shape(r[0], edge) / peak_decay[0]
    for now in range(1, root_ages.size):
        past = values[now - 1 : now + 4]
        guess = scale[now] * (_GUESS @ past)
        over_u = 1 / (1 - guess)
        # Continuity gives rV = U ∫ r ∇²d / U² dr, and so ∂d/∂φ = ∇²d / U − (1/r) ∂d/∂r ∫ r ∇²d / U² dr.
        response = (turning[now] * (first @ guess))[:, None] * running * (area[now] * over_u**2)
        response.ravel()[:: points + 1] -= over_u
        system = (response * second_weight[now]) @ (second + first_weight[now, :, None] * first)
        system -= drift[now, :, None] * first
        system.ravel()[:: points + 1] += diagonal[now]
        known = _HISTORY @ past
        system[0], system[-1], known[0], known[-1] = first[0], 0, 0, 0
        system[-1, -1] = 1
        values[now + 4] = dgesv(system, known)[2]
    return values[4:]


@cache
def _collocation(points: int) -> tuple[NDArray, ...]:
    """Return the nodes, and the matrices that give the series, two derivatives and the integral there."""
    nodes = chebyshev.chebpts2(points)
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, points - 1))
    operations = (chebyshev.chebder(to_series), chebyshev.chebder(to_series, 2))
    first, second, running = (
        chebyshev.chebvander(nodes, len(series) - 1) @ series
        for series in (*operations, chebyshev.chebint(to_series, lbnd=-1))
    )
    return nodes, to_series, first, second, running


def _evaluate_rows(series: Array, local: Array) -> Array:
    """Evaluate each row's Chebyshev series at that row's points."""
    return np.asarray(chebyshev.chebval(local, series.T[:, :, None], tensor=False), dtype=float)
