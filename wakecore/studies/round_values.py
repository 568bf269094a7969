"""Repeats a sweep at a few round values, so that the legend of its profiles is easy to read."""

import math

import numpy as np

from wakecore.errors import WakecoreError
from wakecore.studies.inputs import Range, Values
from wakecore.studies.series import swept_axes
from wakecore.studies.study import Study
from wakecore.studies.sweeps import sweep

MOST_VALUES = 6


def at_round_values(study: Study) -> Study:
    """Return the same sweep at round values of its parameter, or the study itself if its values were listed.

    The result is kept with the study, so a worker process can solve it before the page asks for it.
    """
    settings, axes = study.settings, swept_axes(study.dataset, study.settings)
    if "profiles" not in study.tables or not axes or isinstance(settings["ranges"][axes[0]], Values):
        return study
    if study._at_round_values is None:
        given, swept = settings["ranges"][axes[0]], study.dataset[axes[0]].values
        values = round_values(swept.min(), swept.max(), log=isinstance(given, Range) and given.scale == "log")
        options = {name: settings[name] for name in ("x", "r", "rtol")}
        ranges = settings["ranges"] | {axes[0]: Values(values)}
        try:
            again = sweep(study.scenario, ranges, quantity=study.quantities[0], executor=1, **options)
        except WakecoreError:  # none of them could be solved
            return study
        study._at_round_values = again
    return study._at_round_values


def round_values(low: float, high: float, *, log: bool) -> tuple[float, ...]:
    """Return up to MOST_VALUES round numbers, spread over a range."""
    if log:
        decades = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
        for steps, every in (((1, 2, 5), 1), ((1, 3), 1), ((1,), 1), ((1,), math.ceil(len(decades) / 5))):
            values = [float(f"{step}e{decade}") for decade in decades[::every] for step in steps]
            if 3 <= len(inside := tuple(each for each in values if low <= each <= high)) <= MOST_VALUES:
                return inside
    decade = 10.0 ** math.floor(math.log10((high - low) / MOST_VALUES))
    for step in decade * np.array([1, 2, 2.5, 5, 10, 20]):
        counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        if len(counts) <= MOST_VALUES:
            break
    return tuple(float(f"{count * step:.15g}") for count in counts)
