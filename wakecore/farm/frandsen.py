"""Frandsen's effective turbulence and the turbine classes, which IEC 61400-1 uses.

The standard itself was not at hand. The rules are those of PyWake, FOXES, FLORIS, WEIS and the documentation
of WAsP's assessment tool.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wakecore._arrays import Array
from wakecore.errors import InputError
from wakecore.farm.fatigue import (
    DEFAULT_WOHLER,
    NOT_AN_ASSESSMENT,
    as_data_array,
    check_simulation,
    power_mean,
)
from wakecore.farm.inputs import check_farm_inputs
from wakecore.farm.rose import (
    check_probabilities,
    farm_model_of,
    site_wind,
    turbine_direction_speed,
    variables_from_site,
)
from wakecore.notes import Note
from wakecore.solvers.problem import positive_number

if TYPE_CHECKING:
    import xarray as xr

CLASSES = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}  # the reference intensity I_ref of each
SOURCE = Note(
    "Frandsen’s method follows other codes’ accounts of IEC 61400-1: the standard itself was not at hand. "
    "Its extra turbulence deep inside large farms is left out.",
    code="farm.frandsen_source",
)
_STEP = 0.1  # [°]
DIRECTIONS = _STEP * (np.arange(3600) + 0.5)
_WAKE_STEPS = 216  # a wake counts within ±10.8° of the neighbour's bearing
REACH = 10  # [D]: only nearer neighbours count


def normal_quantile(i_ref: float, speed: ArrayLike) -> Array:
    """Return the 90 % quantile of the intensity [-] at a speed [m/s] in the normal turbulence model."""
    return i_ref * (0.75 + 5.6 / np.asarray(speed))


def normal_mean(i_ref: float, speed: ArrayLike) -> Array:
    """Return the mean intensity [-] at a speed [m/s] in the standard's normal turbulence model."""
    return i_ref * (0.75 + 3.8 / np.asarray(speed))


def frandsen_turbulence(simulation: "xr.Dataset", m: float = DEFAULT_WOHLER) -> "xr.DataArray":
    """Calculate each turbine's effective turbulence by Frandsen's method, which IEC 61400-1 uses.

    Within ±10.8° of the bearing of a neighbour at d < 10 of its diameters, the intensity is
    √(I_c² + 1/(1.5 + 0.8 d/√C_T)²), and the strongest wake counts. Elsewhere it is I_c. These are averaged as
    in `effective_turbulence`, but over the site's whole wind rose in steps of 0.1°.

    The standard itself was not at hand: the rules are those of PyWake and other codes. Its higher I_c deep
    inside large farms is left out. This is for teaching and comparison, and is not a site assessment.

    Parameters
    ----------
    simulation : py_wake.wind_farm_models.wind_farm_model.SimulationResult
        From any PyWake model. It gives the layout, the turbines, the site and the wind speeds; its wakes and
        its directions do not matter. The site's intensity is taken as I_c, which is a 90 % quantile. C_T is
        the neighbour's in the free stream.
    m : float
        The material's Wöhler exponent [-]: about 4 for a steel tower, and 10 for glass-fibre blades.

    Returns
    -------
    xarray.DataArray
        The streamwise intensity [-] for each turbine (wt) and wind speed (ws).
    """
    m = positive_number("the Wöhler exponent m", m)
    check_simulation(simulation)
    effective = frandsen_from_simulation(simulation, m)
    return as_data_array(
        effective, simulation, m, "Frandsen's effective turbulence", f"{NOT_AN_ASSESSMENT} {SOURCE}"
    )


