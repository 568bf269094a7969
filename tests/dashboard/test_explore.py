"""The page without a browser. Its numbers are checked against the library's own, from separate solves."""

import base64
import json
from xml.etree import ElementTree

import numpy as np
import pytest
from bokeh.document import Document

from dashboard.pages.explore.state import ExploreState
from dashboard.pages.explore.view import Explore
from dashboard.persistence.link import link_of
from dashboard.sidebar import Sidebar
from dashboard.state import State
from dashboard.view import VIEW_KEYS, View
from dashboard.widgets.block import Block
from dashboard.widgets.markup import tag, typeset
from dashboard.widgets.uploads import Upload
from tests.dashboard.tabs import Tab
from tests.measured.public import needs_data
from tests.scenarios import random_scenario
from wakecore import ConvergenceError, InputError, Scenario, empirical
from wakecore.files.points import MeasuredPoints, VerticalPoints
from wakecore.measured import load_vertical
from wakecore.notes import verbatim
from wakecore.plots.shear.charts import SIDE_CHARTS
from wakecore.plots.wake.charts import CHARTS
from wakecore.results.cache import cached_solution
from wakecore.results.models import OVERLAYS
from wakecore.scenario import Fitted
from wakecore.wakes import wake

HOSTILE = '<img src=x onerror="alert(1)"> $\\frac{$ k_w @y'


@pytest.fixture
def state():
    return State(view=View(more=True))


@pytest.fixture
def explore(state):
    return Explore(state)


def column(explore, plot, layer, name):
    (renderer,) = (each for each in explore.plots[plot].figure.renderers if each.name == layer)
    return renderer.data_source.data[name]


def redrawn_by(explore, action):
    """The plots whose data change."""
    changed = set()
    for name, plot in explore.plots.items():
        for renderer in plot.figure.renderers:
            renderer.data_source.on_change("data", lambda attr, old, new, name=name: changed.add(name))
    action()
    return changed


@pytest.mark.parametrize(
    ("change", "plots"),
    [
        ({"ct": 0.6}, set(CHARTS)),
        ({"ti": 0.1}, {"turbulence", "station", "peak"}),
        ({"alpha": 1.0}, {"turbulence", "station", "peak"}),
        ({"c": 0.5}, set(CHARTS) - {"deficit"}),
    ],
)
def test_only_the_plots_that_change_are_redrawn(state, explore, change, plots):
    assert redrawn_by(explore, lambda: state.change(dragging=True, **change)) == plots


def test_the_station_leaves_the_rows_alone(state, explore):
    assert redrawn_by(explore, lambda: state.set_view(station=4)) == {"map", "station", "peak", "inputs"}


def test_a_preset_is_one_solve_and_one_redraw(state, explore, monkeypatch):
    sidebar, solves, redraws = Sidebar(state), [], []
    solve = wake.solve_field
    cached_solution.cache_clear()
    monkeypatch.setattr(wake, "solve_field", lambda *arguments: solves.append(1) or solve(*arguments))
    state.follow(lambda: redraws.append(1))
    sidebar.block.receive("preset", "fs")
    assert (len(solves), len(redraws)) == (1, 2)  # `follow` itself draws once
    assert sidebar.block.values["preset"] == "fs"


def test_scales_stay_during_a_drag_and_adapt_after_it(state, explore):
    def scales():
        return explore.plots["map"].figure.right[0].color_mapper.high, explore.plots[
            "station"
        ].figure.y_range.end

    before = scales()
    state.change(dragging=True, ct=0.75)
    assert scales() == before
    state.change(ct=0.75)
    assert all(now > then for now, then in zip(scales(), before, strict=True))


