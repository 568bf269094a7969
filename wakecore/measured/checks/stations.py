"""Check that every station has a wake, and that it recovers at a rate that fits x in rotor diameters."""

from collections.abc import Iterator, Sequence

import numpy as np

from wakecore._wording import listed
from wakecore.measured.checks.findings import Finding
from wakecore.measured.checks.profile_statistics import NEAR_WAKE, Traverse, known_median, noise_of
from wakecore.results.models import ROTOR_RADIUS

_FURTHEST = 50.0  # D
# By how much the deficit may grow from the first station to the last, if the wake narrows and if it widens.
# In the public sets it grows by up to 4 % from one station to a later one.
_NARROWING_GROWTH, _WIDENING_GROWTH = 1.15, 1.3


def find_empty_stations(traverses: Sequence[Traverse]) -> Iterator[Finding]:
    """Name the stations whose deficit is far below the smallest that the other stations make possible."""
    x = np.maximum([each.x for each in traverses], NEAR_WAKE)
    depths = np.array([t.statistics.depth + np.fmax(1 - t.statistics.outer_speed, 0) for t in traverses])
    # Past the near wake, a deficit falls no faster than x^(−2).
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
    else:
        yield from _check_growth(traverses)


def _check_growth(traverses: Sequence[Traverse]) -> Iterator[Finding]:
    """Check that the wake does not deepen downstream.

    A rising pressure, as behind a hill, can deepen a wake, but it also widens it. Nothing behind a single
    turbine makes it deeper and narrower.
    """
    whole = [each for each in traverses if _reaches_core(each)]
    if len(whole) < 2 or whole[-1].x <= NEAR_WAKE:
        return
    first, last = whole[0], whole[-1]
    # Close behind an actuator disc, the deficit is still growing while the pressure recovers.
    start = first.statistics.depth * 2 / (1 + first.x / np.hypot(first.x, ROTOR_RADIUS))
    end = last.statistics.depth
    noise = max(noise_of(each.fields["deficit"]) for each in (first, last))
    observed = (
        f"The deficit grows from {first.statistics.depth:.2g} U0 at x/D = {first.x:g} to {end:.2g} U0 at "
        f"{last.x:g}"
    )
    cause = "x runs upstream, the stations are mixed up, or a second turbine stands between them"
    cure = "if x runs upstream, give it a factor of −1 and say where the rotor stands; or check the stations"
    narrows = last.statistics.half_width < 1.05 * first.statistics.half_width
    if narrows and end > max(_NARROWING_GROWTH * start, start + 3 * noise):
        observed += " without widening, which no turbine's wake does"
        yield Finding("stations", "error", observed, cause, cure, code="stations.reversed", value=end)
    elif len(whole) > 2 and end > _WIDENING_GROWTH * start:
        observed += ", where it should recover"
        yield Finding("stations", "warning", observed, cause, cure, code="stations.growing", value=end)


def _reaches_core(traverse: Traverse) -> bool:
    """Whether a station has velocities near enough to the axis to show the wake's whole depth."""
    is_known = np.isfinite(traverse.fields["deficit"])
    return bool(traverse.fields["r"][is_known].min() < ROTOR_RADIUS / 2)
