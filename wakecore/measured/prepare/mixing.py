"""Gradients of folded profiles, and the eddy viscosity and mixing length that they give."""

import numpy as np
from scipy.signal import savgol_filter

from wakecore._arrays import Array
from wakecore.measured.prepare.folding import STEP

_WINDOW, _ORDER = 7, 3
# The share of the steepest shear below which a point says more about noise than about the wake.
_LEAST_SHEAR = 0.1


def radial_slope(values: Array, *, odd: bool = False) -> Array:
    """Return ∂/∂r of folded profiles, from a cubic through seven points, or NaN where there are fewer."""
    whole = np.concatenate([values[:, :0:-1] * (-1 if odd else 1), values], axis=1)
    slopes = np.full(whole.shape, np.nan)
    for row, slope in zip(whole, slopes, strict=True):
        for run in np.ma.clump_unmasked(np.ma.masked_invalid(row)):
            if run.stop - run.start >= _WINDOW:
                slope[run] = savgol_filter(row[run], _WINDOW, _ORDER, deriv=1, delta=STEP)
    return slopes[:, -values.shape[1] :]


def radial_divergence(flux: Array, r: Array) -> Array:
    """Return (1/r) ∂(r·flux)/∂r of a radial flux, which on the axis is twice its slope."""
    slope = radial_slope(flux, odd=True)
    return slope + np.divide(flux, r, out=slope.copy(), where=r > 0)


def slope_through_origin(along: Array, values: Array) -> Array:
    """Fit m in values = m·along at each station by least squares. It is NaN where nothing was measured."""
    known = np.isfinite(along) & np.isfinite(values)
    along, values = np.where(known, along, 0), np.where(known, values, 0)
    squares = (along**2).sum(axis=1)
    return np.divide(
        (along * values).sum(axis=1), squares, out=np.full(len(along), np.nan), where=squares > 0
    )


def viscosity_and_mixing_length(deficit: Array, uv: Array) -> tuple[Array, Array]:
    """Return the eddy viscosity ν_t [U0·D] and the mixing length l_m [D] at each station.

    ν_t is the slope of −⟨uv⟩ against ∂U/∂r, and l_m² its slope against |∂U/∂r|·∂U/∂r. l_m is NaN where that
    is not positive.
    """
    shear = -radial_slope(deficit)
    steepest = np.nan_to_num(np.abs(shear)).max(axis=1, keepdims=True)
    shear[np.abs(shear) < _LEAST_SHEAR * steepest] = np.nan
    squared = slope_through_origin(np.abs(shear) * shear, -uv)
    return slope_through_origin(shear, -uv), np.sqrt(np.where(squared > 0, squared, np.nan))