def test_si_units_and_intensity_follow_their_definitions(state, explore):
    state.set_view(units="si", diameter=100, wind_speed=10)
    r = column(explore, "station", "readings", "x")
    kw = Scenario().solve([7], np.abs(r) / 100).kw[0]
    np.testing.assert_allclose(
        column(explore, "station", "readings", "model"), 100 * kw, atol=100 * 2e-3 * kw.max()
    )
    state.set_view(turbulence="intensity")
    np.testing.assert_allclose(
        column(explore, "station", "readings", "model").max(), 93 * kw.max() ** 0.5, rtol=1e-3
    )
    ishihara = empirical.ishihara(7, np.abs(r) / 100, ct=0.48, i0=0.048)
    np.testing.assert_allclose(column(explore, "station", "readings", "ishihara"), 100 * ishihara, atol=1e-4)


def test_the_difference_from_a_pin_is_on_a_symmetric_scale(state, explore):
    state.pin("before")
    state.change(ct=0.3)
    explore.plots["map"].block.receive("map", "pin:before")
    difference = (Scenario(ct=0.3).solve().kw - Scenario().solve().kw)[:, ::2]
    np.testing.assert_allclose(column(explore, "map", "field", "image")[0][100:], difference.T, atol=1e-9)
    mapper = explore.plots["map"].figure.right[0].color_mapper
    assert mapper.low == -mapper.high <= difference.min()
    explore.block.receive("unpin", "before")
    assert state.view.map == "model"


def test_pins_list_their_differences_and_can_be_restored(state, explore):
    state.change(ct=0.6, profile="gaussian")
    state.pin(HOSTILE)
    state.reset()
    listed = explore.block.parts["pins"]
    assert "<sub>T</sub> = 0.6, Gaussian" in listed
    assert "<img" not in listed
    explore.block.receive("restore", HOSTILE)
    assert state.scenario.changes() == {"ct": 0.6, "profile": "gaussian"}


def test_a_sixth_or_repeated_pin_is_refused(state):
    for name in "abcde":
        state.pin(name)
    with pytest.raises(InputError, match="at most 5"):
        state.pin("f")
    state.unpin("e")
    with pytest.raises(InputError, match="already"):
        state.pin("a")
    assert list(state.pins) == list("abcd")


def test_a_failed_solve_leaves_the_last_good_case(state, explore, monkeypatch):
    def fail(*_):
        raise ConvergenceError("too rough")

    sidebar, answers = Sidebar(state), []
    monkeypatch.setattr(wake, "solve_field", fail)
    monkeypatch.setattr(sidebar.block, "_send_msg", answers.append)
    assert not redrawn_by(explore, lambda: sidebar.block._handle_msg({"name": "ct", "value": "0.4321"}))
    assert "last good case stays: too rough" in answers[0]["error"]
    assert state.scenario.ct == sidebar.block.values["ct"] == 0.48


def test_measured_points_take_the_rows_to_their_stations(state, explore):
    points = MeasuredPoints(
        "made up", [4, 4, 9, 30], [0, 0.5, 0.5, 0], [0.3, 0.2, 0.1, 0], [1e-3, np.nan, 2e-3, 0]
    )
    state.load(Scenario(), points=points)
    frame = explore.plots["turbulence"].frame
    assert frame.headings == ("x = 4 D", "x = 9 D")
    assert frame.legend[-1].label == "Data, 2 of 3 stations"
    assert sorted(column(explore, "turbulence", "dots", "y")) == [-0.5, 0, 0, 0.5]


def test_a_restored_pin_brings_its_own_points_and_no_others(state, explore):
    first, second = (MeasuredPoints(name, [4], [0], [0.3], [1e-3]) for name in ("first", "second"))
    state.pin("plain")
    state.load(Scenario(ct=0.6), points=first)
    state.pin("measured")
    state.load(Scenario(ct=0.7), points=second)
    explore.block.receive("restore", "measured")
    assert state.points is first
    explore.block.receive("restore", "plain")
    assert state.points is None


def test_a_zoom_is_kept_only_while_it_has_something_to_show(state, explore):
    shown = explore.plots["map"].figure.x_range
    shown.update(start=10, end=13)
    state.change(x_max=20)
    assert (shown.start, shown.end) == (10, 13)
    state.change(x_max=6)
    assert shown.end == 6


