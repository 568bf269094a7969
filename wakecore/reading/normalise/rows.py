"""The rows that hold measurements: those that the user selects, and that no flag or zero marks as masked."""

import numpy as np
import pandas as pd

from wakecore._wording import counted, listed
from wakecore.errors import short_repr
from wakecore.reading.context import Context
from wakecore.reading.mapped import MappedTable, Mask, distinct
from wakecore.reading.masks import flag_kind, masked_by_zeros
from wakecore.reading.questions import ask

_WORDS = {
    **dict.fromkeys(("true", "t", "yes", "y", "wahr", "ja", "valid", "ok", "good"), 1.0),
    **dict.fromkeys(("false", "f", "no", "n", "falsch", "nein", "invalid", "bad"), 0.0),
}
_MOST_FLAG_VALUES = 8


def valid_rows(mapped: MappedTable, kept: Mask, context: Context) -> Mask:
    """Return those of the kept rows that are selected and not masked. A note counts the others."""
    table, name = mapped.table, mapped.table.label if mapped.key[0] == "#" else mapped.key
    for index, key in mapped.selected.items():
        values = context.options.select[key]
        if others := int((kept & ~(wanted := mapped.rows_with(index, values))).sum()):
            text = f"Left out, as {key!r} is not {listed(values)}: {counted(others, 'row')} of {name}."
            context.note("left_out.unselected", text)
        kept = kept & wanted
    for index in (index for index in mapped.flags if index not in mapped.selected):
        if bad := int((kept & ~(good := _good_rows(mapped, index, kept))).sum()):
            cause = f"{short_repr(table.names[index])} marks them invalid"
            context.warn("left_out.flagged", f"Left out, as {cause}: {counted(bad, 'row')} of {name}.")
        kept = kept & good
    # A series that is shorter than those beside it ends in empty cells.
    rows = np.flatnonzero(kept)
    columns = {q: mapped.raw(q)[rows] for q in mapped.columns if q not in ("x", "z")}
    is_padding = np.all([np.isnan(values) for values in columns.values()], axis=0)
    is_padding &= not table.texts.keys() & set(map(mapped.columns.get, columns))
    masked = masked_by_zeros(columns) & ~is_padding
    kept = kept.copy()
    kept[rows[is_padding]] = is_padding.all()
    if masked.any() and not masked.all():
        where = f"{counted(int(masked.sum()), 'row')} of {name} ({listed(table.rows[rows[masked]].tolist())})"
        context.warn("left_out.zeros", f"Left out as masked, being exactly zero: {where}.")
        kept[rows[masked]] = False
    return kept


def _good_rows(mapped: MappedTable, index: int, kept: Mask) -> Mask:
    table, name = mapped.table, mapped.table.names[index].lower()
    flags = table.values[:, index]
    if index in table.texts:
        words = pd.Series(table.texts[index]).str.lower().map(_WORDS).to_numpy(float)
        flags = np.where(np.isnan(words), flags, words)
    if flag_kind(name) == "good if positive":  # PIVlab's type 2 failed its checks, and was filled in.
        return ~(flags <= 0) & ((flags != 2) | ("type" not in name))
    is_openpiv = name in ("flags", "mask") and {"flags", "mask"} <= set(map(str.lower, table.names))
    if flag_kind(name) == "good if zero" or is_openpiv:
        return np.nan_to_num(flags) == 0
    return _by_evidence(mapped, index, kept)


def _by_evidence(mapped: MappedTable, index: int, kept: Mask) -> Mask:
    """Read a flag that programs use either way round: its bad value marks the empty rows, or is asked."""
    cells = mapped.table.cells(index)
    values = distinct(cells[kept])
    words = {value.lower() for value in values if isinstance(value, str)}
    if (words and words.isdisjoint(_WORDS)) or not 1 < len(values) <= _MOST_FLAG_VALUES:
        return np.ones_like(kept)
    if mapped.has("U", "k") and len(values) == 2:
        is_empty = kept & (np.nan_to_num(mapped.raw("U" if mapped.has("U") else "k")) == 0)
        if len(marks := distinct(cells[is_empty])) == 1:
            return np.asarray(cells != marks[0])
    key, counts = mapped.column_key(index), pd.Series(cells[kept]).value_counts()
    choices = {
        f"Those with {value} ({counted(counts.loc[value], 'row')})": {"select": {key: value}}
        for value in sorted(values, key=counts.loc.__getitem__, reverse=True)
    }
    doubt = f"{mapped.table.label}: {short_repr(key)} looks like a validity flag: which rows are good?"
    raise ask("rows", doubt, choices | {"All of them": {"select": {key: values}}})
