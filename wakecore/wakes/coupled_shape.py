"""The coupled wake as a function of its age τ = ln(l/edge), in which TI and c_mixing do not appear.

With φ = ∫ ν_t dx in place of x, the eddy size is l = √(edge² + 2φ) and ν_t drops out of both equations.
The mesh is fixed, in τ and in r over the radius of the inlet's core. So results are smooth in every
parameter, and can be interpolated in C_T. benchmarks/coupled.py checks each mesh against a finer one.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy.optimize import brentq
from scipy.sparse import csr_array

from wakecore._arrays import Array
from wakecore.errors import ConvergenceError, InputError
from wakecore.solvers import marching
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.field import Field, disc_quadrature, piecewise_basis, subdivided
from wakecore.solvers.problem import finite_number
from wakecore.solvers.radial import radial_modes
from wakecore.solvers.spectral import RTOL_RANGE
from wakecore.solvers.thin_layer import inlet_shape, spread_deficit

DEFAULT_EDGE = 0.05
HIGHEST_CT = 0.95
LARGEST_EDDY = 16.0  # [D]: the fastest wake within the ranges has l = 14.8 at x = 50
TERMS = marching.STAGES + 1  # of each panel's series
_DEFICIT_TERMS = 13  # in each element: enough for the square of its slope
_TABLE_ROWS = 7


class Resolution(NamedTuple):
    """The settings of one mesh, and the tolerance that it meets."""

    rtol: float
    points: int  # across the mean flow
    step: float  # of the mean flow, in τ^(1/3)
    panel_parts: int  # into which each panel of the coarsest mesh is cut
    element_parts: int


RESOLUTIONS = (
    Resolution(1e-3, 36, 0.018, 1, 1),
    Resolution(1e-5, 48, 0.006, 3, 2),
    Resolution(1e-7, 64, 0.002, 6, 3),
)


def resolution_for(rtol: float) -> Resolution:
    if not 0 < finite_number("rtol", rtol) <= RTOL_RANGE[1]:
        raise InputError(
            f"rtol must lie between {RESOLUTIONS[-1].rtol:g} and {RTOL_RANGE[1]:g}, got {rtol:g}"
        )
    for resolution in RESOLUTIONS:
        if resolution.rtol <= rtol:
            return resolution
    raise ConvergenceError(
        f"cannot reach rtol = {rtol:g}: the coupled wake is solved to {resolution.rtol:g} at best. "
        "Loosen rtol."
    )


class _AgeMesh:
    """A mesh of panels in τ and of elements in r/R, where R is the core's radius, for similar edges."""

    def __init__(self, edge: float, resolution: Resolution) -> None:
        self.resolution = resolution
        # Panels are short while the inlet relaxes, and again where k_w may fall as exp(−l/c_psi).
        ages = [0.0]
        while (size := edge * math.exp(ages[-1])) < 2**0.25 * LARGEST_EDDY:
            ages.append(ages[-1] + min(0.06 + 0.9 * ages[-1], 0.2 + 0.35 / (1 + size)))
        self.ages = subdivided(np.array(ages), resolution.panel_parts)
        self.widths = np.diff(self.ages)
        self.knots = self.ages[:-1] + np.append(0, marching.NODES)[:, None] * self.widths

        # Ticks are the ages at which dx/dτ is integrated. They are dense at the start, where K, the k_w in
        # the shear layer, outgrows a low ambient turbulence.
        root_ages = np.cbrt(self.ages)
        self.panel_ticks = np.append(0, np.cumsum(np.ceil(2 * np.diff(root_ages) / resolution.step))).astype(
            int
        )
        ticks = np.interp(np.arange(self.panel_ticks[-1] + 1), self.panel_ticks, root_ages) ** 3
        self.ticks = subdivided(ticks, 2)
        self.at_ticks = csr_array(piecewise_basis(self.ages, TERMS, self.ticks))

        offsets = 3 * edge * (2.2 ** np.arange(1, 16) - 1)
        beyond = np.searchsorted(offsets, 10 * LARGEST_EDDY) + 1
        edges = np.concatenate([[0], 1 - offsets[offsets < 0.75][::-1], [1], 1 + offsets[:beyond]])
        self.edges = subdivided(edges, resolution.element_parts)
        self.modes = radial_modes(self.edges, self.edges)

        # Gauss–Lobatto points keep the deficit continuous from one element to the next.
        top = legendre.Legendre.basis(_DEFICIT_TERMS - 1)
        nodes = np.concatenate([[-1], top.deriv().roots().real, [1]])
        half = np.diff(self.edges)[:, None] / 2
        radii = self.edges[:-1, None] + half * (nodes + 1)
        self.radii = radii.ravel()
        self.to_series = np.linalg.inv(chebyshev.chebvander(nodes, nodes.size - 1)).T
        self.to_slope = chebyshev.chebval(nodes, chebyshev.chebder(self.to_series.T))
        # Slopes are per half-width, so the weights carry the 1/half-width² of their square.
        self.weights = (radii * 2 / (nodes.size * (nodes.size - 1) * top(nodes) ** 2) / half).ravel()
        self.projection = self.weights[:, None] * self.modes.at(self.radii)


_mesh = lru_cache(maxsize=24)(_AgeMesh)


def _mesh_for(edge: float, resolution: Resolution) -> _AgeMesh:
    return _mesh(DEFAULT_EDGE * 2 ** (round(2 * math.log2(edge / DEFAULT_EDGE)) / 2), resolution)


class _MeanFlow(NamedTuple):
    """The deficit over its depth at the inlet. Lengths are in the core's radius."""

    core: Array  # that radius [D]
    series: Array  # as the coefficients of a Field
    shear: Array  # (∂d/∂r)² in modes: (knots, panels, modes)
    total_shear: Array  # ∫ (∂d/∂r)² r dr: (knots, panels)


