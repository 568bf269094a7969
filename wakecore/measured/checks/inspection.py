"""Check the physics of measured profiles before anything is fitted to them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from wakecore._arrays import Array, read_only
from wakecore._wording import counted, listed
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.measured.checks.axis import displaced_turbulence, locate_axis
from wakecore.measured.checks.findings import Finding, gravest_first
from wakecore.measured.checks.masks import masked_points, tke_name, wild_deficits, wild_tke
from wakecore.measured.checks.plausibility import Traverse, implausibilities
from wakecore.measured.checks.profile_statistics import outline
from wakecore.reading.profiles import MIN_POINTS, Profiles, station_slices
from wakecore.solvers.problem import finite_number

MAX_STATIONS = 60
CENTRES = ("axis", "fitted")
_CLEAR = 0.45  # The share of the deepest deficit below which noise may hide a station's centre and width.


@dataclass(frozen=True, eq=False)
class Inspection:
    """What `check` returns.

    Attributes
    ----------
    profiles : Profiles
        The same points, with NaN for masked values. Their y is still the file's.
    axis : float
        The y [D] that is taken for the wake's axis.
    x, centres : ndarray
        The stations that are used [D], and the y [D] about which each is folded.
    findings : tuple of Finding
        The outcome of each check that could be made: errors first, then warnings, then those that passed.
    """

    profiles: Profiles
    axis: float
    x: Array
    centres: Array
    findings: tuple[Finding, ...]

    @property
    def failures(self) -> tuple[Finding, ...]:
        """The errors and the warnings."""
        return tuple(finding for finding in self.findings if finding.severity != "passed")

    def stations(self) -> dict[float, dict[str, Array]]:
        """At each x [D], the fields, and "y" [D] measured from that station's centre."""
        stations = _stations(self.profiles)
        for station, centre in zip(stations.values(), self.centres, strict=True):
            station["y"] = station["y"] - centre
        return stations


def check(
    profiles: Profiles,
    *,
    ct: float | None = None,
    ti: float | None = None,
    centre: str | float = "axis",
    background: float | None = None,
) -> Inspection:
    """Find the wake's axis and any masked points, and test whether the numbers can be a turbine's wake.

    This catches a wrong origin of y, radii for diameters and wrong units. It takes milliseconds.

    Parameters
    ----------
    profiles : Profiles
        From `read_profiles` or `load_public`.
    ct, ti : float, optional
        The thrust coefficient and the ambient intensity √(2k/3)/U0 [-]. Without them, the data are only
        compared with what any turbine could give.
    centre : {"axis", "fitted"} or float
        "axis" is y = 0, unless the wake lies more than 0.25 D from it, or its stations agree on a smaller
        offset: then its axis is found. "fitted" is each station's own centre, and a number is the y [D] of
        the axis.
    background : float, optional
        The ambient TKE k0 [U0²], in place of the file's.

    Returns
    -------
    Inspection
        A check that fails raises nothing here; it is among the `findings`.
    """
    checked_profiles(profiles)
    if isinstance(centre, str) and centre not in CENTRES:
        raise unknown_name("centre", centre, [*CENTRES, "a number"])
    ct = _within("ct", profiles.ct if ct is None else ct, 2)
    ti = _within("ti", profiles.ti if ti is None else ti, 1)
    background = _within("the background", background, 1, " U0²")
    profiles, masked = _without_masked_points(profiles)
    stations = _stations(profiles)
    wild = _blank_wild_points(stations)
    velocities = {x: measured(station, "deficit") for x, station in stations.items()}
    velocities = {x: points for x, points in velocities.items() if points[0].size >= MIN_POINTS}
    if not velocities:
        raise InputError(f"no station has {MIN_POINTS} velocities that are not masked")

    deepest = max(np.ptp(deficit) for _, deficit in velocities.values())
    clear = {x: points for x, points in velocities.items() if np.ptp(points[1]) >= _CLEAR * deepest}
    axis, own, placed = locate_axis(velocities, clear, centre)
    x = np.array(list(stations))
    # The checks follow the wake wherever it lies, so that a drift does not pass for a wrong thrust.
    followed = np.interp(x, list(own), list(own.values())) if own else np.full(x.shape, axis)
    middles = dict(zip(stations, followed, strict=True))
    traverses = [
        Traverse(
            at,
            stations[at] | {"r": np.abs(stations[at]["y"] - middles[at])},
            outline(np.abs(y - middles[at]), deficit),
            at in clear,
        )
        for at, (y, deficit) in velocities.items()
    ]
    is_lost = not own and placed[0].severity == "error"
    findings = [] if is_lost else [*implausibilities(profiles, traverses, ct, ti, background)]
    if profiles.has_turbulence:
        sure = {at: y for at, y in own.items() if at in clear}
        turbulence = {at: measured(stations[at], tke_name(profiles.fields)) for at in sure}
        placed += displaced_turbulence(turbulence, sure)
    # Where the unit of y is wrong, so is every distance that the findings on the axis name.
    wrong_unit = any(each.topic == "thrust" and each.severity == "error" for each in findings)
    findings = [masked, *wild, *([] if wrong_unit else placed), *findings]
    centres = followed if centre == "fitted" else np.full(x.shape, axis)
    return Inspection(profiles, axis, read_only(x), read_only(centres), gravest_first(findings))


