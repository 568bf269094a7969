"""Measured values to draw beside the model."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from wakecore._arrays import Array, read_only
from wakecore.errors import InputError

MAX_POINTS = 100_000


class _Points:
    """The checks and the stored form that both kinds of measured points share."""

    columns: ClassVar[tuple[str, ...]]  # two coordinates, and then the measured quantities
    name: str
    credit: str
    x: Array

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and isinstance(self.credit, str)):
            raise InputError("the name and the credit of measured points must be text")
        for name in self.columns:
            try:
                column = np.array(getattr(self, name), dtype=float)
            except (TypeError, ValueError, OverflowError):
                raise InputError(f"the {name} of measured points must be a list of numbers") from None
            object.__setattr__(self, name, read_only(column))
            if column.ndim != 1 or column.size != self.x.size or column.size > MAX_POINTS:
                raise InputError(f"measured points need one {name} each, and may number {MAX_POINTS:,}")
            if np.isinf(column).any() or (name in self.columns[:2] and np.isnan(column).any()):
                raise InputError(f"the {name} of measured points must be finite")

    def to_dict(self) -> dict[str, Any]:
        """Return the points in plain JSON types."""
        return {"name": self.name, **({"credit": self.credit} if self.credit else {})} | {
            name: [None if math.isnan(value) else value for value in getattr(self, name).tolist()]
            for name in self.columns
        }

    @classmethod
    def from_dict(cls, stored: object) -> Self:
        if not isinstance(stored, dict) or set(stored) - {"credit"} != {"name", *cls.columns}:
            raise InputError(
                f"measured points must have exactly these entries: name, {', '.join(cls.columns)}"
            )
        return cls(**stored)


@dataclass(frozen=True, eq=False)
class MeasuredPoints(_Points):
    """Points at hub height: x and r [D], the deficit [U0] and k_w [U0²]. NaN marks a value not measured."""

    name: str
    x: Array
    r: Array
    deficit: Array
    kw: Array
    credit: str = ""  # who made the data, for captions

    columns: ClassVar = ("x", "r", "deficit", "kw")


@dataclass(frozen=True, eq=False)
class VerticalPoints(_Points):
    """Points of vertical profiles: x and z [D, from the hub], the speed [U0] and the signed k_w [U0²]."""

    name: str
    x: Array
    z: Array
    speed: Array
    kw: Array
    credit: str = ""

    columns: ClassVar = ("x", "z", "speed", "kw")

    @classmethod
    def of(cls, profiles: Any, credit: str = "") -> Self:
        """Return the points of a `VerticalProfiles`."""
        return cls(profiles.name, profiles.x, profiles.z, profiles.speed, profiles.kw, credit)


AnyPoints = MeasuredPoints | VerticalPoints


def points_from_dict(stored: object) -> AnyPoints:
    """Read the `to_dict` of either kind of points."""
    is_vertical = isinstance(stored, dict) and "z" in stored
    return (VerticalPoints if is_vertical else MeasuredPoints).from_dict(stored)
