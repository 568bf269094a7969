"""Tables from arrays whose axes are known, as in a DataFrame or a Dataset."""

import math
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.headings import recognise
from wakecore.reading.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    SAMPLE_ROWS,
    SPARE_CELLS,
    SPARE_GRIDS,
    check_arrays,
    check_shape,
)
from wakecore.reading.parse.body import parse_column
from wakecore.reading.parse.cells import decimal_mark
from wakecore.reading.parse.table import Section, Table, unnamed
from wakecore.reading.quantities import POSITIONS

REAL_KINDS = "fiub"  # Kinds of dtype.
_COMPONENT_AXIS = re.compile(r"comp|^(?:dim|dir|direction|vec|vector|axis|uvw|ij)$", re.IGNORECASE)
_DESCRIBED = {
    "xwind": "U",
    "streamwisewindcomponent": "U",
    "ywind": "V",
    "upwardairvelocity": "W",
    "specificturbulentkineticenergyofair": "k",
    "projectionxcoordinate": "x",
    "projectionycoordinate": "y",
}


class Variable(NamedTuple):
    """An array along named axes. `values` may still be on disk."""

    name: str
    axes: tuple[Hashable, ...]
    values: Any
    unit: str = ""
    alias: str | None = None

    @property
    def quantity(self) -> str | None:
        return recognise(self.alias or self.name).quantity


Readings = list[tuple[str, list[Variable]]]  # The ways in which positions can lie along a grid, by name.


def frame_table(name: str, frame: pd.DataFrame) -> Table:
    """A DataFrame's columns, and the named levels of its index."""
    levels = [name for name in frame.index.names if name is not None and name not in list(frame.columns)]
    check_shape(len(frame), frame.shape[1] + len(levels))
    if frame.empty:
        raise InputError("it is empty")
    labels = [label if isinstance(label, tuple) else (label,) for label in frame.columns]
    prefixes = [f"{name}=" if recognise(str(name)).quantity == "x" else "" for name in frame.columns.names]
    headings = [
        " ".join(f"{prefix}{part}" for prefix, part in zip(prefixes * len(label), label, strict=False))
        for label in labels
    ]
    if isinstance(frame.columns, pd.RangeIndex) and not any(prefixes):
        headings = unnamed(len(headings))
    columns = [*map(frame.index.get_level_values, levels), *(frame.iloc[:, i] for i in range(len(headings)))]
    parsed = [_numbers(pd.Series(column)) for column in columns]
    return Table(
        name,
        [" ".join(str(name).split()) for name in (*levels, *headings)],
        [""] * len(columns),
        np.arange(len(frame)),
        np.column_stack([values for values, _ in parsed]),
        notes=[Note(f"{name}: {counted(len(frame), 'row')}, counted from 0.", code="format")],
        texts={index: texts for index, (_, texts) in enumerate(parsed) if texts is not None},
    )


def _numbers(column: pd.Series) -> tuple[Array, NDArray[np.object_] | None]:
    if column.dtype.kind in REAL_KINDS:
        values = column.to_numpy(dtype=float, na_value=np.nan)
        if not np.isinf(values).any():
            return values, None
    cells = [
        "" if missing else f"{cell:.17e}" if isinstance(cell, float) else str(cell)
        for cell, missing in zip(column, column.isna(), strict=True)
    ]
    return parse_column(cells, decimal_mark(cells[:SAMPLE_ROWS]))


def dataset_tables(file: str, dataset: Any, form: str, group: str = "") -> list[Table]:
    """A table for each grid of an xarray Dataset. The caller has checked its size."""
    names = (*dataset.coords, *dataset.data_vars)
    variables = [each for name in names for each in _variables(str(name), dataset, dataset.variables[name])]
    # An axis without coordinates is counted, so that its slices can be told apart.
    used = {axis for variable in variables for axis in variable.axes}
    variables += [
        Variable(f"{axis} index", (axis,), range(size), alias="")
        for axis, size in dataset.sizes.items()
        if axis in used and axis not in dataset.variables and size <= MAX_CELLS
    ]
    constants = {str(name): float(value) for name, value in dataset.attrs.items() if is_scalar(value)}
    return grid_tables(file, form, group, [("", variables)], dict(dataset.sizes), constants)


def _variables(name: str, dataset: Any, variable: Any) -> Iterator[Variable]:
    """The variable, or each of its components, named as a vector's are in text."""
    unit = str(variable.attrs.get("units", variable.attrs.get("unit", "")))
    axis = next((axis for axis in variable.dims if _COMPONENT_AXIS.search(str(axis))), None)
    if axis is None or variable.sizes[axis] > 9:
        yield Variable(name, variable.dims, variable, unit, _alias(name, variable.attrs))
    elif name != axis:
        for index, label in enumerate(dataset[axis].values):
            part = variable.isel({axis: index})
            yield Variable(f"{name} {label if isinstance(label, str) else index + 1}", part.dims, part, unit)