def test_a_slide_says_what_its_pin_and_its_units_are():
    state = State(view=View(units="si", diameter=80))
    state.pin("before")
    state.change(ct=0.6)
    state.compare_with("before")
    svg = Explore(state).plots["map"].picture("svg")().content.decode()  # each text is also a comment
    assert r"Pin 1: $C_\mathrm{T}$ = 0.48" in svg
    assert "= 80 m" in svg


def test_a_slide_has_the_zoom_and_the_legend_that_the_page_shows_elsewhere(state, explore):
    state.pin("before")
    plot = explore.plots["peak"]
    plot.figure.x_range.update(start=10.1, end=10.9)
    svg = plot.picture("svg")().content.decode()
    assert "<!-- 10.4 -->" in svg
    assert "<!-- 14 -->" not in svg
    assert "<!-- 1. before -->" in svg
    assert "before" not in plot.block.parts["legend"]


def test_captions_say_fitted_credit_the_data_and_own_the_prediction(state, explore):
    def caption(plot):
        return " ".join(explore.plots[plot].caption().lines).replace("\N{NO-BREAK SPACE}", " ")

    assert "ν_t* = 0.008" in caption("peak")
    fit = Fitted("Tunnel run 3, by A. Smith", {"nu_plateau": 0.02}, ("the axis is off",))
    points = MeasuredPoints("exawind_les", [4], [0], [0.3], [1e-3])
    state.load(Scenario(nu_plateau=0.02, fitted=fit), points=points)
    for words in ("ν_t = 0.02 U_0 D (fitted)", "A. Smith", "Warning: the axis is off", "The ExaWind team"):
        assert words in caption("peak")
    assert explore.plots["inputs"].frame.y.label[1] == "Eddy viscosity\nν_t/(U_0 D)"

    state.pin("fit")
    state.load(Scenario(closure="coupled", ct=0.3), points=None)
    for plot in CHARTS:
        assert "own extension" in caption(plot)
        assert "extrapolation" in caption(plot)
    assert "Pin 1: Data: Tunnel run 3" in caption("station")
    assert "extrapolation" in explore.block.parts["verdict"]
    state.change(ct=0.75)
    assert "own extension" in explore.block.parts["verdict"]
    assert "extrapolation" not in explore.block.parts["verdict"]
    state.pin("predicted")
    state.change(closure="prescribed")
    assert "Pin 2: This prediction is wakecore’s own extension" in caption("station")
    assert "own extension" in explore.block.parts["pins"]
    state.set_view(map="crespo")
    assert "The map shows the empirical fit of Crespo" in caption("map")


def test_the_first_screen_names_its_parts_and_says_where_to_go(state, explore):
    assert {"turbine", "next turbine", "wind →"} <= set(column(explore, "map", "labels", "text"))
    explore.block.receive("example", "offshore")
    assert "extrapolation" not in explore.block.parts["verdict"]
    explore.block.receive("lesson", "wake")
    assert (state.scenario.closure, state.view.page, state.view.lesson) == ("coupled", "learn", "wake")


def drawn_width(explore):
    """Of this model's profile at the first station, in panels."""
    across = column(explore, "turbulence", "curves", "xs")[-1]
    return np.ptp(across[across < 1])


@pytest.mark.parametrize("view", [{"scale": "model"}, {"lock": True}])
def test_a_peak_that_grows_is_drawn_larger_on_its_own_scale_or_under_a_lock(state, explore, view):
    state.set_view(**{"scale": "linear"} | view)
    before = drawn_width(explore)
    state.change(dragging=True, ct=0.81)
    state.change(ct=0.81)
    peaks = [Scenario(ct=ct).solve().max_across(x=3)[0] for ct in (0.48, 0.81)]
    assert drawn_width(explore) / before == pytest.approx(peaks[1] / peaks[0], rel=0.02)
    assert before > 0.35 or "lock" in view


