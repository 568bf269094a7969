"""Where a measured wake's axis lies."""

from collections.abc import Iterator, Mapping

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.measured.checks.findings import Finding, Severity
from wakecore.measured.checks.profile_statistics import centre_of, middle_of, noise_of
from wakecore.solvers.problem import finite_number

# By the x of each station: its y [D], and the deficit there.
Velocities = Mapping[float, tuple[Array, Array]]

# In D. Real wakes drift by the first; past the second, y = 0 is not their axis; at the third it is outside.
_DRIFT, _OFF_AXIS, _OUTSIDE = 0.15, 0.25, 0.75
_SHIFT = 0.075  # D; an offset that stations share counts from here. The public sets share up to 0.055.
_NO_RING = 4.0  # D; from here on, a wake is slowest on its axis
_WALL = "y is measured from a wall or a corner and not from the hub"


def locate_axis(
    velocities: Velocities, clear: Velocities, centre: str | float
) -> tuple[float, dict[float, float], list[Finding]]:
    """The axis, the centres of the stations that show one, and the findings.

    `clear` holds the stations whose wake is deep enough to be placed in spite of noise.
    """
    own = {x: y for x, points in velocities.items() if np.isfinite(y := centre_of(*points))}
    sure = [y for x, y in own.items() if x in clear]
    given = not isinstance(centre, str)
    axis = finite_number("centre", centre) if given else 0.0
    if centre == "fitted" and own:
        span = f"from y/D = {min(own.values()):.2f} to {max(own.values()):.2f}"
        passed = Finding("axis", "passed", f"Each station is folded about its own centre, {span}")
        return float(np.median(list(own.values()))), own, [passed]
    if 2 * len(sure) < len(clear):  # Noise may give half a wake a second side here and there.
        observed = f"The axis is taken at y/D = {axis:g}; one side of a wake cannot confirm that"
        return axis, {}, list(_lost_axis(clear, axis)) or [Finding("axis", "passed", observed)]

    found = round(float(np.median(sure)), 3) + 0.0
    observed, findings = f"The wake's axis lies at y/D = {found:g}, not at {axis:g}", []
    if abs(found - axis) > _OFF_AXIS and given:
        cause = "the given centre is not in rotor diameters, or not on the file's y"
        severity: Severity = "error" if abs(found - axis) > _OUTSIDE else "warning"
        return (
            axis,
            own,
            [Finding("axis", severity, observed, cause, "correct the centre", {"centre": found})],
        )
    if abs(found - axis) > _OFF_AXIS or (not given and _share_a_shift(sure, list(own.values()))):
        axis, observed = found, f"{observed}, so the profiles are folded about y/D = {found:g}"
        cure = (
            "none is needed if the wake lies there and x starts at the rotor; give the centre to confirm it"
        )
        cause = f"{_WALL}, or the rotor is yawed"
        findings.append(Finding("axis", "warning", observed, cause, cure, {"centre": found}))

    leeway = _DRIFT if abs(found - axis) > _DRIFT else _OFF_AXIS
    off = {x: gap for x, y in own.items() if (gap := abs(y - axis)) > (leeway if x in clear else _OUTSIDE)}
    if off:
        severity = "error" if any(gap > _OUTSIDE for x, gap in off.items() if x in clear) else "warning"
        observed = f"At x/D = {listed(off)} the wake lies up to {max(off.values()):.2f} D off y/D = {axis:g}"
        cause = "the wake drifts or is yawed, or y is not measured from the hub at every station"
        cure = "fold each station about its own centre"
        findings.append(Finding("axis", severity, observed, cause, cure, {"centre": "fitted"}))
    passed = Finding(
        "axis", "passed", f"The axis is y/D = {axis:g}, and the wake lies {abs(found - axis):.2f} D off it"
    )
    return axis, {x: y for x, y in own.items() if x in clear or x in off}, findings or [passed]


def displaced_turbulence(
    turbulence: Mapping[float, tuple[Array, Array]], centres: Mapping[float, float]
) -> Iterator[Finding]:
    """Whether the turbulence, as y and its values at each x, lies where the deficit does."""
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
        )  # fmt: skip


def _share_a_shift(*choices: list[float]) -> bool:
    """Whether the first list with several offsets [D] agrees on one. A drift grows downstream instead."""
    for offsets in choices:
        if len(offsets) > 1:
            return bool(abs(np.median(offsets)) > max(_SHIFT, 5 * float(np.std(offsets))))
    return False


def _lost_axis(velocities: Velocities, axis: float) -> Iterator[Finding]:
    """For profiles that do not fall off on both sides: an error, unless they start from the axis."""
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
    guess = float(f"{np.median(deepest):.4g}")
    slowest = (
        f"The flow is slowest at y/D = {guess:g}, not at {axis:g}, and the profiles end too soon after that"
    )
    if np.mean(inverted) > 0.5:
        yield Finding(
            "axis", "error", "The flow is faster in the middle of the profiles than at their ends",
            "the velocity is read as the deficit, or the reverse", "correct the meaning of that column",
        )  # fmt: skip
    elif (is_apart := np.mean(apart) > 0.5) or 2 * sum(beside) > len(beside):
        yield Finding(
            "axis", "error" if is_apart else "warning", f"{slowest} to show the wake's axis",
            _WALL, "give the y/D of the axis as the centre", {"centre": guess},
        )  # fmt: skip
