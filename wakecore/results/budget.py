"""The four terms of the transport equation, each as a gain of k_w per unit time.

0 = −∂k/∂x  +  ν_t (1/r) ∂/∂r (r ∂k/∂r)  +  ν_t (∂d/∂r)²  −  ν_t k/Ψ
  advection           diffusion              production     dissipation
"""

from dataclasses import replace

import numpy as np
from numpy.polynomial import chebyshev

from wakecore._arrays import Array, read_only
from wakecore.solvers.field import Field, disc_quadrature, subdivided
from wakecore.solvers.green import shear_squared
from wakecore.wakes.wake import Wake

TERMS = ("advection", "diffusion", "production", "dissipation")
# A derivative has fewer good digits than its field: this leaves each term about four.
BUDGET_RTOL = 1e-7
_BATCH = 2000  # stations integrated at once, which bounds the memory
_ON_AXIS = 1e-6  # a fraction of the first element's width


class Budget:
    """The terms of one wake at the stations x [D]. All of them are zero for x ≤ x0."""

    def __init__(self, wake: Wake, x: Array, rtol: float = BUDGET_RTOL) -> None:
        self._wake, self._x = wake, x
        self._field = wake.solve(x, rtol)

    def across(self, r: Array) -> dict[str, Array]:
        """Return each term [U0³/D], shape (len(x), len(r))."""
        return _balanced(self._terms(self._x, r))

    def integrated(self) -> dict[str, Array]:
        """Return each term's integral over the whole cross-section [U0³·D], shape (len(x),).

        Diffusion only moves turbulence within the section, so its integral vanishes.
        """
        r, weights = disc_quadrature(subdivided(self._field.r_edges, 2))
        batches = np.array_split(self._x, 1 + self._x.size // _BATCH)
        terms = np.concatenate([self._terms(x, r) @ weights for x in batches], axis=1)
        terms[TERMS.index("diffusion")] = 0
        return {name: values[:, 0] for name, values in _balanced(terms[..., None]).items()}

    def _terms(self, stations: Array, r: Array) -> Array:
        """Compute each term from its own definition. The shape is (terms, len(x), len(r))."""
        terms = np.zeros((len(TERMS), stations.size, r.size))
        past = stations > self._wake.x0
        if past.any():
            x, field = stations[past], self._field
            nu_t, decay = self._wake.closures_at(x[:, None])
            terms[0, past] = -_x_derivative(field).at(x, r)
            terms[1, past] = nu_t * _laplacian(field, x, r)
            terms[2, past] = nu_t * shear_squared(self._wake, x[:, None], r)
            terms[3, past] = -decay * field.kw(x, r)
        return terms


def _balanced(terms: Array) -> dict[str, Array]:
    """Make the terms sum to zero.

    The solver's small remainder is subtracted from advection or diffusion, whichever is larger at that
    station.
    """
    larger = np.abs(terms[:2]).max(axis=2, initial=0).argmax(axis=0)
    terms[larger, np.arange(larger.size)] -= terms.sum(axis=0)
    return dict(zip(TERMS, read_only(terms), strict=True))


def _laplacian(field: Field, x: Array, r: Array) -> Array:
    slope = _r_derivative(field)
    curvature = _r_derivative(slope).at(x, r)
    # The solver makes the slope on the axis small, not zero, and 1/r would magnify what is left of it.
    level = slope.at(x, r) - np.where(r <= field.r_edges[1], slope.at(x, np.zeros(1)), 0)
    return curvature + np.divide(level, r, out=curvature.copy(), where=r > _ON_AXIS * field.r_edges[1])


def _x_derivative(field: Field) -> Field:
    return replace(field, coefficients=_derivative(field.coefficients, field.x_edges))


def _r_derivative(field: Field) -> Field:
    return replace(field, coefficients=_derivative(field.coefficients.T, field.r_edges).T)


def _derivative(coefficients: Array, edges: Array) -> Array:
    """Differentiate piecewise Chebyshev series along the first axis."""
    series = coefficients.reshape(edges.size - 1, -1, coefficients.shape[1])
    slopes = chebyshev.chebder(series, axis=1) * (2 / np.diff(edges))[:, None, None]
    return slopes.reshape(-1, coefficients.shape[1])
