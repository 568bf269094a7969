"""How programs mark a point that has no measurement: by a fill value, by exact zeros, or by a flag."""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.reading.headings import squeezed

_FLAGS = {
    # DaVis's isValid, Insight's CHC, PIVlab's vector type, and ParaView's probes.
    "good if positive": r"(?:is|vtk)?valid(?:ity)?(?:pointmask|mask|flags?|vectors?)?|chc|vectortype"
    r"|typevector\w*|enabled|(?:is)?good|ok|iblank",
    "good if zero": r"(?:is)?(?:invalid|masked|outlier|bad|rejected|disabled|spurious|blanked)(?:flags?)?",
    "either": r"(?:piv|vector|quality|qc)?(?:mask|flags?|status)|quality|qc|blank|interpolated",
}
_VARIANCES = (
    "k", "k_root", "k_resolved", "uu", "vv", "ww", "u_rms", "v_rms", "w_rms", "intensity", "intensity_u"
)  # fmt: skip


def flag_kind(heading: str) -> str | None:
    """Return which values of a validity flag with this heading are good, or None if it is no such flag."""
    name = squeezed(re.sub(r"[\[(].*[\])]", "", heading)).replace("-", "")
    return next((kind for kind, pattern in _FLAGS.items() if re.fullmatch(pattern, name)), None)


def fill_values(values: Array) -> NDArray[np.bool_]:
    """Mark where one number, such as −999, 1e30 or a repeated −32768, lies far from all the others."""
    sizes = np.abs(values)
    is_largest = sizes == (size := np.fmax.reduce(sizes, initial=0))
    rest = np.fmax.reduce(sizes[~is_largest], initial=0)
    is_usual = size > 1e8 or re.fullmatch(r"9\.?99[9.]*|99", f"{size:.8g}")
    is_repeated = size >= max(99, 20 * rest) and is_largest.sum() > 1
    return is_largest & bool(0 < 5 * rest < size and (is_usual or is_repeated))


def masked_by_zeros(columns: Mapping[str, Array]) -> NDArray[np.bool_]:
    """Mark the rows in which a PIV program or a CFD probe has written exact zeros for want of a value."""
    variances = [columns[name] for name in _VARIANCES if name in columns]
    are_zero = np.all([~(np.abs(values) > 0) for values in variances], axis=0)
    if "U" in columns:
        is_zero = columns["U"] == 0
        return is_zero & ((bool(variances) & are_zero) | (is_zero.any() and _is_far_from_zero(columns["U"])))
    is_blank = are_zero.any() and any(map(_is_far_from_zero, variances))
    if "deficit" in columns:
        return ((columns["deficit"] == 1) | ((columns["deficit"] == 0) & is_blank)) & are_zero
    return np.full(len(next(iter(columns.values()))), is_blank) & are_zero


def _is_far_from_zero(values: Array) -> bool:
    """Tell whether a zero would lie far from all other values, and so cannot be a small one, rounded."""
    sizes = np.unique(np.abs(values[np.abs(values) > 0]))
    return bool(sizes.size > 1 and sizes[0] > 0.02 * sizes[-1] and sizes[0] > 3 * np.diff(sizes).min())
