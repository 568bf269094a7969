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
from dashboard.pages.farm.state import FarmState
from dashboard.pages.farm.view import FarmPage
from dashboard.server.jobs import Priority
from dashboard.state import State
from dashboard.widgets.values import value_of
from tests.dashboard.tabs import Tab
from wakecore import InputError, WakecoreError
from wakecore.farm import (
    cases,
    effective_turbulence,
    engine,
    frandsen_turbulence,
    notes,
    snapshot,
    spacing,
    speeds,
)
from wakecore.farm.catalogue import TURBINES

needs_pywake = pytest.mark.skipif(not engine.has_pywake(), reason="needs PyWake")
pytestmark = pytest.mark.filterwarnings("ignore::wakecore.farm.FarmRangeWarning")


def finish(server, page):
    server.finish(*page.results.by_name.values())


@pytest.fixture
def opened(server, monkeypatch):
    def open_page(**link):
        tab = Tab(urlencode({f"farm.{key}": text for key, text in link.items()})).connect()
        page = FarmPage(tab.state)
        finish(server, page)
        return page, tab

    monkeypatch.setattr(spacing, "SPACINGS", (3, 7))
    monkeypatch.setattr(speeds, "SPEEDS", np.array([8.0, 9]))
    monkeypatch.setattr(snapshot, "_MAP_POINTS", 2000)
    return open_page


@pytest.fixture
def move(server):
    def set_control(page, name, value):
        page.block.receive(name, value)
        finish(server, page)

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
    from py_wake.examples.data.dtu10mw import DTU10MW
    from py_wake.examples.data.hornsrev1 import Hornsrev1Site

    from wakecore.farm import wind_farm_model
    from wakecore.plots import turbulence_against_speed

    link = {"layout": "grid", "per_row": "3", "rows": "2", "spacing": "3", "ti": "0.1", "direction": "275"}
    page, _ = opened(**link, wohler="4", turbine="dtu10mw", rose="horns_rev")
    model = wind_farm_model(Hornsrev1Site(ti=0.128), DTU10MW())
    layout, alone = 3 * 178.3 * np.array([[0, 1, 2] * 2, [1, 1, 1, 0, 0, 0]]), DTU10MW().power(8)
    here, around = (model(*layout, wd=wd, ws=8) for wd in (275, np.arange(0.5, 360)))
    power = 100 * here.Power.values.ravel() / alone
    all_winds = 100 * float((around.Power * around.P).sum("wd").mean() / around.P.sum() / alone)
    assert np.delete(reading(page, "power", "coupled"), 3) == pytest.approx(power, rel=1e-5)
    assert reading(page, "yield", "power_in_this_wind_coupled")[0] == pytest.approx(power.mean(), rel=1e-5)
    assert reading(page, "yield", "power_in_all_winds_coupled")[0] == pytest.approx(all_winds, rel=2e-3)
    percentages = re.findall(r"(\d+)\N{NO-BREAK SPACE}%", page.block.parts["answer"])
    assert percentages == [f"{power.mean():.0f}", f"{all_winds:.0f}"]
    for method in (effective_turbulence, frandsen_turbulence):
        worst = 100 * float(method(around, 4).max())
        assert reading(page, "fatigue", f"{method.__name__}_coupled")[0] == pytest.approx(worst, rel=2e-3)

    mean = 0.128 * (0.75 + 3.8 / np.array([[[8, 9]]])) / (0.75 + 3.8 / 8)
    chart = turbulence_against_speed(model(*layout, ws=[8, 9], TI=mean), 4, ambient="mean")
    drawn = {element.label: element for element in chart}
    for column, label in (("model", "This model"), ("frandsen", "Frandsen’s method")):
        assert reading(page, "speeds", column) == pytest.approx(drawn[label]["y"], rel=2e-3)
    table, inputs = downloaded(page, "speeds")
    assert 100 * table.effective_turbulence_coupled.values == pytest.approx(reading(page, "speeds", "model"))
    assert inputs["i_ref"] == pytest.approx(0.128 / 1.225)
    assert {page.block.parts[name] for name in ("status", "curves_status", "speeds_status")} == {""}


