"""Where a case's measurements come from: a public set, which a link can name, or the user's own files."""

from functools import cache

from dashboard.state import Cases
from wakecore import MeasuredDeficit, measured
from wakecore.files.points import MeasuredPoints, VerticalPoints

OWN = "own"  # in place of a public set's name
SETS_WITH_POINTS = {**measured.PUBLIC_SETS, **measured.VERTICAL_SETS}


@cache
def public_wake(name: str, *, with_offset: bool) -> tuple[MeasuredDeficit, MeasuredPoints]:
    """Return the deficit and the points of a public set, without downloading it."""
    wake = measured.fold(measured.load_public(name, download=False))
    return wake.deficit, wake.points(with_offset=with_offset)


@cache
def public_profiles(name: str) -> VerticalPoints:
    """Return the points of a public set of vertical profiles, without downloading it."""
    return VerticalPoints.of(measured.load_vertical(name, download=False))


def missing_deficit(called: str, name: str) -> str:
    """Explain why a case from a link gives other numbers than it gave its sender."""
    if name in measured.PUBLIC_SETS:
        lacks = f"“{measured.PUBLIC_SETS[name].title}”, which this server has not fetched"
        cure = "Choose that set on the Data page, and then open the link again"
    else:
        lacks, cure = "which a link cannot carry", "A scenario file holds it"
    return (
        f"{called} was made with a measured wake, {lacks}. Its deficit now follows from the thrust, "
        f"so its numbers differ from the original’s. {cure}."
    )


def missing_deficits(cases: Cases) -> list[str]:
    """Return that explanation for each case that lacks its measured deficit."""
    called = {"This case": cases.live} | {f"The pin “{name}”": case for name, case in cases.pins.items()}
    return [missing_deficit(words, case.missing) for words, case in called.items() if case.missing]
