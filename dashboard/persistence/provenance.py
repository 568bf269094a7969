"""Where a case's measurements come from: a public set, which a link can name, or the user's own files."""

from functools import cache
from typing import NamedTuple

from wakecore import MeasuredDeficit, Scenario, measured
from wakecore.files.points import AnyPoints, MeasuredPoints, VerticalPoints

OWN = "own"  # in place of a public set's name
SETS_WITH_POINTS = {**measured.PUBLIC_SETS, **measured.VERTICAL_SETS}


class Snapshot(NamedTuple):
    """The live case or a pinned one. `missing` names a measured deficit that its link could not supply."""

    scenario: Scenario
    points: AnyPoints | None = None
    missing: str = ""
    keeps_empirical: bool = False  # whether a pin also has curves of the empirical models


@cache
def public_wake(name: str, *, with_offset: bool) -> tuple[MeasuredDeficit, MeasuredPoints]:
    """The deficit and the points of a public set. Only the Data page downloads one."""
    wake = measured.fold(measured.load_public(name, download=False))
    return wake.deficit, wake.points(with_offset=with_offset)


@cache
def public_profiles(name: str) -> VerticalPoints:
    """The points of a public set of vertical profiles, without downloading it."""
    return VerticalPoints.of(measured.load_vertical(name, download=False))


def missing_deficit(called: str, name: str) -> str:
    """The message that explains why a case from a link gives other numbers than it gave its sender."""
    if name in measured.PUBLIC_SETS:
        lacks = f"“{measured.PUBLIC_SETS[name].title}”, which this server has not fetched"
        cure = "Choose that set on the Data page, and then open the link again"
    else:
        lacks, cure = "which a link cannot carry", "A scenario file holds it"
    return (
        f"{called} was made with a measured wake, {lacks}. Its deficit now follows from the thrust, "
        f"so its numbers differ from the original’s. {cure}."
    )
