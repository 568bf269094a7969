"""The form that shows how the files were read, and lets the user correct any part of it."""

import re
import zlib
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

import param
from markupsafe import Markup

from dashboard.pages.data.analysis import Analysis
from dashboard.pages.data.reader import DataReader
from dashboard.pages.data.vertical.analysis import VerticalAnalysis
from dashboard.widgets.block import Block, Input
from dashboard.widgets.controls import button, checkbox, select, text_box
from dashboard.widgets.markup import joined, part, table, tag, typeset
from dashboard.widgets.values import typed_number
from wakecore._wording import listed
from wakecore.errors import InputError, short_repr
from wakecore.notes import verbatim
from wakecore.plots.core.units import number
from wakecore.reading.headings import NORMALISED, parse_unit
from wakecore.reading.options import AXES, Options
from wakecore.reading.quantities import INTENSITIES, QUANTITIES
from wakecore.reading.report import ColumnReading, ReadReport, StationReading
from wakecore.scenario.parameters import as_text

_MAX_LISTED = 8  # stations of one file
_MAX_FACTORS = 30  # files or series that get a box each under one heading


class _Controls(param.Parameterized):
    """The declarations of the form's controls. Their values are kept in the dataset's Options."""

    diameter = param.Number(None, label="Rotor D [m]")
    u0 = param.Number(None, label="Wind U_0 [m/s]")
    rotor_x = param.Number(None, label="Hub at x")
    rotor_y = param.Number(None, label="y")
    rotor_z = param.Number(None, label="z")
    intensity = param.Selector(
        objects={"(not stated)": None} | {label: key for key, label in INTENSITIES.items()},
        label="Intensity is",
    )
    upstream = param.Selector(
        objects={"set aside": "aside", "the background": "background"}, label="Upstream stations are"
    )
    average = param.Boolean(label="Average rows that share a point")
    sheet = param.String(label="Sheet")
    rows = param.String(label="Keep only")
    cuts = param.String(label="Cut at x/D")
    # Each column has these three, and each station the last, under a prefix of its own.
    quantity = param.Selector(
        objects={"(left out)": None} | {each.label: key for key, each in QUANTITIES.items()}
    )
    unit = param.String(label="Unit")
    factor = param.Number(None, label="The factor")
    station = param.Number(None, label="x/D")


_CONTROLS = _Controls.param
_PLAIN_OPTIONS = ("diameter", "u0", "intensity", "upstream", "average")


def prefix_of(key: str) -> str:
    """Return the prefix of a column's or a station's controls. It stays the same when rows come and go."""
    return f"k{zlib.crc32(key.encode(errors='backslashreplace')):08x}_"


