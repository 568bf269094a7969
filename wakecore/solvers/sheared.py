"""k_w(x, y, z) in a power-law inflow above the ground. It is this project's own extension of the paper.

    ∂k/∂x = ν_t [∂²k/∂y² + ∂²k/∂z² + (∂d/∂r)² − 2 S(z) ∂d/∂z − k/Ψ],    k = 0 at x0 and on the ground

y and z are measured from the hub, and S = dU_in/dz is the inflow's shear. The equation is linear, so k is the
round wake, less its mirror image below the ground, plus a remainder. The round solution carries the thin
shear layer. The remainder is smoother: its sources are the cross term and the part of the image's production
that lies above the ground. It is expanded in modes of y and of z, and marched on the round solution's panels.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.special import zeta

from wakecore._arrays import Array
from wakecore.solvers import marching
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.field import Field, disc_quadrature, evaluated
from wakecore.solvers.problem import Problem
from wakecore.solvers.spectral import DEFAULT_RTOL
from wakecore.solvers.stretched import CORE, AxisModes, Stretch, axis_modes

FINEST_RTOL = 1e-5
_BLOCK_Y, _BLOCK_Z = 128, 256  # a larger grid is evaluated in blocks, to limit the memory
_BATCH_CELLS = 3000  # panels × modes; a larger batch outgrows the processor's cache
_PROBE_RADII = 2 ** np.arange(-1, 12, 0.25)
_DISC_ANGLES = np.pi * (np.arange(16) + 0.5) / 16
_TINY = 1e-300


class Inflow(NamedTuple):
    """The wind U_in(z) = (1 + z/H)^p [U0], with the exponent p = `shear` and H = `hub_height` [D]."""

    shear: float
    hub_height: float

    def speed(self, z: Array) -> Array:
        return np.asarray((1 + z / self.hub_height) ** self.shear)

    def gradient(self, height: Array) -> Array:
        """Return S [U0/D] at a height [D] above the ground. It is infinite on the ground, but integrable."""
        return np.asarray(self.shear / height * (height / self.hub_height) ** self.shear)


@dataclass(frozen=True, eq=False)
class ShearedField:
    """The signed k_w [U0²] as a continuous function, as far downstream as the round field reaches."""

    round: Field
    hub_height: float
    x_edges: Array
    across: AxisModes
    upward: AxisModes
    remainder: Array  # (panels × terms in x, modes in y, modes in z)

    @one_blas_thread
    def kw(self, x: Array, y: Array, z: Array) -> Array:
        """Return k_w, shape (len(x), len(y), len(z)). No point may lie below the ground."""
        if y.size <= _BLOCK_Y and z.size <= _BLOCK_Z:
            return self._block(x, y, z)
        values = np.empty((x.size, y.size, z.size))
        for rows, columns in blocks(y.size, z.size):
            values[:, rows, columns] = self._block(x, y[rows], z[columns])
        return values

    def tips(self, x: Array, radius: float = 0.5) -> Array:
        """Return k_w at the top and at the bottom of a rotor on the wake's axis, shape (2, len(x))."""
        return self.kw(x, np.zeros(1), np.array([radius, -radius]))[:, 0].T

    @one_blas_thread
    def disc_mean(self, x: Array, radius: float) -> Array:
        """Return the area mean of k_w over a rotor on the wake's axis, at each x."""
        r, areas = disc_quadrature(np.array([0, radius]))
        y, z = (np.outer(r, turn(_DISC_ANGLES)).ravel() for turn in (np.sin, np.cos))
        weights = np.repeat(areas / areas.sum() / _DISC_ANGLES.size, _DISC_ANGLES.size)
        of_modes = (self.across.at(y).T * weights) @ self.upward.at(z + self.hub_height)
        series = self.remainder.reshape(len(self.remainder), -1) @ of_modes.reshape(-1, 1)
        image = self.round.kw(x, np.hypot(y, z + 2 * self.hub_height)) @ weights
        return self.round.disc_mean(x, radius) - image + self._along(series, x)[:, 0]

    def _block(self, x: Array, y: Array, z: Array) -> Array:
        rows, _, modes = self.remainder.shape
        x_first = x.size < rows and y.size > 1
        series = self._along(self.remainder.reshape(rows, -1), x) if x_first else self.remainder
        series = self.across.at(y) @ series.reshape(-1, *self.remainder.shape[1:])
        series = series.reshape(-1, modes) @ self.upward.at(z + self.hub_height).T
        series = series.reshape(x.size if x_first else rows, y.size * z.size)
        values = series if x_first else self._along(series, x)
        values += self.round.kw(x, np.hypot(y[:, None], z).ravel())
        values -= self.round.kw(x, np.hypot(y[:, None], z + 2 * self.hub_height).ravel())
        return values.reshape(x.size, y.size, z.size)

    def _along(self, series: Array, x: Array) -> Array:
        values = evaluated(self.x_edges, series, x)
        values[x <= self.x_edges[0]] = 0
        return values


