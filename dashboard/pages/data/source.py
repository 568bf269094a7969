"""The first card: choose the data, say what their columns mean, and see what was understood."""

from dataclasses import replace
from typing import Any

from markupsafe import Markup

from dashboard.block import Block, Input, Upload
from dashboard.controls import button, file_picker, segmented, select, text_box
from dashboard.markup import Verbatim, joined, note, part, tag, typeset
from dashboard.pages.data.pieces import box_text, bullets, heading, typed_number
from dashboard.pages.data.request import Analysis, Column, Request
from dashboard.pages.data.session import Session
from dashboard.paths import ASSETS
from dashboard.wording import choice_label
from wakecore.errors import InputError, shown
from wakecore.measured._wording import Caution
from wakecore.measured.public.catalogue import PUBLIC_SETS
from wakecore.measured.public.loading import credit_and_caveats, is_on_disk, public_set
from wakecore.measured.reading import limits
from wakecore.measured.reading.fields import INTENSITIES
from wakecore.measured.reading.quantities import QUANTITIES
from wakecore.measured.reading.read import SUFFIXES, tables_in
from wakecore.measured.shapes import SHAPES

EXAMPLE = ASSETS / "example_wake.csv"
_EXAMPLE_INFLOW = {"ct": 0.75, "ti": 0.06}
_MEANINGS = {"": "(left out)"} | {key: quantity.label for key, quantity in QUANTITIES.items()}
_INTRODUCTION = (
    "A long table with one row per point: x, y or r, the velocity and the turbulence, normalised or in SI. "
    f"CSV, TSV, text or xlsx, or one file per station; up to {limits.MAX_BYTES / limits.MB:.0f} MB "
    f"and {limits.MAX_ROWS:,} rows."
)


class SourceCard:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._columns: list[Column] = []
        sets = {
            name: s.title + ("" if is_on_disk(name) else " (download)") for name, s in PUBLIC_SETS.items()
        }
        choices = tag(
            "div",
            heading(1, "Read"),
            file_picker("files", "Open files…", accept=",".join(SUFFIXES), multiple=True, kind="primary"),
            select("public", "", sets, otherwise="Public sets"),
            button("example", "Synthetic example"),
            button("template", "Template", kind="quiet", title="Save the example, to fill in"),
            cls="row",
        )
        parts = (part(name) for name in ("status", "error", "folding", "mapping", "notes"))
        self.block = block = Block(tag("section", choices, *parts, cls="card data-source", aria_label="Read"))
        block.on_upload("files", do=self._upload, max_bytes=limits.MAX_BYTES)
        block.on("public", do=self._open_public)
        block.on("example", do=lambda _: self._open_example())
        block.on("template", do=lambda _: block.download(EXAMPLE.name, EXAMPLE.read_bytes()))
        block.on("discard", do=lambda _: session.discard())
        block.on("centre", "shape", "sheet", do=lambda got: self._revise(**{got.name: got.value or None}))
        block.on("background", do=lambda got: self._revise(background=typed_number("k0", got.value)))
        block.on(
            "diameter", "u0", do=lambda got: self._option(**{got.name: typed_number(got.name, got.value)})
        )
        block.on("intensity", do=lambda got: self._option(intensity=got.value or None))
        block.on("stations", do=self._set_stations)
        self._shown: tuple[object, ...] = ()
        session.follow(self._redraw)

    def _upload(self, files: list[Upload]) -> None:
        label = files[0].name if len(files) == 1 else f"{len(files)} files"
        self._session.open(lambda: Request(label, tuple(tables_in(files))))

    def _open_public(self, got: Input) -> None:
        source = public_set(got.value)
        inflow = {"ct": source.ct, "ti": source.ti, "anisotropy": source.anisotropy}
        self._session.open(lambda: Request(source.title, public=got.value, inflow=inflow))

    def _open_example(self) -> None:
        tables = tuple(tables_in([(EXAMPLE.name, EXAMPLE.read_bytes())]))
        self._session.open(lambda: Request(EXAMPLE.name, tables, synthetic=True, inflow=_EXAMPLE_INFLOW))

    def _revise(self, **changes: Any) -> None:
        self._session.revise(replace(self._session.request, **changes))

    def _option(self, **changes: Any) -> None:
        self._revise(options=replace(self._session.request.options, **changes))

    def _set_stations(self, got: Input) -> None:
        words = got.value.replace(";", " ").replace(", ", " ").split()
        try:
            self._revise(stations=tuple(typed_number("x/D", word) for word in words) or None)
        except InputError:
            raise InputError(
                f"give the stations as numbers with spaces between, not {shown(got.value)}"
            ) from None

    def _map(self, got: Input) -> None:
        kind, _, index = got.name.partition("-")
        request, column = self._session.request, self._columns[int(index)]
        if kind == "quantity":
            self._session.revise(request.mapping(column, got.value or None))
        elif column.quantity is not None:
            units = {**request.options.units, column.quantity: got.value}
            self._option(units={quantity: unit for quantity, unit in units.items() if unit})

    def _redraw(self) -> None:
        session = self._session
        request, analysis = session.request, session.analysis
        shown_now = (request, analysis, session.busy == "reading", session.read_error)
        if shown_now == self._shown:
            return
        self._shown = shown_now
        pending = request is not None and (analysis is None or request is not analysis.request)
        self._columns = request.columns() if request else []
        self.block.on(
            *(f"{kind}-{i}" for kind in ("quantity", "unit") for i in range(len(self._columns))), do=self._map
        )
        self.block.show(
            status=_status(analysis, session.busy == "reading"),
            error=_error(session.read_error, analysis is not None, pending),
            folding=_folding() if request else "",
            mapping=_mapping(request, self._columns) if request and request.tables else "",
            notes=_notes(analysis) if analysis and not (pending and session.read_error) else "",
        )
        self.block.set_values({"public": ""} if request is None else _values(request, self._columns))
        self.block.disabled = {
            f"unit-{i}": "The column is left out." for i, c in enumerate(self._columns) if c.quantity is None
        }