@needs_pywake
def test_the_search_gives_the_least_spacing_or_says_that_there_is_none(opened, move):
    page, _ = opened(per_row="2")
    with pytest.raises(InputError):
        page.block.receive("find")
    move(page, "wanted_power", 90)
    move(page, "wanted_turbulence", 13)
    this_wind, all_winds, _, frandsen = page.results.search.result.value
    assert (notes.search_result(this_wind).code, this_wind.spacing) == ("farm.no_spacing", 7)
    assert (all_winds.is_met, all_winds.spacing) == (True, 3)
    # One neighbour, whose wake has the probability 0.06, in Frandsen's formula solved for the distance.
    in_wake = ((0.13**10 - 0.94 * 0.0768**10) / 0.06) ** 0.1
    exact = (1 / np.sqrt(in_wake**2 - 0.0768**2) - 1.5) * np.sqrt(0.806) / 0.8
    assert frandsen.spacing == np.ceil(10 * exact) / 10

    move(page, "wanted_power", 70)
    found = page.results.search.result.value[0].spacing
    for distance, is_enough in ((round(found - 0.1, 1), False), (found, True)):
        move(page, "use", distance)
        assert (reading(page, "power", "coupled").mean() >= 70) == is_enough
    move(page, "wanted_power", "")
    move(page, "wanted_turbulence", "")
    assert page.block.parts["found"] == ""


@pytest.mark.parametrize(
    ("measure", "distance", "caution"),
    [("power_in_all_winds", 2.6, "untested"), ("frandsen_turbulence", 10, "no wake at all")],
)
def test_the_search_says_when_its_answer_lies_beyond_a_models_range(measure, distance, caution):
    beyond, within = (
        notes.search_result(spacing.FoundSpacing(spacing.Goal(measure, 0.5), each, 0.5, holds_beyond=True))
        for each in (distance, 3)
    )
    assert (caution in beyond, caution in within) == (True, False)


def test_a_number_may_be_typed_with_its_unit():
    assert value_of(FarmState.param.wanted_power, "90 %", "power") == 90
    assert value_of(FarmState.param.speed, "8,5m/s", "speed") == 8.5
    with pytest.raises(InputError, match="'7 m'"):
        value_of(FarmState.param.spacing, "7 m", "spacing")


def test_the_search_copes_with_a_result_that_gets_worse_again(monkeypatch):
    monkeypatch.setitem(spacing._MEASURES, "power_in_this_wind", lambda case: 1 - abs(case.spacing - 6) / 10)
    found = spacing.find_spacing(FarmState().farm_case(), spacing.Goal("power_in_this_wind", 0.85))
    assert (found.spacing, found.is_met, found.holds_beyond) == (4.5, True, False)


@needs_pywake
@pytest.mark.parametrize("name", TURBINES)
def test_each_turbine_has_its_listed_size_and_solves_at_every_speed(name):
    case = FarmState(turbine=name, per_row=2).farm_case()
    assert case.positions()[1].diameter() == TURBINES[name].diameter
    curves = speeds.solve_speeds(case, 0.1)
    assert (np.minimum(curves.model, curves.frandsen) >= curves.ambient).all()


@needs_pywake
@pytest.mark.parametrize("direction", [5, 355])
def test_a_real_farm_is_averaged_over_directions_on_both_sides_of_north(direction):
    # Horns Rev is a parallelogram, so the opposite wind gives the same values in reverse order.
    north, south = (
        cases.in_this_wind(FarmState(layout="horns_rev", direction=each).farm_case(), "coupled").power
        for each in (direction, (direction + 180) % 360)
    )
    assert north == pytest.approx(south[::-1], abs=5e-3)


@needs_pywake
def test_long_work_follows_the_farm_and_can_be_stopped(opened, move, server, monkeypatch):
    page, _ = opened(per_row="2")
    results, priorities = page.results, []
    for computation in results.by_name.values():

        def recorded(*arguments, start=computation.start, **options):
            priorities.append(options["priority"])
            start(*arguments, **options)

        monkeypatch.setattr(computation, "start", recorded)
    chart = results.speeds.result
    move(page, "direction", 260)
    assert results.speeds.result is chart
    move(page, "ti", 0.07)
    assert priorities == [Priority.QUICK, Priority.LONG, Priority.QUICK, Priority.LONG, Priority.LONG]

    page.block.receive("i_ref", 0.1)
    page.block.receive("stop", "speeds")
    assert not results.speeds.running
    assert 'data-name="again"' in page.block.parts["speeds_status"]
    move(page, "again", "speeds")
    assert results.speeds.result.inputs.i_ref == 0.1


def wind_of(tab):
    settings = tab.state.page_state(FarmState)
    return settings.direction, settings.speed, settings.ti


@pytest.mark.parametrize(
    ("query", "wind"),
    [
        ("farm.layout=horns_rev", (270, 8, 0.056)),
        ("farm.layout=lillgrund", (222, 9, 0.048)),
        ("farm.layout=lillgrund&farm.direction=207", (207, 9, 0.048)),
        ("farm.layout=lillgrund&farm.direction=222&farm.ti=0.048", (222, 8, 0.048)),
        ("farm.layout=lillgrund&farm.direction=10", (10, 8, 0.06)),
        ("farm.layout=lillgrund&farm.ti=0.06", (270, 8, 0.06)),
    ],
)
def test_a_link_to_a_real_farm_has_a_measured_wind_unless_it_names_another(query, wind):
    tab = Tab(query).connect()
    assert wind_of(tab) == wind_of(Tab(tab.link()).connect()) == wind
    tab.state.page_state(FarmState).choose("row")
    assert tab.link() == ""