@pytest.mark.parametrize("medium", ["link", "tab", "file"])
def test_locked_scales_and_the_zoom_come_back_and_say_what_they_cut(medium):
    sender = Tab("lock=on&units=si&more=on").connect()
    explore = Explore(sender.state)
    sender.state.change(ct=0.9)
    explore.plots["map"].figure.x_range.update(start=252, end=1134)
    assert "colours off scale" in column(explore, "map", "labels", "text")[-1]
    assert "(off scale)" in explore.plots["turbulence"].block.parts["legend"]

    receiver = Tab(sender.link() if medium == "link" else "")
    page = Explore(receiver.state)
    receiver.connect(sender.kept if medium == "tab" else None)
    if medium == "file":
        receiver.open(sender.saved())
    for name, plot in page.plots.items():
        before = explore.plots[name].frame
        assert (plot.frame.x, plot.frame.y, plot.frame.colours) == (before.x, before.y, before.colours)
    assert shown_x(page) == (252, 1134)
    receiver.state.reset()
    assert (receiver.link(), receiver.told, shown_x(page)) == ("more=on", [], page.plots["map"].frame.x[:2])


def shown_x(explore):
    shown = explore.plots["peak"].figure.x_range
    return shown.start, shown.end


def test_a_link_carries_the_name_of_every_scale():
    tab = Tab("lock=on&more=on&pin1=A&compared=1&map=minus_pin&scale=model").connect()
    Explore(tab.state)
    tab.state.set_view(seen_from="side")
    scales = Tab(tab.link()).state.page_state(ExploreState).scales
    assert scales == tab.state.page_state(ExploreState).scales != {}


def test_a_zoom_covers_the_same_diameters_in_any_units(state, explore):
    state.set_view(units="si", diameter=100)
    explore.plots["map"].figure.x_range.update(start=200, end=900)
    assert "explore.zoom=map.x:2:9" in link_of(state)[0]
    state.set_view(diameter=50)
    assert shown_x(explore) == (100, 450)
    state.set_view(units="normalised")
    assert shown_x(explore) == (2, 9)


@pytest.mark.parametrize("ends", ["[1]", '{"radius": "x"}', '{"radius": 0}', '{"radius": NaN}'])
def test_damaged_scales_are_reported_and_dropped(ends):
    tab = Tab().connect({"explore": f'{{"format_version": 1, "content": {ends}}}'})
    assert "could not be restored" in tab.told[0]
    assert "explore" not in tab.kept


def test_every_model_in_the_list_can_be_switched_on(state, explore):
    for name in OVERLAYS:
        explore.block.receive(name, True)
        r = np.abs(column(explore, "station", "readings", "x"))
        expected = state.result.kw_of(name, 7, r)[0]
        np.testing.assert_allclose(column(explore, "station", "readings", name), expected, rtol=1e-4)
        assert f"{100 * state.result.rotor_intensity(7, name):.1f} %" in explore.block.parts["readout"]


def test_the_marks_show_where_sigma_is_held_and_the_wake_is_virtual(state, explore):
    state.change(profile="gaussian", sigma0=0.1, x0=-1)
    held_until = ((0.48 / 8) ** 0.5 - 0.1) / 0.022  # closed form: σ_min = √(C_T/8)
    assert [x.max() for x in column(explore, "map", "areas", "xs")] == pytest.approx([held_until, 0])
    assert [style.label for style in explore.plots["map"].frame.legend] == [
        "Upstream of the rotor",
        "σ held wider",
    ]


def test_any_scenario_in_any_view_draws_finite_frames(state, explore):
    rng = np.random.default_rng(1)
    Document().add_root(explore.block.get_root())
    for seed in range(30):
        state.load(random_scenario(seed, "coupled" if seed % 3 == 0 else "prescribed"))
        if seed % 7 == 0:
            state.pin(f"case {seed}")
        view = {
            name: rng.choice(VIEW_KEYS[name].choices)
            for name in ("units", "turbulence", "scale", "seen_from")
        }
        state.set_view(
            map=str(rng.choice(VIEW_KEYS["map"].choices[:-1])), **{k: str(v) for k, v in view.items()}
        )
        assert np.isfinite(column(explore, "side" if state.in_shear else "map", "field", "image")[0]).all()
        for plot in explore.plots.values():
            assert -np.inf < plot.frame.x.low < plot.frame.x.high < np.inf
            assert -np.inf < plot.frame.y.low < plot.frame.y.high < np.inf


