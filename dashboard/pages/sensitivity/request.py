"""What a page asks the server to study, and how much it may ask."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from dashboard.server import limits, workers
from wakecore import InputError, Scenario
from wakecore.studies import Study, sobol

MAX_SOLVES = 40_000
QUICK_SOLVES = 250


class Request(NamedTuple):
    """Two that would give the same numbers compare equal."""

    study: Callable[..., Study]
    scenario: Mapping[str, Any]  # the arguments of a Scenario
    options: Mapping[str, Any]
    solves: int

    @property
    def limit(self) -> limits.Limit:
        """Long studies have places of their own, so that they cannot shut out quick ones."""
        return limits.QUICK_STUDIES if self.solves <= QUICK_SOLVES else limits.LONG_STUDIES

    def run(self, report: workers.Report) -> Study:
        previews = {"preview": report.preview} if self.study is sobol else {}
        return self.study(
            Scenario(**self.scenario), **self.options, executor=workers.POOL, progress=report, **previews
        )


def check_size(solves: int) -> None:
    if solves > MAX_SOLVES:
        raise InputError(
            f"This study needs {solves:,} solves, and the server allows {MAX_SOLVES:,}. Make it smaller, "
            "or use the commands wakecore sweep and wakecore sobol, which take larger ones."
        )
