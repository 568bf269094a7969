"""Check the wake's momentum against the turbine's thrust. This is what reveals a wrong unit of y.

The momentum grows as the square of the unit of y, so a mismatch means a wrong C_T or a wrong diameter. The
first is only a warning. It is an error where the wake's depth or width shows that it is the second.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from wakecore._wording import listed
from wakecore.measured.checks.columns import column_of, is_normalised
from wakecore.measured.checks.findings import Candidate, Finding
from wakecore.measured.checks.profile_statistics import (
    MIN_DEFICIT,
    NEAR_WAKE,
    Traverse,
    factor_off,
    known_median,
    noise_of,
    rounded,
)
from wakecore.measured.public.reference_deficits import niayifar_growth
from wakecore.reading.profiles import Profiles
from wakecore.wakes.momentum import expansion

_WARNING_FACTOR, _ERROR_FACTOR = 1.5, 2.5  # Radii for diameters give 4.
_STATION_ERROR_FACTOR = 3.0  # One station's thrust over the others'. Real ones differ by up to 1.8.
# The scatter over the depth up to which a station's thrust is judged closely, and a deep one's roughly.
_LOW_NOISE, _HIGH_NOISE = 0.065, 0.15
_USUAL_THRUSTS = (0.2, 1.0)
_USUAL_HALF_WIDTH = 0.55  # D
_DEPTH_MARGIN = 1.25  # The deepest public wake reaches 1.19 times the deficit of momentum theory.
_STREAMWISE_SHARE = 1.28  # The streamwise intensity over the total one, in a neutral boundary layer.
_PER_METRE = {"mm": 1000, "cm": 100}

# A mistake with lengths: the factor that it puts on y/D, its description, and the arguments that undo it.
_MixUp = tuple[float, str, dict[str, object]]


def compare_station_thrusts(traverses: Sequence[Traverse], ct: float | None) -> Iterator[Finding]:
    """Name the stations whose thrust is far from that of the sound ones."""
    noise = {
        each.x: noise_of(each.fields["deficit"]) / max(each.statistics.depth, MIN_DEFICIT)
        for each in traverses
    }
    thrusts = {
        each.x: each.statistics.thrust
        for each in traverses
        if each.statistics.thrust > 0 and noise[each.x] < (_HIGH_NOISE if each.is_deep else _LOW_NOISE)
        if not 1 - each.statistics.outer_speed > each.statistics.depth / 2  # It levels off inside the wake.
    }
    expected = ct or float(np.mean(_USUAL_THRUSTS))
    usual = known_median(own for own in thrusts.values() if factor_off(own / expected) <= _ERROR_FACTOR)
    limits = {x: _ERROR_FACTOR if noise[x] < _LOW_NOISE else _STATION_ERROR_FACTOR for x in thrusts}
    odd = {x: thrust for x, thrust in thrusts.items() if factor_off(thrust / usual) > limits[x]}
    if not odd:
        return
    worst = max(odd.values(), key=lambda thrust: factor_off(thrust / usual))
    unit = "rotor radii" if factor_off(worst / usual / 4) < 1.5 else "another unit"
    is_sure = any(factor_off(odd[x] / usual) > _STATION_ERROR_FACTOR and noise[x] < _LOW_NOISE for x in odd)
    yield Finding(
        "thrust", "error" if is_sure else "warning",
        f"At x/D = {listed(odd)} the wake's momentum gives a thrust coefficient of "
        f"{listed(f'{thrust:.3g}' for thrust in odd.values())}, against {usual:.3g} elsewhere",
        f"y is in {unit} there, or those rows are from another run or height",
        "correct those rows, or leave them out", code="thrust.station", value=worst,
    )  # fmt: skip


def check_thrust(
    profiles: Profiles, traverses: Sequence[Traverse], ct: float | None, ti: float | None
) -> Iterator[Finding]:
    """Compare the median thrust with C_T or, if that is not known, with the range of real turbines."""
    thrust = known_median(each.statistics.thrust for each in traverses)
    half_width = known_median(each.statistics.half_width for each in traverses)
    if not thrust > 0:
        # Without the wake's edge there is no integral, but the length of the profiles is still a sign.
        if not 0.1 < half_width < 10:
            yield Finding(
                "thrust", "error",
                f"The profiles reach {half_width:.3g} D from the axis, and end inside the wake",
                "y is not in rotor diameters", "give its unit", code="thrust.reach", value=half_width,
            )  # fmt: skip
        return
    ratio = thrust / (ct or np.clip(thrust, *_USUAL_THRUSTS))
    observed = f"The wake's momentum gives a thrust coefficient of {thrust:.3g}"
    if ct:
        observed += f", against the given {ct:.3g}"
    stretch = float(np.sqrt(ratio))  # The integral grows as the square of the unit of y.
    width = half_width / _USUAL_HALF_WIDTH
    if factor_off(ratio) <= _WARNING_FACTOR:
        yield Finding("thrust", "passed", observed, code="thrust.ok", value=thrust)
    elif (
        factor_off(ratio) > _ERROR_FACTOR and factor_off(width / stretch) < factor_off(width)
    ) or _suits_no_turbine(traverses, ct):
        observed += f", and the wake is {2 * half_width:.3g} D wide"
        mix_ups = _length_mix_ups(profiles, x_may_be_doubled=_x_may_be_doubled(traverses[-1], ct, ti))
        yield _wrong_length(mix_ups, observed, thrust, ct)
    else:
        # A wrong diameter leaves the depth alone. So a wake that is too deep for C_T shows that C_T is wrong.
        depth, candidates = max(each.statistics.depth for each in traverses), []
        if ct and _deepest_for(ct) < depth < _deepest_for(thrust) and thrust <= 0.95:
            candidates.append(Candidate("C_T is wrong", {"ct": round(thrust, 2)}))
        yield Finding(
            "thrust", "warning", observed,
            f"C_T is wrong, the diameter is wrong so that y/D is {_misfit(thrust, ct)}, or the profiles are "
            "not at hub height",
            "check those", code="thrust.ct", value=thrust, candidates=tuple(candidates),
        )  # fmt: skip


def _deepest_for(ct: float) -> float:
    """Return the largest deficit [U0] that this thrust can give: that of momentum theory, with a margin."""
    return _DEPTH_MARGIN * float(1 - np.sqrt(max(1 - ct, 0)))


def _suits_no_turbine(traverses: Sequence[Traverse], ct: float | None) -> bool:
    """Whether the stations agree on a thrust that is not C_T, and that no other C_T would explain either.

    That is so if the thrust is more than a rotor can give, or if the wake is too deep for so little of it.
    Near the rotor the pressure still carries a part of the thrust, so those stations do not count.
    """
    far = [each.statistics for each in traverses if each.x >= NEAR_WAKE and each.statistics.thrust > 0]
    if not ct or len(far) < 2:
        return False
    thrusts, depth = np.array([each.thrust for each in far]), max(each.depth for each in far)
    if thrusts.min() > max(_WARNING_FACTOR * ct, _USUAL_THRUSTS[1]):
        return True
    return thrusts.max() < ct / _WARNING_FACTOR and _deepest_for(thrusts.max()) < depth < _deepest_for(ct)


def _misfit(thrust: float, ct: float | None) -> str:
    """Say how far y/D must be off to give this thrust."""
    size = "too large" if thrust > (ct or _USUAL_THRUSTS[0]) else "too small"
    return f"about {rounded(factor_off(thrust / ct) ** 0.5, 2):,g} times {size}" if ct else size


def _wrong_length(possible: Iterable[_MixUp], observed: str, thrust: float, ct: float | None) -> Finding:
    """Name the mix-ups of units that would give this thrust. The thrust is too rough to give D itself."""
    low, high = (ct / 1.7, ct * 1.7) if ct else _USUAL_THRUSTS
    mix_ups = [
        (cause, arguments) for stretch, cause, arguments in possible if low < thrust / stretch**2 < high
    ]
    cause = f"the diameter or the unit of y is wrong, so that y/D is {_misfit(thrust, ct)}"
    if mix_ups:
        cause += f"; perhaps {mix_ups[0][0]}"
    return Finding(
        "thrust", "error", observed, cause, "give the rotor's diameter in metres, and the units of x and y",
        code="thrust.length", value=thrust,
        candidates=tuple(Candidate(cause, arguments, "thrust") for cause, arguments in mix_ups),
    )  # fmt: skip


def _x_may_be_doubled(traverse: Traverse, ct: float | None, ti: float | None) -> bool:
    """Whether a wake whose y is doubled has a width that suits a doubled x better than a correct one.

    The thrust cannot confirm x. The growth that is usual for this TI is too rough to confirm it either, but
    it can speak against a cure that changes x.
    """
    if not ct or not ti or ct >= 1:
        return True
    sigma = traverse.statistics.half_width / 2 / np.sqrt(2 * np.log(2))
    growth, start = niayifar_growth(_STREAMWISE_SHARE * ti), 0.2 * np.sqrt(expansion(ct))
    halved, unchanged = (factor_off(sigma / (start + growth * x)) for x in (traverse.x / 2, traverse.x))
    return halved < unchanged


def _length_mix_ups(profiles: Profiles, *, x_may_be_doubled: bool) -> Iterator[_MixUp]:
    """Yield the usual mistakes with the diameter and the units of length that this file allows."""
    x, y = column_of(profiles, "x"), column_of(profiles, "y", "r")
    diameter, lateral = profiles.understood.diameter, (y and y.quantity) or "y"

    def other_unit(stretch: float, unit: str, name: str) -> Iterator[_MixUp]:
        # No check can see that x is off by a factor of two. If it has y's unit, both readings are proposed.
        if x and y and (x.unit.lower() == y.unit.lower() or not x.unit):
            yield stretch, f"x and y are in {name}", {"units": {"x": unit, lateral: unit}}
            yield stretch, f"y alone is in {name}", {"units": {lateral: unit}}
        else:
            yield stretch, f"y is in {name}", {"units": {lateral: unit}}

    if diameter is None or y is None or is_normalised(profiles, y):
        yield from other_unit(2, "R", "rotor radii")
        return
    if x_may_be_doubled or x is None or is_normalised(profiles, x):
        yield 2, "the radius was given for the diameter", {"diameter": 2 * diameter}
    for unit, per_metre in _PER_METRE.items():
        yield 1 / per_metre, f"the diameter was given in {unit}", {"diameter": diameter / per_metre}
        yield from other_unit(per_metre, unit, unit)
    yield from other_unit(1 / diameter, "D", "rotor diameters already")
