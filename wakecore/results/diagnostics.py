"""Derived quantities that explain a result or describe a second turbine, on the result's own grid."""

import numpy as np

from wakecore._arrays import Array
from wakecore.results.models import MODEL, ROTOR_RADIUS
from wakecore.results.result import Result, values_of, wake_of
from wakecore.solvers import solve_recipe
from wakecore.solvers.field import disc_quadrature
from wakecore.solvers.green import shear_squared

PAPER_DELTA = 0.1
_DISC_RADII, _DISC_AREAS = disc_quadrature(np.linspace(0, ROTOR_RADIUS, 5))


def memory_length(result: Result) -> Array:
    """Return U0 Ψ/ν_t [D], over which dissipation alone would divide k_w by e. It is NaN where ν_t = 0."""
    inputs = result.inputs()
    return inputs["psi"] / np.where(inputs["nu_t"] > 0, inputs["nu_t"], np.nan)


def spreading_length(result: Result) -> Array:
    """Return √Ψ [D], which is how far diffusion can carry k_w sideways before it is dissipated."""
    return np.sqrt(result.inputs()["psi"])


def squared_shear(result: Result) -> Array:
    """Return (∂d/∂r)² [1/D²], to which production is proportional across a station."""
    return np.array([shear_squared(wake_of(result), x, result.r) for x in result.x[:, None]])


def equilibrium_kw(result: Result) -> Array:
    """Return Ψ (∂d/∂r)², the k_w [U0²] at which dissipation would cancel production on the spot."""
    return result.inputs()["psi"][:, None] * squared_shear(result)


def ambient_tke(result: Result) -> float:
    """Return k_0 = 1.5 TI² [U0²], the inflow's own turbulent kinetic energy."""
    return float(1.5 * values_of(result)["ti"] ** 2)


def shear_kw(result: Result) -> Array:
    """Return K [U0²], the mean of k_w over each cross-section, weighted by the squared shear."""
    wake = wake_of(result)
    r, areas = disc_quadrature(np.linspace(0, 2 * wake.deficit.radius(result.x).max(), 60))
    weights = shear_squared(wake, result.x[:, None], r) * areas
    return (result.kw_of(MODEL, r=r) * weights).sum(axis=1) / weights.sum(axis=1)


def recipe_kw(result: Result, delta: float = PAPER_DELTA) -> Array:
    """Return k_w [U0²] by the paper's Appendix B, which stops `delta` [D] short of each station."""
    wake = wake_of(result)
    return solve_recipe(wake.deficit, wake.nu_t, wake.psi, x=result.x, r=result.r, x0=wake.x0, delta=delta)


def recipe_error(result: Result, recipe: Array) -> Array:
    """Return the largest error of `recipe_kw` across each station, over the maximum k_w there."""
    largest = result.max_across()
    return np.abs(recipe - result.kw).max(axis=1) / np.where(largest > 0, largest, np.nan)


def rotor_deficit(result: Result) -> Array:
    """Return the mean of 1 − U/U0 over the disc of a second, equal rotor at each station."""
    return result.deficit_at(result.x, _DISC_RADII) @ _DISC_AREAS / _DISC_AREAS.sum()


def rotor_power(result: Result) -> Array:
    """Return a second rotor's power over the first one's, below rated speed: its mean speed [U0] cubed."""
    return (1 - rotor_deficit(result)) ** 3


def ambient_intensity(result: Result) -> float:
    """Return the inflow's streamwise intensity I0 [-]."""
    values = values_of(result)
    return float(values["anisotropy"] * values["ti"])


def total_rotor_intensity(result: Result) -> Array:
    """Return the streamwise intensity √(I0² + ΔI²) at a second rotor, relative to U0."""
    return np.hypot(ambient_intensity(result), result.rotor_intensity(result.x))
