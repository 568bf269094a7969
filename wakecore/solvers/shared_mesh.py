"""Solves for many trial closures of one deficit on one fixed mesh, far faster than a full solve for each."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from wakecore._arrays import Array
from wakecore.solvers import marching
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.field import piecewise_basis
from wakecore.solvers.mesh import Mesh, first_mesh
from wakecore.solvers.problem import Problem
from wakecore.solvers.radial import radial_modes
from wakecore.solvers.spectral import DEFAULT_RTOL, converge


class SharedMesh:
    """The default solver on a frozen mesh, for problems that share a deficit. `x` must be sorted.

    The closures do not change the shear, so it is expanded once. A frozen mesh also makes k_w smooth in the
    parameters, as finite differences need. The error is checked only by `refine_for`.
    """

    def __init__(self, problem: Problem, x: Array, r: Array, rtol: float = DEFAULT_RTOL) -> None:
        self._problem, self._x, self._r, self._rtol = problem, x, r, rtol
        self._freeze(first_mesh(problem, x[-1], rtol))

    def refine_for(self, problem: Problem) -> bool:
        """Refine the mesh until it meets rtol for this problem. Returns whether the mesh changed."""
        mesh = Mesh(self._edges(problem.x0, problem.kinks), self._mesh.r, self._mesh.source)
        _, finer = converge(problem, self._x, self._rtol, mesh)
        if finer is not mesh:
            self._freeze(finer)
        return finer is not mesh

    @one_blas_thread
    def kw(self, problems: Sequence[Problem]) -> Array:
        """Return k_w [U0²], shape (len(problems), len(x), len(r))."""
        layouts = [(problem.x0, problem.kinks) for problem in problems]
        kw = np.empty((len(problems), self._x.size, self._r.size))
        for shared in set(layouts):
            alike = [index for index, own in enumerate(layouts) if own == shared]
            kw[alike] = self._march([problems[index] for index in alike], *self._panels(*shared))
        return kw

    def _freeze(self, mesh: Mesh) -> None:
        self._mesh, self._modes = mesh, radial_modes(mesh.r, mesh.source)
        self._across = self._modes.at(self._r).T
        self._panels = lru_cache(maxsize=4)(self._expand)

    def _edges(self, x0: float, kinks: tuple[float, ...] | None) -> Array:
        """Return the mesh's panels, stretched to start at x0, with an edge at each kink."""
        edges, end = self._mesh.x, self._x[-1]
        if x0 != edges[0]:
            edges = np.interp(edges, [edges[0], end], [x0, end])
        return np.union1d(edges, [x for x in kinks or () if x0 < x < end])

    def _expand(self, x0: float, kinks: tuple[float, ...] | None) -> tuple[Array, Array, Array, Any]:
        edges = self._edges(x0, kinks)
        points = marching.panel_points(edges, marching.NODES)
        shear, _ = self._modes.project_shear(
            self._problem.deficit_at(points.ravel(), self._modes.source_radii)
        )
        along = piecewise_basis(edges, marching.STAGES + 1, self._x)
        return points, np.diff(edges), shear.reshape(*points.shape, 1, -1), along

    def _march(
        self, problems: list[Problem], points: Array, widths: Array, shear: Array, along: Any
    ) -> Array:
        """Solve all the problems in one march, with their modes laid side by side."""
        nu_t = (
            np.stack([problem.nu_t(points) for problem in problems], axis=-1)[..., None]
            * widths[:, None, None]
        )
        psi = np.stack([problem.psi(points) for problem in problems], axis=-1)[..., None]
        rate, forcing = nu_t * (self._modes.eigenvalues + 1 / psi), nu_t * shear
        amplitudes = marching.march(rate.reshape(*points.shape, -1), forcing.reshape(*points.shape, -1))
        at_stations = (along @ marching.series(amplitudes)).reshape(self._x.size, len(problems), -1)
        return (at_stations @ self._across).transpose(1, 0, 2)
