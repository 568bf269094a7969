"""Files whose axes are not the wake's, as where the flow runs along z, or y points upwards."""

import re
from typing import Any

import numpy as np

from wakecore._arrays import Array
from wakecore.errors import short_repr
from wakecore.reading.context import Context
from wakecore.reading.mapped import MappedTable
from wakecore.reading.parse.table import Table
from wakecore.reading.questions import AmbiguousFileError, column_question, vertical_question

_AXES = "xyz"
_WITH_DIRECTION = (
    *_AXES, "U", "V", "W", "u_rms", "v_rms", "w_rms", "uu", "vv", "ww", "uu0", "vv0", "ww0", "uv", "uw", "vw",
)  # fmt: skip
# Which axis of the wake the first, second and third numbered axes are, as FLORIS saves its planes.
_PLANES = {
    "A horizontal plane": "xyz",
    "A plane across the wake": "yzx",
    "A vertical plane along it": "xzy",
    "A horizontal plane, with the flow along its second axis": "yxz",
}


def check_axes(mapped: MappedTable, context: Context) -> None:
    """Ask which axis is which, if the flow does not run along x or the axes are only numbered."""
    table, named = mapped.table, context.options.columns
    keys = {axis: mapped.column_key(mapped.columns[axis]) for axis in _AXES if mapped.has(axis)}
    if "x" in named:
        return
    if (along := _flow_axis(table)) in keys.keys() - {"x"} and "U" not in named:
        choices: dict[str, Any] = {
            f"{key} runs across the wake": {"x": keys[along], "y": key}
            for axis, key in keys.items()
            if axis != along and table.varies(mapped.columns[axis])
        }
        doubt = f"the flow runs along {short_repr(keys[along])}: which axis is level and across it?"
        if choices:
            raise column_question(f"{table.label}: {doubt}", choices)
    elif re.match(r"[xX]_?1", keys.get("x", "")) and "y" in keys and "y" not in named:
        first, second = (mapped.raw(axis) - context.options.rotor.get(axis, 0) for axis in "xy")
        if _is_centred(second) and not _is_centred(first):
            return  # The second is no height, and the first does not run across the wake.
        choices = {}
        first_axis = "y" if _is_centred(first) else "x"  # The likelier planes are offered first.
        for plane, order in sorted(_PLANES.items(), key=lambda each: each[1][0] != first_axis):
            if mapped.along[0] in (columns := dict(zip(order, keys.values(), strict=False))):
                label = f"{plane}: {', '.join(f'{key} is {axis}' for axis, key in columns.items())}"
                choices[label] = {axis: columns.get(axis) for axis in _AXES}
        doubt = f"{table.label}: its axes are only numbered ({', '.join(keys.values())}): which is which?"
        raise column_question(doubt, choices, "x")


def along_z_question(mapped: MappedTable, context: Context) -> AmbiguousFileError:
    key = mapped.column_key(mapped.columns["z"])
    doubt = (
        f"{mapped.table.label}: its profiles run along {short_repr(key)}, and not along y. Are they "
        "vertical profiles in a sheared inflow, or is that the level position across the wake?"
    )
    withdrawn = {"z": None} if "z" in context.options.columns else {}
    return vertical_question(doubt, {f"Read {key} as y": {"y": key, **withdrawn}})


def _is_centred(positions: Array) -> bool:
    """Whether positions reach about as far to either side of zero."""
    low, high = -np.fmin.reduce(positions), np.fmax.reduce(positions)
    return bool(min(low, high) > 0.4 * max(low, high))


def turned(table: Table, chosen: dict[str, int]) -> dict[str, str]:
    """What each heading means if the user takes another axis for x or y: the components turn with it."""
    axes = {named: axis for axis in "xy" if axis in chosen and (named := table.quantity(chosen[axis]))}
    axes = {named: axis for named, axis in axes.items() if named in tuple(_AXES)}
    if all(named == axis for named, axis in axes.items()):
        return {}
    for named in sorted(set(_AXES) - axes.keys(), key=lambda named: (named in axes.values(), named)):
        axes[named] = named if named not in axes.values() else min(set(_AXES) - set(axes.values()))
    # A file may call the streamwise velocity U whichever axis it runs along.
    if axes["x"] != "x" and axes.get(_flow_axis(table)) != "x":
        return {}
    letters: dict[str, str] = {}
    for names in (_AXES, "uvw", "UVW"):
        letters |= {names[_AXES.index(old)]: names[_AXES.index(new)] for old, new in axes.items()}
    renamed = {name: name.translate(str.maketrans(letters)) for name in _WITH_DIRECTION}
    return {old: "".join(sorted(new)) if len(new) == 2 else new for old, new in renamed.items()}


def _flow_axis(table: Table) -> str:
    """The axis of the file along which the velocity is far larger than along the others, if any."""
    indices = {table.quantity(index): index for index in range(len(table.names))}
    components = {axis: indices[name] for axis, name in zip(_AXES, "UVW", strict=True) if name in indices}
    if len(components) < 2 or len({table.unit(index) for index in components.values()}) > 1:
        return ""
    sizes = {axis: np.abs(np.nan_to_num(table.values[:10_000, i])).mean() for axis, i in components.items()}
    largest, second, *_ = sorted(sizes, key=sizes.__getitem__, reverse=True)
    return largest if sizes[largest] > 5 * sizes[second] else ""