def frandsen_from_simulation(simulation: Any, m: float, ambient_factor: Array | float = 1.0) -> Array:
    """Return Frandsen's I_eff, of shape (wt, ws). I_c is the site's intensity times `ambient_factor`."""
    turbines = farm_model_of(simulation).windTurbines
    check_farm_inputs({name: simulation[name].values for name in ("ws", "WS", "TI")})
    # A run in chunks repeats the positions for every direction and speed.
    places = np.array([turbine_direction_speed(simulation[name])[:, 0, 0] for name in "xy"], dtype=float)
    if any(np.ptp(turbine_direction_speed(simulation[name]), axis=(1, 2)).any() for name in "xy"):
        raise InputError("Frandsen's method needs turbines whose positions do not depend on the wind")
    wind, from_site = site_wind(simulation, DIRECTIONS), variables_from_site(simulation)

    def in_all_directions(name: str) -> Array:
        """Return a variable in all DIRECTIONS: from the site, or else from the nearest simulated one."""
        if name in from_site:
            return turbine_direction_speed(wind[name])
        values = turbine_direction_speed(simulation[name])
        if values.shape[1] == 1:
            return values
        angles = (DIRECTIONS[:, None] - simulation["wd"].values + 180) % 360 - 180
        return values[:, abs(angles).argmin(axis=1)]

    types = simulation["type"].values.astype(int)
    speed, ambient = in_all_directions("WS"), in_all_directions("TI")
    # C_T may depend on more than the speed: on the type, the yaw or the air's density, for example.
    names = {name for group in turbines.function_inputs for name in group}
    settings = {name: in_all_directions(name) for name in names - {"type", "TI_eff"} if name in simulation}
    if "TI_eff" in names:
        settings["TI_eff"] = ambient
    if "type" in names:
        settings["type"] = types[:, None, None]
    speed, *values = np.broadcast_arrays(speed, *settings.values())
    ct = turbines.ct(speed.astype(float), **dict(zip(settings, values, strict=True)))
    weights = in_all_directions("P")
    return frandsen_from_layout(places, turbines.diameter(types), ct, ambient * ambient_factor, weights, m)


def frandsen_from_layout(
    positions: Array, diameters: ArrayLike, ct: ArrayLike, ambient: ArrayLike, weights: Array, m: float
) -> Array:
    """Return Frandsen's I_eff, of shape (turbines, speeds).

    `positions` are east and north, in the unit of the `diameters`.
    `ct`, the `ambient` intensity and the directions' `weights` broadcast to (turbines, DIRECTIONS, speeds).
    """
    from py_wake.turbulence_models import STF2017TurbulenceModel

    check_probabilities(weights.sum(axis=1))
    count, wake_centre = positions.shape[1], STF2017TurbulenceModel().max_centre_wake_turbulence
    shape = np.broadcast_shapes((count, DIRECTIONS.size, 1), *map(np.shape, (ct, ambient, weights)))
    thrust, free, weights = (np.broadcast_to(each, shape) for each in (np.maximum(ct, 0), ambient, weights))
    sizes, effective = np.broadcast_to(diameters, count), np.empty((count, shape[2]))
    for turbine in range(count):
        east, north = positions - positions[:, [turbine]]
        distance = np.hypot(east, north)
        # A neighbour exactly at the limit does not count, however its distance is rounded.
        near = np.flatnonzero((distance > 0) & (distance < (REACH - 1e-9) * sizes))
        bearing = np.rint(np.degrees(np.arctan2(east[near], north[near])) / _STEP).astype(int)
        waked = (bearing[:, None] + np.arange(_WAKE_STEPS) - _WAKE_STEPS // 2) % DIRECTIONS.size
        wakes = wake_centre(
            dw_ijlk=distance[near, None, None, None],
            cw_ijlk=0.0,
            D_src_il=sizes[near, None],
            ct_ilk=thrust[near[:, None], waked],
        )
        added = np.zeros(shape[1:])
        for directions, wake in zip(waked, wakes[:, 0], strict=True):
            added[directions] = np.maximum(added[directions], wake)
        effective[turbine] = power_mean(np.sqrt(free[turbine] ** 2 + added**2), weights[turbine], m, axis=0)
    return effective
