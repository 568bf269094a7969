"""The effective turbulence intensity, which weighs each wind direction by the fatigue that it causes."""

from typing import TYPE_CHECKING

import numpy as np

from wakecore._arrays import Array
from wakecore.errors import InputError, short_repr
from wakecore.solvers.problem import positive_number

if TYPE_CHECKING:
    import xarray as xr

DEFAULT_WOHLER = 10.0
NOT_AN_ASSESSMENT = "I_eff is for teaching and comparison. It is not a site assessment."


def effective_turbulence(simulation: "xr.Dataset", m: float = DEFAULT_WOHLER) -> "xr.DataArray":
    """Each turbine's effective turbulence, I_eff = (Σ p(θ) I(θ)^m)^(1/m).

    It is for teaching and comparison, and is not a site assessment: I is the model's mean intensity, not a
    high quantile of measurements, and nothing but turbulence loads the turbine.

    Parameters
    ----------
    simulation : py_wake.wind_farm_models.wind_farm_model.SimulationResult
        From any PyWake model. I is its `TI_eff`, and p its probabilities, which are scaled to sum to 1 over
        the simulated directions at each wind speed.
    m : float
        The material's Wöhler exponent [-]: about 4 for a steel tower, and 10 for glass-fibre blades.

    Returns
    -------
    xarray.DataArray
        The streamwise intensity [-] for each turbine (wt) and wind speed (ws).
    """
    m = positive_number("the Wöhler exponent m", m)
    if not {"TI_eff", "P"} <= set(getattr(simulation, "data_vars", ())):
        raise InputError(
            f"simulation must be the result of a PyWake wind farm model, got {short_repr(simulation)}"
        )
    if "wd" not in simulation["TI_eff"].dims:
        raise InputError("I_eff needs a simulation over wind directions, not a time series or one selection")
    intensity = simulation["TI_eff"].transpose(..., "wd")
    # PyWake's probabilities are negative where its directions or speeds descend.
    weights = abs(simulation["P"]).broadcast_like(intensity).transpose(*intensity.dims).values
    if not (weights.sum(axis=-1) > 0).all():
        raise InputError("at some wind speed, the site gives the simulated directions no probability at all")
    effective = intensity.isel(wd=0, drop=True).copy(data=power_mean(intensity.values, weights, m))
    effective.attrs = {"long_name": "Effective turbulence", "wohler_exponent": m, "note": NOT_AN_ASSESSMENT}
    return effective.rename("I_eff")


def power_mean(values: Array, weights: Array, m: float) -> Array:
    """(Σ w vᵐ / Σ w)^(1/m) along the last axis."""
    values = np.where(weights > 0, values, 0)
    # Scale by the largest value, so that a high power cannot underflow.
    largest = np.maximum(values.max(axis=-1), np.finfo(float).tiny)
    return largest * np.average((values / largest[..., None]) ** m, axis=-1, weights=weights) ** (1 / m)
