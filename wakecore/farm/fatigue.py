"""The effective turbulence intensity, which weighs each wind direction by the fatigue that it causes."""

import warnings
from typing import TYPE_CHECKING

import numpy as np

from wakecore._arrays import Array
from wakecore.errors import InputError, short_repr
from wakecore.farm.inputs import check_farm_inputs
from wakecore.farm.limits import FarmRangeWarning
from wakecore.farm.rose import direction_weights
from wakecore.notes import Note
from wakecore.solvers.problem import positive_number

if TYPE_CHECKING:
    import xarray as xr

DEFAULT_WOHLER = 10.0
NOT_AN_ASSESSMENT = "I_eff is for teaching and comparison. It is not a site assessment."
_NO_ADDED_TURBULENCE = Note(
    "I_eff is only the ambient intensity, because the farm model has no turbulenceModel.",
    "warning",
    "farm.no_turbulence_model",
)


def effective_turbulence(simulation: "xr.Dataset", m: float = DEFAULT_WOHLER) -> "xr.DataArray":
    """Calculate each turbine's effective turbulence, I_eff = (Σ p(θ) I(θ)^m)^(1/m).

    It is for teaching and comparison, and is not a site assessment: nothing but turbulence loads the
    turbine, and I_eff is a mean or a quantile according to what the site's intensity is.

    Parameters
    ----------
    simulation : py_wake.wind_farm_models.wind_farm_model.SimulationResult
        From any PyWake model. I is its `TI_eff`, and p its probabilities, which are scaled to sum to 1 over
        the simulated directions at each wind speed. The directions may be uneven, repeated or in any order.
        A FarmRangeWarning says if they are more than 6° apart, or cover only a part of the circle.
    m : float
        The material's Wöhler exponent [-]: about 4 for a steel tower, and 10 for glass-fibre blades.

    Returns
    -------
    xarray.DataArray
        The streamwise intensity [-] for each turbine (wt) and wind speed (ws).
    """
    m = positive_number("the Wöhler exponent m", m)
    check_simulation(simulation)
    weights, notes = direction_weights(simulation)
    model = getattr(simulation, "windFarmModel", None)
    if model is not None and model.turbulenceModel is None:
        notes.append(_NO_ADDED_TURBULENCE)
    for note in notes:
        warnings.warn(note, FarmRangeWarning, stacklevel=2)
    intensity = simulation["TI_eff"]
    weights = weights.broadcast_like(intensity).transpose(*intensity.dims)
    effective = power_mean(intensity.values, weights.values, m, axis=intensity.dims.index("wd"))
    return as_data_array(effective, simulation, m, "Effective turbulence", NOT_AN_ASSESSMENT)


def check_simulation(simulation: "xr.Dataset") -> None:
    """Raise InputError unless this is the result of a PyWake model over wind directions."""
    if not {"TI_eff", "P"} <= set(getattr(simulation, "data_vars", ())):
        raise InputError(
            f"simulation must be the result of a PyWake wind farm model, got {short_repr(simulation)}"
        )
    if "wd" not in simulation["TI_eff"].dims:
        raise InputError("I_eff needs a simulation over wind directions, not a time series or one selection")
    # PyWake's own models give a turbine without a position no wakes, and say nothing.
    check_farm_inputs({name: simulation[name].values for name in "xyh" if name in simulation})


def as_data_array(
    effective: Array, simulation: "xr.Dataset", m: float, name: str, note: str
) -> "xr.DataArray":
    """Give the values of I_eff the simulation's coordinates and a description."""
    template = simulation["TI_eff"].isel(wd=0, drop=True)
    result = template.copy(data=effective.reshape(template.shape))
    result.attrs = {"long_name": name, "wohler_exponent": m, "note": note}
    return result.rename("I_eff")


def power_mean(values: Array, weights: Array, m: float, axis: int = 1) -> Array:
    """Return (Σ w vᵐ / Σ w)^(1/m) along the axis of the directions. The values and weights broadcast."""
    values, weights = np.broadcast_arrays(np.where(weights > 0, values, 0), weights)
    # Scale by the largest value, so that a high power cannot underflow.
    largest = np.maximum(values.max(axis=axis, keepdims=True), np.finfo(float).tiny)
    return largest.squeeze(axis) * np.average((values / largest) ** m, axis=axis, weights=weights) ** (1 / m)
