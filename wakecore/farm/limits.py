"""Notes and warnings for a farm that takes the coupled wake outside its tested or solved ranges."""

import warnings

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from wakecore._arrays import Array
from wakecore.farm.table import TI_LIMITS
from wakecore.notes import Note
from wakecore.results.validity import VALIDATED
from wakecore.scenario import Scenario
from wakecore.wakes.coupled import COUPLED

TESTED = COUPLED.tested  # the ranges of "ct" and total "ti", by quantity
CLOSEST_TESTED = VALIDATED[0]  # [D]

_CT, _TI, _X = (Scenario.param[name].bounds for name in ("ct", "ti", "x_max"))
_ROUNDING = 1e-12  # the conversion from streamwise may round a bound to just outside itself


def _tested_ranges(name: str) -> str:
    """Describe the ranges of "ct" or "ti" in which real wakes have tested each quantity."""
    quantities: dict[tuple[float, float], list[str]] = {}
    for quantity, ranges in TESTED.items():
        quantities.setdefault(ranges[name], []).append(f"the {quantity}")
    return " and ".join(
        f"{low:g} to {high:g} for {' and '.join(names)}" for (low, high), names in quantities.items()
    )


def is_untested(values: Array, name: str, quantity: str) -> NDArray[np.bool_]:
    """Return whether each "ct" or total "ti" lies outside the range in which a quantity was tested."""
    low, high = TESTED[quantity][name]
    return (values < low - _ROUNDING) | (values > high + _ROUNDING)


_TEXTS = {
    "ct_untested": f"Some turbines run at a C_T outside the tested range, which is {_tested_ranges('ct')}.",
    "ti_untested": f"The ambient total TI is outside the tested range, which is {_tested_ranges('ti')}.",
    "spacing_untested": f"Some turbines stand closer than {CLOSEST_TESTED:g} D, where the model is untested.",
    "rotors_overlap": "Some hubs are less than a rotor diameter apart. Positions must be in metres.",
    "uneven_directions": (
        "PyWake's aep() is wrong for uneven or repeated directions, since it gives each the same arc. Use "
        "even steps for the energy. effective_turbulence corrects for this."
    ),
    "coarse_rotor": (
        "A small turbine's wake is read at too few points of a larger rotor. Use wind_farm_model, or a "
        "rotor average with more points, such as EqGridRotorAvg(30)."
    ),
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
    """A farm's input lies outside the ranges in which the result is tested or accurate."""


class RangeNotes:
    """Collects a note for each kind of input that was limited or extrapolated, and warns of it once."""

    def __init__(self) -> None:
        self.notes: list[Note] = []
        self.quiet = False

    def check(self, quantity: str, ct: Array, ti: Array, ambient: Array, farthest: float) -> None:
        """Check the inputs of the wakes' "deficit" or "turbulence".

        They are each turbine's C_T, the total TI in which its wake mixes, the ambient total TI, and the
        largest distance [D] at which a wake is read.
        """
        ct, ti = np.broadcast_arrays(ct, ti)
        running = ct > 0
        highest, lowest = ti.max(initial=-np.inf, where=running), ti.min(initial=np.inf, where=running)
        highest, lowest = highest - _ROUNDING, lowest + _ROUNDING
        # A value beyond even a scenario's range gets that stronger warning alone.
        usual_ct = (ct >= _CT[0]) & (ct <= _CT[1])
        usual_ti = (ti >= _TI[0] - _ROUNDING) & (ti <= _TI[1] + _ROUNDING)
        found = {
            "ct_untested": (usual_ct & is_untested(ct, "ct", quantity)).any(),
            "ti_untested": (usual_ti & running & is_untested(ambient, "ti", quantity)).any(),
            "ct_limited": ct.max(initial=0) > _CT[1],
            "ct_low": ct.min(initial=1, where=running) < _CT[0],
            "ct_negative": ct.min(initial=0) < 0,
            "ti_high": highest > _TI[1],
            "ti_high_limited": highest > TI_LIMITS[1],
            "ti_low": lowest < _TI[0],
            "ti_low_limited": lowest < TI_LIMITS[0],
            "far_wake": farthest > _X[1] and running.any(),
        }
        for kind in filter(found.get, found):
            self.add(kind)

    def check_layout(self, hubs: Array, diameters: Array) -> None:
        """Check the distances between the hubs, whose positions have the shape (turbines, 3)."""
        distances, _ = KDTree(hubs).query(hubs, k=[2])  # to the nearest hub but itself
        closest = np.round(distances[:, 0] / diameters, 6).min()
        if closest < CLOSEST_TESTED:
            self.add("rotors_overlap" if closest < 1 else "spacing_untested")

    def add(self, kind: str) -> None:
        """Record the note of this kind and warn of it, unless that has been done before."""
        text = _TEXTS[kind]
        if text not in self.notes:
            self.notes.append(Note(text, "warning", f"farm.{kind}"))
            if not self.quiet:
                warnings.warn(f"wakecore's coupled wake: {text}", FarmRangeWarning, stacklevel=1)
