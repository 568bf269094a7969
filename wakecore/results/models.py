"""The list of models: the transport equation, and the empirical fits that are shown beside it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from wakecore import empirical
from wakecore._arrays import Array
from wakecore.solvers.field import Peak, disc_quadrature

ROTOR_RADIUS = 0.5
MODEL = "model"


class Model(NamedTuple):
    label: str
    citation: str  # in ASCII, for files
    colour: str  # Okabe and Ito's hues, in shades that stand out on a light and a dark page
    dash: tuple[int, ...] = ()
    intensity: Callable[[Array, Array, float, float], Array] | None = None  # ΔI(x, r, C_T, I0) of a fit
    radial: bool = False  # whether it varies with r; an empirical fit that does peaks at the blade tips
    shown: bool = False  # whether it is shown by default, and included in maps, studies and exports
    meant_from: float = 0.0  # upstream of this x [D] it is far too large, so a plot's scale ignores it


MODELS = {
    MODEL: Model("This model", "Bastankhah et al. (2024)", "#2482d6", radial=True, shown=True),
    "ishihara": Model(
        "Ishihara & Qian", "Ishihara & Qian (2018)", "#d97706", (7, 4),
        lambda x, r, ct, i0: empirical.ishihara(x, r, ct=ct, i0=i0), radial=True, shown=True,
    ),
    "crespo": Model(
        "Crespo & Hernández", "Crespo & Hernandez (1996)", "#0f9d78", (2, 3),
        lambda x, r, ct, i0: empirical.crespo(x, ct=ct, i0=i0), shown=True,
    ),
    "frandsen": Model(
        "Frandsen", "Frandsen (2007)", "#b39700", (8, 3, 2, 3),
        lambda x, r, ct, i0: empirical.frandsen(x, ct=ct), meant_from=3,
    ),
    "larsen": Model(
        "Larsen", "Larsen, in EWTS II (1999)", "#b0568a", (2, 2, 2, 6),
        lambda x, r, ct, i0: empirical.larsen(x, ct=ct), meant_from=3,
    ),
}  # fmt: skip
OVERLAYS = tuple(name for name in MODELS if name != MODEL)
SHOWN_OVERLAYS = tuple(name for name in OVERLAYS if MODELS[name].shown)

_PEAK_FRACTIONS = np.linspace(0, 1, 65)
_TIP = np.array([ROTOR_RADIUS])
_DISC_RADII, _DISC_WEIGHTS = disc_quadrature(np.linspace(0, 1, 3))


@dataclass(frozen=True, eq=False)
class EmpiricalField:
    """An empirical fit with the methods of a solved Field: k_w = (ΔI/α)², with I0 = anisotropy·TI.

    A fit without a radial shape is taken as uniform in r, as wind-farm codes take it.
    """

    model: str
    values: Mapping[str, Any]  # a Scenario's values, or arrays of shape (cases, 1, 1) for many cases

    def kw(self, x: Array, r: Array) -> Array:
        fit, values = MODELS[self.model].intensity, self.values
        assert fit is not None
        intensity = fit(x[..., None], r, values["ct"], values["anisotropy"] * values["ti"])
        return (intensity / values["alpha"]) ** 2 * np.ones(r.shape)

    def max_across(self, x: Array) -> Array:
        return self.kw(x, _TIP)[..., 0]

    def disc_mean(self, x: Array, radius: float) -> Array:
        return self.kw(x, radius * _DISC_RADII) @ _DISC_WEIGHTS / np.pi

    def peak(self, start: float, stop: float) -> Peak:
        """Return the largest k_w in start ≤ x ≤ stop. Its r is NaN for a fit without a radial shape."""
        return Peak(*self.peaks(start, stop).tolist())

    def peaks(self, start: float, stop: float) -> Array:
        """Return k_w, x and r of each case's peak, along the last axis."""
        stations, step = start * (stop / start) ** _PEAK_FRACTIONS, 1e-4
        x = stations[self.max_across(stations).argmax(axis=-1)]
        for _ in range(3):  # Newton's method; each fit has one peak at most
            x = np.clip(x, start + step, stop - step)  # a fit may have a kink at the start
            before, kw, after = self.max_across(x[..., None] + step * np.arange(-1, 2)).T
            bend = np.minimum(after - 2 * kw + before, -1e-30)
            x = np.clip(x - step * (after - before) / (2 * bend), start, stop)
        kw = self.max_across(x[..., None])[..., 0]
        return np.array([kw, x, np.full(x.shape, ROTOR_RADIUS if MODELS[self.model].radial else np.nan)]).T


def ishihara_centre_plane(values: Mapping[str, Any], x: Array, z: Array) -> Array:
    """Return the signed k_w [U0²] of Ishihara & Qian on the plane y = 0, of shape (..., len(x), len(z))."""
    ct, i0 = values["ct"], values["anisotropy"] * values["ti"]
    intensity = empirical.ishihara_vertical(x[:, None], z, ct=ct, i0=i0, hub_height=values["hub_height"])
    return intensity * np.abs(intensity) / values["alpha"] ** 2


def added_intensity(kw: Array, alpha: float) -> Array:
    """Return the added streamwise intensity ΔI = α√k_w [-]. Where k_w is negative, it is −α√(−k_w)."""
    return alpha * np.copysign(np.sqrt(np.abs(kw)), kw)
