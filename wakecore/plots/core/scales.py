"""Round limits for axes, kept from one redraw to the next."""

import math
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from wakecore.plots.core.chart import Axis

_ROUND = (1, 1.2, 1.6, 2, 2.4, 3, 4, 5, 6, 8, 10)
_HEADROOM, _LEAST_FILL = 1.6, 0.3


class Scales:
    """The upper limits of a page's scales, by name. While `frozen`, each keeps its value from `before`."""

    def __init__(self, before: Mapping[str, float] | None = None, *, frozen: bool = False) -> None:
        self._before = before or {}
        self.ends = dict(self._before) if frozen else {}

    def end(self, name: str, fit: Callable[[], float]) -> float:
        """Return a scale's limit, from `fit` unless it has one already."""
        if name not in self.ends:
            self.ends[name] = fit()
        return self.ends[name]

    def sticky_end(self, name: str, *values: ArrayLike) -> float:
        """Keep the earlier limit while the values fill 30 to 100 % of it, so that a change is visible."""
        largest, before = _largest(values), self._before.get(name, 0)
        fits = _LEAST_FILL * before < largest <= before
        return self.end(name, lambda: before if fits else round_above(_HEADROOM * largest))


def scale_key(name: str, factor: float) -> str:
    """Return a scale's key in `Scales`, which links store. Each unit has a scale of its own."""
    return name if factor == 1 else f"{name}.{factor:g}"


def _largest(values: tuple[ArrayLike, ...]) -> float:
    return max((float(np.fmax.reduce(np.abs(each), axis=None, initial=0)) for each in values), default=0)


def round_above(*values: ArrayLike) -> float:
    """Return the smallest round number that is at least every |value|, or 1 if all are zero or NaN."""
    largest = _largest(values)
    if not 0 < largest < math.inf:
        return 1.0
    power = 10.0 ** math.floor(math.log10(largest))
    return float(f"{next(step for step in _ROUND if step * power >= largest * (1 - 1e-9)) * power:.3g}")


def fitted_axis(label: str, *values: ArrayLike) -> Axis:
    """Return an axis with round ends that holds zero and all of these values."""
    known = np.concatenate([np.zeros(1), *map(np.ravel, values)])
    least, most = np.nanmin(known), np.nanmax(known)
    low = -round_above(least) if least < 0 else 0
    return Axis(low, round_above(1.02 * most) if most > 0 or low == 0 else 0, label)
