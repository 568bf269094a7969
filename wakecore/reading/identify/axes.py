"""Files whose axes are not the wake's, as where the flow runs along z, or y points upwards."""

import re
from typing import Any

import numpy as np

from wakecore.errors import short_repr
from wakecore.reading.context import Context
from wakecore.reading.mapped import MappedTable
from wakecore.reading.names import station_tokens, stem
from wakecore.reading.options import AXES
from wakecore.reading.parse.table import Table
from wakecore.reading.questions import AmbiguousFileError, ask

Span = tuple[float, float]  # The lowest and the highest position along an axis.
_HIGHEST_HUB = 1.5  # D
_WITH_DIRECTION = (
    *AXES, "U", "V", "W", "u_rms", "v_rms", "w_rms", "uu", "vv", "ww", "uu0", "vv0", "ww0", "uv", "uw", "vw",
)  # fmt: skip
# Which axis of the wake the file's first, second and third axes may be. FLORIS saves the first four.
_ORDERS = ("xyz", "yzx", "xzy", "yxz", "zyx", "zxy")
_ROLES = {"x": "along the flow", "y": "across it", "z": "upwards"}


def check_axes(mapped: MappedTable, context: Context) -> None:
    """Ask which axis is which, if the flow does not run along x, or its axes may be in another order."""
    table, named = mapped.table, context.options.columns
    keys = {axis: mapped.key_of(axis) for axis in AXES if mapped.has(axis)}
    if "x" in named or len(keys) < 2:
        return
    spans = {axis: _span(mapped, axis, context) for axis in keys}
    choices: dict[str, Any] = {}
    if (along := _flow_axis(table)) in keys.keys() - {"x"} and "U" not in named:
        for axis in sorted(keys, key=lambda axis: not _is_centred(*spans[axis])):
            if axis != along and table.varies(mapped.columns[axis]):
                choices[f"{keys[axis]} runs across the wake"] = {
                    "columns": {"x": keys[along], "y": keys[axis]}
                }
        doubt = f"the flow runs along {short_repr(keys[along])}: which axis is level and across it?"
        if choices:
            raise ask("columns", f"{table.label}: {doubt}", choices)
    elif {"x", "y"} <= keys.keys() and "y" not in named and (doubt := _doubt(mapped, spans)):
        for order in sorted(_ORDERS, key=lambda order: -_likelihood(order, list(spans.values()))):
            if mapped.along[0] in (columns := dict(zip(order, keys.values(), strict=False))):
                label = ", ".join(
                    f"{columns[axis]} {role}" for axis, role in _ROLES.items() if axis in columns
                )
                choices[label] = {"columns": {axis: columns.get(axis) for axis in AXES}}
        raise ask(
            "columns", f"{table.label}: {doubt}: which axis runs which way?", choices, columns="x=HEADING"
        )


def _doubt(mapped: MappedTable, spans: dict[str, Span]) -> str:
    """Return a reason to doubt that x runs along the flow and y across it, or "" if there is none."""
    x, y, z = spans["x"], spans["y"], spans.get("z", (0, 0))
    is_horizontal = _is_centred(*y) and not _is_centred(*x) and 2 * _reach(x) >= _reach(z)
    if re.match(r"[xX]_?1", mapped.key_of("x")) and not is_horizontal:
        return f"its axes are only numbered ({', '.join(map(mapped.key_of, spans))})"
    if not all(map(mapped.factor, spans)) or y[0] == y[1]:
        return ""
    if _is_centred(*z) and _reach(z) >= 1 and not _is_centred(*y):
        return f"{mapped.heading('z')} lies to both sides of the rotor, and {mapped.heading('y')} does not"
    if not _is_centred(*z) and x[0] < _HIGHEST_HUB and _reach(z) > 2 * max(_reach(x), _HIGHEST_HUB):
        return f"{mapped.heading('z')} reaches much farther than {mapped.heading('x')}"
    for token in station_tokens(stem(mapped.table.file)):  # 2D and 3D may only count dimensions.
        if token.unit == "d" and x[1] - x[0] > 1 and token.values[0] > max(3, x[1] + 0.5):
            return f"its name gives a station, {short_repr(token.text)}, that its x does not reach"
    return ""


def _span(mapped: MappedTable, axis: str, context: Context) -> Span:
    places = (mapped.raw(axis) - context.options.rotor.get(axis, 0)) * (mapped.factor(axis) or 1)
    return np.fmin.reduce(places), np.fmax.reduce(places)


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
    moved = [axis for axis in (AXES if "y" in chosen else "x") if axis in chosen]
    axes = {named: axis for axis in moved if (named := table.quantity(chosen[axis]))}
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
