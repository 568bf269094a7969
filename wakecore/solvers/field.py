"""k_w as a continuous function of (x, r): piecewise Chebyshev polynomials in both directions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from wakecore._arrays import Array
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.peak import highest_points

_SMALL_PRODUCT = 400_000  # multiplications; below this, one plain matrix product is the fastest
_LEAST_RUN = 8  # points in each interval; with fewer, a product for each interval does not pay
_DENSE_LIMIT = 50_000  # below this many entries, a sparse matrix costs more to build than it saves
_SCAN_PARTS = 24
_DISC_NODES, _DISC_WEIGHTS = np.polynomial.legendre.leggauss(12)


class Peak(NamedTuple):
    """The largest k_w [U0²] and its place [D]."""

    kw: float
    x: float
    r: float


def chebyshev_basis(local: Array, terms: int) -> Array:
    """Return the first Chebyshev polynomials at −1 ≤ local ≤ 1, along a new last axis."""
    return np.cos(np.arccos(local)[..., None] * np.arange(terms))


def piecewise_basis(edges: Array, terms: int, points: Array) -> Array | csr_array:
    """Return the matrix that evaluates `terms` Chebyshev coefficients per interval at the points.

    Intervals are closed on the right; points beyond the edges get the value at the nearest end.
    """
    interval, values = _locate(edges, terms, points)
    shape = (points.size, (edges.size - 1) * terms)
    if shape[0] * shape[1] <= _DENSE_LIMIT:
        dense = np.zeros((points.size, edges.size - 1, terms))
        dense[np.arange(points.size), interval] = values
        return dense.reshape(shape)
    columns = interval[:, None] * terms + np.arange(terms)
    return csr_array((values.ravel(), columns.ravel(), np.arange(points.size + 1) * terms), shape=shape)


def _locate(edges: Array, terms: int, points: Array) -> tuple[NDArray[np.intp], Array]:
    """Return the interval that holds each point, and that interval's polynomials at the point."""
    inside = np.minimum(np.maximum(points, edges[0]), edges[-1])
    interval = edges[1:-1].searchsorted(inside)
    left = edges[interval]
    return interval, chebyshev_basis(2 * (inside - left) / (edges[1:][interval] - left) - 1, terms)


def evaluated(edges: Array, series: Array, points: Array) -> Array:
    """Evaluate each column of `series` at the points. The shape is (len(points), columns)."""
    terms = len(series) // (edges.size - 1)
    small = points.size * series.size <= _SMALL_PRODUCT or points.size < _LEAST_RUN * edges.size
    if small or (points[1:] < points[:-1]).any():
        return piecewise_basis(edges, terms, points) @ series
    # Sorted points fall into one run for each interval, and a small product for each run is the fastest.
    interval, basis = _locate(edges, terms, points)
    values = np.empty((points.size, series.shape[1]))
    runs = pairwise(interval.searchsorted(np.arange(edges.size)).tolist())
    for own, (first, last) in zip(series.reshape(edges.size - 1, terms, series.shape[1]), runs, strict=True):
        np.matmul(basis[first:last], own, out=values[first:last])
    return values


def subdivided(edges: Array, parts: int) -> Array:
    """Return the edges, with each interval cut into equal parts."""
    return np.interp(np.arange((edges.size - 1) * parts + 1) / parts, np.arange(edges.size), edges)