def test_leaving_a_real_farm_restores_ones_own_wind_also_after_a_reload():
    tab = Tab("farm.direction=255&farm.speed=11&farm.ti=0.09").connect()
    for layout in ("horns_rev", "lillgrund"):
        tab.state.page_state(FarmState).choose(layout)
    for each in (Tab(tab.link()).connect(tab.kept), tab):
        assert wind_of(each) == (222, 9, 0.048)
        each.state.page_state(FarmState).choose("grid")
        assert wind_of(each) == (255, 11, 0.09)


def test_a_real_farm_comes_with_its_own_rose_and_another_may_be_chosen():
    settings = Tab("farm.rose=horns_rev").connect().state.page_state(FarmState)
    settings.choose("lillgrund")
    assert settings.rose == "lillgrund"
    settings.rose = "uniform"
    settings.choose("lillgrund", 207)
    assert settings.rose == "uniform"
    settings.choose("row")
    assert settings.rose == "horns_rev"
    for query, rose in (("", "horns_rev"), ("&farm.rose=uniform", "uniform")):
        tab = Tab(f"farm.layout=horns_rev{query}").connect()
        for each in (tab, Tab(tab.link()).connect()):
            assert each.state.page_state(FarmState).rose == rose


@pytest.mark.parametrize("link", ["farm.layout=horns_rev", "farm.layout=lillgrund&farm.own_wind.speed=20"])
def test_leaving_a_real_farm_that_a_pasted_link_opened_restores_ones_own_wind(link):
    tab = Tab("farm.direction=255&farm.speed=11").connect()
    for _ in ("from a row", "from a real farm"):
        tab = Tab(link).connect(tab.kept, returning=False)
    tab.state.page_state(FarmState).choose("row")
    assert wind_of(tab) == (255, 11, 0.06)


@needs_pywake
def test_another_layout_is_shown_whole(opened, move):
    page, tab = opened(per_row="2", rows="2", zoom="farm-map.x:1:3,spacing-power.x:4:6")
    move(page, "layout", "grid")
    assert ("farm-map" in tab.link(), "spacing-power" in tab.link()) == (False, True)


@needs_pywake
def test_settings_reach_the_link_the_plots_and_the_exports(opened, move):
    page, tab = opened(per_row="2")
    curves = page.results.curves.result
    move(page, "spacing", 4)
    page.plots["map"].block.receive("map", "intensity")
    assert page.results.curves.result is curves
    assert set(tab.link().split("&")) == {"farm.per_row=2", "farm.spacing=4", "farm.map=intensity"}
    assert page.plots["map"].frame.colours.label == "I [%]"
    assert page.plots["yield"].frame.data["curves"]["xs"][0].tolist() == [4, 4]
    for plot in page.plots.values():
        assert plot.caption().about["farm"]["spacing"] == 4
        assert "model.own" in [note.code for note in plot.caption().about["model"]]
    assert notes.EFFECTIVE_TURBULENCE in page.plots["fatigue"].caption().lines
    assert b"<svg" in page.plots["fatigue"].picture("svg")().content
    assert downloaded(page, "farm")[0].east_D.tolist() == [0, 4]
    assert downloaded(page, "curves")[0].spacing_D.tolist() == [3, 3, 7, 7]


@needs_pywake
def test_old_results_are_marked_and_exported_with_their_own_inputs(opened, server):
    page, _ = opened(layout="grid", per_row="2", rows="6")
    server.stall()
    for name, value in (("wohler", 4), ("speed", 12), ("per_row", 20)):  # the last is refused
        page.block.receive(name, value)
        assert "stale" in page.block.parts["curves_status"]
        assert "stale" in page.block.parts["status"]
        assert all(plot.caption().about["farm"]["wohler"] == 10 for plot in page.plots.values())
    turbines, inputs = downloaded(page, "farm")
    assert (len(turbines), inputs["speed"]) == (12, 8)
    spacings, inputs = downloaded(page, "curves")
    assert (len(spacings), inputs["speed"], inputs["wohler"]) == (4, 8, 10)


@needs_pywake
def test_a_table_that_is_asked_for_early_comes_whole_once_it_is_solved(opened, server):
    page, _ = opened(per_row="2")
    page.block.receive("wohler", 4)
    spacings, inputs = downloaded(page, "curves", wait=lambda: finish(server, page))
    assert (len(spacings), inputs["wohler"]) == (4, 4)


