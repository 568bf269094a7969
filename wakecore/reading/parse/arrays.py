"""Tables from arrays: a DataFrame, a Dataset, or the variables of a MATLAB or HDF5 file."""

import math
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import permutations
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
from wakecore.reading.parse.table import Section, Table, unnamed, within_limits
from wakecore.reading.quantities import POSITIONS

_REAL = "fiub"  # Kinds of dtype.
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


class _Variable(NamedTuple):
    """An array along named axes. `values` may still be on disk."""

    name: str
    axes: tuple[Hashable, ...]
    values: Any
    unit: str = ""
    alias: str | None = None

    @property
    def quantity(self) -> str | None:
        return recognise(self.alias or self.name).quantity


_Readings = list[tuple[str, list[_Variable]]]  # The ways in which positions can lie along a grid, by name.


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
    if column.dtype.kind in _REAL:
        values = column.to_numpy(dtype=float, na_value=np.nan)
        if not np.isinf(values).any():
            return values, None
    cells = [
        "" if missing else f"{cell:.17e}" if isinstance(cell, float) else str(cell)
        for cell, missing in zip(column, column.isna(), strict=True)
    ]
    return parse_column(cells, decimal_mark(cells[:SAMPLE_ROWS]))


def dataset_tables(file: str, dataset: Any, form: str, group: str = "") -> list[Table]:
    """A table for each grid of an xarray Dataset. Nothing is loaded before its size has been checked."""
    check_arrays(len(dataset.variables), sum(variable.size for variable in dataset.variables.values()))
    names = (*dataset.coords, *dataset.data_vars)
    variables = [each for name in names for each in _variables(str(name), dataset, dataset.variables[name])]
    # An axis without coordinates is counted, so that its slices can be told apart.
    used = {axis for variable in variables for axis in variable.axes}
    variables += [
        _Variable(f"{axis} index", (axis,), range(size), alias="")
        for axis, size in dataset.sizes.items()
        if axis in used and axis not in dataset.variables and size <= MAX_CELLS
    ]
    constants = {str(name): float(value) for name, value in dataset.attrs.items() if _is_scalar(value)}
    return _tables(file, form, group, [("", variables)], dict(dataset.sizes), constants)


def _variables(name: str, dataset: Any, variable: Any) -> Iterator[_Variable]:
    """The variable, or each of its components, named as a vector's are in text."""
    unit = str(variable.attrs.get("units", variable.attrs.get("unit", "")))
    axis = next((axis for axis in variable.dims if _COMPONENT_AXIS.search(str(axis))), None)
    if axis is None or variable.sizes[axis] > 9:
        yield _Variable(name, variable.dims, variable, unit, _alias(name, variable.attrs))
    elif name != axis:
        for index, label in enumerate(dataset[axis].values):
            part = variable.isel({axis: index})
            yield _Variable(f"{name} {label if isinstance(label, str) else index + 1}", part.dims, part, unit)


def _alias(name: str, attributes: Mapping[str, Any]) -> str | None:
    """What the attributes of the CF conventions call a variable whose own name says nothing."""
    if recognise(name).quantity is None:
        for key in ("standard_name", "long_name", "axis"):
            text = str(attributes.get(key, ""))
            text = _DESCRIBED.get(re.sub(r"[\W_]", "", text.lower()), text)
            if recognise(text).quantity:
                return text
    return None


def array_tables(file: str, variables: Mapping[str, Any], form: str) -> list[Table]:
    """Tables from named arrays, whose axes are told apart by their lengths alone."""
    tables = within_limits(
        replace(table, spare=True) if is_spare else table
        for title, arrays, headings in _structs(variables, "", {})
        for readings, shape, is_spare in _grids(_as_columns(arrays, headings))
        for table in _tables(file, form, title, readings, dict(enumerate(shape)), {})
    )
    if not tables:
        raise InputError("it holds no arrays of numbers: save a table or an object as a struct of arrays")
    return tables


