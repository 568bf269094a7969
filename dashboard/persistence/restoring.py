"""Combines the link that a page was opened with and the work that its tab has kept."""

from dashboard.persistence import serialiser
from dashboard.persistence.cases import Cases, not_restored
from dashboard.persistence.entries import KeptWork
from dashboard.persistence.link import Link, link_warnings, omission_warnings
from dashboard.persistence.provenance import Snapshot, missing_deficit
from dashboard.persistence.serialiser import LINK, TAB, listed, named, page_of
from dashboard.state import State
from dashboard.view import View
from wakecore.files.scenario_file import stored_scenario


def restore(state: State, link: Link, kept: KeptWork, *, returning: bool) -> None:
    """Add the kept work to a state that was made from the link, and tell the user of all that is lost.

    After a reload or Back, the kept work wins. With a new link, the link does.
    """
    state.warn(*link_warnings(link), *kept.faults)
    try:
        if returning:
            _take_all(state, kept)
        else:
            _take_beside_link(state, link, kept)
    except Exception as error:  # such as a kept scenario that does not solve
        state.warn(not_restored("Your work", error))
    cases = {"This case": None} | {f"The pin “{name}”": name for name in dict(state.pins)}
    for called, name in cases.items():
        if missing := state.snapshot(name).missing:
            state.warn(missing_deficit(called, missing))
    if not (returning and kept.cases):
        state.warn(*omission_warnings(state, link))


def _take_all(state: State, kept: KeptWork) -> None:
    cases, values = kept.cases, kept.values
    if kept.is_complete:  # the address may be out of date, as after Back
        fields = serialiser.fields_in(state)
        values = {key: each.parameter.default for key, each in fields.items() if TAB.takes(each)} | values
    of_view, of_pages = serialiser.split(values)
    view = View(**state.view.to_dict() | of_view | {"page": state.view.page, "lesson": state.view.lesson})

    def take_cases() -> None:
        # Often the link has given them already, and then a reload needs no second drawing.
        if cases and (view.to_dict() != state.view.to_dict() or not _has_cases(state, cases)):
            state.take(cases.live, cases.pinned, view=view, compared_pin=cases.compared_pin)

    serialiser.assign(state, of_pages, take_cases)


def _take_beside_link(state: State, link: Link, kept: KeptWork) -> None:
    """Add the tab's work to a state that was made from a new link.

    The link decides the case, the view, and the settings of the pages that it opens or has keys for.
    """
    fields, cases = serialiser.page_fields(state), kept.cases
    values = {key: it for key, it in kept.values.items() if key in fields and not fields[key].is_default(it)}
    replaced = []
    for name in sorted({state.view.page, *map(page_of, link.arguments)} & {*map(page_of, values)}):
        earlier = type(state.page_state_named(name))()
        for key in values.keys() & earlier.fields.keys():
            earlier.fields[key].set(values[key])
        for field in serialiser.displaced(earlier, link.arguments, LINK):
            if not fields[field.key].holds(values.pop(field.key)):
                replaced.append(field)

    lost = named(replaced)
    if cases and state.pins and not all(_has_pin(state, *pin) for pin in cases.pinned.items()):
        lost.append("your pins")
    if cases and _measurements(cases.live) not in (None, _measurements(state.snapshot())):
        lost.append("your measured wake")

    def take_pins() -> None:
        if cases and cases.pinned and not state.pins:
            state.take(state.snapshot(), cases.pinned)

    serialiser.assign(state, values, take_pins)
    if lost:
        state.warn(f"This link replaced {listed(lost)}. The browser’s Back button restores what you had.")


def _is_same(one: Snapshot, other: Snapshot) -> bool:
    def described(case: Snapshot) -> tuple[object, ...]:
        points = case.points and case.points.to_dict()
        return stored_scenario(case.scenario), points, case.missing, case.keeps_empirical

    return described(one) == described(other)


def _has_pin(state: State, name: str, case: Snapshot) -> bool:
    return name in dict(state.pins) and _is_same(state.snapshot(name), case)


def _has_cases(state: State, cases: Cases) -> bool:
    return (
        (list(cases.pinned), cases.compared_pin) == (list(dict(state.pins)), state.compared_pin)
        and _is_same(cases.live, state.snapshot())
        and all(_has_pin(state, *pin) for pin in cases.pinned.items())
    )


def _measurements(case: Snapshot) -> str | None:
    """The name of the measurements that a case rests on, if any."""
    measured = case.scenario.measured_deficit or case.points
    return None if measured is None else measured.name
