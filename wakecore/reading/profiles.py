"""Measured wake profiles, normalised by D and U0."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from wakecore._arrays import Array
from wakecore._summary import summary_html
from wakecore._wording import counted
from wakecore.notes import is_warning

MIN_POINTS = 5  # of a station
_SUMMARY_ROWS = 20


@dataclass(frozen=True)
class ColumnReading:
    """How a column was read.

    `key` is how `read_profiles(columns=...)` names it, `quantity` is None if it was left out, and `unit` is
    the one that was stated. `reading` puts its unit in words. `scale` takes its numbers to units of D and U0,
    and is None where that is still open.
    """

    key: str
    heading: str
    source: str
    quantity: str | None
    unit: str = ""
    reading: str = ""
    scale: float | None = None


@dataclass(frozen=True)
class StationReading:
    """The x/D of the stations in a file, sheet or block, and their `origin` in words.

    `key` is how `read_profiles(stations={key: x})` corrects it, and None for a column of several stations.
    `x` is empty while the station is still open.
    """

    key: str | None
    source: str
    x: tuple[float, ...]
    origin: str


@dataclass(frozen=True)
class Understanding:
    """What the reader made of its files. `set_aside` has a sentence for each thing that it left out.

    `rotor` is the hub in the file's own numbers: as given, and with the height that was taken if none was.
    """

    columns: tuple[ColumnReading, ...] = ()
    stations: tuple[StationReading, ...] = ()
    set_aside: tuple[str, ...] = ()
    diameter: float | None = None
    u0: float | None = None
    rotor: Mapping[str, float] = field(default_factory=dict)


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
    understood : Understanding
        The meaning and unit of each column, the origin of each station, and what was set aside.
    """

    name: str
    x: Array
    y: Array
    fields: Mapping[str, Array]
    notes: tuple[str, ...] = ()
    ct: float | None = None
    ti: float | None = None
    understood: Understanding = Understanding()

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
    """The run of points at each station, for sorted x."""
    edges = [0, *(np.flatnonzero(np.diff(x)) + 1), x.size]
    return map(slice, edges[:-1], edges[1:])
