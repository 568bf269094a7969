"""Find the axis of a measured wake, and check that the stations and the turbulence agree on it."""

from collections.abc import Iterator, Mapping

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.measured.checks.findings import Candidate, Finding
from wakecore.measured.checks.profile_statistics import centre_of, middle_of, noise_of
from wakecore.solvers.problem import finite_number

# By the x of each station: its y [D], and the deficit there.
Velocities = Mapping[float, tuple[Array, Array]]

# In D. Real wakes drift by the first; past the second, y = 0 is not their axis; at the third it is outside.
_DRIFT, _OFF_AXIS, _OUTSIDE = 0.15, 0.25, 0.75
_SHIFT = 0.075  # D; an offset that stations share counts from here. The public sets share up to 0.055.
_NO_RING = 4.0  # D; from here on, a wake is slowest on its axis
_MAX_ASYMMETRY = 0.2  # of the depth; a profile in shear has more
_WALL = "y is measured from a wall or a corner and not from the hub"


def locate_axis(
    velocities: Velocities, deep: Velocities, centre: str | float
) -> tuple[float, dict[float, float], list[Finding]]:
    """Return the y [D] of the axis, the centres of the stations that show one, and the findings.

    `deep` holds the stations whose wake is deep enough to be located in spite of noise.
    """
    centres = {x: y for x, points in velocities.items() if np.isfinite(y := centre_of(*points))}
    reliable = [y for x, y in centres.items() if x in deep]
    is_given = not isinstance(centre, str)
    axis = finite_number("centre", centre) if is_given else 0.0
    if centre == "fitted" and centres:
        span = f"from y/D = {min(centres.values()):.2f} to {max(centres.values()):.2f}"
        passed = Finding(
            "axis", "passed", f"Each station is folded about its own centre, {span}", code="axis.ok"
        )
        return float(np.median(list(centres.values()))), centres, [passed]
    if 2 * len(reliable) < len(deep):  # Noise may give half a wake a second side here and there.
        return axis, {}, [_check_half_wake(deep, axis)]

    found = round(float(np.median(reliable)), 3) + 0.0
    observed, findings = f"The wake's axis lies at y/D = {found:g}, not at {axis:g}", []
    use_found = (Candidate("the wake lies there", {"centre": found}),)
    if is_given and abs(found - axis) > _OFF_AXIS:
        wrong = Finding(
            "axis", "error" if abs(found - axis) > _OUTSIDE else "warning", observed,
            "the given centre is not in rotor diameters, or not on the file's y", "correct the centre",
            code="axis.given", value=found, candidates=use_found,
        )  # fmt: skip
        return axis, centres, [wrong]
    if not is_given and (abs(found) > _OFF_AXIS or _share_a_shift(reliable, list(centres.values()))):
        axis = found
        offset = Finding(
            "axis", "warning", f"{observed}, so the profiles are folded about y/D = {found:g}",
            f"{_WALL}, or the rotor is yawed",
            "none is needed if the wake lies there and x starts at the rotor; give the centre to confirm it",
            code="axis.offset", value=found, candidates=use_found,
        )  # fmt: skip
        findings.append(offset)

    leeway = _DRIFT if abs(found - axis) > _DRIFT else _OFF_AXIS
    gaps = {
        x: gap for x, y in centres.items() if (gap := abs(y - axis)) > (leeway if x in deep else _OUTSIDE)
    }
    if gaps:
        drift = Finding(
            "axis", "error" if any(gap > _OUTSIDE for x, gap in gaps.items() if x in deep) else "warning",
            f"At x/D = {listed(gaps)} the wake lies up to {max(gaps.values()):.2f} D off y/D = {axis:g}",
            "the wake drifts or is yawed, or y is not measured from the hub at every station",
            "fold each station about its own centre", code="axis.drift", value=max(gaps.values()),
            candidates=(Candidate("the wake drifts", {"centre": "fitted"}),),
        )  # fmt: skip
        findings.append(drift)
    if not findings:
        observed = f"The axis is y/D = {axis:g}, and the wake lies {abs(found - axis):.2f} D off it"
        findings.append(Finding("axis", "passed", observed, code="axis.ok", value=found))
    return axis, {x: y for x, y in centres.items() if x in deep or x in gaps}, findings


