"""Measured wake profiles, normalised by D and U0."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from wakecore._arrays import Array

MIN_POINTS = 5  # of a station


@dataclass(frozen=True, eq=False)
class Profiles:
    """Points across a wake at hub height, sorted by station and then by y.

    `fields` maps a quantity to its value at each point, NaN where the file has none. It always holds
    "deficit", and "kw" or "k". `notes` says what was understood, assumed and left out.
    `ct` and `ti` are known for the public sets only.
    """

    name: str
    x: Array
    y: Array
    fields: Mapping[str, Array]
    notes: tuple[str, ...] = ()
    ct: float | None = None
    ti: float | None = None

    @property
    def stations(self) -> Array:
        """The x of each profile [D]."""
        return np.unique(self.x)

    def __repr__(self) -> str:
        return (
            f"<Profiles {self.name!r}: {self.x.size} points at {self.stations.size} stations; "
            f"{', '.join(self.fields)}>"
        )


def station_slices(x: Array) -> Iterator[slice]:
    """The run of points at each station, for sorted x."""
    edges = [0, *(np.flatnonzero(np.diff(x)) + 1), x.size]
    return map(slice, edges[:-1], edges[1:])
