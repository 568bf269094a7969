"""The streamwise half of the spectral solver: Radau IIA collocation for every mode at once.

Each mode obeys da/dx = forcing − rate·a. On each panel, a is the polynomial that satisfies this at five
Radau nodes. The rule is stable at any stiffness, tends to local equilibrium in the stiff limit, and never
asks for the inputs at x0, where Ψ may vanish. The knots of a panel are its start and its nodes. A probe is
a point between two knots, at which the error is estimated. Arrays are laid out (node or probe, panel, mode).
"""

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import roots_jacobi

from wakecore._arrays import Array

STAGES = 5

_GAUSS, _GAUSS_WEIGHTS = roots_jacobi(STAGES - 1, 1, 0)
_KNOTS = np.concatenate([[0], (_GAUSS + 1) / 2, [1]])
NODES = _KNOTS[1:]
WEIGHTS = np.append(_GAUSS_WEIGHTS / (1 - _GAUSS) / 2, 1 / STAGES**2)
# One probe per gap between knots. The first sits at the panel's start, so no jump can hide before a node.
PROBES = np.concatenate([[1e-9], (NODES[:-1] + NODES[1:]) / 2])
SAMPLED = np.concatenate([NODES, PROBES])

_GAPS = np.diff(_KNOTS)[:, None, None]
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * _KNOTS - 1, STAGES))
_NODE_SLOPES = 2 * chebyshev.chebval(2 * NODES - 1, chebyshev.chebder(_TO_SERIES)).T
_PROBE_SLOPES = 2 * chebyshev.chebval(2 * PROBES - 1, chebyshev.chebder(_TO_SERIES)).T
_PROBE_VALUES = chebyshev.chebval(2 * PROBES - 1, _TO_SERIES).T


def panel_points(edges: Array, fractions: Array) -> Array:
    """Return the x at these fractions of each panel, shape (fractions, panels, …), always past its start."""
    points = edges[:-1] + np.multiply.outer(fractions, edges[1:] - edges[:-1])
    return np.minimum(np.maximum(points, np.nextafter(edges[:-1], np.inf)), edges[1:])


def march(rate: Array, forcing: Array) -> Array:
    """Return the amplitudes at each panel's start and nodes, from a = 0 at the first edge.

    `rate` and `forcing` are given at the nodes, and already multiplied by their panel's width.
    """
    system = np.empty((STAGES, STAGES + 2, *rate.shape[1:]))
    system[:, :STAGES] = _NODE_SLOPES[:, 1:, None, None]
    system[:, STAGES] = -_NODE_SLOPES[:, 0, None, None]
    system[:, STAGES + 1] = forcing
    # Written out, because LAPACK spends ten times longer on so many tiny systems. The Radau matrix is
    # diagonally stable and the rates are not negative, so no pivoting is needed.
    for row in range(STAGES):
        system[row, row + 1 :] /= system[row, row] + rate[row]
        system[row + 1 :, row + 1 :] -= system[row + 1 :, row, None] * system[row, row + 1 :]
    for row in range(STAGES - 1, 0, -1):
        system[:row, STAGES:] -= system[:row, row, None] * system[row, STAGES:]
    inherited, produced = system[:, STAGES], system[:, STAGES + 1]

    amplitudes = np.empty((STAGES + 1, *rate.shape[1:]))
    amplitudes[0, 0] = 0
    amplitudes[0, 1:] = linear_recurrence(inherited[-1, :-1], produced[-1, :-1])
    amplitudes[1:] = inherited * amplitudes[0] + produced
    return amplitudes


def linear_recurrence(kept: Array, added: Array) -> Array:
    """Solve total[j] = kept[j]·total[j − 1] + added[j] along the first axis, by recursive doubling."""
    kept, total = kept[1:], added.copy()
    step = 1
    while step < len(total):
        total[step:] += kept * total[:-step]
        kept = kept[step:] * kept[:-step]
        step *= 2
    return total


def defect(amplitudes: Array, rate: Array, forcing: Array, least_rate: Array) -> Array:
    """Estimate the error made in each gap between knots, from the equation's residual at its probe.

    `rate` and `forcing` are given at the probes. `least_rate` is a lower estimate of the decay rate in the
    gap.
    """
    residual = (
        _along_knots(_PROBE_SLOPES, amplitudes) + rate * _along_knots(_PROBE_VALUES, amplitudes) - forcing
    )
    return residual / (1 / _GAPS + least_rate)


def series(amplitudes: Array) -> Array:
    """Convert the amplitudes to Chebyshev coefficients in x, shape (panels × terms, modes)."""
    return _along_knots(_TO_SERIES, amplitudes).transpose(1, 0, 2).reshape(-1, amplitudes.shape[-1])


def _along_knots(matrix: Array, amplitudes: Array) -> Array:
    return (matrix @ amplitudes.reshape(STAGES + 1, -1)).reshape(-1, *amplitudes.shape[1:])
