"""Make tables from the variables of a MATLAB or HDF5 file, which do not say what their axes are."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakecore.errors import InputError
from wakecore.reading.headings import recognise
from wakecore.reading.limits import SPARE_CELLS, SPARE_GRIDS, check_shape
from wakecore.reading.parse.arrays import REAL_KINDS, SCALARS, Variable, grid_table, note_left_out
from wakecore.reading.parse.table import Table, stacked, unnamed, within_limits
from wakecore.reading.quantities import POSITIONS

Arrays = dict[str, NDArray[Any]]


def array_tables(file: str, variables: Mapping[str, Any], form: str) -> list[Table]:
    """Make tables from named arrays, whose axes are told apart by their lengths alone."""
    structs = _structs(variables, "", {})
    tables = within_limits(table for each in structs for table in _struct_tables(file, form, *each))
    if not tables:
        raise InputError("it holds no arrays of numbers: save a table or an object as a struct of arrays")
    return tables


def _struct_tables(file: str, form: str, title: str, arrays: Arrays) -> list[Table]:
    """Make a table for each shape of field, with a section for each way in which its axes can be read."""

    def table(shape: tuple[int, ...], is_spare: bool) -> Table:
        readings, sizes = _readings(arrays, shape), dict(enumerate(shape))
        are_rivals = len(readings) > 1
        check_shape(math.prod(shape) * len(readings), sum(bool(each.axes) for each in readings[0][1]))
        parts = [
            grid_table(file, form, title + (name if are_rivals else ""), own, sizes) for name, own in readings
        ]
        return replace(stacked(parts), exclusive=are_rivals, spare=is_spare)

    tables = within_limits(table(*each) for each in _field_shapes(arrays).items())
    note_left_out(tables, arrays)
    return tables


def _structs(variables: Mapping[str, Any], path: str, outer: Arrays) -> Iterator[tuple[str, Arrays]]:
    """Yield the title and the arrays of each struct. Its positions and numbers pass on to those within it."""
    arrays = outer | {
        name: np.asarray(v) for name, v in variables.items() if isinstance(v, SCALARS) or _is_array(v)
    }
    cells = {
        name: list(np.ravel(v) if isinstance(v, np.ndarray) else v)
        for name, v in variables.items()
        if _is_cell(v)
    }
    inner = {f"{path}.{name}".lstrip("."): each for name, each in variables.items() if isinstance(each, dict)}
    for name, items in cells.items():
        for index, item in enumerate(items):
            if isinstance(item, dict):
                inner[f"{path}.{name}({index + 1})".lstrip(".")] = item
            else:  # Cell arrays side by side, such as y{2} and U{2}, belong together.
                inner.setdefault(f"{path}({index + 1})", {})[name] = item
    inner = {name: each for name, each in inner.items() if not all(isinstance(v, str) for v in each.values())}
    grids = [name for name, each in inner.items() if all(map(_is_position, each))]
    if len(grids) == 1 < len(inner):  # A struct of positions alone serves those beside it.
        arrays |= {name: value for name, value in inner.pop(grids[0]).items() if _is_array(value)}
    passed = {name: array for name, array in arrays.items() if not array.ndim or _is_position(name)}
    if any(array.ndim and (not inner or name not in passed) for name, array in arrays.items()):
        label = next((variables[key] for key in ("name", "label", "title") if key in variables), "")
        headings = [[*map(str.strip, own)] for own in cells.values() if all(isinstance(v, str) for v in own)]
        yield f"{path} {label if isinstance(label, str) else ''}".strip(), _as_columns(arrays, headings)
    # A list of as many stations as there are inner structs gives one to each.
    stations = [k for k, v in passed.items() if v.shape == (len(inner),) and recognise(k).quantity == "x"]
    for index, (title, struct) in enumerate(inner.items()):
        yield from _structs(struct, title, passed | {name: passed[name][index, ...] for name in stations})


def _is_cell(value: object) -> bool:
    return isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype.kind in "OU")


def _is_position(name: str) -> bool:
    return recognise(name).quantity in POSITIONS


def _is_array(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in REAL_KINDS and value.size > 0


def _as_columns(arrays: Arrays, headings: list[list[str]]) -> Arrays:
    """Split each plain matrix into its columns, and each vector field into its components."""
    lengths = {array.size for name, array in arrays.items() if _is_position(name) and array.ndim}
    columns: Arrays = {}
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


def _is_field(matrix: NDArray[Any], arrays: Arrays) -> bool:
    """Tell whether a matrix shares its grid with a known quantity, frames or a mesh, and so is no table."""
    return any(
        recognise(name).quantity or other.ndim > 2 or any((m == m[:1]).all() for m in (other, other.T))
        for name, other in arrays.items()
        if matrix.shape in (other.shape[:2], other.shape[-2:])
    )


def _has_components(name: str, arrays: Arrays, lengths: set[int]) -> bool:
    """Tell whether an array's last axis counts the components of a vector or a tensor, and not frames."""
    array, shapes = arrays[name], [other.shape for other in arrays.values()]
    if array.ndim < 2 or array.shape[-1] not in {2, 3, 6, 9} - lengths or shapes.count(array.shape) > 1:
        return False
    sizes = np.abs(np.nan_to_num(array.reshape(-1, array.shape[-1]))).mean(axis=0)
    are_frames = recognise(name).quantity in ("U", "deficit", "k") and sizes.min() > 0.4 * sizes.max()
    return not are_frames and (array.shape[:-1] in shapes or set(array.shape[:-1]) <= lengths)


