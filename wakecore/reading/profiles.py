"""Measured wake profiles, normalised by D and U0."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from wakecore._arrays import Array
from wakecore._summary import summary_html
from wakecore._wording import counted
from wakecore.notes import is_warning
from wakecore.reading.options import Options
from wakecore.reading.report import ReadReport

MIN_POINTS = 5  # of a station
_SUMMARY_ROWS = 20


class Source(Protocol):
    """What profiles were read from, and with which `options`."""

    @property
    def options(self) -> Options: ...

    def read(self, **arguments: Any) -> "Profiles":
        """Read it again, with these arguments of `read_profiles` added."""


@dataclass(frozen=True, eq=False)
class Profiles:
    """Points across a wake at hub height, sorted by station and then by y.

    Attributes
    ----------
    name : str
        The file's, or the set's.
    x, y : ndarray
        The position of each point [D], from the rotor.
    fields : mapping of str to ndarray
        Each quantity at each point in units of D and U0, NaN where the file has none. It always holds
        "deficit", and "kw" or "k" unless the file has the velocity only.
    notes : tuple of str
        What was understood, assumed and left out.
    ct, ti : float or None
        Known for the public sets only.
    understood : ReadReport
        The meaning and unit of each column, the origin of each station, and what was set aside.
    source : Source or None
        Reads the same files again with other arguments, so that a correction can be tried.
    """

    name: str
    x: Array
    y: Array
    fields: Mapping[str, Array]
    notes: tuple[str, ...] = ()
    ct: float | None = None
    ti: float | None = None
    understood: ReadReport = field(default_factory=ReadReport)
    source: Source | None = field(default=None, repr=False)

    @property
    def stations(self) -> Array:
        """The x of each profile [D]."""
        return np.unique(self.x)

    @property
    def has_turbulence(self) -> bool:
        """False for a file with the velocity only."""
        return "k" in self.fields or "kw" in self.fields

    def __repr__(self) -> str:
        return (
            f"<Profiles {self.name!r}: {self.x.size} points at {self.stations.size} stations; "
            f"{', '.join(self.fields)}>"
        )

    def _repr_html_(self) -> str:
        rows = []
        for run in station_slices(self.x):
            y, deficit = self.y[run], np.fmax.reduce(self.fields["deficit"][run])
            rows.append([f"{self.x[run][0]:g}", str(y.size), f"{y[0]:.3g} to {y[-1]:.3g}", f"{deficit:.3g}"])
        title = f"{self.name}: {', '.join(self.fields)} at {counted(len(rows), 'station')}"
        cautions = [note for note in self.notes if is_warning(note)]
        header = ["x/D", "Points", "y/D", "Largest deficit [U0]"]
        return summary_html(title, header, rows[:: math.ceil(len(rows) / _SUMMARY_ROWS)], cautions)


def station_slices(x: Array) -> Iterator[slice]:
    """Return the slice of the points at each station, for sorted x."""
    edges = [0, *(np.flatnonzero(np.diff(x)) + 1), x.size]
    return map(slice, edges[:-1], edges[1:])
