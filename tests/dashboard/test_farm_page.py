"""The Farm page without a browser. Its work runs in a thread here, to spare a worker's start."""

import io
import json
import os
import re
from threading import Event
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest

from dashboard.pages import farm as farm_package
from dashboard.pages.farm.view import FarmPage
from dashboard.state import State
from tests.dashboard.tabs import Tab
from wakecore import InputError, WakecoreError
from wakecore.farm import cases, effective_turbulence, engine, notes

needs_pywake = pytest.mark.skipif(not engine.has_pywake(), reason="needs PyWake")


@pytest.fixture
def opened(server, monkeypatch):
    def open_page(**link):
        tab = Tab(urlencode({f"farm.{key}": text for key, text in link.items()})).connect()
        page = FarmPage(tab.state)
        server.finish(page.farm, page.curves)
        return page, tab

    monkeypatch.setattr(cases, "SPACINGS", (3, 7))
    monkeypatch.setattr(cases, "_MAP_POINTS", 2000)
    return open_page


@pytest.fixture
def move(server):
    def set_control(page, name, value):
        page.block.receive(name, value)
        server.finish(page.farm, page.curves)

    return set_control


def downloaded(page, table, wait=lambda: None):
    """A CSV export's table, and the farm that its header describes."""
    files = []
    page.block.download = lambda _, content: files.append(content)
    page.block.receive(f"{table}_csv")
    wait()
    header = re.search(rb"^# farm: (.*)$", files[0], re.MULTILINE)[1]
    return pd.read_csv(io.BytesIO(files[0]), comment="#"), json.loads(header)


def reading(page, plot, column):
    return page.plots[plot].frame.data["readings"][column]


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
    assert reading(page, "power", "coupled") == pytest.approx(power, rel=1e-5)
    assert reading(page, "yield", "power_in_this_wind_coupled")[0] == pytest.approx(power.mean(), rel=1e-5)
    worst = 100 * float(effective_turbulence(around, 4).max())
    assert reading(page, "fatigue", "effective_turbulence_coupled")[0] == pytest.approx(worst, rel=2e-3)
    assert f"make {power.mean():.0f} %" in page.block.parts["answer"]
    assert page.block.parts["status"] == page.block.parts["curves_status"] == ""


@needs_pywake
def test_settings_reach_the_link_the_plots_and_the_exports(opened, move):
    page, tab = opened(per_row="2")
    curves = page.curves.result
    move(page, "spacing", 4)
    page.plots["map"].block.receive("map", "intensity")
    assert page.curves.result is curves
    assert set(tab.link().split("&")) == {"farm.per_row=2", "farm.spacing=4", "farm.map=intensity"}
    assert page.plots["map"].frame.colours.label == "I [%]"
    assert page.plots["yield"].frame.data["curves"]["xs"][0].tolist() == [4, 4]
    for plot in page.plots.values():
        assert plot.caption().about["farm"]["spacing"] == 4
        assert "model.own" in [note.code for note in plot.caption().about["model"]]
    assert notes.EFFECTIVE_TURBULENCE in page.plots["fatigue"].caption().lines
    assert b"<svg" in page.plots["fatigue"].picture("svg")().content
    assert downloaded(page, "turbines")[0].east_D.tolist() == [0, 4]
    assert downloaded(page, "spacing")[0].spacing_D.tolist() == [3, 3, 7, 7]


@needs_pywake
def test_old_results_are_marked_and_exported_with_their_own_inputs(opened, server):
    page, _ = opened(layout="grid", per_row="2", rows="6")
    server.stall()
    for name, value in (("wohler", 4), ("speed", 12), ("per_row", 20)):  # the last is refused
        page.block.receive(name, value)
        assert "stale" in page.block.parts["curves_status"]
        assert ("stale" in page.block.parts["status"]) == (name != "wohler")
        assert all(plot.caption().about["farm"]["speed"] == 8 for plot in page.plots.values())
    turbines, inputs = downloaded(page, "turbines")
    assert (len(turbines), inputs["speed"]) == (12, 8)
    spacings, inputs = downloaded(page, "spacing")
    assert (len(spacings), inputs["speed"], inputs["wohler"]) == (4, 8, 10)


