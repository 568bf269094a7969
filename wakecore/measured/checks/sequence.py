"""Run all the checks of measured profiles, in an order in which one fault is not reported as many."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from wakecore._arrays import Array, read_only
from wakecore._wording import counted, listed
from wakecore.errors import InputError
from wakecore.measured.checks.axis import check_turbulence_centre, is_symmetric, locate_axis
from wakecore.measured.checks.columns import column_of
from wakecore.measured.checks.findings import Finding, errors_first, has_error
from wakecore.measured.checks.inspection import Inspection, known_points, stations_of
from wakecore.measured.checks.masks import masked_points, tke_name, wild_deficits, wild_tke
from wakecore.measured.checks.profile_statistics import Traverse, statistics_of
from wakecore.measured.checks.shear import check_shear
from wakecore.measured.checks.speed import check_speed, compare_station_speeds
from wakecore.measured.checks.stations import check_recovery, find_empty_stations
from wakecore.measured.checks.thrust import check_thrust, compare_station_thrusts
from wakecore.measured.checks.turbulence import check_turbulence, compare_station_turbulence
from wakecore.reading.headings import recognise
from wakecore.reading.profiles import MIN_POINTS, Profiles, station_slices

_DEEP = 0.45  # The share of the deepest deficit below which noise may hide a station's centre and width.


def run_checks(
    profiles: Profiles, *, ct: float | None, ti: float | None, centre: str | float, background: float | None
) -> Inspection:
    """Run every check once, with arguments that are valid. The cures are still untried candidates."""
    profiles, masked = _without_masked_points(profiles)
    stations = stations_of(profiles)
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

    lateral = column_of(profiles, "y", "r")
    is_vertical = lateral is not None and recognise(lateral.heading)[0] == "z"
    is_axis_unknown = any(each.code == "axis.unknown" for each in axis_findings)
    findings = []
    if centres or not has_error(axis_findings):
        findings = list(_check_physics(profiles, traverses, ct, ti, background))
    # Profiles without a clear centre may be in shear, which a cure would only hide.
    if not centres and (is_vertical or is_axis_unknown or not is_symmetric(deep, axis)):
        findings = _without_cures(findings)
    if profiles.has_turbulence:
        reliable = {at: y for at, y in centres.items() if at in deep}
        turbulence = {at: known_points(stations[at], tke_name(profiles.fields)) for at in reliable}
        axis_findings += check_turbulence_centre(turbulence, reliable)
    # Where the unit of y is wrong, so is every distance that the findings on the axis name. But if the axis
    # is unknown, that may be why the thrust is wrong.
    if is_axis_unknown or not has_error(each for each in findings if each.topic == "thrust"):
        findings = axis_findings + findings
    findings = [
        masked,
        *wild,
        *_allowing_for_shear(findings, check_shear(velocities, is_vertical=is_vertical)),
    ]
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
    yield from check_thrust(profiles, deep, ct, ti)
    yield from check_recovery(traverses)
    if profiles.has_turbulence:
        yield from check_turbulence(profiles, traverses, ti, background)
        yield from compare_station_turbulence(traverses)


def _allowing_for_shear(findings: list[Finding], shear: Finding | None) -> list[Finding]:
    """If there is shear, name it as the cause of the other findings, whose checks assume uniform inflow."""
    if shear is None:
        return findings
    if has_error([shear, *findings]):
        return [replace(shear, severity="error")]
    return [shear, *_without_cures(findings)]


def _without_cures(findings: list[Finding]) -> list[Finding]:
    return [replace(finding, candidates=()) for finding in findings]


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
        f"Left out as masked: {counted(int(either.sum()), 'point')} of exact zeros, "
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
    cause = "a spurious vector or a typing error"
    return [Finding("wild points", "warning", observed, cause, cure, code="wild.points")]
