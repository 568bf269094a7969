"""The paper's two integral forms, by Gauss–Legendre quadrature: slow, but an independent check."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import i0e

from wakecore._arrays import Array, Deficit, FunctionOfX
from wakecore.errors import InputError, short_repr
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.problem import Problem, checked_grid, positive_number

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_KERNEL_WIDTHS = 10  # in √φ: the kernel is down to e^−25 there
_SLOPE_STEP = 1e-6
_LEAST_PHI = 1e-18  # a narrower kernel would be lost in the rounding of ρ; this one is a point already
_MAX_PANELS = 1000


def gauss_points(edges: Array) -> tuple[Array, Array]:
    """Return the nodes and weights between edges along the last axis, shape (..., intervals, 8)."""
    half = np.diff(edges)[..., None] / 2
    return edges[..., :-1, None] + half * (_NODES + 1), half * _WEIGHTS


def path_integrals(problem: Problem, upstream: Array, x: float) -> tuple[Array, Array]:
    """Return φ(X, x) = ∫ν_t and ψ(X, x) = ∫ν_t/Ψ, from each of the ascending points X to x."""
    edges = np.union1d(upstream, [x, *_kinks_before(problem, x)])
    points, weights = gauss_points(np.append(edges, x))
    nu_t, decay = problem.closures_at(problem.past_origin(points))
    # Summed from x backwards, so that both stay accurate where they are tiny.
    phi, psi = (np.cumsum((values * weights).sum(axis=1)[::-1])[::-1] for values in (nu_t, decay))
    starts = np.searchsorted(edges, upstream)
    return phi[starts], psi[starts]


def _kinks_before(problem: Problem, x: float) -> list[float]:
    return [kink for kink in problem.kinks or () if problem.x0 < kink < x]


def shear_squared(problem: Problem, x: Array, rho: Array) -> Array:
    """Return (∂d/∂ρ)² by central differences, at x and ρ broadcast against each other."""
    inner = np.maximum(rho - _SLOPE_STEP, 0)
    outer = rho + _SLOPE_STEP
    return ((problem.deficit_along(x, outer) - problem.deficit_along(x, inner)) / (outer - inner)) ** 2


def green_kernel(r: float, rho: Array, phi: Array) -> Array:
    """Return ρ/(2φ) · exp(−(r² + ρ²)/(4φ)) · I0(rρ/(2φ)), in a form that cannot overflow."""
    return rho / (2 * phi) * np.exp(-((r - rho) ** 2) / (4 * phi)) * i0e(r * rho / (2 * phi))


@dataclass(frozen=True, eq=False)
class Upstream:
    """Quadrature over x0 < X < x, eight nodes to a panel. The weights include ν_t(X)·exp(−ψ(X, x))."""

    edges: Array
    x: Array
    weights: Array
    phi: Array


def upstream_quadrature(problem: Problem, x: float, panels: int) -> Upstream:
    """Build the quadrature over X from even panels, refined towards both ends.

    The source may be singular at x0, and with fast dissipation most of k_w arises just upstream of x.
    """
    graded = 0.5 ** np.arange(1, 26)
    fractions = np.concatenate([np.linspace(0, 1, panels + 1)[:-1], graded, 1 - graded])
    edges = np.union1d(problem.x0 + (x - problem.x0) * fractions, [x, *_kinks_before(problem, x)])
    points, weights = (values.ravel() for values in gauss_points(edges))
    points = np.minimum(problem.past_origin(points), x)
    phi, psi = path_integrals(problem, points, x)
    weights = weights * problem.closures_at(points)[0] * np.exp(-psi)
    return Upstream(edges, points, weights, np.maximum(phi, _LEAST_PHI))


def radial_quadrature(problem: Problem, upstream: Upstream, r: float, rings: int) -> tuple[Array, Array]:
    """Return the ring edges in ρ for each X, and the terms of the integral over ρ, as (X, ring, node)."""
    reach = _KERNEL_WIDTHS * np.sqrt(upstream.phi)
    # Even in asinh 2ρ: fine across the rotor, where shear is thin, and coarse far outside it.
    low, high = np.arcsinh(2 * np.maximum(r - reach, 0)), np.arcsinh(2 * (r + reach))
    edges = np.sinh(np.linspace(low, high, rings + 1, axis=1)) / 2
    rho, weights = gauss_points(edges)
    kernel = green_kernel(r, rho, upstream.phi[:, None, None])
    return edges, weights * kernel * shear_squared(problem, upstream.x[:, None, None], rho)


@one_blas_thread
def solve_green(
    deficit: Deficit,
    nu_t: FunctionOfX,
    psi: FunctionOfX,
    *,
    x: ArrayLike,
    r: ArrayLike,
    x0: float = 0.0,
    resolution: float = 0.25,
) -> Array:
    """Compute k_w from the paper's double integral, for any profile. A point takes several milliseconds.

        k = ∫∫ ν_t(X)/(2φ) · exp(−(r² + ρ²)/(4φ) − ψ) · I0(rρ/(2φ)) · (∂d(X, ρ)/∂ρ)² ρ dρ dX

    Parameters
    ----------
    deficit, nu_t, psi, x, r, x0
        As for `solve_tke`.
    resolution : float
        The longest panel [D] of eight points. There is no error control: halving it shows the error.

    Returns
    -------
    ndarray
        k_w [U0²], shape (len(x), len(r)).
    """
    problem = Problem(deficit, nu_t, psi, x0)
    stations, radii = checked_grid(x, r)
    resolution = positive_number("resolution", resolution)
    kw = np.zeros((stations.size, radii.size))
    for row in np.flatnonzero(stations > x0):
        upstream = upstream_quadrature(problem, stations[row], _panels(stations[row] - x0, resolution))
        for column, radius in enumerate(radii):
            _, parts = radial_quadrature(problem, upstream, radius, _panels(8, resolution))
            kw[row, column] = upstream.weights @ parts.sum(axis=(1, 2))
    return kw


@one_blas_thread
def solve_gaussian(
    amplitude: FunctionOfX,
    sigma: FunctionOfX,
    nu_t: FunctionOfX,
    psi: FunctionOfX,
    *,
    x: ArrayLike,
    r: ArrayLike,
    x0: float = 0.0,
    resolution: float = 0.25,
) -> Array:
    """Compute k_w from the paper's single integral for d = C(x) exp(−r²/(2σ(x)²)).

        k = ∫ ν_t(X) C²(X)/w³ · (σ²(X) r² + 4φw) · exp(−r²/w − ψ) dX,        w = σ²(X) + 4φ

    The paper prints C²(x); only C²(X) equals the double integral.

    Parameters
    ----------
    amplitude, sigma : callable
        C(x) [U0] and σ(x) [D].
    nu_t, psi, x, r, x0, resolution
        As for `solve_green`.

    Returns
    -------
    ndarray
        k_w [U0²], shape (len(x), len(r)).
    """
    if not (callable(amplitude) and callable(sigma)):
        raise InputError(
            f"amplitude and sigma must be functions, got {short_repr(amplitude)} and {short_repr(sigma)}"
        )
    problem = Problem(lambda at, _: amplitude(at), nu_t, psi, x0)
    stations, radii = checked_grid(x, r)
    resolution = positive_number("resolution", resolution)
    kw = np.zeros((stations.size, radii.size))
    for row in np.flatnonzero(stations > x0):
        upstream = upstream_quadrature(problem, stations[row], _panels(stations[row] - x0, resolution))
        width = np.broadcast_to(np.asarray(sigma(upstream.x), dtype=float), upstream.x.shape)
        if not (np.isfinite(width) & (width > 0)).all():
            raise InputError("sigma must be positive and finite past x0")
        w = width**2 + 4 * upstream.phi
        weights = upstream.weights * problem.deficit_along(upstream.x, np.zeros(1)) ** 2 / w**3
        squared = radii[:, None] ** 2
        kw[row] = ((width**2 * squared + 4 * upstream.phi * w) * np.exp(-squared / w)) @ weights
    return kw


def _panels(length: float, resolution: float) -> int:
    if length > _MAX_PANELS * resolution:
        raise InputError(f"resolution = {resolution:g} needs more than {_MAX_PANELS} panels: make it coarser")
    return int(np.ceil(length / resolution))