@needs_pywake
def test_a_table_that_is_asked_for_early_comes_whole_once_it_is_solved(opened, server):
    page, _ = opened(per_row="2")
    page.block.receive("wohler", 4)
    spacings, inputs = downloaded(page, "spacing", wait=lambda: server.finish(page.farm, page.curves))
    assert (len(spacings), inputs["wohler"]) == (4, 4)


@needs_pywake
def test_incomplete_curves_are_marked_and_never_exported(opened, move, server, monkeypatch):
    page, _ = opened(per_row="2")
    solve, previewed = cases._in_all_winds, Event()

    def failing_at_the_second_spacing(case, model):
        if case.spacing == 7:
            previewed.wait(60)
            raise WakecoreError("out of memory")
        return solve(case, model)

    with monkeypatch.context() as patch:
        patch.setattr(cases, "_in_all_winds", failing_at_the_second_spacing)
        page.block.receive("speed", 9)
        server.run_until(lambda: not page.curves.result.complete)
        files, messages = [], []
        page.block.download = lambda name, _: files.append(name)
        page.block.notify = lambda _, kind: messages.append(kind)
        page.block.receive("spacing_csv")
        for _ in ("while it runs", "after it has failed"):
            assert "Incomplete" in page.block.parts["curves_status"]
            with pytest.raises(InputError, match="incomplete"):
                page.plots["yield"].picture("svg")
            previewed.set()
            server.finish(page.curves)
        assert (files, messages, list(page.block.disabled)) == ([], ["busy", "error"], ["spacing_csv"])
        with pytest.raises(InputError, match="incomplete"):
            downloaded(page, "spacing")
        assert downloaded(page, "turbines")[1]["speed"] == 9
    move(page, "again", "")
    assert downloaded(page, "spacing")[0].spacing_D.tolist() == [3, 3, 7, 7]


@needs_pywake
def test_too_large_a_farm_is_refused_and_a_smaller_one_then_solved(opened, move):
    page, _ = opened(layout="grid", per_row="20", rows="6")
    assert {"120", "100"} <= set(re.findall(r"\d+", page.block.parts["status"]))
    for table in ("turbines", "spacing"):
        with pytest.raises(InputError):
            downloaded(page, table)
    move(page, "per_row", 2)
    assert page.farm.result.value.positions.shape == (2, 12)


def test_bad_link_keys_are_named_before_the_page_is_opened():
    tab = Tab("farm.spacing=99&farm.spaceing=5&farm.layout=moon&farm.rows=3").connect()
    assert all(key in tab.told[0] for key in ("farm.spacing", "farm.spaceing", "farm.layout"))
    assert tab.link() == "farm.rows=3"


@needs_pywake
def test_a_scenario_file_brings_its_farm_to_an_open_page(opened, server):
    page, tab = opened(per_row="2")
    tab.open(Tab("farm.per_row=3&farm.spacing=5").connect().saved())
    server.finish(page.farm, page.curves)
    assert downloaded(page, "turbines")[0].east_D.tolist() == [0, 5, 10]
    assert page.block.values["spacing"] == 5


@needs_pywake
def test_a_real_farm_comes_with_its_measured_wind(opened, server, monkeypatch, tmp_path):
    page, _ = opened(per_row="2")

    def choose(*choice):
        page.settings.choose(*choice)
        server.run_until(lambda: not page.farm.running)
        return page.farm.result.value

    monkeypatch.setattr(page.curves, "needs_run", lambda _: False)  # they would take long
    if os.path.isdir(os.path.join(os.environ.get("WAKECORE_DATA", ""), "farm_rows")):
        credit = notes.about_turbines(choose("lillgrund"))[-1]
        numbers, measured = reading(page, "power", "x"), reading(page, "power", "measured")
        assert numbers[measured == 100].tolist() == [8, 24]  # the fronts of rows B and D
        assert np.isfinite(measured).sum() == 15
        assert credit.code == "farm.data_credit"
        assert credit in page.plots["power"].caption().lines
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))
    farm = choose("lillgrund", 207)
    assert (farm.case.direction, farm.case.speed, farm.case.ti) == (207, 9, 0.048)
    assert "measured" not in page.plots["power"].frame.data["readings"]
    missing = notes.about_turbines(farm)[-1]
    assert missing.code == "farm.data_missing"
    assert missing in page.block.parts["about_farm"]
    # The curves on show are still those of the row, and do not mark this farm.
    assert page.plots["yield"].caption().about["farm"]["layout"] is None
    assert len(page.plots["yield"].frame.legend) == 4
