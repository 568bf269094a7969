"""The coupled wake of any thrust and turbulence, as lookup tables that are quick for millions of points.

TI only stretches a wake along x. So one small table gives the eddy size l from (C_T, TI, x), and two more
give the deficit and √k_w from (C_T, l, r). Each holds what is left once the main trend is divided out,
which lets linear interpolation come within 1 % of each station's peak. Lengths are in D.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.solvers.field import piecewise_basis
from wakecore.wakes.coupled import CoupledFlow, at_pairs
from wakecore.wakes.coupled_shape import (
    HIGHEST_CT,
    LARGEST_EDDY,
    RESOLUTIONS,
    TERMS,
    inlet_depth,
    scaled_solution,
)

TI_LIMITS = (0.002, 1.0)
_X_LIMITS = (0.02, 5000.0)
_THRUSTS, _TIS, _STATIONS, _SIZES, _RADII = 32, 40, 96, 96, 256
_LEAST_CT = 1e-3  # stands in for 0, at which the wake has a shape but no depth


def reach(size: Array) -> Array:
    """Return the radius at which a wake with this eddy size ends. √k_w is 0.2 % of its peak there."""
    return 0.8 + 5.2 * size


class WakeTable:
    """The lookup tables for one set of constants.

    Every method takes 1-D arrays, with 0 ≤ ct ≤ HIGHEST_CT, a total ti within TI_LIMITS, and x ≥ 0.
    """

    def __init__(self, edge: float, c_mixing: float, c_psi: float) -> None:
        self._edge, self._c_mixing = edge, c_mixing
        self._largest_age = np.log(LARGEST_EDDY / edge)
        thrusts = np.maximum(1 - (1 - HIGHEST_CT) ** np.linspace(0, 1, _THRUSTS), _LEAST_CT)
        rows = [(self._growth_row(ct, c_psi), *self._profile_rows(ct, c_psi)) for ct in thrusts]
        # Single precision keeps the tables in the processor's cache. Interpolation is still in double.
        self._mean_kw, self._deficit, self._root_kw, self._width = (
            np.array(table, dtype=np.float32) for table in zip(*rows, strict=True)
        )
        self._largest_mean_kw = float((self._mean_kw.max(axis=(1, 2)) * inlet_depth(thrusts) ** 2).max())

    def largest_eddy(self, ti: Array, x: Array) -> Array:
        """Return a cheap bound on `eddy_size` for any thrust, for arrays that broadcast."""
        return self._edge + self._rate(ti, self._largest_mean_kw) * x

    def eddy_size(self, ct: Array, ti: Array, x: Array) -> Array:
        place = _thrust_fraction(ct), _log_fraction(ti, TI_LIMITS), _log_fraction(x, _X_LIMITS)
        return self._edge + x * self._rate(ti, inlet_depth(ct) ** 2 * _interpolate(self._mean_kw, *place))

    def deficit(self, ct: Array, size: Array, r: Array) -> Array:
        """Return 1 − U/U0 at radii of shape (any, len(ct))."""
        return self._profile(self._deficit, ct, size, r)

    def root_kw(self, ct: Array, size: Array, r: Array) -> Array:
        """Return √k_w [U0] at radii of shape (any, len(ct))."""
        return self._profile(self._root_kw, ct, size, r)

    def width(self, ct: Array, size: Array) -> Array:
        """Return σ of the Gaussian with the same depth and volume."""
        return _interpolate(self._width, _thrust_fraction(ct), self._size_fraction(size)) / np.sqrt(
            _fading(size)
        )

    def _profile(self, table: NDArray, ct: Array, size: Array, r: Array) -> Array:
        # Interpolating in r^(3/2) keeps the deficit flat on the axis, and resolves the dip of √k_w there.
        outward = r / reach(size)
        shape = _interpolate(
            table, _thrust_fraction(ct), self._size_fraction(size), outward * np.sqrt(outward)
        )
        return inlet_depth(ct) * _fading(size) * shape

    def _rate(self, ti: Array, shear_kw: Array | float) -> Array:
        return self._c_mixing * np.sqrt(1.5 * ti**2 + shear_kw)

    def _size_fraction(self, size: Array) -> Array:
        # Past the largest eddy the profiles keep their shape, and only widen and fade.
        return np.sqrt(np.log(size / self._edge) / self._largest_age)

    def _growth_row(self, ct: float, c_psi: float) -> Array:
        """For each TI and x, find the constant K that gives the same eddy size, over inlet_depth(ct)²."""
        x, rows = np.geomspace(*_X_LIMITS, _STATIONS), []
        for ti in np.geomspace(*TI_LIMITS, _TIS):
            flow = CoupledFlow(ct, ti, self._edge, self._c_mixing, c_psi, RESOLUTIONS[0])
            solved = np.minimum(x, flow.end)
            growth = flow.eddy_size(solved) - self._edge + (x - solved) * self._rate(ti, 0)
            rows.append(np.maximum((growth / (self._c_mixing * x)) ** 2 - 1.5 * ti**2, 0))
        return np.array(rows) / inlet_depth(ct) ** 2

    def _profile_rows(self, ct: float, c_psi: float) -> tuple[Array, Array, Array]:
        wake = scaled_solution(ct, self._edge, c_psi, RESOLUTIONS[0])
        ages = np.maximum(self._largest_age * np.linspace(0, 1, _SIZES) ** 2, 1e-12)
        size = self._edge * np.exp(ages)
        r = reach(size[:, None]) * np.linspace(0, 1, _RADII) ** (2 / 3)
        rows = np.broadcast_to(np.arange(_SIZES)[:, None], r.shape)
        deficit, kw = (at_pairs(field, ages, rows, r) for field in (wake.deficit, wake.kw))
        axis, volume = (piecewise_basis(wake.kw.x_edges, TERMS, ages) @ wake.axis_and_volume).T
        # The last column is zero, so that the wake ends without a step.
        scale = (np.arange(_RADII) < _RADII - 1) / (inlet_depth(ct) * _fading(size[:, None]))
        return deficit * scale, np.sqrt(kw) * scale, np.sqrt(volume / axis * _fading(size))


wake_table = lru_cache(maxsize=4)(WakeTable)


def _interpolate(table: NDArray, *fractions: Array) -> Array:
    """Interpolate linearly at a fractional position along each axis. Beyond 1, the last value is used.

    SciPy's interpolators are far slower: they cannot share the first axes' work among a rotor's points.
    """
    cell, corners = np.zeros((), dtype=np.intp), [(0, np.ones(()))]
    for axis, fraction in enumerate(fractions):
        length, stride = table.shape[axis], table.strides[axis] // table.itemsize
        place = np.minimum(fraction, 1) * (length - 1)
        below = np.minimum(place.astype(np.intp), length - 2)
        cell, part = cell + below * stride, place - below
        if axis < table.ndim - 1:
            corners = [
                corner
                for offset, weight in corners
                for corner in ((offset, weight * (1 - part)), (offset + stride, weight * part))
            ]
    flat, low, high = table.ravel(), np.zeros(cell.shape), np.zeros(cell.shape)
    for offset, weight in corners:
        # Every cell is inside the table. "clip" only skips NumPy's slower check of that.
        low += weight * flat[offset:].take(cell, mode="clip")
        high += weight * flat[offset + 1 :].take(cell, mode="clip")
    return low + part * (high - low)


def _thrust_fraction(ct: Array) -> Array:
    return np.log1p(-ct) / np.log1p(-HIGHEST_CT)


def _log_fraction(values: Array, limits: tuple[float, float]) -> Array:
    return np.log(np.maximum(values, limits[0]) / limits[0]) / np.log(limits[1] / limits[0])


def _fading(size: Array) -> Array:
    """Return the main trend of a wake's depth with its eddy size, which the tables leave out."""
    return 1 / (1 + 8 * size**2)
