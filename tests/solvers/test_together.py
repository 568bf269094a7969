"""Problems that share a march, or a frozen mesh, get the answers that they would get alone."""

import numpy as np
import pytest

from tests.problems import PROBLEMS, error_of_peak, ramp, reference
from wakecore import MeasuredDeficit, Scenario
from wakecore.solvers.mesh import Mesh, first_mesh
from wakecore.solvers.problem import Problem
from wakecore.solvers.shared_mesh import SharedMesh
from wakecore.solvers.spectral import converge, converge_together, solve_field

X, R = np.array([2.0, 5, 9, 15]), np.linspace(0, 1.5, 16)
DEFICIT, _, PSI, _ = PROBLEMS["gaussian_bl"]
WAKE_KINDS = [
    Problem(DEFICIT, ramp(plateau, start), PSI, kinks=(start,))
    for plateau, start in [(0.008, 7), (0.03, 7), (0.001, 7), (0.008, 3.3)]
]


@pytest.mark.parametrize("rtol", [1e-3, 1e-6])
def test_each_problem_of_a_batch_is_refined_as_it_would_be_alone(rtol):
    problems = [Problem(*inputs) for inputs in PROBLEMS.values()] + WAKE_KINDS
    r = np.array([0, 0.5, 1, 4])
    meshes = [Mesh(np.linspace(problem.x0, 15, 4 + n % 3), r, r) for n, problem in enumerate(problems)]
    together = converge_together(problems, X, rtol, meshes)
    for problem, first, (field, mesh) in zip(problems, meshes, together, strict=True):
        alone, own_mesh = converge(problem, X, rtol, first)
        assert np.array_equal(mesh.x, own_mesh.x)
        assert np.array_equal(mesh.source, own_mesh.source)
        assert error_of_peak(field.kw(X, R), alone.kw(X, R)) < 1e-12


def test_a_batch_meets_the_reference_values():
    x, r, exact = reference("gaussian_bl")
    problems = [*WAKE_KINDS, Problem(*PROBLEMS["gaussian_bl"])]
    meshes = [first_mesh(problem, x[-1], 1e-5) for problem in problems]
    assert error_of_peak(converge_together(problems, x, 1e-5, meshes)[-1][0].kw(x, r), exact) < 1e-5


def test_a_shared_mesh_agrees_with_tight_solves():
    mesh = SharedMesh(WAKE_KINDS[0], X, R)
    for problem in WAKE_KINDS:
        mesh.refine_for(problem)
    assert not mesh.refine_for(WAKE_KINDS[-1])
    for problem, kw in zip(WAKE_KINDS, mesh.kw(WAKE_KINDS), strict=True):
        assert error_of_peak(kw, solve_field(problem, X, 1e-7).kw(X, R)) < 1e-3


@pytest.mark.parametrize("radius", [1.845, 2])
def test_a_measured_ring_is_not_lost_between_the_points_of_a_lean_mesh(radius):
    ring = Scenario(measured_deficit=MeasuredDeficit("ring", [2], [0.5], [0.04], [radius], [8]))
    # Against a tight solve, whose mesh comes from scouting.
    assert ring.solve(5, radius).kw == pytest.approx(ring.solve(5, radius, rtol=1e-5).kw, rel=2e-3)