@pytest.mark.parametrize("name", ["map", "turbulence", "inputs"])
def test_a_slide_carries_its_scenario_and_survives_any_pin_name(name):
    state = State(Scenario(ct=0.6), View(more=True, map="minus_crespo"))
    state.pin(HOSTILE)
    svg = ElementTree.fromstring(Explore(state).plots[name].picture("svg")().content)
    about = json.loads(svg.find(".//{http://purl.org/dc/elements/1.1/}description").text)
    assert about["scenario"]["ct"] == 0.6
    assert not [element for element in svg.iter() if element.tag.endswith("img")]


def test_text_stays_text_and_symbols_are_typeset():
    assert typeset("k_w <b> nu_plateau") == "<i>k</i><sub>w</sub> &lt;b&gt; nu_plateau"
    assert typeset(verbatim("k_w")) == "k_w"
    assert tag("p", "<", title='"') == '<p title="&#34;">&lt;</p>'


def test_a_number_and_its_unit_stay_on_one_line():
    shown = typeset("7 D, 8 m/s, 70 m and 5 % in 3 models").replace("\N{NO-BREAK SPACE}", "~")
    assert shown == "7~<i>D</i>, 8~m/s, 70~m and 5~% in 3 models"


def test_an_upload_is_put_together_and_its_size_is_checked_on_the_server(monkeypatch):
    block, received, answers = Block(), [], []
    block.on_upload("file", do=received.extend, max_bytes=4)
    monkeypatch.setattr(block, "_send_msg", answers.append)

    def send(*pieces):
        for index, piece in enumerate(pieces):
            place = {
                "first": index == 0,
                "last": index == len(pieces) - 1,
                "file": None if index else "a.csv",
            }
            block._handle_msg({"name": "file", "size": 0, "chunk": base64.b64encode(piece), **place})

    send(b"ab", b"cd")
    send(b"abc", b"de")
    assert received == [Upload("a.csv", b"abcd")]
    assert "a.csv is too large" in answers[-1]["error"]


@pytest.mark.parametrize(
    ("scenario", "is_papers"),
    [(Scenario(), True), (Scenario.preset("fs", x_max=20), True), (Scenario(ct=0.8), False)],
)
def test_only_the_papers_own_cases_are_called_so(scenario, is_papers):
    assert ("wind-tunnel" in Explore(State(scenario)).block.parts["verdict"]) == is_papers


def test_plots_out_of_view_are_neither_built_nor_drawn():
    state = State()
    explore = Explore(state)
    assert list(explore.plots) == ["map", "deficit", "turbulence"]
    explore.block.receive("more", True)
    explore.block.receive("more", False)
    assert redrawn_by(explore, lambda: state.change(ct=0.6)) == {"map", "deficit", "turbulence"}
    explore.block.receive("seen_from", "side")
    assert redrawn_by(explore, lambda: state.change(ct=0.7)) == set(SIDE_CHARTS)
    state.set_view(seen_from="above", more=True)
    assert column(explore, "peak", "readings", "model").max() == pytest.approx(
        state.result.kw.max(), rel=2e-3
    )


def test_a_small_model_gets_a_square_root_scale_that_says_so(state, explore):
    peak = state.result.max_across(x=3)[0]
    widths = {}
    for scale in ("all", "linear"):
        state.set_view(scale=scale)
        frame = explore.plots["turbulence"].frame
        assert ("square-root" in frame.title) == (scale == "all")
        (zero, _), (at, text), *_ = frame.x.ticks.items()
        power = 0.5 if scale == "all" else 1
        widths[scale] = drawn_width(explore)
        assert widths[scale] == pytest.approx((at - zero) * (peak / float(text)) ** power, rel=0.01)
    assert widths["all"] > 0.28 > 2 * widths["linear"]
    state.load(Scenario.preset("offshore"))
    state.set_view(scale="all")
    assert "square-root" not in explore.plots["turbulence"].frame.title


