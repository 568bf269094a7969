"""Published models of the deficit 1 − U/U0 [-] from C_T and the ambient streamwise intensity I0 alone.

The scoreboard compares with them. x ≥ 0 and r are in D, and broadcast against each other.
"""

import numpy as np

from wakecore._arrays import Array
from wakecore.wakes.momentum import expansion


def niayifar_growth(i0: float) -> float:
    """Return dσ/dx of Niayifar & Porté-Agel (2016), Energies 9, 741, who fitted it for 0.065 < I0 < 0.15."""
    return 0.3837 * i0 + 0.003678


def niayifar_deficit(x: Array, r: Array, *, ct: float, i0: float) -> Array:
    """Return Bastankhah & Porté-Agel's Gaussian (2014, Renew. Energy 70, 116–123), with Niayifar's growth.

        d = [1 − √(1 − C_T/(8σ²))] exp(−r²/(2σ²))        σ = (dσ/dx) x + 0.2 √β

    Near the rotor that root is not real. It is taken as zero there, as PyWake and FOXES take it.
    """
    sigma = niayifar_growth(i0) * x + 0.2 * np.sqrt(expansion(ct))
    return (1 - np.sqrt(np.maximum(1 - ct / (8 * sigma**2), 0))) * np.exp(-0.5 * (r / sigma) ** 2)


def ishihara_deficit(x: Array, r: Array, *, ct: float, i0: float) -> Array:
    """Return the deficit of Ishihara & Qian (2018), J. Wind Eng. Ind. Aerodyn. 177, 275–292.

    It is d = exp(−r²/(2σ²)) / [a + b·x + c·(1 + x)^(−2)]², which does not conserve thrust.
    """
    sigma = 0.11 * ct**1.07 * i0**0.2 * x + 0.23 * ct**-0.25 * i0**0.17
    a, b, c = 0.93 * ct**-0.75 * i0**0.17, 0.42 * ct**0.6 * i0**0.2, 0.15 * ct**-0.25 * i0**-0.7
    return np.exp(-0.5 * (r / sigma) ** 2) / (a + b * x + c / (1 + x) ** 2) ** 2


REFERENCE_DEFICITS = {"niayifar": niayifar_deficit, "ishihara": ishihara_deficit}
