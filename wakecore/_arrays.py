"""Array types and small helpers shared across the package."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Deficit = Callable[[Array, Array], ArrayLike]
Closure = Callable[[Array], ArrayLike]


def read_only(values: Array) -> Array:
    """A view that cannot be made writable again, so that cached values are safe to share."""
    if not values.flags.owndata:
        values = values.copy()
    values.flags.writeable = False
    return values.view()


def downstream(x: ArrayLike) -> Array:
    """x⁺ = max(x, 0): upstream of the rotor, every law keeps its rotor-plane value."""
    return np.maximum(np.asarray(x, dtype=float), 0.0)
