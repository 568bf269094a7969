"""The row of stations, the scales and the slides, on made-up curves whose answers are known."""

import struct
import warnings
from dataclasses import replace

import numpy as np
import pytest
from matplotlib import font_manager

from wakecore.notes import verbatim
from wakecore.plots.core import styles
from wakecore.plots.core.captions import caption_of
from wakecore.plots.core.chart import Axis
from wakecore.plots.core.render import text
from wakecore.plots.core.render.overlay import to_holoviews
from wakecore.plots.core.render.slide import _figure, slide
from wakecore.plots.core.row import ROW_CHART, Points, row_frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.shapes import Curve, Label, clip_curve

R = np.linspace(0, 1, 21)
LINE = styles.MODELS["model"]


def row(values, style=LINE, **more):
    return row_frame("Title", "k_w", 3 + np.arange(len(values)), R, {"own": (values, style)}, **more)


@pytest.mark.parametrize("seed", range(5))
def test_no_curve_or_point_leaves_its_panel_and_the_legend_says_what_is_cut(seed):
    values = np.random.default_rng(seed).normal(0.5, 2, (4, R.size))
    frame = row(values, top=1, points=Points.on_grid(R, values))
    for across in frame.data["curves"]["xs"]:
        steps = np.diff(np.floor(across))
        assert not steps[np.isfinite(steps)].any()
    out = ((values < -0.1) | (values > 1.05)).sum()
    assert frame.data["dots"]["x"].size == values.size - out
    assert [style.label for style in frame.legend] == [
        "This model (off scale)",
        f"Measured ({out} off scale)",
    ]
    np.testing.assert_allclose(frame.data["readings"]["own"].reshape(4, -1)[:, :-1], values, rtol=1e-6)


def test_a_cut_curve_ends_where_it_crosses_the_edge():
    values, along = clip_curve(np.array([0.0, 4, 0]), np.array([0.0, 1, 2]), 0, 1)
    np.testing.assert_array_equal([values, along], [[0, 1, np.nan, 1, 0], [0, 0.25, 1, 1.75, 2]])


def test_axes_end_at_round_numbers():
    ends = [round_above(values) for values in ([0.00191], [-3.1, 1], [0.3], [0], [np.nan], [])]
    assert ends == [0.002, 4, 0.3, 1, 1, 1]


def test_data_without_a_layer_are_not_ignored():
    frame = replace(row(np.ones((1, R.size))), labels=[Label(0, 0, "text")])
    with pytest.raises(KeyError, match="no layer for labels"):
        to_holoviews(ROW_CHART, frame)


def test_an_axis_without_ticks_shows_only_its_rows_names():
    frame = replace(row(np.ones((1, R.size))), y=Axis(0, 0.7, ("first", "second"), {}))
    svg = slide(ROW_CHART, frame, caption_of(None), "svg").content.decode()
    assert ("<!-- second -->" in svg, "<!-- 0.2 -->" in svg) == (True, False)


def test_a_long_caption_makes_the_picture_taller_and_not_the_plot_flat():
    frame = row(np.ones((1, R.size)))
    captions = (caption_of(None, *(f"Warning {n}. " * 14 for n in range(count))) for count in (9, 40))
    sizes = [struct.unpack(">II", slide(ROW_CHART, frame, each, "png").content[16:24]) for each in captions]
    assert sizes[0] == (1920, 1080)
    assert sizes[1][1] > 1600


def test_a_legend_of_five_long_pins_leaves_the_plot_half_of_the_slide():
    names = [f"{count}. Predicted, thrust coefficient 0.{count}" for count in range(1, 6)]
    names += ["This model", "Ishihara & Qian", "Crespo & Hernández", "Not validated"]
    frame = replace(
        row(np.ones((1, R.size))), curves=[Curve([], [], replace(LINE, label=name)) for name in names]
    )
    figure = _figure(ROW_CHART, frame)
    figure.draw_without_rendering()
    legend = figure.axes[0].get_legend().get_window_extent()
    assert figure.axes[0].get_position().height > 0.5
    assert 0 < legend.x0 < legend.x1 < figure.bbox.width


def chinese_slide():
    frame = row(np.ones((1, R.size)), replace(LINE, label=verbatim("高推力 $k_w$")))
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # Matplotlib warns of each glyph that it lacks
        return slide(ROW_CHART, frame, caption_of(None, "Pin 1, 高推力: C_T = 0.8"), "svg")


@pytest.mark.skipif(bool(text.fonts_for("高推力")[1]), reason="no Chinese font is installed")
def test_chinese_names_keep_their_glyphs():
    made = chinese_slide()
    assert made.warning == ""
    assert made.content.decode().count("高推力") == 2


def test_without_a_font_the_slide_says_why_it_lacks_them(monkeypatch):
    own = [font for font in font_manager.fontManager.ttflist if font.name == text.FONT]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    made = chinese_slide()
    assert "No font on the server has 3 of the characters" in made.warning
    assert "No font on the server" in made.content.decode()
