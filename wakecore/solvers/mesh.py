"""The spectral solver's mesh: how the first one is chosen, and how far it may be refined."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import ConvergenceError
from wakecore.solvers.marching import SAMPLED
from wakecore.solvers.problem import Problem
from wakecore.solvers.radial import SOURCE_NODES

MAX_PANELS = 3000
MAX_ELEMENTS = 100
MAX_CELLS = 60_000
MAX_RADIUS = 2.0**16
_NARROWEST_ELEMENT = 2.0**-17
_NARROWEST_SOURCE_ELEMENT = 2.0**-30
_NARROWEST_PANEL = 1e-13  # of |x|: not far above rounding

_SMALL_MESH_RTOL, _SMALL_MESH_PANELS, _SMALL_MESH_RADII = 5e-4, 10, np.array([0, 1 / 3, 2 / 3, 4 / 3, 4])
_ROTOR_EDGES = [0, 0.25, 0.5, 0.75, 1]
_SAMPLE_RADII = np.append(0, 2 ** np.arange(-2, 5.1, 0.25))
_SAMPLE_FRACTIONS = (np.arange(1, 9) / 8) ** 2
_SAMPLE_STEPS = np.diff(_SAMPLE_FRACTIONS, prepend=0)
# A caller's own functions are sampled finely, to find a pulse or a ring between the mesh's points.
_SEARCH_RADII = np.sinh(np.linspace(0, np.arcsinh(64), 1024)) / 2
_SEARCH_FRACTIONS = np.arange(1, 2049) / 2048
_SEARCH_PASSES = 5


class MeshLimitError(ConvergenceError):
    """The mesh would have to be finer or larger than the solver allows; the message says where."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """Panel edges in x, element edges in r, and the finer element edges on which production is integrated."""

    x: Array
    r: Array
    source: Array

    @property
    def cells(self) -> int:
        """Panels × source elements, which sets the memory and time of one pass."""
        return (self.x.size - 1) * (self.source.size - 1)

    def refined(self, panel_parts: NDArray, split: NDArray, split_source: NDArray, *, widen: bool) -> "Mesh":
        """Split each panel into its number of parts, halve the flagged elements, and if `widen`, triple R."""
        x_widths = np.diff(self.x)
        _refuse_narrow(
            self.x, (panel_parts > 1) & (x_widths < _NARROWEST_PANEL * np.abs(self.x[1:]) + 1e-100),
            "an input is singular near x",
        )  # fmt: skip
        _refuse_narrow(self.r, split & (np.diff(self.r) < _NARROWEST_ELEMENT), "k_w is too sharp near r")
        _refuse_narrow(
            self.source, split_source & (np.diff(self.source) < _NARROWEST_SOURCE_ELEMENT),
            "the deficit has a step, or too steep a slope, near r",
        )  # fmt: skip

        r = _cut(self.r, 1 + split)
        if widen:
            r = np.append(r, 3 * r[-1])
        mesh = Mesh(_cut(self.x, panel_parts), r, np.union1d(r, _cut(self.source, 1 + split_source)))
        if r[-1] > MAX_RADIUS:
            raise MeshLimitError(f"k_w has not died away by r = {MAX_RADIUS:g}; the deficit must level off")
        if r.size > MAX_ELEMENTS + 1:
            raise MeshLimitError(f"k_w needs more than {MAX_ELEMENTS} radial elements, {_finest_at('r', r)}")
        if mesh.x.size > MAX_PANELS + 1 or mesh.cells > MAX_CELLS:
            raise MeshLimitError(
                f"the inputs are too rough for {mesh.x.size - 1} steps in x ({_finest_at('x', mesh.x)}) and "
                f"{mesh.source.size - 1} elements in r ({_finest_at('r', mesh.source)})"
            )
        return mesh


def starting_mesh(problem: Problem, end: float, rtol: float) -> Mesh:
    """Choose the mesh of the first pass.

    Most smooth wakes meet a loose rtol on one small fixed mesh, and trying it is faster than sampling the
    inputs.
    """
    if not problem.has_smooth_shear or rtol < _SMALL_MESH_RTOL:
        return first_mesh(problem, end, rtol)
    return Mesh(_graded_edges(problem, end, _SMALL_MESH_PANELS), _SMALL_MESH_RADII, _SMALL_MESH_RADII)


def first_mesh(problem: Problem, end: float, rtol: float) -> Mesh:
    """Build a mesh for a typical wake, out to the radius that this problem's turbulence can reach."""
    # Unknown inputs get twice the panels: a feature must be sampled before it can be refined.
    x = _graded_edges(problem, end, 32 if problem.kinks is None else 16)
    samples = problem.past_origin(problem.x0 + (end - problem.x0) * _SAMPLE_FRACTIONS)
    doublings = max(1, math.ceil(math.log2(min(_outer_radius(problem, samples, rtol), MAX_RADIUS))))
    r = np.array([*_ROTOR_EDGES, *(2.0**power for power in range(1, doublings + 1))])
    if problem.kinks is not None:
        return Mesh(x, r, r)

    def along(at: Array) -> Array:
        at = problem.past_origin(at)
        return np.vstack([*problem.closures_at(at), problem.deficit_at(at, np.array([0.25])).T])

    return Mesh(
        _refined_by_search(x, SAMPLED, problem.x0 + (end - problem.x0) * _SEARCH_FRACTIONS, along),
        r,
        _refined_by_search(
            r, (SOURCE_NODES + 1) / 2, _SEARCH_RADII, lambda at: problem.deficit_at(samples[1::3], at)
        ),
    )


