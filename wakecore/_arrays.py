"""Array types and small helpers shared across the package."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wakecore.errors import InputError, short_repr

Array = NDArray[np.float64]
Deficit = Callable[[Array, Array], ArrayLike]
FunctionOfX = Callable[[Array], ArrayLike]


def read_only(values: Array) -> Array:
    """Return a view that cannot be made writable again, so that cached values are safe to share."""
    if not values.flags.owndata:
        values = values.copy()
    values.flags.writeable = False
    return values.view()


def unmasked(values: ArrayLike) -> NDArray:
    """Convert to a plain array, with NaN for each masked value (netCDF4 returns masked arrays)."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        return np.where(values.mask, np.nan, values.data)
    return np.asarray(values)


def real_array(name: str, values: ArrayLike) -> Array:
    """Finite floats from a number, a list, or an array or column of any real type."""
    try:
        if np.iscomplexobj(values) or values is None:
            raise TypeError
        array = unmasked(values).astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be real numbers, got {short_repr(values)}") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, got {array[~np.isfinite(array)][0]}")
    return array


def downstream(x: ArrayLike) -> Array:
    """Return x⁺ = max(x, 0), so that upstream of the rotor every law keeps its rotor-plane value."""
    return np.maximum(np.asarray(x, dtype=float), 0.0)