def _structs(
    variables: Mapping[str, Any], path: str, outer: Mapping[str, NDArray[Any]]
) -> Iterator[tuple[str, dict[str, NDArray[Any]], list[list[str]]]]:
    """The title, the arrays and the lists of words of each struct. Positions pass on to those within it."""
    numeric = {name: value for name, value in variables.items() if _is_scalar(value) or _is_array(value)}
    arrays = {**outer, **{name: np.asarray(value) for name, value in numeric.items()}}
    lists = {name: value for name, value in variables.items() if isinstance(value, list) and value}
    inner = {f"{path}.{name}".lstrip("."): each for name, each in variables.items() if isinstance(each, dict)}
    for name, items in lists.items():
        for index, item in enumerate(items):
            if isinstance(item, dict):
                inner[f"{path}.{name}({index + 1})".lstrip(".")] = item
            else:  # Cell arrays side by side, such as y{2} and U{2}, belong together.
                inner.setdefault(f"{path}({index + 1})", {})[name] = item
    inner = {name: each for name, each in inner.items() if not all(isinstance(v, str) for v in each.values())}
    grids = [name for name, each in inner.items() if all(map(_is_position, each))]
    if len(grids) == 1 < len(inner):  # A struct of positions alone serves those beside it.
        arrays |= {name: value for name, value in inner.pop(grids[0]).items() if _is_array(value)}
    passed = {k: v for k, v in arrays.items() if not v.ndim or _is_position(k)}
    if any(array.ndim and (not inner or name not in passed) for name, array in arrays.items()):
        label = next((variables[key] for key in ("name", "label", "title") if key in variables), "")
        words = [items for items in lists.values() if all(isinstance(item, str) for item in items)]
        yield f"{path} {label if isinstance(label, str) else ''}".strip(), arrays, words
    for index, (title, struct) in enumerate(inner.items()):
        # A list of stations beside as many cells gives one to each.
        own = {
            k: v[index] if v.shape == (len(inner),) and recognise(k).quantity == "x" else v
            for k, v in passed.items()
        }
        yield from _structs(struct, title, own)


def _is_position(name: str) -> bool:
    return recognise(name).quantity in POSITIONS


def _is_scalar(value: object) -> bool:
    return isinstance(value, int | float | np.integer | np.floating)


