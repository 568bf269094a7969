"""Writes and opens a link: the query of the address bar, with the cases, the view and the pages' keys."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from dashboard.persistence import serialiser
from dashboard.persistence.link_cases import KEYS_OF_CASES, case_texts, pin_texts, read_cases
from dashboard.persistence.provenance import OWN
from dashboard.persistence.serialiser import Medium, named, page_of
from dashboard.state import State
from dashboard.view import MINUS_PIN, PAGES, VIEW_KEYS
from wakecore.studies.notes import list_all

# With a host and a path, this stays under the 2,048 characters of the strictest proxies and mail programs.
MAX_LENGTH = 1900
_LISTED_FAULTS = 8


class OpenedLink(NamedTuple):
    state: State
    keys: list[str]  # those of the view and the pages that it has set
    ignored: list[str]  # one reason for each value that was not applied
    omitted: list[str]  # what it could not carry: "pins", "points", a page, or a page's key

    def fault_warnings(self) -> list[str]:
        """Return the message that lists the values that were not applied, if there are any."""
        lines = self.ignored[:_LISTED_FAULTS]
        if more := self.ignored[_LISTED_FAULTS:]:
            lines.append(f"and {len(more)} more")
        return ["\n• ".join(["Part of this link was ignored; the rest applies.", *lines])] if lines else []

    def omission_warnings(self) -> list[str]:
        """Return the message that says what the link could not carry, if there is anything."""
        if not self.omitted:
            return []
        lacks = list_all(list(dict.fromkeys(map(self._in_words, self.omitted))))
        return [
            f"This link could not carry all of its sender’s work: it lacks {lacks}. Ask for a scenario file."
        ]

    def _in_words(self, omitted: str) -> str:
        if not (page := page_of(omitted)):
            return {"pins": "some pins", "points": "the measured points"}.get(omitted, "some other work")
        field = self.state.page_state_named(page).fields.get(omitted)
        return named([field])[0] if field else f"the work on {PAGES[page]}"


def link_of(state: State) -> tuple[str, list[str]]:
    """Return the query that describes a state, and a list in words of what it leaves out.

    The live case and the view always go in. The open page's keys, each pin and the other pages' keys follow
    as far as they fit. Each goes in whole or not at all, since a part of it would describe something else.
    """
    live, pins = case_texts(state.live), {name: case_texts(case) for name, case in state.pins.items()}
    written, left_out = serialiser.write(state, Medium.LINK)
    texts = live | {field.key: text for field, text in written.items() if not page_of(field.key)}
    omits = [field.key for field in left_out if not field.kept.personal]

    def add_if_room(more: dict[str, str], omitted_as: str) -> bool:
        longest_omits = " ".join([*omits, "pins", *PAGES])
        if more and len(_encoded(texts | more | {"omits": longest_omits})) > MAX_LENGTH:
            omits.append(omitted_as)
            return False
        texts.update(more)
        return True

    def add_page(page: str) -> None:
        fields = [field for field in written if page_of(field.key) == page]
        if not add_if_room({field.key: written[field] for field in fields}, page):
            left_out.extend(fields)

    add_page(state.view.page)
    for number, (name, case) in enumerate(pins.items(), 1):
        is_compared = state.view.map == MINUS_PIN and name == state.compared_pin
        if not add_if_room(pin_texts(number, name, case, is_compared=is_compared), "pins"):
            break
    for page in PAGES:
        if page != state.view.page:
            add_page(page)
    if "compared" not in texts and texts.get("map") == MINUS_PIN:
        del texts["map"]

    own = [
        key for key in ("deficit", "points") if any(case.get(key) == OWN for case in (live, *pins.values()))
    ]
    in_words = [f"the measured {key}" for key in own]
    if "pins" in omits:
        in_words.append("the last pins")
    if omits:
        texts["omits"] = " ".join(omits)
    return _encoded(texts), in_words + named(left_out)


def open_link(arguments: Mapping[str, Sequence[str]]) -> OpenedLink:
    """Make the state that a query describes. Each value is checked by itself, so a bad one costs no other."""
    texts, ignored = {}, []
    known = [*KEYS_OF_CASES, *VIEW_KEYS, "omits"]
    for key, (*earlier, text) in arguments.items():
        if key not in known and not page_of(key):
            ignored.append(str(serialiser.unknown_key(key, known)))
            continue
        texts[key] = text
        if set(earlier) - {text}:
            ignored.append(f"{key} appears more than once, and only its last value counts")

    cases = read_cases(texts, ignored)
    state = State(cases.live.scenario)
    stored = {key: text for key, text in texts.items() if key in VIEW_KEYS or page_of(key)}
    saved, faults = serialiser.read(state, cases, stored, Medium.LINK)
    serialiser.apply(state, saved)
    omitted = texts.get("omits", "").split()
    if texts.get("points") == OWN:
        omitted.append("points")
    return OpenedLink(state, list(saved.values), [*ignored, *map(str, faults.values())], omitted)


def _encoded(texts: Mapping[str, str]) -> str:
    return urlencode(texts, safe=":,")
