"""What a user has asked to be read, and what came of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from wakecore import Scenario
from wakecore.measured.derivation import Derivation, derive
from wakecore.measured.folding import DEFAULT_SHAPE, Wake, fold
from wakecore.measured.profiles import Profiles
from wakecore.measured.public.loading import load_public
from wakecore.measured.reading.columns import Options, recognised_columns
from wakecore.measured.reading.read import profiles_from_tables
from wakecore.measured.reading.table import Table
from wakecore.measured.shapes import SHAPES


class Column(NamedTuple):
    """`key` is how `Options.columns` names it: its heading, or its number if the heading is not unique."""

    key: str
    heading: str
    quantity: str | None


@dataclass(frozen=True, eq=False)
class Request:
    """Uploaded tables or a public set. `inflow` holds the values that are not to come from the sidebar."""

    label: str
    tables: tuple[Table, ...] = ()
    public: str | None = None
    synthetic: bool = False
    options: Options = field(default_factory=Options)
    stations: tuple[float, ...] | None = None
    sheet: str | None = None
    centre: str = "axis"
    shape: str = DEFAULT_SHAPE
    background: float | None = None
    inflow: Mapping[str, float] = field(default_factory=dict)

    def chosen_tables(self) -> list[Table]:
        return [table for table in self.tables if self.sheet in (None, table.sheet)]

    def columns(self) -> list[Column]:
        """Every column once, with the quantity that it is taken for. Rivals show the same quantity."""
        chosen = {key: quantity for quantity, key in self.options.columns.items()}
        columns: dict[str, Column] = {}
        for table in self.chosen_tables():
            recognised = {
                index: quantity
                for quantity, indices in recognised_columns(table).items()
                for index in indices
                if quantity not in self.options.columns
            }
            for index, heading in enumerate(table.names):
                key = heading if table.names.count(heading) == 1 else str(index + 1)
                columns.setdefault(key, Column(key, heading, chosen.get(key, recognised.get(index))))
        return list(columns.values())

    def mapping(self, column: Column, quantity: str | None) -> "Request":
        """With this column as another quantity, or as none."""
        chosen, units = dict(self.options.columns), dict(self.options.units)
        if column.quantity is not None:
            rivals = [c.key for c in self.columns() if c.quantity == column.quantity and c != column]
            chosen[column.quantity] = rivals[0] if rivals else None
            units.pop(column.quantity, None)
        if quantity is not None:
            chosen[quantity] = column.key
            units.pop(quantity, None)
        return replace(self, options=replace(self.options, columns=chosen, units=units))


class Analysis(NamedTuple):
    request: Request
    profiles: Profiles
    wake: Wake
    derivation: Derivation


def analyse(request: Request, scenario: Scenario) -> Analysis:
    if request.public:
        profiles = load_public(request.public)
    else:
        profiles = profiles_from_tables(
            list(request.tables), request.options, stations=request.stations, sheet=request.sheet
        )
    ti = request.inflow.get("ti", scenario.ti)
    wake = fold(profiles, centre=request.centre, background=request.background, ti=ti, shape=request.shape)
    for shape in SHAPES:  # now, while this is off the thread that serves the pages
        wake.shape_fits(shape)
    return Analysis(request, profiles, wake, derive(wake))
