"""The state of one browser tab: the case, the pins, the view and the pages' states. It holds no widgets."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

import param

from dashboard.persistence.page_state import PageState
from dashboard.persistence.provenance import Snapshot
from dashboard.view import MINUS_PIN, View, check_station
from wakecore import ConvergenceError, Pin, Result, Scenario
from wakecore.files.points import MeasuredPoints, VerticalPoints
from wakecore.files.scenario_file import check_pins
from wakecore.studies.quantities import OF_THE_TIPS

Page = TypeVar("Page", bound=PageState)


class State(param.Parameterized):
    """The scenario, its result, the pins and the view of one browser tab.

    Each method makes one update, so that it costs at most one solve and one redraw.

    A method that fails raises, and changes nothing.
    """

    scenario = param.ClassSelector(class_=Scenario, doc="Never changed in place.")
    result = param.ClassSelector(class_=Result, doc="The scenario, solved on its default grid.")
    view = param.ClassSelector(class_=View)
    pins = param.Parameter((), doc="A tuple of Pin.")
    compared_pin = param.String("", doc="The name of the pin that the map subtracts.")
    points = param.Parameter(None, doc="MeasuredPoints or VerticalPoints to draw over the curves, or None.")
    missing = param.String("", doc="A measured deficit that the case's link named but could not supply.")
    dragging = param.Boolean(False, doc="Whether a slider is being dragged. Scales stay fixed meanwhile.")
    full_width = param.Parameter(frozenset(), doc="The pages that at present hide the sidebar.")

    def __init__(self, scenario: Scenario | None = None, view: View | None = None) -> None:
        scenario = scenario or Scenario()
        super().__init__(scenario=scenario, result=scenario.solve(), view=view or View())
        self.tabbed = False  # whether only the view's page is visible; a user's own layout shows them all
        self.page_states: dict[str, PageState] = {}  # those that have been asked for
        self._pinned: dict[str, Snapshot] = {}
        self._page_followers: list[Callable[[], object]] = []
        self._warnings: list[str] = []
        self._show_warning: Callable[[str], object] | None = None

    def page_state(self, kind: type[Page]) -> Page:
        """This tab's state of a page, which is made when it is first asked for."""
        if kind.page not in self.page_states:
            page = self.page_states[kind.page] = kind()
            page.warn = self.warn
            page.follow(self._page_changed)
            page.param.watch(lambda *_: self._page_changed(), ["zoom", "case"])
        return cast(Page, self.page_states[kind.page])

    def page_state_named(self, page: str) -> PageState:
        return self.page_state(PageState.of_page(page))

    def shows(self, page: str) -> bool:
        return not self.tabbed or page == self.view.page

    @property
    def in_shear(self) -> bool:
        """Whether the open page shows the sheared wake: Explore's side view, or a study of the blade tips."""
        if self.view.page == "sensitivity" and self.view.quantity in OF_THE_TIPS:
            return True
        return self.view.seen_from == "side" and self.shows("explore")

    @property
    def hub_points(self) -> MeasuredPoints | None:
        """The measured points, if they are at hub height."""
        return self.points if isinstance(self.points, MeasuredPoints) else None

    @property
    def vertical_points(self) -> VerticalPoints | None:
        """The measured points, if they are vertical profiles."""
        return self.points if isinstance(self.points, VerticalPoints) else None

    def follow(self, redraw: Callable[[], object], *, page: str | None = None) -> None:
        """Call `redraw` now and after every update; with `page`, only while that page is open."""

        def when_seen(*_: object) -> None:
            if page is None or self.shows(page):
                redraw()

        self.param.watch(when_seen, [name for name in self.param if name != "name"])
        when_seen()

    def follow_all(self, changed: Callable[[], object]) -> None:
        """Call `changed` now, and after every update of this state or of any page's state."""
        self._page_followers.append(changed)
        self.follow(changed)

    def warn(self, *texts: str) -> None:
        """Show a message that stays until it is closed. It waits until the browser is ready for it."""
        self._warnings += texts
        if self._warnings and self._show_warning is not None:
            self._show_warning("\n".join(dict.fromkeys(self._warnings)))
            self._warnings = []

    def show_warnings_with(self, show: Callable[[str], object]) -> None:
        self._show_warning = show
        self.warn()

    def change(self, *, dragging: bool = False, **values: Any) -> None:
        """Change parameters of the scenario."""
        self._solve_and_update(self.scenario.replace(**values), self.view, dragging=dragging)

    def set_view(self, *, dragging: bool = False, **values: Any) -> None:
        """Change the view."""
        view = self._view_with(**values)
        check_station(view.station, self.scenario)
        self.param.update(view=view, dragging=dragging)

    def load(self, scenario: Scenario, *, page: str | None = None, **others: Any) -> None:
        """Replace the scenario, and optionally open a page. Pass `points=` for a case with other data."""
        if "points" in others:
            others["missing"] = ""
        self._solve_and_update(scenario, self._view_with(page=page or self.view.page), **others)

    def show_from_side(self, scenario: Scenario, points: VerticalPoints, *, page: str = "explore") -> None:
        """Turn Explore to the view from the side, with this case and its measured vertical profiles."""
        view = self._view_with(page=page, seen_from="side")
        self._solve_and_update(scenario, view, points=points, missing="")

    def reset(self) -> None:
        """Return to the default scenario, display and zoom. Pins, the theme and what is open stay."""
        staying = ("page", "lesson", "study", "seen_from", "more", "theme")
        view = View(**{name: getattr(self.view, name) for name in staying})
        self.take(Snapshot(Scenario()), view=view)
        for page in list(self.page_states.values()):
            page.zoom = {}

    def take(
        self,
        live: Snapshot,
        pinned: Mapping[str, Snapshot] | None = None,
        *,
        view: View | None = None,
        **others: Any,
    ) -> None:
        """Replace the live case with its measurements, and optionally the pins and the view."""
        pinned, view = dict(self._pinned if pinned is None else pinned), view or self.view
        pins = tuple(Pin(name, case.scenario) for name, case in pinned.items())
        check_pins(pins)
        for case in (live, *pinned.values()):
            _solved(case.scenario)
        if view.map == MINUS_PIN and others.get("compared_pin", self.compared_pin) not in pinned:
            view = View(**view.to_dict() | {"map": View.map})
        self._pinned = pinned
        self._solve_and_update(
            live.scenario, view, pins=pins, points=live.points, missing=live.missing, **others
        )

    def exported_case(self) -> Snapshot:
        """The case that Save and Export give: the open page's own, such as a fit, or else the live one."""
        page = self.page_states.get(self.view.page)
        return (page and page.case) or self.snapshot()

    def snapshot(self, pin: str | None = None) -> Snapshot:
        """Return the live case or a pinned one, with its measured points."""
        return Snapshot(self.scenario, self.points, self.missing) if pin is None else self._pinned[pin]

    def pin(self, name: str, *, keeps_empirical: bool = False) -> None:
        pins = (*self.pins, Pin(name.strip(), self.scenario))
        check_pins(pins)
        self._pinned[pins[-1].name] = self.snapshot()._replace(keeps_empirical=keeps_empirical)
        self.pins = pins

    def keep_empirical(self, name: str, keeps: bool) -> None:
        """Switch a pin's curves of the empirical models on or off."""
        self._pinned[name] = self._pinned[name]._replace(keeps_empirical=keeps)
        self.param.trigger("pins")

    def restore(self, name: str) -> None:
        """Make a pinned case the live one, with its own measured points and no others."""
        self.take(self._pinned[name])

    def unpin(self, name: str) -> None:
        self.take(self.snapshot(), {other: case for other, case in self._pinned.items() if other != name})

    def compare_with(self, name: str) -> None:
        self.param.update(compared_pin=name, view=self._view_with(map=MINUS_PIN))

    def hide_sidebar(self, page: str, hidden: bool) -> None:
        if hidden != (page in self.full_width):
            self.full_width ^= {page}

    def _page_changed(self) -> None:
        for changed in self._page_followers:
            changed()

    def _view_with(self, **values: Any) -> View:
        return View(**self.view.to_dict() | values)

    def _solve_and_update(self, scenario: Scenario, view: View, **others: Any) -> None:
        result = _solved(scenario)
        # The user sees this change, because the station's slider moves too.
        station = min(max(view.station, float(result.x[0])), scenario.x_max)
        if station != view.station:
            view = View(**view.to_dict() | {"station": station})
        self.param.update({"dragging": False, **others}, scenario=scenario, result=result, view=view)


def _solved(scenario: Scenario) -> Result:
    try:
        return scenario.solve()
    except ConvergenceError as error:
        raise ConvergenceError(f"The solve failed, so the last good case stays: {error}") from None