def blocks(y_size: int, z_size: int) -> Iterator[tuple[slice, slice]]:
    """Cut a cross-section's grid into blocks that are small enough to evaluate at once."""
    for row, column in product(range(0, y_size, _BLOCK_Y), range(0, z_size, _BLOCK_Z)):
        yield slice(row, row + _BLOCK_Y), slice(column, column + _BLOCK_Z)


@one_blas_thread
def solve_sheared(
    problem: Problem, round_field: Field, inflow: Inflow, rtol: float = DEFAULT_RTOL
) -> ShearedField:
    """Add the ground and the inflow's shear to the solved round wake of this problem.

    The grid is chosen in advance for `rtol`, or for FINEST_RTOL if that is larger, and the error is not
    estimated afterwards. benchmarks/shear.py measures it against a finer solve.
    """
    digits = -math.log10(min(max(rtol, FINEST_RTOL), 0.01))
    edges = _panel_edges(round_field.x_edges, digits)
    points = marching.panel_points(edges, marching.NODES)
    nu_t, decay = (closure * np.diff(edges) for closure in problem.closures_at(points))
    r = _table_radii(problem, points[-1], digits)
    deficit = problem.deficit_at(points.ravel(), r)

    # The k_w that a unit source would have built up by each panel's end. Its root is the diffusion length.
    gain, loss = marching.WEIGHTS @ nu_t, marching.WEIGHTS @ decay
    memory = marching.linear_recurrence(np.exp(-loss), gain / (1 + loss))
    across, upward = _axes(r, deficit[-gain.size :], memory, inflow, digits)

    source = across.projection.T @ _source(r, deficit, across.nodes, upward.nodes, inflow)
    source = (source.reshape(-1, upward.nodes.size) @ upward.projection).reshape(*points.shape, -1)
    source *= nu_t[..., None]
    eigenvalues = np.add.outer(across.eigenvalues, upward.eigenvalues)
    series = np.empty((gain.size * (marching.STAGES + 1), eigenvalues.size))
    batch = max(_BATCH_CELLS // gain.size, 64)
    for modes in (slice(first, first + batch) for first in range(0, eigenvalues.size, batch)):
        rate = np.multiply.outer(nu_t, eigenvalues.ravel()[modes]) + decay[..., None]
        series[:, modes] = marching.series(marching.march(rate, source[..., modes]))
    remainder = series.reshape(-1, *eigenvalues.shape)
    return ShearedField(round_field, inflow.hub_height, edges, across, upward, remainder)


def _panel_edges(edges: Array, digits: float) -> Array:
    """Cut up the round wake's first panel, because near the ground k_w starts like a root of x."""
    lengths = (edges[1] - edges[0]) / 3.0 ** np.arange(1, 9)
    return np.union1d(edges, edges[0] + lengths[lengths > 3.0**-digits])


def _table_radii(problem: Problem, x: Array, digits: float) -> Array:
    """Return the radii at which the deficit is tabulated, out to where it has died away at every x."""
    deficit = np.abs(problem.deficit_at(x, _PROBE_RADII))
    inside = (deficit > 0.1 ** (digits + 1) * deficit.max(axis=1, keepdims=True)).any(axis=0)
    end = 2**0.25 * _PROBE_RADII[inside].max(initial=1.0)
    step = 0.045 / digits
    return CORE * np.sinh(np.arange(0, math.asinh(end / CORE) + step, step))


def _axes(r: Array, deficit: Array, memory: Array, inflow: Inflow, digits: float) -> tuple[AxisModes, ...]:
    """Choose the grids in y and z from the deficit and the diffusion length at the end of each panel.

    The numbers that define a grid are rounded, so that similar wakes share its modes.
    """
    hub_height, e_folds, spread = inflow.hub_height, digits * math.log(10), np.sqrt(memory)[:, None]
    step, middle = np.diff(r), (r[1:] + r[:-1]) / 2
    slope = np.diff(deficit) / step
    curvature = np.diff(slope) / step[1:]
    # The third derivative, squared and integrated, shows how thin the shear layer is and where it lies.
    roughness = (np.diff(curvature) / step[1:-1]) ** 2 * step[1:-1] + _TINY
    wave_number = np.sqrt(roughness.sum(axis=1) / ((curvature**2) @ step[1:] + 1e-30))
    layer_radius = roughness @ middle[1:-1] / roughness.sum(axis=1)

    # A shear layer needs fewer points while its remainder is small beside the k_w that is still to come.
    cross_term = 2 * np.abs(slope) * inflow.gradient(np.maximum(hub_height - middle, 0.1 + spread))
    remainder = memory * (cross_term + np.where(middle > hub_height, slope**2, 0)).max(axis=1)
    total = np.maximum(remainder, memory * (slope**2).max(axis=1))
    share = remainder / (np.maximum.accumulate(total[::-1])[::-1] + _TINY)
    density = wave_number / np.pi * np.sqrt(np.maximum(1.4 * np.log(share + _TINY) + e_folds, 0))

    outer, stretching = digits, 1 + (layer_radius / CORE) ** 2
    inner = math.ceil(min(max((stretching * CORE * density - outer * np.sqrt(stretching)).max(), digits), 60))
    # The layer on the ground is as thick as the diffusion length. A thin one needs more points per e-fold.
    thickness = 2.0 ** round(math.log2(min(max(spread.max(), 0.002), 0.125)))
    ground, finest = digits * (0.1 - 0.13 * math.log2(thickness)), 4 * thickness * 10**-digits
    end = math.hypot(r[-1], e_folds * spread.max())
    return (
        axis_modes(Stretch(outer, inner), end),
        axis_modes(Stretch(outer, inner, hub_height, ground, finest), hub_height + end),
    )


def _source(r: Array, deficit: Array, y: Array, height: Array, inflow: Inflow) -> Array:
    """Return the remainder's source at the nodes, shape (stations, len(y), len(height))."""
    z, below = height - inflow.hub_height, height + inflow.hub_height
    radius, image_radius = np.hypot(y[:, None], z), np.hypot(y[:, None], below)
    slope = make_interp_spline(r, deficit, k=5, axis=1, check_finite=False)

    gradient = inflow.gradient(height)
    # The sum over the nodes integrates height^p. This corrects its leading error (Navot 1961).
    gradient[0] *= 1 - zeta(-inflow.shear)
    source = np.zeros((len(deficit), *radius.shape))
    inside = radius < r[-1]
    source[:, inside] = slope(radius[inside], 1) * (-2 * gradient * z / radius)[inside]
    inside = image_radius < r[-1]
    source[:, inside] += slope(image_radius[inside], 1) ** 2
    return source
