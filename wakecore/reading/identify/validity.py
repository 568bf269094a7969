"""The rows that hold measurements: those that the user selects, and that no flag or zero marks as masked."""

import re
from collections.abc import Sequence
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.errors import short_repr
from wakecore.notes import Note
from wakecore.reading.identify.columns import Labelled, find_column
from wakecore.reading.parse.cells import parse_number
from wakecore.reading.quantities import squeezed
from wakecore.reading.questions import AmbiguousFileError, Resolution

Mask = NDArray[np.bool_]

# Positive for a good vector: DaVis's isValid, Insight's CHC, PIVlab's vector type, and ParaView's probes.
_GOOD_IF_POSITIVE = re.compile(
    r"(?:is|vtk)?valid(?:ity)?(?:pointmask|mask|flags?|vectors?)?|chc|vectortype|typevector\w*|enabled|(?:is)?good|ok|iblank"
)
_GOOD_IF_ZERO = re.compile(
    r"(?:is)?(?:invalid|masked|outlier|bad|rejected|disabled|spurious|blanked)(?:flags?)?"
)
_EITHER = re.compile(r"(?:piv|vector|quality|qc)?(?:mask|flags?|status)|quality|qc|blank|interpolated")
_WORDS = {
    **dict.fromkeys(("true", "t", "yes", "y", "wahr", "ja", "valid", "ok", "good"), 1.0),
    **dict.fromkeys(("false", "f", "no", "n", "falsch", "nein", "invalid", "bad"), 0.0),
}
_VARIANCES = (
    "k", "k_root", "k_resolved", "uu", "vv", "ww", "u_rms", "v_rms", "w_rms", "intensity", "intensity_u"
)  # fmt: skip
_MOST_FLAG_VALUES = 8


def selected_columns(labelled: Labelled) -> dict[int, tuple[str, Sequence[object]]]:
    """The columns that `select` names, by heading or by quantity, each with its key and values."""
    found = {}
    for key, values in labelled.options.select.items():
        index = find_column(labelled, key)
        if (index := labelled.columns.get(key) if index is None else index) is not None:
            found[index] = key, values
    return found


def flag_columns(labelled: Labelled) -> list[int]:
    return [
        index
        for index, name in enumerate(labelled.table.names)
        if index not in labelled.columns.values()
        and not labelled.table.is_empty(index)
        and any(kind.fullmatch(_plain(name)) for kind in (_GOOD_IF_POSITIVE, _GOOD_IF_ZERO, _EITHER))
    ]


def _plain(name: str) -> str:
    return squeezed(re.sub(r"[\[(].*[\])]", "", name)).replace("-", "")


def distinct(cells: NDArray[np.generic]) -> list[object]:
    """A column's values, as `select` takes them."""
    values = pd.Series(cells).dropna().unique().tolist()
    return [int(v) if isinstance(v, float) and v.is_integer() else v for v in values]


def selected_rows(labelled: Labelled, kept: Mask, notes: list[str]) -> Mask:
    table = labelled.table
    for index, (key, values) in selected_columns(labelled).items():
        wanted = np.zeros_like(kept)
        for value in values:
            number = float(value) if isinstance(value, Real) else parse_number(str(value), ".")
            if number is not None:
                wanted |= np.isclose(table.values[:, index], number, rtol=1e-6, atol=1e-12, equal_nan=True)
            if index in table.texts:
                wanted |= pd.Series(table.texts[index]).str.lower().eq(str(value).lower()).to_numpy()
        if others := int((kept & ~wanted).sum()):
            notes.append(
                Note(
                    f"Left out, as {short_repr(key)} is not {listed(values)}: {_rows(labelled, others)}.",
                    code="left_out",
                )
            )
        kept = kept & wanted
    return kept


