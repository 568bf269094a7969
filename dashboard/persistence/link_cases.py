"""Writes and reads the live case and the pins as keys of a link. It names measurements, and cannot hold them.

The live case has one key for each value, as in `ct=0.6&deficit=exawind_les`. A pin has its name in `pin1`,
and the same keys in `case1=ct:0.6,deficit:exawind_les`.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import param

from dashboard.persistence.cases import same_points
from dashboard.persistence.provenance import OWN, SETS_WITH_POINTS, public_profiles, public_wake
from dashboard.state import Cases, Snapshot
from dashboard.widgets.values import text_of, value_of
from wakecore import ConvergenceError, InputError, Pin, Scenario, WakecoreError
from wakecore.errors import short_repr, unknown_name
from wakecore.files.scenario_file import MAX_PINS, check_pins
from wakecore.measured import PUBLIC_SETS, VERTICAL_SETS
from wakecore.scenario import PARAMETERS, Fitted, active_fit, declaration
from wakecore.scenario.short_form import scenario_from, short_form

_TEXT, _SWITCH = param.String(), param.Boolean()
_LIVE_KEYS = {
    **PARAMETERS,
    "deficit": _TEXT,
    "points": _TEXT,
    "offset": _SWITCH,
    "fitted": _TEXT,
    "doubted": _SWITCH,
}
_PIN_KEYS = {**_LIVE_KEYS, "empirical": _SWITCH}
_PIN_NUMBERS = [str(number) for number in range(1, MAX_PINS + 1)]
KEYS_OF_CASES = (
    *_LIVE_KEYS,
    *(key + number for key in ("pin", "case") for number in _PIN_NUMBERS),
    "compared",
)
_DOUBTED = "The fit came with warnings, which its link could not carry."


def case_texts(case: Snapshot) -> dict[str, str]:
    """Return the text of each key that describes a case."""
    scenario, points, missing, keeps_empirical = case
    texts = {name: text_of(PARAMETERS[name], value) for name, value in short_form(scenario).items()}
    if (deficit := scenario.measured_deficit) is not None:
        texts["deficit"] = deficit.name if deficit == _public(deficit.name)[0] else OWN
    elif missing:
        texts["deficit"] = missing
    if points is not None:
        if same_points(points, _public(points.name)[1]):
            texts["points"] = points.name
        elif same_points(points, _public(points.name, with_offset=True)[1]):
            texts |= {"points": points.name, "offset": "on"}
        else:
            texts["points"] = OWN
    if fit := active_fit(scenario):
        values = scenario.to_dict()
        texts["fitted"] = " ".join(name for name, value in fit.values.items() if values.get(name) == value)
        if fit.warnings:
            texts["doubted"] = "on"
    if keeps_empirical:
        texts["empirical"] = "on"
    return texts


def pin_texts(number: int, name: str, case: Mapping[str, str], *, is_compared: bool) -> dict[str, str]:
    """Return the keys of one pin, given its `case_texts`."""
    texts = {f"pin{number}": name}
    if case:
        texts[f"case{number}"] = ",".join(map(":".join, case.items()))
    if is_compared:
        texts["compared"] = str(number)
    return texts


def read_cases(texts: Mapping[str, str], ignored: list[str]) -> Cases:
    """Read the cases among a link's keys, and add the reason for each value that is not used to `ignored`."""
    live = _read_case({key: text for key, text in texts.items() if key in _LIVE_KEYS}, ignored)
    try:
        live.scenario.solve()
    except ConvergenceError as error:
        ignored.append(f"its scenario does not solve ({error})")
        live = Snapshot(Scenario())

    pins: dict[str, Snapshot] = {}
    names = {}
    for number in _PIN_NUMBERS:
        if f"pin{number}" in texts or f"case{number}" in texts:
            name = texts.get(f"pin{number}", f"Case {number}")
            try:
                check_pins(tuple(Pin(each, live.scenario) for each in (*pins, name)))
                pins[name] = _read_pin(texts.get(f"case{number}", ""), ignored)
                names[number] = name
            except WakecoreError as error:
                ignored.append(f"the pin {short_repr(name)} is left out: {error}")
    if "compared" in texts and texts["compared"] not in names:
        ignored.append(f"compared must be the number of a pin, got {short_repr(texts['compared'])}")
    return Cases(live, pins, names.get(texts.get("compared", ""), ""))


def _read_pin(text: str, ignored: list[str]) -> Snapshot:
    """Read one pin's case. Any bad value raises, since the rest would be another case under the same name."""
    items = [item.partition(":")[::2] for item in text.split(",") if item]
    if len(dict(items)) < len(set(items)):
        ignored.append(f"a key appears more than once in {short_repr(text)}, and only its last value counts")
    faults: list[str] = []
    case = _read_case(dict(items), faults)
    if faults:
        raise InputError(faults[0])
    case.scenario.solve()
    return case


def _read_case(texts: Mapping[str, str], ignored: list[str]) -> Snapshot:
    values = {}
    for key, text in texts.items():
        try:
            if key not in _PIN_KEYS:
                raise unknown_name("key", key, _PIN_KEYS)
            values[key] = value_of(_PIN_KEYS[key], text, key)
        except InputError as error:
            ignored.append(str(error))
    for switch, needed in (("offset", "points"), ("doubted", "fitted")):
        if values.get(switch) and needed not in values:
            ignored.append(f"{switch} has no effect without the key {needed}")
    for key, known in (("deficit", PUBLIC_SETS), ("points", SETS_WITH_POINTS)):
        if values.get(key, OWN) not in (OWN, *known):
            ignored.append(str(unknown_name("public set", values[key], known)))
            values[key] = OWN  # such as one that a later release has added

    deficit, _ = _public(values.get("deficit", ""))
    _, points = _public(values.get("points", ""), with_offset=values.get("offset", False))
    missing = "" if deficit else values.get("deficit", "")
    if points is None and values.get("points") in SETS_WITH_POINTS and not missing:
        where = "the view from the side" if values["points"] in VERTICAL_SETS else "the Data page"
        ignored.append(
            f"this server has not fetched the points of {values['points']}; choose them on {where}"
        )
    scenario = scenario_from({name: value for name, value in values.items() if name in PARAMETERS})
    try:
        scenario = scenario.replace(measured_deficit=deficit)
        if "fitted" in values:
            scenario = scenario.replace(fitted=_fit_of(scenario, values))
    except InputError as error:
        ignored.append(str(error))
    return Snapshot(scenario, points, missing, values.get("empirical", False))


def _fit_of(scenario: Scenario, values: Mapping[str, Any]) -> Fitted:
    fitted = {declaration(name).name: getattr(scenario, name) for name in values["fitted"].split()}
    source = PUBLIC_SETS.get(values.get("deficit", "")) or PUBLIC_SETS.get(values.get("points", ""))
    data = f"{source.title}. {source.credit}." if source else "those of the link’s sender."
    return Fitted(data, fitted, (_DOUBTED,) if values.get("doubted") else ())


def _public(name: str, *, with_offset: bool = False) -> tuple[Any, Any]:
    """Return the deficit and the points of the public set of this name, each None if this server lacks it."""
    with suppress(WakecoreError):
        if name in PUBLIC_SETS:
            return public_wake(name, with_offset=with_offset)
        if name in VERTICAL_SETS:
            return None, public_profiles(name)
    return None, None
