"""Check that the speed outside the wake is U0, and that the deficit is of a possible size."""

from collections.abc import Iterator, Sequence

import numpy as np

from wakecore._wording import listed
from wakecore.measured.checks.columns import column_of, is_normalised
from wakecore.measured.checks.findings import Candidate, Finding
from wakecore.measured.checks.profile_statistics import MIN_DEFICIT, Traverse, known_median, rounded
from wakecore.measured.checks.turbulence import background_intensity
from wakecore.measured.prepare.shapes import MAX_OFFSET
from wakecore.reading.profiles import Profiles
from wakecore.reading.quantities import QUANTITIES

# How far the outer speed may be from U0 without a warning and without an error. Blockage gives the public
# sets up to 0.045 U0.
_WARNING_GAP, _ERROR_GAP = 0.05, MAX_OFFSET
_MAX_DEFICIT = 1.5  # U0


def compare_station_speeds(traverses: Sequence[Traverse]) -> Iterator[Finding]:
    """Name the stations whose velocity is on another scale than that of the sound ones."""
    cure = "correct those rows, or leave them out"
    # A short profile may level off inside the wake.
    speeds = {each.x: each.statistics.outer_speed for each in traverses if each.fields["r"].max() > 1}
    usual = known_median(speed for speed in speeds.values() if abs(speed - 1) <= _WARNING_GAP)
    if not np.isfinite(usual):
        return
    deep = [each.x for each in traverses if each.statistics.depth > _MAX_DEFICIT]
    gaps = {x: gap for x, u in speeds.items() if (gap := min(abs(u - usual), abs(u - 1))) > _WARNING_GAP}
    if 0 < len(deep) < len(traverses):
        yield Finding(
            "outer speed", "error",
            f"At x/D = {listed(deep)} the deficit is above {_MAX_DEFICIT:g} U0, unlike the other stations'",
            "the velocity has another unit there", cure, code="speed.station",
        )  # fmt: skip
    elif gaps:
        speed = known_median(speeds[x] for x in gaps)
        yield Finding(
            "outer speed", "error" if max(gaps.values()) > _ERROR_GAP else "warning",
            f"At x/D = {listed(gaps)} the speed outside the wake is {speed:.3g} U0, against {usual:.3g} U0 "
            "at the other stations",
            "the velocity has another unit there, or is from a run with another inflow speed", cure,
            code="speed.station", value=speed,
        )  # fmt: skip


def check_speed(profiles: Profiles, traverses: Sequence[Traverse], ti: float | None) -> Iterator[Finding]:
    """Check the depth of the wake, and the median speed outside it."""
    depth = max(each.statistics.depth for each in traverses)
    speed = known_median(each.statistics.outer_speed for each in traverses)
    observed = f"Outside the wake the speed is {speed:.3g} U0"
    if depth < MIN_DEFICIT:
        yield Finding(
            "outer speed", "error", "The velocity shows no wake", "the wrong column is read as the velocity",
            "correct the columns", code="speed.no_wake", value=depth,
        )  # fmt: skip
    elif depth > _MAX_DEFICIT:
        yield Finding(
            "outer speed", "error", f"The largest deficit is {depth:.3g} U0",
            "the deficit is in per cent or in m/s, or a number stands for missing values",
            "give its unit, or empty those cells", code="speed.depth", value=depth,
        )  # fmt: skip
    elif abs(speed - 1) > _WARNING_GAP:
        yield Finding(
            "outer speed", "error" if abs(speed - 1) > _ERROR_GAP else "warning",
            f"{observed}, where it should be 1",
            "the velocity is divided by another speed than the inflow's at hub height, or blockage speeds up "
            "the flow",
            "give the inflow's speed at hub height, or normalise the file by it",
            code="speed.outer", value=speed, candidates=tuple(_rescalings(profiles, traverses, ti)),
        )  # fmt: skip
    elif np.isfinite(speed):
        yield Finding("outer speed", "passed", observed, code="speed.ok", value=speed)


def _rescalings(profiles: Profiles, traverses: Sequence[Traverse], ti: float | None) -> Iterator[Candidate]:
    """Propose to normalise by the measured outer speed, if the profiles level off so that it is known."""
    speed = known_median(each.statistics.outer_speed for each in traverses if each.statistics.levels_off)
    velocity, report = column_of(profiles, "U"), profiles.understood
    if velocity is None or not speed > 0:
        return

    def scales(powers: dict[str, int]) -> dict[str, dict[str, float]]:
        factors = {name: report.scales[name] / rounded(speed) ** power for name, power in powers.items()}
        return {"scales": {name: rounded(factor, 4) for name, factor in factors.items()}}

    if report.u0 and not is_normalised(profiles, velocity):
        yield Candidate("the given inflow speed is wrong", {"u0": rounded(report.u0 * speed)})
    else:
        powers = {
            column.quantity: power
            for column in report.columns
            if column.quantity and is_normalised(profiles, column)
            if (power := _power_of_u0(profiles, column.quantity))
        }
        yield Candidate("the whole file is normalised by the wrong speed", scales(powers))
    # A wrong inflow speed puts the background off TI by the same factor. If it is nearer to TI than
    # that, the velocity alone may be at fault.
    ratio = background_intensity(traverses) / ti if ti else np.nan
    if ratio > 0 and abs(np.log(ratio)) < abs(np.log(ratio / speed)):
        yield Candidate("the velocity alone has the wrong scale", scales({"U": 1}))


def _power_of_u0(profiles: Profiles, quantity: str) -> int:
    """Return the power of U0 that normalises a quantity. It is 0 for an intensity over the local speed."""
    if "intensity" in quantity:
        meaning = profiles.source.options.intensity if profiles.source else None
        return 0 if str(meaning).endswith("_local") else 1
    return QUANTITIES[quantity].speed
