"""The base class of every kind of wake: the inputs of the transport equation, and how to solve it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from wakecore._arrays import Array
from wakecore.solvers.field import Field
from wakecore.solvers.problem import Problem
from wakecore.solvers.spectral import resolved_between, solve_field


class WakeDeficit(Protocol):
    """d(x, r) = 1 − U/U0, with lengths in D."""

    def __call__(self, x: ArrayLike, r: ArrayLike) -> Array: ...

    def amplitude(self, x: ArrayLike) -> Array:
        """Return the amplitude C [U0] of the profile."""

    def width(self, x: ArrayLike) -> Array:
        """Return the width σ [D] of the profile."""

    def radius(self, x: ArrayLike) -> Array:
        """Return the approximate radius [D] at which the deficit has died away."""


@dataclass(frozen=True)
class Wake(Problem):
    """A Problem that compares by value, so that equal scenarios can share one cached solve."""

    deficit: WakeDeficit

    def solve(self, stations: Array, rtol: float) -> Field:
        """Solve for k_w, within rtol on every panel that holds one of the stations."""
        return solve_field(self, stations, rtol)

    @classmethod
    def solve_many(cls, wakes: Sequence["Wake"], stations: Array, rtol: float) -> list[Field]:
        """Solve several wakes of this class. A subclass may override it to share work between them."""
        return [wake.solve(stations, rtol) for wake in wakes]

    def resolved_between(self, field: Field, stations: Array, rtol: float) -> Field:
        """Given a field that is within rtol at the sorted stations, return one that also is between them."""
        return resolved_between(self, field, stations, rtol)

    def inputs(self, x: Array) -> dict[str, Array]:
        return {
            "amplitude": self.deficit.amplitude(x),
            "sigma": self.deficit.width(x),
            "nu_t": np.asarray(self.nu_t(x)),
            "psi": np.asarray(self.psi(x)),
        }

    @property
    def held(self) -> tuple[tuple[float, float], ...]:
        """The ranges of x in which σ is raised so that the wake can balance the thrust."""
        return getattr(self.deficit, "held", ())
