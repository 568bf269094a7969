"""How the library's normalised numbers are shown: in D and U0 or in SI, as k_w or as added intensity."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from wakecore.results.models import added_intensity

_SI_UNITS = {(1, 0): "m", (2, 0): "m²", (0, 1): "m/s", (0, 2): "m²/s²", (1, 1): "m²/s"}
_NORMALISED = {(1, 0): "D", (2, 0): "D²", (0, 1): "U_0", (0, 2): "U_0²", (1, 1): "(U_0 D)"}


class Measure(NamedTuple):
    """How a quantity is shown: its axis label, its unit, and the factor from its normalised value."""

    label: str
    unit: str
    factor: float

    def text(self, value: float, digits: int = 3) -> str:
        return f"{number(value * self.factor, digits)} {self.unit}"


@dataclass(frozen=True)
class Units:
    """The units of the plots: D and U0, or SI if `si` holds the diameter [m] and the wind speed [m/s]."""

    si: tuple[float, float] | None = None
    as_intensity: bool = False

    @cached_property
    def x(self) -> Measure:
        return self.measure("x", lengths=1)

    @cached_property
    def r(self) -> Measure:
        return self.measure("r", lengths=1)

    @cached_property
    def y(self) -> Measure:
        return self.measure("y", lengths=1)

    @cached_property
    def z(self) -> Measure:
        return self.measure("z", lengths=1)

    @cached_property
    def speed(self) -> Measure:
        return self.measure("U", speeds=1)

    @cached_property
    def deficit(self) -> Measure:
        return self.measure("ΔU", speeds=1)

    @cached_property
    def turbulence(self) -> Measure:
        return Measure("ΔI [%]", "%", 100) if self.as_intensity else self.measure("k_w", speeds=2)

    @property
    def remark(self) -> str:
        """The sentence with which a caption states the SI scales. It is empty in normalised units."""
        return "Scaled with D* = {:g} m and U_0* = {:g} m/s.".format(*self.si) if self.si else ""

    def measure(self, symbol: str, *, lengths: int = 0, speeds: int = 0) -> Measure:
        """The Measure of a quantity whose dimension has these powers of length and speed."""
        powers = (lengths, speeds)
        if self.si is None:
            return Measure(f"{symbol}/{_NORMALISED[powers]}", _NORMALISED[powers], 1.0)
        factor = self.si[0] ** lengths * self.si[1] ** speeds
        return Measure(f"{symbol} [{_SI_UNITS[powers]}]", _SI_UNITS[powers], factor)

    def shown_turbulence(self, kw: Any, alpha: float) -> Any:
        """Convert k_w [U0²] to the unit of `turbulence`."""
        if self.as_intensity:
            return added_intensity(kw, alpha) * self.turbulence.factor
        return kw * self.turbulence.factor


NORMALISED = Units()


def number(value: float, digits: int = 3) -> str:
    """Format a value to `digits` significant digits, with an exponent only below 1e-4 or from 1e6 on."""
    rounded = float(f"{value:.{digits}g}")
    plain = rounded == 0 or 1e-4 <= abs(rounded) < 1e6
    written = (
        np.format_float_positional(rounded, trim="-")
        if plain
        else f"{rounded:.{digits}g}".replace("e-0", "e-")
    )
    return written.replace("-", "−")


def signed_percent(intensity: float) -> str:
    """Format an added intensity with its sign, such as "+4.1 %" or "−1.2 %"."""
    return f"{100 * intensity:+z.1f} %".replace("-", "−")
