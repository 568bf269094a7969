"""Measure a profile's centre, width, outer speed and thrust, without fitting a shape to it.

These statistics rely on the unit of y as little as possible, since that is one of the things to be checked.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from wakecore._arrays import Array
from wakecore.reading.profiles import MIN_POINTS

MIN_DEFICIT = 1e-3  # U0; anything fainter is not a wake
NEAR_WAKE = 2.0  # D; by here the pressure behind a rotor has recovered
# In half-widths. A Gaussian is down to 3 % of its peak at the first, and to 1 % at the second.
_FLANK, _EXTENT = 2.2, 2.5
_MIN_GROUPS, _MAX_GROUPS = 12, 100  # Points are averaged in this many groups, to reduce their noise.
_ABOVE_NOISE = 40.0
_SHEAR_LAYER = 0.35  # D; a coarser grid may miss one of the two peaks
_WIDEST_RING = 0.45  # D; the slowest flow behind a rotor lies no further from the axis


class ProfileStatistics(NamedTuple):
    """The size of one station's wake. `outer_speed` and `thrust` are NaN if the points end too far inside it.

    `depth` [U0] is the largest deficit against the flow outside, and `half_width` [D] the radius at which
    half of it is left. `thrust` is the C_T of the momentum integral, 16 ∫ u (1 − u) r dr. `levels_off` says
    whether the profile is flat at its end, so that `outer_speed` is that of the undisturbed flow.
    """

    depth: float
    half_width: float
    outer_speed: float
    thrust: float
    levels_off: bool

    @property
    def flank(self) -> float:
        """The radius [D] from which the flow is nearly undisturbed."""
        return _FLANK * self.half_width


class Traverse(NamedTuple):
    """One station: its x [D], its fields with "r" [D] from the wake's centre, and their statistics.

    It `is_deep` if its wake is among the deeper ones, whose centre and width noise cannot hide.
    """

    x: float
    fields: Mapping[str, Array]
    statistics: ProfileStatistics
    is_deep: bool


def statistics_of(r: Array, deficit: Array) -> ProfileStatistics:
    """Measure a wake from its deficit at distances r [D] from the wake's centre, in any order."""
    order = np.argsort(r)
    # Noise would raise the peak, and cut the width short at its first dip.
    together = (_ABOVE_NOISE * noise_of(deficit[order]) / (np.ptp(deficit) or 1)) ** 2
    count = np.clip(int(r.size / max(together, 1)), _MIN_GROUPS, _MAX_GROUPS)
    groups = np.argsort(order) * min(r.size, count) // r.size
    r, deficit = (np.bincount(groups, values) / np.bincount(groups) for values in (r, deficit))
    end = float(np.median(deficit[r >= 0.85 * r[-1]]))
    is_flat = np.interp(0.75 * r[-1], r, deficit) - end < 0.15 * (deficit.max() - end)
    levels_off = bool(is_flat and r[-1] >= _FLANK * _half_width(r, deficit - end))
    is_outside = end < 0 or levels_off
    offset = end if is_outside else 0.0
    own = deficit - offset
    depth, half_width, thrust = float(own.max()), _half_width(r, own), np.nan
    if offset < 1 and end - offset < depth / 2:
        radii = np.linspace(0, min(_EXTENT * half_width, r[-1]), _MAX_GROUPS)
        loss = np.interp(radii, r, own) / (1 - offset)
        # What lies beyond the last point is made up as for a Gaussian.
        thrust = 16 * float(np.trapezoid(loss * (1 - loss) * radii, radii)) / (1 - (end - offset) / depth)
    return ProfileStatistics(depth, half_width, 1 - offset if is_outside else np.nan, thrust, levels_off)


def _half_width(r: Array, deficit: Array) -> float:
    peak = int(deficit.argmax())
    below = np.flatnonzero(deficit[peak:] < deficit[peak] / 2)
    if deficit[peak] <= 0 or not below.size:
        return float(r[-1])
    pair = peak + below[0] - np.arange(2)
    return float(np.interp(deficit[peak] / 2, deficit[pair], r[pair]))


def centre_of(y: Array, deficit: Array) -> float:
    """Find the y about which the deficit is most symmetric. Return NaN if one side of the wake is missing."""
    if y.size < MIN_POINTS:
        return np.nan
    end = max(1, y.size // 20)
    if max(deficit[:end].mean(), deficit[-end:].mean()) >= deficit.min() + 0.6 * np.ptp(deficit):
        return np.nan
    weights = np.maximum(deficit - deficit.min() - 0.4 * np.ptp(deficit), 0) * np.gradient(y)
    guess = float(weights @ y / weights.sum())
    if (0 <= y[0] < 0.15 or -0.15 < y[-1] <= 0) and abs(guess) < _WIDEST_RING:
        return np.nan  # A profile along a radius, with a dip on the axis.
    room = min(guess - y[0], y[-1] - guess)
    r = np.linspace(0, min(0.8 * room, 1.5), 60)

    def asymmetry(centre: float) -> float:
        return float(np.sum((np.interp(centre + r, y, deficit) - np.interp(centre - r, y, deficit)) ** 2))

    leeway = min(0.2 * room, 0.3)
    return float(minimize_scalar(asymmetry, bounds=(guess - leeway, guess + leeway)).x)


def middle_of(y: Array, tke: Array, centre: float) -> float:
    """Find the y midway between the outer edges of the turbulence, or NaN if they cannot be seen.

    Unlike `centre_of`, it is not drawn to the higher of two unequal peaks. Where only one edge was measured
    and the wake's `centre` lies beyond it, the middle is at least as far off as the peak.
    """
    if y.size < MIN_POINTS:
        return np.nan
    rise = tke - np.percentile(tke, 10)
    if rise.max() <= 15 * noise_of(tke) or np.diff(y).min() > _SHEAR_LAYER:
        return np.nan
    # A lower peak may miss the high level, and uneven ambient turbulence may pass the low one.
    middles = np.array([_between_edges(y, rise - level * rise.max(), centre) for level in (0.3, 0.55)])
    return float(middles[np.abs(middles - centre).argmin()])


def _between_edges(y: Array, excess: Array, centre: float) -> float:
    first, last = np.flatnonzero(excess > 0)[[0, -1]]
    is_radial = min(abs(y[0] - centre), abs(y[-1] - centre)) < 0.15
    is_around = y[first] - _WIDEST_RING < centre < y[last] + _WIDEST_RING
    if is_radial and is_around:
        return np.nan
    if first == 0 or last == y.size - 1:
        is_apart = y[0] <= centre <= y[-1] and not is_around
        return float(y[excess.argmax()]) if is_apart else np.nan
    edges = [np.interp(0, excess[pair], y[pair]) for pair in ([first - 1, first], [last + 1, last])]
    return float(np.mean(edges))


def noise_of(values: Array) -> float:
    """Estimate the standard deviation of a profile's noise, from the smoothest third of the profile."""
    return float(np.percentile(np.abs(np.diff(values[np.isfinite(values)], 2)), 32))


def known_median(values: Iterable[float]) -> float:
    """Return the median of the finite values, or NaN if there are none."""
    array = values if isinstance(values, np.ndarray) else np.fromiter(values, float)
    known = array[np.isfinite(array)]
    return float(np.median(known)) if known.size else np.nan


def factor_off(ratio: float) -> float:
    """Return how many times too large or too small a ratio is: 2 for both 2 and 0.5."""
    return max(ratio, 1 / ratio)


def rounded(value: float, digits: int = 3) -> float:
    """Round to this many significant digits."""
    return float(f"{value:.{digits}g}")
