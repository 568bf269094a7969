"""Notes and warnings for a farm that takes the coupled wake outside a scenario's ranges."""

import warnings

import numpy as np

from wakecore._arrays import Array
from wakecore.farm.table import TI_LIMITS
from wakecore.notes import Note
from wakecore.scenario import Scenario

_CT, _TI, _X = (Scenario.param[name].bounds for name in ("ct", "ti", "x_max"))
_TEXTS = {
    "ct_limited": f"A C_T above {_CT[1]:g} is taken as {_CT[1]:g}.",
    "ct_low": f"A wake with a C_T below {_CT[0]:g} is extrapolated, and fades to nothing at 0.",
    "ct_negative": "A negative C_T is taken as 0.",
    "ti_high": f"A wake in a total TI above {_TI[1]:g} is extrapolated.",
    "ti_high_limited": f"A total TI above {TI_LIMITS[1]:g} is taken as {TI_LIMITS[1]:g}.",
    "ti_low": f"A wake in a total TI below {_TI[0]:g} is extrapolated.",
    "ti_low_limited": f"A total TI below {TI_LIMITS[0]:g} is taken as {TI_LIMITS[0]:g}.",
    "far_wake": f"Wakes are extrapolated beyond {_X[1]:g} D.",
}


class FarmRangeWarning(UserWarning):
    """A thrust, a turbulence or a distance lies outside the coupled wake's ranges."""


class RangeNotes:
    """Collects a note for each kind of input that was limited or extrapolated, and warns of it once."""

    def __init__(self) -> None:
        self.notes: list[Note] = []
        self.quiet = False

    def check(self, ct: Array, ti: Array, farthest: float) -> None:
        """Check each turbine's C_T and total TI, and the largest distance [D] at which a wake is read."""
        ct, ti = np.broadcast_arrays(ct, ti)
        running = ct > 0
        highest, lowest = ti.max(initial=-np.inf, where=running), ti.min(initial=np.inf, where=running)
        # The conversion from streamwise may round a bound to just outside itself.
        highest, lowest = round(highest, 12), round(lowest, 12)
        found = {
            "ct_limited": ct.max(initial=0) > _CT[1],
            "ct_low": ct.min(initial=1, where=running) < _CT[0],
            "ct_negative": ct.min(initial=0) < 0,
            "ti_high": highest > _TI[1],
            "ti_high_limited": highest > TI_LIMITS[1],
            "ti_low": lowest < _TI[0],
            "ti_low_limited": lowest < TI_LIMITS[0],
            "far_wake": farthest > _X[1] and running.any(),
        }
        for kind, text in _TEXTS.items():
            if found[kind] and text not in self.notes:
                self.notes.append(Note(text, "warning", f"farm.{kind}"))
                if not self.quiet:
                    warnings.warn(f"wakecore's coupled wake: {text}", FarmRangeWarning, stacklevel=1)
