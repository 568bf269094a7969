"""The controls that a lesson may offer: the scenario's parameters, and the point that is examined."""

import math

from dashboard.view import View
from wakecore.results.diagnostics import PAPER_DELTA
from wakecore.scenario import PARAMETERS, Scenario
from wakecore.scenario.parameters import Quantity, Spec


class StepSettings(View):
    """The view of a lesson's step, which has one more setting than that of the pages."""

    delta = Quantity(
        PAPER_DELTA, bounds=(0.01, 1), scale="log", label="Step length", symbol="δ", unit="D", group="",
        doc="The paper's recipe takes steps of this length, and stops one step short of the station.",
    )  # fmt: skip


# These controls choose where the wake is examined. Unlike parameters, they do not change the solution.
POINT: dict[str, Quantity] = {name: StepSettings.param[name] for name in ("station", "radius", "delta")}
CONTROLS: dict[str, Spec] = {**POINT, **PARAMETERS}


def station_range(scenario: Scenario) -> tuple[float, float]:
    """Return the ends of the station's slider: the first tenth of D with turbulence, and the wake's end."""
    return (math.floor(10 * float(scenario.x0)) + 1) / 10, float(scenario.x_max)
