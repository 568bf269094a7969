"""Files whose axes are not the wake's, as where the flow runs along z, or y points upwards."""

import numpy as np

from wakecore.errors import short_repr
from wakecore.reading.parse.table import Table
from wakecore.reading.questions import AmbiguousFileError, Resolution

_AXES = "xyz"
_WITH_DIRECTION = (
    *_AXES, "U", "V", "W", "u_rms", "v_rms", "w_rms", "uu", "vv", "ww", "uu0", "vv0", "ww0", "uv", "uw", "vw",
)  # fmt: skip


def turned(table: Table, chosen: dict[str, int]) -> dict[str, str]:
    """What each heading means if the user takes another axis for x or y: the components turn with it."""
    axes = {named: axis for axis in "xy" if axis in chosen and (named := table.quantity(chosen[axis]))}
    axes = {named: axis for named, axis in axes.items() if named in tuple(_AXES)}
    for named in sorted(set(_AXES) - axes.keys(), key=lambda named: (named in axes.values(), named)):
        axes[named] = named if named not in axes.values() else min(set(_AXES) - set(axes.values()))
    # A file may call the streamwise velocity U whichever axis it runs along.
    if axes["x"] != "x" and axes.get(flow_axis(table) or "") != "x":
        return {}
    letters: dict[str, str] = {}
    for names in (_AXES, "uvw", "UVW"):
        letters |= {names[_AXES.index(old)]: names[_AXES.index(new)] for old, new in axes.items()}
    renamed = {name: name.translate(str.maketrans(letters)) for name in _WITH_DIRECTION}
    return {old: "".join(sorted(new)) if len(new) == 2 else new for old, new in renamed.items()}


def flow_axis(table: Table) -> str | None:
    """The axis of the file along which the velocity is far larger than along the others."""
    sizes = {
        _AXES["UVW".index(quantity)]: np.abs(np.nan_to_num(table.values[:10_000, index])).mean()
        for index in range(len(table.names))
        if (quantity := table.quantity(index)) in ("U", "V", "W") and quantity
    }
    largest, *others = sorted(sizes, key=sizes.__getitem__, reverse=True) or [""]
    return largest if others and sizes[largest] > 5 * sizes[others[0]] else None


def flow_question(table: Table, columns: dict[str, int]) -> AmbiguousFileError | None:
    """The question for a file whose flow does not run along its x."""
    axis = flow_axis(table)
    if axis in (None, "x") or axis not in columns or table.unit(columns.get("U", 0)) != _unit(table, axis):
        return None
    names = {each: table.names[columns[each]] for each in _AXES if each in columns}
    replies = [
        Resolution(f"{name} runs across the wake", {"columns": {"x": names[axis], "y": name}})
        for each, name in names.items()
        if each != axis and np.unique(table.values[:, columns[each]]).size > 1
    ]
    question = (
        f"{table.label}: the flow runs along {short_repr(names[axis])}: which axis is level and across it?"
    )
    return AmbiguousFileError(question, replies) if replies else None


def _unit(table: Table, axis: str) -> str:
    quantity = "UVW"[_AXES.index(axis)]
    return next(table.unit(index) for index in range(len(table.names)) if table.quantity(index) == quantity)
