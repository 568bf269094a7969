"""Empirical fits of the added streamwise turbulence intensity ΔI = √(I_wake² − I0²) [-].

Every argument may be a number or an array, and they broadcast against each other. Upstream of the rotor
(x < 0), each fit gives zero.
"""

import numpy as np
from numpy.typing import ArrayLike

from wakecore._arrays import Array, downstream, real_array
from wakecore.errors import InputError

__all__ = ["crespo", "frandsen", "ishihara", "ishihara_vertical", "larsen"]

CRESPO_NEAR_WAKE_END = 3.0


def crespo(x: ArrayLike, *, ct: ArrayLike, i0: ArrayLike) -> Array:
    """Crespo & Hernández (1996), J. Wind Eng. Ind. Aerodyn. 61, 71–85: the maximum across the wake.

        x < 3:  ΔI = 0.724 a            x ≥ 3:  ΔI = 0.73 a^0.8325 I0^(−0.0325) x^(−0.32)

    The exponent of I0 is negative; many later papers and codes lose that sign. The branches do not meet.
    Fitted for 5 < x < 15, 0.07 < I0 < 0.14 and 0.1 < a < 0.4, where C_T = 4a(1 − a).

    Parameters
    ----------
    x : array_like
        Distance behind the rotor [D].
    ct : array_like
        Thrust coefficient [-], above 0 and at most 1.
    i0 : array_like
        Ambient streamwise intensity σ_u/U0 [-], as a fraction.

    Returns
    -------
    ndarray
        ΔI [-].
    """
    x, ct, i0 = _checked(x=x, ct=ct, i0=i0)
    induction = (1 - np.sqrt(1 - ct)) / 2
    far = 0.73 * induction**0.8325 * i0**-0.0325 * np.maximum(x, CRESPO_NEAR_WAKE_END) ** -0.32
    return _zero_upstream(x, np.where(x < CRESPO_NEAR_WAKE_END, 0.724 * induction, far))


def ishihara(x: ArrayLike, r: ArrayLike, *, ct: ArrayLike, i0: ArrayLike) -> Array:
    """Ishihara & Qian (2018), J. Wind Eng. Ind. Aerodyn. 177, 275–292: two Gaussians at the blade tips.

        ΔI = [k1 exp(−(r − ½)²/(2σ²)) + k2 exp(−(r + ½)²/(2σ²))] / [d + e·x + f·(1 + x)^(−2)]

    Fitted to LES with C_T of about 0.36–0.84 and I0 of 0.035–0.137.

    Parameters
    ----------
    x, r : array_like
        Distance behind the rotor, and from the wake's axis [D].
    ct : array_like
        Thrust coefficient [-], above 0 and at most 1.
    i0 : array_like
        Ambient streamwise intensity σ_u/U0 [-], as a fraction.

    Returns
    -------
    ndarray
        ΔI [-].
    """
    x, r, ct, i0 = _checked(x=x, r=r, ct=ct, i0=i0)
    if (r < 0).any():
        raise InputError(f"r must not be negative, got {r.min():g}")
    behind = downstream(x)
    sigma = 0.11 * ct**1.07 * i0**0.2 * behind + 0.23 * ct**-0.25 * i0**0.17
    decay = 2.3 * ct**-1.2 + i0**0.1 * behind + 0.7 * ct**-3.2 * i0**-0.45 / (1 + behind) ** 2
    k1 = np.cos(np.pi * (np.minimum(r, 0.5) - 0.5) / 2) ** 2
    scale = -0.5 / sigma**2
    shape = k1 * np.exp((r - 0.5) ** 2 * scale) + (1 - k1) * np.exp((r + 0.5) ** 2 * scale)
    return shape * _zero_upstream(x, 1 / decay)


