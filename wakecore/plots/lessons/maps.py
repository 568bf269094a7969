"""Maps over the wake, mirrored about its axis, with the rotor and the chosen point."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import maps, styles
from wakecore.plots.core.chart import Axis, Colours, Frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.shapes import (
    Curve,
    Image,
    Label,
    mirrored,
)
from wakecore.plots.core.styles import ON_MAP, Style
from wakecore.plots.core.units import number
from wakecore.plots.lessons.context import LessonContext
from wakecore.plots.lessons.styles import KW, MARGIN, x_axis
from wakecore.results.models import ROTOR_RADIUS, added_intensity
from wakecore.scenario.station import StationDiagnostics

CHART = replace(maps.MAP_WITH_DOTS, radial="y", margin=MARGIN)
_POINT = (styles.dots(ON_MAP, 9), styles.dots(styles.MAP_GROUND, 14))  # a white dot in a dark ring
_HALF = Style("", ON_MAP, width=1.5)
_SHOWN = 0.55  # the fraction of the solved radius that is in view
_LEAST_EDGE = 1.4
_NEAR_POINT = 20  # cells: the integrand is singular at the point, and would leave the rest of the map black


def wake(context: LessonContext) -> Frame:
    case = context.now
    return _field("The wake's velocity deficit", case, case.result.deficit, styles.DEFICIT_COLOURS, "ΔU/U_0")


def turbulence(context: LessonContext) -> Frame:
    case = context.now
    return _field("Wake-added turbulence", case, case.result.kw, styles.TURBULENCE_COLOURS, KW)


def wind(context: LessonContext) -> Frame:
    case = context.now
    missing = 100 * case.result.deficit
    return _with_rotor(case, _field("Velocity deficit", case, missing, styles.DEFICIT_COLOURS, "ΔU [%]"))


def gusts(context: LessonContext) -> Frame:
    case = context.now
    added = 100 * added_intensity(case.result.kw, case.scenario.alpha)
    return _with_rotor(
        case, _field("Added turbulence intensity", case, added, styles.TURBULENCE_COLOURS, "ΔI [%]")
    )


def _with_rotor(case: StationDiagnostics, frame: Frame) -> Frame:
    """Replace the marker of the chosen point with a second rotor."""
    x = np.clip(case.x, 0.2 * case.scenario.x_max, 0.8 * case.scenario.x_max)
    name = Label(x, -ROTOR_RADIUS - 0.2 * _edge(case), "next turbine", "center")
    return replace(frame, curves=[maps.rotor(0), maps.rotor(case.x)], labels=[*frame.labels, name])


def origin(context: LessonContext) -> Frame:
    case, source = context.now, context.now.origin
    names, label = ("X/D", "ρ/D"), "share per D² [%]"
    if source is None:
        return _frame("No turbulence reaches this point", case, None, Colours("magma", 0, 1, label), names)
    share = 100 * source.density / source.kw
    top = round_above(share[:-_NEAR_POINT], 0.1 * share)
    if share.max() > top:
        label += f", up to {number(share.max(), 2)} at the point"
    image = Image(
        source.upstream, np.append(-source.rho[::-1], source.rho), np.hstack([share[:, ::-1], share])
    )
    frame = _frame("Where it was produced", case, image, Colours("magma", 0, top, label), names)

    start, height = case.x - source.half_distance, -0.7 * _edge(case)
    bracket = Curve([start, start, case.x, case.x], height * np.array([0.9, 1, 1, 0.9]), _HALF)
    left = min(start, 0.2 * case.scenario.x_max)  # so that the words fit on a phone
    words = Label(left, 1.06 * height, f"half arose within {number(source.half_distance, 2)} D")
    return replace(frame, curves=[*frame.curves, bracket], labels=[words])


def _field(title: str, case: StationDiagnostics, values: np.ndarray, palette: str, label: str) -> Frame:
    image = Image(case.result.x, mirrored(case.result.r[::2], -1), mirrored(values[:, ::2]))
    frame = _frame(title, case, image, Colours(palette, 0, round_above(values), label), ("x/D", "r/D"))
    turbine = Label(0, ROTOR_RADIUS + 0.35 * _edge(case), "turbine")
    return replace(frame, labels=[turbine, Label(0.6 * case.scenario.x_max, 0.95 * _edge(case), "wind →")])


def _frame(
    title: str, case: StationDiagnostics, image: Image | None, colours: Colours, names: tuple[str, str]
) -> Frame:
    radius, along = case.result.r[-1], x_axis(case, names[0])
    along = along._replace(low=along.low - 0.015 * along.high)  # room for the whole rotor
    marks = [maps.rotor(0), Curve([case.x] * 2, [-radius, radius], maps.STATION)]
    marks += [Curve([case.x], [case.r], style) for style in _POINT]
    return Frame(title, along, Axis(-_edge(case), _edge(case), names[1]), marks, image=image, colours=colours)


def _edge(case: StationDiagnostics) -> float:
    return max(_LEAST_EDGE, _SHOWN * float(case.result.r[-1]), 1.05 * case.r)
