"""The coupled wake: the deficit, ν_t and Ψ from C_T and TI alone. It is this project's own model.

    dl/dx = c_mixing √(1.5 TI² + K),    ν_t = l dl/dx,    Ψ = c_psi l

l is the size of the eddies, and K the wake's own k_w where the shear is. `coupled_shape` solves for the
deficit and k_w as functions of l. What is left here is to find the x at which the eddies reach each size.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import PPoly

from wakecore._arrays import Array, downstream
from wakecore.errors import ConvergenceError
from wakecore.evidence.summary import evidence_from, stored_board
from wakecore.notes import Note
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.field import Field, piecewise_basis
from wakecore.wakes.coupled_shape import (
    TERMS,
    Resolution,
    ScaledSolution,
    inlet_depth,
    resolution_for,
    scaled_solution,
)
from wakecore.wakes.kind import WakeKind
from wakecore.wakes.wake import Wake

# k_w is less smooth in x than in the wake's age, so each panel gets more terms.
_NODES = chebyshev.chebpts2(TERMS + 2)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _NODES.size - 1))


@dataclass(frozen=True)
class CoupledFlow:
    """The deficit d(x, r), with the closures that go with it. Upstream, each keeps its rotor-plane value."""

    ct: float
    ti: float
    edge: float
    c_mixing: float
    c_psi: float
    resolution: Resolution

    @one_blas_thread
    def __call__(self, x: ArrayLike, r: ArrayLike) -> Array:
        x, r = np.asarray(x, dtype=float), np.asarray(r, dtype=float)
        deficit = self._scaled.deficit
        if x.shape[-1:] in ((), (1,)) and r.size == (r.shape or (1,))[-1]:
            values = deficit.kw(self._age(x.ravel()), r.ravel())
            return values.reshape(np.broadcast_shapes(x.shape, r.shape))
        stations, rows = np.unique(x, return_inverse=True)
        return at_pairs(deficit, self._age(stations), *np.broadcast_arrays(rows.reshape(x.shape), r))

    def amplitude(self, x: ArrayLike) -> Array:
        """Return the deficit on the axis [U0]."""
        return self._along(self._scaled.axis_and_volume, x)[..., 0]

    def width(self, x: ArrayLike) -> Array:
        """Return σ [D] of the Gaussian with the same depth and the same volume."""
        both = self._along(self._scaled.axis_and_volume, x)
        return np.asarray(np.sqrt(both[..., 1] / both[..., 0]))

    def radius(self, x: ArrayLike) -> Array:
        """Return the approximate radius [D] at which the deficit has died away."""
        return 3 * self.width(x)

    def eddy_size(self, x: ArrayLike) -> Array:
        """Return the size l [D] of the eddies."""
        return self.edge + self._growth(x)

    def nu_t(self, x: ArrayLike) -> Array:
        """Return the eddy viscosity ν_t [U0·D]."""
        return self.eddy_size(x) * self._growth_rate(self._along(self._scaled.shear_series, x)[..., 0])

    def psi(self, x: ArrayLike) -> Array:
        """Return the dissipation parameter Ψ [D²]."""
        return self.c_psi * self.eddy_size(x)

    @one_blas_thread
    def kw_field(self, end: float) -> Field:
        """Return k_w from the rotor to at least `end`."""
        scaled = self._scaled.kw
        panels = int(np.searchsorted(scaled.x_edges[1:-1], self._age(end))) + 1
        ages = scaled.x_edges[: panels + 1]
        x = self._size_curve.x[self._scaled.panel_ticks[: panels + 1]]
        nodes = np.minimum(x[:-1, None] + np.diff(x)[:, None] * (_NODES + 1) / 2, x[-1])
        local = 2 * (self._age(nodes) - ages[:-1, None]) / np.diff(ages)[:, None] - 1
        to_series_in_x = _TO_SERIES @ chebyshev.chebvander(local, TERMS - 1)
        # Past seven eddy sizes from the core, k_w is below 1e-10 of its peak.
        elements = int(np.searchsorted(scaled.r_edges[:-1], 1 + 7 * self.edge * np.exp(ages[-1])))
        columns = elements * scaled.coefficients.shape[1] // (scaled.r_edges.size - 1)
        series = scaled.coefficients[: panels * TERMS, :columns].reshape(panels, TERMS, columns)
        return Field(x, scaled.r_edges[: elements + 1], (to_series_in_x @ series).reshape(-1, columns))

    @property
    def induction(self) -> float:
        """The induction factor a [-], which is half of the deficit at the inlet."""
        return float(inlet_depth(self.ct)) / 2

    @property
    def core_radius(self) -> float:
        """The radius R [D] of the inlet's core."""
        return self._scaled.core_radius

    @property
    def end(self) -> float:
        """The last x [D] that is solved for."""
        return float(self._size_curve.x[-1])

    @property
    def _scaled(self) -> ScaledSolution:
        # Not stored on the instance, where the cache of recent solves would not count its bytes.
        return scaled_solution(self.ct, self.edge, self.c_psi, self.resolution)

    @one_blas_thread
    def _along(self, series: Array, x: ArrayLike) -> Array:
        """Evaluate each column of `series`, a piecewise Chebyshev series in the wake's age, at x."""
        ages = self._age(x)
        values = piecewise_basis(self._scaled.kw.x_edges, TERMS, ages.ravel()) @ series
        return np.reshape(values, (*ages.shape, series.shape[1]))

    def _growth_rate(self, shear_kw: Array) -> Array:
        return self.c_mixing * np.sqrt(1.5 * self.ti**2 + shear_kw)

    @cached_property
    def _size_curve(self) -> PPoly:
        """l − edge as a function of x. Simpson's rule gives x at every other tick, and cubics interpolate."""
        growth, rate = self.edge * np.expm1(self._scaled.ticks), self._growth_rate(self._scaled.shear_kw)
        dx_dage, ages = (self.edge + growth) / rate, self._scaled.ticks[::2]
        steps = np.diff(ages) / 6 * (dx_dage[:-1:2] + 4 * dx_dage[1::2] + dx_dage[2::2])
        growth, before, after = growth[::2], rate[:-1:2], rate[2::2]
        mean = np.diff(growth) / steps
        # Written out, because CubicHermiteSpline spends longer on its checks than the rest of a solve takes.
        cubics = [(before + after - 2 * mean) / steps**2, (3 * mean - 2 * before - after) / steps, before]
        return PPoly.construct_fast(np.array([*cubics, growth[:-1]]), np.append(0, np.cumsum(steps)))

    def _growth(self, x: ArrayLike) -> Array:
        x = downstream(x)
        if x.max(initial=0) > self.end:
            raise ConvergenceError(
                f"this coupled wake is solved as far as x = {np.floor(self.end):g}, where its deficit is "
                f"below 0.03 % of the inflow speed, and not to x = {x.max():g}. Ask for nearer stations."
            )
        return np.asarray(self._size_curve(x))

    def _age(self, x: ArrayLike) -> Array:
        # Never quite zero: a Field vanishes at its first edge, and the inlet's deficit does not.
        return np.log1p(self._growth(x) / self.edge) + np.finfo(float).tiny


