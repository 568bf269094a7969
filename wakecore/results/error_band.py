"""The error band of a prediction: the range of measured over predicted values on the public wakes."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wakecore._wording import listed
from wakecore.evidence.summary import Span
from wakecore.notes import Note
from wakecore.wakes import WAKE_KINDS

BAND_LABEL = "Range seen on real wakes"
_SYMBOLS = {"ct": "C_T", "ti": "TI"}


class ExtrapolationWarning(UserWarning):
    """An error band was asked for outside the x, C_T or TI of the wakes that it comes from."""


class ErrorBand(NamedTuple):
    """What is known of the error of one scenario's turbulence.

    Attributes
    ----------
    note : Note
        Says what the band is, or why none is known.
    factors : dict
        For "rotor_intensity" and "max_kw", the factors (low, high) on the predicted value. They are the same
        at every x. It is empty if no band is known.
    x : (float, float)
        The first and the last station [D] of the wakes that the band comes from.
    outside : tuple of str
        The scenario's values that lie outside those of these wakes, in words.
    """

    note: Note
    factors: Mapping[str, Span] = {}
    x: Span = (np.nan, np.nan)
    outside: tuple[str, ...] = ()

    @property
    def known(self) -> bool:
        return bool(self.factors)

    def warning(self, x: ArrayLike | None = None) -> Note:
        """Warn if C_T, TI or any of the stations x [D] is outside those seen. Otherwise the note is empty."""
        outside, (first, last) = list(self.outside), self.x
        if x is not None and np.any(np.less(x, first) | np.greater(x, last)):
            outside.append(f"a station outside {first:g} to {last:g} D")
        if not outside:
            return Note("")
        text = f"The error may be larger than this range: none of its wakes has {' or '.join(outside)}."
        return Note(text, "warning", "band.extrapolated")

    def notes(self, x: ArrayLike | None = None) -> list[Note]:
        """Return the note, and the warning if there is one."""
        return [note for note in (self.note, self.warning(x)) if note]


def band_of(values: Mapping[str, Any]) -> ErrorBand:
    """Return the error band for a scenario's parameter values. This needs no solve."""
    kind = WAKE_KINDS[values["closure"]]
    evidence = kind.evidence
    if evidence is None:
        if values.get("measured_deficit") is not None:
            return _unknown("for a wake with a measured deficit")
        return _unknown("for this kind of wake" if kind.predicts else "for a wake that is set by hand")
    if changed := [
        f"{name} = {value:g}" for name, value in evidence.constants.items() if values[name] != value
    ]:
        return _unknown(f"with these constants: real wakes were compared with {listed(changed)}")
    rotor, peak = (
        "{:.2f} to {:.2f}".format(*evidence.factors[name]) for name in ("rotor_intensity", "max_kw")
    )
    text = (
        f"On {evidence.wakes} measured or simulated wakes, from {evidence.x[0]:g} to {evidence.x[1]:g} D, "
        f"the added intensity on a rotor was {rotor} times the prediction, and the maximum k_w {peak} times. "
        "This is the range seen on a few wakes, not a confidence interval."
    )
    outside = tuple(
        f"{_SYMBOLS[name]} = {values[name]:g}"
        for name, (low, high) in evidence.tested["turbulence"].items()
        if not low <= values[name] <= high
    )
    return ErrorBand(Note(text, code="band.range"), evidence.factors, evidence.x, outside)


def _unknown(case: str) -> ErrorBand:
    return ErrorBand(Note(f"No error band is known {case}.", code="band.unknown"))
