"""The turbines and wind roses from PyWake that the Farm page offers. PyWake is imported on first use."""

from functools import cache
from pkgutil import resolve_name
from typing import Any, NamedTuple


class Turbine(NamedTuple):
    title: str
    diameter: float  # [m]
    source: str  # a class in PyWake, or a WAsP file among its examples


class Rose(NamedTuple):
    title: str
    source: str  # a site's class in PyWake, or empty if all directions are equally likely


TURBINES = {
    "v80": Turbine("Vestas V80, 2 MW", 80, "examples.data.hornsrev1:V80"),
    "v52": Turbine("Vestas V52, 0.85 MW", 52, "examples.data.v52:V52"),
    "swt93": Turbine("Siemens SWT-2.3-93, 2.3 MW", 92.6, "validation.lillgrund:SWT2p3_93_65"),
    "n80": Turbine("Nordex N80, 2.5 MW", 80, "validation.ecn_wieringermeer:N80"),
    "nm92": Turbine("NEG Micon NM92, 2.75 MW", 92, "NEG-Micon-2750.wtg"),
    "v112": Turbine("Vestas V112, 3 MW", 112, "Vestas V112-3.0 MW.wtg"),
    "iea37": Turbine("IEA Task 37 case, 3.35 MW", 130, "examples.data.iea37:IEA37_WindTurbines"),
    "dtu10mw": Turbine("DTU reference, 10 MW", 178.3, "examples.data.dtu10mw:DTU10MW"),
}
ROSES = {
    "uniform": Rose("Uniform", ""),
    "horns_rev": Rose("Horns Rev 1", "examples.data.hornsrev1:Hornsrev1Site"),
    "lillgrund": Rose("Lillgrund", "validation.lillgrund:LillgrundSite"),
}


@cache
def load_turbine(name: str) -> Any:
    """Load the PyWake turbine for a key of TURBINES."""
    source = TURBINES[name].source
    if source.endswith(".wtg"):
        from py_wake.examples.data import wtg_path
        from py_wake.wind_turbines import WindTurbines

        return WindTurbines.from_WAsP_wtg(wtg_path + source)
    return resolve_name(f"py_wake.{source}")()


@cache
def load_site(rose: str) -> Any:
    """Load the PyWake site for a key of ROSES. Its own turbulence is not meant to be used."""
    return resolve_name("py_wake." + (ROSES[rose].source or "site:UniformSite"))()
