"""Check the physics of measured profiles before anything is fitted to them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from wakecore._arrays import Array, read_only
from wakecore._wording import counted, listed
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.measured.checks.axis import Velocities, check_turbulence_centre, locate_axis
from wakecore.measured.checks.columns import column_of
from wakecore.measured.checks.cures import with_tried_cures
from wakecore.measured.checks.findings import Finding, errors_first, has_error
from wakecore.measured.checks.masks import masked_points, tke_name, wild_deficits, wild_tke
from wakecore.measured.checks.profile_statistics import Traverse, statistics_of
from wakecore.measured.checks.shear import check_shear
from wakecore.measured.checks.speed import check_speed, compare_station_speeds
from wakecore.measured.checks.stations import check_recovery, find_empty_stations
from wakecore.measured.checks.thrust import check_thrust, compare_station_thrusts
from wakecore.measured.checks.turbulence import check_turbulence, compare_station_turbulence
from wakecore.reading.profiles import MIN_POINTS, Profiles, station_slices
from wakecore.reading.quantities import recognise
from wakecore.solvers.problem import finite_number

MAX_STATIONS = 60
CENTRES = ("axis", "fitted")
_DEEP = 0.45  # The share of the deepest deficit below which noise may hide a station's centre and width.


@dataclass(frozen=True, eq=False)
class Inspection:
    """The result of `check`: the wake's axis, and the outcome of each check.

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
        """Return the fields at each x [D], with "y" [D] measured from that station's centre."""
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

    This catches a wrong origin of y, radii for diameters, wrong units and vertical profiles in shear.
    Where a check fails, each possible cure is tried before it is offered, which may read the files again.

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
    return with_tried_cures(run_checks, profiles, checked_settings(profiles, ct, ti, centre, background))


def checked_settings(
    profiles: Profiles, ct: float | None, ti: float | None, centre: str | float, background: float | None
) -> dict[str, Any]:
    """Validate the arguments of `check`, and fill in a public set's own C_T and TI."""
    checked_profiles(profiles)
    if isinstance(centre, str) and centre not in CENTRES:
        raise unknown_name("centre", centre, [*CENTRES, "a number"])
    return {
        "ct": _within("ct", profiles.ct if ct is None else ct, 2),
        "ti": _within("ti", profiles.ti if ti is None else ti, 1),
        "centre": centre,
        "background": _within("the background", background, 1, " U0²"),
    }


def run_checks(
    profiles: Profiles, *, ct: float | None, ti: float | None, centre: str | float, background: float | None
) -> Inspection:
    """Run every check once, with `checked_settings`. The findings' cures are still untried candidates."""
    profiles, masked = _without_masked_points(profiles)
    stations = _stations(profiles)
    wild = _blank_wild_points(stations)
    velocities = {x: known_points(station, "deficit") for x, station in stations.items()}
    velocities = {x: points for x, points in velocities.items() if points[0].size >= MIN_POINTS}
    if not velocities:
        raise InputError(f"no station has {MIN_POINTS} velocities that are not masked")

    deepest = max(np.ptp(deficit) for _, deficit in velocities.values())
    deep = {x: points for x, points in velocities.items() if np.ptp(points[1]) >= _DEEP * deepest}
    axis, centres, axis_findings = locate_axis(velocities, deep, centre)
    x = np.array(list(stations))
    # The checks follow the wake wherever it lies, so that a drift does not pass for a wrong thrust.
    followed = np.interp(x, list(centres), list(centres.values())) if centres else np.full(x.shape, axis)
    traverses = []
    for (at, station), middle in zip(stations.items(), followed, strict=True):
        if at in velocities:
            y, deficit = velocities[at]
            fields = station | {"r": np.abs(station["y"] - middle)}
            traverses.append(Traverse(at, fields, statistics_of(np.abs(y - middle), deficit), at in deep))

    has_axis = bool(centres) or not has_error(axis_findings)
    findings = list(_check_physics(profiles, traverses, ct, ti, background)) if has_axis else []
    if profiles.has_turbulence:
        reliable = {at: y for at, y in centres.items() if at in deep}
        turbulence = {at: known_points(stations[at], tke_name(profiles.fields)) for at in reliable}
        axis_findings += check_turbulence_centre(turbulence, reliable)
    # Where the unit of y is wrong, so is every distance that the findings on the axis name.
    if not has_error(each for each in findings if each.topic == "thrust"):
        findings = axis_findings + findings
    findings = [masked, *wild, *_allowing_for_shear(findings, profiles, velocities)]
    folded_about = followed if centre == "fitted" else np.full(x.shape, axis)
    return Inspection(profiles, axis, read_only(x), read_only(folded_about), errors_first(findings))


def _check_physics(
    profiles: Profiles,
    traverses: Sequence[Traverse],
    ct: float | None,
    ti: float | None,
    background: float | None,
) -> Iterator[Finding]:
    """Run the checks in turn. A wrong speed or station would mislead the later ones, so they are left out."""
    deep = [each for each in traverses if each.is_deep]
    for finding in chain(
        compare_station_speeds(traverses),
        check_speed(profiles, deep, ti),
        find_empty_stations(traverses),
        compare_station_thrusts(traverses, ct),
    ):
        yield finding
        if finding.severity == "error":
            return
    yield from check_thrust(profiles, deep, ct)
    yield from check_recovery(traverses)
    if profiles.has_turbulence:
        yield from check_turbulence(profiles, traverses, ti, background)
        yield from compare_station_turbulence(traverses)


def _allowing_for_shear(findings: list[Finding], profiles: Profiles, velocities: Velocities) -> list[Finding]:
    """Name shear, if there is any, as the cause of what the other checks found. They assume none."""
    lateral = column_of(profiles, "y", "r")
    shear = check_shear(velocities, is_vertical=lateral is not None and recognise(lateral.heading)[0] == "z")
    if shear is None:
        return findings
    if has_error([shear, *findings]):
        return [replace(shear, severity="error")]
    return [shear, *(replace(finding, candidates=()) for finding in findings)]


def checked_profiles(profiles: object) -> Profiles:
    if not isinstance(profiles, Profiles):
        raise InputError(
            f"profiles must come from read_profiles, which takes files and tables, got {short_repr(profiles)}"
        )
    return profiles


def known_points(station: Mapping[str, Array], name: str) -> tuple[Array, Array]:
    """Return y and one field, at the points where that field has a value."""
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
        return profiles, Finding(
            "masked points", "passed", "There are no blocks of exact zeros", code="masked.ok"
        )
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
        code="masked.points",
        value=int(either.sum()),
    )


def _blank_wild_points(stations: dict[float, dict[str, Array]]) -> list[Finding]:
    """Hide outliers from the other checks, and name them. The fit still sees them, as they may be real."""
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
    return [
        Finding(
            "wild points",
            "warning",
            observed,
            "a spurious vector or a typing error",
            cure,
            code="wild.points",
        )
    ]