def test_the_error_band_is_in_the_readout_along_x_and_in_captions(state, explore):
    def codes(plot):
        return {getattr(line, "code", "") for line in explore.plots[plot].caption().lines}

    assert "low" not in explore.plots["peak"].frame.data["readings"]
    assert "band.unknown" in codes("peak") & codes("map")
    state.load(Scenario.preset("offshore"))
    low, high = state.result.error_band(7, "rotor_intensity")
    assert f"{100 * low:.1f} to {100 * high:.1f} %" in explore.block.parts["band"]
    x, drawn = (np.split(column(explore, "peak", "areas", name)[-1], 2) for name in ("xs", "ys"))
    low, high = state.result.error_band(x[0].astype(float), "max_kw")
    np.testing.assert_allclose(drawn, [low, high[::-1]], rtol=1e-5)
    assert "band.range" in codes("peak") & codes("turbulence")
    state.set_view(station=14)
    assert "band.extrapolated" in codes("station")
    state.set_view(seen_from="side")
    assert {"band.unknown", "shear.own"} <= codes("rotor")


@pytest.mark.parametrize("closure", ["prescribed", "coupled"])
@pytest.mark.parametrize("seen_from", ["above", "side"])
def test_a_screen_says_once_that_a_model_is_an_extension(closure, seen_from):
    state = State(Scenario.preset("offshore"), View(more=True, seen_from=seen_from))
    state.pin("one")
    state.pin("two")
    state.change(closure=closure)
    explore = Explore(state)
    blocks = [explore.block, Sidebar(state).block, *(plot.block for plot in explore.plots.values())]
    text = " ".join(html for block in blocks for html in block.parts.values())
    assert text.count("extension") == 1
    assert "validated" not in text


def test_the_shear_sliders_act_only_from_the_side(state, explore):
    sidebar = Sidebar(state).block
    assert {"shear", "hub_height"} <= sidebar.disabled.keys()
    state.set_view(seen_from="side")
    assert not {"shear", "hub_height"} & sidebar.disabled.keys()
    state.pin("gentle")
    sidebar.receive("shear", "0.35")
    sidebar.receive("ti", "0.005")
    sheared = Scenario(shear=0.35, ti=0.005).solve().in_shear()
    assert f"+{100 * sheared.tip_intensities(7).top:.1f} %" in explore.block.parts["readout"]
    assert "p* = 0.135" in explore.block.parts["pins"]
    assert [note.code for note in sheared.notes] == ["shear.own", "shear.untested", "shear.negative_tke"]
    assert all(typeset(note) in explore.block.parts["verdict"] for note in sheared.notes)
    explore.plots["side"].block.receive("map", "pin:gentle")
    assert "Pin 1" in " ".join(explore.plots["side"].caption().lines)
    svg = ElementTree.fromstring(explore.plots["side"].picture("svg")().content)
    assert "shear" in json.loads(svg.find(".//{http://purl.org/dc/elements/1.1/}description").text)["assumed"]


def received(sender, medium):
    """Another tab, which has got the sender's work through a link, the tab's storage or a file."""
    receiver = Tab(sender.link() if medium == "link" else "").connect(
        sender.kept if medium == "tab" else None
    )
    return receiver.open(sender.saved()) if medium == "file" else receiver