def checked_profiles(profiles: object) -> Profiles:
    if not isinstance(profiles, Profiles):
        raise InputError(
            f"profiles must come from read_profiles, which takes files and tables, got {short_repr(profiles)}"
        )
    return profiles


def measured(station: Mapping[str, Array], name: str) -> tuple[Array, Array]:
    """y and one field, where that is known."""
    known = np.isfinite(station[name])
    return station["y"][known], station[name][known]


def _within(name: str, value: float | None, most: float, unit: str = "") -> float | None:
    if value is not None and not 0 <= (value := finite_number(name, value)) <= most:
        raise InputError(f"{name} must lie between 0 and {most:g}{unit}, got {value:g}")
    return value


def _stations(profiles: Profiles) -> dict[float, dict[str, Array]]:
    runs = list(station_slices(profiles.x))
    if len(runs) > MAX_STATIONS:
        runs = [runs[index] for index in np.linspace(0, len(runs) - 1, MAX_STATIONS).round().astype(int)]
    columns = {"y": profiles.y, **profiles.fields}
    return {
        float(profiles.x[run][0]): {name: values[run] for name, values in columns.items()} for run in runs
    }


def _without_masked_points(profiles: Profiles) -> tuple[Profiles, Finding]:
    has_any = bool(np.nan_to_num(profiles.fields.get(tke_name(profiles.fields), 0.0)).any())
    masks = [
        masked_points({name: values[run] for name, values in profiles.fields.items()}, has_turbulence=has_any)
        for run in station_slices(profiles.x)
    ]
    whole, turbulence = np.concatenate(masks, axis=1)
    either = whole | turbulence
    if not either.any():
        return profiles, Finding("masked points", "passed", "There are no blocks of exact zeros")
    fields = {
        name: read_only(np.where(whole if name in ("deficit", "V", "W") else either, np.nan, values))
        for name, values in profiles.fields.items()
    }
    return replace(profiles, fields=fields), Finding(
        "masked points",
        "warning",
        f"Left out as masked: {counted(int(either.sum()), 'point')} of exact zeros or a fill value, "
        f"at x/D = {listed(np.unique(profiles.x[either]).tolist())}",
        "the program that saved the file writes a number where it has no measurement",
        "none is needed if so; empty those cells to silence this",
    )


def _blank_wild_points(stations: dict[float, dict[str, Array]]) -> list[Finding]:
    """Keep them from misleading the other checks. The fit still sees them: they may be real."""
    places = []
    for x, station in stations.items():
        for name in [name for name in ("deficit", "k", "kw") if name in station]:
            wild = (wild_deficits if name == "deficit" else wild_tke)(station[name])
            station[name] = np.where(wild, np.nan, station[name])
            places += [f"({x:g}, {y:.3g})" for y in station["y"][wild]]
    if not places:
        return []
    observed = f"A lone point stands far off its neighbours at (x/D, y/D) = {listed(dict.fromkeys(places))}"
    cure = "correct it or empty its cell, since the fit takes it as it is"
    return [Finding("wild points", "warning", observed, "a spurious vector or a slip of the pen", cure)]
