"""Converts a parameter's value to text and back, for controls, links and the browser's storage."""

import math
import re
from typing import Any

import param

from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.scenario.parameters import AUTOMATIC, as_text

_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?")
_SWITCH = {"on": True, "off": False}
_LONGEST_TEXT = 1000


def names_of(owner: param.Parameterized) -> list[str]:
    """Return the names of an object's parameters, without the `name` that Param adds to every object."""
    return [name for name in owner.param if name != "name"]


def choices_of(parameter: param.Selector) -> dict[str, Any]:
    """Return a selector's choices, keyed by the text that stands for each in menus and links."""
    return {
        str(choice) if isinstance(choice, str | int | float) else label: choice
        for label, choice in parameter.get_range().items()
    }


def text_of(parameter: param.Parameter, value: Any) -> str:
    """Return the text that `value_of` turns back into exactly this value."""
    if isinstance(parameter, param.Boolean):
        return "on" if value else "off"
    if isinstance(parameter, param.Selector):
        if isinstance(value, str):  # without listing the choices, which Param does slowly
            return value if value in parameter.objects else ""
        return next((text for text, choice in choices_of(parameter).items() if choice == value), "")
    return as_text(value) if isinstance(parameter, param.Number) else str(value)


def value_of(parameter: param.Parameter, text: str, called: str) -> Any:
    """Parse a user's text as a value of a Boolean, Selector, Number or String parameter.

    Raises InputError if the text is no such value. The message refers to the parameter as `called`.
    """
    if isinstance(parameter, param.Boolean | param.Selector):
        choices = _SWITCH if isinstance(parameter, param.Boolean) else choices_of(parameter)
        for key in (text, text.strip().lower()):
            if key in choices:
                return choices[key]
        raise unknown_name(called, text, choices)
    if isinstance(parameter, param.Number):
        if parameter.allow_None and text.strip().lower() in ("", "none", AUTOMATIC):
            return None
        digits = text.strip().removesuffix(getattr(parameter, "unit", "")) or text
        number = _within_bounds(parameter, typed_number(called, digits), called)
        if not isinstance(parameter, param.Integer):
            return number
        if "," in text or not number.is_integer():  # 1,000 may mean one or a thousand
            raise InputError(f"{called} must be a whole number, got {short_repr(text)}")
        return int(number)
    pattern = getattr(parameter, "regex", None) or f"(?s).{{0,{_LONGEST_TEXT}}}"
    if not re.fullmatch(pattern, text):
        raise InputError(f"{called} must be a short name or text, got {short_repr(text)}")
    return text


def typed_number(called: str, text: str) -> float:
    """Parse a finite number as people type it, such as 0.7, 0,7 or −1. Raises InputError otherwise."""
    plain = text.strip().replace("−", "-")
    try:
        number = float(plain.replace(",", ".") if _DECIMAL_COMMA.fullmatch(plain) else plain)
    except ValueError:
        raise InputError(f"{called} must be a number, got {short_repr(text)}") from None
    if not math.isfinite(number):
        raise InputError(f"{called} must be finite, got {short_repr(text)}")
    return number


def _within_bounds(parameter: param.Number, number: float, called: str) -> float:
    low, high = parameter.bounds or (None, None)
    with_low, with_high = parameter.inclusive_bounds
    too_low = low is not None and (number < low or (number == low and not with_low))
    too_high = high is not None and (number > high or (number == high and not with_high))
    if too_low or too_high:
        if None not in (low, high) and with_low and with_high:
            allowed = f"lie between {low:g} and {high:g}"
        elif too_low:
            allowed = f"be {'at least' if with_low else 'above'} {low:g}"
        else:
            allowed = f"be {'at most' if with_high else 'below'} {high:g}"
        raise InputError(f"{called} must {allowed}, got {number:.12g}")
    return number
