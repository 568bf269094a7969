"""How files were read, in a form that a page can show and correct."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class ColumnReading:
    """How a column, a series or a variable was read.

    Attributes
    ----------
    key : str
        Its name in `read_profiles(columns=...)`.
    heading, source : str
        Its heading, and the file, sheet or block that holds it.
    quantity : str or None
        What it holds, or None if it was left out.
    unit, reading : str
        The unit that was stated, and in words how that was read, or why it could not be.
    scale : float or None
        The whole factor from its numbers to units of D and U0, or None while that is open.
    factor : float
        The part of `scale` that comes from `read_profiles(scales=...)`, or from a minus sign in the heading.
    samples : tuple of str
        A few of its values.
    scale_key : str
        Its name in `scales` and `units`: its quantity, unless that would reach another listed column too.
    tables : tuple of str
        The files or series that have this column. `f"{table}:{key}"` names it in one of them.
    """

    key: str
    heading: str
    source: str
    quantity: str | None
    unit: str = ""
    reading: str = ""
    scale: float | None = None
    factor: float = 1.0
    samples: tuple[str, ...] = ()
    scale_key: str = ""
    tables: tuple[str, ...] = ()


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
class ReadReport:
    """What the reader made of its files, whether or not it could finish.

    `set_aside` has a sentence for each thing that was left out, and `headerless` names the files that have no
    header. `rotor` is the hub in the file's own numbers, with the height that was taken if none was given.
    """

    columns: tuple[ColumnReading, ...] = ()
    stations: tuple[StationReading, ...] = ()
    set_aside: tuple[str, ...] = ()
    diameter: float | None = None
    u0: float | None = None
    rotor: Mapping[str, float] = field(default_factory=dict)
    headerless: tuple[str, ...] = ()

    @property
    def scales(self) -> dict[str, float]:
        """The factor that is in force for each quantity that was read."""
        return {column.quantity: column.factor for column in self.columns if column.quantity}
