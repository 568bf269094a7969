"""The record that a fit leaves on its scenario, so that its values are marked as fitted and not assumed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wakecore.errors import InputError
from wakecore.solvers.problem import finite_number

_MAX_TEXT, _MAX_VALUES = 2000, 50


@dataclass(frozen=True)
class Fitted:
    """The values that a fit found, the name and credit of its data, and its warnings.

    A parameter is marked as fitted for as long as it equals its entry in `values`.
    """

    data: str
    values: Mapping[str, float]
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.warnings, list | tuple) or len(self.warnings) > _MAX_VALUES:
            raise InputError(f"the warnings of a fit must be a list of at most {_MAX_VALUES}")
        object.__setattr__(self, "warnings", tuple(self.warnings))
        if not all(isinstance(text, str) and len(text) <= _MAX_TEXT for text in (self.data, *self.warnings)):
            raise InputError(f"a fit's data and warnings must be texts of at most {_MAX_TEXT} characters")
        if not isinstance(self.values, Mapping) or len(self.values) > _MAX_VALUES:
            raise InputError("the values of a fit must be parameter names and their numbers")
        numbers = {name: finite_number(f"the fitted {name}", value) for name, value in self.values.items()}
        object.__setattr__(self, "values", numbers)

    def to_dict(self) -> dict[str, Any]:
        return {"data": self.data, "values": dict(self.values), "warnings": list(self.warnings)}

    @classmethod
    def from_dict(cls, stored: object) -> "Fitted":
        if not isinstance(stored, Mapping) or set(stored) != {"data", "values", "warnings"}:
            raise InputError('"fitted" must have exactly these entries: data, values, warnings')
        return cls(**stored)