def _alias(name: str, attributes: Mapping[str, Any]) -> str | None:
    """What the attributes of the CF conventions call a variable whose own name says nothing."""
    if recognise(name).quantity is None:
        for key in ("standard_name", "long_name", "axis"):
            text = str(attributes.get(key, ""))
            text = _DESCRIBED.get(re.sub(r"[\W_]", "", text.lower()), text)
            if recognise(text).quantity:
                return text
    return None


def grid_tables(
    file: str,
    form: str,
    title: str,
    readings: Readings,
    sizes: dict[Hashable, int],
    constants: dict[str, float],
) -> list[Table]:
    """A table for each grid, with a row for each of its points. A grid is the set of axes of a variable."""
    variables = readings[0][1]
    cells = {
        axes: math.prod(sizes[axis] for axis in axes) * len(_on(axes, variables))
        for axes in {frozenset(each.axes): each.axes for each in variables if each.axes}.values()
    }
    across = [set(each.axes) for each in variables if each.quantity in ("y", "r")]
    fields = [each for each in variables if each.axes and each.quantity not in POSITIONS]
    profiles = [each for each in fields if any(axes <= set(each.axes) for axes in across)] or fields
    wanted = [each for each in profiles if each.quantity] or profiles or variables
    spans = {frozenset(each.axes): each.axes for each in wanted if each.axes}
    grids = [axes for span, axes in spans.items() if not any(span < other for other in spans)]
    if not grids:
        raise InputError("it holds no arrays of numbers")
    check_arrays(0, sum(size for axes, size in cells.items() if set(axes) in map(set, grids)))
    spare = [
        axes
        for axes in sorted(cells, key=len)
        if 0 < cells[axes] <= SPARE_CELLS and len(_on(axes, variables)) <= MAX_COLUMNS
        if not any(set(axes) <= set(other) for other in grids)
        if len(axes) > 1 or not any(set(axes) < set(other) for other in cells)  # Not a mere coordinate.
    ][:SPARE_GRIDS]
    scalars = [
        each for each in variables if not each.axes and np.asarray(each.values).dtype.kind in REAL_KINDS
    ]
    constants = constants | {each.name: float(each.values) for each in scalars}
    apart = [short_repr(v.name) for v in variables if not any(_on(grid, [v]) for grid in [*grids, *spare])]
    tables = []
    for axes in [*grids, *spare]:
        shape = [sizes[axis] for axis in axes]
        size = " × ".join(map("{:,}".format, shape))
        notes = [Note(f"{file}: {size} points, read as {form}.", code="format")]
        if apart:
            notes.append(Note(f"Left out, as not on the grid: {listed(apart)}.", code="left_out.grids"))
        table = _grid_table(file, title, readings, axes, shape)
        tables.append(replace(table, notes=notes, constants=constants, spare=axes in spare))
    return tables


def _grid_table(
    file: str, title: str, readings: Readings, axes: Sequence[Hashable], shape: list[int]
) -> Table:
    """The variables on one grid, with a section for each reading of its axes."""
    on_grid, size, are_rivals = _on(axes, readings[0][1]), math.prod(shape), len(readings) > 1
    check_shape(size * len(readings), len(on_grid))
    if not size:
        raise InputError("it is empty")
    values, texts, sections = np.empty((len(readings), size, len(on_grid))), {}, []
    for number, (name, own) in enumerate(readings):
        sections.append(Section(tuple(filter(None, [title + name if are_rivals else title])), number * size))
        by_name = {each.name: each for each in own}
        for index, each in enumerate(by_name.get(each.name, each) for each in on_grid):
            stored = np.asarray(each.values)
            cells = stored.astype(str) if stored.dtype.kind == "S" else stored
            numbers, words = _numbers(pd.Series(cells.ravel().astype(cells.dtype.newbyteorder("="))))
            values[number, :, index] = _spread(numbers.reshape(stored.shape), each.axes, axes, shape)
            if words is not None:
                spread = _spread(words.reshape(stored.shape), each.axes, axes, shape)
                texts[index] = np.tile(spread, len(readings))
    names, units = [each.name for each in on_grid], [each.unit for each in on_grid]
    aliases = {index: each.alias for index, each in enumerate(on_grid) if each.alias is not None}
    return Table(
        file, names, units, np.tile(np.arange(size) + 1, len(readings)), values.reshape(-1, len(on_grid)),
        sections=sections, texts=texts, aliases=aliases, exclusive=are_rivals,
    )  # fmt: skip


def _on(axes: Sequence[Hashable], variables: list[Variable]) -> list[Variable]:
    """The variables that have a value at each point of a grid. A single number counts if it is x or z."""
    return [v for v in variables if set(v.axes) <= set(axes) and (v.axes or v.quantity in ("x", "z"))]


def _spread(values: NDArray[Any], own: Sequence[Hashable], axes: Sequence[Hashable], shape: list[int]) -> Any:
    ordered = values.transpose([own.index(axis) for axis in axes if axis in own])
    return np.broadcast_to(ordered[tuple(slice(None) if a in own else None for a in axes)], shape).ravel()


def is_scalar(value: object) -> bool:
    return isinstance(value, int | float | np.integer | np.floating)
