"""The one way to draw curves on an axis: its legend, its tooltip and its axis."""

import holoviews as hv
import numpy as np
import pytest

from wakecore.notes import is_verbatim, verbatim
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis
from wakecore.plots.core.curves import Curve, curves_chart, curves_frame, fitted_axis
from wakecore.plots.core.render.overlay import to_holoviews
from wakecore.plots.core.styles import Style

X = Axis(0, 4, "x/D")
LINE, OTHER = Style("Line", styles.BLUE), Style("Other", styles.ORANGE)
DOTS, MORE_DOTS = Style("Dots", styles.RED, alpha=0.8, mark="dot"), Style("More", styles.GREY, mark="dot")


def test_the_tooltip_reads_each_line_at_the_first_curves_x_and_never_invents_a_dot():
    x = np.arange(4.0)
    curves = [
        Curve(x, x**2, LINE, "line"),
        Curve([1, 3], [10, 30], OTHER, "other"),
        Curve(x, -x, DOTS, "dots"),
        Curve([0.5, 2.5], [1, 1], MORE_DOTS, "elsewhere"),
    ]
    frame = curves_frame("", X, "y", curves)
    assert frame.tooltip == {"x": "x/D", "line": "Line", "other": "Other", "dots": "Dots"}
    np.testing.assert_array_equal(frame.data["readings"]["other"], [np.nan, 10, 20, 30])


def test_the_legend_marks_what_leaves_the_axis_and_omits_what_is_not_drawn():
    pin = Style(verbatim("my_c"), styles.PINK)
    curves = [Curve([0, 1], [0, 1], LINE), Curve([0, 1], [0, 2], pin), Curve([], [], DOTS)]
    frame = curves_frame(
        "", X, Axis(0, 1), curves, vertical=[(2, styles.STATION)], stretches=[(0, 3, styles.NOT_VALIDATED)]
    )
    assert frame.legend == [LINE, styles.off_scale(pin), styles.NOT_VALIDATED]
    assert is_verbatim(frame.legend[1].label)


def test_each_set_of_dots_keeps_its_points_and_its_label_in_holoviews():
    frame = curves_frame("", X, "y", [Curve([1, 2], [3, 4], DOTS), Curve([3], [5], MORE_DOTS)])
    plot = to_holoviews(curves_chart(), frame)
    drawn = {each.label: each.array().tolist() for each in plot if isinstance(each, hv.Scatter)}
    assert drawn == {"Dots": [[1, 3], [2, 4]], "More": [[3, 5]]}


@pytest.mark.parametrize("seed", range(20))
def test_a_fitted_axis_holds_zero_and_every_value_without_wasting_room(seed):
    rng = np.random.default_rng(seed)
    values = 10.0 ** rng.uniform(-8, 8) * (rng.normal(size=5) + rng.choice([-5, 0, 5]))
    low, high, *_ = fitted_axis("", values, [np.nan])
    least, most = min(values.min(), 0), max(values.max(), 0)
    assert 1.4 * least <= low <= least <= most <= high <= 1.4 * most
