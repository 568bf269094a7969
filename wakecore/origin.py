"""Where the turbulence at one point was made: the Green's integrand over the upstream (X, ρ) plane."""

from dataclasses import dataclass

import numpy as np

from wakecore._arrays import Array, read_only
from wakecore.errors import InputError
from wakecore.solvers.green import radial_sources, upstream_quadrature
from wakecore.solvers.problem import Problem, finite_number

__all__ = ["Origin"]

_CELLS = (200, 100)
_RESOLUTION = 0.25  # D, as in `solve_green`
_MOST_PANELS = 200  # in X: a point far downstream gets longer panels, not more of them
_LEFT_OUT = 1e-7  # the share of k_w that may lie beyond the last ρ


@dataclass(frozen=True, eq=False)
class Origin:
    """The sources of k_w at the point (x, r). Lengths are in D.

    `density` [U0²/D²] is the integrand's mean over each cell of an even grid, whose centres are `upstream`
    (X) and `rho` (ρ). Cell means stay finite at X = x, where the integrand does not, and they add up:
    density.sum() × the area of a cell = `kw` [U0²].
    """

    x: float
    r: float
    kw: float
    upstream: Array
    rho: Array
    density: Array
    half_distance: float  # half of k_w arose between x − half_distance and x
    half_radius: float  # half of k_w arose at ρ below this
    _edges: Array
    _shares: Array

    def share_before(self, x: float | Array) -> Array:
        """The fraction of k_w that arose upstream of x."""
        return np.asarray(np.interp(x, self._edges, self._shares))


def trace_origin(problem: Problem, x: float, r: float) -> Origin:
    """Integrate the Green's function solution at (x, r), keeping track of where each part comes from."""
    x, r = finite_number("x", x), finite_number("r", r)
    if r < 0:
        raise InputError(f"r must not be negative, got {r:g}; for a signed y, pass abs(y)")
    if x <= problem.x0:
        raise InputError(f"no turbulence has arisen by x = {x:g}: it starts at x0 = {problem.x0:g}")
    upstream = upstream_quadrature(problem, x, max(_RESOLUTION, (x - problem.x0) / _MOST_PANELS))
    rho, rho_weights, integrand = radial_sources(problem, upstream, r, _RESOLUTION)
    parts = upstream.weights[:, None, None] * rho_weights * integrand
    kw = float(parts.sum())
    if not kw > np.finfo(float).tiny:
        raise InputError(f"no turbulence reaches x = {x:g}, r = {r:g}")
    rho, shares = (values.reshape(upstream.x.size, -1) for values in (rho, parts / kw))

    # Each node's share is spread between the midpoints to its neighbours, so that cells can take their part.
    x_edges = np.concatenate([[problem.x0], _midpoints(upstream.x), [x]])
    rho_edges = np.column_stack([rho[:, 0], _midpoints(rho), rho[:, -1]])
    x_cells = np.linspace(problem.x0, x, _CELLS[0] + 1)
    rho_cells = np.linspace(0, rho_edges[:, 1:][shares > _LEFT_OUT / shares.size].max(), _CELLS[1] + 1)
    rings = np.array([_rebinned(*row, rho_cells) for row in zip(shares, rho_edges, strict=True)])
    cells = np.column_stack([_rebinned(ring, x_edges, x_cells) for ring in rings.T])

    along = _running(shares.sum(axis=1))
    return Origin(
        x=x,
        r=r,
        kw=kw,
        upstream=read_only(_midpoints(x_cells)),
        rho=read_only(_midpoints(rho_cells)),
        density=read_only(cells * (kw / (x_cells[1] - x_cells[0]) / rho_cells[1])),
        half_distance=x - float(np.interp(0.5, along, x_edges)),
        half_radius=float(np.interp(0.5, _running(cells.sum(axis=0)), rho_cells)),
        _edges=x_edges,
        _shares=along,
    )


def _midpoints(points: Array) -> Array:
    return (points[..., 1:] + points[..., :-1]) / 2


def _running(shares: Array) -> Array:
    return np.append(0, np.cumsum(shares))


def _rebinned(shares: Array, edges: Array, new_edges: Array) -> Array:
    return np.maximum(np.diff(np.interp(new_edges, edges, _running(shares))), 0)
