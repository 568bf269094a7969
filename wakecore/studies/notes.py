"""The notes that go with a study: warnings, and explanations of results that are easy to misread."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.notes import Note
from wakecore.results.validity import VALIDATED, is_validated
from wakecore.scenario import PARAMETERS, Scenario, kind_of, model_label, unused_parameters
from wakecore.studies.quantities import OF_THE_PEAK, Place
from wakecore.studies.sampling import Samples

BELOW_TOLERANCE = Note(
    "The quantity varies by less than the solver's tolerance, so the indices may rank only its error. "
    "Widen the ranges, choose a place with more turbulence, or tighten rtol.",
    "warning",
    "ranking.below_tolerance",
)


def about_parameters(scenario: Scenario, names: Collection[str]) -> list[Note]:
    """Notes on those of the varied parameters that do not act as a reader would expect."""
    unused = unused_parameters(scenario)
    notes = [note for note, concerned in kind_of(scenario).pitfalls.items() if set(concerned) & set(names)]
    if "ct" in names and scenario.measured_deficit is not None:
        text = "The deficit is measured, so ct changes only the empirical models."
        notes.append(Note(text, code="parameter.measured_deficit"))
    elif "ct" in names and scenario.sigma0 is None and "sigma0" not in (*names, *unused):
        text = "The initial width follows ct, and its effect is counted as that of ct."
        notes.append(Note(text, code="parameter.automatic_width"))
    for name, reason in unused.items():
        if name in names:
            notes.append(Note(f"{name} has no effect. {reason}", code="parameter.unused"))
    return notes


def about_model(scenario: Scenario, ranges: Mapping[str, Sequence]) -> list[Note]:
    """For a model that is not the paper's: its credit, and a warning if the study leaves its tested range."""
    kind = kind_of(scenario)
    if kind.from_paper:
        return []
    notes, untested = [model_label(scenario.closure)], []
    for name, (least, most) in kind.tested.get("turbulence", {}).items():
        low, high = ranges[name][:2] if name in ranges else [getattr(scenario, name)] * 2
        sides = []
        if low < least:
            sides.append(f"below {least:g}")
        if high > most:
            sides.append(f"above {most:g}")
        if sides:
            untested.append(f"{PARAMETERS[name].symbol} {' or '.join(sides)}")
    if untested:
        text = (
            f"This study extrapolates: the predicted turbulence was not tested with {', or '.join(untested)}."
        )
        notes.append(Note(text, "warning", "model.extrapolated"))
    return notes


def about_place(quantities: Collection[str], place: Place) -> list[Note]:
    """A note if a quantity is read at a station where the model has not been validated."""
    if set(quantities) <= set(OF_THE_PEAK) or is_validated(place.x):
        return []
    text = (
        f"x = {place.x:g} D lies outside {VALIDATED[0]:g} to {VALIDATED[1]:g} D, "
        "where the paper validates the model."
    )
    return [Note(text, code="station.not_validated")]


def about_peak(scenario: Scenario, peak_x: Array) -> list[Note]:
    """Notes on peaks at either end of the searched range. `peak_x` holds each sample's peak distance [D]."""
    notes = []
    ends = ((VALIDATED[0], "before", "peak.before_range"), (scenario.x_max, "beyond", "peak.beyond_range"))
    for end, side, code in ends:
        if count := int(np.isclose(peak_x, end, rtol=0, atol=1e-6).sum()):
            opening = f"In {count:,} of {peak_x.size:,} samples the" if peak_x.size > 1 else "The"
            text = (
                f"{opening} true peak lies {side} {end:g} D, outside the range that is searched. "
                f"The largest k_w at x = {end:g} D is given in its place."
            )
            notes.append(Note(text, code=code))
    return notes


def about_samples(samples: Samples, consequence: str) -> list[Note]:
    """Notes on samples that failed or had their wake widened. `consequence` says what a failure costs."""
    notes, total = [], len(samples.quantities)
    if samples.failures:
        causes = Counter(cause for _, cause in sorted(samples.failures.items()))
        text = (
            f"{len(samples.failures):,} of {total:,} samples failed. {consequence} "
            f"The commonest cause: {causes.most_common(1)[0][0].rstrip('.')}."
        )
        notes.append(Note(text, "warning", "samples.failed"))
    if held := int(samples.held.sum()):
        text = (
            f"In {held:,} of {total:,} samples, the width σ was increased over part of the wake, "
            "because a narrower deficit cannot balance the thrust."
        )
        notes.append(Note(text, code="samples.width_held"))
    return notes


def list_all(names: Iterable[str]) -> str:
    """Join parameters' names as "a, b and c", without shortening a long list."""
    return listed(names, most=len(PARAMETERS))
