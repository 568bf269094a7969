"""Cuts through the hub: the sheared wake from the side, and profiles upwards and sideways at a station."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.scales import fitted_axis
from wakecore.plots.core.shapes import (
    Curve,
)
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number
from wakecore.plots.lessons.context import LessonContext
from wakecore.plots.lessons.styles import DASHED, KW, LIVE
from wakecore.plots.shear import side_map
from wakecore.plots.shear.scene import SideScene
from wakecore.results.models import MODEL, ROTOR_RADIUS
from wakecore.scenario.station import StationDiagnostics

_INFLOW = replace(DASHED, label="Inflow")
_ROUND = replace(DASHED, label="Round wake, without shear or ground")
_TIPS = [(-ROTOR_RADIUS, styles.BLADE_TIPS), (ROTOR_RADIUS, styles.BLADE_TIPS)]
_REACH = 1.3  # [D] from the hub
_CLEARANCE = 0.02  # [D]: nearer the ground, the power law falls to zero and the wake's speed below it
_Y = np.linspace(-_REACH, _REACH, 131)


def side(context: LessonContext) -> Frame:
    case = context.now
    return side_map.map_frame(SideScene(case.scenario, case.result, station=case.x))


def vertical_speed(context: LessonContext) -> Frame:
    case, z = context.now, _heights(context.now, _CLEARANCE)
    sheared = case.result.in_shear()
    profiles = {
        replace(LIVE, label="In the wake"): sheared.speed(case.x, 0, z)[0, 0],
        _INFLOW: sheared.inflow(z),
    }
    speeds = 10 * np.array(list(profiles.values()))
    axis = Axis(np.floor(speeds.min()) / 10, np.ceil(speeds.max() + 0.1) / 10, "U/U_0")
    return _upright("Mean speed", case, z, profiles, axis)


def vertical_kw(context: LessonContext) -> Frame:
    case, z = context.now, _heights(context.now, 0)
    sheared = case.result.in_shear()
    profiles = {
        replace(LIVE, label="In shear"): sheared.centre_plane(case.x, z)[0],
        _ROUND: sheared.centre_plane(case.x, z, "round")[0],
    }
    return _upright("Added turbulence", case, z, profiles, fitted_axis(KW, *profiles.values()))


def lateral_speed(context: LessonContext) -> Frame:
    case = context.now
    speed = 1 - case.result.deficit_at([case.x], np.abs(_Y))[0]
    curves = [Curve(_Y, speed, replace(LIVE, label="In the wake")), Curve(_Y, np.ones(_Y.size), _INFLOW)]
    return _sideways(
        "Mean speed", case, curves, Axis(min(0.5, np.floor(10 * speed.min()) / 10), 1.05, "U/U_0")
    )


def lateral_kw(context: LessonContext) -> Frame:
    case = context.now
    kw = case.station.kw_of(MODEL, r=np.abs(_Y))[0]
    return _sideways("Added turbulence", case, [Curve(_Y, kw, LIVE)], KW)


def _heights(case: StationDiagnostics, clearance: float) -> np.ndarray:
    """Return heights from the hub, starting this far above the ground."""
    return np.linspace(clearance - case.scenario.hub_height, _REACH, 121)


def _upright(
    subject: str, case: StationDiagnostics, z: np.ndarray, profiles: dict[Style, np.ndarray], values: Axis
) -> Frame:
    hub = case.scenario.hub_height
    height = Axis(0, hub + _REACH, "height above the ground [D]")
    curves = [Curve(profile, hub + z, style) for style, profile in profiles.items()]
    rows = {f"curve{index}": (curve.style.label, curve.x) for index, curve in enumerate(curves)}
    return curves_frame(
        f"{subject} at x = {number(case.x)} D",
        values,
        height,
        curves,
        vertical=[(0, styles.GUIDE)],
        horizontal=[(hub, styles.GUIDE), *((hub + tip, style) for tip, style in _TIPS)],
        readings={"height": ("Height [D]", hub + z), **rows},
    )


def _sideways(subject: str, case: StationDiagnostics, curves: list[Curve], y_axis: Axis | str) -> Frame:
    title = f"{subject} at hub height, x = {number(case.x)} D"
    return curves_frame(title, Axis(-_REACH, _REACH, "y/D"), y_axis, curves, vertical=_TIPS)
