"""The boxes for a parameter's range in a study's form, and the ranges that are suggested in them."""

import re
from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from dashboard.pages.sensitivity.state import RangesForm
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, tag, typeset
from dashboard.widgets.values import typed_number
from wakecore import InputError, Scenario
from wakecore.results.validity import TESTED_HUB_HEIGHTS, TESTED_SHEAR
from wakecore.scenario import PARAMETERS, kind_of
from wakecore.studies import Range
from wakecore.studies.ranges import value_of

_SPREAD, _FACTOR = 0.25, 2
_LEAST_ON_A_LOG_SCALE = 1e-4  # of the upper bound, for a parameter that may be zero
_TESTED_INFLOW = {"shear": (0, TESTED_SHEAR), "hub_height": TESTED_HUB_HEIGHTS}


def range_names(name: str) -> list[str]:
    return [f"{name}_low", f"{name}_high", f"{name}_log"]


def range_boxes(name: str) -> Markup:
    spec, (low, high, log) = PARAMETERS[name], (RangesForm.param[field] for field in range_names(name))
    allowed = f"From {spec.low:g} to {spec.high:g}"
    return tag(
        "div",
        controls.text_box(low, "from", aria_label=low.label, title=allowed),
        controls.text_box(high, "to", aria_label=high.label, title=allowed),
        tag("span", typeset(spec.unit), cls="hint unit"),
        controls.checkbox(log, "log", aria_label=log.label),
        cls="ends",
    ) + joined(controls.error_place(end.name) for end in (low, high))


def not_offered(label: str) -> Markup:
    """Say that the form has set a choice aside. It applies again once the scenario allows it."""
    return tag("p", typeset(f"Your choice “{label}” does not apply to this wake."), cls="hint")


def range_fields(name: str, span: Range) -> dict[str, Any]:
    return dict(zip(range_names(name), (span.low, span.high, span.scale == "log"), strict=True))


def typed_range(name: str, fields: Mapping[str, Any]) -> Range:
    """Return the range that the fields hold, not yet validated."""
    low, high, log = (fields[field] for field in range_names(name))
    return Range(low, high, "log" if log else "linear")


def typed_list(called: str, text: str) -> list[float]:
    """Read two or more numbers, such as "3, 5, 7", "3,5,7" or, with decimal commas, "0,4; 0,6"."""
    items = re.split(r"\s*;\s*|\s*,?\s+", text.strip(" ,;"))
    if len(items) == 1 or "." in text:
        items = [piece for item in items for piece in item.split(",") if piece]
    if len(items) < 2:
        raise InputError(f"list at least two {called}, with commas between them")
    return [typed_number(f"each of the {called}", item) for item in items]


def whole(name: str) -> Range:
    """Return the parameter's whole range, which a sweep covers at first."""
    spec = PARAMETERS[name]
    if spec.scale == "linear":
        return Range(spec.low, spec.high)
    return Range(spec.low or _LEAST_ON_A_LOG_SCALE * spec.high, spec.high, "log")


def around(name: str, scenario: Scenario) -> Range:
    """Suggest a range around the scenario's value: ±25 %, or a factor of two if its bounds span decades."""
    spec, value = PARAMETERS[name], value_of(scenario, name)
    if spec.scale != "linear" and value > 0:
        low, high, scale = value / _FACTOR, value * _FACTOR, "log"
    elif spec.low <= 0 and (spec.low < 0 or value == 0):
        # A share of the value means nothing where zero is an ordinary value.
        reach = (spec.high - spec.low) / 6 if spec.scale == "linear" else getattr(Scenario, name)
        low, high, scale = value - reach, value + reach, "linear"
    else:
        low, high, scale = value * (1 - _SPREAD), value * (1 + _SPREAD), "linear"
    tested = {**_TESTED_INFLOW, **kind_of(scenario).tested.get("turbulence", {})}
    least, most = tested.get(name) or spec.bounds
    if not least <= value <= most:  # ranges leave the tested one only if the scenario does
        least, most = spec.bounds
    return Range(max(float(f"{low:.2g}"), least), min(float(f"{high:.2g}"), most), scale)