@needs_pywake
def test_incomplete_curves_are_marked_and_never_exported(opened, move, server, monkeypatch):
    page, _ = opened(per_row="2")
    solve, previewed = spacing.in_all_winds, Event()

    def failing_at_the_second_spacing(case, model):
        if case.spacing == 7:
            previewed.wait(60)
            raise WakecoreError("out of memory")
        return solve(case, model)

    with monkeypatch.context() as patch:
        patch.setattr(spacing, "in_all_winds", failing_at_the_second_spacing)
        page.block.receive("speed", 9)
        server.run_until(lambda: not page.results.curves.result.complete)
        files, messages = [], []
        page.block.download = lambda name, _: files.append(name)
        page.block.notify = lambda _, kind: messages.append(kind)
        page.block.receive("curves_csv")
        for _ in ("while it runs", "after it has failed"):
            assert "Incomplete" in page.block.parts["curves_status"]
            with pytest.raises(InputError, match="incomplete"):
                page.plots["yield"].picture("svg")
            previewed.set()
            finish(server, page)
        assert (files, messages, list(page.block.disabled)) == ([], ["busy", "error"], ["curves_csv"])
        with pytest.raises(InputError, match="incomplete"):
            downloaded(page, "curves")
        assert downloaded(page, "farm")[1]["speed"] == 9
    move(page, "again", "curves")
    assert downloaded(page, "curves")[0].spacing_D.tolist() == [3, 3, 7, 7]


@needs_pywake
def test_too_large_a_farm_is_refused_and_a_smaller_one_then_solved(opened, move):
    page, _ = opened(layout="grid", per_row="20", rows="6")
    assert {"120", "100"} <= set(re.findall(r"\d+", page.block.parts["status"]))
    for table in ("farm", "curves"):
        with pytest.raises(InputError):
            downloaded(page, table)
    move(page, "per_row", 2)
    assert page.results.farm.result.value.positions.shape == (2, 12)


def test_bad_link_keys_are_named_before_the_page_is_opened():
    tab = Tab("farm.spacing=99&farm.spaceing=5&farm.layout=moon&farm.rows=3").connect()
    assert all(key in tab.told[0] for key in ("farm.spacing", "farm.spaceing", "farm.layout"))
    assert tab.link() == "farm.rows=3"


@needs_pywake
def test_a_scenario_file_brings_its_farm_to_an_open_page(opened, server):
    page, tab = opened(per_row="2")
    tab.open(Tab("farm.per_row=3&farm.spacing=5").connect().saved())
    finish(server, page)
    assert downloaded(page, "farm")[0].east_D.tolist() == [0, 5, 10]
    assert page.block.values["spacing"] == 5


@needs_pywake
def test_a_real_farm_comes_with_its_measured_wind(opened, server, monkeypatch, tmp_path):
    page, _ = opened(per_row="2")

    def choose(*choice):
        page.settings.choose(*choice)
        server.run_until(lambda: not page.results.farm.running)
        return page.results.farm.result.value

    for slow in (page.results.curves, page.results.speeds):
        monkeypatch.setattr(slow, "needs_run", lambda _: False)
    if os.path.isdir(os.path.join(os.environ.get("WAKECORE_DATA", ""), "farm_rows")):
        credit = notes.about_measurements(choose("lillgrund"))[-1]
        numbers, measured = reading(page, "power", "x"), reading(page, "power", "measured")
        assert numbers[measured == 100].tolist() == [8, 24]  # the fronts of rows B and D
        assert np.isfinite(measured).sum() == 15
        assert credit.code == "farm.data_credit"
        assert [name for name, plot in page.plots.items() if credit in plot.caption().lines] == ["power"]
        assert [curve.style.label for curve in page.plots["map"].frame.curves].count("Measured row") == 2
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))
    farm = choose("lillgrund", 207)
    assert (farm.case.direction, farm.case.speed, farm.case.ti) == (207, 9, 0.048)
    assert "measured" not in page.plots["power"].frame.data["readings"]
    missing = notes.about_measurements(farm)[-1]
    assert missing.code == "farm.data_missing"
    assert missing in page.block.parts["about_measurements"]
    page.block.receive("direction", 200)
    server.run_until(lambda: not page.results.farm.running)
    assert page.block.parts["about_measurements"] == ""
    assert page.plots["map"].frame.legend == []
    # The curves on show are still those of the row, and do not mark this farm.
    assert page.plots["yield"].caption().about["farm"]["layout"] is None
    assert len(page.plots["yield"].frame.legend) == 4