def check_turbulence_centre(
    turbulence: Mapping[float, tuple[Array, Array]], centres: Mapping[float, float]
) -> Iterator[Finding]:
    """Check that the turbulence, given as y and its values at each x, lies where the deficit does."""
    gaps = {x: middle_of(*turbulence[x], centre) - centre for x, centre in centres.items()}
    gaps = {x: gap for x, gap in gaps.items() if np.isfinite(gap)}
    if not _share_a_shift(list(gaps.values())):
        gaps = {x: gap for x, gap in gaps.items() if abs(gap) > _OFF_AXIS}
    if gaps:
        gap = sorted(gaps.values(), key=abs)[len(gaps) // 2]
        yield Finding(
            "axis", "error" if abs(gap) > _OUTSIDE else "warning",
            f"At x/D = {listed(gaps)} the turbulence is centred about {abs(gap):.2f} D from the deficit, "
            f"towards {'larger' if gap > 0 else 'smaller'} y",
            "the velocity and the turbulence have different origins of y, or the profiles are vertical",
            "measure y from the same point in both, along a horizontal line",
            code="axis.turbulence", value=gap,
        )  # fmt: skip


def _share_a_shift(*choices: list[float]) -> bool:
    """Whether the stations share one offset [D] from the axis, as opposed to drifting.

    It judges the first of the lists that has more than one offset.
    """
    for offsets in choices:
        if len(offsets) > 1:
            return bool(abs(np.median(offsets)) > max(_SHIFT, 5 * float(np.std(offsets))))
    return False


def _check_half_wake(velocities: Velocities, axis: float) -> Finding:
    """Check profiles that do not fall off on both sides. They pass if they start from the axis."""
    inverted, apart, deepest, beside = [], [], [], []
    for x, (y, deficit) in velocities.items():
        inverted.append(np.isfinite(centre_of(y, -deficit)) and np.ptp(y) > 2 * _OUTSIDE)
        nearest = np.abs(y - axis).argmin()
        deepest.append(y[deficit.argmax()])
        shallow = deficit[nearest] < deficit.min() + np.ptp(deficit) / 4
        apart.append(abs(deepest[-1] - axis) > _OUTSIDE and (shallow or abs(y[nearest] - axis) > _OUTSIDE))
        if x >= _NO_RING:
            dip = deficit.max() - deficit[nearest]
            beside.append(
                abs(deepest[-1] - axis) > _DRIFT and dip > max(8 * noise_of(deficit), 0.1 * np.ptp(deficit))
            )
    if np.mean(inverted) > 0.5:
        return Finding(
            "axis", "error", "The flow is faster in the middle of the profiles than at their ends",
            "the velocity is read as the deficit, or the reverse", "correct the meaning of that column",
            code="axis.inverted",
        )  # fmt: skip
    if (is_apart := np.mean(apart) > 0.5) or 2 * sum(beside) > len(beside):
        slowest = float(f"{np.median(deepest):.4g}")
        cure = Candidate("the slowest point is on the axis", {"centre": slowest}, "thrust")
        return Finding(
            "axis", "error" if is_apart else "warning",
            f"The flow is slowest at y/D = {slowest:g}, not at {axis:g}, and the profiles end too soon after "
            "that to show the wake's axis",
            _WALL, "give the y/D of the axis as the centre", code="axis.unknown", value=slowest,
            candidates=(cure,) if is_symmetric(velocities, slowest) else (),
        )  # fmt: skip
    observed = f"The axis is taken at y/D = {axis:g}; one side of a wake cannot confirm that"
    return Finding("axis", "passed", observed, code="axis.ok", value=axis)


def is_symmetric(velocities: Velocities, centre: float) -> bool:
    """Whether each profile's two sides have about the same deficit where the shorter one ends."""
    for y, deficit in velocities.values():
        reach = max(min(centre - y[0], y[-1] - centre), 0)
        if np.ptp(np.interp([centre - reach, centre + reach], y, deficit)) > _MAX_ASYMMETRY * np.ptp(deficit):
            return False
    return True
