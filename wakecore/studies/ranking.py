"""Whether a sample is large enough to put the parameters in order."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from wakecore._arrays import Array
from wakecore.studies.notes import listed

LEAST_SAMPLES = 64  # below this, the intervals are themselves unreliable
NEGLIGIBLE = 0.01


def unranked_groups(names: Sequence[str], total: Array, low: Array, high: Array) -> list[list[str]]:
    """Runs of parameters, largest total index first, that overlapping intervals link.

    The order among those that are surely negligible is of no interest.
    """
    order = [index for index in np.argsort(-total, kind="stable") if high[index] >= NEGLIGIBLE]
    joined = np.zeros(len(order), dtype=bool)
    for first, second in combinations(range(len(order)), 2):
        if low[order[first]] <= high[order[second]]:
            joined[first + 1 : second + 1] = True
    groups = np.split(np.array([names[index] for index in order]), np.flatnonzero(~joined)[1:])
    return [group.tolist() for group in groups if group.size > 1]


def verdict(names: Sequence[str], total: Array, low: Array, high: Array, samples: int) -> tuple[bool, str]:
    """Whether the total indices are ranked, and the same in words."""
    if not total.any():
        return True, "The quantity does not change over these ranges, so every index is zero."
    if samples < LEAST_SAMPLES:
        return False, (
            f"The sample is too small to rank the parameters: with under {LEAST_SAMPLES} base samples, "
            "even the intervals are unreliable."
        )
    if groups := unranked_groups(names, total, low, high):
        return False, (
            f"The sample is too small to rank {', or '.join(map(listed, groups))}: the intervals of "
            "their total indices overlap. Four times the samples halves each interval."
        )
    matter = [names[index] for index in np.argsort(-total, kind="stable") if high[index] >= NEGLIGIBLE]
    rest = f" The rest stay under {NEGLIGIBLE:g}." if len(matter) < len(names) else ""
    return True, f"The sample is large enough to rank the total indices: {' > '.join(matter)}.{rest}"