def unflagged_rows(labelled: Labelled, kept: Mask, notes: list[str]) -> Mask:
    table = labelled.table
    for index in sorted(set(flag_columns(labelled)) - selected_columns(labelled).keys()):
        name, flags = _plain(table.names[index]), table.values[:, index]
        if index in table.texts:
            flags = (
                pd.Series(table.texts[index])
                .str.lower()
                .map(_WORDS)
                .astype(float)
                .fillna(pd.Series(flags))
                .to_numpy()
            )
        # OpenPIV writes both, and each is 1 for a bad vector.
        is_openpiv = name in ("flags", "mask") and {"flags", "mask"} <= set(map(_plain, table.names))
        if _GOOD_IF_POSITIVE.fullmatch(name):
            good = ~(flags <= 0)
            if "type" in name and (filled := int((kept & (flags == 2)).sum())):
                good &= flags != 2
                notes.append(f"Of the flagged vectors, {filled:,} failed PIVlab's checks and were filled in.")
        elif _GOOD_IF_ZERO.fullmatch(name) or is_openpiv:
            good = np.nan_to_num(flags) == 0
        else:
            good = _by_evidence(labelled, index, kept)
        if bad := int((kept & ~good).sum()):
            notes.append(
                Note(
                    f"Left out, as {short_repr(table.names[index])} marks them invalid: "
                    f"{_rows(labelled, bad)}.",
                    "warning",
                    "left_out",
                )
            )
        kept = kept & good
    return kept


def _by_evidence(labelled: Labelled, index: int, kept: Mask) -> Mask:
    """A flag that programs use either way round is settled if one of its two values marks the empty rows."""
    table = labelled.table
    cells = table.cells(index)
    values = distinct(cells[kept])
    is_remark = any(isinstance(value, str) for value in values) and not _WORDS.keys() & {
        str(value).lower() for value in values
    }
    if is_remark or not 1 < len(values) <= _MOST_FLAG_VALUES:
        return np.ones_like(kept)
    velocity = labelled.columns.get("U", labelled.columns.get("k"))
    if velocity is not None and len(values) == 2:
        is_empty = np.nan_to_num(table.values[:, velocity]) == 0
        for value, other in (values, values[::-1]):
            if is_empty[kept & (cells == value)].any() and not is_empty[kept & (cells == other)].any():
                return np.asarray(cells != value)
    key, counts = labelled.column_key(index), {value: int((cells[kept] == value).sum()) for value in values}
    replies = [
        Resolution(f"Those with {value} ({counted(counts[value], 'row')})", {"select": {key: value}})
        for value in sorted(values, key=lambda value: -counts[value])
    ]
    replies.append(Resolution("All of them", {"select": {key: values}}))
    raise AmbiguousFileError(
        f"{table.label}: {short_repr(key)} looks like a validity flag: which rows are good?", replies
    )


def unmasked_rows(labelled: Labelled, kept: Mask, notes: list[str]) -> Mask:
    """PIV programs and CFD probes write exact zeros where they have no value."""
    columns = {name: labelled.table.values[kept, index] for name, index in labelled.columns.items()}
    variances = [columns[name] for name in _VARIANCES if name in columns]
    are_zero = np.all([np.nan_to_num(values) == 0 for values in variances], axis=0)
    if "U" in columns:
        masked = (columns["U"] == 0) & ((bool(variances) & are_zero) | _is_apart_from_zero(columns["U"]))
    elif "deficit" in columns:
        is_blank = (columns["deficit"] == 0) & any(map(_is_apart_from_zero, variances))
        masked = ((columns["deficit"] == 1) | is_blank) & are_zero
    else:
        masked = np.full(kept.sum(), any(map(_is_apart_from_zero, variances))) & are_zero
    if not masked.any() or masked.all():
        return kept
    rows = labelled.table.rows[kept][masked]
    notes.append(
        Note(
            f"Left out as masked, being exactly zero: {_rows(labelled, rows.size)} "
            f"({listed(rows.tolist())}).",
            "warning",
            "left_out",
        )
    )
    kept = kept.copy()
    kept[kept] = ~masked
    return kept


def _is_apart_from_zero(values: Array) -> bool:
    """Whether a zero would lie far from all other values, and not be a small one that was rounded."""
    sizes = np.unique(np.abs(values[np.nan_to_num(values) != 0]))
    return bool(sizes.size > 1 and sizes[0] > 0.02 * sizes[-1] and sizes[0] > 3 * np.diff(sizes).min())


def _rows(labelled: Labelled, count: int) -> str:
    return f"{counted(count, 'row')} of {labelled.key if labelled.key[0] != '#' else labelled.table.label}"
