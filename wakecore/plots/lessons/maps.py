"""Maps over the wake, mirrored about its axis, with the rotor and the chosen point."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Colours, Frame
from wakecore.plots.core.layers import Columns, Dots, Image, Labels, Paths, mirrored
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import ON_MAP, Style
from wakecore.plots.core.units import number
from wakecore.plots.lessons.context import LessonContext
from wakecore.plots.lessons.styles import KW, MARGIN, x_axis
from wakecore.results.models import ROTOR_RADIUS, added_intensity
from wakecore.scenario.station import StationDiagnostics

CHART = Chart(
    (
        Image("field"), Paths("marks"), Dots("halo", Style("", styles.MAP_GROUND, width=14)),
        Dots("point", Style("", ON_MAP, width=9)), Labels("labels", colour=ON_MAP),
        Labels("names", colour=ON_MAP, align="center"),
    ),
    hover="field", radial="y", dark=True, margin=MARGIN,
)  # fmt: skip
_ROTOR = Style("", ON_MAP, width=5)
_STATION = Style("", ON_MAP, styles.STATION.dash, width=1.2)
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
    rotors = [([x, x], [-ROTOR_RADIUS, ROTOR_RADIUS], _ROTOR) for x in (0, case.x)]
    length = case.scenario.x_max
    name = (min(max(case.x, 0.2 * length), 0.8 * length), -ROTOR_RADIUS - 0.2 * _edge(case), "Next turbine")
    data = {layer: frame.data[layer] for layer in ("field", "labels")}
    return replace(frame, data=data | {"marks": Paths.columns(rotors), "names": Labels.columns([name])})


def origin(context: LessonContext) -> Frame:
    case, source = context.now, context.now.origin
    names, label = ("X/D", "ρ/D"), "share per D² [%]"
    if source is None:
        return _frame("No turbulence reaches this point", case, {}, Colours("magma", 0, 1, label), names)
    share = 100 * source.density / source.kw
    top = round_above(share[:-_NEAR_POINT], 0.1 * share)
    start, height = case.x - source.half_distance, -0.7 * _edge(case)
    bracket = ([start, start, case.x, case.x], height * np.array([0.9, 1, 1, 0.9]), _HALF)
    words_at = min(start, 0.2 * case.scenario.x_max)  # so that they fit on a phone
    data = {
        "field": Image.columns(
            source.upstream, np.append(-source.rho[::-1], source.rho), np.hstack([share[:, ::-1], share])
        ),
        "marks": Paths.columns([*_marks(case), bracket]),
        "labels": Labels.columns(
            [(words_at, 1.06 * height, f"half arose within {number(source.half_distance, 2)} D")]
        ),
    }
    if share.max() > top:
        label += f", up to {number(share.max(), 2)} at the point"
    return _frame("Where it was produced", case, data, Colours("magma", 0, top, label), names)


def _field(title: str, case: StationDiagnostics, values: np.ndarray, palette: str, label: str) -> Frame:
    result = case.result
    image = Image.columns(result.x, mirrored(result.r[::2], -1), mirrored(values[:, ::2]))
    height = ROTOR_RADIUS + 0.35 * _edge(case)
    words = [(0, height, "Rotor"), (0.6 * case.scenario.x_max, 0.95 * _edge(case), "Wind →")]
    data = {"field": image, "labels": Labels.columns(words)}
    return _frame(title, case, data, Colours(palette, 0, round_above(values), label), ("x/D", "r/D"))


def _frame(
    title: str, case: StationDiagnostics, data: dict[str, Columns], colours: Colours, names: tuple[str, str]
) -> Frame:
    point = Dots.columns([case.x], [case.r])
    layers = {"marks": Paths.columns(_marks(case)), "halo": point, "point": point} | data
    tooltip = {"$x": names[0], "$y": names[1], "image": colours.label.partition(",")[0]}
    y_axis = Axis(-_edge(case), _edge(case), names[1])
    along = x_axis(case, names[0])
    along = along._replace(low=along.low - 0.015 * along.high)  # room for the whole rotor
    return Frame(title, along, y_axis, layers, tooltip=tooltip, colours=colours)


def _edge(case: StationDiagnostics) -> float:
    return max(_LEAST_EDGE, _SHOWN * float(case.result.r[-1]), 1.05 * case.r)


def _marks(case: StationDiagnostics) -> list[tuple[list[float], np.ndarray, Style]]:
    across = np.array([-1, 1])
    return [([0, 0], ROTOR_RADIUS * across, _ROTOR), ([case.x] * 2, case.result.r[-1] * across, _STATION)]
