"""Find the runs of zeros that mask a part of a profile, and the points that stand far off their neighbours.

Only the shape of a whole profile shows these. Fill values such as −999 are found by the reader.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from wakecore._arrays import Array

Mask = NDArray[np.bool_]
# The share of its peak from which a field does not drop to exactly zero. Ambient TKE is a small share.
_ABRUPT_DEFICIT, _ABRUPT_TKE = 0.3, 0.01
_WILD_DEFICIT, _WILD_TKE = 0.7, 4.0
_RESOLVED = 5  # points across a wake


def tke_name(fields: Mapping[str, Array]) -> str:
    """Return the name of the field by which the turbulence is judged, if there is any."""
    return "kw" if "kw" in fields else "k"


def masked_points(station: Mapping[str, Array], *, has_turbulence: bool) -> tuple[Mask, Mask]:
    """Return where all of a station's fields are masked, and where its turbulence alone is.

    The points are sorted by y. `has_turbulence` says whether any station has some. If so, a station whose
    turbulence is zero throughout counts as not measured.
    """
    deficit = station["deficit"]
    whole = deficit == 1  # U is exactly zero.
    deficit = np.where(whole, np.nan, deficit)
    tke = station.get(tke_name(station), 0.0)
    # Outside a wake the deficit and k_w may well be zero, so only their neighbours can tell.
    blank = (deficit == 0) & (np.nan_to_num(tke) == 0)
    whole |= _abrupt(blank, deficit, _ABRUPT_DEFICIT, unlike_the_rest=True)
    if has_turbulence and not np.nan_to_num(tke).any():
        return whole, ~whole & (tke == 0)
    if "k" not in station:
        return whole, np.zeros(whole.shape, dtype=bool)
    k = np.where(whole, np.nan, station["k"])
    turbulence = _abrupt((k == 0) & _has_ambient(k), k, _ABRUPT_TKE)
    whole |= turbulence & blank
    return whole, turbulence & ~whole


def wild_deficits(deficit: Array) -> Mask:
    """Mark the lone points that differ from their neighbours by most of the wake's depth."""
    wild, known = np.zeros(deficit.shape, dtype=bool), np.flatnonzero(np.isfinite(deficit))
    if known.size > _RESOLVED:
        smooth = median_filter(deficit[known], 3, mode="nearest")
        depth, step = np.ptp(smooth), np.median(np.abs(np.diff(deficit[known])))
        # On a coarse grid the wake's own peak is such a point, and in a faint wake any noise is.
        if np.sum(smooth > smooth.min() + depth / 2) >= _RESOLVED and depth > 8 * step:
            wild[known] = np.abs(deficit[known] - smooth) > _WILD_DEFICIT * depth
    return wild


def wild_tke(k: Array) -> Mask:
    """Find a point whose turbulence is far above all the others.

    Its neighbours are no guide, since a real shear layer may be only one point wide.
    """
    known = np.sort(k[np.isfinite(k)])
    return k > (_WILD_TKE * known[-2] if known.size >= 5 * _RESOLVED and known[-2] > 0 else np.inf)


def _has_ambient(k: Array) -> bool:
    """Whether k levels off above zero. In a laminar inflow it fades, and may be rounded to zero."""
    least, steps = np.sort(k[k > 0])[:4], np.diff(np.unique(k[k > 0]))
    return least.size == 4 and least[-1] < 2 * least[0] and least[0] > 3 * steps.min(initial=np.inf)


def _abrupt(zero: Mask, values: Array, share: float, *, unlike_the_rest: bool = False) -> Mask:
    """Mark the runs of zeros that lie beside a value above this share of the peak.

    On a coarse grid a wake may end that abruptly. With `unlike_the_rest`, a run at either end counts only
    if the step to it is far larger than any other.
    """
    found = np.zeros(zero.shape, dtype=bool)
    known = np.flatnonzero(np.isfinite(values))
    zero, values = zero[known], np.abs(values[known])
    least = share * values.max(initial=0)
    steps = np.abs(np.diff(values))[~(zero[1:] | zero[:-1])]
    for run in np.ma.clump_masked(np.ma.masked_array(values, zero)) if zero.any() else ():
        beside = values[[index for index in (run.start - 1, run.stop) if 0 <= index < values.size]]
        at_end = unlike_the_rest and beside.size < 2
        found[known[run]] = beside.max(initial=0) > max(least, 2 * steps.max(initial=0) if at_end else 0)
    return found
