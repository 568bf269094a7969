"""Wake-added turbulence behind a wind turbine, from its transport equation (Bastankhah et al., JFM 2024)."""

from typing import TYPE_CHECKING

from wakecore._lazy import lazy_imports
from wakecore._version import __version__
from wakecore.errors import ConvergenceError, InputError, WakecoreError
from wakecore.files.scenario_file import Pin, ScenarioFile
from wakecore.results.result import Result
from wakecore.results.sheared import ShearedResult
from wakecore.scenario import Scenario
from wakecore.solvers import solve_tke
from wakecore.wakes.measured import MeasuredDeficit

# These load when first used: they need pandas, HoloViews or PyWake, which a plain solve should not wait for.
if TYPE_CHECKING:
    from wakecore import farm, measured, plots, studies  # noqa: F401
    from wakecore.measured import calibrate, read_profiles
    from wakecore.scenario.nearest import nearest_prescribed
else:
    __getattr__, __dir__ = lazy_imports(__name__)

__all__ = [
    "ConvergenceError",
    "InputError",
    "MeasuredDeficit",
    "Pin",
    "Result",
    "Scenario",
    "ScenarioFile",
    "ShearedResult",
    "WakecoreError",
    "__version__",
    "calibrate",
    "nearest_prescribed",
    "read_profiles",
    "solve_tke",
]
