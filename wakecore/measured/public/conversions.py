"""Convert each public set's raw files to a long table in units of D and U0, with the hub at the origin."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline
from scipy.io import netcdf_file

# The quantity under each heading of a converted set. All are normalised, and other columns are not read.
COLUMNS = {
    "x_D": "x",
    "y_D": "y",
    "eps_DU03": "eps",
    **{f"{name}_U0": name for name in ("U", "V", "W")},
    **{f"{name}_U02": name for name in ("k", "k0", "uu", "uu0", "vv", "ww", "uv", "uv0")},
}
VERTICAL_COLUMNS = {
    "x_D": "x",
    "z_D": "z",
    "U_U0": "U",
    "Uin_U0": "U_in",
    **{f"{name}_U02": name for name in ("k", "k0", "uu", "uu0")},
}


def _les(files: Sequence[Path]) -> pd.DataFrame:
    return pd.concat(_les_station(pd.read_csv(file)) for file in files)


def _les_station(raw: pd.DataFrame) -> pd.DataFrame:
    """Convert one station of the ExaWind LES.

    Turn the mesh's frame by 30° into the wind's. Each background is a line through both flanks.
    """
    diameter, u0, c, s = 126.0, 11.4, np.cos(np.pi / 6), np.sin(np.pi / 6)
    y = (raw["a2"] - 252) / diameter
    east, north, w = (raw[f"velocity{axis}_avg"] / u0 for axis in "xyz")
    xx, xy, yy, ww = (raw[f"{stress}_avg"] / u0**2 for stress in ("uu", "uv", "vv", "ww"))
    u, k = c * east + s * north, (xx + yy + ww) / 2
    uv = c * s * (yy - xx) + (c**2 - s**2) * xy

    def background(values: pd.Series) -> np.ndarray:
        flanks = y.abs() >= 1.25
        return np.polyval(np.polyfit(y[flanks], values[flanks], 1), y)

    return pd.DataFrame(
        {
            "x_D": (raw["a1"] - 504) / diameter,
            "y_D": y,
            "U_U0": 1 + u - background(u),
            "k_U02": k,
            "k0_U02": background(k),
            "uu_U02": c**2 * xx + 2 * c * s * xy + s**2 * yy,
            "vv_U02": s**2 * xx - 2 * c * s * xy + c**2 * yy,
            "ww_U02": ww,
            "uv_U02": uv,
            "uv0_U02": background(uv),
            "V_U0": c * north - s * east,
            "W_U0": w,
        }
    )


def _flume(files: Sequence[Path]) -> pd.DataFrame:
    """Convert the flume's profiles.

    The intensity is in per cent of the local speed. The background is the mean of the near flanks.
    """
    velocity, intensity = (pd.read_csv(file, sep="\t") for file in files)
    raw = velocity.merge(intensity, on=["Downstream", "y*"], validate="one_to_one")
    x, y, u = raw["Downstream"], raw["y*"], raw["u*"]
    k = 1.5 * (raw["TI"] / 100 * u) ** 2
    k0 = k[(x <= 3) & (y.abs() >= 1.4)].mean()
    return pd.DataFrame({"x_D": x, "y_D": y, "U_U0": u, "k_U02": k, "k0_U02": k0})


def _rans(files: Sequence[Path]) -> pd.DataFrame:
    """Cut profiles from the RANS plane, whose most upstream row is the background."""
    diameter, u0, stations = 80.0, 8.0, np.array([1, 2, 3, 4, 5, 6, 7, 8, 10, 12])
    with netcdf_file(files[0], mmap=False) as file:
        plane = {name: np.array(variable.data, dtype=float) for name, variable in file.variables.items()}
    x, y = plane["x"] / diameter, plane["y"] / diameter
    near = np.abs(y) <= 2

    def cut(name: str) -> np.ndarray:
        return make_interp_spline(x, plane[name][:, near], k=1)(stations)

    columns = {
        "x_D": stations[:, None],
        "y_D": y[near],
        **{f"{name}_U0": cut(name) / u0 for name in "UVW"},
        **{f"{name}_U02": cut(name) / u0**2 for name in ("uu", "vv", "ww", "uv")},
        "k_U02": cut("tke") / u0**2,
        "k0_U02": plane["tke"][0, near] / u0**2,
        "uv0_U02": plane["uv"][0, near] / u0**2,
        "eps_DU03": cut("epsilon") * diameter / u0**3,
    }
    shape = (stations.size, near.sum())
    return pd.DataFrame({name: np.broadcast_to(values, shape).ravel() for name, values in columns.items()})


def _nibe(files: Sequence[Path]) -> pd.DataFrame:
    """Convert the Nibe masts' data: three files of U, then three of σ_u, against the wind direction.

    The background is a straight line against that direction.
    """
    arcs = []
    for distance, *pair in zip((2.5, 4.0, 7.5), files[:3], files[3:], strict=True):
        speed, rms = (pd.read_csv(f)[["theta_data", "data"]].dropna().sort_values("theta_data") for f in pair)
        angle = rms["theta_data"]
        u = np.interp(angle, speed["theta_data"], speed["data"])
        arcs.append(_arc(distance, angle, U_U0=u, uu_U02=rms["data"] ** 2, theta=angle))
    table = pd.concat(arcs, ignore_index=True)
    angle, flanks = table.pop("theta"), table["y_D"].abs() >= 1.3
    table["uu0_U02"] = np.polyval(np.polyfit(angle[flanks], table["uu_U02"][flanks], 1), angle)
    return table


def _dtu_les(files: Sequence[Path], unit: float = 1.0) -> pd.DataFrame:
    """Convert files of U against the wind's direction.

    Each file's name ends in its distance, such as 2p5D, in `unit` diameters.
    """
    arcs = []
    for file in files:
        distance = unit * float(file.stem.rpartition("_")[2].removesuffix("D").replace("p", "."))
        angle, u = np.loadtxt(file, usecols=(0, 1), unpack=True)
        arcs.append(_arc(distance, angle, U_U0=u))
    return pd.concat(arcs)


def _high_ti(files: Sequence[Path]) -> pd.DataFrame:
    """Convert three files of U, then three of √(2k/3), against the wind's direction.

    The background is a line in x through the flanks of the last two arcs, since the first has no flanks.
    """
    arcs = []
    for distance, *pair in zip((2.5, 5.0, 7.5), files[:3], files[3:], strict=True):
        speed, ti = (pd.read_csv(file, names=["angle", "value"]).sort_values("angle") for file in pair)
        u = np.interp(ti["angle"], speed["angle"], speed["value"])
        arcs.append(_arc(distance, ti["angle"], U_U0=u, k_U02=1.5 * ti["value"] ** 2))
    table = pd.concat(arcs, ignore_index=True)
    flanks = table[table["y_D"].abs() >= 1.7].groupby("x_D")["k_U02"].mean()
    table["k0_U02"] = np.polyval(np.polyfit(flanks.index, flanks, 1), table["x_D"])
    return table


def _tunnel(files: Sequence[Path]) -> pd.DataFrame:
    """Convert the tunnel's vertical profiles.

    Each file holds U [m/s] or σ_u/U0 at heights of n/15 D. Those of station 0 are the inflow.
    """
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


def _les_vertical(files: Sequence[Path]) -> pd.DataFrame:
    """Convert the vertical profiles of the ExaWind LES. The inflow is the precursor's, from 5 m up."""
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


def _arc(distance: float, degrees: ArrayLike, **columns: ArrayLike) -> pd.DataFrame:
    """Make a profile from a mast at this distance [D], which moves across the wake as the wind turns."""
    return pd.DataFrame({"x_D": distance, "y_D": distance * np.sin(np.radians(degrees)), **columns})


CONVERSIONS: dict[str, Callable[[Sequence[Path]], pd.DataFrame]] = {
    "exawind_les": _les,
    "mycek_flume_ti03": _flume,
    "baungaard_rans_kefp": _rans,
    "nibe_field": _nibe,
    "wieringermeer_les": _dtu_les,
    "nibe_les": _dtu_les,
    "nordtank_les": partial(_dtu_les, unit=40 / 41),  # The distances are multiples of 40 m, and D is 41 m.
    "nrel5mw_les_ti04": _dtu_les,
    "nrel5mw_les_ti13": _high_ti,
    "nrel5mw_rans_kefp_ti13": _high_ti,
    "chamorro_tunnel": _tunnel,
    "exawind_les_vertical": _les_vertical,
}
