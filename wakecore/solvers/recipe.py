"""Appendix B of the paper, as printed: the trapezoidal rule on an approximated, truncated double integral."""

import numpy as np
from numpy.typing import ArrayLike

from wakecore._arrays import Array, Deficit, FunctionOfX
from wakecore.errors import InputError
from wakecore.solvers.green import path_integrals, shear_squared
from wakecore.solvers.problem import MAX_GRID_POINTS, Problem, checked_grid, positive_number

RHO_MAX = 3.0


def bessel_factor(z: Array) -> Array:
    """Return the paper's f(z) ≈ √(πz)·exp(−z/2)·I0(z/2), good to 1.3 %."""
    small, large = np.minimum(z, 4), np.maximum(z, 4)
    series = np.sqrt(np.pi * small) * np.exp(-small / 2) * (1 + small**2 / 16 + small**4 / 1024)
    return np.where(z <= 4, series, 1 + 1 / (4 * large) + 9 / (32 * large**2))


def solve_recipe(
    deficit: Deficit,
    nu_t: FunctionOfX,
    psi: FunctionOfX,
    *,
    x: ArrayLike,
    r: ArrayLike,
    x0: float = 0.0,
    delta: float = 0.1,
    d_rho: float = 0.05,
) -> Array:
    """Compute k_w by the recipe of the paper's Appendix B.

    Parameters
    ----------
    deficit, nu_t, psi, x, r, x0
        As for `solve_tke`.
    delta : float
        X runs from x0 to x − `delta` [D], in steps of about that size. The strip that is left out makes the
        result too low, in proportion to it.
    d_rho : float
        ρ runs from 0 to 3 in steps of about this [D]. The default is assumed: the paper gives no value.

    Returns
    -------
    ndarray
        k_w [U0²], shape (len(x), len(r)).
    """
    problem = Problem(deficit, nu_t, psi, x0)
    stations, radii = checked_grid(x, r)
    delta, d_rho = positive_number("delta", delta), positive_number("d_rho", d_rho)
    if (stations.max(initial=x0) - x0) / delta * RHO_MAX / d_rho > MAX_GRID_POINTS:
        raise InputError(f"delta and d_rho give more than {MAX_GRID_POINTS:,} points to integrate over")
    rho, rho_weights = _trapezoid(0, RHO_MAX, d_rho)

    kw = np.zeros((stations.size, radii.size))
    for row in np.flatnonzero(stations - delta > x0):
        upstream, weights = _trapezoid(x0, stations[row] - delta, delta)
        upstream[0] = np.nextafter(x0, np.inf) + 1e-12  # Ψ may vanish at x0 itself
        phi, decay = path_integrals(problem, upstream, stations[row])
        weights = weights * problem.closures_at(upstream)[0] * np.exp(-decay)
        source = weights[:, None] * shear_squared(problem, upstream[:, None], rho) * rho_weights
        source, phi = source[phi > 0], phi[phi > 0, None]
        kw[row] = [np.sum(source * _kernel(radius, rho, phi)) for radius in radii]
    return kw


def _kernel(r: float, rho: Array, phi: Array) -> Array:
    if r == 0:
        return rho / (2 * phi) * np.exp(-(rho**2) / (4 * phi))
    spreading = np.exp(-((r - rho) ** 2) / (4 * phi)) / np.sqrt(4 * np.pi * phi)
    return spreading * bessel_factor(r * rho / phi) * np.sqrt(rho / r)


def _trapezoid(start: float, stop: float, step: float) -> tuple[Array, Array]:
    intervals = max(1, round((stop - start) / step))
    weights = np.full(intervals + 1, (stop - start) / intervals)
    weights[[0, -1]] /= 2
    return np.linspace(start, stop, intervals + 1), weights
