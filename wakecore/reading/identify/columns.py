"""Give each column its quantity: the one that the user names, or else the one that its heading names."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from wakecore._wording import listed
from wakecore.errors import InputError, short_repr
from wakecore.reading.context import Context
from wakecore.reading.headings import AVERAGE, NORMALISED, SI_UNITS, parse_unit, qualified, squeezed
from wakecore.reading.identify.axes import turned
from wakecore.reading.identify.components import with_components
from wakecore.reading.identify.curves import by_quantity, with_curve_headings
from wakecore.reading.identify.series import named_series, narrow_tables
from wakecore.reading.identify.units import read_scale
from wakecore.reading.mapped import MappedTable, unique_names
from wakecore.reading.masks import flag_kind
from wakecore.reading.names import station_tokens, stem
from wakecore.reading.parse.table import Table
from wakecore.reading.quantities import POSITIONS, QUANTITIES, TURBULENCE_SOURCES, VELOCITY_SOURCES
from wakecore.reading.questions import Choices, ask

_PROGRAMS_NAME = re.compile(
    r"v[xyz]|[xyzuvw](?:vel|pos|coord)|(?:vel|velocity|pos|position)[xyzuvwijk]|points|coord"
)
_MAGNITUDE = re.compile(r"mag|^(?:mean)?(?:velocity|speed|windspeed|vel)(?:mean)?(?:[cm]?ms.*)?$")
# With one of these words, a heading claims to be another version of a quantity, or to be something else.
_VERSION = re.compile(r"eff(?:ective)?|(?:un)?(?:corr|filt|smooth)\w*|raw|waked?|local|tot(?:al)?")
_NO_VERSION = re.compile(
    r"(?:min|max)(?:imum)?|upper|lower|high|low|ci\d*|median|mode"
    r"|(?:in(?:flow|let|f)?|0|bg|background|amb(?:ient)?|upstream|free(?:stream)?|ref)(?:ms|u0)?"
)
_INFLOW_SPEED = re.compile(
    r"u[ _]?(?:in(?:flow|let|f)?|0|bg|background|ambient|upstream|free(?:stream)?)(?![a-z\d])"
    r"|inflow(?:[ _]?(?:speed|velocity|u))?(?![a-z\d])",
    re.IGNORECASE,
)


def map_columns(tables: list[Table], context: Context) -> list[MappedTable]:
    """Return a mapped table for each table, or for each series of one that has several side by side."""
    options = context.options
    tables, spare = _chosen_grids(tables, context)
    context.tables = [MappedTable(table, table.file) for table in tables]  # For an early question's report.
    narrow = [
        with_curve_headings(part, options)
        for whole in tables
        for table in by_quantity(whole)
        for part in narrow_tables(with_components(table, context), options)
    ]
    names = [[t.file, t.sheet or "", t.title, f"{t.sheet or t.file} {t.title}".strip()] for t in narrow]
    keys = unique_names(names)
    whole = [MappedTable(table, key) for table, key in zip(narrow, keys, strict=True)]
    context.tables = [*whole, *spare]
    found = [series for mapped in whole for series in named_series(mapped, options, is_alone=len(whole) == 1)]
    context.tables = [*found, *spare]
    on_other_grid = {table.file_number for table in tables if table.spare}
    for mapped in found:
        is_shared = bool(mapped.table.sheet) or mapped.table.file_number in on_other_grid
        mapped.along = options.along
        if options.vertical:
            _find_inflow(mapped, context)
        _assign(mapped, context, is_shared=is_shared)
    for key in (key for keys in options.columns.values() for key in keys):
        if all(mapped.find(key) is None for mapped in whole):
            known = dict.fromkeys(short_repr(name) for each in context.tables for name in each.table.names)
            label = listed(dict.fromkeys(table.label for table in narrow), most=3)
            raise InputError(f"{label}: there is no column {short_repr(key)}, only {listed(known, most=20)}")
    return found


def _chosen_grids(tables: list[Table], context: Context) -> tuple[list[Table], list[MappedTable]]:
    """Return the tables to read, and the spare grids on which the user names no variable."""
    keys = {key.rpartition(":")[2].lower() for keys in context.options.columns.values() for key in keys}
    chosen, spare = [], []
    seen = {(table.file_number, name) for table in tables if not table.spare for name in table.names}
    for table in tables:
        own = [index for index, name in enumerate(table.names) if (table.file_number, name) not in seen]
        seen.update((table.file_number, name) for name in table.names)
        if not table.spare or any(table.names[index].lower() in keys for index in own):
            chosen.append(table)
        elif own:
            spare.append(MappedTable(replace(table.with_columns(own), aliases={}), table.file))
    if names := [short_repr(name) for mapped in spare for name in mapped.table.names]:
        context.note("left_out.grids", f"Left out, as they are on another grid: {listed(names)}.")
    return chosen, spare


def _find_inflow(mapped: MappedTable, context: Context) -> None:
    """Take a column such as U_in for the inflow's profile, unless it holds only one reference speed."""
    table = mapped.table
    for index, name in enumerate(table.names):
        if (match := _INFLOW_SPEED.match(name)) and not table.quantity(index):
            # With U in place of its name, the heading's unit is read like any other.
            mapped.table = replace(table, aliases={**table.aliases, index: f"U{name[match.end() :]}"})
            is_free = "U_in" not in context.options.columns and index in mapped.unused
            if mapped.table.quantity(index) == "U" and is_free and len(table.samples(index)) > 1:
                mapped.columns["U_in"] = index
            if mapped.columns.get("U_in") == index:
                return
    mapped.table = table


