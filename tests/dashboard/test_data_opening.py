"""What the Data page shows before there are data: a picture, and the scoreboard a click away."""

import re

import numpy as np
import pytest

from dashboard.pages.data.dataset import EXAMPLE_FILE, EXAMPLE_SCENARIO
from tests.dashboard.data_page import Driver, results_between_actions  # noqa: F401
from wakecore import Scenario
from wakecore.measured import PUBLIC_SETS, published_scoreboard
from wakecore.measured.public.scoreboard import TABLES, mean_errors
from wakecore.results.error_band import band_of


@pytest.fixture(autouse=True)
def no_public_sets(tmp_path, monkeypatch):
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))


def test_the_sidebar_shows_only_beside_data():
    page = Driver()
    state = page.tab.state
    assert (list(page.views), state.open_page.hides_sidebar) == (["opening"], True)
    assert page.views["opening"].plot.frame.data["dots"]["x"].size > 100
    assert not page.press("example").data.state.open_page.hides_sidebar
    assert page.set(view="scoreboard").data.state.open_page.hides_sidebar
    assert page.set(view="fit").data.analysis is not None
    assert not state.open_page.hides_sidebar


def test_the_picture_shows_the_scenario_that_made_the_example():
    header = EXAMPLE_FILE.read_text(encoding="utf-8").splitlines()[1]
    stated = re.findall(r"(\w+) = ([\d.]*\d)", header)
    assert {name: float(value) for name, value in stated} == EXAMPLE_SCENARIO


@pytest.mark.parametrize("field", TABLES)
def test_the_bars_are_the_published_errors(field):
    frame = Driver(f"page=data&data.view=scoreboard&data.scored={field}").views["scoreboard"].errors.frame
    by_set, mean = mean_errors(published_scoreboard(every_set=True), field)["ishihara"]
    (bars,) = (curve for curve in frame.curves if curve.style.label.startswith("Ishihara"))
    ends, heights = (np.reshape(values, (-1, 5))[:, 1] for values in (bars.x, bars.y))
    np.testing.assert_allclose(ends, 100 * np.array([mean, *by_set.values()]))
    names = [frame.y.label[int(height)] for height in heights]
    assert names == ["Mean", *(PUBLIC_SETS[name].short_title for name in by_set)]


def test_the_ratios_fill_the_error_band_and_both_charts_export():
    view = Driver().set(view="scoreboard").views["scoreboard"]
    ratios = view.ratios.frame.data["dots"]["y"]
    band = band_of(Scenario.preset("offshore").to_dict()).factors["rotor_intensity"]
    assert (ratios.min(), ratios.max()) == pytest.approx(band, abs=0.01)
    for plot in (view.errors, view.ratios):
        assert b"<svg" in plot.picture("svg")().content
