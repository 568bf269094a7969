"""Results as HoloViews objects, for the Bokeh and the Matplotlib back end, and a Panel app to copy."""

from typing import TYPE_CHECKING

from wakecore._lazy import lazy_imports

if TYPE_CHECKING:
    from wakecore.plots.explorer import Explorer
    from wakecore.plots.farm.speeds import turbulence_against_speed
    from wakecore.plots.measured.fit import fit_profiles
    from wakecore.plots.studies.charts import study_chart
    from wakecore.plots.wake.charts import (
        case_comparison,
        deficit_profiles,
        inputs_along_x,
        peak_along_x,
        station_profile,
        turbulence_profiles,
        wake_map,
    )
else:
    __getattr__, __dir__ = lazy_imports(__name__)

__all__ = [
    "Explorer",
    "case_comparison",
    "deficit_profiles",
    "fit_profiles",
    "inputs_along_x",
    "peak_along_x",
    "station_profile",
    "study_chart",
    "turbulence_against_speed",
    "turbulence_profiles",
    "wake_map",
]
