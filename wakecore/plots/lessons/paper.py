"""Counterparts of the paper's figures, for its two cases. These are not the paper's own curves."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.shapes import (
    Curve,
)
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number
from wakecore.plots.lessons import across
from wakecore.plots.lessons.context import LessonContext
from wakecore.plots.lessons.styles import KW, x_axis
from wakecore.plots.wake.case_comparison import (
    COLOURS,
    RADII,
    STATIONS,
    case_curves,
    cases_frame,
    paper_cases,
)
from wakecore.results.models import SHOWN_OVERLAYS

_R_AXIS = Axis(0, RADII[-1], "r/D")
_SHAPES = {"double_gaussian": ("double Gaussian", ()), "gaussian": ("Gaussian", (7, 4))}


def shapes(context: LessonContext) -> Frame:
    x = context.now.x
    curves = [
        Curve(
            RADII,
            scenario.replace(profile=profile).solve([x], RADII).deficit[0],
            Style(f"{name}: {shape}", colour, dash, 2.2),
        )
        for (name, scenario), colour in zip(paper_cases().items(), COLOURS, strict=False)
        for profile, (shape, dash) in _SHAPES.items()
    ]
    return curves_frame(f"Velocity deficit at x = {number(x)} D", _R_AXIS, "ΔU/U_0", curves)


def eddy_viscosity(context: LessonContext) -> Frame:
    return _input_along_x(context, "nu_t", "Eddy viscosity", "ν_t/(U_0 D)")


def psi_line(context: LessonContext) -> Frame:
    return _input_along_x(context, "psi", "Dissipation parameter", "Ψ/D²")


def _input_along_x(context: LessonContext, name: str, title: str, label: str) -> Frame:
    result = context.now.result
    curves = [
        Curve(result.x, scenario.solve(result.x, []).inputs()[name], Style(case, colour, (), 2.5))
        for (case, scenario), colour in zip(paper_cases().items(), COLOURS, strict=False)
    ]
    yours = Curve(result.x, result.inputs()[name], Style("Your case", styles.GREY, (6, 6), 2.5))
    return curves_frame(title, x_axis(context.now), label, [yours, *curves])


def disc_budget(context: LessonContext) -> Frame:
    frame = across.budget(replace(context, now=context.preset("fs")))
    return replace(frame, title=f"The free-stream case’s budget at x = {number(context.now.x)} D")


def both_rows(_: LessonContext) -> Frame:
    return cases_frame(paper_cases(), STATIONS, SHOWN_OVERLAYS)


def both_profiles(context: LessonContext) -> Frame:
    x = context.now.x
    curves = case_curves(paper_cases(), np.array([x]), SHOWN_OVERLAYS).values()
    lines = [Curve(RADII, values[0], style) for values, style in curves]
    return curves_frame(f"Both cases at x = {number(x)} D", _R_AXIS, KW, lines)