def _assign(mapped: MappedTable, context: Context, *, is_shared: bool) -> None:
    """Complete the columns that the user names. If `is_shared`, a name holds for the whole file."""
    table, columns, options = mapped.table, mapped.columns, context.options
    settled = {
        quantity
        for quantity, keys in options.columns.items()
        if quantity in columns or not keys or (is_shared and not any(":" in key for key in keys))
    }
    if "k" in columns and table.quantity(columns["k"]) == "k_root":
        columns["k_root"] = columns.pop("k")
    meanings, candidates = turned(table, columns), dict[str, list[int]]()
    for index in mapped.unused:
        named = table.quantity(index) or ""
        if (named := meanings.get(named, named)) and named not in settled and not table.is_empty(index):
            candidates.setdefault(named, []).append(index)
    words = {qualified(table.names[index])[1] for index in columns.values()} - {""}
    if "U" in columns and "eff" in table.names[columns["U"]].lower():
        words.add("eff")
    for quantity, indices in candidates.items():
        best = _best(table, quantity, indices)
        best = list(dict.fromkeys(best + _lookalikes(mapped, quantity, best[0])))
        # Whoever names WS_eff means TI_eff.
        best = [index for index in best if qualified(table.names[index])[1] in words] or best
        columns[quantity], others = best[0], table.values[:, best[1:]].T
        if not all(np.array_equal(mapped.raw(quantity), copy, equal_nan=True) for copy in others):
            mapped.rivals[quantity] = best
    # OpenFOAM's sampled lines have one coordinate, the distance, and their station in the file's name.
    is_line = columns.keys() & set(POSITIONS) == {"x"} and table.heading(columns["x"]).lower() == "distance"
    if is_line and station_tokens(stem(table.file)) and not options.vertical and not settled & {"x", "y"}:
        columns["y"] = columns.pop("x")
        context.warn("assumed.distance", "Assumed: 'distance' runs across the wake, and is the position y.")
    if "y" in columns and "r" in columns:
        del columns["y" if "r" in options.columns else "r"]
    mapped.flags = [i for i in mapped.unused if flag_kind(table.names[i]) and not table.is_empty(i)]
    for key in options.select:
        if (found := columns.get(key) if mapped.find(key) is None else mapped.find(key)) is not None:
            mapped.selected[found] = key
    mapped.scales = {quantity: read_scale(mapped, quantity, options) for quantity in columns}


