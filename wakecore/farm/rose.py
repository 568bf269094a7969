"""The probability of each wind direction in a PyWake simulation, however its directions are spaced."""

from typing import TYPE_CHECKING, Any

import numpy as np

from wakecore._arrays import Array
from wakecore.errors import InputError
from wakecore.notes import Note

if TYPE_CHECKING:
    import xarray as xr

_WIDEST_STEP = 6.0  # [°]: wider steps do not resolve a wake
_SECTOR = 30.0  # [°], as in the usual wind rose
_SECTORS = 12


def turbine_direction_speed(values: "xr.DataArray") -> Array:
    """Return a simulation's variable with the axes (wt, wd, ws). An axis that it lacks has size 1."""
    axes = ("wt", "wd", "ws")
    return values.expand_dims([axis for axis in axes if axis not in values.dims]).transpose(*axes).values


def direction_weights(simulation: "xr.Dataset") -> tuple["xr.DataArray", list[Note]]:
    """Weigh the simulated directions in proportion to p(θ | V), and return any warnings about them.

    PyWake gives every direction a bin of the same width, which is right only for even steps.
    """
    directions = simulation["wd"]
    widths, notes = _bin_widths(directions.values)
    # PyWake's probabilities are negative where its directions or speeds descend.
    density = abs(simulation["P"])
    if _has_misplaced_speed_bins(simulation):
        density = site_wind(simulation, directions.values)["P"]
    weights = density * directions.copy(data=widths)
    check_probabilities(weights.sum("wd", skipna=False).values)
    return weights, notes


def check_probabilities(sums: Array) -> None:
    """Raise InputError if any sum of probabilities over the directions cannot be scaled to 1."""
    if not np.isfinite(sums).all():
        raise InputError("the site's wind rose has a frequency or a Weibull parameter that is not finite")
    if not (sums > 0).all():
        raise InputError("at some wind speed, the site gives the wind directions no probability at all")


def farm_model_of(simulation: Any) -> Any:
    """Return the PyWake model that made a simulation, or raise InputError if xarray has dropped it."""
    model = getattr(simulation, "windFarmModel", None)
    if model is None or simulation["wt"].size != len(simulation.localWind.i):
        raise InputError(
            "this needs the simulation with its site and all its turbines. Pass it as PyWake returned it, "
            "and select from the result afterwards"
        )
    return model


def site_wind(simulation: Any, directions: Array) -> "xr.Dataset":
    """Return the site's P, WS and TI at a simulation's turbines and speeds, for any directions [°].

    The speeds are sorted first, because PyWake puts the edges of their bins between successive ones.
    """
    import xarray as xr

    site, simulated = farm_model_of(simulation).site, simulation.localWind
    speeds = np.unique(simulated.ws)
    wind = site.local_wind(
        x=simulated.x, y=simulated.y, h=simulated.h, wd=directions, ws=speeds, wd_bin_size=1
    )
    found = xr.Dataset(coords={"ws": speeds})
    for name in ("P", "WS", "TI"):
        if (values := wind.get(f"{name}_ilk")) is not None:
            axes = [axis for axis, size in zip(("wt", "wd", "ws"), values.shape, strict=True) if size > 1]
            found[name] = axes, values.squeeze()
    return found.sel(ws=simulation["ws"].values)


def variables_from_site(simulation: Any) -> set[str]:
    """Return those of a simulation's "P", "WS" and "TI" that are its site's own, and not from its call.

    The values are compared too, because a simulation that was saved and loaded no longer records its call.
    Those of P cannot be, since they depend on the widths of the simulated bins.
    """
    own = site_wind(simulation, simulation["wd"].values)

    def agrees(name: str) -> bool:
        site, simulated = turbine_direction_speed(own[name]), turbine_direction_speed(simulation[name])
        return np.allclose(site, simulated, rtol=1e-6)

    names = (str(name) for name in own.data_vars if f"{name}_ilk" not in simulation.localWind.overwritten)
    return {name for name in names if name == "P" or agrees(name)}


def is_uneven_rose(directions: Array) -> bool:
    """Return whether directions [°] go all round the circle, but stand for arcs of different widths."""
    widths, notes = _bin_widths(directions)
    is_whole = directions.size >= _SECTORS and all(note.code != "farm.partial_rose" for note in notes)
    return is_whole and bool(np.ptp(widths) > 0.01 * widths.mean())


def _has_misplaced_speed_bins(simulation: "xr.Dataset") -> bool:
    """Return whether the bins of P miss their own speeds, as they do if those were not in order."""
    if not {"Weibull_A", "ws_l", "ws_u"} <= set(simulation.data_vars):
        return False
    lower, upper = (simulation[edge] - simulation["ws"] for edge in ("ws_l", "ws_u"))
    return bool(((lower * upper > 0) | (lower == upper)).any())


def _bin_widths(directions: Array) -> tuple[Array, list[Note]]:
    """Return the arc [°] that each direction stands for, which reaches halfway to its neighbours.

    Directions that coincide, such as 0 and 360, share one arc. A gap that is wider than a sector and much
    wider than the steps beside it was left out on purpose, so it counts for nothing.
    """
    if not np.isfinite(directions).all():
        raise InputError(f"the wind direction wd[{np.isfinite(directions).argmin()}] is not finite")
    distinct, place, copies = np.unique(
        np.round(directions.astype(float) % 360, 9) % 360, return_inverse=True, return_counts=True
    )
    after = np.diff(distinct, append=distinct[0] + 360)
    before = np.roll(after, 1)
    left_out = (after > _SECTOR) & (after > 1.5 * np.maximum(before, np.roll(after, -1)))
    widths = (np.where(left_out, before, after) + np.where(np.roll(left_out, 1), after, before)) / 2
    notes = []
    if left_out.any():
        text = f"I_eff holds only for the {widths.sum():.0f}° of wind directions that were simulated."
        notes.append(Note(text, "warning", "farm.partial_rose"))
    if (step := after[~left_out].max()) > _WIDEST_STEP + 1e-6:
        text = (
            f"I_eff may be inaccurate: steps of {step:.3g}° between the simulated directions can miss a "
            "wake or give it too much weight. Use steps of 2° or less."
        )
        notes.append(Note(text, "warning", "farm.coarse_directions"))
    return (widths / copies)[place], notes
