"""Results as HoloViews objects, for the Bokeh and the Matplotlib back end, and a Panel app to copy."""

from importlib import import_module
from typing import Any

# Each module is loaded when it is first used.
_MODULES = {
    "Explorer": "explorer",
    "case_comparison": "wake.charts",
    "deficit_profiles": "wake.charts",
    "fit_profiles": "measured.fit",
    "inputs_along_x": "wake.charts",
    "peak_along_x": "wake.charts",
    "station_profile": "wake.charts",
    "study_chart": "studies.charts",
    "turbulence_against_speed": "farm.speeds",
    "turbulence_profiles": "wake.charts",
    "wake_map": "wake.charts",
}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
