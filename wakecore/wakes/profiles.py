"""Radial shapes g(r) of the deficit d = C·g, and the two integrals that their momentum balance needs.

With M = 2∫g r dr and N = 2∫g² r dr, thrust is conserved if 8(C·M − C²·N) = C_T. That has a real root
while M²/N ≥ C_T/2. x is never negative here.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import erf, gamma

from wakecore._arrays import Array


class Profile(ABC):
    """The shape of a deficit across the wake."""

    @abstractmethod
    def shape(self, x: Array, r: Array, sigma: Array) -> Array:
        """Return the shape g [-], as a new array."""

    @abstractmethod
    def integrals(self, x: Array, sigma: Array) -> tuple[Array, Array]:
        """Return the integrals M and N [D²]."""

    @abstractmethod
    def width_for(self, x: Array, area: float) -> Array | float:
        """Return the σ [D] at which M²/N equals `area`."""

    def initial_width(self, beta: float) -> float:
        """Return the σ [D] with the mass-flow deficit of a top-hat wake of area β (Schreiber et al. 2020)."""
        return float(self.width_for(np.zeros(()), beta / 4))


@dataclass(frozen=True)
class Gaussian(Profile):
    """g = exp(−r²/(2σ²)). Bastankhah & Porté-Agel (2014), Renew. Energy 70, 116–123."""

    def shape(self, x: Array, r: Array, sigma: Array) -> Array:
        return _bell(r**2, sigma)

    def integrals(self, x: Array, sigma: Array) -> tuple[Array, Array]:
        return 2 * sigma**2, sigma**2

    def width_for(self, x: Array, area: float) -> float:
        return math.sqrt(area) / 2


@dataclass(frozen=True)
class DoubleGaussian(Profile):
    """g = ½[exp(−(r − r0)²/(2σ²)) + exp(−(r + r0)²/(2σ²))], with two humps while σ < r0.

    Schreiber, Balbaa & Bottasso (2020), Wind Energ. Sci. 5, 237–244. Bastankhah et al. (2024) misprint
    the second term as exp(+(r − r0)²/(2σ²)), which diverges.
    """

    r0: float

    def shape(self, x: Array, r: Array, sigma: Array) -> Array:
        lobes = _bell((r - self.r0) ** 2, sigma)
        lobes += _bell((r + self.r0) ** 2, sigma)
        lobes *= 0.5
        return lobes

    def integrals(self, x: Array, sigma: Array) -> tuple[Array, Array]:
        lobe = self.r0 / sigma
        m = 2 * np.exp(-(lobe**2) / 2) + math.sqrt(2 * math.pi) * lobe * erf(lobe / math.sqrt(2))
        n = np.exp(-(lobe**2)) + math.sqrt(math.pi) / 2 * lobe * erf(lobe)
        return m * sigma**2, n * sigma**2

    def width_for(self, x: Array, area: float) -> float:
        return _double_gaussian_width(self, area)


@lru_cache(maxsize=64)
def _double_gaussian_width(profile: DoubleGaussian, area: float) -> float:
    def excess(sigma: Array) -> Array:
        m, n = profile.integrals(sigma, sigma)
        return m * m / n - area

    # M²/N rises with σ and with r0, so the plain Gaussian's width brackets the root.
    return brentq(excess, 1e-6, math.sqrt(area) / 2 + 1e-9, xtol=1e-15)


@dataclass(frozen=True)
class SuperGaussian(Profile):
    """g = exp(−rⁿ/(2σ²)), n = 3.11·exp(−0.68x) + 2.41, with r in D.

    Blondel & Cathelain (2020), Wind Energ. Sci. 5, 1225–1236.
    """

    @staticmethod
    def exponent(x: Array) -> Array:
        return 3.11 * np.exp(-0.68 * x) + 2.41

    def shape(self, x: Array, r: Array, sigma: Array) -> Array:
        with np.errstate(divide="ignore"):
            return _bell(np.exp(self.exponent(x) * np.log(r)), sigma)

    def integrals(self, x: Array, sigma: Array) -> tuple[Array, Array]:
        power = 2 / self.exponent(x)
        n = gamma(1 + power) * sigma ** (2 * power)
        return 2**power * n, n

    def width_for(self, x: Array, area: float) -> Array:
        power = 2 / self.exponent(x)
        return (area / gamma(1 + power)) ** (0.5 / power) / 2

    def initial_width(self, beta: float) -> float:
        return 0.2 * math.sqrt(beta)


def _bell(squared: Array, sigma: Array) -> Array:
    """Return exp(−squared/(2σ²)). It works in place, since on a large grid allocating takes longest."""
    exponent = np.asarray(squared * (-0.5 / sigma**2))
    return np.exp(exponent, out=exponent)


# By scenario name; each takes the lobe radius, which only the double Gaussian keeps.
PROFILES: dict[str, Callable[[float], Profile]] = {
    "gaussian": lambda r0: Gaussian(),
    "double_gaussian": DoubleGaussian,
    "super_gaussian": lambda r0: SuperGaussian(),
}
