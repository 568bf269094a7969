"""Tables from the variables of a MATLAB or HDF5 file, which do not say what their axes are."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakecore.errors import InputError
from wakecore.reading.headings import recognise
from wakecore.reading.limits import (
    SPARE_CELLS,
    SPARE_GRIDS,
    check_shape,
)
from wakecore.reading.parse.arrays import REAL_KINDS, Readings, Variable, grid_tables, is_scalar
from wakecore.reading.parse.table import Table, unnamed, within_limits
from wakecore.reading.quantities import POSITIONS


def array_tables(file: str, variables: Mapping[str, Any], form: str) -> list[Table]:
    """Tables from named arrays, whose axes are told apart by their lengths alone."""
    tables = within_limits(
        replace(table, spare=True) if is_spare else table
        for title, arrays, headings in _structs(variables, "", {})
        for readings, shape, is_spare in _grids(_as_columns(arrays, headings))
        for table in grid_tables(file, form, title, readings, dict(enumerate(shape)), {})
    )
    if not tables:
        raise InputError("it holds no arrays of numbers: save a table or an object as a struct of arrays")
    return tables


def _structs(
    variables: Mapping[str, Any], path: str, outer: Mapping[str, NDArray[Any]]
) -> Iterator[tuple[str, dict[str, NDArray[Any]], list[list[str]]]]:
    """The title, the arrays and the lists of words of each struct. Positions pass on to those within it."""
    numeric = {name: value for name, value in variables.items() if is_scalar(value) or _is_array(value)}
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


def _is_array(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in REAL_KINDS and value.size > 0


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


def _grids(arrays: dict[str, NDArray[Any]]) -> Iterator[tuple[Readings, tuple[int, ...], bool]]:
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
        whole = [Variable(name, axes[: a.ndim], a) for name, a in arrays.items() if a.shape in (shape, ())]
        orders = [order for size in axes[2:4] for order in permutations(axes[:4], size)]
        for name, array in arrays.items():  # Such as x(i, j) beside u(i, j, frame).
            fits = [order for order in orders if tuple(shape[axis] for axis in order) == array.shape]
            if fits and array.shape not in known:
                whole.append(Variable(name, fits[0], array))
        vectors = {k: a for k, a in arrays.items() if a.ndim == 1 and a.size in shape and a.shape != shape}
        positions = [name for name in vectors if quantities[name] in POSITIONS]
        along = list(dict.fromkeys(map(quantities.get, positions)))
        readings: Readings = []
        for order in permutations(axes, len(along)) if len(shape) <= 4 else ():
            axis_of = {name: order[along.index(quantities[name])] for name in positions}
            if all(shape[axis] == vectors[name].size for name, axis in axis_of.items()):
                others = {k: shape.index(a.size) for k, a in vectors.items() if shape.count(a.size) == 1}
                own = [*(Variable(k, (axis,), vectors[k]) for k, axis in (others | axis_of).items()), *whole]
                placed = {axis for each in own if len(each.axes) < len(axes) for axis in each.axes}
                unplaced = [axis for axis in axes if placed and axis not in placed]
                own += [Variable(f"index {a + 1}", (a,), range(1, shape[a] + 1)) for a in unplaced]
                names = {axis: name for name, axis in axis_of.items()}
                readings.append((f"({','.join(names.get(axis, ':') for axis in axes)})", own))
        yield readings or [("", whole)], shape, shape not in main
