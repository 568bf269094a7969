"""Columns that number the components of a vector or a tensor, as U1, UMean:2 and R_5 do."""

import re
from dataclasses import replace

import numpy as np

from wakecore.errors import short_repr
from wakecore.reading.context import Context
from wakecore.reading.headings import AVERAGE, squeezed
from wakecore.reading.parse.table import Table
from wakecore.reading.quantities import NORMAL_STRESSES
from wakecore.reading.questions import ask

_NUMBERED = re.compile(
    r"(?P<base>\D*?(?i:prime2mean)?)(?P<mark>[\s_:(\[]*)(?P<n>\d)(?P<prime>['′’]?)[)\]]?(?P<rest>[\s_/\[(].*)?"
)
_VECTORS = {
    **dict.fromkeys(("u", "v", "vel", "velocity"), ("U", "V", "W")),
    **dict.fromkeys(("points", "x", "position", "coords", "coordinates", "cellcenters"), ("x", "y", "z")),
    **dict.fromkeys(("urms", "uprime", "ustd", "ustddev", "velocitystddev"), ("u_rms", "v_rms", "w_rms")),
}
_TENSORS = ("uprime2", "r", "turbulencepropertiesr", "reynoldsstress", "reynoldsstresses", "rij", "uu")
# As vtkMath::TensorFromSymmetricTensor and Foam::SymmTensor::components have them.
_ORDERS = {"ParaView": ("uu", "vv", "ww", "uv", "vw", "uw"), "OpenFOAM": ("uu", "uv", "uw", "vv", "vw", "ww")}
_FULL_TENSOR = ("uu", "uv", "uw", "", "vv", "vw", "", "", "ww")


def with_components(table: Table, context: Context) -> Table:
    """Return the table with a plain heading for each component, and for names that need their neighbours."""
    matches = {i: _NUMBERED.fullmatch(name) for i, name in enumerate(table.names) if i not in table.aliases}
    families: dict[str, dict[int, int]] = {}
    aliases: dict[int, str] = {}
    for index, match in matches.items():
        if match:
            base = match["base"].lower() + ("'" if match["prime"] else "")
            families.setdefault(base, {})[int(match["n"])] = index
            aliases |= {index: ""} if ":" in match["mark"] else {}
    if {"i", "j"} <= {name.lower() for name in table.names}:  # A grid's indices: no intensity, and no TKE.
        counts = [i for i, name in enumerate(table.names) if name.lower() in ("i", "j", "k")]
        aliases |= {index: "" for index in counts if not (table.values[:, index] % 1).any()}
    if "i" in table.names and (np.diff(table.values[:, table.names.index("i")]) == 1).all():
        aliases[table.names.index("i")] = ""  # It counts the rows.
    if {"h", "WS_eff"} <= set(table.names):  # PyWake's name for the height.
        aliases[table.names.index("h")] = "z"
    for base, members in families.items():
        kind = AVERAGE.sub("", squeezed(base.replace("'", "prime")))
        certain = any(index in aliases for index in members.values())
        if not (certain or (1 in members and len(members) > 1)):
            continue
        if kind in _VECTORS:
            meanings = _vector(table, _VECTORS[kind], members, certain)
        elif kind in _TENSORS and (certain or len(members) > 2):
            program = "ParaView" if certain or "points" in families else "OpenFOAM" if 0 in members else None
            meanings = _tensor(table, members, program, 0 if certain else min(members), context)
        else:
            continue
        mean = " mean" if AVERAGE.search(base) else ""
        for index in members.values():
            rest = (match["rest"] or "") if (match := matches[index]) else ""
            aliases[index] = meanings[index] + mean + rest if meanings.get(index) else ""
    return replace(table, aliases={**aliases, **table.aliases})


def _vector(table: Table, names: tuple[str, ...], members: dict[int, int], certain: bool) -> dict[int, str]:
    # U0 beside U1 and U2 may be the inflow's speed, which is the same in every row.
    varies = 0 in members and table.varies(members[0])
    from_zero = certain or (0 in members and 3 not in members and (varies or names[0] == "x"))
    indices = [members.get(number + (not from_zero)) for number in range(3)]
    sizes = [np.abs(np.nan_to_num(table.values[:, index])).mean() for index in indices if index is not None]
    if names[0] == "U" and not from_zero and min(sizes) > 0.4 * max(sizes):
        return {}  # Speeds that are all alike belong to probes or stations.
    return {index: name for index, name in zip(indices, names, strict=True) if index is not None}


def _tensor(
    table: Table, members: dict[int, int], program: str | None, first: int, context: Context
) -> dict[int, str]:
    """Name the stresses in the program's order, or without a program in the one that the numbers allow."""

    def in_order(order: tuple[str, ...]) -> dict[int, str]:
        return {index: order[n - first] for n, index in members.items() if n - first < len(order)}

    if max(members) - first >= 6:
        return in_order(_FULL_TENSOR)
    readings = {name: in_order(order) for name, order in _ORDERS.items()}
    possible = [name for name, meanings in readings.items() if _is_possible(table, meanings)]
    if program and (program in possible or not possible):
        return readings[program]
    if not program and possible == ["OpenFOAM"]:
        return readings["OpenFOAM"]
    if not program and possible == ["ParaView"]:  # Voigt's order starts alike, and has other shear stresses.
        return {index: name for index, name in readings["ParaView"].items() if name in NORMAL_STRESSES}
    if "vv" in context.options.columns:
        return {}
    choices = {
        f"{', '.join(_ORDERS[name])}, as in {name}": {"columns": {q: table.names[i] for i, q in own.items()}}
        for name, own in readings.items()
    }
    start = short_repr(table.names[members[min(members)]])
    raise ask("columns", f"{table.label}: in which order are the stresses from {start} on?", choices)


def _is_possible(table: Table, meanings: dict[int, str]) -> bool:
    """Whether normal stresses are positive, and larger than the shear stresses between them."""
    stresses = {name: np.nan_to_num(table.values[:, index]) for index, name in meanings.items()}
    normal = [values for name, values in stresses.items() if name in NORMAL_STRESSES]
    shear = [np.abs(values).mean() for name, values in stresses.items() if name not in NORMAL_STRESSES]
    sizes = [values.mean() for values in normal] or [0.0]
    is_positive = all((values < 0).mean() < 0.05 for values in normal) and min(sizes) > 0.02 * max(sizes)
    return is_positive and max(shear, default=0) < 0.7 * max(sizes)
