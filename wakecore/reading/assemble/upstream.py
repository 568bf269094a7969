"""Stations ahead of the rotor: they show where it is, and may give the background turbulence."""

import numpy as np
import pandas as pd

from wakecore.reading.context import Context
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import (
    rotor_question,
)

_BACKGROUNDS = ("k", "uu", "vv", "ww", "uv")
_FAINT = 0.05  # U0; a dip across a profile that is no wake


def check_rotor(points: pd.DataFrame, context: Context) -> None:
    """Ask where the rotor is if the wake begins well after x = 0, as where x starts at a domain's inlet."""
    mapped = context.blocks[0].mapped
    if "x" in context.options.rotor or not (factor := mapped.factor("x")):
        return
    if factor < 0 and points["x"].max() <= 0:
        raise rotor_question(f"{mapped.table.label}: all of it lies upstream: where is the rotor?", "x", {})
    profiles = points.groupby("x")["deficit"]
    dips = (profiles.max() - profiles.min())[profiles.count() >= MIN_POINTS]
    behind = dips[dips.index >= 0.5]
    if behind.empty or behind.iloc[0] > min(_FAINT, 0.2 * behind.max()) or behind.max() < 2 * _FAINT:
        return
    start = int(np.argmax(dips.to_numpy() > 0.5 * dips.max()))
    last, first = (float(f"{x / factor:.4g}") for x in dips.index[[start - 1, start]])
    is_plane = dips.index[start] - dips.index[start - 1] < 0.5
    places = {f"At x = {first:g}, where the wake begins": first} if is_plane else {}
    doubt = f"{mapped.table.label}: there is no wake before x = {last:g} to {first:g}: where is the rotor?"
    raise rotor_question(doubt, "x", places | {"At x = 0": 0})


def with_upstream_background(points: pd.DataFrame, context: Context) -> pd.DataFrame:
    """With k0 and the stresses' backgrounds from the station that the rotor disturbs least."""
    counts = points[points["x"] < 0].groupby("x")["k"].count() if "k" in points else pd.Series()
    if not (counts >= MIN_POINTS).any():
        raise context.error(
            "no station ahead of the rotor has the total turbulence, to serve as the background: "
            "check where the rotor is"
        )
    x = counts.index[counts >= MIN_POINTS][0]
    inflow, levels = points[points["x"] == x], {}
    for name in (name for name in _BACKGROUNDS if name in points and inflow[name].notna().any()):
        known = inflow[inflow[name].notna()]
        levels[f"{name}0"] = np.interp(points["y"], known["y"], known[name])
    instead = ", in place of the file's own" if {"k0", "kw"} & set(points) else ""
    context.note("background", f"The background is that of x/D = {x:.4g}, at the same y{instead}.")
    if not points["y"].between(inflow["y"].min() - 0.1, inflow["y"].max() + 0.1).all():
        text = "Assumed: beyond the ends of the upstream profile, the background stays as there."
        context.warn("assumed.background", text)
    return points.assign(**levels).drop(columns="kw", errors="ignore")
