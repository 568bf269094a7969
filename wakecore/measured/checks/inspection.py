"""The result of checking measured profiles, and their points station by station."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wakecore._arrays import Array
from wakecore.measured.checks.findings import Finding
from wakecore.reading.profiles import Profiles, station_slices

MAX_STATIONS = 60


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
        stations = stations_of(self.profiles)
        for station, centre in zip(stations.values(), self.centres, strict=True):
            station["y"] = station["y"] - centre
        return stations


def stations_of(profiles: Profiles) -> dict[float, dict[str, Array]]:
    """Return "y" and the fields at each x. Of too many stations, evenly spread ones are taken."""
    runs = list(station_slices(profiles.x))
    if len(runs) > MAX_STATIONS:
        runs = [runs[index] for index in np.linspace(0, len(runs) - 1, MAX_STATIONS).round().astype(int)]
    columns = {"y": profiles.y, **profiles.fields}
    return {
        float(profiles.x[run][0]): {name: values[run] for name, values in columns.items()} for run in runs
    }


def known_points(station: Mapping[str, Array], name: str) -> tuple[Array, Array]:
    """Return y and one field, at the points where that field has a value."""
    known = np.isfinite(station[name])
    return station["y"][known], station[name][known]