def _graded_edges(problem: Problem, end: float, panels: int) -> Array:
    """Return edges from x0 to `end` that are closest near x0, and one more at each kink."""
    graded = (problem.x0 + (end - problem.x0) * (step / panels) ** 2 for step in range(1, panels))
    inner = {x for x in (*graded, *(problem.kinks or ())) if problem.x0 < x < end}
    return np.array([problem.x0, *sorted(inner), end], dtype=float)


def _refined_by_search(edges: Array, nodes: Array, dense: Array, inputs: Callable[[Array], Array]) -> Array:
    """Halve each interval in which the `dense` points find a peak or a dip that its nodes would miss."""
    dense = dense[dense <= edges[-1]]
    found = inputs(dense)
    margin = 0.02 * np.abs(found).max(axis=1, keepdims=True)
    for _ in range(_SEARCH_PASSES):
        points = edges[:-1] + nodes[:, None] * np.diff(edges)
        seen = inputs(points.ravel()).reshape(-1, *points.shape)
        interval = np.searchsorted(edges[1:-1], dense)
        above = found > (seen.max(axis=1) + margin).take(interval, axis=1)
        below = found < (seen.min(axis=1) - margin).take(interval, axis=1)
        missed = np.bincount(interval[(above | below).any(axis=0)], minlength=edges.size - 1) > 0
        if not missed.any():
            break
        edges = _cut(edges, 1 + missed)
    return edges


def _outer_radius(problem: Problem, x: Array, rtol: float) -> float:
    """Estimate the radius at which k_w has fallen to rtol: the edge of the shear, plus the diffusion."""
    radii = _SEARCH_RADII if problem.kinks is None else _SAMPLE_RADII
    deficit = problem.deficit_at(x, radii)
    steps = np.abs(deficit[:, 1:] - deficit[:, :-1])
    sheared = (steps > 0.1 * math.sqrt(rtol) * steps.max(axis=1, keepdims=True)).any(axis=0)
    edge = radii[1:][sheared].max(initial=1.0)

    nu_t, decay = problem.closures_at(x)
    e_folds = math.log(1 / rtol)
    carried = math.sqrt(4 * e_folds * (x[-1] - problem.x0) * (nu_t @ _SAMPLE_STEPS))
    psi = np.divide(nu_t, decay, out=np.zeros(x.size), where=decay > 0).max()
    return float(edge + min(carried, e_folds * math.sqrt(psi or math.inf)))


def _cut(edges: Array, parts: NDArray) -> Array:
    """Cut each interval into its own number of equal parts."""
    return np.interp(np.arange(parts.sum() + 1), np.append(0, np.cumsum(parts)), edges)


def _refuse_narrow(edges: Array, too_narrow: NDArray, cause: str) -> None:
    if too_narrow.any():
        raise MeshLimitError(f"{cause} = {edges[too_narrow.argmax()]:.6g}")


def _finest_at(name: str, edges: Array) -> str:
    return f"finest near {name} = {edges[np.diff(edges).argmin()]:.4g}"
