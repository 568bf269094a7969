"""The notes that go with a study: warnings, and explanations of results that are easy to misread."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.notes import Note
from wakecore.results.models import MODEL
from wakecore.results.validity import TESTED_HUB_HEIGHTS, VALIDATED, is_validated, shear_notes
from wakecore.scenario import PARAMETERS, Scenario, kind_of, model_label, unused_parameters
from wakecore.studies.quantities import PEAK_QUANTITIES, Place, columns, in_shear
from wakecore.studies.sampling import Sampler, Samples

Ends = Mapping[str, tuple[float, float]]  # the least and the greatest value of each varied parameter
BAND_LEAVES_OUT = Note(
    "The band shows only the spread that the varied inputs cause. It leaves out the model's own error, so a "
    "real wake may well lie outside it.",
    code="band.inputs_only",
)


def about_study(
    scenario: Scenario, varied: Collection[str], ends: Ends, sampler: Sampler, samples: Samples
) -> list[Note]:
    """Return the notes that every kind of study gives for one of its cases."""
    quantities = sampler.quantities
    notes = about_parameters(scenario, varied, in_shear(quantities)) + about_place(quantities, sampler.place)
    if "peak_x" in quantities:
        notes += about_peak(scenario, samples.quantities[:, columns(quantities).index(("peak_x", MODEL)), 0])
    notes += about_model(scenario, ends)
    if in_shear(quantities):
        notes += about_shear({name: (value, value) for name, value in sampler.values.items()} | dict(ends))
    return notes


def about_parameters(scenario: Scenario, names: Collection[str], sheared: bool) -> list[Note]:
    """Return notes on those of the varied parameters that do not act as a reader would expect."""
    unused = unused_parameters(scenario, in_shear=sheared)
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


def about_model(scenario: Scenario, ends: Ends) -> list[Note]:
    """Credit a model that is not the paper's, and warn if the study leaves its tested range."""
    kind = kind_of(scenario)
    if kind.from_paper:
        return []
    notes, untested = [model_label(scenario.closure)], []
    for name, (least, most) in kind.tested.get("turbulence", {}).items():
        low, high = ends.get(name, [getattr(scenario, name)] * 2)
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


def about_shear(ends: Ends) -> list[Note]:
    """Credit the sheared wake, and warn if the study reaches inflows that no data have tested."""
    lowest, highest = ends["hub_height"]
    return shear_notes(ends["shear"][1], highest if highest > TESTED_HUB_HEIGHTS[1] else lowest)


def about_place(quantities: Collection[str], place: Place) -> list[Note]:
    """Return a note if a quantity is read at a station where the paper did not test its model."""
    outside = [station for station in place.stations.tolist() if not is_validated(station)]
    if set(quantities) <= set(PEAK_QUANTITIES) or not outside:
        return []
    text = (
        f"x = {listed(outside)} D {'lie' if len(outside) > 1 else 'lies'} outside {VALIDATED[0]:g} to "
        f"{VALIDATED[1]:g} D, where the paper compares its model with measurements."
    )
    return [Note(text, code="station.not_validated")]


def about_peak(scenario: Scenario, peak_x: Array) -> list[Note]:
    """Return notes on peaks at an end of the searched range. `peak_x` [D] has one for each sample."""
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
    """Return notes on samples that failed or need care. `consequence` says what a failure costs."""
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
    if samples.negative.any():
        text = (
            "In some samples the total turbulence k_0 + k_w is negative near the ground, which is impossible."
        )
        notes.append(Note(text, "warning", "shear.negative_tke"))
    return notes


def list_all(names: Iterable[str]) -> str:
    """Join parameters' names as "a, b and c", without shortening a long list."""
    return listed(names, most=len(PARAMETERS))
