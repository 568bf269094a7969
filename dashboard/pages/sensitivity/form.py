"""The fields of the studies' forms, and the ranges that they start with."""

from collections.abc import Mapping
from typing import Any

import param
from markupsafe import Markup

from dashboard.widgets import controls
from dashboard.widgets.markup import joined, tag, typeset
from wakecore import Scenario
from wakecore.plots.studies.words import named
from wakecore.scenario import PARAMETERS
from wakecore.scenario.parameters import Quantity
from wakecore.studies import Range
from wakecore.studies.ranges import value_of
from wakecore.wakes import CLOSURES

_SPREAD, _FACTOR = 0.25, 2
_LEAST_ON_A_LOG_SCALE = 1e-4  # of the upper bound, for a parameter that may be zero
_NUMBERS = {name: spec for name, spec in PARAMETERS.items() if isinstance(spec, Quantity)}


class StudyForm(param.Parameterized):
    """Declarations only. A field follows the scenario until the user sets it, and again once emptied."""

    first = param.Selector(objects=list(_NUMBERS), label="Parameter")
    second = param.Selector(objects=list(_NUMBERS), label="Second parameter")
    points = param.Integer(None, bounds=(2, None))
    samples = param.Selector(
        objects={f"{2**power:,}": 2**power for power in range(4, 14)}, label="Base samples"
    )
    seed = param.Integer(None, bounds=(0, 2**32))


for _name, _spec in _NUMBERS.items():
    StudyForm.param.add_parameter(f"vary_{_name}", param.Boolean(label=named(_name)))
    StudyForm.param.add_parameter(f"{_name}_log", param.Boolean(label=f"{_spec.label}, log"))
    for _end, _word in (("low", "Lowest"), ("high", "Highest")):
        StudyForm.param.add_parameter(
            f"{_name}_{_end}", param.Number(None, label=f"{_word} {_spec.label.lower()}")
        )
FIELDS = {name: declared for name, declared in StudyForm.param.objects().items() if name != "name"}


def range_names(name: str) -> list[str]:
    return [f"{name}_low", f"{name}_high", f"{name}_log"]


def range_boxes(name: str) -> Markup:
    spec, (low, high, log) = _NUMBERS[name], (FIELDS[field] for field in range_names(name))
    allowed = f"From {spec.low:g} to {spec.high:g}"
    return tag(
        "div",
        controls.text_box(low, "from", aria_label=low.label, title=allowed),
        controls.text_box(high, "to", aria_label=high.label, title=allowed),
        tag("span", typeset(spec.unit), cls="hint unit"),
        controls.checkbox(log, "log", aria_label=log.label),
        cls="ends",
    ) + joined(controls.error_place(end.name) for end in (low, high))


def range_fields(name: str, span: Range) -> dict[str, Any]:
    return dict(zip(range_names(name), (span.low, span.high, span.scale == "log"), strict=True))


def typed_range(name: str, fields: Mapping[str, Any]) -> Range:
    """What the fields hold; the library judges whether it is a range."""
    low, high, log = (fields[field] for field in range_names(name))
    return Range(low, high, "log" if log else "linear")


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
    least, most = CLOSURES[scenario.closure].tested.get(name, spec.bounds)
    if not least <= value <= most:  # only a scenario that extrapolates gets ranges that do
        least, most = spec.bounds
    return Range(max(float(f"{low:.2g}"), least), min(float(f"{high:.2g}"), most), scale)
