"""The Data page's state, and the work that changes it. It holds no widgets."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from threading import Event
from typing import Any, NamedTuple

import param

from dashboard.background import in_background, on_this_page
from dashboard.block import explained
from dashboard.pages.data.request import Analysis, Request, analyse
from dashboard.state import State
from wakecore import Scenario, WakecoreError
from wakecore.measured.calibration import Calibration, calibrate
from wakecore.measured.scoreboard import Standing, standing


class Fit(NamedTuple):
    calibration: Calibration
    standing: Standing


class Session(param.Parameterized):
    """One job runs at a time, and a newer one ends it. A job that fails leaves the data and the fit."""

    request = param.Parameter(None, doc="The Request on show: that of the analysis, or one that failed.")
    analysis = param.Parameter(None, doc="The last Analysis that succeeded.")
    fit = param.Parameter(None, doc="The Fit of that analysis, if any.")
    busy = param.String("", doc='"reading", "fitting" or "".')
    progress = param.Tuple((0, 1))
    read_error = param.String("")
    fit_error = param.String("")

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self.job: Future[None] | None = None
        self._stopped = Event()

    def follow(self, redraw: Callable[[], object]) -> None:
        """Call `redraw` now, and whenever this or the scenario changes."""
        self.param.watch(
            lambda *_: redraw(), [name for name in self.param if name not in ("name", "progress")]
        )
        self.state.follow(redraw, page="data")

    def scenario(self) -> Scenario:
        """The sidebar's, with the data's own turbine and inflow."""
        return self.state.scenario.replace(**(self.analysis.request.inflow if self.analysis else {}))

    def open(self, make_request: Callable[[], Request]) -> None:
        """Read and analyse. If only the analysis fails, the request stays on show to be mended."""
        scenario = self.state.scenario

        def work() -> dict[str, Any]:
            request = make_request()
            try:
                return {"request": request, "analysis": analyse(request, scenario), "fit": None}
            except WakecoreError as error:
                mendable = request.tables or (self.request and self.request.public == request.public)
                return {"request": request if mendable else self.request, "read_error": explained(error)}

        self._start("reading", work, "read_error")

    def revise(self, request: Request) -> None:
        self.request = request
        self.open(lambda: request)

    def discard(self) -> None:
        """Forget a request that failed."""
        self.param.update(request=self.analysis and self.analysis.request, read_error="")

    def start_fit(self, also: tuple[str, ...]) -> None:
        analysis: Analysis = self.analysis
        request, scenario, post = analysis.request, self.scenario(), on_this_page()

        def work() -> dict[str, Any]:
            found = calibrate(
                analysis.profiles, scenario, also=also, progress=report,
                centre=request.centre, background=request.background, shape=request.shape,
            )  # fmt: skip
            return {"fit": Fit(found, standing(found))}

        def report(done: int, total: int) -> None:
            if stopped.is_set():
                raise WakecoreError("stopped")
            post(partial(self._update_unless, stopped, progress=(done, total)))

        stopped = Event()
        self._start("fitting", work, "fit_error", stopped)

    def abandon(self) -> None:
        """End the job, without a word to the page, which may be gone."""
        self._stopped.set()

    def stop(self) -> None:
        self.abandon()
        self.busy = ""

    def _start(
        self, busy: str, work: Callable[[], dict[str, Any]], error: str, stopped: Event | None = None
    ) -> None:
        self.abandon()
        self._stopped = stopped or Event()
        end = partial(self._update_unless, self._stopped, busy="")
        self.param.update(busy=busy, progress=(0, 1), **{"fit_error": "", error: ""})
        self.job = in_background(
            work, then=lambda changes: end(**changes), failed=lambda text: end(**{error: text})
        )

    def _update_unless(self, stopped: Event, **changes: Any) -> None:
        if not stopped.is_set():
            self.param.update(**changes)
