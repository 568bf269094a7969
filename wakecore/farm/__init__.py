"""The coupled wake in a wind farm, with PyWake as the engine. PyWake is imported with the first model."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wakecore.farm.engine import require_pywake
from wakecore.farm.fatigue import effective_turbulence
from wakecore.farm.frandsen import frandsen_turbulence
from wakecore.farm.limits import FarmRangeWarning

if TYPE_CHECKING:
    from wakecore.farm.models import CoupledDeficit, CoupledTurbulence, wind_farm_model

__all__ = [
    "CoupledDeficit",
    "CoupledTurbulence",
    "FarmRangeWarning",
    "effective_turbulence",
    "frandsen_turbulence",
    "wind_farm_model",
]


def __getattr__(name: str) -> Any:
    if name in __all__:
        require_pywake()
        return getattr(import_module("wakecore.farm.models"), name)
    raise AttributeError(f"module 'wakecore.farm' has no attribute {name!r}")