@dataclass(frozen=True, eq=False)
class Field:
    """A solution from x0 to the last station. It is zero upstream of x0 and beyond the last radius."""

    x_edges: Array
    r_edges: Array
    coefficients: Array  # (panels × terms in x, elements × terms in r)

    @classmethod
    def zero(cls, x0: float) -> "Field":
        return cls(np.array([x0, x0 + 1]), np.array([0.0, 1.0]), np.zeros((1, 1)))

    @classmethod
    def joined(cls, fields: Sequence["Field"]) -> tuple["Field", Array]:
        """Place fields that share a radial mesh end to end along x, so that one call evaluates them all.

        Returns the joined field, which is zero between the parts, and the shift in x of each part.
        """
        shifts = 3 * max(max(-one.x_edges[0], one.x_edges[-1]) for one in fields) * np.arange(len(fields))
        gap = np.zeros_like(
            fields[0].coefficients[: len(fields[0].coefficients) // (fields[0].x_edges.size - 1)]
        )
        edges = np.concatenate([one.x_edges + shift for one, shift in zip(fields, shifts, strict=True)])
        rows = np.concatenate([part for one in fields for part in (gap, one.coefficients)][1:])
        return cls(edges, fields[0].r_edges, rows), shifts

    @one_blas_thread
    def at(self, x: Array, r: Array) -> Array:
        """Evaluate the polynomials, which may dip below zero within rtol. The shape is (len(x), len(r))."""
        rows, columns = self.coefficients.shape
        # Evaluating in r first is faster, but with few stations its intermediate array outgrows the result.
        if r.size * rows <= x.size * max(r.size, columns):
            values = evaluated(self.x_edges, evaluated(self.r_edges, self.coefficients.T, r).T, x)
        else:
            values = evaluated(self.r_edges, evaluated(self.x_edges, self.coefficients, x).T, r).T.copy()
        values[x <= self.x_edges[0]] = 0
        values[:, r >= self.r_edges[-1]] = 0
        return values

    def kw(self, x: Array, r: Array) -> Array:
        """Return k_w, shape (len(x), len(r)). Negative values become zero, as the exact k_w has none."""
        values = self.at(x, r)
        return np.maximum(values, 0, out=values)

    def peak(self, start: float, stop: float) -> Peak:
        """Return the largest k_w over all radii in start ≤ x ≤ stop."""
        if stop <= self.x_edges[0] or start > self.x_edges[-1]:
            return Peak(0.0, float(start), 0.0)
        return Peak(*self.peaks(np.array([start]), np.array([stop]))[0].tolist())

    @one_blas_thread
    def peaks(self, starts: Array, stops: Array) -> Array:
        """Find the peak in each of several intervals of x. Each row of the result is (k_w, x, r)."""
        left, right = self.x_edges[:-1], self.x_edges[1:]
        stretch, panel = np.nonzero((right >= starts[:, None]) & (left < stops[:, None]) & (left < right))
        left, half = left[panel], (right - left)[panel] / 2
        bounds = np.clip((np.array([starts[stretch], stops[stretch]]) - left) / half - 1, -1, 1)
        elements = self.r_edges.size - 1
        cells = self.coefficients.reshape(right.size, -1, elements, self.coefficients.shape[1] // elements)
        best, element, (kw, u, v) = highest_points(cells[panel], bounds, stretch)
        x = np.where(u > bounds[0, best], left[best] + half[best] * (u + 1), np.maximum(starts, left[best]))
        x = np.where(u < bounds[1, best], x, np.minimum(stops, right[panel[best]]))
        r = self.r_edges[element] + (self.r_edges[element + 1] - self.r_edges[element]) * (v + 1) / 2
        return np.where(kw > 0, [kw, x, r], [0 * starts, starts, 0 * starts]).T

    @one_blas_thread
    def scan(self, x: Array) -> tuple[Array, Array]:
        """Sample every element finely. Returns the radii, and the values with shape (len(x), len(r))."""
        terms = self.coefficients.shape[1] // (self.r_edges.size - 1)
        values = evaluated(self.x_edges, self.coefficients, x).reshape(-1, terms) @ _scan_basis(terms)
        r = subdivided(self.r_edges, _SCAN_PARTS)[:-1]
        return r, values.reshape(x.size, r.size)

    def max_across(self, x: Array) -> Array:
        """Return the largest k_w over all radii at each x."""
        return np.maximum(self.peak_across(x)[0], 0)

    def peak_across(self, x: Array) -> tuple[Array, Array]:
        """Return the largest k_w at each x and its radius, both refined from `scan` by a parabola."""
        r, scan = self.scan(x)
        # k_w is even in r, so the axis has its outer neighbour on both sides.
        around = np.minimum(scan.argmax(axis=1), r.size - 2) + np.array([[-1], [0], [1]])
        (inner, middle, outer), k = np.sign(around) * r[abs(around)], scan[np.arange(x.size), abs(around)]
        rise, fall = (k[1] - k[0]) / (middle - inner), (k[2] - k[1]) / (outer - middle)
        curvature = np.minimum((fall - rise) / (outer - inner), -np.finfo(float).tiny)
        shift = -(rise + curvature * (middle - inner)) / (2 * curvature)
        past_origin = x > self.x_edges[0]
        return (k[1] - curvature * shift**2) * past_origin, (middle + shift) * (past_origin & (middle > 0))

    @one_blas_thread
    def disc_mean(self, x: Array, radius: float) -> Array:
        """Return the area mean of k_w over r ≤ radius at each x."""
        r, weights = disc_quadrature(np.append(self.r_edges[self.r_edges < radius], radius))
        return self.kw(x, r) @ weights / (np.pi * radius**2)


def disc_quadrature(edges: Array) -> tuple[Array, Array]:
    """Return radii and weights for ∫ f 2πr dr over the rings between the edges."""
    half = np.diff(edges)[:, None] / 2
    r = edges[:-1, None] + half * (_DISC_NODES + 1)
    return r.ravel(), (2 * np.pi * r * half * _DISC_WEIGHTS).ravel()


@cache
def _scan_basis(terms: int) -> Array:
    return np.cos(np.arange(terms)[:, None] * np.arccos(np.linspace(-1, 1, _SCAN_PARTS + 1)[:-1]))
