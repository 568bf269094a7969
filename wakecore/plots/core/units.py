"""How the library's normalised numbers are shown: in D and U0 or in SI, as k_w or as added intensity."""

from typing import Any, NamedTuple

import numpy as np

from wakecore.plots.core.chart import Axis
from wakecore.results.models import added_intensity

_SI_UNITS = {(1, 0): "m", (2, 0): "m²", (0, 1): "m/s", (0, 2): "m²/s²", (1, 1): "m²/s"}
_NORMALISED = {(1, 0): "D", (2, 0): "D²", (0, 1): "U_0", (0, 2): "U_0²", (1, 1): "(U_0 D)"}


class Measure(NamedTuple):
    """How a quantity is shown: its symbol, axis label and unit, and the factor from its normalised value."""

    symbol: str
    label: str
    unit: str
    factor: float

    def text(self, value: float, digits: int = 3) -> str:
        """Format a normalised value in this unit."""
        return f"{number(value * self.factor, digits)} {self.unit}"

    def axis(self, low: float, high: float) -> Axis:
        """Return an axis of this quantity. Its ends are given in the unit shown."""
        return Axis(float(low), float(high), self.label, factor=self.factor, quantity=self.symbol)


INTENSITY = Measure("ΔI", "ΔI [%]", "%", 100)


class Units:
    """The units of the plots: D and U0, or SI if `si` holds the diameter [m] and the wind speed [m/s]."""

    def __init__(self, si: tuple[float, float] | None = None, *, as_intensity: bool = False) -> None:
        self.si, self.as_intensity = si, as_intensity
        self.x, self.r, self.y, self.z = (self.measure(symbol, lengths=1) for symbol in "xryz")
        self.speed, self.deficit = self.measure("U", speeds=1), self.measure("ΔU", speeds=1)
        self.kw = self.measure("k_w", speeds=2)
        self.turbulence = INTENSITY if as_intensity else self.kw

    @property
    def remark(self) -> str:
        """The sentence with which a caption states the SI scales. It is empty in normalised units."""
        return "Scaled with D* = {:g} m and U_0* = {:g} m/s.".format(*self.si) if self.si else ""

    def measure(self, symbol: str, *, lengths: int = 0, speeds: int = 0) -> Measure:
        """Return the Measure of a quantity whose dimension has these powers of length and speed."""
        powers = (lengths, speeds)
        if self.si is None:
            return Measure(symbol, f"{symbol}/{_NORMALISED[powers]}", _NORMALISED[powers], 1.0)
        factor = self.si[0] ** lengths * self.si[1] ** speeds
        return Measure(symbol, f"{symbol} [{_SI_UNITS[powers]}]", _SI_UNITS[powers], factor)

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
