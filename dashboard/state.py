"""The state of one browser tab: the case, the pins, the view and the pages' states. It holds no widgets."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import param

from dashboard.persistence.page_state import PageState
from dashboard.view import MINUS_PIN, View, check_station
from wakecore import ConvergenceError, Pin, Result, Scenario
from wakecore.files.points import AnyPoints, MeasuredPoints, VerticalPoints
from wakecore.files.scenario_file import check_pins
from wakecore.studies.quantities import TIP_QUANTITIES

Page = TypeVar("Page", bound=PageState)


class Snapshot(NamedTuple):
    """One case, live or pinned: a scenario, with the measured points that are drawn beside it."""

    scenario: Scenario
    points: AnyPoints | None = None
    missing: str = ""  # the name of a measured deficit that the case's link could not supply
    keeps_empirical: bool = False  # whether a pin also has curves of the empirical models


class Cases(NamedTuple):
    """The live case, the pinned ones by name, and the name of the pin that the map subtracts."""

    live: Snapshot
    pins: dict[str, Snapshot]
    compared_pin: str = ""


class State(param.Parameterized):
    """The scenario, its result, the pins and the view of one browser tab.

    Change it through its methods. Each makes one update, and so costs at most one solve and one redraw.
    A method that fails raises, and changes nothing.
    """

    scenario = param.ClassSelector(class_=Scenario, doc="Never changed in place.")
    result = param.ClassSelector(class_=Result, doc="The scenario, solved on its default grid.")
    points = param.Parameter(None, doc="See Snapshot.")
    missing = param.String("", doc="See Snapshot.")
    pins = param.Parameter({}, doc="See Cases. Never changed in place.")
    compared_pin = param.String("", doc="See Cases.")
    view = param.ClassSelector(class_=View)
    dragging = param.Boolean(False, doc="Whether a slider is being dragged. Scales stay fixed meanwhile.")

    def __init__(self, scenario: Scenario | None = None, view: View | None = None) -> None:
        super().__init__()
        self._solve_and_update(scenario or Scenario(), view or View())
        self.tabbed = False  # whether only the view's page is visible; a user's own layout shows them all
        self.page_states: dict[str, PageState] = {}  # those that have been asked for
        self._page_followers: list[Callable[[], object]] = []
        self._warnings: list[str] = []
        self._show_warning: Callable[[str], object] | None = None

    # Reading

    @property
    def live(self) -> Snapshot:
        return Snapshot(self.scenario, self.points, self.missing)

    @property
    def cases(self) -> Cases:
        return Cases(self.live, self.pins, self.compared_pin)

    @property
    def exported_case(self) -> Snapshot:
        """The case that Save and Export write: the open page's own, such as a fit, or else the live one."""
        return self.open_page.case or self.live

    @property
    def hub_points(self) -> MeasuredPoints | None:
        """The measured points, if they are at hub height."""
        return self.points if isinstance(self.points, MeasuredPoints) else None

    @property
    def vertical_points(self) -> VerticalPoints | None:
        """The measured points, if they are vertical profiles."""
        return self.points if isinstance(self.points, VerticalPoints) else None

    @property
    def in_shear(self) -> bool:
        """Whether the open page shows the sheared wake: Explore's side view, or a study of the blade tips."""
        if self.view.page == "sensitivity" and self.view.quantity in TIP_QUANTITIES:
            return True
        return self.view.seen_from == "side" and self.shows("explore")

    def shows(self, page: str) -> bool:
        return not self.tabbed or page == self.view.page

    @property
    def open_page(self) -> PageState:
        return self.page_state_named(self.view.page)

    def page_state(self, kind: type[Page]) -> Page:
        """Return this tab's state of a page, which is made when it is first asked for."""
        if kind.page not in self.page_states:
            page = self.page_states[kind.page] = kind()
            page.warn = self.warn
            page.follow(self._page_changed)
        return cast(Page, self.page_states[kind.page])

    def page_state_named(self, page: str) -> PageState:
        return self.page_states.get(page) or self.page_state(PageState.of_page(page))

    # Changing

    def change(self, *, dragging: bool = False, **values: Any) -> None:
        """Change parameters of the scenario."""
        self._solve_and_update(self.scenario.replace(**values), self.view, dragging=dragging)

    def set_view(self, *, dragging: bool = False, **values: Any) -> None:
        """Change settings of the view."""
        view = self.view.replace(**values)
        check_station(view.station, self.scenario)
        self.param.update(view=view, dragging=dragging)

    def load(self, scenario: Scenario, points: AnyPoints | None = None, **view: Any) -> None:
        """Replace the scenario and the measured points, and optionally change settings of the view."""
        self.take(Snapshot(scenario, points), view=self.view.replace(**view))

    def take(
        self,
        live: Snapshot,
        pins: dict[str, Snapshot] | None = None,
        compared_pin: str | None = None,
        *,
        view: View | None = None,
    ) -> None:
        """Replace the live case, and whichever of the others are given."""
        pins = self.pins if pins is None else pins
        compared_pin = self.compared_pin if compared_pin is None else compared_pin
        view = view or self.view
        for case in pins.values():
            _solved(case.scenario)
        if view.map == MINUS_PIN and compared_pin not in pins:
            view = view.replace(map=View.map)
        self._solve_and_update(
            live.scenario,
            view,
            points=live.points,
            missing=live.missing,
            pins=pins,
            compared_pin=compared_pin,
        )

    def reset(self) -> None:
        """Return to the default scenario, display and zoom. Pins, the theme and what is open stay."""
        staying = ("page", "lesson", "study", "seen_from", "more", "theme")
        self.take(Snapshot(Scenario()), view=View(**{name: getattr(self.view, name) for name in staying}))
        for page in list(self.page_states.values()):
            page.zoom = {}

    def pin(self, name: str, *, keeps_empirical: bool = False) -> None:
        name = name.strip()
        check_pins(tuple(Pin(each, self.scenario) for each in (*self.pins, name)))
        self.pins = self.pins | {name: self.live._replace(keeps_empirical=keeps_empirical)}

    def unpin(self, name: str) -> None:
        self.take(self.live, {other: case for other, case in self.pins.items() if other != name})

    def toggle_empirical(self, name: str) -> None:
        """Switch a pin's curves of the empirical models on or off."""
        case = self.pins[name]
        self.pins = self.pins | {name: case._replace(keeps_empirical=not case.keeps_empirical)}

    def compare_with(self, name: str) -> None:
        """Have the map show the live case minus this pin."""
        self.take(self.live, compared_pin=name, view=self.view.replace(map=MINUS_PIN))

    def _solve_and_update(self, scenario: Scenario, view: View, **others: Any) -> None:
        result = _solved(scenario)
        # The user sees this change, because the station's slider moves too.
        station = min(max(view.station, float(result.x[0])), scenario.x_max)
        if station != view.station:
            view = view.replace(station=station)
        self.param.update({"dragging": False, **others}, scenario=scenario, result=result, view=view)

    # Telling the pages and the user

    def follow(self, redraw: Callable[[], object], *, page: str | None = None) -> None:
        """Call `redraw` now and after every update; with `page`, only while that page is open."""

        def when_seen(*_: object) -> None:
            if page is None or self.shows(page):
                redraw()

        self.param.watch(when_seen, list(self.param))
        when_seen()

    def follow_all(self, changed: Callable[[], object]) -> None:
        """Call `changed` now, and after every update of this state or of any page's state."""
        self._page_followers.append(changed)
        self.follow(changed)

    def _page_changed(self) -> None:
        for changed in self._page_followers:
            changed()

    def warn(self, *texts: str) -> None:
        """Show a message that stays until it is closed. It waits until `show_warnings_with` is called."""
        self._warnings += texts
        if self._warnings and self._show_warning is not None:
            self._show_warning("\n".join(dict.fromkeys(self._warnings)))
            self._warnings = []

    def show_warnings_with(self, show: Callable[[str], object]) -> None:
        self._show_warning = show
        self.warn()


def _solved(scenario: Scenario) -> Result:
    try:
        return scenario.solve()
    except ConvergenceError as error:
        raise ConvergenceError(f"The solve failed, so the last good case stays: {error}") from None
