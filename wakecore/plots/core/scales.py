"""Round ends for axes, the memory that keeps them still, and round numbers for text."""

import math
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

_ROUND = (1, 1.2, 1.6, 2, 2.4, 3, 4, 5, 6, 8, 10)
_HEADROOM, _LEAST_FILL = 1.6, 0.3


class Scales:
    """Where scales end, by name. While `frozen`, each stays where it was `before`."""

    def __init__(self, before: Mapping[str, float] | None = None, *, frozen: bool = False) -> None:
        self._before = before or {}
        self.ends = dict(self._before) if frozen else {}

    def end(self, name: str, fit: Callable[[], float]) -> float:
        if name not in self.ends:
            self.ends[name] = fit()
        return self.ends[name]

    def roomy_end(self, name: str, *values: ArrayLike) -> float:
        """It stays while the values fill a fair part of it, so that a curve that grows is seen to grow."""
        largest, before = _largest(values), self._before.get(name, 0)
        fits = _LEAST_FILL * before < largest <= before
        return self.end(name, lambda: before if fits else round_above(_HEADROOM * largest))


def _largest(values: tuple[ArrayLike, ...]) -> float:
    return max((float(np.fmax.reduce(np.abs(each), axis=None, initial=0)) for each in values), default=0)


def round_above(*values: ArrayLike) -> float:
    """The first round number that none of the values exceeds in size; 1 if they are all zero or missing."""
    largest = _largest(values)
    if not 0 < largest < math.inf:
        return 1.0
    power = 10.0 ** math.floor(math.log10(largest))
    return float(f"{next(step for step in _ROUND if step * power >= largest * (1 - 1e-9)) * power:.3g}")


def number(value: float, digits: int = 3) -> str:
    """A value to so many digits, with an exponent only where plain digits would be hard to count."""
    rounded = float(f"{value:.{digits}g}")
    plain = rounded == 0 or 1e-4 <= abs(rounded) < 1e6
    written = (
        np.format_float_positional(rounded, trim="-")
        if plain
        else f"{rounded:.{digits}g}".replace("e-0", "e-")
    )
    return written.replace("-", "−")
