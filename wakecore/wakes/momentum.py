"""One-dimensional momentum theory of the rotor, valid for 0 ≤ C_T < 1."""

import math

WIDEST_ROTOR_CT = 0.75


def axial_induction(ct: float) -> float:
    """Return the induction factor a [-], from C_T = 4a(1 − a) with a ≤ 1/2."""
    return (1 - math.sqrt(1 - ct)) / 2


def expansion(ct: float) -> float:
    """Return β [-], the area of the expanded stream tube over that of the rotor."""
    induction = axial_induction(ct)
    return (1 - induction) / (1 - 2 * induction)


def tempered_expansion(ct: float) -> float:
    """Return β up to C_T = 0.75 and 2·C_T above, where the two meet with the same slope.

    β diverges as C_T → 1. The initial wake would widen so fast that more thrust gave far less turbulence.
    """
    return expansion(ct) if ct <= WIDEST_ROTOR_CT else 2 * ct
