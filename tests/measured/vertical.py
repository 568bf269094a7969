"""Vertical profiles that the sheared wake itself has made, so that its errors on them are zero."""

import numpy as np
import pandas as pd

from wakecore import Scenario

DIAMETER, U0, HUB = 100.0, 10.0, 80.0
TURBINE = {"ct": 0.7, "ti": 0.08}
SHEAR, STATIONS = 0.14, (3.0, 5.0, 8.0)
IN_SI = {"diameter": DIAMETER, "u0": U0, "rotor": {"z": HUB}}


def sheared_table():
    """x, z, U, k, U_in and k0 in SI units, with z from the ground and a background that falls with height."""
    scenario = Scenario(closure="coupled", shear=SHEAR, hub_height=HUB / DIAMETER, **TURBINE)
    wake, z = scenario.solve().in_shear(), np.linspace(-0.7, 1.5, 45)
    k0 = 1.5 * TURBINE["ti"] ** 2 * (1 - 0.3 * z)
    columns = {
        "x": DIAMETER * np.array(STATIONS)[:, None],
        "z": HUB + DIAMETER * z,
        "U": U0 * wake.speed(STATIONS, 0, z)[:, 0],
        "k": U0**2 * (k0 + wake.kw(STATIONS, 0, z)[:, 0]),
        "U_in": U0 * (1 + z * DIAMETER / HUB) ** SHEAR,
        "k0": U0**2 * k0,
    }
    return pd.DataFrame({name: np.broadcast_to(each, (3, 45)).ravel() for name, each in columns.items()})
