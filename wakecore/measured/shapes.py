"""Gaussian, double-Gaussian and super-Gaussian fits to a measured deficit, station by station."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from wakecore._arrays import Array
from wakecore.deficits.measured import BOUNDS, MeasuredDeficit, lobed_profile

# Which of amplitude, width, lobe radius, exponent and offset each shape fits.
SHAPES = {"gaussian": [0, 1, 4], "double_gaussian": [0, 1, 2, 4], "super_gaussian": [0, 1, 3, 4]}
MAX_OFFSET = 0.15
_BIN = 0.02  # D; closer points are averaged, which keeps the cost off the file's size

# Starting shapes, so that no fit depends on a lucky guess.
_WIDTHS = np.geomspace(0.06, 2.5, 24)
_LOBE_RATIOS = np.array([0.4, 0.8, 1.1, 1.6, 2.4])
_EXPONENTS = np.array([2.1, 3.0, 5.0])


@dataclass(frozen=True)
class ShapeFit:
    """d = offset + `lobed_profile` at the station x [D]; `residual` is the root-mean-square misfit [U0].

    The offset takes up blockage and an error in U0. It has no shear, so the solver does not see it.
    """

    x: float
    amplitude: float
    width: float
    lobe_radius: float
    exponent: float
    offset: float
    residual: float

    def __call__(self, r: ArrayLike) -> Array:
        return self.offset + lobed_profile(r, self.amplitude, self.width, self.lobe_radius, self.exponent)


def fit_shape(shape: str, x: float, r: Array, deficit: Array) -> ShapeFit:
    """The least-squares fit to points at radii r [D], from both sides of the wake."""
    _, bins, counts = np.unique(np.round(r / _BIN), return_inverse=True, return_counts=True)
    radii, values = np.bincount(bins, r) / counts, np.bincount(bins, deficit) / counts
    weights = np.sqrt(counts / counts.sum())
    free = SHAPES[shape]
    limits = [BOUNDS[name] for name in ("amplitudes", "widths", "lobe_radii", "exponents")]
    low, high = np.array([*limits, (-MAX_OFFSET, MAX_OFFSET)]).T
    # A layer thinner than the spacing of the points would be a fit to their noise.
    low[1] = np.clip(0.7 * np.median(np.diff(radii)) if radii.size > 1 else 0, low[1], 0.3)
    numbers = np.clip(_best_start(shape, radii, values, weights**2, low[1]), low, high)

    def misfit(trial: Array) -> Array:
        numbers[free] = trial
        return weights * (numbers[4] + lobed_profile(radii, *numbers[:4]) - values)

    def slopes(trial: Array) -> Array:
        numbers[free] = trial
        return (weights * _derivatives(radii, *numbers[:4])[free]).T

    bounds = (low[free], high[free])
    numbers[free] = least_squares(misfit, numbers[free], slopes, bounds, ftol=1e-5, gtol=1e-12).x
    residual = numbers[4] + lobed_profile(r, *numbers[:4]) - deficit
    return ShapeFit(float(x), *numbers.tolist(), float(np.sqrt(np.mean(residual**2))))  # type: ignore[call-arg]


def smooth_deficit(name: str, fits: Sequence[ShapeFit]) -> MeasuredDeficit:
    """The solver's input, through the fits of one shape."""
    columns = zip(*((f.x, f.amplitude, f.width, f.lobe_radius, f.exponent) for f in fits), strict=True)
    return MeasuredDeficit(name, *columns)


def _best_start(shape: str, r: Array, values: Array, weights: Array, least_width: float) -> Array:
    """The best of a table of shapes, each with its best amplitude and offset."""
    grid = np.meshgrid(
        _WIDTHS[least_width <= _WIDTHS],
        _LOBE_RATIOS if shape == "double_gaussian" else 0.0,
        _EXPONENTS if shape == "super_gaussian" else 2.0,
    )
    width, ratio, exponent = (axis.reshape(-1, 1) for axis in grid)
    curves = lobed_profile(r, 1.0, width, ratio * width, exponent)
    centred = curves - (curves @ weights)[:, None]
    amplitude = np.maximum(centred @ (weights * values) / (centred**2 @ weights + 1e-12), 0)
    offset = np.clip((values - amplitude[:, None] * curves) @ weights, -MAX_OFFSET, MAX_OFFSET)
    best = np.argmin((offset[:, None] + amplitude[:, None] * curves - values) ** 2 @ weights)
    return np.array(
        [amplitude[best], width[best, 0], (ratio * width)[best, 0], exponent[best, 0], offset[best]]
    )


def _derivatives(r: Array, amplitude: float, width: float, lobe_radius: float, exponent: float) -> Array:
    """Of the fitted deficit, by each of its five numbers."""
    s = np.array([lobe_radius - r, lobe_radius + r]) / width
    size = np.abs(s) + 1e-300
    power = size**exponent
    lobes = 0.5 * np.exp(-0.5 * power)
    decline = 0.5 * amplitude * lobes * power
    by_lobe = [
        lobes,
        decline * exponent / width,
        -decline * exponent * np.sign(s) / (size * width),
        -decline * np.log(size),
        np.full(s.shape, 0.5),
    ]
    return np.sum(by_lobe, axis=1)
