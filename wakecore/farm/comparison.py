"""The worst turbine's effective turbulence against wind speed, by a wake model and by Frandsen's method."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import InputError, unknown_name
from wakecore.farm.fatigue import NOT_AN_ASSESSMENT, check_simulation, power_mean
from wakecore.farm.frandsen import CLASSES, SOURCE, frandsen_from_simulation, normal_mean, normal_quantile
from wakecore.farm.limits import TESTED, is_untested
from wakecore.farm.rose import direction_weights, farm_model_of, turbine_direction_speed
from wakecore.measured.public.scoreboard import bias_note, published_scoreboard
from wakecore.notes import Note
from wakecore.solvers.problem import positive_number

AMBIENT_NOTES = {
    "quantile": Note(
        "The site’s intensity is taken as a 90 % quantile, as the class limits are.",
        code="farm.ambient_quantile",
    ),
    "mean": Note(
        "The site’s intensity is a mean, and the class limits are 90 % quantiles. So in both curves the "
        "ambient part is raised to that quantile, by the assumed factor (0.75 V + 5.6)/(0.75 V + 3.8).",
        code="farm.ambient_mean",
    ),
}
_UNTESTED = Note(
    "At the shaded speeds this model is extrapolated: real wakes have tested its turbulence only for C_T "
    "from {:g} to {:g}, and for a total TI from {:g} to {:g}.".format(
        *TESTED["turbulence"]["ct"], *TESTED["turbulence"]["ti"]
    ),
    "warning",
    "farm.untested_speeds",
)
_WIDEST_STEP = 2.5  # [m/s]
_COARSE_SPEEDS = Note(
    "A class limit may be exceeded between the simulated speeds. Use steps of about 1 m/s.",
    "warning",
    "farm.coarse_speeds",
)
_BY_SPEED = ("speed", "ambient", "model", "frandsen", "untested")


@dataclass(frozen=True, eq=False)
class SpeedCurves:
    """Streamwise intensities [-] at ascending free speeds [m/s] at hub height. All are 90 % quantiles."""

    speed: Array
    ambient: Array
    model: Array  # I_eff of the turbine that is the worst at each speed
    frandsen: Array
    untested: NDArray[np.bool_]
    wohler: float
    other_model: str  # the name of the turbulence model, or empty for the coupled wake
    remarks: tuple[Note, ...]

    @property
    def notes(self) -> list[Note]:
        """All that must be said beside the curves."""
        untested = [_UNTESTED] if self.untested.any() else []
        bias = [] if self.other_model else [_bias_note()]
        caveat = Note(NOT_AN_ASSESSMENT, code="farm.not_an_assessment")
        return [*self.remarks, *untested, *bias, SOURCE, caveat]

    def followed_by(self, faster: "SpeedCurves") -> "SpeedCurves":
        """Return these curves, continued with those of the same farm at higher speeds."""
        joined: Any = {name: np.append(getattr(self, name), getattr(faster, name)) for name in _BY_SPEED}
        return replace(self, **joined, remarks=tuple(dict.fromkeys(self.remarks + faster.remarks)))

    def finding(self) -> str:
        """Say at which speeds each method exceeds the class limits."""
        return (
            f"By {self.other_model or 'this model'}, the worst turbine {self._exceeded(self.model)}. "
            f"By Frandsen’s method, it {self._exceeded(self.frandsen)}."
        )

    def _exceeded(self, effective: Array) -> str:
        """Describe the highest class limit that is exceeded anywhere, or else the lowest class."""
        within = ""
        for name, i_ref in CLASSES.items():
            if (above := effective > normal_quantile(i_ref, self.speed)).any():
                spans = [
                    f"at {self.speed[first]:.3g} m/s"
                    if first == last
                    else f"from {self.speed[first]:.3g} to {self.speed[last]:.3g} m/s"
                    for first, last in runs_of(above)
                ]
                exceeds = f"exceeds class {name} {' and '.join(spans)}"
                return f"{exceeds}, but stays within class {within}" if within else exceeds
            within = name
        return f"stays within class {within} at every simulated speed"


@cache
def _bias_note() -> Note:
    return bias_note(published_scoreboard())


def runs_of(flags: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """Return the first and last index of each run of true values."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return [(int(start), int(end) - 1) for start, end in changes.reshape(-1, 2)]


def compare_with_frandsen(simulation: Any, m: float, ambient: str) -> SpeedCurves:
    """Calculate the curves of a PyWake simulation, whose site's intensity is a "mean" or a "quantile"."""
    m = positive_number("the Wöhler exponent m", m)
    if ambient not in AMBIENT_NOTES:
        raise unknown_name("ambient", ambient, AMBIENT_NOTES)
    check_simulation(simulation)
    turbulence = farm_model_of(simulation).turbulenceModel
    if turbulence is None:
        raise InputError("the simulation has no added turbulence: give its farm model a turbulenceModel")
    rose, remarks = direction_weights(simulation)
    weights, hub_speed, free, waked, ct = np.broadcast_arrays(
        *map(turbine_direction_speed, (rose, *(simulation[name] for name in ("WS", "TI", "TI_eff", "CT"))))
    )
    speed = hub_speed.mean(axis=(0, 1))
    if not (speed > 0).all():
        raise InputError(f"the class limits need wind speeds above 0, got {speed.min():g} m/s")
    factor = normal_quantile(1, speed) / normal_mean(1, speed) if ambient == "mean" else np.ones_like(speed)

    is_coupled = getattr(turbulence, "quantity", "") == "turbulence"
    untested = np.zeros(speed.shape, dtype=bool)
    if is_coupled:
        # In each direction, the turbine that loses the least speed stands in the free stream.
        front = (hub_speed - turbine_direction_speed(simulation["WS_eff"])).argmin(axis=0)[None]
        untested |= is_untested(np.take_along_axis(ct, front, 0), "ct", "turbulence").any(axis=(0, 1))
        total_ti = free / turbulence.constants["anisotropy"]
        untested |= is_untested(total_ti, "ti", "turbulence").any(axis=(0, 1))

    _, order = np.unique(speed, return_index=True)
    if np.diff(speed[order]).max(initial=0) > _WIDEST_STEP:
        remarks.append(_COARSE_SPEEDS)
    return SpeedCurves(
        speed[order],
        ambient=power_mean(factor * free, weights, m).max(axis=0)[order],
        model=power_mean(np.sqrt(waked**2 + (factor**2 - 1) * free**2), weights, m).max(axis=0)[order],
        frandsen=frandsen_from_simulation(simulation, m, factor).max(axis=0)[order],
        untested=untested[order],
        wohler=m,
        other_model="" if is_coupled else type(turbulence).__name__,
        remarks=(*remarks, AMBIENT_NOTES[ambient]),
    )
