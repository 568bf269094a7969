"""Where the turbulence at one point was made: the Green's integrand over the upstream (X, ρ) plane."""

from dataclasses import dataclass, field

import numpy as np
from numpy.polynomial import legendre

from wakecore._arrays import Array, read_only
from wakecore.errors import InputError
from wakecore.solvers.green import radial_quadrature, upstream_quadrature
from wakecore.solvers.problem import Problem, finite_number

__all__ = ["Origin"]

_CELLS = (200, 100)
_PANELS, _RINGS = 32, 16
_PARTS = 16  # the number of parts into which each panel is cut before its share goes to the cells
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
    upstream: Array = field(repr=False)
    rho: Array = field(repr=False)
    density: Array = field(repr=False)
    half_distance: float  # half of k_w arose between x − half_distance and x
    half_radius: float  # half of k_w arose at ρ below this
    _edges: Array = field(repr=False)
    _shares: Array = field(repr=False)

    @property
    def share_per_length(self) -> Array:
        """The fraction of k_w that arose per D of X, at each of `upstream`."""
        return self.density.sum(axis=1) * (self.rho[1] - self.rho[0]) / self.kw

    def share_before(self, x: float | Array) -> Array:
        """Return the fraction of k_w that arose upstream of x."""
        return np.asarray(np.interp(x, self._edges, self._shares))


def trace_origin(problem: Problem, x: float, r: float) -> Origin:
    """Integrate the Green's function solution at (x, r), keeping track of where each part comes from."""
    x, r = finite_number("x", x), finite_number("r", r)
    if r < 0:
        raise InputError(f"r must not be negative, got {r:g}; for a signed y, pass abs(y)")
    if x <= problem.x0:
        raise InputError(f"no turbulence has arisen by x = {x:g}: it starts at x0 = {problem.x0:g}")
    upstream = upstream_quadrature(problem, x, _PANELS)
    rho_panels, parts = radial_quadrature(problem, upstream, r, _RINGS)
    parts *= upstream.weights[:, None, None]
    kw = float(parts.sum())
    if not kw > np.finfo(float).tiny:
        raise InputError(f"no turbulence reaches x = {x:g}, r = {r:g}")
    shares = parts / kw

    outermost = rho_panels[:, 1:][shares.sum(axis=2) > _LEFT_OUT / shares.size].max()
    x_cells, rho_cells = np.linspace(problem.x0, x, _CELLS[0] + 1), np.linspace(0, outermost, _CELLS[1] + 1)
    rings = np.array(
        [
            _rebinned(*row, rho_cells)
            for row in zip(_subdivided_shares(shares), _subdivided_edges(rho_panels), strict=True)
        ]
    )
    strips = _subdivided_shares(rings.T.reshape(_CELLS[1], upstream.edges.size - 1, -1))
    x_edges = _subdivided_edges(upstream.edges)
    cells = np.column_stack([_rebinned(strip, x_edges, x_cells) for strip in strips])

    along = _cumulative(strips.sum(axis=0))
    return Origin(
        x=x,
        r=r,
        kw=kw,
        upstream=read_only(_midpoints(x_cells)),
        rho=read_only(_midpoints(rho_cells)),
        density=read_only(cells * (kw / (x_cells[1] - x_cells[0]) / rho_cells[1])),
        half_distance=x - float(np.interp(0.5, along, x_edges)),
        half_radius=float(np.interp(0.5, _cumulative(cells.sum(axis=0)), rho_cells)),
        _edges=x_edges,
        _shares=along,
    )


def _subdivided_shares(shares: Array) -> Array:
    """Split each panel's share, given at its Gauss nodes, among its equal parts.

    The shape goes from (..., panels, nodes) to (..., panels × parts).
    """
    nodes, weights = legendre.leggauss(shares.shape[-1])
    to_series = np.linalg.inv(legendre.legvander(nodes, nodes.size - 1)) / weights
    parts = shares @ np.diff(legendre.legval(np.linspace(-1, 1, _PARTS + 1), legendre.legint(to_series)))
    # Far out in a tail the polynomial dips below zero; each panel keeps its total all the same.
    parts = np.maximum(parts, 0)
    parts *= (shares.sum(axis=-1) / np.maximum(parts.sum(axis=-1), np.finfo(float).tiny))[..., None]
    return parts.reshape(*shares.shape[:-2], -1)


def _subdivided_edges(panels: Array) -> Array:
    """Return the edges of the panels' equal parts, along the last axis."""
    starts = panels[..., :-1, None] + np.diff(panels)[..., None] * (np.arange(_PARTS) / _PARTS)
    return np.concatenate([starts.reshape(*panels.shape[:-1], -1), panels[..., -1:]], axis=-1)


def _midpoints(points: Array) -> Array:
    return (points[1:] + points[:-1]) / 2


def _cumulative(shares: Array) -> Array:
    return np.append(0, np.cumsum(shares))


def _rebinned(shares: Array, edges: Array, new_edges: Array) -> Array:
    return np.maximum(np.diff(np.interp(new_edges, edges, _cumulative(shares))), 0)
