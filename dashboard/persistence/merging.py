"""Decides what stays of a tab's work when a link or a scenario file is opened in that tab."""

from collections.abc import Collection

from dashboard.persistence.cases import same_case
from dashboard.persistence.page_state import Field, PageState
from dashboard.persistence.serialiser import Medium, SavedState, named, page_of
from dashboard.state import Cases, Snapshot
from dashboard.view import PAGES, View


def merged(earlier: SavedState, arriving: SavedState, medium: Medium) -> tuple[SavedState, list[str]]:
    """Return the state that results, and a list in words of the earlier work that is replaced.

    The link or file decides the live case, the view, and the settings of each page that it opens or has keys
    for. The earlier pins stay unless it has its own, and so does all other work.
    """
    values = {key: value for key, value in earlier.values.items() if page_of(key)}
    affected = {arriving.values.get("page", View.page), *map(page_of, arriving.values)}
    if medium is Medium.FILE:
        affected.add("explore")  # its zoom belongs with the file's view
    replaced = []
    for name in (name for name in PAGES if name in affected and name in map(page_of, earlier.values)):
        page = PageState.of_page(name)()
        for key in values.keys() & page.fields.keys():
            page.fields[key].set(values[key])
        if medium is Medium.LINK:
            arriving = arriving._replace(values=arriving.values | page.kept_despite_link(arriving.values))
        for field in _displaced(page, arriving.values, medium):
            del values[field.key]
            if not field.holds(arriving.values.get(field.key, field.default)):
                replaced.append(field)
    cases, replaced_cases = _merged_cases(earlier.cases, arriving.cases)
    return SavedState(cases, values | arriving.values), named(replaced) + replaced_cases


def _displaced(page: PageState, arriving: Collection[str], medium: Medium) -> list[Field]:
    """Return the fields of a page that give way to a link or a file with the keys `arriving`.

    Settings give way, so that the page looks as it did to the sender. Work that a link cannot carry, such as
    an upload, stays unless something arrives in its place.
    """
    is_replaced_whole = medium is Medium.FILE and any(key in arriving for key in page.fields)

    def gives_way(field: Field) -> bool:
        replacement = field.key.removesuffix(field.name) + field.kept.replaced_with
        if field.key in arriving or replacement in arriving or field.goes_in_links:
            return True
        return is_replaced_whole and not field.kept.personal

    return list(filter(gives_way, page.changed_fields()))


def _merged_cases(earlier: Cases, arriving: Cases) -> tuple[Cases, list[str]]:
    cases = arriving if arriving.pins else earlier._replace(live=arriving.live)
    replaced = []
    if not all(name in cases.pins and same_case(pin, cases.pins[name]) for name, pin in earlier.pins.items()):
        replaced.append("your pins")
    if _measurements(earlier.live) not in (None, _measurements(arriving.live)):
        replaced.append("your measured wake")
    return cases, replaced


def _measurements(case: Snapshot) -> str | None:
    """Return the name of the measurements that a case rests on, if any."""
    measured = case.scenario.measured_deficit or case.points
    return None if measured is None else measured.name
