"""The kinds of parameter that a Scenario declares.

Controls, tooltips, link keys, flags, files and study ranges are all derived from these declarations.
"""

import math
from typing import Any, Literal

import numpy as np
import param

from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.solvers.problem import finite_number

# "cubic" is fine near the lower bound, like "log", but may start at zero.
Scale = Literal["linear", "log", "cubic"]
AUTOMATIC = "auto"


class Quantity(param.Number):
    """A bounded number, with its symbol, its unit and the group of controls that it belongs to.

    If the paper gives no value, the text `assumed` or `fitted` says where the default comes from. If
    `automatic` is given, the value may be None, and that text says how it is then chosen.
    """

    __slots__ = ["assumed", "automatic", "fitted", "group", "scale", "symbol", "unit"]

    def __init__(
        self,
        default: float | None,
        *,
        symbol: str,
        group: str,
        unit: str = "",
        scale: Scale = "linear",
        assumed: str = "",
        fitted: str = "",
        automatic: str = "",
        **settings: Any,
    ) -> None:
        self.symbol, self.group, self.unit, self.scale = symbol, group, unit, scale
        self.assumed, self.fitted, self.automatic = assumed, fitted, automatic
        low, high = settings["bounds"]
        # For Panel's own sliders, which would step by 0.1.
        finest = {"linear": (high - low) / 39.9, "log": low, "cubic": high / 1e4}[scale]
        settings.setdefault("step", 10.0 ** math.floor(math.log10(finest)))
        super().__init__(default, allow_None=bool(automatic), **settings)

    # Number.__get__ looks for callable values, which costs 5 % of a solve. None can be set here.
    def __get__(self, obj: Any, objtype: Any = None) -> Any:
        return param.Parameter.__get__(self, obj, objtype)

    @property
    def low(self) -> float:
        return self.bounds[0]

    @property
    def high(self) -> float:
        return self.bounds[1]

    def checked(self, value: object, called: str = "") -> float | None:
        """Return the value as a float, or raise an InputError that names `called` or else the parameter."""
        if value is None and self.automatic:
            return None
        number = finite_number(called or self.name, value)
        inside = float(min(max(number, self.low), self.high))
        # Rounding can carry np.arange, or a float32, just past the bound that it means.
        rounding = 2e-7 * abs(inside) if getattr(value, "dtype", None) == np.float32 else 1e-13 * self.high
        if abs(number - inside) > rounding:
            raise InputError(
                f"{called or self.name} must lie between {self.low:g} and {self.high:g}, got {number:.15g}"
            )
        return inside

    def parsed(self, text: str, called: str = "") -> float | None:
        """Read and check a value typed in a link, a flag or a box. A decimal comma is accepted."""
        text = text.strip().replace("−", "-")
        if self.automatic and text.lower() in (AUTOMATIC, "none"):
            return None
        try:
            number = float(text.replace(",", "."))
        except ValueError:
            raise InputError(f"{called or self.name} must be a number, got {short_repr(text)}") from None
        return self.checked(number, called)


class Choice(param.Selector):
    """One of a few names."""

    __slots__ = ["assumed", "fitted", "group", "symbol", "unit"]

    def __init__(self, default: str, *, group: str, **settings: Any) -> None:
        self.group = group
        self.symbol = self.unit = self.assumed = self.fitted = ""
        super().__init__(default=default, **settings)

    @property
    def choices(self) -> tuple[str, ...]:
        return tuple(self.objects)

    def checked(self, value: object, called: str = "") -> str:
        if not isinstance(value, str) or value not in self.choices:
            raise unknown_name(called or self.name, value, self.choices)
        return str(value)

    def parsed(self, text: str, called: str = "") -> str:
        return self.checked(text.strip().lower(), called)


Spec = Quantity | Choice


def as_text(value: object) -> str:
    """Return the shortest text that `parsed` turns back into exactly this value."""
    return AUTOMATIC if value is None else str(value).removesuffix(".0")
