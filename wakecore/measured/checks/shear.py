"""Recognise profiles that cross a sheared inflow, as vertical profiles in a boundary layer do.

The fit and the other checks assume a uniform inflow. In shear they would blame u0, the axis and the diameter
in turn, so a finding of shear takes their place.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np
from scipy.ndimage import uniform_filter1d

from wakecore._arrays import Array
from wakecore.measured.checks.findings import Finding
from wakecore.reading.questions import VERTICAL_ADVICE

# The change of the inflow's speed across the wake, over that at its centre, for a warning and for an error.
_WARNING_SHEAR, _ERROR_SHEAR = 0.05, 0.15
# How many times better than a uniform inflow a sheared one must fit, with and without another sign of shear.
_GAIN_IF_SUSPECTED, _GAIN = 1.2, 3.0
_ABOVE_HUB_SPEED = 1.06  # U0; blockage gives the public sets up to 1.045
_MIN_MISFIT = 0.003  # A uniform inflow is accepted if its r.m.s. misfit is below this share of the speed.
_MIN_POINTS = 8
_POSITIONS = np.linspace(0, 1, 48)  # Each profile is resampled at these fractions of its length.
_EXPONENTS = (2.0, 3.5)  # A Gaussian wake, and the flat top of a near wake.
_GROUND_GAPS = (0.02, 0.1, 1.0)  # From the profile's slower end to the ground, as a fraction of its length.


def check_shear(velocities: Mapping[float, tuple[Array, Array]], *, is_vertical: bool) -> Finding | None:
    """Return a finding if at least half of the stations show shear in the same direction.

    `velocities` holds y and the deficit at each x, and `is_vertical` says that y was read from a height.
    """
    changes = np.array([_speed_change(y, 1 - deficit, is_vertical) for y, deficit in velocities.values()])
    sheared = max(changes[changes > _WARNING_SHEAR], changes[changes < -_WARNING_SHEAR], key=len)
    if 2 * sheared.size < changes.size:
        return None
    change = abs(float(np.median(sheared)))
    is_certain = is_vertical or sheared.size > 1  # One lopsided near wake can pass for shear.
    return Finding(
        "shear",
        "error" if is_certain and change > _ERROR_SHEAR else "warning",
        f"The inflow is sheared: its speed changes by about {100 * change:.0f} % across the wake",
        "these are vertical profiles in a boundary layer"
        + ("" if is_vertical else ", or they reach into another turbine's wake"),
        f"{VERTICAL_ADVICE}. A fit needs level profiles at hub height, in a uniform inflow",
        code="shear",
        value=change,
    )


def _speed_change(y: Array, speed: Array, is_vertical: bool) -> float:
    """Return the relative change of the inflow across one station's wake, or 0 if a uniform inflow fits.

    A symmetric wake is fitted to the profile twice: in a uniform inflow, and in a logarithmic one.
    """
    if y.size < _MIN_POINTS or not np.ptp(y) > 0:
        return 0.0
    smooth = uniform_filter1d(speed, 2 * (y.size // (2 * _POSITIONS.size)) + 1, mode="nearest")
    profile = np.interp(y[0] + np.ptp(y) * _POSITIONS, y, smooth)
    direction = 1 if profile[-1] > profile[0] else -1
    profile = profile[::direction]
    if not 0 < _WARNING_SHEAR * profile.mean() < profile[-1] - profile[0]:
        return 0.0
    uniform_misfit, _ = _wakes_in(None).best_fit(profile)
    if uniform_misfit < _MIN_MISFIT * profile.mean():
        return 0.0

    misfit, index, gap = min((*_wakes_in(gap).best_fit(profile), gap) for gap in _GROUND_GAPS)
    is_suspected = is_vertical or profile[-5:].mean() > _ABOVE_HUB_SPEED
    if uniform_misfit < misfit * (_GAIN_IF_SUSPECTED if is_suspected else _GAIN):
        return 0.0
    wakes = _wakes_in(gap)
    basis, centre, width = wakes.bases[index], wakes.centres[index], wakes.widths[index]
    weights = np.linalg.lstsq(basis, profile)[0]
    inflow = basis[:, 1:] @ weights[1:]
    below, middle, above = np.interp(centre + width * np.array([-2, 0, 2]), _POSITIONS, inflow)
    # The profile must cross a wake and leave it, or else the wake's own flank could pass for shear.
    crosses_wake = weights[0] < 0 < middle and 0.6 * width < centre < 1 - 2 * width
    return direction * float((above - below) / middle) if crosses_wake and above > below else 0.0


class _WakeTable:
    """Wakes of many centres, widths and shapes, whose depth and inflow are fitted by linear least squares."""

    def __init__(self, centres: Array, widths: Array, inflow: list[Array]) -> None:
        centre, width, exponent = (each.reshape(-1, 1) for each in np.meshgrid(centres, widths, _EXPONENTS))
        wake = np.exp(-(np.abs((_POSITIONS - centre) / width) ** exponent) / 2)
        self.centres, self.widths = centre.ravel(), width.ravel()
        self.bases = np.stack(np.broadcast_arrays(wake, *inflow), axis=-1)
        self._orthonormal = np.linalg.qr(self.bases).Q

    def best_fit(self, profile: Array) -> tuple[float, int]:
        """Return the smallest r.m.s. misfit, and the index of the wake that gives it."""
        squares = profile @ profile - np.sum((profile @ self._orthonormal) ** 2, axis=1)
        return float(np.sqrt(max(squares.min(), 0) / profile.size)), int(squares.argmin())


@cache
def _wakes_in(ground_gap: float | None) -> _WakeTable:
    """Tabulate wakes in a logarithmic inflow this far from the ground, or in a uniform inflow for None."""
    ones = np.ones(_POSITIONS.size)
    if ground_gap is None:
        return _WakeTable(np.linspace(-0.2, 0.8, 61), np.geomspace(0.03, 0.8, 20), [ones])
    logarithm = np.log(_POSITIONS + ground_gap)
    return _WakeTable(np.linspace(0.08, 0.8, 44), np.geomspace(0.04, 0.3, 14), [ones, logarithm])
