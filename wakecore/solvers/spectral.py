"""The default solver: expand in radial modes, march in x, bound the error, refine, and repeat."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wakecore._arrays import Array, Deficit, FunctionOfX
from wakecore.errors import ConvergenceError, InputError
from wakecore.solvers import marching
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.field import Field, chebyshev_basis
from wakecore.solvers.march_batch import BatchSolution, march_together
from wakecore.solvers.marching import STAGES
from wakecore.solvers.mesh import Mesh, MeshLimitError, starting_mesh
from wakecore.solvers.problem import Problem, checked_grid, finite_number
from wakecore.solvers.radial import AT_EXTREMA, DEGREE

DEFAULT_RTOL = 1e-3
RTOL_RANGE = (1e-9, 0.5)
_MAX_PASSES = 60
_BATCH_CELLS = 800  # a larger batch outgrows the processor's cache
_TINY = np.finfo(float).tiny
# How rtol is shared among the four sources of error.
_STEP_SHARE, _RADIAL_SHARE, _SOURCE_SHARE, _BOUNDARY_SHARE = 0.5, 0.25, 0.2, 0.05


def solve_tke(
    deficit: Deficit,
    nu_t: FunctionOfX,
    psi: FunctionOfX,
    *,
    x: ArrayLike,
    r: ArrayLike,
    x0: float = 0.0,
    rtol: float = DEFAULT_RTOL,
) -> Array:
    """Solve for the wake-added turbulent kinetic energy k_w, for any deficit and closures.

    Solves ∂k/∂x = ν_t [(1/r) ∂/∂r (r ∂k/∂r) + (∂d/∂r)² − k/Ψ] with k = 0 for x ≤ x0, from Bastankhah,
    Zunder, Hydon, Deebank & Placidi, J. Fluid Mech. (2024), arXiv:2311.07225.

    Parameters
    ----------
    deficit : callable
        `deficit(x, r)` = 1 − U/U0 [-]. Like the next two, it must broadcast over NumPy arrays.
    nu_t : callable
        The eddy viscosity `nu_t(x)` [U0·D].
    psi : callable
        The dissipation closure `psi(x)` [D²].
    x, r : array_like
        Stations and radii [D], in any order.
    x0 : float
        The virtual origin [D].
    rtol : float
        The error stays below this share [-] of the peak of k_w, over all radii, at the stations.

    Returns
    -------
    ndarray
        k_w [U0²], shape (len(x), len(r)).

    Raises
    ------
    InputError
        For unusable input.
    ConvergenceError
        If `rtol` is out of reach.
    """
    stations, radii = checked_grid(x, r)
    return solve_field(Problem(deficit, nu_t, psi, x0), stations, rtol).kw(stations, radii)


def solve_field(problem: Problem, stations: Array, rtol: float = DEFAULT_RTOL) -> Field:
    """Solve for a continuous field that is within rtol on every panel that holds one of the stations."""
    return solve_together([problem], stations, rtol)[0]


@one_blas_thread
def solve_together(problems: Sequence[Problem], stations: Array, rtol: float = DEFAULT_RTOL) -> list[Field]:
    """Run `solve_field` for many problems, in about half the time. If one fails, the whole call raises."""
    rtol, stations, end = checked_rtol(rtol), np.sort(stations), float(stations.max(initial=-np.inf))
    started = [problem for problem in problems if problem.x0 < end]
    solved = iter(
        converge_together(started, stations, rtol, [starting_mesh(one, end, rtol) for one in started])
    )
    return [next(solved)[0] if problem.x0 < end else Field.zero(problem.x0) for problem in problems]


def resolved_between(problem: Problem, field: Field, stations: Array, rtol: float) -> Field:
    """Extend a field's error bound from the panels that hold the sorted stations to all those between them.

    A search for the peak needs this. Just past x0, k_w can jump to its equilibrium inside a panel too narrow
    to hold a station, and there an unchecked polynomial overshoots.
    """
    edges = field.x_edges
    is_empty = np.diff(stations.searchsorted(edges, side="right")) == 0
    if not (is_empty & (edges[1:] > stations[0]) & (edges[:-1] < stations[-1])).any():
        return field
    mesh = Mesh(edges, field.r_edges, field.r_edges)
    return converge_together([problem], stations, rtol, [mesh], between=True)[0][0]


def checked_rtol(rtol: float) -> float:
    rtol = finite_number("rtol", rtol)
    if not RTOL_RANGE[0] <= rtol <= RTOL_RANGE[1]:
        raise InputError(f"rtol must lie between {RTOL_RANGE[0]:g} and {RTOL_RANGE[1]:g}, got {rtol:g}")
    return rtol


def converge(problem: Problem, stations: Array, rtol: float, mesh: Mesh) -> tuple[Field, Mesh]:
    """Refine a mesh from x0 to the last of the sorted stations until it meets rtol."""
    return converge_together([problem], stations, rtol, [mesh])[0]


@one_blas_thread
def converge_together(
    problems: Sequence[Problem],
    stations: Array,
    rtol: float,
    meshes: Sequence[Mesh],
    *,
    between: bool = False,
) -> list[tuple[Field, Mesh]]:
    """Run `converge` for many problems. Each keeps its own mesh and error bound; batching is for speed.

    With `between`, the bound also holds on the panels that lie between the stations.
    """
    waiting, solved = dict(enumerate(meshes)), {}
    try:
        for _ in range(_MAX_PASSES):
            for batch in _batches(waiting):
                tried = [waiting.pop(index) for index in batch]
                trial = march_together([problems[index] for index in batch], tried)
                errors = _errors(trial, _with_edges(stations, trial.edges) if between else stations, rtol)
                for slot, (index, mesh) in enumerate(zip(batch, tried, strict=True)):
                    if errors.acceptable[slot]:
                        solved[index] = trial.field(slot, mesh), mesh
                    else:
                        waiting[index] = _refinement(trial, errors, slot, mesh)
            if not waiting:
                return [solved[index] for index in range(len(problems))]
        raise MeshLimitError(f"the error does not settle after {_MAX_PASSES} refinements")
    except MeshLimitError as cause:
        raise ConvergenceError(
            f"cannot reach rtol = {rtol:g}: {cause}. Smooth the inputs there, or loosen rtol."
        ) from None


def _with_edges(stations: Array, edges: Array) -> Array:
    """Return the stations, and one more at the end of every panel between them."""
    return np.union1d(stations, edges[(edges > stations[0]) & (edges < stations[-1])])


def _batches(meshes: dict[int, Mesh]) -> list[list[int]]:
    """Group the keys of meshes that have the same radial elements and a similar number of panels."""
    alike: dict[tuple[bytes, bytes], list[list[int]]] = defaultdict(list)
    for index, mesh in sorted(meshes.items(), key=lambda entry: -entry[1].x.size):
        groups = alike[mesh.r.tobytes(), mesh.source.tobytes()]
        if groups and len(groups[-1]) * meshes[groups[-1][0]].cells < _BATCH_CELLS:
            groups[-1].append(index)
        else:
            groups.append([index])
    return [batch for groups in alike.values() for batch in groups]


class _Errors(NamedTuple):
    """The estimated errors of one pass at the stations, and which of them exceed their share of rtol."""

    has_station: NDArray  # (panels, problems): whether the panel holds a station
    tolerance: Array  # (problems,)
    step: Array  # (problems,)
    source: Array  # (problems, source elements)
    split: NDArray  # (problems, elements): where k_w is not resolved
    widen: NDArray  # (problems,): whether k_w is still significant near the outer radius R
    acceptable: NDArray  # (problems,)


def _errors(trial: BatchSolution, stations: Array, rtol: float) -> _Errors:
    edges = trial.edges
    bounds = stations.searchsorted(edges, side="right")
    has_station = bounds[1:] > bounds[:-1]
    # Only the first and last station of each panel are checked, so the cost does not grow with the grid.
    chosen = stations.take([bounds[:-1], bounds[1:] - 1], mode="clip")
    fractions = np.divide(
        chosen - edges[:-1], edges[1:] - edges[:-1], out=np.zeros(chosen.shape), where=has_station
    )
    along = chebyshev_basis(2 * fractions - 1, STAGES + 1) * has_station[..., None]
    across = along.transpose(1, 2, 0, 3) @ trial.coefficients
    # By term, then station, problem and element: the largest of each is then found along whole rows.
    series = across.transpose(0, 2, 1, 3).reshape(-1, DEGREE + 1).T
    shape = (-1, 2 * len(has_station), edges.shape[1], trial.modes.edges.size - 1)
    profiles = np.abs(AT_EXTREMA @ series).reshape(shape)
    tolerance = rtol * profiles.max(axis=(0, 1)).max(axis=1)

    split = np.abs(series[-2:]).reshape(shape).max(axis=1).sum(axis=0) > _RADIAL_SHARE * tolerance[:, None]
    # k_w in the middle of the outermost element estimates the error of setting it to zero at R.
    widen = profiles[-1 - DEGREE // 3, :, :, -1].max(axis=0) > _BOUNDARY_SHARE * tolerance

    totals = np.dstack([trial.step_error, trial.memory, trial.shear_error])
    # A station may lie at its panel's very start, before that panel has damped anything.
    totals[1:] += marching.linear_recurrence(np.exp(-trial.decay[:-1, :, None]), totals[:-1])
    totals *= has_station[..., None]
    step = totals[..., 0].max(axis=0)
    # Diffusion spreads an error in a narrow element over the distance √memory.
    spread = np.sqrt(totals[..., 1:2]) + _TINY
    source = (totals[..., 2:] * np.minimum(2 * trial.modes.source_widths, spread) / spread).max(axis=0)

    too_coarse = (step > _STEP_SHARE * tolerance) | (source.sum(axis=1) > _SOURCE_SHARE * tolerance)
    return _Errors(
        has_station, tolerance, step, source, split, widen, ~(too_coarse | widen | split.any(axis=1))
    )


def _refinement(trial: BatchSolution, errors: _Errors, slot: int, mesh: Mesh) -> Mesh:
    """Choose the next mesh for one problem of the batch, from its errors."""
    own, tolerance, source = np.s_[: mesh.x.size - 1, slot], errors.tolerance[slot], errors.source[slot]
    parts = np.ones(mesh.x.size - 1, dtype=int)
    if errors.step[slot] > _STEP_SHARE * tolerance:
        remaining = trial.step_error[own] * _remaining_share(trial.decay[own], errors.has_station[own])
        excess = _relative_errors(remaining, errors.step[slot], _STEP_SHARE * tolerance)
        parts = np.ceil(np.minimum(np.maximum(excess, 1) ** 0.25, 4)).astype(int)
    split_source = _relative_errors(source, source.sum(), _SOURCE_SHARE * tolerance) > 1
    return mesh.refined(parts, errors.split[slot], split_source, widen=errors.widen[slot])


def _remaining_share(decay: Array, has_station: NDArray) -> Array:
    """Return the share of each panel's error that is left at the next panel with a station."""
    between = marching.linear_recurrence(
        (~has_station[::-1]).astype(float), np.where(has_station, 0, decay)[::-1]
    )[::-1]
    return np.exp(-np.where(has_station, 0, np.append(between[1:], 0)))


def _relative_errors(errors: Array, total: float, allowed: float) -> Array:
    """Divide each error by the size at which all of them together would use half of the allowed total."""
    if total <= allowed:
        return np.zeros(errors.size)
    # Far from convergence, the small errors may be caused by the largest, so they wait for a later pass.
    return errors / (errors.max() * max(0.5 * allowed / total, 1e-4))
