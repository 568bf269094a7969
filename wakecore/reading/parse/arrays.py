"""Make tables from arrays whose axes are known, as in a DataFrame or a Dataset."""

import math
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wakecore._wording import counted, listed
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading import limits
from wakecore.reading.headings import factor_in, recognise
from wakecore.reading.parse.cells import Column, as_text, decimal_mark, number_column, parse_column
from wakecore.reading.parse.table import Section, Table, table_of, unnamed
from wakecore.reading.quantities import POSITIONS

REAL_KINDS = "fiub"  # Kinds of dtype.
SCALARS = (int, float, np.integer, np.floating)
_COMPONENT_AXIS = re.compile(r"comp|^(?:n?dim|xyz|dir|direction|vec|vector|axis|uvw|ij)$", re.IGNORECASE)
_STANDARD_NAMES = {
    "xwind": "U",
    "streamwisewindcomponent": "U",
    "ywind": "V",
    "upwardairvelocity": "W",
    "specificturbulentkineticenergyofair": "k",
    "projectionxcoordinate": "x",
    "projectionycoordinate": "y",
}

Axes = tuple[Hashable, ...]


class Variable(NamedTuple):
    """An array along named axes. `values` may still be on disk."""

    name: str
    axes: Axes
    values: Any
    unit: str = ""
    alias: str | None = None

    @property
    def quantity(self) -> str | None:
        return recognise(self.alias or self.name).quantity

    def lies_on(self, axes: Axes) -> bool:
        """Tell whether it has a value at each point of a grid. A single number counts if it is x or z."""
        return set(self.axes) <= set(axes) and (bool(self.axes) or self.quantity in ("x", "z"))


def frame_table(name: str, frame: pd.DataFrame) -> Table:
    """Make a table of a DataFrame's columns and the named levels of its index."""
    levels = [name for name in frame.index.names if name is not None and name not in list(frame.columns)]
    limits.check_shape(len(frame), frame.shape[1] + len(levels))
    if frame.empty:
        raise InputError("it is empty")
    labels = [label if isinstance(label, tuple) else (label,) for label in frame.columns]
    prefixes = [f"{name}=" if recognise(str(name)).quantity == "x" else "" for name in frame.columns.names]
    headings = [" ".join(map("{}{}".format, prefixes * len(label), label)) for label in labels]
    if isinstance(frame.columns, pd.RangeIndex) and not any(prefixes):
        headings = unnamed(len(headings))
    names = [" ".join(str(name).split()) for name in (*levels, *headings)]
    columns = [*map(frame.index.get_level_values, levels), *(column for _, column in frame.items())]
    note = Note(f"{name}: {counted(len(frame), 'row')}, counted from 0.", code="format")
    return table_of(name, names, np.arange(len(frame)), map(_column, columns), notes=[note])


def _column(cells: "pd.Series | pd.Index") -> Column:
    if cells.dtype.kind in REAL_KINDS:
        return number_column(cells.to_numpy(dtype=float, na_value=np.nan))
    texts = ["" if missing else as_text(cell) for cell, missing in zip(cells, cells.isna(), strict=True)]
    return parse_column(texts, decimal_mark(texts[: limits.SAMPLE_ROWS]))


def dataset_tables(file: str, dataset: Any, form: str, group: str = "") -> list[Table]:
    """Make a table for each grid of an xarray Dataset. The caller has checked its size."""
    names = (*dataset.coords, *dataset.data_vars)
    variables = [each for name in names for each in _variables(str(name), dataset, dataset.variables[name])]
    # An axis without coordinates is counted, so that its slices can be told apart.
    used = {axis for variable in variables for axis in variable.axes}
    variables += [
        Variable(f"{axis} index", (axis,), range(size), alias="")
        for axis, size in dataset.sizes.items()
        if axis in used and axis not in dataset.variables and size <= limits.MAX_CELLS
    ]
    stated = {str(name): float(value) for name, value in dataset.attrs.items() if isinstance(value, SCALARS)}
    tables = []
    for axes, is_spare in _grids(variables, dataset.sizes).items():
        table = grid_table(file, form, group, variables, {axis: dataset.sizes[axis] for axis in axes})
        tables.append(replace(table, constants={**stated, **table.constants}, spare=is_spare))
    note_left_out(tables, (each.name for each in variables))
    return tables


def _variables(name: str, dataset: Any, variable: Any) -> Iterator[Variable]:
    """Yield the variable, or each of its components, which are named as a vector's are in text."""
    unit = str(variable.attrs.get("units", variable.attrs.get("unit", "")))
    axis = next((axis for axis in variable.dims if _COMPONENT_AXIS.search(str(axis))), None)
    if axis is None or variable.sizes[axis] > 9:
        yield Variable(name, variable.dims, variable, unit, _alias(name, variable.attrs))
    elif name != axis:
        for index, label in enumerate(dataset[axis].values):
            part = variable.isel({axis: index})
            yield Variable(f"{name} {label if isinstance(label, str) else index + 1}", part.dims, part, unit)


