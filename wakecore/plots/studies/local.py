"""The tornado chart of elasticities, and the map of where one parameter acts."""

from dataclasses import replace

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from scipy.interpolate import RectBivariateSpline

from wakecore.plots.core import maps, styles
from wakecore.plots.core.bars import BARS_CHART, bars_frame
from wakecore.plots.core.chart import Axis, Colours, Frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.shapes import (
    Curve,
    Image,
    mirrored,
)
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number
from wakecore.plots.studies import wording
from wakecore.plots.studies.study_view import StudyChart, StudyView, visible_radius
from wakecore.results.validity import VALIDATED
from wakecore.studies.local import can_be_zero
from wakecore.studies.quantities import variable_name
from wakecore.studies.ranges import value_of

# The relative map ends where k_w falls to this share of its peak. A tinier k_w changes by large factors.
MAPPED_SHARE = 0.02
_COLOURS = "RdBu_r"  # white at zero
_COLOURED_PERCENTILE = 95
_PIXELS = (451, 301)  # about those of the screen, so that the map's edge is smooth
_OUTLINE = Style(f"k_w at {100 * MAPPED_SHARE:g} % of its peak", styles.GREY, width=1.6)
_ROTOR = Style("", styles.MUTED, width=4)
_LIMIT = Style("The paper’s {:g} to {:g} D".format(*VALIDATED), styles.GREY, (1, 4), width=1.5)


def by_size(view: StudyView) -> list[str]:
    """Return the parameters, largest elasticity first."""
    found = view.data.elasticity.sel(quantity=view.quantity)
    order = np.argsort(-np.abs(np.nan_to_num(found.values)).round(6), kind="stable")
    return found.parameter.values[order].tolist()


def mapped_parameter(view: StudyView) -> str:
    """Return the parameter to map: the chosen one if the study has it, or else that of the mixing."""
    names = view.study.settings["parameters"]
    return next(name for name in (view.options.mapped, "nu_plateau", "ti", *names) if name in names)


def tornado_frame(view: StudyView) -> Frame:
    names = by_size(view)
    found = view.data.sel(quantity=view.quantity, parameter=names)
    values = {model: found[variable_name("elasticity", model)].values for model in view.models}
    reach = round_above(*values.values())
    x_axis, rows = Axis(-reach, reach, "Elasticity [% per %]"), [wording.named(name) for name in names]
    return bars_frame(view.with_case(f"{view.title}: elasticities"), x_axis, rows, view.bars(values))


def map_frame(view: StudyView) -> Frame:
    name, units, found = mapped_parameter(view), view.units, view.data
    x, across = found.x.values * units.x.factor, found[view.across].values * units.r.factor
    kw, slope = found.kw.values, found.kw_derivative.sel(parameter=name).values
    edge = visible_radius(across, np.where(kw > MAPPED_SHARE / 2 * kw.max(), 1.0, 0.0))
    if view.across == "r":
        across, kw, slope = mirrored(across, -1), mirrored(kw), mirrored(slope)
    bottom, symbol = max(-edge, across[0]), wording.symbol(name)
    # Seen from above, the map is symmetric, and so its axis is y.
    vertical = (units.y if view.across == "r" else units.z).axis(bottom, edge)
    axes = units.x.axis(x[0] - 0.015 * (x[-1] - x[0]), x[-1]), vertical
    if np.isnan(slope).any():
        return Frame(f"A solve that {symbol} needs has failed", *axes)

    pixels = np.linspace(x[0], x[-1], _PIXELS[0]), np.linspace(bottom, edge, _PIXELS[1])
    kw, slope = (RectBivariateSpline(x, across, each, kx=1, ky=1)(*pixels) for each in (kw, slope))
    least, bracketed = MAPPED_SHARE * kw.max(), f"({symbol})" if "/" in symbol else symbol
    if view.options.change == "plain":
        values, label = slope * view.kw.factor, f"∂k_w/∂{bracketed}"
        top = round_above(values)
    else:
        values, label = slope / np.where(np.abs(kw) > least, kw, np.nan), f"∂ln k_w/∂{bracketed}"
        if not can_be_zero(name):
            values, label = values * value_of(view.study.scenario, name), f"∂ln k_w/∂ln {bracketed}"
        top = round_above(np.nanpercentile(np.abs(values), _COLOURED_PERCENTILE))

    marks = [
        maps.contour(Image(*pixels, np.abs(kw)), least, _OUTLINE),
        *(Curve([at * units.x.factor] * 2, [bottom, edge], _LIMIT) for at in VALIDATED),
        maps.rotor(0, _ROTOR, units.r.factor),
    ]
    if abs(extreme := values.flat[np.nanargmax(np.abs(values))]) > top:
        colour = to_hex(colormaps[_COLOURS](float(extreme > 0)))
        marks.append(Curve([], [], Style(f"Off scale, up to {number(extreme, 2)}", colour, mark="patch")))
    title = view.with_case(f"Where {symbol} acts: {label}{'' if extreme else ' is zero everywhere'}")
    return Frame(
        title, *axes, marks, image=Image(*pixels, values), colours=Colours(_COLOURS, -top, top, label)
    )


CHARTS = {
    "local-tornado": StudyChart(BARS_CHART, tornado_frame),
    "local-map": StudyChart(replace(maps.MAP_CHART, dark=False), map_frame),
}