@pytest.mark.parametrize("medium", ["link", "tab", "file"])
def test_a_pin_keeps_its_empirical_curves(medium):
    sender = Tab("ct=0.8").connect()
    sender.state.pin("plain")
    sender.state.pin("whole")
    Explore(sender.state).block.receive("empirical", "whole")
    sender.state.change(ct=0.4)
    explore = Explore(received(sender, medium).state)
    readings = explore.plots["turbulence"].frame.data["readings"]
    assert {name for name in readings if "pin" in name} == {"pin1", "pin2", "pin2_ishihara", "pin2_crespo"}
    assert readings["pin2_crespo"][0] == pytest.approx((empirical.crespo(3, ct=0.8, i0=0.048) / 0.93) ** 2)


@pytest.mark.parametrize("medium", ["link", "tab", "file"])
def test_a_users_vertical_points_are_drawn_from_the_side_and_kept_or_named(medium):
    sender = Tab().connect()
    points = VerticalPoints("mine", [4, 4, 9], [-0.6, 0.5, 0], [0.7, 0.9, 0.8], [-1e-3, 2e-3, np.nan])
    sender.state.load(Scenario.preset("offshore"), points, seen_from="side")
    receiver = received(sender, medium)
    explore = Explore(receiver.state)
    if medium == "link":
        assert "the measured points" in receiver.told[0]
        return
    assert explore.plots["speed"].frame.headings == ("x = 4 D", "x = 9 D")
    assert column(explore, "vertical", "dots", "y") == pytest.approx([-0.6, 0.5])
    receiver.state.set_view(seen_from="above")
    assert "dots" not in explore.plots["turbulence"].frame.data


@needs_data
@pytest.mark.usefixtures("work_in_threads")
def test_a_public_vertical_set_comes_with_its_case_and_travels_in_a_link():
    sender, profiles = Tab("seen_from=side").connect(), load_vertical("chamorro_tunnel", download=False)
    menu = Explore(sender.state)
    menu.block.receive("measurements", "chamorro_tunnel")
    menu.measurements.job.wait()
    receiver = received(sender, "link")
    explore = Explore(receiver.state)
    assert (receiver.state.scenario.changes(), receiver.told) == (profiles.scenario().changes(), [])
    assert explore.block.values["measurements"] == "chamorro_tunnel"
    np.testing.assert_array_equal(receiver.state.points.kw, profiles.kw)
    assert column(explore, "speed", "dots", "y").size > 50
    assert "Chamorro" in " ".join(explore.plots["vertical"].caption().lines)
    explore.block.receive("measurements", "none")
    assert "points" not in receiver.link()


def test_a_zoom_that_cannot_apply_is_named_and_the_others_apply():
    tab = Tab("explore.zoom=map.x:40:45,nowhere.x:1:2,map.y:0:1").connect()
    explore = Explore(tab.state)
    assert [name in " ".join(tab.told) for name in ("map.x, from 40 to 45", "nowhere.x")] == [True, True]
    assert tab.link() == "explore.zoom=map.y:0:1"
    assert explore.plots["deficit"].figure.y_range.start == 0


@pytest.mark.parametrize(
    ("view", "old"),
    [
        (
            "",
            [
                "map model None k_w/U_0² 1",
                "row k_w/U_0² 1",
                "row ΔU/U_0 1",
                "Ψ/D² 1",
                "ν_t/(U_0 D) 1",
                "C/U_0 1",
            ],
        ),
        ("units=si&map=deficit", ["map deficit None ΔU [m/s] 8", "peak k_w [m²/s²] 64", "σ [m] 126"]),
        (
            "turbulence=intensity&scale=model&map=minus_crespo",
            ["map model crespo ΔI [%] 100", "row ΔI [%] 100 own"],
        ),
    ],
)
def test_scales_that_the_last_release_stored_get_the_keys_that_are_in_use(view, old):
    tab = Tab(f"lock=on&more=on&{view}").connect()
    Explore(tab.state)
    converted = ExploreState.from_storage_1({"explore": dict.fromkeys(old, 2.0)})["scales"]
    keys = {item.partition(":")[0] for item in converted.split(",")}
    assert len(keys) == len(old)
    assert keys <= tab.state.page_state(ExploreState).scales.keys()
    assert "%" not in tab.link()
