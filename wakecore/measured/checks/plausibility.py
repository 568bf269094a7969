"""Whether a wake's speed, thrust and turbulence agree with each other, and with its turbine and inflow.

A wrong C_T or TI is a warning. It is an error only where the data themselves point to a wrong unit.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.measured.checks.findings import Finding
from wakecore.measured.checks.profile_statistics import ProfileStatistics, noise_of
from wakecore.measured.prepare.shapes import MAX_OFFSET
from wakecore.reading.profiles import Profiles

# Each pair is how far a quantity may be off without a warning, and without an error.
_SPEED_GAPS = (0.05, MAX_OFFSET)  # U0; blockage gives the public sets up to 0.045
_THRUST_FACTORS = (1.5, 2.5)  # radii for diameters give 4
_ODD_THRUST = 3.0  # One station's thrust over the others', from which it is an error
_NOISY = (0.065, 0.15)  # Scatter over depth, up to which a thrust is judged: any, and a deep wake's roughly
_ODD_TKE = (1 / 8, 2.5)  # One station's k over the others', both outside the wake and at its peak
_INTENSITY_FACTORS = (1.4, 2.5)  # a streamwise intensity for the total one gives 1.28
_USUAL_THRUSTS = (0.2, 1.0)
_USUAL_HALF_WIDTH = 0.55  # D
_USUAL_TKE = (0.01, 1.0)  # the largest k_w over the square of the largest deficit
FAINTEST, _DEEPEST = 1e-3, 1.5  # U0
_SPILL = 0.15  # The share of the peak k_w that may reach past the deficit, and pass for background.
_MOST_TKE = 0.25  # U0²; an intensity of 40 %
_FURTHEST = 50.0  # D
_NEAR_WAKE = 2.0  # D; past it, a deficit falls no faster than x^(−2)
_LENGTH_UNITS = {1000: "mm", 100: "cm"}


class Traverse(NamedTuple):
    """One station: its x [D], its fields with "r" [D] from the wake's centre, and its outline.

    It is `clear` if its wake is among the deeper ones.
    """

    x: float
    fields: Mapping[str, Array]
    outline: ProfileStatistics
    clear: bool


def implausibilities(
    profiles: Profiles,
    traverses: Sequence[Traverse],
    ct: float | None,
    ti: float | None,
    background: float | None,
) -> Iterator[Finding]:
    """The findings of each check. A wrong speed or station spoils the others, so they are then left out."""
    clear = [each for each in traverses if each.clear]
    for finding in chain(
        _odd_speeds(traverses), _speed(profiles, clear), _no_wake(traverses), _odd_thrusts(traverses, ct)
    ):
        yield finding
        if finding.severity == "error":
            return
    yield from _thrust(profiles, clear, ct)
    yield from _distance(traverses)
    if profiles.has_turbulence:
        yield from _turbulence(traverses, ti, background)
        yield from _odd_turbulence(traverses)


def _odd_speeds(traverses: Sequence[Traverse]) -> Iterator[Finding]:
    """The stations whose velocity is on another scale than that of the sound ones."""
    cure = "correct those rows, or leave them out"
    deep = [each.x for each in traverses if each.outline.depth > _DEEPEST]
    # A short profile may level off inside the wake.
    speeds = {each.x: each.outline.outer_speed for each in traverses if each.fields["r"].max() > 1}
    usual = _median(speed for speed in speeds.values() if abs(speed - 1) <= _SPEED_GAPS[0])
    gaps = {x: gap for x, u in speeds.items() if (gap := min(abs(u - usual), abs(u - 1))) > _SPEED_GAPS[0]}
    if 0 < len(deep) < len(traverses) and np.isfinite(usual):
        observed = f"At x/D = {listed(deep)} the deficit is above {_DEEPEST:g} U0, unlike the other stations'"
        yield Finding("outer speed", "error", observed, "the velocity has another unit there", cure)
    elif gaps and np.isfinite(usual):
        yield Finding(
            "outer speed", "error" if max(gaps.values()) > _SPEED_GAPS[1] else "warning",
            f"At x/D = {listed(gaps)} the speed outside the wake is {_median(speeds[x] for x in gaps):.3g} "
            f"U0, against {usual:.3g} U0 at the other stations",
            "the velocity has another unit there, or is from a run with another inflow speed", cure,
        )  # fmt: skip


def _no_wake(traverses: Sequence[Traverse]) -> Iterator[Finding]:
    """The stations whose deficit is far below the least that the others leave possible."""
    x = np.maximum([each.x for each in traverses], _NEAR_WAKE)
    depths = np.array([each.outline.depth + np.fmax(1 - each.outline.outer_speed, 0) for each in traverses])
    least = (depths * np.minimum(x / x[:, None], 1) ** 2).max(axis=1)
    empty = [each.x for each, is_faint in zip(traverses, depths < least / 4, strict=True) if is_faint]
    if not empty:
        return
    observed = f"There is hardly a wake at x/D = {listed(empty)}, unlike at the other stations"
    cause = "those rows are a run without the turbine, miss the wake, or have another unit"
    cure = "leave them out, or correct them"
    if empty[0] == traverses[0].x:
        cause = f"x is measured from the inlet and not from the rotor, or runs upstream; or {cause}"
        cure = f"give the x at which the rotor stands; or {cure}"
    yield Finding("stations", "error", observed, cause, cure)


def _odd_thrusts(traverses: Sequence[Traverse], ct: float | None) -> Iterator[Finding]:
    """The stations whose thrust is far from that of the sound ones. Real ones differ by a factor of 1.8."""
    noise = {
        each.x: noise_of(each.fields["deficit"]) / max(each.outline.depth, FAINTEST) for each in traverses
    }
    thrusts = {
        each.x: each.outline.thrust
        for each in traverses
        if each.outline.thrust > 0 and noise[each.x] < _NOISY[each.clear]
        if not 1 - each.outline.outer_speed > each.outline.depth / 2  # It levels off inside the wake.
    }
    expected, most = ct or float(np.mean(_USUAL_THRUSTS)), _THRUST_FACTORS[1]
    usual = _median(thrust for thrust in thrusts.values() if _factor(thrust / expected) <= most)
    limits = {x: most if noise[x] < _NOISY[0] else _ODD_THRUST for x in thrusts}
    if odd := {x: thrust for x, thrust in thrusts.items() if _factor(thrust / usual) > limits[x]}:
        worst = max(odd.values(), key=lambda thrust: _factor(thrust / usual))
        unit = "rotor radii" if _factor(worst / usual / 4) < 1.5 else "another unit"
        is_sure = any(_factor(odd[x] / usual) > _ODD_THRUST and noise[x] < _NOISY[0] for x in odd)
        yield Finding(
            "thrust", "error" if is_sure else "warning",
            f"At x/D = {listed(odd)} the wake's momentum gives a thrust coefficient of "
            f"{listed(f'{thrust:.3g}' for thrust in odd.values())}, against {usual:.3g} elsewhere",
            f"y is in {unit} there, or those rows are from another run or height",
            "correct those rows, or leave them out",
        )  # fmt: skip


def _odd_turbulence(traverses: Sequence[Traverse]) -> Iterator[Finding]:
    """The stations whose k is on another scale. Its floor or its peak alone may differ that much."""
    known = {each.x: k[k > 0] for each in traverses if ((k := each.fields.get("k", np.zeros(1))) > 0).any()}
    if len(known) < 3:
        return
    levels = np.array([np.percentile(k, [10, 95]) for k in known.values()])
    ratios = dict(zip(known, levels / np.median(levels, axis=0), strict=True))
    if odd := {x: own[0] for x, own in ratios.items() if own.max() < _ODD_TKE[0] or own.min() > _ODD_TKE[1]}:
        yield Finding(
            "background", "warning",
            f"At x/D = {listed(odd)} k is {listed(f'{ratio:.2g}' for ratio in odd.values())} times that of "
            "the other stations, even outside the wake",
            "the turbulence has another unit there, or is from another run",
            "correct those rows, or leave them out",
        )  # fmt: skip


def _speed(profiles: Profiles, traverses: Sequence[Traverse]) -> Iterator[Finding]:
    depth = max(each.outline.depth for each in traverses)
    speed = _median(each.outline.outer_speed for each in traverses)
    observed = f"Outside the wake the speed is {speed:.3g} U0"
    if not FAINTEST <= depth <= _DEEPEST:
        observed = f"The largest deficit is {depth:.3g} U0"
        if depth < FAINTEST:
            cause, cure = "the wrong column is read as the velocity", "correct the columns"
            yield Finding("outer speed", "error", "The velocity shows no wake", cause, cure)
        else:
            cause = "the deficit is in per cent or in m/s, or a number stands for missing values"
            yield Finding("outer speed", "error", observed, cause, "give its unit, or empty those cells")
    elif abs(speed - 1) > _SPEED_GAPS[0]:
        u0 = profiles.understood.u0
        yield Finding(
            "outer speed", "error" if abs(speed - 1) > _SPEED_GAPS[1] else "warning",
            f"{observed}, where it should be 1",
            "u0 is not the inflow's speed at hub height, or blockage speeds up the flow",
            f"scale the file by an inflow speed {speed:.3g} times as large",
            {"u0": _rounded(u0 * speed)} if u0 and speed > 0 else {},
        )  # fmt: skip
    elif np.isfinite(speed):
        yield Finding("outer speed", "passed", observed)


def _thrust(profiles: Profiles, traverses: Sequence[Traverse], ct: float | None) -> Iterator[Finding]:
    thrust = _median(each.outline.thrust for each in traverses)
    half_width = _median(each.outline.half_width for each in traverses)
    if not thrust > 0:
        # Without the wake's edge there is no integral, but the stretch that was measured is still a sign.
        if not 0.1 < half_width < 10:
            observed = f"The profiles reach {half_width:.3g} D from the axis, and end inside the wake"
            yield Finding("thrust", "error", observed, "y is not in rotor diameters", "give its unit")
        return
    ratio = thrust / (ct or np.clip(thrust, *_USUAL_THRUSTS))
    observed = f"The wake's momentum gives a thrust coefficient of {thrust:.3g}"
    observed += f", against the given {ct:.3g}" if ct else ""
    if _factor(ratio) <= _THRUST_FACTORS[0]:
        yield Finding("thrust", "passed", observed)
        return
    stretch = float(np.sqrt(ratio))  # The integral grows as the square of the unit of y.
    gross = _factor(ratio) > _THRUST_FACTORS[1]
    if gross and _factor(half_width / stretch / _USUAL_HALF_WIDTH) < _factor(half_width / _USUAL_HALF_WIDTH):
        observed += f", and the wake is {2 * half_width:.3g} D wide"
        yield Finding("thrust", "error", observed, *_wrong_length(profiles, stretch))
    else:
        cause = "C_T, the diameter or u0 is wrong, or the profiles are not at hub height"
        arguments = {"ct": round(thrust, 2)} if 0.05 <= thrust <= 0.95 else {}
        yield Finding("thrust", "warning", observed, cause, "check those", arguments)


def _wrong_length(profiles: Profiles, stretch: float) -> tuple[str, str, dict[str, Any]]:
    """The cause, the cure and its arguments, where y comes out `stretch` times too large."""
    diameter = profiles.understood.diameter
    if _factor(stretch / 2) < 1.3:
        if diameter:
            return "the radius was given for the diameter", "give the diameter", {"diameter": 2 * diameter}
        cure = "give R as the unit of y, and of x if that is in radii too"
        return "y is in rotor radii, not in diameters", cure, {"units": {"y": "R"}}
    size = f"{stretch:.3g} times too large" if stretch > 1 else f"{1 / stretch:.3g} times too small"
    if not diameter:
        cure = f"give its unit and the diameter, which is about {stretch:.2g} in the file's unit"
        return f"y is not in rotor diameters: it is about {size}", cure, {}
    for factor, unit in _LENGTH_UNITS.items():
        if _factor(stretch / factor) < 1.3:
            return f"y is in {unit}, not in m", "give its unit, and that of x", {"units": {"y": unit}}
    if _factor(stretch * diameter) < 1.3:
        return "y is in rotor diameters already", "give its unit, and that of x", {"units": {"y": "D"}}
    cause = f"the diameter or the unit of y is wrong: y/D is about {size}"
    return cause, "correct that", {"diameter": _rounded(diameter * stretch, 2)}


def _distance(traverses: Sequence[Traverse]) -> Iterator[Finding]:
    x, last = _median(each.x for each in traverses), traverses[-1]
    cure = "give the unit of x, and where the rotor stands"
    # Even in a laminar inflow, the deficit falls about as x^(−2/3).
    if x > _FURTHEST and last.outline.depth > 2 * last.x ** (-2 / 3):
        observed = f"At x/D = {last.x:g} the deficit is still {last.outline.depth:.2g} U0"
        yield Finding("stations", "error", observed, "x is not in rotor diameters from the rotor", cure)
    elif len(traverses) > 1 and last.x < 1 and last.outline.depth < 0.7 * traverses[0].outline.depth:
        observed = f"By x/D = {last.x:g} the wake has recovered as others do in several diameters"
        yield Finding("stations", "error", observed, "x is not in rotor diameters", cure)
    elif len(traverses) > 2 and traverses[0].x >= 2 and last.outline.depth > 1.3 * traverses[0].outline.depth:
        observed = f"The deficit grows from x/D = {traverses[0].x:g} to {last.x:g}, where it should recover"
        cause = "x runs upstream, the stations are mixed up, or a second turbine stands between them"
        yield Finding("stations", "warning", observed, cause, "check the stations")


def _turbulence(traverses: Sequence[Traverse], ti: float | None, given: float | None) -> Iterator[Finding]:
    names = traverses[0].fields.keys()
    name = "k" if "k" in names and ("kw" not in names or given is not None) else "kw"
    flanks = _median(_outside(each, name) for each in traverses)
    stated = 0.0 if name == "kw" else given
    if stated is None and "k0" in names:
        stated = _median(_median(each.fields["k0"]) for each in traverses)
    k0 = flanks if stated is None else stated
    # A high percentile stands for each peak, so that one wild point does not.
    peaks = [np.nanpercentile(k, 95) for each in traverses if np.isfinite(k := each.fields[name]).any()]
    added = max(peaks, default=np.nan) - np.nan_to_num(k0)
    relative = added / max(each.outline.depth for each in traverses) ** 2
    unusual = not _USUAL_TKE[0] < relative < _USUAL_TKE[1]
    wrong_unit = "the turbulence is in another unit than was read, or is an r.m.s. or an intensity and not k"
    cure = "correct that column's unit or meaning"

    intensity = float(np.sqrt(max(k0, 0) / 1.5)) if name == "k" else np.nan
    observed = f"The background is an intensity of {100 * intensity:.3g} %"
    observed += f", against the given {100 * ti:.3g} %" if ti else ""
    ratio = intensity / ti if ti else np.nan
    if ti and stated is None and 0 < k0 - 1.5 * ti**2 < _SPILL * added:
        ratio = 1.0
    if added > _MOST_TKE:
        observed = f"The wake adds a TKE of {added:.3g} U0², far more than any turbine does"
        yield Finding("background", "error", observed, wrong_unit, cure)
    elif ratio > 0 and _factor(ratio) > _INTENSITY_FACTORS[1] and unusual and (ratio > 1) == (relative > 0.1):
        observed += ", and the wake's own turbulence is as far off"
        yield Finding("background", "error", observed, wrong_unit, cure)
    elif ratio == 0 or _factor(ratio) > _INTENSITY_FACTORS[0]:
        cause = "that column holds k_w and not k" if ratio < 0.2 else wrong_unit
        arguments = {"ti": _rounded(intensity, 2)} if 0.005 <= intensity <= 0.3 else {}
        yield Finding(
            "background", "warning", observed, f"TI is not this inflow's, or {cause}", "check both", arguments
        )
    elif added > 0 and (relative < _USUAL_TKE[0] / 4 or (unusual and added > _MOST_TKE / 4)):
        observed = f"The wake adds a TKE of {added:.3g} U0², out of proportion to its deficit"
        yield Finding("background", "warning", observed, wrong_unit, cure)
    elif np.isfinite(intensity):
        yield Finding("background", "passed", observed)

    if stated is not None and abs(flanks - stated) > 0.25 * added > 0:
        yield Finding(
            "background", "warning",
            f"Outside the wake k_w comes to {flanks - stated:.2g} U0², where it should vanish",
            "that column holds k and not k_w" if name == "kw" else "the background is not this inflow's",
            "correct the column's meaning" if name == "kw" else "take the background from outside the wake",
            {"background": _rounded(flanks)} if name == "k" and flanks >= 0 else {},
        )  # fmt: skip


def _outside(traverse: Traverse, name: str) -> float:
    """A field's level at the outermost points, if they lie outside the wake."""
    r = traverse.fields["r"]
    return _median(traverse.fields[name][r >= max(traverse.outline.flank, 0.85 * r.max())])


def _median(values: Iterable[float]) -> float:
    """Of those that are known; NaN if none is."""
    array = values if isinstance(values, np.ndarray) else np.fromiter(values, float)
    known = array[np.isfinite(array)]
    return float(np.median(known)) if known.size else np.nan


def _factor(ratio: float) -> float:
    """How many times too large or too small."""
    return max(ratio, 1 / ratio)


def _rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")
