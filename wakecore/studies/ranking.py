"""Whether a Sobol study has enough samples to rank its parameters."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from wakecore._arrays import Array
from wakecore.notes import Note
from wakecore.studies.notes import list_all

LEAST_SAMPLES = 64  # below this, the intervals are themselves unreliable
NEGLIGIBLE = 0.01
BELOW_TOLERANCE = Note(
    "The quantity varies by less than the solver's tolerance, so the indices may rank only its error. "
    "Widen the ranges, choose a place with more turbulence, or tighten rtol.",
    "warning",
    "ranking.below_tolerance",
)


def below_tolerance(quantity: str, drawn: Array, kw: Array, rtol: float) -> bool:
    """Return whether the `drawn` values spread less than the solver's error. `kw` holds the profiles."""
    # The solver's error is a share of the peak, however small k_w is at the point.
    size = {"point_kw": kw.max(), "peak_r": 1.0}.get(quantity, np.nanmean(np.abs(drawn)))
    return bool(np.nanstd(drawn) < rtol * size)


def ranking_note(names: Sequence[str], total: Array, low: Array, high: Array, samples: int) -> Note:
    """State the order of the total indices, or warn if their intervals (`low`, `high`) leave it open.

    Parameters whose whole interval lies under NEGLIGIBLE need not be in order among themselves.
    """
    if not total.any():
        text = "The quantity does not change over these ranges, so every index is zero."
        return Note(text, code="ranking.constant")
    if samples < LEAST_SAMPLES:
        text = (
            f"The sample is too small to rank the parameters: with under {LEAST_SAMPLES} base samples, "
            "even the intervals are unreliable."
        )
        return Note(text, "warning", "ranking.few_samples")
    order = [index for index in np.argsort(-total, kind="stable") if high[index] >= NEGLIGIBLE]
    ranked = [names[index] for index in order]
    if groups := _overlapping_groups(ranked, low[order], high[order]):
        text = (
            f"The sample is too small to rank {', or '.join(map(list_all, groups))}: the intervals of "
            "their total indices overlap. Four times as many samples would about halve each interval."
        )
        return Note(text, "warning", "ranking.overlap")
    text = f"The sample is large enough to rank the total indices: {' > '.join(ranked)}."
    if len(ranked) < len(names):
        text += f" The rest stay under {NEGLIGIBLE:g}."
    return Note(text, code="ranking.settled")


def _overlapping_groups(names: Sequence[str], low: Array, high: Array) -> list[list[str]]:
    """Group the parameters that are linked by overlapping intervals, with the largest index first."""
    joins_previous = np.zeros(len(names), dtype=bool)
    for first, second in combinations(range(len(names)), 2):
        if low[first] <= high[second]:
            joins_previous[first + 1 : second + 1] = True
    groups = np.split(np.array(names), np.flatnonzero(~joins_previous)[1:])
    return [group.tolist() for group in groups if group.size > 1]
