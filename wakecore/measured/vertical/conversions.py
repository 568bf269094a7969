"""Convert the raw files of each vertical set to a long table in units of D and U0, with z from the hub."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from wakecore.measured.public.conversions import Conversion

# The quantity under each heading of a converted set.
COLUMNS = {
    "x_D": "x",
    "z_D": "z",
    "U_U0": "U",
    "Uin_U0": "U_in",
    **{f"{name}_U02": name for name in ("k", "k0", "uu", "uu0")},
}


def _tunnel(files: Sequence[Path]) -> pd.DataFrame:
    """Each file holds U [m/s] or σ_u/U0 at heights of n/15 D. Those of station 0 are the inflow."""
    u0, hub = 2.23, 0.125 / 0.15
    values = {file.stem: np.loadtxt(file, usecols=0) for file in files}
    inflow = {"Uin_U0": values["U_00D"] / u0, "uu0_U02": values["urms_00D"] ** 2}
    z = np.arange(1, 31) / 15 - hub
    return pd.concat(
        pd.DataFrame(
            {"x_D": x, "z_D": z, "U_U0": values[f"U_{x:02}D"] / u0, "uu_U02": values[f"urms_{x:02}D"] ** 2}
            | inflow
        )
        for x in (2, 3, 5, 7, 10, 14)
    )


def _les(files: Sequence[Path]) -> pd.DataFrame:
    """Turn the mesh's frame by 30° into the wind's. The inflow is the precursor's, from 5 m up."""
    diameter, u0, hub, angle = 126.0, 11.4, 90.0, np.radians(30)
    wake = pd.concat(pd.read_csv(file) for file in files if file.name.startswith("XZ"))
    inflow = pd.concat((pd.read_csv(f, index_col="z") for f in files if f.name.startswith("avg")), axis=1)
    wake = wake[wake["z"] >= inflow.index[0]]
    along = inflow["Uhoriz"] * np.cos(np.radians(270 - inflow["WindDir"]) - angle)
    return pd.DataFrame(
        {
            "x_D": (wake["a1"] - 504) / diameter,
            "z_D": (wake["z"] - hub) / diameter,
            "U_U0": (np.cos(angle) * wake["velocityx_avg"] + np.sin(angle) * wake["velocityy_avg"]) / u0,
            "k_U02": wake[["uu_avg", "vv_avg", "ww_avg"]].sum(axis=1) / 2 / u0**2,
            "Uin_U0": np.interp(wake["z"], inflow.index, along) / u0,
            "k0_U02": np.interp(wake["z"], inflow.index, inflow[["uu", "vv", "ww"]].sum(axis=1)) / 2 / u0**2,
        }
    )


CONVERSIONS: dict[str, Conversion] = {"chamorro_tunnel": _tunnel, "exawind_les_vertical": _les}
