"""Check that every station has a wake, and that it recovers at a rate that fits x in rotor diameters."""

from collections.abc import Iterator, Sequence

import numpy as np

from wakecore._wording import listed
from wakecore.measured.checks.findings import Finding
from wakecore.measured.checks.profile_statistics import Traverse, known_median

_FURTHEST = 50.0  # D
_NEAR_WAKE = 2.0  # D; past it, a deficit falls no faster than x^(−2)


def find_empty_stations(traverses: Sequence[Traverse]) -> Iterator[Finding]:
    """Name the stations whose deficit is far below the smallest that the other stations make possible."""
    x = np.maximum([each.x for each in traverses], _NEAR_WAKE)
    depths = np.array([t.statistics.depth + np.fmax(1 - t.statistics.outer_speed, 0) for t in traverses])
    smallest = (depths * np.minimum(x / x[:, None], 1) ** 2).max(axis=1)
    empty = [each.x for each, is_faint in zip(traverses, depths < smallest / 4, strict=True) if is_faint]
    if not empty:
        return
    observed = f"There is hardly a wake at x/D = {listed(empty)}, unlike at the other stations"
    cause = "those rows are a run without the turbine, miss the wake, or have another unit"
    cure = "leave them out, or correct them"
    if empty[0] == traverses[0].x:
        cause = f"x is measured from the inlet and not from the rotor, or runs upstream; or {cause}"
        cure = f"give the x at which the rotor stands; or {cure}"
    yield Finding("stations", "error", observed, cause, cure, code="stations.no_wake", value=empty[0])


def check_recovery(traverses: Sequence[Traverse]) -> Iterator[Finding]:
    """Check that the deficit decays downstream, and neither far too slowly nor far too fast."""
    first, last = traverses[0], traverses[-1]
    start, end = first.statistics.depth, last.statistics.depth
    cure = "give the unit of x, and where the rotor stands"
    # Even in a laminar inflow, the deficit falls about as x^(−2/3).
    if known_median(each.x for each in traverses) > _FURTHEST and end > 2 * last.x ** (-2 / 3):
        yield Finding(
            "stations", "error", f"At x/D = {last.x:g} the deficit is still {end:.2g} U0",
            "x is not in rotor diameters from the rotor", cure, code="stations.too_far", value=last.x,
        )  # fmt: skip
    elif len(traverses) > 1 and last.x < 1 and end < 0.7 * start:
        yield Finding(
            "stations", "error",
            f"By x/D = {last.x:g} the wake has recovered as far as others do in several diameters",
            "x is not in rotor diameters", cure, code="stations.too_near", value=last.x,
        )  # fmt: skip
    elif len(traverses) > 2 and first.x >= _NEAR_WAKE and end > 1.3 * start:
        yield Finding(
            "stations", "warning",
            f"The deficit grows from x/D = {first.x:g} to {last.x:g}, where it should recover",
            "x runs upstream, the stations are mixed up, or a second turbine stands between them",
            "check the stations", code="stations.growing",
        )  # fmt: skip
