"""Check the background turbulence against TI, and the wake-added turbulence against the deficit.

A wrong TI is only a warning. It is an error where the wake's own turbulence points to a wrong unit as well.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from wakecore._wording import listed
from wakecore.measured.checks.columns import column_of
from wakecore.measured.checks.findings import Candidate, Finding
from wakecore.measured.checks.profile_statistics import Traverse, factor_off, known_median, rounded
from wakecore.reading.profiles import Profiles

_WARNING_FACTOR, _ERROR_FACTOR = 1.4, 2.0  # A streamwise intensity for the total one gives 1.28.
_STATION_RATIOS = (1 / 8, 2.5)  # One station's k over the others', both outside the wake and at its peak.
_USUAL_TKE = (0.005, 0.14)  # U0; the largest k_w over the largest deficit. The public sets have 0.04 to 0.07.
_SPILL = 0.15  # The share of the peak k_w that may reach past the deficit, and pass for background.
_MAX_TKE = 0.25  # U0²; an intensity of 40 %
_WRONG_UNIT = "the turbulence is in another unit than was read, or is an r.m.s. or an intensity and not k"
_CORRECT_UNIT = "correct that column's unit or meaning"


def compare_station_turbulence(traverses: Sequence[Traverse]) -> Iterator[Finding]:
    """Name the stations whose k is on a different scale from that of the others.

    Both the background and the peak must be off, since either alone may differ that much in a real wake.
    """
    known = {each.x: k[k > 0] for each in traverses if ((k := each.fields.get("k", np.zeros(1))) > 0).any()}
    if len(known) < 3:
        return
    levels = np.array([np.percentile(k, [10, 95]) for k in known.values()])
    ratios = dict(zip(known, levels / np.median(levels, axis=0), strict=True))
    low, high = _STATION_RATIOS
    if odd := {x: own[0] for x, own in ratios.items() if own.max() < low or own.min() > high}:
        yield Finding(
            "background", "warning",
            f"At x/D = {listed(odd)} k is {listed(f'{ratio:.2g}' for ratio in odd.values())} times that of "
            "the other stations, even outside the wake",
            "the turbulence has another unit there, or is from another run",
            "correct those rows, or leave them out", code="background.station",
        )  # fmt: skip


def check_turbulence(
    profiles: Profiles, traverses: Sequence[Traverse], ti: float | None, background: float | None
) -> Iterator[Finding]:
    """Check the size of the background and of k_w, and that k_w vanishes outside the wake."""
    names = traverses[0].fields.keys()
    name = "k" if "k" in names and ("kw" not in names or background is not None) else "kw"
    outside = _outside(traverses, name)
    stated = 0.0 if name == "kw" else background
    if stated is None and "k0" in names:
        stated = known_median(known_median(each.fields["k0"]) for each in traverses)
    k0 = outside if stated is None else stated
    # A high percentile stands for each peak, so that one wild point does not.
    peaks = [np.nanpercentile(k, 95) for each in traverses if np.isfinite(k := each.fields[name]).any()]
    peak = float(max(peaks, default=np.nan))
    added = peak - float(np.nan_to_num(k0))
    relative = added / max(each.statistics.depth for each in traverses)
    is_unusual = not _USUAL_TKE[0] < relative < _USUAL_TKE[1]

    intensity = _intensity(k0) if name == "k" else np.nan
    ratio = intensity / ti if ti else np.nan
    if ti and stated is None and not is_unusual and 0 < k0 - 1.5 * ti**2 < _SPILL * added:
        ratio = 1.0
    observed = f"The background is an intensity of {100 * intensity:.3g} %"
    if ti:
        observed += f", against the given {100 * ti:.3g} %"

    if added > _MAX_TKE:
        yield Finding(
            "background", "error", f"The wake adds a TKE of {added:.3g} U0², far more than any turbine does",
            _WRONG_UNIT, _CORRECT_UNIT, code="background.unit", value=added,
        )  # fmt: skip
    elif (ratio > _ERROR_FACTOR and relative >= _USUAL_TKE[1]) or (
        0 < ratio < 1 / _ERROR_FACTOR and relative <= _USUAL_TKE[0]
    ):
        yield Finding(
            "background", "error", f"{observed}, and the wake's own turbulence is as far off",
            _WRONG_UNIT, _CORRECT_UNIT, code="background.unit", value=added,
        )  # fmt: skip
    elif ratio == 0 or factor_off(ratio) > _WARNING_FACTOR:
        # Another TI is no cure. It would pass by construction, and hide turbulence on a wrong scale.
        cause, candidates = _WRONG_UNIT, []
        if ratio < 0.2:
            cause = "that column holds k_w and not k"
            if column := column_of(profiles, "k"):
                candidates.append(Candidate(cause, {"columns": {"k": None, "kw": column.key}}, "user"))
        yield Finding(
            "background", "warning", observed, f"TI is not this inflow's, or {cause}", "check both",
            code="background.ti", value=intensity, candidates=tuple(candidates),
        )  # fmt: skip
    elif added > 0 and (relative < _USUAL_TKE[0] / 5 or (is_unusual and added > _MAX_TKE / 4)):
        yield Finding(
            "background", "warning",
            f"The wake adds a TKE of {added:.3g} U0², out of proportion to its deficit",
            _WRONG_UNIT, _CORRECT_UNIT, code="background.proportion", value=added,
        )  # fmt: skip
    elif np.isfinite(intensity):
        yield Finding("background", "passed", observed, code="background.ok", value=intensity)

    if stated is not None and abs(outside - stated) > 0.25 * (peak - min(stated, outside)) > 0:
        yield _remainder(profiles, name, outside, stated)


def background_intensity(traverses: Sequence[Traverse]) -> float:
    """Return the intensity √(2k/3)/U0 outside the wake, or NaN if the profiles do not show it."""
    return _intensity(_outside(traverses, "k")) if "k" in traverses[0].fields else np.nan


def _remainder(profiles: Profiles, name: str, outside: float, stated: float) -> Finding:
    """Report that k_w does not vanish outside the wake. `name` is the field that was judged."""
    candidates = []
    if name == "kw":
        cause, cure = "that column holds k and not k_w", "correct the column's meaning"
        if column := column_of(profiles, "kw"):
            arguments = {"columns": {"kw": None, "k": column.key}}
            candidates.append(Candidate("that column holds k", arguments))
    else:
        cause, cure = "the background is not this inflow's", "take the background from outside the wake"
        candidates.append(Candidate("k is read correctly", {"background": rounded(outside)}))
    return Finding(
        "background", "warning",
        f"Outside the wake k_w comes to {outside - stated:.2g} U0², where it should vanish", cause, cure,
        code="background.remainder", value=outside - stated, candidates=tuple(candidates),
    )  # fmt: skip


def _outside(traverses: Sequence[Traverse], name: str) -> float:
    """Return a field's median level at the outermost points, where these lie outside the wake."""
    levels = []
    for each in traverses:
        r = each.fields["r"]
        levels.append(known_median(each.fields[name][r >= max(each.statistics.flank, 0.85 * r.max())]))
    return known_median(levels)


def _intensity(k: float) -> float:
    return float(np.sqrt(max(k, 0) / 1.5))
