"""The Farm page without a browser. Its work runs in a thread here, to spare a worker's start."""

import io
import os

import numpy as np
import pandas as pd
import pytest

from dashboard.pages import farm as farm_package
from dashboard.pages.farm import layout
from dashboard.server import jobs
from dashboard.server.workers import Report
from dashboard.state import State
from wakecore import InputError
from wakecore.farm import cases, effective_turbulence, engine

needs_pywake = pytest.mark.skipif(not engine.has_pywake(), reason="needs PyWake")


@pytest.fixture
def opened(monkeypatch):
    def in_thread(_name, work, send, cancelled):
        return work(Report(lambda *_: None, cancelled.is_set))

    def open_page(**link):
        state = State()
        state.work.arguments = {f"farm.{key}": text for key, text in link.items()}
        page = layout.FarmPage(state)
        page.job.wait()
        return page, state

    monkeypatch.setattr(jobs, "in_worker", in_thread)
    monkeypatch.setattr(cases, "SPACINGS", (3, 7))
    monkeypatch.setattr(cases, "_MAP_POINTS", 2000)
    return open_page


def move(page, name, value):
    page.block.receive(name, value)
    page.job.wait()


def test_without_pywake_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(engine, "find_spec", lambda name: None)
    assert "wakecore[farm]" in farm_package.page(State()).html


@needs_pywake
def test_it_shows_what_the_library_gives(opened):
    from py_wake.examples.data.hornsrev1 import V80
    from py_wake.site import UniformSite

    from wakecore.farm import wind_farm_model

    page, _ = opened(per_row="3", spacing="3", ti="0.1", wohler="4", direction="275")
    model = wind_farm_model(UniformSite(ti=0.128), V80())
    here, around = (model([0, 240, 480], [0, 0, 0], wd=wd, ws=8) for wd in (275, np.arange(360)))
    power = 100 * here.Power.values.ravel() / V80().power(8)
    assert page.plots["power"].frame.data["coupled"]["y"] == pytest.approx(power, rel=1e-5)
    assert page.plots["yield"].frame.data["readings"]["curve0"][0] == pytest.approx(power.mean(), rel=1e-5)
    worst = 100 * float(effective_turbulence(around, 4).max())
    assert page.plots["fatigue"].frame.data["readings"]["curve0"][0] == pytest.approx(worst, rel=2e-3)
    assert f"make {power.mean():.0f} %" in page.block.parts["answer"]
    assert page.block.parts["status"] == ""


@needs_pywake
def test_settings_reach_the_link_the_plots_and_the_exports(opened, monkeypatch):
    page, state = opened(per_row="2")
    move(page, "spacing", 4)
    page.plots["map"].block.receive("map", "intensity")
    assert state.work.arguments == {"farm.per_row": "2", "farm.spacing": "4", "farm.map": "intensity"}
    assert page.plots["map"].frame.colours.label == "I [%]"
    assert page.plots["yield"].frame.data["chosen"]["x"].tolist() == [4, 4]
    for plot in page.plots.values():
        said = " ".join(plot.caption().lines)
        assert "4 D apart" in said
        assert "not a published model" in said
    assert "not a site assessment" in page.plots["fatigue"].picture("svg")().content.decode().replace(
        "\n", " "
    )

    files = {}
    monkeypatch.setattr(page.block, "download", files.__setitem__)
    for name in ("turbines", "spacing"):
        page.block.receive("table", name)
    turbines, spacings = (pd.read_csv(io.BytesIO(content), comment="#") for content in files.values())
    assert turbines.east_D.tolist() == [0, 4]
    assert spacings.spacing_D.tolist() == [3, 3, 7, 7]


@needs_pywake
def test_too_large_a_farm_is_refused_and_a_smaller_one_then_solved(opened):
    page, _ = opened(layout="grid", per_row="20", rows="6")
    assert "120 turbines, and the limit here is 100" in page.block.parts["status"]
    with pytest.raises(InputError, match="Wait"):
        page.block.receive("table", "turbines")
    move(page, "per_row", 2)
    assert page.farm.places.shape == (2, 12)


@needs_pywake
def test_a_real_farm_comes_with_its_measured_wind(opened, monkeypatch, tmp_path):
    page, _ = opened(per_row="2")
    monkeypatch.setattr(cases, "SPACINGS", ())
    if os.path.isdir(os.path.join(os.environ.get("WAKECORE_DATA", ""), "farm_rows")):
        move(page, "layout", "lillgrund")
        measured = page.plots["power"].frame.data["measured"]["y"]
        assert np.flatnonzero(measured == 100).tolist() == [7, 23]  # the fronts of rows B and D
        assert np.isfinite(measured).sum() == 15
        assert "DTU Wind Energy" in " ".join(page.plots["power"].caption().lines)
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))
    page.settings.choose("lillgrund", 207)
    page.job.wait()
    assert (page.farm.case.direction, page.farm.case.speed, page.farm.case.ti) == (207, 9, 0.048)
    assert "measured" not in page.plots["power"].frame.data
    assert "wakecore validate" in page.block.parts["about_farm"]
