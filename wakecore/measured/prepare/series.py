"""Dissipation from a velocity time series."""

import numpy as np
from numpy.typing import ArrayLike

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.errors import InputError, short_repr
from wakecore.reading.headings import SI_UNITS, parse_unit, recognise
from wakecore.reading.parse.table import Table
from wakecore.solvers.problem import positive_number

AIR_VISCOSITY = 1.5e-5  # m²/s
MIN_SAMPLES = 16
_TIME_UNITS = {"": 1.0, "s": 1.0, "sec": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6}
_JITTER = 0.5  # of the time step: rounded time stamps stay below this, and a gap does not


def isotropic_dissipation(u: ArrayLike, rate: float, viscosity: float = AIR_VISCOSITY) -> float:
    """Estimate ε = 15 ν ⟨(∂u/∂t)²⟩/U² [m²/s³], for isotropic small scales and frozen turbulence.

    A rate or probe too coarse for the Kolmogorov scale makes ε too low, and noise makes it too high.

    Parameters
    ----------
    u : array_like
        The streamwise velocity [m/s], mean included, evenly sampled.
    rate : float
        The sampling rate [Hz].
    viscosity : float
        The kinematic viscosity ν [m²/s]; by default that of air.

    Returns
    -------
    float
        The dissipation rate ε [m²/s³].
    """
    rate, viscosity = positive_number("rate", rate), positive_number("viscosity", viscosity)
    try:
        u = np.asarray(u, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"u must be a sequence of numbers, got {short_repr(u)}") from None
    if u.ndim != 1 or u.size < MIN_SAMPLES:
        raise InputError(f"u must be one series of at least {MIN_SAMPLES} samples, got shape {u.shape}")
    if not np.isfinite(u).all():
        raise InputError(f"u must be finite, but sample {np.argmin(np.isfinite(u)) + 1} is not")
    if abs(u.mean()) <= u.std():
        raise InputError("the mean of u is below its fluctuations: give the whole velocity, mean included")
    return float(15 * viscosity * np.mean((np.diff(u) * rate) ** 2) / u.mean() ** 2)


def normalised_dissipation(epsilon: float, diameter: float, u0: float) -> float:
    """Convert ε from m²/s³ to U0³/D, with the diameter in m and u0 in m/s."""
    return epsilon * positive_number("diameter", diameter) / positive_number("u0", u0) ** 3


def series_in(table: Table, rate: float | None) -> tuple[Array, float]:
    """Read u [m/s] and its rate [Hz] from the columns u and, unless the rate is given, t."""
    times = {index: unit for index in range(len(table.names)) if (unit := _time_unit(table, index))}
    others = [index for index in range(len(table.names)) if index not in times]
    speeds = others if len(others) == 1 else [i for i in others if recognise(table.names[i])[0] == "U"]
    if len(speeds) != 1:
        raise table.error(
            f"call one column u, and the time t; these are {listed(map(short_repr, table.names))}"
        )
    u, text = _complete(table, speeds[0]), recognise(table.names[speeds[0]])[1] or table.units[speeds[0]]
    factor, *powers = SI_UNITS.get(parse_unit(text) or "", (1.0, 0, 0)) if text else (1.0, 0, 1)
    if powers != [0, 1]:
        raise table.error(
            f"the series must be in m/s, cm/s or mm/s, not {short_repr(text)}", column=speeds[0]
        )
    if rate is not None:
        return u * factor, rate
    if not times:
        raise table.error("it has no column t in s or ms: give the sampling rate")
    index, unit = next(iter(times.items()))
    steps = np.diff(_complete(table, index))
    step = steps.mean() if steps.size else 0.0
    if step <= 0 or (uneven := np.abs(steps - step) > _JITTER * step).any():
        row = table.rows[0 if step <= 0 else 1 + uneven.argmax()]
        raise table.error("the time must rise in even steps", row=row, column=index)
    return u * factor, float(1 / (step * unit))


def _time_unit(table: Table, index: int) -> float | None:
    """Return the column's unit in seconds, or None if it is not a time."""
    text = f"{table.names[index]} {table.units[index]}".lower().translate(str.maketrans("[]()/_", "      "))
    name, unit, *_ = [*text.split(), "", ""]
    return _TIME_UNITS.get(unit) if name in ("t", "time") else None


def _complete(table: Table, index: int) -> Array:
    values = table.column(index)
    if np.isnan(values).any():
        raise table.error("a time series cannot have gaps", row=table.rows[np.isnan(values)][0], column=index)
    return values
