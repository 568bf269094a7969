"""The query of the address bar: the scenario, the view, the pins and the pages' own keys."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple
from urllib.parse import urlencode

import numpy as np

from dashboard.persistence import serialiser
from dashboard.persistence.provenance import OWN, SETS_WITH_POINTS, Snapshot, public_profiles, public_wake
from dashboard.persistence.serialiser import LINK, named, page_of
from dashboard.state import State
from dashboard.view import MINUS_PIN, PAGES, VIEW_KEYS, View, check_station
from dashboard.widgets.values import text_of, value_of
from wakecore import ConvergenceError, InputError, Pin, WakecoreError
from wakecore.errors import short_repr, unknown_name
from wakecore.files.points import AnyPoints
from wakecore.files.scenario_file import MAX_PINS, check_pins
from wakecore.measured import PUBLIC_SETS, VERTICAL_SETS
from wakecore.scenario import PARAMETERS, Fitted, active_fit, declaration
from wakecore.scenario.short_form import scenario_from, short_form

# With a host and a path, this stays under the 2,048 characters of the strictest proxies and mail programs.
MAX_LENGTH = 1900
_CASE_KEYS = (*PARAMETERS, "deficit", "points", "offset", "fitted", "doubted")
_EMPIRICAL = "empirical"  # a key of a pin alone
_DOUBTED = "The fit came with warnings, which its link could not carry."
_LISTED_FAULTS = 8
_PIN_KEY = re.compile(rf"(pin|case)[1-{MAX_PINS}]")


class Link(NamedTuple):
    live: Snapshot
    view: View
    pinned: dict[str, Snapshot]
    compared_pin: str
    arguments: dict[str, str]  # the pages' own keys
    omitted: list[str]  # what it could not carry: "pins", "points", a page, or a page's key
    ignored: list[str]  # one reason for each value that was not applied


def link_of(state: State) -> tuple[str, list[str]]:
    """The query that describes a state, and a list in words of what it leaves out."""
    cases = {name: _case_texts(state.snapshot(name)) for name in (None, *dict(state.pins))}
    values, left_out = serialiser.write(state, LINK)
    texts = cases[None] | serialiser.split(values)[0]
    omits = [field.key for field in left_out if not field.kept.personal]

    def added(more: dict[str, str], omitted_as: str) -> bool:
        """Add a pin's or a page's keys if all of them fit. A part of them would describe another case."""
        if more and len(_encoded(texts | more | {"omits": " ".join([*omits, "pins", *PAGES])})) > MAX_LENGTH:
            omits.append(omitted_as)
            return False
        texts.update(more)
        return True

    def add_page(page: str) -> None:
        own = {key: text for key, text in values.items() if page_of(key) == page}
        if not added(own, page):
            left_out.extend(state.page_states[page].fields[key] for key in own)

    add_page(state.view.page)
    for count, (name, _) in enumerate(state.pins, 1):
        pin = {f"pin{count}": name, f"case{count}": ",".join(map(":".join, cases[name].items()))}
        if state.view.map == MINUS_PIN and name == state.compared_pin:
            pin["compared"] = str(count)
        if not added(pin, "pins"):
            break
    for page in PAGES:
        if page != state.view.page:
            add_page(page)
    if "compared" not in texts and texts.get("map") == MINUS_PIN:
        del texts["map"]

    in_words = [
        f"the measured {key}"
        for key in ("deficit", "points")
        if any(case.get(key) == OWN for case in cases.values())
    ]
    if "pins" in omits:
        in_words.append("the last pins")
    return _encoded(texts | {"omits": " ".join(omits)}), [*in_words, *named(left_out)]


def read_link(arguments: Mapping[str, Sequence[str]]) -> Link:
    """Read a query. Each value is checked by itself, so that a bad one does not stop the others."""
    texts, ignored = {}, []
    known = [*_CASE_KEYS, *VIEW_KEYS, "compared", "omits"]
    for key, (*earlier, text) in arguments.items():
        if key in known or _PIN_KEY.fullmatch(key) or _is_of_a_page(key):
            texts[key] = text
            if set(earlier) - {text}:
                ignored.append(f"{key} appears more than once, and only its last value counts")
        else:
            ignored.append(str(unknown_name("key", key, known)))

    live = _read_case(texts, ignored)
    pinned, compared = _read_pins(texts, ignored)
    view = _values(VIEW_KEYS, texts, ignored)
    try:
        check_station(view.get("station", 0), live.scenario)
    except InputError as error:
        ignored.append(str(error))
        del view["station"]
    if view.get("map") == MINUS_PIN and not compared:
        ignored.append(f"map={view.pop('map')} needs a pinned case, whose number the key compared gives")
    omitted = [word for word in texts.get("omits", "").split() if word == "pins" or page_of(word)]
    if texts.get("points") == OWN:
        omitted.append("points")
    return Link(
        live,
        View(**{"station": min(View.station, live.scenario.x_max)} | view),
        pinned,
        compared,
        {key: text for key, text in texts.items() if _is_of_a_page(key)},
        omitted,
        ignored,
    )


def state_of(link: Link) -> State:
    """The state that a link describes. What cannot be applied is added to its list `ignored`."""
    live = link.live
    try:
        state = State(live.scenario)
    except ConvergenceError as error:
        link.ignored.append(f"its scenario does not solve ({error})")
        state = State()
        live = state.snapshot()
    state.take(live, link.pinned, view=link.view, compared_pin=link.compared_pin)
    values, faults = serialiser.read(state, link.arguments, LINK)
    link.ignored.extend(map(str, faults.values()))
    serialiser.assign(state, values)
    return state


def link_warnings(link: Link) -> list[str]:
    """The message that lists the values of a link that were not applied, if there are any."""
    lines = link.ignored[:_LISTED_FAULTS]
    if more := link.ignored[_LISTED_FAULTS:]:
        lines.append(f"and {len(more)} more")
    return ["\n• ".join(["Part of this link was ignored; the rest applies.", *lines])] if lines else []


def omission_warnings(state: State, link: Link) -> list[str]:
    """Return the message that tells whoever opens a link what the link could not carry."""

    def in_words(word: str) -> str:
        if not (page := page_of(word)):
            return {"pins": "some pins", "points": "the measured points"}[word]
        field = state.page_state_named(page).fields.get(word)
        return named([field])[0] if field else f"the work on {PAGES[page]}"

    if not link.omitted:
        return []
    lacking = serialiser.listed(dict.fromkeys(map(in_words, link.omitted)))
    return [
        f"This link could not carry all of its sender’s work: it lacks {lacking}. Ask for a scenario file."
    ]


def _is_of_a_page(key: str) -> bool:
    return "." in key and bool(page_of(key))


def _encoded(texts: Mapping[str, str]) -> str:
    optional = ("omits", *(f"case{count}" for count in range(1, MAX_PINS + 1)))
    return urlencode({key: text for key, text in texts.items() if text or key not in optional}, safe=":,")


def _case_texts(case: Snapshot) -> dict[str, str]:
    scenario, points, missing, keeps_empirical = case
    texts = {name: text_of(PARAMETERS[name], value) for name, value in short_form(scenario).items()}
    deficit = scenario.measured_deficit
    if deficit is not None:
        texts["deficit"] = deficit.name if deficit == _public(deficit.name)[0] else OWN
    elif missing:
        texts["deficit"] = missing
    if points is not None:
        texts["points"] = points.name
        if not _same(points, _public(points.name)[1]):
            is_offset = _same(points, _public(points.name, with_offset=True)[1])
            texts |= {"offset": "on"} if is_offset else {"points": OWN}
    if fit := active_fit(scenario):
        values = scenario.to_dict()
        texts["fitted"] = " ".join(name for name, value in fit.values.items() if values.get(name) == value)
        texts |= {"doubted": "on"} if fit.warnings else {}
    if keeps_empirical:
        texts[_EMPIRICAL] = "on"
    return texts


def _public(name: str, *, with_offset: bool = False) -> tuple[Any, Any]:
    """The deficit and the points that a link to this public set gives, or two Nones if it gives none."""
    with suppress(WakecoreError):
        if name in PUBLIC_SETS:
            return public_wake(name, with_offset=with_offset)
        if name in VERTICAL_SETS:
            return None, public_profiles(name)
    return None, None


def _same(points: AnyPoints, other: AnyPoints | None) -> bool:
    return type(other) is type(points) and all(
        np.array_equal(getattr(points, name), getattr(other, name), equal_nan=True) for name in points.columns
    )


def _values(parameters: Mapping[str, Any], texts: Mapping[str, str], ignored: list[str]) -> dict[str, Any]:
    values = {}
    for key in (key for key in texts if key in parameters):
        try:
            values[key] = value_of(parameters[key], texts[key], key)
        except InputError as error:
            ignored.append(str(error))
    return values


def _read_case(texts: Mapping[str, str], ignored: list[str]) -> Snapshot:
    scenario = scenario_from(_values(PARAMETERS, texts, ignored))
    sets = {key: texts[key] for key in ("deficit", "points") if key in texts}
    known = {"deficit": PUBLIC_SETS, "points": SETS_WITH_POINTS}
    for key in [key for key, name in sets.items() if name not in (OWN, *known[key])]:
        ignored.append(str(unknown_name("public set", sets[key], known[key])))
        sets[key] = OWN  # such as one that a later release has added
    deficit, _ = _public(sets.get("deficit", ""))
    _, points = _public(sets.get("points", ""), with_offset=texts.get("offset") == "on")
    missing = "" if deficit else sets.get("deficit", "")
    if points is None and sets.get("points") in SETS_WITH_POINTS and not missing:
        where = "the view from the side" if sets["points"] in VERTICAL_SETS else "the Data page"
        ignored.append(f"this server has not fetched the points of {sets['points']}; choose them on {where}")
    try:
        scenario = scenario.replace(measured_deficit=deficit)
        if "fitted" in texts:
            values = {declaration(name).name: getattr(scenario, name) for name in texts["fitted"].split()}
            source = next((PUBLIC_SETS[name] for name in sets.values() if name in PUBLIC_SETS), None)
            data = f"{source.title}. {source.credit}." if source else "those of the link’s sender."
            warnings = (_DOUBTED,) if "doubted" in texts else ()
            scenario = scenario.replace(fitted=Fitted(data, values, warnings))
    except InputError as error:
        ignored.append(str(error))
    return Snapshot(scenario, points, missing)


def _read_pins(texts: Mapping[str, str], ignored: list[str]) -> tuple[dict[str, Snapshot], str]:
    """Read a link's pins. One with a bad value is left out, since the rest would be a different case."""
    pinned: dict[str, Snapshot] = {}
    compared = ""
    for count in _pin_numbers(texts):
        name, faults = texts.get(f"pin{count}", f"Case {count}"), []
        own = dict(item.partition(":")[::2] for item in texts.get(f"case{count}", "").split(",") if item)
        empirical = own.pop(_EMPIRICAL, "off")
        if empirical not in ("on", "off"):
            faults.append(str(unknown_name(f"value of {_EMPIRICAL}", empirical, ("on", "off"))))
        faults += [str(unknown_name("key", key, _CASE_KEYS)) for key in own if key not in _CASE_KEYS]
        case = _read_case(own, faults)._replace(keeps_empirical=empirical == "on")
        try:
            check_pins(tuple(Pin(each, case.scenario) for each in (*pinned, name)))
            case.scenario.solve()
        except WakecoreError as error:
            faults.append(str(error))
        if faults:
            ignored.append(f"the pin {short_repr(name)} is left out: {faults[0]}")
            continue
        pinned[name] = case
        compared = name if texts.get("compared") == str(count) else compared
    return pinned, compared


def _pin_numbers(texts: Mapping[str, str]) -> Iterable[int]:
    return sorted({int(key[-1]) for key in texts if _PIN_KEY.fullmatch(key)})
