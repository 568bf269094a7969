"""Gaussian, double-Gaussian and super-Gaussian fits to a measured deficit, station by station."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from wakecore._arrays import Array
from wakecore.errors import unknown_name
from wakecore.wakes.measured import BOUNDS, MeasuredDeficit, lobed_profile

# The parameters that each shape fits, by their places in (amplitude, width, lobe radius, exponent, offset).
SHAPES = {"gaussian": [0, 1, 4], "double_gaussian": [0, 1, 2, 4], "super_gaussian": [0, 1, 3, 4]}
MAX_OFFSET = 0.15
_BIN = 0.02  # D; closer points are averaged, which keeps the cost off the file's size

# Starting shapes, so that no fit depends on a lucky guess.
_WIDTHS = np.geomspace(0.06, 2.5, 24)
_LOBE_RATIOS = np.array([0.4, 0.8, 1.1, 1.6, 2.4])
_EXPONENTS = np.array([2.1, 3.0, 5.0])


@dataclass(frozen=True)
class ShapeFit:
    """d = offset + `lobed_profile` at the station x [D].

    `residual` is the root-mean-square misfit [U0] to the points, once those at the same radius are averaged.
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


def fit_shapes(shape: str, stations: Mapping[float, tuple[Array, Array]]) -> tuple[ShapeFit, ...]:
    """Fit a shape by least squares to each station's radii [D] and deficits, from both sides of the wake.

    A faint wake in noisy data could be fitted by a narrow spike, whose shear would swamp the real one. So
    each fit is regularised towards the one upstream, in proportion to its own scatter. That leaves clean
    data unchanged.
    """
    if shape not in SHAPES:
        raise unknown_name("shape", shape, SHAPES)
    fits: list[ShapeFit] = []
    for x, (r, deficit) in stations.items():
        station = _Station(shape, r, deficit)
        numbers = station.fit_alone()
        if fits:
            numbers = station.fit_near(*_expected(fits[-1], x), numbers)
        fits.append(ShapeFit(x, *numbers.tolist(), station.residual(numbers)))  # type: ignore[call-arg]
    return tuple(fits)


def smooth_deficit(name: str, fits: Sequence[ShapeFit]) -> MeasuredDeficit:
    """Interpolate the stations' fits in x, to make the deficit that the solver takes."""
    columns = zip(*((f.x, f.amplitude, f.width, f.lobe_radius, f.exponent) for f in fits), strict=True)
    return MeasuredDeficit(name, *columns)


def _expected(upstream: ShapeFit, x: float) -> tuple[Array, Array]:
    """Extrapolate a fit's five parameters to x, by σ ∝ x^0.4 at constant Cσ², with wide tolerances."""
    log_ratio = np.log(x / upstream.x)
    amplitude, width = upstream.amplitude * np.exp(-0.8 * log_ratio), upstream.width * np.exp(0.4 * log_ratio)
    expected = np.array([amplitude, width, upstream.lobe_radius, upstream.exponent, upstream.offset])
    scales = np.array([2 * amplitude + 0.01, width, width, upstream.exponent, 0.1])
    return expected, scales * (0.05 + 0.5 * log_ratio)


class _Station:
    """One station's points, binned in r, and the fits of one shape to them."""

    def __init__(self, shape: str, r: Array, deficit: Array) -> None:
        _, bins, counts = np.unique(np.round(r / _BIN), return_inverse=True, return_counts=True)
        self._r, self._values = np.bincount(bins, r) / counts, np.bincount(bins, deficit) / counts
        self._shape, self._free, self._weights = shape, SHAPES[shape], np.sqrt(counts / counts.sum())
        limits = [BOUNDS[name] for name in ("amplitudes", "widths", "lobe_radii", "exponents")]
        self._low, self._high = np.array([*limits, (-MAX_OFFSET, MAX_OFFSET)]).T
        if self._r.size > 1:  # A layer thinner than the spacing of the points is a fit to their noise.
            self._low[1] = np.clip(0.7 * np.median(np.diff(self._r)), self._low[1], 0.3)

    def fit_alone(self) -> Array:
        start = _best_start(self._shape, self._r, self._values, self._weights**2, self._low[1])
        return self._fit([start], start, np.zeros(start.size))

    def fit_near(self, expected: Array, leeway: Array, alone: Array) -> Array:
        error = self.residual(alone) / np.sqrt(max(self._r.size - len(self._free), 1))
        return self._fit([alone, expected], expected, error / leeway)

    def residual(self, numbers: Array) -> float:
        return float(np.linalg.norm(self._misfit(numbers)))

    def _misfit(self, numbers: Array) -> Array:
        return self._weights * (numbers[4] + lobed_profile(self._r, *numbers[:4]) - self._values)

    def _fit(self, starts: list[Array], expected: Array, pull: Array) -> Array:
        free, numbers = self._free, starts[0].copy()

        def residuals(trial: Array) -> Array:
            numbers[free] = trial
            return np.concatenate([self._misfit(numbers), pull * (numbers - expected)])

        def slopes(trial: Array) -> Array:
            numbers[free] = trial
            return np.hstack([self._weights * _derivatives(self._r, *numbers[:4]), np.diag(pull)])[free].T

        bounds = (self._low[free], self._high[free])
        start = min((np.clip(s[free], *bounds) for s in starts), key=lambda s: np.sum(residuals(s) ** 2))
        numbers[free] = least_squares(residuals, start, slopes, bounds, ftol=1e-4, gtol=1e-12, max_nfev=50).x
        return numbers


def _best_start(shape: str, r: Array, values: Array, weights: Array, least_width: float) -> Array:
    """Choose the starting point from a table of shapes, each with its best amplitude and offset."""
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
    """Return the derivatives of the fitted deficit with respect to each of its five parameters."""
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