def _status(analysis: Analysis | None, reading: bool) -> Markup:
    if reading:
        return tag("p", tag("progress", aria_label="Reading"), " Reading…", role="status")
    if analysis is None:
        return tag("p", typeset(_INTRODUCTION), cls="hint")
    request, x = analysis.request, analysis.profiles.stations
    where = f"{x.size} stations from {x[0]:.3g} to {x[-1]:.3g} D" if x.size > 1 else f"{x[0]:.3g} D"
    size = typeset(f", {analysis.profiles.x.size:,} points at {where}.")
    label = (
        typeset(" Synthetic: the model's own wake with noise, not a measurement.")
        if request.synthetic
        else ""
    )
    credit = tag("p", credit_and_caveats(request.public)[0], cls="hint") if request.public else None
    return joined([tag("p", "In use: ", tag("b", request.label), size, label, role="status"), credit])


def _error(text: str, has_data: bool, pending: bool) -> Markup:
    if not text:
        return Markup()
    kept = " The earlier data stay in use." if has_data else ""
    back = button("discard", "Undo" if has_data else "Discard", kind="chip") if pending else None
    return tag("p", f"{text}.{kept} ", back, cls="note error", role="alert")


def _folding() -> Markup:
    return tag(
        "div",
        tag(
            "span",
            "Fold about",
            segmented("centre", "Fold about", {"axis": "y = 0", "fitted": "fitted centre"}),
            cls="field",
        ),
        select("shape", "Deficit", {shape: choice_label(shape) for shape in SHAPES}),
        text_box("background", "Background k_0/U_0²", placeholder="auto"),
        cls="row",
    )


def _mapping(request: Request, columns: list[Column]) -> Markup:
    tables = request.chosen_tables()
    settings = [
        text_box("diameter", "D [m]", placeholder="if in SI"),
        text_box("u0", "U_0 [m/s]", placeholder="if in SI"),
    ]
    if any("intensity" in (column.quantity or "") for column in columns):
        settings.append(select("intensity", "Intensity is", {"": "(not stated)"} | INTENSITIES))
    if len(sheets := dict.fromkeys(table.sheet for table in request.tables if table.sheet)) > 1:
        settings.append(select("sheet", "Sheet", {"": "All sheets"} | {name: name for name in sheets}))
    if request.stations or all(column.quantity != "x" for column in columns):
        order = "In this order: " + "; ".join(table.label for table in tables)
        settings += [
            text_box("stations", "x/D of each file", placeholder="3 5 7"),
            tag("span", order, cls="hint"),
        ]
    rows = (
        tag(
            "div",
            select(f"quantity-{index}", Verbatim(column.heading), _MEANINGS),
            text_box(f"unit-{index}", "", placeholder="unit", aria_label=f"Unit of {column.heading}"),
        )
        for index, column in enumerate(columns)
    )
    summary = tag("summary", "Columns and units of ", request.label)
    return tag(
        "details",
        summary,
        tag("div", *settings, cls="row"),
        tag("div", *rows, cls="columns"),
        open=not request.synthetic,
    )


def _notes(analysis: Analysis) -> Markup:
    public = analysis.request.public
    caveats = PUBLIC_SETS[public].caveats if public else ()
    credits = credit_and_caveats(public) if public else ()
    notes = [text for text in (*analysis.profiles.notes, *analysis.wake.notes) if text not in credits]
    urgent = [note(Verbatim(text), "warning") for text in notes if isinstance(text, Caution)]
    understood = tag(
        "details", tag("summary", "What was understood, and what was left out"), bullets(map(Verbatim, notes))
    )
    beware = tag("details", tag("summary", "Caveats"), bullets(caveats), open=True) if caveats else None
    return joined([*urgent, understood, beware])


def _values(request: Request, columns: list[Column]) -> dict[str, str]:
    options = request.options
    values = {
        "public": request.public or "",
        "centre": request.centre,
        "shape": request.shape,
        "sheet": request.sheet or "",
        "intensity": options.intensity or "",
        "background": box_text(request.background),
        "diameter": box_text(options.diameter),
        "u0": box_text(options.u0),
        "stations": " ".join(map(box_text, request.stations or ())),
    }
    for index, column in enumerate(columns):
        values[f"quantity-{index}"] = column.quantity or ""
        values[f"unit-{index}"] = options.units.get(column.quantity or "", "")
    return values
