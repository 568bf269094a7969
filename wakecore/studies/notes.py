"""What a reader would otherwise misread in a study's numbers."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from wakecore._arrays import Array
from wakecore.notes import Note
from wakecore.results.validity import VALIDATED, is_validated
from wakecore.scenario import PARAMETERS, Scenario, model_label, unused_parameters
from wakecore.studies.quantities import OF_THE_PEAK, Place
from wakecore.studies.sampling import Samples
from wakecore.wakes import CLOSURES

PRODUCT = (
    "c and the Ψ line act only as a product, Ψ = c (psi_intercept + psi_slope·x). Raising c by 1 % is the "
    "same as raising both the intercept and the slope by 1 %, so c is not a separate influence."
)
NO_EFFECT = (
    "TI, α and the anisotropy do not move this model's k_w while the wake is set by hand. Ambient turbulence "
    "acts on a real wake through its growth, ν_t and Ψ, which are separate inputs here: to study TI, predict "
    "the wake, with the coupled closure. α only turns k_w into an intensity, ΔI = α√k_w."
)
STRETCH = (
    "ti and c_mixing only stretch the predicted wake along x. They move its highest k_w without "
    "changing it, and so lower the peak only once that lies before 3 D, where the search for the peak starts."
)
CONVERSION = (
    "α and the anisotropy do not move this model's k_w. α only turns it into an intensity, ΔI = α√k_w."
)
# By closure: what is easy to misread, and the parameters that it concerns.
PITFALLS = {
    "prescribed": {PRODUCT: {"c", "psi_intercept", "psi_slope"}, NO_EFFECT: {"ti", "alpha", "anisotropy"}},
    "coupled": {STRETCH: {"ti", "c_mixing"}, CONVERSION: {"alpha", "anisotropy"}},
}
BELOW_TOLERANCE = Note(
    "The quantity varies by less than the solver's tolerance, so the indices may rank only its error. "
    "Widen the ranges, choose a place with more turbulence, or tighten rtol.",
    "warning",
)


def about_parameters(scenario: Scenario, names: Collection[str]) -> list[str]:
    unused = unused_parameters(scenario)
    notes = [text for text, concerned in PITFALLS.get(scenario.closure, {}).items() if concerned & set(names)]
    if "ct" in names and scenario.measured_deficit is not None:
        notes.append("The deficit is measured, so ct moves only the empirical models.")
    elif "ct" in names and scenario.sigma0 is None and "sigma0" not in (*names, *unused):
        notes.append("The initial width follows ct, and its effect is counted as that of ct.")
    return notes + [f"{name} has no effect. {reason}" for name, reason in unused.items() if name in names]


def about_model(scenario: Scenario, ranges: Mapping[str, Sequence]) -> list[str]:
    """Whose model it is, if not the paper's, and where the study leaves the ranges in which it was tested."""
    tested, beyond = CLOSURES[scenario.closure].tested, []
    for name, (least, most) in tested.items():
        low, high = ranges[name][:2] if name in ranges else [getattr(scenario, name)] * 2
        sides = [f"below {least:g}"] * (low < least) + [f"above {most:g}"] * (high > most)
        beyond += [f"{PARAMETERS[name].symbol} {' or '.join(sides)}"] * bool(sides)
    warning = Note(
        f"This study extrapolates: no real wake with {', or '.join(beyond)} has tested the prediction.",
        "warning",
    )
    return [model_label(scenario.closure)] * bool(tested) + [warning] * bool(beyond)


def about_place(quantities: Collection[str], place: Place) -> list[str]:
    if set(quantities) <= set(OF_THE_PEAK) or is_validated(place.x):
        return []
    return [
        f"x = {place.x:g} D lies outside {VALIDATED[0]:g} to {VALIDATED[1]:g} D, "
        "where the paper validates the model."
    ]


def about_peak(scenario: Scenario, peak_x: Array) -> list[str]:
    """`peak_x` holds the peak's distance in each sample."""
    notes = []
    for end, side in ((VALIDATED[0], "upstream"), (scenario.x_max, "downstream")):
        if count := int(np.isclose(peak_x, end, rtol=0, atol=1e-6).sum()):
            share = f"In {count:,} of {peak_x.size:,} samples the" if peak_x.size > 1 else "The"
            notes.append(
                f"{share} peak lies at x = {end:g} D, where the search for it ends: k_w is larger still "
                f"further {side}, and peak_x cannot follow it."
            )
    return notes


def about_samples(samples: Samples, consequence: str) -> list[str]:
    notes: list[str] = []
    total = len(samples.quantities)
    if samples.failures:
        causes = Counter(cause for _, cause in sorted(samples.failures.items()))
        counted = f"{len(samples.failures):,} of {total:,} samples failed. {consequence}"
        notes.append(
            Note(f"{counted} The commonest cause: {causes.most_common(1)[0][0].rstrip('.')}.", "warning")
        )
    if held := int(samples.held.sum()):
        notes.append(
            f"In {held:,} of {total:,} samples, σ is held wider over some stretch, to carry the thrust."
        )
    return notes


def listed(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
