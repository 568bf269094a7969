"""Files whose axes are not the wake's, as where the flow runs along z, or y points upwards."""

import re
from typing import Any

import numpy as np

from wakecore.errors import short_repr
from wakecore.reading.context import Context
from wakecore.reading.mapped import MappedTable
from wakecore.reading.options import AXES
from wakecore.reading.parse.table import Table
from wakecore.reading.questions import AmbiguousFileError, ask

Span = tuple[float, float]  # The lowest and the highest position along an axis.
_HIGHEST_HUB = 1.5  # D
_WITH_DIRECTION = (
    *AXES, "U", "V", "W", "u_rms", "v_rms", "w_rms", "uu", "vv", "ww", "uu0", "vv0", "ww0", "uv", "uw", "vw",
)  # fmt: skip
# Which axis of the wake the first, second and third numbered axes are. FLORIS saves the first four.
_PLANES = {
    "A horizontal plane": "xyz",
    "A plane across the wake": "yzx",
    "A vertical plane along it": "xzy",
    "A horizontal plane, with the flow along its second axis": "yxz",
    "The height first, and the flow along the third axis": "zyx",
    "The height first, and the flow along the second axis": "zxy",
}


def check_axes(mapped: MappedTable, context: Context) -> None:
    """Ask which axis is which, if the flow does not run along x, or its axes may be in another order."""
    table, named = mapped.table, context.options.columns
    keys = {axis: mapped.key_of(axis) for axis in AXES if mapped.has(axis)}
    if "x" in named:
        return
    if (along := _flow_axis(table)) in keys.keys() - {"x"} and "U" not in named:
        choices: dict[str, Any] = {
            f"{key} runs across the wake": {"columns": {"x": keys[along], "y": key}}
            for axis, key in keys.items()
            if axis != along and table.varies(mapped.columns[axis])
        }
        doubt = f"the flow runs along {short_repr(keys[along])}: which axis is level and across it?"
        if choices:
            raise ask("columns", f"{table.label}: {doubt}", choices)
        return
    if "y" not in keys or "x" not in keys or "y" in named:
        return
    spans = [_span(mapped, axis, context) for axis in keys]
    if re.match(r"[xX]_?1", keys["x"]) and not _is_horizontal(*spans):
        cause = f"its axes are only numbered ({', '.join(keys.values())})"
    elif len(keys) == 3 and all(map(mapped.factor, keys)) and _has_height_first(*spans):
        cause = f"{short_repr(keys['x'])} may be the height, since another axis reaches much farther"
    else:
        return
    choices = {}
    for plane, order in sorted(_PLANES.items(), key=lambda each: -_likelihood(each[1], spans)):
        if mapped.along[0] in (columns := dict(zip(order, keys.values(), strict=False))):
            label = f"{plane}: {', '.join(f'{key} is {axis}' for axis, key in columns.items())}"
            choices[label] = {"columns": {axis: columns.get(axis) for axis in AXES}}
    raise ask("columns", f"{table.label}: {cause}: which is which?", choices, columns="x=HEADING")


def _span(mapped: MappedTable, axis: str, context: Context) -> Span:
    places = (mapped.raw(axis) - context.options.rotor.get(axis, 0)) * (mapped.factor(axis) or 1)
    return np.fmin.reduce(places), np.fmax.reduce(places)


def _is_horizontal(first: Span, second: Span, third: Span = (0, 0)) -> bool:
    """Whether the second axis is no height, and the first is neither a height nor across the wake."""
    return _is_centred(*second) and not _is_centred(*first) and 2 * _reach(first) >= _reach(third)


def _has_height_first(first: Span, *others: Span) -> bool:
    """Whether the first axis stays near the rotor, while one other runs far off and one crosses the wake."""
    across, along = sorted(others, key=lambda span: not _is_centred(*span))
    is_far = _reach(along) > max(2 * _reach(first), 2 * _HIGHEST_HUB) and not _is_centred(*along)
    return is_far and _is_centred(*across) and first[0] < _HIGHEST_HUB


def _reach(span: Span) -> float:
    return float(max(map(abs, span)))


def _is_centred(low: float, high: float) -> bool:
    """Whether a range of positions reaches about as far to either side of zero."""
    return bool(min(-low, high) > 0.4 * max(-low, high))


def _likelihood(order: str, spans: list[Span]) -> float:
    """Score an order of the axes: y is centred on the hub, x reaches farthest, and z starts at the ground."""
    x, y, z = (dict(zip(order, spans, strict=False)).get(axis, (np.nan, np.nan)) for axis in AXES)
    is_farthest = np.abs(x).sum() >= np.abs(spans).sum(axis=1).max()
    return 2 * int(_is_centred(*y) or y == (0, 0)) + int(is_farthest) + int(0 <= z[0] < 0.05 * z[1])


def along_z_question(mapped: MappedTable, context: Context) -> AmbiguousFileError:
    key = mapped.key_of("z")
    doubt = (
        f"{mapped.table.label}: its profiles run along {short_repr(key)}, and not along y. Are they "
        "vertical profiles in a sheared inflow, or is that the level position across the wake?"
    )
    withdrawn = {"z": None} if "z" in context.options.columns else {}
    return ask("vertical", doubt, {f"Read {key} as y": {"columns": {"y": key, **withdrawn}}})


def turned(table: Table, chosen: dict[str, int]) -> dict[str, str]:
    """Return the new meaning of each axis and component, if the user takes another axis for x or y."""
    axes = {named: axis for axis in "xy" if axis in chosen and (named := table.quantity(chosen[axis]))}
    axes = {named: axis for named, axis in axes.items() if named in AXES}
    if all(named == axis for named, axis in axes.items()):
        return {}
    for named in sorted(set(AXES) - axes.keys(), key=lambda named: (named in axes.values(), named)):
        axes[named] = named if named not in axes.values() else min(set(AXES) - set(axes.values()))
    # A file may call the streamwise velocity U whichever axis it runs along.
    if axes["x"] != "x" and axes.get(_flow_axis(table)) != "x":
        return {}
    letters: dict[str, str] = {}
    for names in (AXES, "uvw", "UVW"):
        letters |= {names[AXES.index(old)]: names[AXES.index(new)] for old, new in axes.items()}
    renamed = {name: name.translate(str.maketrans(letters)) for name in _WITH_DIRECTION}
    return {old: "".join(sorted(new)) if len(new) == 2 else new for old, new in renamed.items()}


def _flow_axis(table: Table) -> str:
    """Return the axis of the file along which the velocity is far larger than along the others, if any."""
    indices = {table.quantity(index): index for index in range(len(table.names))}
    components = {axis: indices[name] for axis, name in zip(AXES, "UVW", strict=True) if name in indices}
    if len(components) < 2 or len({table.unit(index) for index in components.values()}) > 1:
        return ""
    sizes = {axis: np.abs(np.nan_to_num(table.values[:10_000, i])).mean() for axis, i in components.items()}
    largest, second, *_ = sorted(sizes, key=sizes.__getitem__, reverse=True)
    return largest if sizes[largest] > 5 * sizes[second] else ""
