"""The inputs of the transport equation, and the checks that every solver applies to them."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wakecore._arrays import Array, Deficit, FunctionOfX, unmasked
from wakecore.errors import InputError, short_repr

MAX_AXIS_POINTS = 1_000_000
MAX_GRID_POINTS = 20_000_000
MAX_DISTANCE = 1e9  # [D]: far past any wake, and far short of overflow


@dataclass(frozen=True)
class Problem:
    """The inputs d(x, r) [-], ν_t(x) [U0·D] and Ψ(x) [D²], downstream of the virtual origin x0 [D].

    `kinks` lists every x at which an input is not smooth, or is None where that is not known.
    """

    deficit: Deficit
    nu_t: FunctionOfX
    psi: FunctionOfX
    x0: float = 0.0
    kinks: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        for name in ("deficit", "nu_t", "psi"):
            if not callable(getattr(self, name)):
                raise InputError(f"{name} must be a function, got {short_repr(getattr(self, name))}")
        _check_distance("x0", finite_number("x0", self.x0))

    @property
    def has_smooth_shear(self) -> bool:
        """Whether the shear is known to be one smooth layer from the rotor on, which a fixed mesh suits."""
        return False

    def past_origin(self, x: Array) -> Array:
        """Move any x that is not past x0 to just past it, since the inputs need not be defined at x0."""
        return np.maximum(x, np.nextafter(self.x0, np.inf))

    def deficit_at(self, x: Array, r: Array) -> Array:
        """Return the deficit, shape (len(x), len(r))."""
        return self.deficit_along(x[:, None], r[None, :])

    def deficit_along(self, x: Array, r: Array) -> Array:
        """Return the deficit at x and r broadcast against each other."""
        return _sample("deficit", self.deficit, x=x, r=r)

    def closures_at(self, x: Array) -> tuple[Array, Array]:
        """Return ν_t and the decay rate ν_t/Ψ at points past x0, each with the shape of x."""
        points = x.ravel()
        nu_t, psi = _sample("nu_t", self.nu_t, x=points), _sample("psi", self.psi, x=points)
        _require("nu_t must not be negative", nu_t >= 0, nu_t, x=points)
        _require("psi must be positive past x0", psi > 0, psi, x=points)
        return nu_t.reshape(x.shape), (nu_t / psi).reshape(x.shape)


def plain_scalar(value: Any) -> object:
    """Convert a NumPy or xarray scalar to a Python number. Any other value is returned unchanged."""
    if getattr(value, "ndim", None) == 0 and (number := unmasked(value)).dtype.kind in "iuf":
        return number.item()
    return value


def finite_number(name: str, value: object) -> float:
    """Convert a Python, NumPy or xarray number to a finite float, or raise an InputError that names it."""
    value = plain_scalar(value)
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, got {short_repr(value)}")
    if not abs(value) <= sys.float_info.max:  # type: ignore[operator]
        raise InputError(f"{name} must be finite, got {short_repr(value)}")
    return float(value)


def positive_number(name: str, value: object) -> float:
    number = finite_number(name, value)
    if number <= 0:
        raise InputError(f"{name} must be positive, got {number:g}")
    return number


def checked_grid(x: ArrayLike, r: ArrayLike) -> tuple[Array, Array]:
    """Copy x and r to 1-D float arrays, or raise an InputError that names the first bad value."""
    stations, radii = _checked_axis("x", x), _checked_axis("r", r)
    check_grid_size(stations.size, radii.size)
    if (radii < 0).any():
        raise InputError(f"r must not be negative, got {radii.min():g}; for a signed y, pass abs(y)")
    return stations, radii


def checked_volume(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> tuple[Array, Array, Array]:
    """Check the three axes of a Cartesian grid, as `checked_grid` checks x and r."""
    axes = _checked_axis("x", x), _checked_axis("y", y), _checked_axis("z", z)
    check_grid_size(*(axis.size for axis in axes))
    return axes


def check_grid_size(*sizes: int) -> None:
    if math.prod(sizes) > MAX_GRID_POINTS or max(sizes) > MAX_AXIS_POINTS:
        raise InputError(
            f"a grid of {' × '.join(f'{size:,}' for size in sizes)} points is too large: the limit is "
            f"{MAX_GRID_POINTS:,} points, and {MAX_AXIS_POINTS:,} along each axis"
        )


def _checked_axis(name: str, values: ArrayLike) -> Array:
    if isinstance(values, range | list | tuple):
        check_grid_size(len(values), 1)  # before a copy that might not fit in memory
    try:
        axis = np.atleast_1d(unmasked(values))
        if axis.dtype == object:  # a pandas column may hold its numbers so
            axis = np.array(axis.tolist())
        axis = axis.astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a sequence of real numbers, got {short_repr(values)}") from None
    if axis.ndim != 1:
        raise InputError(f"{name} must be one-dimensional, got shape {axis.shape}")
    if not np.isfinite(axis).all():
        index = int(np.argmin(np.isfinite(axis)))
        raise InputError(f"{name} must be finite, but {name}[{index}] is {axis[index]}")
    _check_distance(name, np.abs(axis).max(initial=0))
    return axis


def _check_distance(name: str, distance: float) -> None:
    if abs(distance) > MAX_DISTANCE:
        raise InputError(f"{name} must lie within {MAX_DISTANCE:g} D of the rotor, got {distance:g}")


# A function's far tail may overflow on its way to zero, so warnings are off. Its values are checked below.
@np.errstate(all="ignore")
def _sample(name: str, function: Callable[..., ArrayLike], **points: Array) -> Array:
    shape = np.broadcast(*points.values()).shape
    returned = function(*points.values())
    try:
        values = np.asarray(returned).astype(float, casting="same_kind", copy=False)
        if values.shape != shape:
            values = np.broadcast_to(values, shape)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must return real numbers that broadcast to shape {shape}, got {short_repr(returned)}"
        ) from None
    _require(f"{name} must be finite", np.isfinite(values), values, **points)
    return values


def _require(rule: str, holds: NDArray[np.bool_], values: Array, **points: Array) -> None:
    if np.count_nonzero(holds) == values.size:  # a third of the time that `all` takes
        return
    index = np.unravel_index(np.argmin(holds), values.shape)
    place = ", ".join(f"{name} = {np.broadcast_to(at, values.shape)[index]:g}" for name, at in points.items())
    raise InputError(f"{rule}, but it is {values[index]:g} at {place}")