def _field_shapes(arrays: Arrays) -> dict[tuple[int, ...], bool]:
    """Return the shapes of the fields to read, and whether each is spare."""
    fields: dict[tuple[int, ...], set[str | None]] = {}
    for name, array in arrays.items():
        if array.ndim and not _is_position(name):
            fields.setdefault(array.shape, set()).add(recognise(name).quantity)
    # Frames are spare beside their own mean, and so are unknown arrays beside known ones.
    known = [shape for shape, own in fields.items() if own - {None}]
    means = [shape for shape in known if len(shape) > 1 and "U" in fields[shape]]
    main = [s for s in known if not any(m in (s[:-1], s[1:]) for m in means)] or list(fields)
    spare = [shape for shape in fields if shape not in main and math.prod(shape) <= SPARE_CELLS // 4]
    shapes = [*sorted(main, key=len, reverse=True), *spare[:SPARE_GRIDS]]
    # A profile beside a plane, such as its background, is read with the plane.
    return {s: s not in main for s in shapes if not (len(s) == 1 < len(shapes[0]) and s[0] in shapes[0])}


def _variable(name: str, axes: tuple[int, ...], array: NDArray[Any]) -> Variable:
    metadata = array.dtype.metadata
    return Variable(name, axes, array, metadata.get("unit", "") if metadata else "")


def _readings(arrays: Arrays, shape: tuple[int, ...]) -> list[tuple[str, list[Variable]]]:
    """List the ways in which the positions can lie along a shape, each under a name such as (y,x)."""
    axes = tuple(range(len(shape)))
    quantities = {name: recognise(name).quantity for name in arrays}
    whole = [_variable(name, axes[: a.ndim], a) for name, a in arrays.items() if a.shape in (shape, ())]
    known = {a.shape for name, a in arrays.items() if quantities[name] not in (None, *POSITIONS)}
    orders = [order for size in axes[2:4] for order in permutations(axes[:4], size)]
    for name, array in arrays.items():  # Such as x(i, j) beside u(i, j, frame).
        fits = [order for order in orders if tuple(shape[axis] for axis in order) == array.shape]
        if fits and array.shape not in known:
            whole.append(_variable(name, fits[0], array))
    vectors = {k: a for k, a in arrays.items() if a.ndim == 1 and a.size in shape and a.shape != shape}
    unique = {name: shape.index(a.size) for name, a in vectors.items() if shape.count(a.size) == 1}
    positions = list(filter(_is_position, vectors))
    along = list(dict.fromkeys(map(quantities.get, positions)))
    readings = []
    for order in permutations(axes, len(along)) if len(shape) <= 4 else ():
        axis_of = {name: order[along.index(quantities[name])] for name in positions}
        if all(shape[axis] == vectors[name].size for name, axis in axis_of.items()):
            own = [*(_variable(k, (axis,), vectors[k]) for k, axis in (unique | axis_of).items()), *whole]
            placed = {axis for each in own if len(each.axes) < len(axes) for axis in each.axes}
            unplaced = [axis for axis in axes if placed and axis not in placed]
            own += [Variable(f"index {a + 1}", (a,), range(1, shape[a] + 1)) for a in unplaced]
            names = {axis: name for name, axis in axis_of.items()}
            readings.append((f"({','.join(names.get(axis, ':') for axis in axes)})", own))
    # The readings that leave fewest axes without a position have fewest columns.
    fewest = min((len(own) for _, own in readings), default=0)
    return [(name, own) for name, own in readings if len(own) == fewest] or [("", whole)]
