"""Wake-added turbulence behind a wind turbine, from its transport equation (Bastankhah et al., JFM 2024)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wakecore._version import __version__
from wakecore.errors import ConvergenceError, InputError, WakecoreError
from wakecore.files.scenario_file import Pin, ScenarioFile
from wakecore.results.result import Result
from wakecore.results.sheared import ShearedResult
from wakecore.scenario import Scenario
from wakecore.solvers import solve_tke
from wakecore.wakes.measured import MeasuredDeficit

if TYPE_CHECKING:
    from wakecore.measured import calibrate, read_profiles
    from wakecore.scenario.nearest import nearest_prescribed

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


# These load when first used: they need pandas, HoloViews or PyWake, which a plain solve should not wait for.
_FUNCTIONS = {"calibrate": "measured", "read_profiles": "measured", "nearest_prescribed": "scenario.nearest"}
_PACKAGES = ("farm", "measured", "plots", "studies")


def __getattr__(name: str) -> Any:
    if name in _FUNCTIONS:
        return getattr(import_module(f"wakecore.{_FUNCTIONS[name]}"), name)
    if name in _PACKAGES:
        return import_module(f"wakecore.{name}")
    raise AttributeError(f"module 'wakecore' has no attribute {name!r}")
