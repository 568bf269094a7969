"""The three ways to give a parameter's values to a study: a range, a list, or a probability distribution."""

import ast
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wakecore._arrays import Array, real_array
from wakecore.errors import InputError, short_repr, unknown_name

_TAIL = 1e-3  # the probability beyond each of the ends by which a distribution is described


class Range(NamedTuple):
    """The values that a study gives to one parameter.

    Parameters
    ----------
    low, high : float
        The ends, in the parameter's own unit.
    scale : {"linear", "log"}
        Whether the values are spread evenly, or their logarithms are.
    """

    low: float
    high: float
    scale: str = "linear"

    def at(self, fractions: ArrayLike) -> Array:
        """Return values within the range.

        Parameters
        ----------
        fractions : array_like
            How far through the range [-], from 0 to 1.

        Returns
        -------
        ndarray
            In the parameter's own unit.
        """
        fractions = real_array("fractions", fractions)
        if self.scale == "log":
            values = self.low * (self.high / self.low) ** fractions
        else:
            values = self.low + (self.high - self.low) * fractions
        # Rounding must not carry the last value past the parameter's bound.
        return np.where(fractions < 1, np.minimum(values, self.high), self.high)


@dataclass(frozen=True)
class Values:
    """A list of numbers, or of the names of a choice such as `closure`, in the order given."""

    values: tuple[Any, ...]

    @property
    def low(self) -> float:
        return min(self.values)

    @property
    def high(self) -> float:
        return max(self.values)

    def at(self, fractions: Array) -> Array:
        """Return the value at each fraction from 0 to 1. Every value has an equal share of that interval."""
        count = len(self.values)
        return np.array(self.values)[np.minimum(fractions * count, count - 1).astype(int)]


@dataclass(frozen=True, eq=False)
class Distribution:
    """A frozen distribution of `scipy.stats`, or one of its newer random variables."""

    frozen: Any

    @staticmethod
    def accepts(given: object) -> bool:
        return hasattr(given, "ppf") or hasattr(given, "icdf")

    @classmethod
    def parsed(cls, text: str) -> "Distribution":
        """Read a call such as "triang(0.5, loc=0.4, scale=0.4)", whose arguments must be plain numbers."""
        from scipy import stats

        try:
            call: Any = ast.parse(text.strip(), mode="eval").body
            name, arguments = call.func.id, [ast.literal_eval(each) for each in call.args]
            keywords = {each.arg: ast.literal_eval(each.value) for each in call.keywords}
        except (SyntaxError, ValueError, AttributeError, TypeError):
            raise InputError(
                f"a distribution is written like triang(0.5, loc=0.4, scale=0.4), got {short_repr(text)}"
            ) from None
        known = [key for key, each in vars(stats).items() if hasattr(each, "freeze") and hasattr(each, "ppf")]
        if name not in known:
            raise unknown_name("distribution", name, known)
        try:
            return cls(getattr(stats, name)(*arguments, **keywords))
        except (TypeError, ValueError):
            takes = ", ".join(filter(None, [getattr(getattr(stats, name), "shapes", ""), "loc", "scale"]))
            raise InputError(f"{name} takes the arguments {takes}, got {short_repr(text)}") from None

    def __str__(self) -> str:
        return self.call or type(getattr(self.frozen, "dist", self.frozen)).__name__

    @property
    def call(self) -> str:
        """The call in `scipy.stats` that makes this distribution, or an empty text if it is not known."""
        from scipy import stats

        if not hasattr(self.frozen, "dist"):
            return ""
        family = self.frozen.dist
        name = str(family.name)
        if type(getattr(stats, name, None)) is not type(family):
            return ""
        arguments = [repr(np.asarray(value).tolist()) for value in self.frozen.args]
        arguments += [f"{key}={np.asarray(value).tolist()!r}" for key, value in self.frozen.kwds.items()]
        return f"{name}({', '.join(arguments)})"

    @property
    def low(self) -> float:
        return float(self.at(_TAIL))

    @property
    def high(self) -> float:
        return float(self.at(1 - _TAIL))

    def at(self, fractions: ArrayLike) -> Array:
        """Evaluate the quantile function."""
        quantiles = self.frozen.ppf if hasattr(self.frozen, "ppf") else self.frozen.icdf
        return np.asarray(quantiles(fractions), dtype=float)


Input = Range | Values | Distribution


def value_count(given: Input, points: int) -> int:
    """Return the most values that a sweep of `points` gives to this input."""
    return len(given.values) if isinstance(given, Values) else points


def swept_values(given: Input, points: int) -> Array:
    """Return the values of a sweep. A distribution gives the medians of `points` equally likely intervals."""
    if isinstance(given, Values):
        return np.array(given.values)
    if isinstance(given, Range):
        return given.at(np.linspace(0, 1, points))
    return np.unique(given.at((np.arange(points) + 0.5) / points))  # a discrete one repeats its values


def stored_input(given: Input) -> Any:
    """Return the input as files record it, in JSON types. The study functions accept this form too."""
    if isinstance(given, Values):
        return {"values": list(given.values)}
    return given if isinstance(given, Range) else {"distribution": str(given)}
