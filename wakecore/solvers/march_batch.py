"""One pass of the spectral solver, for a batch of problems that share a radial mesh."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wakecore._arrays import Array
from wakecore.errors import ConvergenceError
from wakecore.solvers import marching
from wakecore.solvers.field import Field
from wakecore.solvers.marching import SAMPLED, STAGES, WEIGHTS
from wakecore.solvers.mesh import Mesh
from wakecore.solvers.problem import Problem
from wakecore.solvers.radial import RadialModes, radial_modes


@dataclass(frozen=True, eq=False)
class BatchSolution:
    """A batch's solutions, and the error that each panel adds. The first axes are (panel, problem)."""

    modes: RadialModes
    edges: Array
    coefficients: Array  # (…, terms in x, elements × terms in r)
    decay: Array  # ∫ ν_t/Ψ dx over the panel; errors decay at this rate, as k_w does
    memory: Array  # the k_w that a unit squared shear would produce over the panel
    step_error: Array
    shear_error: Array  # (…, source elements): the k_w that the unresolved shear would produce

    def field(self, slot: int, mesh: Mesh) -> Field:
        own = self.coefficients[: mesh.x.size - 1, slot]
        return Field(mesh.x, mesh.r, own.reshape(-1, own.shape[-1]))


def march_together(problems: Sequence[Problem], meshes: Sequence[Mesh]) -> BatchSolution:
    """Solve each problem on its mesh. The meshes may differ only in x."""
    modes = radial_modes(meshes[0].r, meshes[0].source)
    # A shorter mesh ends in panels of no width, which change nothing.
    rows = np.arange(max(mesh.x.size for mesh in meshes))
    edges = np.array([mesh.x.take(rows, mode="clip") for mesh in meshes]).T
    points, widths = marching.panel_points(edges, SAMPLED), edges[1:] - edges[:-1]

    closures, shear, shear_error = _inputs(problems, points, modes)
    closures = np.multiply(closures, widths, order="C")
    nu_t = closures[0, ..., None]
    forcing = np.multiply(nu_t, shear, order="C")
    rate = closures.reshape(2, -1).T @ modes.rates

    # The march treats every mode alike, so the problems' modes are laid side by side.
    rate, forcing = (values.reshape(*points.shape[:2], -1) for values in (rate, forcing))
    amplitudes = marching.march(rate[:STAGES], forcing[:STAGES])
    least_rate = np.minimum(rate[:STAGES], rate[STAGES:])
    defect = marching.defect(amplitudes, rate[STAGES:], forcing[STAGES:], least_rate)
    step_error = np.abs(modes.samples.T @ defect.reshape(-1, modes.eigenvalues.size).T).max(axis=0)
    if not np.isfinite(step_error).all():
        raise ConvergenceError("k_w overflows: the deficit's slope, nu_t or nu_t/psi is too large")
    coefficients = marching.series(amplitudes).reshape(-1, modes.eigenvalues.size) @ modes.coefficients

    panel_nu_t, panel_decay = (WEIGHTS @ closures[:, :STAGES].reshape(2, STAGES, -1)).reshape(
        2, *widths.shape
    )
    damping = np.maximum(panel_decay, 1)
    shear_error *= nu_t
    # The probe at a panel's very start is left out: a shear layer may begin there as a step.
    shear_error[STAGES] = 0
    return BatchSolution(
        modes=modes,
        edges=edges,
        coefficients=coefficients.reshape(len(widths), STAGES + 1, len(problems), -1).swapaxes(1, 2),
        decay=panel_decay,
        memory=panel_nu_t / damping,
        step_error=step_error.reshape(STAGES, *widths.shape).sum(axis=0),
        shear_error=shear_error.max(axis=0) / damping[..., None],
    )


def _inputs(problems: Sequence[Problem], points: Array, modes: RadialModes) -> tuple[Array, Array, Array]:
    """Evaluate the inputs at the points.

    Returns ν_t and ν_t/Ψ, stacked along a new first axis; the squared shear of each mode; and the error of
    that shear in each source element.
    """
    by_problem = np.ascontiguousarray(points.reshape(-1, len(problems)).T)
    closures = [problem.closures_at(x) for problem, x in zip(problems, by_problem, strict=True)]
    # Problems often share a deficit, so its shear, which costs the most, is projected only once.
    keys = [(id(problem.deficit), x.tobytes()) for problem, x in zip(problems, by_problem, strict=True)]
    shears = {
        key: modes.project_shear(problems[slot].deficit_at(by_problem[slot], modes.source_radii))
        for key, slot in {key: slot for slot, key in enumerate(keys)}.items()
    }
    shear, error = (
        np.array([shears[key][part] for key in keys]).swapaxes(0, 1).reshape(*points.shape, -1)
        for part in (0, 1)
    )
    return np.array(closures).transpose(1, 2, 0).reshape(2, *points.shape), shear, error
