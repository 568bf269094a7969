"""A smooth deficit through profiles that were fitted to measurements, station by station."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from wakecore._arrays import Array
from wakecore.errors import InputError, short_repr

MAX_STATIONS = 500
MAX_NAME_LENGTH = 200
BOUNDS = {
    "stations": (0.0, 1000.0),
    "amplitudes": (0.0, 4.0),
    "widths": (0.04, 5.0),
    "lobe_radii": (0.0, 2.0),
    "exponents": (2.0, 8.0),
}


def lobed_profile(
    r: ArrayLike, amplitude: ArrayLike, width: ArrayLike, lobe_radius: ArrayLike, exponent: ArrayLike
) -> Array:
    """Return d = C [g(r − r0) + g(r + r0)]/2 with g(s) = exp(−|s/σ|ⁿ/2); lengths in D.

    This covers the Gaussian (r0 = 0, n = 2), the double Gaussian (n = 2) and the super-Gaussian (r0 = 0).
    """
    inner = np.abs(np.subtract(r, lobe_radius) / width) ** exponent
    outer = np.abs(np.add(r, lobe_radius) / width) ** exponent
    return np.multiply(amplitude, 0.5) * (np.exp(-0.5 * inner) + np.exp(-0.5 * outer))


@dataclass(frozen=True)
class MeasuredDeficit:
    """The deficit d(x, r) = 1 − U/U0 of a measured wake, for every x [D] and r [D].

    Each station has a `lobed_profile`, and its four numbers follow monotone cubics between stations.
    Upstream of the first station the wake keeps that station's profile. Past the last it keeps its
    shape, widens at its mean rate between the stations, and weakens so that ∫ d r dr stays the same.

    Parameters
    ----------
    name : str
        What the wake is called in captions.
    stations : array_like
        Increasing distances behind the rotor [D]. The other arguments have one value for each.
    amplitudes : array_like
        C [U0].
    widths, lobe_radii : array_like
        σ and r0 [D].
    exponents : array_like
        n [-]: 2 for Gaussian lobes, more for flat ones.
    """

    name: str
    stations: tuple[float, ...]
    amplitudes: tuple[float, ...]
    widths: tuple[float, ...]
    lobe_radii: tuple[float, ...]
    exponents: tuple[float, ...]

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or len(self.name) > MAX_NAME_LENGTH:
            raise InputError(
                f"a measured deficit's name must be text of at most {MAX_NAME_LENGTH} characters"
            )
        for field, bounds in BOUNDS.items():
            object.__setattr__(self, field, _numbers(field, getattr(self, field), *bounds))
            if len(getattr(self, field)) != len(self.stations):
                raise InputError(f"a measured deficit needs as many {field} as stations")
        if np.any(np.diff(self.stations) < 1e-6):
            raise InputError("a measured deficit's stations must increase")

    def __call__(self, x: ArrayLike, r: ArrayLike) -> Array:
        return lobed_profile(r, *self._parameters(x))

    def amplitude(self, x: ArrayLike) -> Array:
        """Return the amplitude C [U0] of the profile."""
        return self._parameters(x)[0]

    def width(self, x: ArrayLike) -> Array:
        """Return the width σ [D] of the profile."""
        return self._parameters(x)[1]

    def radius(self, x: ArrayLike) -> Array:
        """Return the radius [D] at which the deficit is about 1 % of its peak: r0 + 3σ for Gaussian lobes."""
        _, width, lobe_radius, exponent = self._parameters(x)
        return lobe_radius + width * 9.0 ** (1 / exponent)

    @property
    def kinks(self) -> tuple[float, ...]:
        """The x at which the slope jumps: the first and last stations. Elsewhere the slope is continuous."""
        return tuple(sorted({self.stations[0], self.stations[-1]}))

    def to_dict(self) -> dict[str, Any]:
        """Return the deficit in plain JSON types."""
        return {"name": self.name, **{field: list(getattr(self, field)) for field in BOUNDS}}

    @classmethod
    def from_dict(cls, stored: object) -> "MeasuredDeficit":
        """Make a deficit from what `to_dict` gives. The input is checked, so it may come from any file."""
        names = [field.name for field in fields(cls)]
        if not isinstance(stored, Mapping) or set(stored) != set(names):
            raise InputError(f"a measured deficit must have exactly these entries: {', '.join(names)}")
        return cls(**stored)

    def _parameters(self, x: ArrayLike) -> tuple[Array, Array, Array, Array]:
        x = np.asarray(x, dtype=float)
        first, last = self.stations[0], self.stations[-1]
        amplitude, width, lobe_radius, exponent = self._cubics(np.clip(x, first, last))
        stretch = 1 + self._relative_growth * np.maximum(x - last, 0.0)
        return amplitude / stretch**2, width * stretch, lobe_radius * stretch, exponent

    @cached_property
    def _cubics(self) -> PchipInterpolator:
        x = np.array(self.stations)
        table = np.array([self.amplitudes, self.widths, self.lobe_radii, self.exponents])
        if x.size == 1:
            x, table = np.append(x, x + 1), np.repeat(table, 2, axis=1)
        return PchipInterpolator(x, table, axis=1)

    @cached_property
    def _relative_growth(self) -> float:
        """The mean growth of the wake's size per D, as a fraction of its size at the last station."""
        size = np.hypot(self.widths, self.lobe_radii)
        length = max(self.stations[-1] - self.stations[0], 1.0)
        return max(float(1 - size[0] / size[-1]), 0.0) / length


def _numbers(field: str, values: object, low: float, high: float) -> tuple[float, ...]:
    if hasattr(values, "__array__"):
        values = np.asarray(values).tolist()
    if not isinstance(values, list | tuple) or not 0 < len(values) <= MAX_STATIONS:
        raise InputError(f"a measured deficit's {field} must be a list of 1 to {MAX_STATIONS} numbers")
    for value in values:
        if isinstance(value, bool) or not isinstance(value, Real) or not low <= value <= high:  # type: ignore[operator]
            raise InputError(
                f"a measured deficit's {field} must be numbers from {low:g} to {high:g}, not "
                f"{short_repr(value)}"
            )
    return tuple(float(value) for value in values)
