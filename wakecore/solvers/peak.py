"""Finds the maxima of piecewise Chebyshev surfaces: a coarse scan, then Newton's method in the best cells.

A cell is one polynomial in (u, v), each from −1 to 1. Kinks lie only between cells, so Newton's method never
meets one.
"""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from wakecore._arrays import Array

_ROWS, _COLUMNS = np.linspace(0, 1, 7), np.linspace(-1, 1, 25)
_CANDIDATE_HEIGHT = 0.98  # a scan can miss a peak's height by about 1 %
_MAX_STEPS = 60
_SETTLED = 1e-7  # the search ends when every step is shorter than this


def highest_points(
    cells: Array, bounds: Array, surface: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.intp], Array]:
    """Return the panel and the element of each surface's highest point, and its height, u and v.

    `cells` has shape (panels, terms in u, elements, terms in v). `bounds`, of shape (2, panels), limits u.
    `surface` numbers the surface that each panel belongs to, from zero, in order and with none left out.
    """
    panels, u_terms, elements, v_terms = cells.shape
    u = bounds[0, :, None] + (bounds[1] - bounds[0])[:, None] * _ROWS
    series = chebyshev.chebvander(u, u_terms - 1) @ cells.reshape(panels, u_terms, -1)
    by_cell = series.reshape(panels, _ROWS.size, elements, v_terms).swapaxes(1, 2)
    scan = (by_cell.reshape(-1, v_terms) @ _scan_basis(v_terms)).reshape(panels, elements, -1)

    heights = scan.max(axis=2)
    tops = np.maximum.reduceat(heights.max(axis=1), _first_indices(surface))[surface, None]
    panel, element = np.nonzero(heights >= np.minimum(_CANDIDATE_HEIGHT * tops, tops))
    row, column = np.divmod(scan[panel, element].argmax(axis=1), _COLUMNS.size)
    found = _climb(cells[panel, :, element], u[panel, row], _COLUMNS[column], bounds[:, panel])
    best = np.lexsort((-found[0], surface[panel]))[_first_indices(surface[panel])]
    return panel[best], element[best], found[:, best]


def _climb(cells: Array, u: Array, v: Array, bounds: Array) -> Array:
    """Find the maximum nearest to each start, by Newton's method in a trust region: (height, u, v)."""
    here, max_step = _derivatives(cells, u, v), np.full(u.size, 0.5)
    for _ in range(_MAX_STEPS):
        (height, by_v, by_vv), (by_u, by_uv, _), (by_uu, _, _) = here
        # The step in u follows the maximum in v, unless that lies outside the cell or too far away.
        tracks_v = np.maximum(np.abs(v * by_vv - by_v), 2 * np.abs(by_v) / max_step) < -by_vv
        drift = np.divide(-by_uv, by_vv, out=np.zeros(u.size), where=tracks_v)
        du = _best_step(by_u + drift * by_v, by_uu + drift * by_uv, bounds[0] - u, bounds[1] - u, max_step)
        dv = _best_step(by_v + by_uv * du, by_vv, -1 - v, 1 - v, max_step / 2)
        length = np.maximum(np.abs(du), 2 * np.abs(dv))
        if (length < _SETTLED).all():
            return np.array([height, u + du, v + dv])
        there = _derivatives(cells, u + du, v + dv)
        uphill = there[0, 0] >= height
        here, u, v = np.where(uphill, there, here), u + uphill * du, v + uphill * dv
        max_step = np.where(uphill | (length < _SETTLED), max_step, length / 3)
    return np.array([here[0, 0], u, v])


def _best_step(slope: Array, curvature: Array, low: Array, high: Array, max_step: Array) -> Array:
    """Return the step to the top of the local parabola, or else uphill, within the given limits."""
    step = np.divide(-slope, curvature, out=np.sign(slope), where=curvature < 0)
    return np.minimum(np.maximum(step, np.maximum(low, -max_step)), np.minimum(high, max_step))


def _derivatives(cells: Array, u: Array, v: Array) -> Array:
    """Return the derivatives of each cell at (u, v): element [i, j, cell] is ∂ⁱ/∂uⁱ ∂ʲ/∂vʲ of the height."""
    along, across = (
        (np.vander(at, terms, increasing=True) @ _power_series(terms)).reshape(-1, 3, terms)
        for at, terms in zip((u, v), cells.shape[1:], strict=True)
    )
    return (along @ cells @ across.swapaxes(1, 2)).transpose(1, 2, 0)


def _first_indices(labels: NDArray[np.intp]) -> NDArray[np.intp]:
    return labels.searchsorted(np.arange(labels[-1] + 1))


@cache
def _scan_basis(terms: int) -> Array:
    return np.ascontiguousarray(chebyshev.chebvander(_COLUMNS, terms - 1).T, dtype=float)


@cache
def _power_series(terms: int) -> Array:
    """Return the Chebyshev polynomials and their two derivatives as power series, which evaluate fastest.

    The shape is (powers, derivatives × polynomials).
    """
    table = np.zeros((3, terms, terms))
    for order, term in np.ndindex(3, terms):
        powers = chebyshev.cheb2poly(chebyshev.chebder(np.eye(terms)[term], order))
        table[order, term, : powers.size] = powers
    return table.reshape(-1, terms).T.copy()