def _alias(name: str, attributes: Mapping[str, Any]) -> str | None:
    """Return what the CF attributes call a variable, if its own name is unknown or lacks their factor."""
    texts = [str(attributes.get(key, "")) for key in ("standard_name", "long_name", "axis")]
    headings = [_STANDARD_NAMES.get(re.sub(r"[\W_]", "", text.lower()), text) for text in texts]
    if recognise(name).quantity:
        headings = [heading for heading in headings if factor_in(recognise(heading).unread)]
    return next((heading for heading in headings if recognise(heading).quantity), None)


def _grids(variables: list[Variable], sizes: Mapping[Hashable, int]) -> dict[Axes, bool]:
    """Return the axes of the grids to read, and whether each is spare.

    The main grids are those of the known quantities that vary across the wake. A few others are kept as
    spare ones, in case the user names a variable on them.
    """
    arrays = [each for each in variables if each.axes]
    across = [set(each.axes) for each in variables if each.quantity in ("y", "r")]
    fields = [each for each in arrays if each.quantity not in POSITIONS]
    profiles = [each for each in fields if any(axes <= set(each.axes) for axes in across)] or fields
    wanted = {frozenset(v.axes): v.axes for v in [v for v in profiles if v.quantity] or profiles or arrays}
    main = [axes for span, axes in wanted.items() if not any(span < other for other in wanted)]
    if not main:
        raise InputError("it holds no arrays of numbers")
    every = {frozenset(each.axes): each.axes for each in arrays} | wanted
    widths = {axes: sum(each.lies_on(axes) for each in variables) for axes in every.values()}
    cells = {axes: math.prod(sizes[axis] for axis in axes) * width for axes, width in widths.items()}
    limits.check_counts(cells=sum(cells[axes] for axes in main))
    spare = [
        axes
        for axes in sorted(cells, key=len)
        if 0 < cells[axes] <= limits.SPARE_CELLS and widths[axes] <= limits.MAX_COLUMNS
        if not any(set(axes) <= set(other) for other in main)
        if len(axes) > 1 or not any(set(axes) < other for other in every)  # It is more than a coordinate.
    ]
    return dict.fromkeys(main, False) | dict.fromkeys(spare[: limits.SPARE_GRIDS], True)


def grid_table(file: str, form: str, title: str, variables: list[Variable], sizes: dict[Any, int]) -> Table:
    """Make a table with a row for each point of a grid, which `sizes` gives as the length of each axis."""
    on_grid, size = [each for each in variables if each.lies_on(tuple(sizes))], math.prod(sizes.values())
    limits.check_shape(size, len(on_grid))
    if not size:
        raise InputError("it is empty")
    scalars = {each.name: np.asarray(each.values) for each in variables if not each.axes}
    shape = " × ".join(f"{length:,}" for length in sizes.values())
    return table_of(
        file,
        [each.name for each in on_grid],
        np.arange(size) + 1,
        (_on_grid(each, sizes) for each in on_grid),
        units=[each.unit for each in on_grid],
        notes=[Note(f"{file}: {shape} points, read as {form}.", code="format")],
        sections=[Section((title,) if title else ())],
        aliases={index: each.alias for index, each in enumerate(on_grid) if each.alias is not None},
        constants={name: float(value) for name, value in scalars.items() if value.dtype.kind in REAL_KINDS},
    )


def _on_grid(variable: Variable, sizes: dict[Any, int]) -> Column:
    """Repeat a variable along the axes of a grid that it lacks."""
    stored = np.asarray(variable.values).transpose(
        [variable.axes.index(a) for a in sizes if a in variable.axes]
    )
    cells = stored.astype(str if stored.dtype.kind == "S" else stored.dtype.newbyteorder("="), copy=False)
    shape = [length if axis in variable.axes else 1 for axis, length in sizes.items()]

    def repeated(values: Any) -> Any:
        return None if values is None else np.broadcast_to(values.reshape(shape), [*sizes.values()]).ravel()

    numbers, texts = _column(pd.Series(cells.ravel()))
    return repeated(numbers), repeated(texts)


def note_left_out(tables: list[Table], names: Iterable[str]) -> None:
    """Note on each table which of these variables none of the tables holds."""
    held = {name for table in tables for name in table.names}
    if apart := [short_repr(name) for name in names if name not in held]:
        for table in tables:
            table.notes.append(Note(f"Left out, as not on the grid: {listed(apart)}.", code="left_out.grids"))
