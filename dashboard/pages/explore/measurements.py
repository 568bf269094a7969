"""The side view's menu of measured vertical profiles."""

from dashboard.persistence.provenance import OWN
from dashboard.server.jobs import Job
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.block import Block, Input
from wakecore.errors import unknown_name
from wakecore.files.points import VerticalPoints
from wakecore.measured import VERTICAL_SETS, load_vertical
from wakecore.measured.vertical.profiles import VerticalProfiles

_NONE = "none"


class MeasurementsMenu:
    """The menu of public sets of vertical profiles.

    Choosing a public set fetches it if need be, and loads the prediction for its turbine and inflow.
    """

    def __init__(self, state: State, block: Block) -> None:
        self._state, self._block = state, block
        self.job, self._wanted = Job(), _NONE
        block.on("measurements", do=self._choose)
        # A job that finished after a change of the scenario would overwrite that change.
        state.param.watch(lambda _: self.job.cancel(), "scenario")
        state.follow(self._show, page="explore")

    def _choose(self, chosen: Input) -> None:
        state, name = self._state, chosen.value
        if name not in (_NONE, OWN, *VERTICAL_SETS):
            raise unknown_name("set", name, VERTICAL_SETS)

        def take(profiles: VerticalProfiles) -> None:
            state.load(profiles.scenario(), VerticalPoints.of(profiles), seen_from="side")

        def fail(text: str) -> None:
            self._show()
            self._block.notify(text, "error")

        self.job.cancel()
        if name in VERTICAL_SETS:
            self._wanted = name
            self.job.start(lambda _: load_vertical(name), then=take, failed=fail, keep_seconds=0)
        elif name == _NONE and state.vertical_points is not None:
            state.load(state.scenario)
        self._show()

    def _show(self) -> None:
        if self._state.dragging or not self._state.in_shear:
            return
        options = {_NONE: "None"} | {name: source.short_title for name, source in VERTICAL_SETS.items()}
        points, shown = self._state.vertical_points, _NONE
        if points is not None:
            shown = points.name if points.name in VERTICAL_SETS else OWN
        if shown == OWN:
            options[OWN] = "Your own"
        label = "Loading…" if self.job.running else "Measured profiles"
        self._block.show(measurements=controls.select("measurements", label, options, resets=True))
        self._block.set_values({"measurements": self._wanted if self.job.running else shown})
