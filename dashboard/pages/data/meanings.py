"""How the files were read, in controls that correct it: scales, the rotor's place, columns and stations."""

from dataclasses import replace
from functools import partial
from typing import Any

import param
from markupsafe import Markup

from dashboard.pages.data.analysis import Analysis
from dashboard.pages.data.workbench import Workbench
from dashboard.widgets.block import Block, Input
from dashboard.widgets.controls import button, checkbox, select, text_box
from dashboard.widgets.markup import joined, part, tag, typeset
from wakecore.notes import verbatim
from wakecore.plots.core.scales import number
from wakecore.reading.options import AXES, Options
from wakecore.reading.quantities import INTENSITIES, QUANTITIES

_MOST_LISTED = 8  # stations of one file


def _optional(label: str) -> param.Number:
    return param.Number(None, label=label)


class _ReadingForm(param.Parameterized):
    """The last four serve every column or station, under a prefix."""

    diameter, u0 = _optional("Rotor D [m]"), _optional("Wind U_0 [m/s]")
    rotor_x, rotor_y, rotor_z = _optional("Hub at x"), _optional("y"), _optional("z")
    intensity = param.Selector(
        objects={"(not stated)": None} | {label: key for key, label in INTENSITIES.items()},
        label="Intensity is",
    )
    upstream = param.Selector(
        objects={"set aside": "aside", "the background": "background"}, label="Upstream stations are"
    )
    average = param.Boolean(label="Average rows that share a point")
    sheet = param.String(label="Sheet")
    quantity = param.Selector(
        objects={"(left out)": None} | {each.label: key for key, each in QUANTITIES.items()}
    )
    unit = param.String(label="Unit")
    station = _optional("x/D")


_FORM = _ReadingForm.param
_OPTIONS = ("diameter", "u0", "intensity", "upstream", "average")


class ColumnMappingForm:
    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self.block = block = Block(part("form", cls="data-meanings"))
        block.on(*(_FORM[name] for name in _OPTIONS), do=lambda got: bench.revise(**{got.name: got.value}))
        block.on(_FORM.sheet, do=lambda got: bench.revise(sheet=got.value or None))
        for axis in AXES:
            block.on(_FORM[f"rotor_{axis}"], do=partial(self._set_entry, "rotor", axis))
        block.on("forget", do=lambda _: bench.read_with(Options()))

    def show(self, attempt: Analysis | None) -> None:
        if attempt is None or not attempt.dataset.tables:
            self.block.show(form="")
            return
        understood, options = attempt.understood, attempt.dataset.options
        values: dict[str, Any] = {}
        for at, column in enumerate(understood.columns):
            self.block.on(_FORM.quantity, do=partial(self._set_meaning, column), prefix=f"c{at}_")
            self.block.on(_FORM.unit, do=partial(self._set_entry, "units", column.quantity), prefix=f"c{at}_")
            values |= {
                f"c{at}_quantity": column.quantity,
                f"c{at}_unit": options.units.get(column.quantity or "", ""),
            }
        for at, station in enumerate(understood.stations):
            self.block.on(_FORM.station, do=partial(self._set_station, station.key), prefix=f"s{at}_")
            values[f"s{at}_station"] = station.x[0] if len(station.x) == 1 else None
        self.block.show(form=_form(attempt))
        self.block.set_values(values)
        self.block.disabled = {
            f"c{at}_unit": "The column is left out."
            for at, column in enumerate(understood.columns)
            if column.quantity is None
        }

    def show_options(self, options: Options) -> None:
        values = {name: getattr(options, name) for name in _OPTIONS} | {"sheet": options.sheet or ""}
        self.block.set_values(values | {f"rotor_{axis}": options.rotor.get(axis) for axis in AXES})

    def _set_entry(self, argument: str, key: str | None, got: Input) -> None:
        self._bench.revise(**{argument: {key: got.value}})

    def _set_meaning(self, column: Any, got: Input) -> None:
        self._bench.read_with(self._bench.dataset.options.with_meaning(column, got.value))

    def _set_station(self, key: str | None, got: Input) -> None:
        options = self._bench.dataset.options
        given = options.stations if isinstance(options.stations, dict) else {}
        stations = {name: x for name, x in (given | {key: got.value}).items() if x is not None}
        self._bench.read_with(replace(options, stations=stations))


def _form(attempt: Analysis) -> Markup:
    understood, dataset = attempt.understood, attempt.dataset
    needs = getattr(attempt.error, "needs", ())

    def box(name: str, argument: str, found: float | None, otherwise: str) -> Markup:
        placeholder = otherwise if found is None else number(found, 4)
        return text_box(_FORM[name], placeholder=placeholder, data_needed=argument in needs)

    scales = [box(name, name, getattr(understood, name), "if in SI") for name in ("diameter", "u0")]
    place = [box(f"rotor_{axis}", "rotor", understood.rotor.get(axis), "0") for axis in AXES]
    more = [select(_FORM.upstream), checkbox(_FORM.average)]
    if any("intensity" in (column.quantity or "") for column in understood.columns):
        more.insert(0, select(_FORM.intensity))
    if len(sheets := dict.fromkeys(table.sheet for table in dataset.tables if table.sheet)) > 1:
        more.insert(0, select(_FORM.sheet, options={"": "All sheets"} | {name: name for name in sheets}))
    if dataset.options != Options():
        chosen = [f"{key} = {', '.join(map(str, each))}" for key, each in dataset.options.select.items()]
        more += [tag("span", f"Chosen: {'; '.join(chosen)}") if chosen else Markup()]
        more += [button("forget", "Forget my answers", kind="quiet")]
    return tag(
        "details",
        tag("summary", "Columns, units and stations of ", dataset.label),
        tag("div", *scales, tag("div", *place, cls="row", title="In the file's own numbers"), cls="row"),
        tag("div", *more, cls="row"),
        _columns(attempt),
        _stations(attempt, "stations" in needs),
        open=not dataset.name,
    )


def _columns(attempt: Analysis) -> Markup:
    columns = attempt.understood.columns
    several = len({column.source for column in columns}) > 1
    rows = (
        tag(
            "div",
            select(_FORM.quantity, verbatim(column.heading), prefix=f"c{at}_"),
            text_box(
                _FORM.unit, "", prefix=f"c{at}_", placeholder=column.unit or "unit",
                aria_label=f"Unit of {column.heading}",
            ),
            tag("span", joined([column.source * several, typeset(column.reading)], " "), cls="hint"),
        )
        for at, column in enumerate(columns)
    )  # fmt: skip
    return tag("div", *rows, cls="columns", role="group", aria_label="Columns", tabindex=0)


def _stations(attempt: Analysis, needed: bool) -> Markup:
    def row(at: int, station: Any) -> Markup:
        if station.key is None:
            listed = ", ".join(map(number, station.x[:_MOST_LISTED])) + ", …" * (
                len(station.x) > _MOST_LISTED
            )
            shown = tag("span", tag("b", station.source), typeset(f": x/D = {listed or '?'}"))
        else:
            label = joined([tag("b", station.source), typeset(": x/D =")])
            shown = text_box(_FORM.station, label, prefix=f"s{at}_", data_needed=needed and not station.x)
        return tag("div", shown, tag("span", station.origin, cls="hint"))

    rows = (row(*each) for each in enumerate(attempt.understood.stations))
    return tag("div", *rows, cls="columns stations", role="group", aria_label="Stations", tabindex=0)