def _is_array(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in _REAL and value.size > 0


def _as_columns(arrays: dict[str, NDArray[Any]], headings: list[list[str]]) -> dict[str, NDArray[Any]]:
    """The arrays, with a plain matrix as its columns and a vector field as its components."""
    lengths = {array.size for name, array in arrays.items() if _is_position(name) and array.ndim}
    columns: dict[str, NDArray[Any]] = {}
    for name, array in arrays.items():
        if array.ndim == 2 and not lengths and not _is_field(array, arrays):
            array = array if len(array) >= array.shape[1] else array.T
            check_shape(*array.shape)
            names = next((own for own in headings if len(own) == array.shape[1]), unnamed(array.shape[1]))
            several = sum(other.ndim == 2 for other in arrays.values()) > 1
            columns |= {f"{each} {name}" if several else each: array[:, i] for i, each in enumerate(names)}
        elif _has_components(name, arrays, lengths):
            columns |= {f"{name} {i + 1}": array[..., i] for i in range(array.shape[-1])}
        else:
            columns[name] = array
    return columns


def _is_field(matrix: NDArray[Any], arrays: dict[str, NDArray[Any]]) -> bool:
    """Whether a matrix shares its grid with a known quantity, frames or a mesh, and so is no table."""
    return any(
        recognise(name).quantity or other.ndim > 2 or any((m == m[:1]).all() for m in (other, other.T))
        for name, other in arrays.items()
        if matrix.shape in (other.shape[:2], other.shape[-2:])
    )


def _has_components(name: str, arrays: dict[str, NDArray[Any]], lengths: set[int]) -> bool:
    """Whether an array's last axis counts the components of a vector or a tensor, and not frames."""
    array, shapes = arrays[name], [other.shape for other in arrays.values()]
    if array.ndim < 2 or array.shape[-1] not in {2, 3, 6, 9} - lengths or shapes.count(array.shape) > 1:
        return False
    sizes = np.abs(np.nan_to_num(array.reshape(-1, array.shape[-1]))).mean(axis=0)
    are_frames = recognise(name).quantity in ("U", "deficit", "k") and sizes.min() > 0.4 * sizes.max()
    return not are_frames and (array.shape[:-1] in shapes or set(array.shape[:-1]) <= lengths)


def _grids(arrays: dict[str, NDArray[Any]]) -> Iterator[tuple[_Readings, tuple[int, ...], bool]]:
    """For each shape of field: every way in which the positions can lie along it, and whether it is spare."""
    quantities = {name: recognise(name).quantity for name in arrays}
    fields: dict[tuple[int, ...], set[str | None]] = {}
    for name, array in arrays.items():
        if array.ndim and quantities[name] not in POSITIONS:
            fields.setdefault(array.shape, set()).add(quantities[name])
    # Frames are spare beside their own mean, and so are unknown arrays beside known ones.
    known = [shape for shape, own in fields.items() if own - {None}]
    means = [shape for shape in known if len(shape) > 1 and "U" in fields[shape]]
    main = [s for s in known if not any(m in (s[:-1], s[1:]) for m in means)] or list(fields)
    spare = [shape for shape in fields if shape not in main and math.prod(shape) <= SPARE_CELLS // 4]
    widest = max(main, key=len, default=())
    for shape in [*sorted(main, key=len, reverse=True), *spare[:SPARE_GRIDS]]:
        if len(shape) == 1 < len(widest) and shape[0] in widest:
            continue  # A profile beside a plane, such as its background, is read with the plane.
        axes = tuple(range(len(shape)))
        whole = [_Variable(name, axes[: a.ndim], a) for name, a in arrays.items() if a.shape in (shape, ())]
        orders = [order for size in axes[2:4] for order in permutations(axes[:4], size)]
        for name, array in arrays.items():  # Such as x(i, j) beside u(i, j, frame).
            fits = [order for order in orders if tuple(shape[axis] for axis in order) == array.shape]
            if fits and array.shape not in known:
                whole.append(_Variable(name, fits[0], array))
        vectors = {k: a for k, a in arrays.items() if a.ndim == 1 and a.size in shape and a.shape != shape}
        positions = [name for name in vectors if quantities[name] in POSITIONS]
        along = list(dict.fromkeys(map(quantities.get, positions)))
        readings: _Readings = []
        for order in permutations(axes, len(along)) if len(shape) <= 4 else ():
            axis_of = {name: order[along.index(quantities[name])] for name in positions}
            if all(shape[axis] == vectors[name].size for name, axis in axis_of.items()):
                others = {k: shape.index(a.size) for k, a in vectors.items() if shape.count(a.size) == 1}
                own = [*(_Variable(k, (axis,), vectors[k]) for k, axis in (others | axis_of).items()), *whole]
                placed = {axis for each in own if len(each.axes) < len(axes) for axis in each.axes}
                unplaced = [axis for axis in axes if placed and axis not in placed]
                own += [_Variable(f"index {a + 1}", (a,), range(1, shape[a] + 1)) for a in unplaced]
                names = {axis: name for name, axis in axis_of.items()}
                readings.append((f"({','.join(names.get(axis, ':') for axis in axes)})", own))
        yield readings or [("", whole)], shape, shape not in main


def _tables(
    file: str,
    form: str,
    title: str,
    readings: _Readings,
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
    scalars = [each for each in variables if not each.axes and np.asarray(each.values).dtype.kind in _REAL]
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
    file: str, title: str, readings: _Readings, axes: Sequence[Hashable], shape: list[int]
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


def _on(axes: Sequence[Hashable], variables: list[_Variable]) -> list[_Variable]:
    """The variables that have a value at each point of a grid. A single number counts if it is x or z."""
    return [v for v in variables if set(v.axes) <= set(axes) and (v.axes or v.quantity in ("x", "z"))]


def _spread(values: NDArray[Any], own: Sequence[Hashable], axes: Sequence[Hashable], shape: list[int]) -> Any:
    ordered = values.transpose([own.index(axis) for axis in axes if axis in own])
    return np.broadcast_to(ordered[tuple(slice(None) if a in own else None for a in axes)], shape).ravel()