class ColumnMappingForm:
    def __init__(self, data: DataReader) -> None:
        self._data = data
        self._shown: Analysis | None = None
        self.block = block = Block(part("form", cls="data-mapping"))
        plain = (_CONTROLS[name] for name in _PLAIN_OPTIONS)
        block.on(*plain, do=lambda typed: data.revise(**{typed.name: typed.value}))
        block.on(_CONTROLS.sheet, do=lambda chosen: data.revise(sheet=chosen.value or None))
        block.on(_CONTROLS.cuts, do=lambda typed: data.revise(stations=_stations_in(typed.value) or None))
        block.on(_CONTROLS.rows, do=self._set_selection)
        for axis in AXES:
            block.on(_CONTROLS[f"rotor_{axis}"], do=partial(self._set_rotor, axis))
        block.on("forget", do=lambda _: data.set_options(Options()))
        data.follow(self._redraw)

    @property
    def _options(self) -> Options:
        return self._data.opened_dataset().options

    def _redraw(self) -> None:
        attempt: Analysis | None = self._data.attempt
        dataset = self._data.dataset
        if not (attempt and dataset and attempt.tables and attempt.dataset.source == dataset.source):
            self._shown = None
            self.block.show(form="")
            return
        if attempt is not self._shown:
            self._shown = attempt
            self._connect_rows(attempt.report)
            self.block.show(form=_form(attempt))
        self._show_values(attempt.report, dataset.options)

    def _connect_rows(self, report: ReadReport) -> None:
        for column in report.columns:
            listen = partial(self.block.on, prefix=prefix_of(column.key))
            listen(_CONTROLS.quantity, do=partial(self._set_meaning, column))
            listen(_CONTROLS.unit, do=partial(self._set_scale, "units", column))
            listen(_CONTROLS.factor, do=partial(self._set_scale, "scales", column))
            for key in _keys_by_table(column).values():
                own = replace(column, scale_key=key)
                self.block.on(
                    _CONTROLS.factor, do=partial(self._set_scale, "scales", own), prefix=prefix_of(key)
                )
        for key in (station.key for station in report.stations if station.key is not None):
            self.block.on(_CONTROLS.station, do=partial(self._set_station, key), prefix=prefix_of(key))

    def _show_values(self, report: ReadReport, options: Options) -> None:
        """Show the user's options at once, even if `report` still describes the previous reading."""
        values: dict[str, Any] = {name: getattr(options, name) for name in _PLAIN_OPTIONS}
        values |= {f"rotor_{axis}": options.rotor.get(axis) for axis in AXES}
        values["sheet"] = options.sheet or ""
        values["rows"] = "; ".join(
            f"{key} = {', '.join(map(str, kept))}" for key, kept in options.select.items()
        )
        values["cuts"] = (
            ", ".join(map(as_text, options.stations)) if isinstance(options.stations, tuple) else ""
        )
        disabled: dict[str, str] = {}
        for column in report.columns:
            prefix, quantity = prefix_of(column.key), self._meaning_of(column)
            values[f"{prefix}quantity"] = quantity
            values[f"{prefix}unit"] = options.units.get(self._scale_key(column), "")
            values[f"{prefix}factor"] = options.scales.get(self._scale_key(column))
            for key in _keys_by_table(column).values():
                values[f"{prefix_of(key)}factor"] = options.scales.get(key)
            if quantity is None:
                disabled |= dict.fromkeys([f"{prefix}unit", f"{prefix}factor"], "The column is left out.")
        given = options.stations if isinstance(options.stations, dict) else {}
        for station in report.stations:
            if station.key is not None:
                found = station.x[0] if len(station.x) == 1 else None
                values[f"{prefix_of(station.key)}station"] = given.get(station.key, found)
        self.block.set_values(values)
        self.block.disabled = disabled

    def _meaning_of(self, column: ColumnReading) -> str | None:
        """Return the quantity that the user chose for the column, or else the one that the reader found."""
        named = self._options.columns
        for quantity, keys in named.items():
            if column.key in keys:
                return quantity
        is_left_out = column.quantity is not None and named.get(column.quantity) == ()
        return None if is_left_out else column.quantity

    def _scale_key(self, column: ColumnReading) -> str:
        """Return the column's key in `units` and `scales`, even if its new meaning has not been read yet."""
        quantity = self._meaning_of(column)
        return column.scale_key if quantity == column.quantity else quantity or ""

    def _set_meaning(self, column: ColumnReading, chosen: Input) -> None:
        column = replace(column, quantity=self._meaning_of(column))
        self._data.set_options(self._options.with_meaning(column, chosen.value))

    def _set_scale(self, argument: str, column: ColumnReading, typed: Input) -> None:
        if not (key := self._scale_key(column)):
            raise InputError(f"choose what {short_repr(column.heading)} holds first")
        self._data.revise(**{argument: {key: typed.value}})

    def _set_rotor(self, axis: str, typed: Input) -> None:
        self._data.revise(rotor={axis: typed.value})

    def _set_station(self, key: str, typed: Input) -> None:
        given = self._options.stations if isinstance(self._options.stations, dict) else {}
        stations = {name: x for name, x in (given | {key: typed.value}).items() if x is not None}
        self._data.set_options(replace(self._options, stations=stations))

    def _set_selection(self, typed: Input) -> None:
        self._data.set_options(replace(self._options, select=_selection_in(typed.value)))


def _keys_by_table(column: ColumnReading) -> dict[str, str]:
    """Return the column's key in each file or series, if a few of them share its row."""
    is_shared = column.quantity is not None and 1 < len(column.tables) <= _MAX_FACTORS
    return {name: f"{name}:{column.key}" for name in column.tables if is_shared}


def _stations_in(text: str) -> list[float]:
    """Parse "3, 5, 7.5" or "3 5 7.5". With semicolons between them, a comma is a decimal mark."""
    items = re.split(r"[;\s]+" if ";" in text else r"[,\s]+", text)
    return [typed_number("each station", item) for item in items if item]


def _selection_in(text: str) -> dict[str, list[str]]:
    """Parse the headings and their values in "run = 1, 2; yaw = 0"."""
    selection = {}
    for entry in filter(str.strip, text.split(";")):
        key, _, values = entry.partition("=")
        if not (key.strip() and values.strip()):
            raise InputError(f"write a heading and its values, as in run = 1, 2; got {short_repr(entry)}")
        selection[key.strip()] = [value.strip() for value in values.split(",")]
    return selection


def _form(attempt: Analysis) -> Markup:
    needs, source = getattr(attempt.error, "needs", ()), attempt.dataset.source
    return tag(
        "details",
        tag("summary", "Columns, units and stations of ", source.label),
        _references(attempt, needs),
        _columns(attempt.report, needs),
        _stations(attempt, needs),
        _other_options(attempt, needs),
        open=not source.name or attempt.error is not None,
    )


def _references(attempt: Analysis, needs: Collection[str]) -> Markup:
    """Return the boxes for the rotor's diameter, the wind speed and the hub's position."""
    report = attempt.report
    # A question about the inflow of vertical profiles asks for the hub's height alone.
    axes = "z" if getattr(attempt.error, "code", "") == "inflow" else AXES

    def box(name: str, is_needed: bool, found: float | None, otherwise: str) -> Markup:
        placeholder = otherwise if found is None else number(found, 4)
        return text_box(_CONTROLS[name], placeholder=placeholder, data_needed=is_needed)

    scales = [box(name, name in needs, getattr(report, name), "if in SI") for name in ("diameter", "u0")]
    hub = [
        box(f"rotor_{axis}", "rotor" in needs and axis in axes, report.rotor.get(axis), "0") for axis in AXES
    ]
    return tag("div", *scales, tag("div", *hub, cls="row", title="In the file's own numbers"), cls="row")


