"""Stations ahead of the rotor: they show where it is, and may give the inflow."""

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore.reading.context import Context
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import ask

_BACKGROUNDS = ("k", "uu", "vv", "ww", "uv")
_FAINT = 0.05  # U0; a dip across a profile that is no wake


def check_rotor(points: pd.DataFrame, context: Context) -> None:
    """Ask where the rotor is if the wake begins well after x = 0, as where x starts at a domain's inlet."""
    mapped = context.blocks[0].mapped
    if "x" in context.options.rotor or not (factor := mapped.factor("x")):
        return
    if factor < 0 and points["x"].max() <= 0:
        doubt = f"{mapped.table.label}: all of it lies upstream: where is the rotor?"
        raise ask("rotor", doubt, {}, rotor="x=VALUE")
    profiles = points.groupby("x")["deficit"]
    dips = (profiles.max() - profiles.min())[profiles.count() >= MIN_POINTS]
    behind = dips[dips.index >= 0.5]
    if behind.empty or behind.iloc[0] > min(_FAINT, 0.2 * behind.max()) or behind.max() < 2 * _FAINT:
        return
    start = int(np.argmax(dips.to_numpy() > 0.5 * dips.max()))
    last, first = (float(f"{x / factor:.4g}") for x in dips.index[[start - 1, start]])
    is_plane = dips.index[start] - dips.index[start - 1] < 0.5
    places = {f"At x = {first:g}, where the wake begins": {"rotor": {"x": first}}} if is_plane else {}
    doubt = f"{mapped.table.label}: there is no wake before x = {last:g} to {first:g}: where is the rotor?"
    raise ask("rotor", doubt, places | {"At x = 0": {"rotor": {"x": 0}}}, rotor="x=VALUE")


def with_upstream_background(points: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Add k0 and the stresses' backgrounds from the station that the rotor disturbs least."""
    if (inflow := _foremost(points, "k")) is None:
        raise context.error(
            "no station ahead of the rotor has the total turbulence, to serve as the background: "
            "check where the rotor is"
        )
    levels = {
        f"{name}0": _at_points(points, inflow, name, context)
        for name in _BACKGROUNDS
        if name in points and inflow[name].notna().any()
    }
    instead = ", in place of the file's own" if {"k0", "kw"} & set(points) else ""
    where = f"x/D = {inflow['x'].iloc[0]:.4g}, at the same {context.options.along[0]}"
    context.note("background", f"The background is that of {where}{instead}.")
    return points.assign(**levels).drop(columns="kw", errors="ignore")


def with_upstream_inflow(points: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Add U_in and the background of an upstream station to vertical profiles, if no column gives them."""
    for name in ("U_in", "k0"):  # A file of the inflow alone may have these headings.
        if (own := _foremost(points, name)) is not None and points[name][points["x"] > 0].isna().all():
            points = points.assign(**{name: _at_points(points, own, name, context)})
    is_asked, inflow = context.options.upstream == "background", _foremost(points, "deficit")
    if inflow is None:
        return with_upstream_background(points, context) if is_asked else points
    if _foremost(points, "k") is not None and (is_asked or not {"k0", "kw"} & set(points)):
        points = with_upstream_background(points, context)
    if "U_in" in points and not is_asked:
        return points
    context.note("inflow.upstream", f"The inflow's speed is that of x/D = {inflow['x'].iloc[0]:.4g}.")
    points = points.assign(U_in=1 - _at_points(points, inflow, "deficit", context))
    return points[points["x"] != inflow["x"].iloc[0]]


def _foremost(points: pd.DataFrame, name: str) -> pd.DataFrame | None:
    """Return the points of the station farthest ahead of the rotor that has a profile of this quantity."""
    counts = points[points["x"] < 0].groupby("x")[name].count() if name in points else pd.Series()
    stations = counts.index[counts >= MIN_POINTS]
    return points[points["x"] == stations[0]] if stations.size else None


def _at_points(points: pd.DataFrame, inflow: pd.DataFrame, name: str, context: Context) -> Array:
    if not points["y"].between(inflow["y"].min() - 0.1, inflow["y"].max() + 0.1).all():
        text = "Assumed: beyond the ends of the upstream profile, the background stays as there."
        context.warn("assumed.background", text)
    known = inflow[inflow[name].notna()]
    return np.interp(points["y"], known["y"], known[name])