def at_pairs(field: Field, ages: Array, rows: NDArray, r: Array) -> Array:
    """Evaluate the field at each point (ages[rows], r)."""
    edges = field.r_edges
    series = piecewise_basis(field.x_edges, TERMS, ages) @ field.coefficients
    series = series.reshape(ages.size, edges.size - 1, field.coefficients.shape[1] // (edges.size - 1))
    element = np.searchsorted(edges[1:-1], r)
    local = np.minimum(2 * (r - edges[element]) / np.diff(edges)[element] - 1, 1)
    values = chebyshev.chebval(local, np.moveaxis(series, 2, 0)[:, rows, element], tensor=False)
    return np.asarray(np.maximum(values, 0))


@dataclass(frozen=True)
class _Closure:
    """One of the flow's methods as a function that compares by value, which a bound method does not."""

    flow: CoupledFlow
    name: str

    def __call__(self, x: ArrayLike) -> Array:
        return np.asarray(getattr(self.flow, self.name)(x))


@dataclass(frozen=True)
class CoupledWake(Wake):
    deficit: CoupledFlow

    def solve(self, stations: Array, rtol: float) -> Field:
        """Solve for k_w, within rtol of its peak at every station."""
        flow, resolution = self.deficit, resolution_for(rtol)
        if resolution.rtol < flow.resolution.rtol:
            flow = replace(flow, resolution=resolution)
        return flow.kw_field(stations.max(initial=0))

    def resolved_between(self, field: Field, stations: Array, rtol: float) -> Field:
        """Return the field unchanged, since the fixed mesh meets rtol at every x."""
        return field

    def inputs(self, x: Array) -> dict[str, Array]:
        return super().inputs(x) | {"eddy_size": self.deficit.eddy_size(x)}


def coupled_wake(values: Mapping[str, Any], rtol: float) -> CoupledWake:
    """Make the wake from values of `ct`, `ti`, `edge`, `c_mixing` and `c_psi` that are already checked."""
    numbers = {name: float(values[name]) for name in ("ct", "ti", "edge", "c_mixing", "c_psi")}
    flow = CoupledFlow(**numbers, resolution=resolution_for(rtol))
    return CoupledWake(flow, _Closure(flow, "nu_t"), _Closure(flow, "psi"), kinks=(0.0,))


_ONLY_A_STRETCH = Note(
    "ti and c_mixing only stretch the predicted wake along x. They move its highest k_w without changing "
    "it, and so lower the peak only once that lies before 3 D, where the search for the peak starts.",
    code="pitfall.stretch",
)
_ONLY_A_CONVERSION = Note(
    "α and the anisotropy do not move this model's k_w. α only turns it into an intensity, ΔI = α√k_w.",
    code="pitfall.conversion",
)
COUPLED = WakeKind(
    label="Predicted from C_T and TI",
    choice=("Predict", "from C_T and TI"),
    credit="This prediction is wakecore’s own extension of Bastankhah et al. (2024), not a published model.",
    build=lambda values, _, rtol: coupled_wake(values, rtol),
    parameters=("edge", "c_mixing", "c_psi"),
    assumes=("hub_height",),
    mixing="c_mixing",
    predicts=True,
    fittable=True,
    evidence=evidence_from(stored_board()),
    varied=("ct", "ti", "c_mixing", "c_psi"),
    pitfalls={_ONLY_A_STRETCH: {"ti", "c_mixing"}, _ONLY_A_CONVERSION: {"alpha", "anisotropy"}},
    derivative_rtol=1e-5,  # its mesh does not change with its parameters, so errors cancel in a difference
    drawing_rtol=1e-3,
)