def ishihara_vertical(
    x: ArrayLike, z: ArrayLike, *, ct: ArrayLike, i0: ArrayLike, hub_height: ArrayLike
) -> Array:
    """Ishihara & Qian (2018) on the vertical centre plane: `ishihara`, less a correction below the hub.

        δ = I0 sin²(π z/H) for z < 0, and δ = 0 above the hub

    The result may be negative. δ depends on neither x nor y, so it is meant for the centre plane only. Its
    formula is taken from public code, not from their paper. FLORIS 2 also applies it above the hub.

    Parameters
    ----------
    x, z : array_like
        Distance behind the rotor, and height above the hub [D].
    ct : array_like
        Thrust coefficient [-], above 0 and at most 1.
    i0 : array_like
        Ambient streamwise intensity σ_u/U0 [-], as a fraction.
    hub_height : array_like
        H [D]. The ground is at z = −H.

    Returns
    -------
    ndarray
        The signed ΔI [-].
    """
    x, z, ct, i0, hub_height = _checked(x=x, z=z, ct=ct, i0=i0, hub_height=hub_height)
    if (hub_height <= 0).any():
        raise InputError(f"hub_height must be positive, got {hub_height.min():g}")
    if (z < -hub_height).any():
        raise InputError(f"z = {z.min():g} lies below the ground, which is at z = −hub_height")
    correction = i0 * np.sin(np.pi * np.minimum(z, 0) / hub_height) ** 2
    return ishihara(x, np.abs(z), ct=ct, i0=i0) - _zero_upstream(x, correction)


def frandsen(x: ArrayLike, *, ct: ArrayLike) -> Array:
    """Frandsen (2007), Risø-R-1188, and IEC 61400-1: a wake-centre value for fatigue design, for x < 10.

        ΔI = 1/(1.5 + 0.8 x/√C_T)

    Parameters
    ----------
    x : array_like
        Distance behind the rotor [D].
    ct : array_like
        Thrust coefficient [-], above 0 and at most 1.

    Returns
    -------
    ndarray
        ΔI [-].
    """
    x, ct = _checked(x=x, ct=ct)
    return _zero_upstream(x, 1 / (1.5 + 0.8 * downstream(x) / np.sqrt(ct)))


def larsen(x: ArrayLike, *, ct: ArrayLike) -> Array:
    """G. C. Larsen, in the European Wind Turbine Standards II (1999): one value across the far wake.

        ΔI = 0.29 x^(−1/3) √(1 − √(1 − C_T))

    It grows without bound towards the rotor. At x = 0 it gives zero, as PyWake's GCLTurbulence does.

    Parameters
    ----------
    x : array_like
        Distance behind the rotor [D].
    ct : array_like
        Thrust coefficient [-], above 0 and at most 1.

    Returns
    -------
    ndarray
        ΔI [-].
    """
    x, ct = _checked(x=x, ct=ct)
    return 0.29 * np.sqrt(1 - np.sqrt(1 - ct)) / np.cbrt(np.where(x > 0, x, np.inf))


def _zero_upstream(x: Array, values: Array) -> Array:
    return np.where(x >= 0, values, 0)[()]  # `[()]` gives a number, not a 0-D array, for numbers


def _checked(**arguments: ArrayLike) -> list[Array]:
    arrays = {name: real_array(name, values) for name, values in arguments.items()}
    for name in arrays.keys() & {"ct", "i0"}:
        for value in arrays[name][(arrays[name] <= 0) | (arrays[name] > 1)][:1]:
            is_percentage = name == "i0" and value > 1
            hint = f"; it is a fraction, so {value:g} % is {value / 100:g}" if is_percentage else ""
            raise InputError(f"{name} must be positive and at most 1, got {value:g}{hint}")
    try:
        np.broadcast(*arrays.values())
    except ValueError:
        shapes = ", ".join(f"{name} has {values.shape}" for name, values in arrays.items() if values.ndim)
        raise InputError(f"the shapes do not broadcast: {shapes}; for a grid, pass x[:, None]") from None
    return list(arrays.values())