def inlet_depth(ct: Array | float) -> Any:
    """Return the deficit 2a [-] of momentum theory, in a form that stays exact at low thrust."""
    return ct / (1 + np.sqrt(1 - ct))


def _core_radius(ct: float, edge: float) -> float:
    """Find the radius R [D] at which the inlet's deficit carries the thrust."""
    depth = inlet_depth(ct)
    r, weights = disc_quadrature(np.linspace(0, 1 + 8 * edge, 60))

    def excess(core: float) -> float:
        deficit = depth * inlet_shape(r / core, edge / core)
        return 8 / math.pi * float(deficit * (1 - deficit) @ weights) / ct - 1

    return float(brentq(excess, 0.3, 1.0, xtol=1e-14))


@lru_cache(maxsize=8)
def _solved_flow(ct: float, edge: float, mesh: _AgeMesh) -> _MeanFlow:
    core, resolution = _core_radius(ct, edge), mesh.resolution
    deficit = spread_deficit(
        inlet_depth(ct), edge / core, mesh.knots.ravel(), mesh.radii,
        points=resolution.points, step=resolution.step,
    ).reshape(-1, _DEFICIT_TERMS)  # fmt: skip
    shape = (*mesh.knots.shape, -1)
    shear = ((deficit @ mesh.to_slope) ** 2).reshape(mesh.knots.size, -1)
    return _MeanFlow(
        np.array(core),
        marching.series((deficit @ mesh.to_series).reshape(shape)),
        (shear @ mesh.projection).reshape(shape),
        (shear @ mesh.weights).reshape(mesh.knots.shape),
    )


_TABLE_NODES = chebyshev.chebpts1(_TABLE_ROWS)
_TABLE_WEIGHTS = np.linalg.inv(chebyshev.chebvander(_TABLE_NODES, _TABLE_ROWS - 1))


@lru_cache(maxsize=1)
def _table(mesh: _AgeMesh) -> list[Array]:
    """Solve the mean flow of the default edge at a few thrusts: Chebyshev points in ln(1 − C_T)."""
    thrusts = 1 - (1 - HIGHEST_CT) ** ((_TABLE_NODES + 1) / 2)
    flows = (_solved_flow.__wrapped__(ct, DEFAULT_EDGE, mesh) for ct in thrusts)
    return [np.array(part) for part in zip(*flows, strict=True)]


def _mean_flow(ct: float, edge: float, mesh: _AgeMesh) -> _MeanFlow:
    # The choice depends on the arguments alone, so that no earlier solve can change a result.
    if edge != DEFAULT_EDGE or mesh.resolution != RESOLUTIONS[0]:
        return _solved_flow(ct, edge, mesh)
    angle = math.acos(min(2 * math.log1p(-ct) / math.log1p(-HIGHEST_CT) - 1, 1))
    weights = np.cos(angle * np.arange(_TABLE_ROWS)) @ _TABLE_WEIGHTS
    return _MeanFlow(
        *((weights @ part.reshape(_TABLE_ROWS, -1)).reshape(part.shape[1:]) for part in _table(mesh))
    )


@dataclass(frozen=True, eq=False)
class ScaledSolution:
    """The solution over (τ, r [D]). Each Field has τ in the place of x."""

    core_radius: float
    deficit: Field
    kw: Field
    shear_series: Array  # K, the k_w where the shear is, as one column of a Field's coefficients
    ticks: Array  # many ages, of which every other one is the middle of its neighbours
    shear_kw: Array  # K at the ticks
    panel_ticks: Array  # half the index of the tick at each panel's edge

    @cached_property
    def axis_and_volume(self) -> Array:
        """The deficit on the axis and ∫ d r dr, as two columns of series in τ."""
        edges, series = self.deficit.r_edges, self.deficit.coefficients
        r, weights = disc_quadrature(edges)
        basis = piecewise_basis(edges, _DEFICIT_TERMS, np.append(0, r))
        readings = np.zeros((r.size + 1, 2))
        readings[0, 0], readings[1:, 1] = 1, weights / (2 * np.pi)
        with one_blas_thread:
            return np.asarray(series @ (basis.T @ readings))


@lru_cache(maxsize=24)
@one_blas_thread
def scaled_solution(ct: float, edge: float, c_psi: float, resolution: Resolution) -> ScaledSolution:
    """Solve for the deficit and k_w up to an eddy size of at least LARGEST_EDDY, for 0 < ct ≤ HIGHEST_CT."""
    mesh = _mesh_for(edge, resolution)
    flow, depth = _mean_flow(ct, edge, mesh), inlet_depth(ct)
    size = edge * np.exp(mesh.knots[1:, :, None])
    spread = (size / flow.core) ** 2 * mesh.widths[:, None]  # ∂φ/∂τ = l²
    rate = spread * mesh.modes.eigenvalues + size / c_psi * mesh.widths[:, None]
    amplitudes = marching.march(rate, depth**2 * spread * flow.shear[1:])
    # The modes are orthonormal, so that K's integral is a plain product.
    shear_kw = np.einsum("kpm,kpm->kp", amplitudes, flow.shear) / flow.total_shear
    shear_series = marching.series(shear_kw[..., None])
    radii = flow.core * mesh.edges
    return ScaledSolution(
        float(flow.core),
        Field(mesh.ages, radii, depth * flow.series),
        Field(mesh.ages, radii, marching.series(amplitudes) @ mesh.modes.coefficients),
        shear_series,
        mesh.ticks,
        mesh.at_ticks @ shear_series[:, 0],
        mesh.panel_ticks,
    )
