"""The coupled wake in a wind farm, with PyWake as the engine. PyWake is imported with the first model."""

from typing import TYPE_CHECKING

from wakecore._lazy import lazy_imports
from wakecore.farm.engine import require_pywake
from wakecore.farm.fatigue import effective_turbulence
from wakecore.farm.frandsen import frandsen_turbulence
from wakecore.farm.limits import FarmRangeWarning

if TYPE_CHECKING:
    from wakecore.farm.models import CoupledDeficit, CoupledTurbulence, wind_farm_model
else:
    __getattr__, __dir__ = lazy_imports(__name__, check=require_pywake)

__all__ = [
    "CoupledDeficit",
    "CoupledTurbulence",
    "FarmRangeWarning",
    "effective_turbulence",
    "frandsen_turbulence",
    "wind_farm_model",
]
