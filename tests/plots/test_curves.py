"""The one way to draw curves on an axis: its legend, its tooltip and its axis. And bars."""

import holoviews as hv
import numpy as np
import pytest

from wakecore.notes import is_verbatim, verbatim
from wakecore.plots.core import styles
from wakecore.plots.core.bars import Bars, bars_frame
from wakecore.plots.core.chart import Axis, Chart
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.render.overlay import to_holoviews
from wakecore.plots.core.scales import fitted_axis
from wakecore.plots.core.shapes import Curve, split_at_gaps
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
    assert frame.tooltip_labels == {"@x": "x/D", "@line": "Line", "@other": "Other", "@dots": "Dots"}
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
    plot = to_holoviews(Chart(), frame)
    drawn = {each.label: each.array().tolist() for each in plot if isinstance(each, hv.Scatter)}
    assert drawn == {"Dots": [[1, 3], [2, 4]], "More": [[3, 5]]}


def test_bars_stay_in_their_rows_in_order_and_a_missing_value_has_none():
    series = [Bars("a", [2, -1], LINE, 3, intervals=[(1, 3), (-2, 0)]), Bars("b", [np.nan, 4], OTHER)]
    frame = bars_frame("", "x", ["upper", "lower"], series, numbered=True)
    (a_upper, a_lower), (b_lower,), whiskers = (split_at_gaps(curve) for curve in frame.curves[:3])
    assert frame.y.label == ("lower", "upper")
    assert [bar[1, 0] for bar in (a_upper, a_lower, b_lower)] == [2, -1, 4]
    heights = np.concatenate([bar[1:3, 1] for bar in (b_lower, a_lower, a_upper)])
    assert (np.diff([0, *heights[:4], 1, *heights[4:], 2]) > 0).all()
    assert whiskers[0][2:4] == pytest.approx(np.array([[1, 1.6], [3, 1.6]]))  # the upper 3/4 of 1.1 to 1.9
    assert [label.text.strip() for label in frame.labels] == ["2", "−1", "4"]


@pytest.mark.parametrize("seed", range(20))
def test_a_fitted_axis_holds_zero_and_every_value_without_wasting_room(seed):
    rng = np.random.default_rng(seed)
    values = 10.0 ** rng.uniform(-8, 8) * (rng.normal(size=5) + rng.choice([-5, 0, 5]))
    low, high, *_ = fitted_axis("", values, [np.nan])
    least, most = min(values.min(), 0), max(values.max(), 0)
    assert 1.4 * least <= low <= least <= most <= high <= 1.4 * most
