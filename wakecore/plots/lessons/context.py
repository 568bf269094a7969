"""The data from which a lesson's plots and live numbers are made."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache

from wakecore.files.points import MeasuredPoints
from wakecore.measured.public.scoreboard import published_scoreboard
from wakecore.scenario import Scenario
from wakecore.scenario.station import StationDiagnostics

scoreboard = cache(published_scoreboard)


@dataclass(frozen=True, eq=False)
class LessonContext:
    """The case as it is `now` and as it was at the `start` of the lesson, with any measured data."""

    now: StationDiagnostics
    start: StationDiagnostics
    public_set: str | None = None
    points: MeasuredPoints | None = None

    def preset(self, name: str) -> StationDiagnostics:
        """Return the diagnostics of a preset, at the same station and radius as the current case."""
        return _preset(name, self.now.x, self.now.r)

    def with_start_of(self, parameter: str) -> StationDiagnostics:
        """Return the current case with one parameter back at its starting value, to isolate its effect."""
        scenario = self.now.scenario.replace(**{parameter: getattr(self.start.scenario, parameter)})
        return replace(self.now, result=scenario.solve())


@lru_cache(maxsize=16)
def _preset(name: str, x: float, r: float) -> StationDiagnostics:
    return StationDiagnostics(Scenario.preset(name, x_max=max(x, Scenario.x_max)).solve(), x, r)