def _columns(report: ReadReport, needs: Collection[str]) -> Markup:
    several_sources = len({column.source for column in report.columns}) > 1

    def row(column: ColumnReading) -> list[Markup]:
        prefix, is_open = prefix_of(column.key), column.quantity is not None and column.scale is None

        def box(control: param.Parameter, argument: str, placeholder: str, spoken: str) -> Markup:
            return text_box(
                control,
                "",
                prefix=prefix,
                placeholder=placeholder if column.quantity else None,
                aria_label=f"{spoken} of {column.heading}",
                data_needed=is_open and argument in needs,
            )

        unit = "-" if parse_unit(column.unit) == NORMALISED else column.unit
        factor = number(column.factor, 4)
        boxes = [
            text_box(_CONTROLS.factor, verbatim(name), prefix=prefix_of(key), placeholder=factor)
            for name, key in _keys_by_table(column).items()
        ]
        each = tag("details", tag("summary", "Separate factors"), *boxes, cls="factors")
        place = f"in {len(column.tables)} tables" if len(column.tables) > 1 else column.source
        source = tag("span", place, cls="hint") if several_sources else None
        return [
            joined([column.heading, source]),
            tag("span", joined(column.samples, ", "), cls="samples"),
            select(_CONTROLS.quantity, verbatim(column.heading), prefix=prefix),
            box(_CONTROLS.unit, "units", unit, "Unit"),
            box(_CONTROLS.factor, "scales", factor, "Factor"),
            joined([tag("span", typeset(column.reading), cls="hint"), each if boxes else None]),
        ]

    factor = tag("abbr", "Factor", title="Multiplies the file's numbers. −1 turns an axis or a sign round.")
    cells = table(["Column", "Some values", "Holds", "Unit", factor, "Read as"], map(row, report.columns))
    headerless = None
    if report.headerless:
        verb = "has" if len(report.headerless) == 1 else "have"
        text = f"{listed(report.headerless)} {verb} no header. Check what each numbered column holds."
        headerless = tag("p", text, cls="note", data_code="headerless")
    attributes = {"role": "group", "aria_label": "Columns", "tabindex": 0, "data_needed": "columns" in needs}
    return joined([headerless, tag("div", cells, cls="columns", **attributes)])


def _stations(attempt: Analysis, needs: Collection[str]) -> Markup:
    stations, needed = attempt.report.stations, "stations" in needs

    def row(station: StationReading) -> Markup:
        if station.key is None:
            shown = tag("span", tag("b", station.source), typeset(f": x/D = {_some_of(station.x)}"))
        else:
            label = joined([tag("b", station.source), typeset(": x/D =")])
            prefix = prefix_of(station.key)
            shown = text_box(_CONTROLS.station, label, prefix=prefix, data_needed=needed and not station.x)
        return tag("div", shown, tag("span", station.origin, cls="hint"))

    rows = [row(station) for station in stations]
    is_plane = bool(stations) and all(station.key is None for station in stations)
    if is_plane or isinstance(attempt.dataset.options.stations, tuple):
        box = text_box(_CONTROLS.cuts, placeholder="every station", data_needed=needed, cls="wide")
        rows.append(tag("div", box, tag("span", "The stations to use, such as 3, 5, 7.5", cls="hint")))
    return tag("div", *rows, cls="stations", role="group", aria_label="Stations", tabindex=0)


def _some_of(x: tuple[float, ...]) -> str:
    if len(x) > _MAX_LISTED:
        return f"{number(x[0])} to {number(x[-1])}, at {len(x):,} positions"
    return ", ".join(map(number, x)) or "?"


def _other_options(attempt: Analysis, needs: Collection[str]) -> Markup:
    controls = []
    if len(sheets := dict.fromkeys(each.sheet for each in attempt.tables if each.sheet)) > 1:
        controls.append(select(_CONTROLS.sheet, options={"": "All sheets"} | {name: name for name in sheets}))
    if any("intensity" in (column.quantity or "") for column in attempt.report.columns):
        controls.append(select(_CONTROLS.intensity))
    selection = text_box(
        _CONTROLS.rows,
        placeholder="heading = value",
        title="The rows to keep, as in run = 1, 2; yaw = 0. The heading “block” chooses files and blocks.",
        data_needed="select" in needs,
        cls="wide",
    )
    # An upstream station is then taken as the inflow, without asking the user.
    is_vertical = isinstance(attempt, VerticalAnalysis)
    upstream = Markup() if is_vertical else select(_CONTROLS.upstream)
    controls += [selection, upstream, checkbox(_CONTROLS.average)]
    if attempt.dataset.options != Options():
        controls.append(button("forget", "Forget my answers", kind="quiet", resets=True))
    return tag("div", *controls, cls="row")
