"""A deficit that widens linearly and conserves the rotor's thrust."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from wakecore._arrays import Array, downstream
from wakecore.wakes.profiles import Profile

_ROUNDING = 1e-12
# Past x = 20, no profile's least width changes any more, so one scan finds every range in which σ is held.
_HOLD_SCAN = np.append(np.linspace(0, 20, 401), 1e6)


@dataclass(frozen=True)
class ThrustDeficit:
    """d = C(x)·g(r), with σ = sigma0 + growth·x⁺ and C from the momentum balance.

    Where that σ is too narrow to carry the thrust, it is held at the least width that can.
    """

    profile: Profile
    ct: float
    sigma0: float
    growth: float

    def __call__(self, x: ArrayLike, r: ArrayLike) -> Array:
        x = downstream(x)
        sigma = self.width(x)
        deficit = self.profile.shape(x, np.asarray(r, dtype=float), sigma)
        deficit *= self._amplitude(x, sigma)
        return deficit

    def width(self, x: ArrayLike) -> Array:
        """Return the width σ [D] of the profile."""
        x = downstream(x)
        return np.maximum(self.sigma0 + self.growth * x, self.profile.width_for(x, self.ct / 2))

    def amplitude(self, x: ArrayLike) -> Array:
        """Return the amplitude C [U0] of the profile."""
        return self._amplitude(downstream(x), self.width(x))

    def radius(self, x: ArrayLike) -> Array:
        """Estimate the deficit's outer radius [D] as three widths of the Gaussian with the same M²/N."""
        m, n = self.profile.integrals(downstream(x), self.width(x))
        return 1.5 * m / np.sqrt(n)

    @cached_property
    def held(self) -> tuple[tuple[float, float], ...]:
        """The ranges (start, end) of x ≥ 0 in which σ is raised so that the wake can balance the thrust."""
        is_held = self._shortfall(_HOLD_SCAN) > 0
        ends = [0.0] if is_held[0] else []
        for index in np.flatnonzero(is_held[1:] != is_held[:-1]):
            ends.append(brentq(self._shortfall, _HOLD_SCAN[index], _HOLD_SCAN[index + 1]))
        return tuple(zip(ends[::2], ends[1::2], strict=True))

    @property
    def kinks(self) -> tuple[float, ...]:
        """The x at which the deficit is not smooth in x."""
        return (0.0, *(end for stretch in self.held for end in stretch))

    def _shortfall(self, x: Array) -> Array:
        return self.profile.width_for(x, self.ct / 2) - self.sigma0 - self.growth * x - _ROUNDING

    def _amplitude(self, x: Array, sigma: Array) -> Array:
        m, n = self.profile.integrals(x, sigma)
        slack = 1 - n * self.ct / (2 * m * m)
        # Where σ is held, the slack is zero but for rounding, which its root would magnify into noise.
        root = np.sqrt(np.where(slack > _ROUNDING, slack, 0))
        return self.ct / (4 * m * (1 + root))
