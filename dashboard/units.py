"""The units that a view has chosen."""

from dashboard.view import View
from wakecore.plots.core.units import Units


def units_of(view: View) -> Units:
    si = (view.diameter, view.wind_speed) if view.units == "si" else None
    return Units(si, as_intensity=view.turbulence == "intensity")
