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
_SETTLED = 1e-7


def highest_points(
    cells: Array, room: Array, surface: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.intp], Array]:
    """The panel and the element of each surface's highest point, and there the height, u and v.

    `cells` has shape (panels, terms in u, elements, terms in v). `room`, of shape (2, panels), bounds u.
    `surface` numbers the surface that each panel belongs to, from zero, in order and with none left out.
    """
    panels, u_terms, elements, v_terms = cells.shape
    u = room[0, :, None] + (room[1] - room[0])[:, None] * _ROWS
    series = chebyshev.chebvander(u, u_terms - 1) @ cells.reshape(panels, u_terms, -1)
    by_cell = series.reshape(panels, _ROWS.size, elements, v_terms).swapaxes(1, 2)
    scan = (by_cell.reshape(-1, v_terms) @ _scan_basis(v_terms)).reshape(panels, elements, -1)

    heights = scan.max(axis=2)
    tops = np.maximum.reduceat(heights.max(axis=1), _firsts(surface))[surface, None]
    panel, element = np.nonzero(heights >= np.minimum(_CANDIDATE_HEIGHT * tops, tops))
    row, column = np.divmod(scan[panel, element].argmax(axis=1), _COLUMNS.size)
    found = _climb(cells[panel, :, element], u[panel, row], _COLUMNS[column], room[:, panel])
    best = np.lexsort((-found[0], surface[panel]))[_firsts(surface[panel])]
    return panel[best], element[best], found[:, best]


def _climb(cells: Array, u: Array, v: Array, room: Array) -> Array:
    """Find the maximum nearest to each start, by Newton's method in a trust region: (height, u, v)."""
    here, reach = _expansion(cells, u, v), np.full(u.size, 0.5)
    for _ in range(_MAX_STEPS):
        (height, by_v, by_vv), (by_u, by_uv, _), (by_uu, _, _) = here
        # The step in u follows the maximum in v, unless that lies outside the cell or out of reach.
        follows = np.maximum(np.abs(v * by_vv - by_v), 2 * np.abs(by_v) / reach) < -by_vv
        drift = np.divide(-by_uv, by_vv, out=np.zeros(u.size), where=follows)
        du = _best_step(by_u + drift * by_v, by_uu + drift * by_uv, room[0] - u, room[1] - u, reach)
        dv = _best_step(by_v + by_uv * du, by_vv, -1 - v, 1 - v, reach / 2)
        length = np.maximum(np.abs(du), 2 * np.abs(dv))
        if (length < _SETTLED).all():
            return np.array([height, u + du, v + dv])
        there = _expansion(cells, u + du, v + dv)
        uphill = there[0, 0] >= height
        here, u, v = np.where(uphill, there, here), u + uphill * du, v + uphill * dv
        reach = np.where(uphill | (length < _SETTLED), reach, length / 3)
    return np.array([here[0, 0], u, v])


def _best_step(slope: Array, curvature: Array, low: Array, high: Array, reach: Array) -> Array:
    """The step to the top of the local parabola, or else uphill, limited by the bounds and by `reach`."""
    step = np.divide(-slope, curvature, out=np.sign(slope), where=curvature < 0)
    return np.minimum(np.maximum(step, np.maximum(low, -reach)), np.minimum(high, reach))


def _expansion(cells: Array, u: Array, v: Array) -> Array:
    """The derivatives of each cell at (u, v): element [i, j, cell] is ∂ⁱ/∂uⁱ ∂ʲ/∂vʲ of the height."""
    along, across = (
        (np.vander(at, terms, increasing=True) @ _power_series(terms)).reshape(-1, 3, terms)
        for at, terms in zip((u, v), cells.shape[1:], strict=True)
    )
    return (along @ cells @ across.swapaxes(1, 2)).transpose(1, 2, 0)


def _firsts(labels: NDArray[np.intp]) -> NDArray[np.intp]:
    return labels.searchsorted(np.arange(labels[-1] + 1))


@cache
def _scan_basis(terms: int) -> Array:
    return np.ascontiguousarray(chebyshev.chebvander(_COLUMNS, terms - 1).T, dtype=float)


@cache
def _power_series(terms: int) -> Array:
    """The Chebyshev polynomials and their two derivatives as power series, which evaluate fastest.

    The shape is (powers, derivatives × polynomials).
    """
    table = np.zeros((3, terms, terms))
    for order, term in np.ndindex(3, terms):
        powers = chebyshev.cheb2poly(chebyshev.chebder(np.eye(terms)[term], order))
        table[order, term, : powers.size] = powers
    return table.reshape(-1, terms).T.copy()
