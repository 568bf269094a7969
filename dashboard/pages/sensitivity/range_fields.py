"""The boxes in which a user types a range."""

from collections.abc import Mapping

from markupsafe import Markup

from dashboard import controls
from dashboard.markup import joined, tag, typeset
from wakecore import InputError, Scenario
from wakecore.errors import shown
from wakecore.scenario import PARAMETERS
from wakecore.studies import Range
from wakecore.studies.ranges import value_of

_SPREAD, _FACTOR = 0.25, 2
_LEAST_ON_A_LOG_SCALE = 1e-4  # of the upper bound, for a parameter that may be zero


def names(key: str) -> list[str]:
    return [f"{key}_low", f"{key}_high", f"{key}_log"]


def html(key: str, name: str) -> Markup:
    """The fields of the parameter `name`. Their own names start with `key`."""
    spec, (low, high, log) = PARAMETERS[name], names(key)
    allowed = f"From {spec.low:g} to {spec.high:g}"
    return joined(
        [
            controls.text_box(low, "from", aria_label=f"{spec.label}, from", title=allowed),
            controls.text_box(high, "to", aria_label=f"{spec.label}, to", title=allowed),
            tag("span", typeset(spec.unit), cls="hint unit"),
            controls.checkbox(log, "log"),
        ]
    )


def texts(key: str, span: Range) -> dict[str, str]:
    typed = f"{span.low:g}", f"{span.high:g}", "on" if span.scale == "log" else "off"
    return dict(zip(names(key), typed, strict=True))


def typed_range(key: str, name: str, fields: Mapping[str, str]) -> Range:
    """What the fields hold; the library judges whether it is a range."""
    *ends, log = (fields[field] for field in names(key))
    low, high = (_number(name, end) for end in ends)
    return Range(low, high, "log" if log == "on" else "linear")


def whole(name: str) -> Range:
    spec = PARAMETERS[name]
    if spec.scale == "linear":
        return Range(spec.low, spec.high)
    return Range(spec.low or _LEAST_ON_A_LOG_SCALE * spec.high, spec.high, "log")


def around(name: str, scenario: Scenario) -> Range:
    """A first suggestion: a quarter either way or, for a parameter that spans decades, a factor of two."""
    spec, value = PARAMETERS[name], value_of(scenario, name)
    if spec.scale != "linear" and value > 0:
        low, high, scale = value / _FACTOR, value * _FACTOR, "log"
    elif spec.low <= 0 and (spec.low < 0 or value == 0):
        # A share of the value means nothing where zero is an ordinary value.
        reach = (spec.high - spec.low) / 6 if spec.scale == "linear" else getattr(Scenario, name)
        low, high, scale = value - reach, value + reach, "linear"
    else:
        low, high, scale = value * (1 - _SPREAD), value * (1 + _SPREAD), "linear"
    return Range(max(float(f"{low:.2g}"), spec.low), min(float(f"{high:.2g}"), spec.high), scale)


def whole_number(name: str, text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise InputError(f"{name} must be a whole number, got {shown(text)}") from None


def _number(name: str, text: str) -> float:
    try:
        return float(text.replace("−", "-"))
    except ValueError:
        raise InputError(f"each end of the range of {name} must be a number, got {shown(text)}") from None