def _best(table: Table, quantity: str, indices: list[int]) -> list[int]:
    """Return the best columns for a quantity: the normalised ones, then the means, then the components."""

    def merit(index: int) -> tuple[bool, ...]:
        heading, parsed = table.heading(index).lower(), table.parsed(index)
        unit, is_clear = parse_unit(parsed.unit), not parsed.unread and parsed.sign == 1
        is_mean = bool(AVERAGE.search(heading)) and np.unique(table.values[:1000, index]).size > 1
        is_component = not ("|" in heading or _MAGNITUDE.search(squeezed(heading)))
        is_usual = index not in table.aliases and not _PROGRAMS_NAME.match(squeezed(heading))
        # Beside a coordinate, programs write the distance along a line, or a cell's index or pixel.
        is_place = heading != "distance", quantity in POSITIONS and unit in SI_UNITS
        return is_clear, unit == NORMALISED, is_mean, is_component, *is_place, is_usual

    highest = max(map(merit, indices)) if len(indices) > 1 else None
    return [index for index in indices if not highest or merit(index) == highest]


def _lookalikes(mapped: MappedTable, quantity: str, plain: int) -> list[int]:
    """Return the columns such as 'U_wake' or 'U (filtered)' that may be meant in place of the plain one."""
    table, found = mapped.table, []
    symbol = re.split(r"(?<=.)\s*[\[(/]", table.names[plain])[0]  # The heading without its unit.
    for index in mapped.unused:
        alike, word = table.quantity(index), ""
        if not alike:
            alike, word = qualified(table.heading(index))
        elif alike == quantity:  # The word may stand in a bracket.
            _, unit, unread, _ = table.parsed(index)
            word = squeezed(unit if parse_unit(unit) is None else unread)
        if not alike and table.names[index].startswith(symbol):
            alike, word = quantity, squeezed(table.names[index].removeprefix(symbol))
        if alike != quantity or not table.varies(index):
            continue
        own, other = table.values[:, plain], table.values[:, index]
        if quantity in POSITIONS:
            is_rival = word.startswith("corr")
        elif not table.varies(plain):  # It may be only the inflow's value.
            is_rival = quantity in (*VELOCITY_SOURCES, *TURBULENCE_SOURCES)
        elif not word or _VERSION.fullmatch(word) or _NO_VERSION.fullmatch(word):
            is_rival = bool(_VERSION.fullmatch(word))
        else:  # Whatever the word means, a column that follows the plain one closely is a version of it.
            is_rival = pd.Series(own - other).std() < 0.7 * np.nanstd(own)
        if is_rival:
            found.append(index)
    return found


def check_rivals(mapped: MappedTable, context: Context) -> None:
    """Ask about columns that could each be one quantity, and about a heading that could be two."""
    table, named = mapped.table, context.options.columns
    for quantity, indices in mapped.rivals.items():
        names = listed(f"{index + 1} ({short_repr(table.names[index])})" for index in indices)
        doubt = f"{table.label}: columns {names} could each be the {QUANTITIES[quantity].label}: which is it?"
        choices: Choices = {
            f"Column {index + 1}, {table.names[index]}": {"columns": {quantity: mapped.column_key(index)}}
            for index in sorted(indices, key=lambda index: not table.varies(index))  # Uniform ones go last.
        }
        raise ask("columns", doubt, choices)
    key = mapped.key_of("uu") if mapped.has("uu") and "uu" not in named and not mapped.has("vv", "ww") else ""
    if re.fullmatch(r"U_?2|[uU]_2", key) and not table.unit(mapped.columns["uu"]):
        doubt = f"{table.label}: is {short_repr(key)} the stress ⟨u²⟩, or a component of the velocity?"
        choices = {
            "The normal stress ⟨u²⟩": {"columns": {"uu": key}},
            "The lateral velocity V": {"columns": {"V": key}},
            "Neither": {"columns": {"uu": None}},
        }
        raise ask("columns", doubt, choices)
    if mapped.has("U") and "U" not in named and re.search(r"(?i)mag|\|", table.heading(mapped.columns["U"])):
        text = f"Assumed: the magnitude {mapped.heading('U')} is the streamwise velocity."
        context.warn("assumed.magnitude", text)
