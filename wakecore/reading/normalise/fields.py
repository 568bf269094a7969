"""Add a table's quantities to its points, with the deficit for U and variances for standard deviations."""

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.errors import short_repr
from wakecore.reading.context import Context
from wakecore.reading.mapped import ROW
from wakecore.reading.normalise.scales import check_values, scaled
from wakecore.reading.quantities import POSITIONS, QUANTITIES, SQUARES

_ASKEW = 0.15  # U0


def with_fields(points: pd.DataFrame, context: Context) -> pd.DataFrame:
    mapped = context.table_of(points)
    table, rows = mapped.table, points[ROW].to_numpy()
    fields = {name: scaled(mapped, name, rows, context) for name in mapped.columns if name not in POSITIONS}
    at_rotor = points["x"].to_numpy() == 0  # Wake models may be singular there.
    for name, values in fields.items():
        values[at_rotor & (values > QUANTITIES[name].limits[1])] = np.nan
        check_values(mapped, name, rows, values, context)
    if unused := [short_repr(table.names[index]) for index in mapped.unused if index not in mapped.selected]:
        context.note("left_out.columns", f"Columns left out: {listed(unused, most=20)}.")
    for name in fields:
        if (empty := table.rows[rows[np.isnan(mapped.raw(name)[rows])]]).size == rows.size:
            raise table.error("it holds no numbers", column=mapped.columns[name])
        if empty.size:
            where = f"{mapped.heading(name)} in {counted(empty.size, 'row')} ({listed(empty.tolist())})"
            context.warn("left_out.empty", f"Left out as empty: {where}.")

    if "deficit" in fields:
        if fields.pop("U", None) is not None:
            context.note("unused.velocity", "U is left out, since the file gives the deficit itself.")
        if _is_negated(fields["deficit"], points["y"].to_numpy()):
            text = "The deficit is negative in the wake, so it is read as (U − U0)/U0 and its sign is turned."
            context.warn("assumed.deficit_sign", text)
            fields["deficit"] = -fields["deficit"]
    elif "U" in fields:
        fields["deficit"] = 1 - fields.pop("U")
    if "V" in fields and abs(across := np.nanmedian(fields["V"])) > _ASKEW:
        context.warn("askew", f"The flow crosses x at {across:.2f} U0: turn the data to lay x along it.")
    if "k_root" in fields and "k" not in fields:
        context.note("tke.from_root", "k is the square of the column of √k.")
    for root in (name for name in SQUARES if name in fields):
        fields.setdefault(SQUARES[root], fields.pop(root) ** 2)
    return points.assign(**fields)


def _is_negated(deficit: Array, y: Array) -> bool:
    """Tell whether a deficit is mostly negative, and not only at both edges, as a wrong U0 makes it."""
    low, high = np.nanpercentile(deficit, [2, 98])
    edges = deficit[(y == y.min()) | (y == y.max())]
    is_low_at_edges = y.min() < -1 and y.max() > 1 and (edges < (low + high) / 2).all()
    return bool(low + high < 0 and not is_low_at_edges)
