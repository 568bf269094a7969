"""Check the physics of measured profiles before anything is fitted to them."""

from typing import Any

from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.measured.checks.cures import with_tried_cures
from wakecore.measured.checks.inspection import Inspection
from wakecore.reading.profiles import Profiles
from wakecore.solvers.problem import finite_number

CENTRES = ("axis", "fitted")


def check(
    profiles: Profiles,
    *,
    ct: float | None = None,
    ti: float | None = None,
    centre: str | float = "axis",
    background: float | None = None,
) -> Inspection:
    """Find the wake's axis and any masked points, and test whether the numbers can be a turbine's wake.

    This catches a wrong origin of y, radii for diameters, wrong units and vertical profiles in shear.
    Where a check fails, each possible cure is tried before it is offered, which may read the files again.

    Parameters
    ----------
    profiles : Profiles
        From `read_profiles` or `load_public`.
    ct, ti : float, optional
        The thrust coefficient and the ambient intensity √(2k/3)/U0 [-]. Without them, the data are only
        compared with what any turbine could give.
    centre : {"axis", "fitted"} or float
        "axis" is y = 0, unless the wake lies more than 0.25 D from it, or its stations agree on a smaller
        offset: then its axis is found. "fitted" is each station's own centre, and a number is the y [D] of
        the axis.
    background : float, optional
        The ambient TKE k0 [U0²], in place of the file's.

    Returns
    -------
    Inspection
        A check that fails raises nothing here; it is among the `findings`.
    """
    return with_tried_cures(profiles, checked_settings(profiles, ct, ti, centre, background))


def checked_settings(
    profiles: Profiles, ct: float | None, ti: float | None, centre: str | float, background: float | None
) -> dict[str, Any]:
    """Validate the arguments of `check`, and fill in a public set's own C_T and TI."""
    require_profiles(profiles)
    if isinstance(centre, str) and centre not in CENTRES:
        raise unknown_name("centre", centre, [*CENTRES, "a number"])
    return {
        "ct": _within("ct", profiles.ct if ct is None else ct, 2),
        "ti": _within("ti", profiles.ti if ti is None else ti, 1),
        "centre": centre,
        "background": _within("the background", background, 1, " U0²"),
    }


def require_profiles(profiles: object) -> None:
    if not isinstance(profiles, Profiles):
        raise InputError(
            f"profiles must come from read_profiles, which takes files and tables, got {short_repr(profiles)}"
        )


def _within(name: str, value: float | None, most: float, unit: str = "") -> float | None:
    if value is not None and not 0 <= (value := finite_number(name, value)) <= most:
        raise InputError(f"{name} must lie between 0 and {most:g}{unit}, got {value:g}")
    return value
