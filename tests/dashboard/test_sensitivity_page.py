"""The Sensitivity page without a browser. Its work runs in threads of the test's own process."""

import io
import json
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from dashboard.pages.sensitivity import form
from dashboard.pages.sensitivity.request import SavedStudy
from dashboard.pages.sensitivity.view import Sensitivity
from dashboard.state import State
from dashboard.view import View
from dashboard.widgets.markup import note, typeset
from tests.dashboard.tabs import MEASURED, STORED, Tab
from tests.scenarios import random_scenario
from wakecore import ConvergenceError, InputError, MeasuredDeficit, Scenario
from wakecore.plots.studies.study_view import AxisScale
from wakecore.plots.studies.wording import in_symbols
from wakecore.studies import sobol
from wakecore.studies.notes import BAND_LEAVES_OUT
from wakecore.studies.quantities import QUANTITIES
from wakecore.studies.ranges import checked_ranges, value_of, variable_parameters
from wakecore.studies.sampling import Sampler

pytestmark = pytest.mark.usefixtures("server")
STUDIES = ["sweep", "grid", "local", "sobol"]


def opened(study, scenario=None, **view):
    return pane_of(State(scenario, View(page="sensitivity", study=study, **view)))


def pane_of(state):
    return Sensitivity(state).panes[state.view.study]


def is_marked_out_of_date(pane):
    return "out of date" in (pane.block.parts["status"] + pane.block.parts["progress"]).lower()


def caption_text(plot):
    return " ".join(plot.caption().lines).replace("\N{NO-BREAK SPACE}", " ")


def fill(pane, **fields):
    for name, value in fields.items():
        pane.block.receive(name, str(value))


def answered(server, study, scenario=None, **view):
    pane = opened(study, scenario, **view)
    if study == "sobol":
        fill(pane, samples=16, run="")
    elif study == "grid":
        fill(pane, points=4)
    server.finish(pane.run)
    assert pane.run.error == ""
    return pane


def drawn(pane, plot, layer, column):
    return pane.plots[plot].frame.data[layer][column]


def test_a_sweep_runs_at_once_and_follows_the_scenario(server):
    pane = answered(server, "sweep")
    pane.state.change(ct=0.6, dragging=True)
    assert not pane.run.running
    pane.state.change(ct=0.7)
    server.finish(pane.run)
    peaks = drawn(pane, "sweep-quantity", "readings", "model")
    assert peaks[-1] == pytest.approx(Scenario(ct=0.7, nu_plateau=0.5).solve().peak.kw, rel=1e-3)
    assert pane.block.parts["status"] == ""

    study = pane.run.result.value
    pane.state.set_view(quantity="peak_x", units="si", diameter=100, crespo=False)
    assert (pane.run.result.value, pane.run.running) == (study, False)
    assert drawn(pane, "sweep-quantity", "readings", "model") == pytest.approx(
        100 * study.dataset.peak_x.values
    )
    assert "crespo" not in pane.plots["sweep-quantity"].frame.data["readings"]


def test_reset_undoes_a_zoom(server):
    pane = answered(server, "sweep")
    shown = pane.plots["sweep-profiles"].figure.x_range
    shown.start = 0.4
    pane.state.reset()
    assert shown.start == 0


def test_a_zoom_in_metres_covers_the_same_part_of_the_wake_at_another_diameter(server):
    pane = answered(server, "sweep", units="si", diameter=100)
    shown = pane.plots["sweep-profiles"].figure.x_range
    shown.update(start=20, end=60)
    pane.state.set_view(diameter=50)
    assert (shown.start, shown.end) == pytest.approx((10, 30))


def test_only_the_newest_request_is_answered(server):
    server.stall()
    pane = opened("sweep")
    for ct in (0.6, 0.7, 0.48):  # ends where it began, after that study was told to stop
        pane.state.change(ct=ct)
    server.resume()
    server.finish(pane.run)
    assert (pane.run.result.value.scenario.ct, pane.run.error) == (0.48, "")


def test_a_tap_on_the_map_opens_that_case(server):
    pane = answered(server, "grid", Scenario(x0=1))
    pane.open_in_explore(-2, 1.5)
    assert pane.state.view.page == "sensitivity"
    pane.open_in_explore(np.log10(0.020001), 0.70002)
    assert pane.state.view.page == "explore"
    assert pane.state.scenario.changes() == {"x0": 1, "nu_plateau": 0.02, "ct": 0.7}


def test_the_map_has_the_first_parameter_across(server):
    (image,) = drawn(answered(server, "grid"), "grid-model", "field", "image")
    assert image[0, -1] == pytest.approx(Scenario(nu_plateau=0.5, ct=0.05).solve().peak.kw, rel=1e-3)


def test_the_tornado_is_sorted_and_picks_the_map(server):
    pane = answered(server, "local")
    lengths = np.ptp(drawn(pane, "local-tornado", "areas", "xs")[-1].reshape(-1, 5)[:, :4], axis=1)
    assert (np.diff(lengths) < 1e-6).all()
    assert pane.plots["local-tornado"].frame.y.label[-2] == "Thrust coefficient C_T"
    pane.map_tapped_bar(0, 11.5)
    assert pane.plots["local-map"].frame.title.startswith("Where C_T acts: ∂ln k_w/∂ln C_T")
    for mapped, change, title in (
        ("x0", "relative", "∂ln k_w/∂x_0"),
        ("x0", "plain", "∂k_w/∂x_0"),
        ("alpha", "relative", "∂ln k_w/∂ln α is zero everywhere"),
    ):
        pane.plots["local-map"].block.receive("mapped", mapped)
        pane.plots["local-map"].block.receive("change", change)
        assert pane.plots["local-map"].frame.title.partition(" acts: ")[2].startswith(title)


def test_sobol_waits_to_be_asked_and_says_when_it_is_out_of_date(server):
    pane = opened("sobol")
    assert not pane.run.running
    fill(
        pane,
        vary_psi_slope="off",
        vary_sigma_growth="off",
        ct_low=0.2,
        ct_log="on",
        seed=7,
        samples=16,
        run="",
    )
    server.finish(pane.run)
    ranges = {
        "ct": (0.2, 0.6, "log"),
        "nu_plateau": (0.004, 0.016, "log"),
        "psi_intercept": (0.0036, 0.014, "log"),
    }
    expected = sobol(Scenario(), ranges, samples=16, seed=7).dataset.total.values
    assert drawn(pane, "sobol-indices", "readings", "total") == pytest.approx(np.sort(expected)[::-1])
    assert note(in_symbols(pane.run.result.value.notes[0]), "warning") in pane.block.parts["warnings"]
    pane.state.change(x0=1)
    assert not pane.run.running
    assert "out of date: they are for <i>x</i><sub>0</sub> = 0" in pane.block.parts["status"]
    fill(pane, suggest="")
    assert (pane.block.values["ct_low"], pane.block.values["seed"]) == (0.36, 7)


@pytest.mark.parametrize(
    ("study", "fields", "words"),
    [
        ("sobol", {"ct_low": 0.9}, "is reversed"),
        ("sobol", {"ct_low": 0.6}, "is empty"),
        ("sobol", {"ct_high": 7}, "out of bounds"),
        ("sobol", {"samples": 8192}, "needs 57,344 solves, and the server allows 40,000"),
        ("grid", {"second": "nu_plateau"}, "two different parameters"),
        ("grid", {"points": 10**9}, "the server allows 40,000"),
        ("sweep", {"nu_plateau_low": "0,6"}, "is reversed"),
    ],
)
def test_a_faulty_form_starts_nothing_and_loses_nothing(server, study, fields, words):
    pane = answered(server, study)
    shown = pane.run.result.value
    fill(pane, **fields)
    assert words in pane.block.parts["status"]
    assert "run" in pane.block.disabled
    with pytest.raises(InputError):
        fill(pane, run="")
    assert is_marked_out_of_date(pane)
    assert (pane.run.result.value, pane.run.running) == (shown, False)


@pytest.mark.parametrize("study", STUDIES)
def test_old_plots_are_marked_out_of_date_until_new_ones_replace_them(server, study):
    pane = answered(server, study)
    old = pane.run.result
    server.stall()
    pane.state.change(c=0.5, dragging=True)
    assert is_marked_out_of_date(pane)
    pane.state.change(c=0.6)
    assert is_marked_out_of_date(pane)
    if study == "sobol":
        fill(pane, run="")
    assert pane.run.running
    assert is_marked_out_of_date(pane)
    fill(pane, stop="")
    assert is_marked_out_of_date(pane)
    assert pane.run.result is old
    assert all(plot.caption().about["scenario"]["c"] == 0.46 for plot in pane.plots.values())

    server.resume()
    fill(pane, run="")
    server.finish(pane.run)
    assert not is_marked_out_of_date(pane)
    assert all(plot.caption().about["scenario"]["c"] == 0.6 for plot in pane.plots.values())


def test_an_error_goes_with_the_inputs_that_caused_it(server, monkeypatch):
    def refuse(*_):
        raise ConvergenceError("no solution")

    monkeypatch.setattr(Sampler, "_solve", refuse)
    pane = opened("sobol")
    fill(pane, samples=16, run="")
    server.finish(pane.run)
    assert "no solution" in pane.block.parts["status"]
    fill(pane, ct_low=0.3)
    assert pane.block.parts["status"] == ""


@pytest.mark.parametrize("study", STUDIES)
def test_failed_samples_are_reported(server, monkeypatch, study):
    solve = Sampler._solve

    def refusing(self, wakes):
        if any(wake.nu_t.plateau > (0.014 if study == "sobol" else 0.008) for wake in wakes):
            raise ConvergenceError("too much mixing")
        return solve(self, wakes)

    monkeypatch.setattr(Sampler, "_solve", refusing)
    pane = answered(server, study)
    assert f"{pane.run.result.value.failed} failed" in pane.block.parts["progress"]
    assert "too much mixing" in pane.block.parts["warnings"]


@pytest.mark.parametrize(
    ("study", "seed", "closure"),
    [
        *(
            (study, seed, closure)
            for seed, study in enumerate(STUDIES)
            for closure in ("prescribed", "coupled")
        ),
        ("local", None, ""),
    ],
)
def test_every_quantity_of_any_scenario_is_drawn(server, study, seed, closure):
    measured = MeasuredDeficit("made up", (2, 9), (0.5, 0.2), (0.2, 0.45), (0.25, 0), (2, 2))
    scenario = (
        Scenario(measured_deficit=measured)
        if seed is None
        else random_scenario(seed, closure).replace(edge=0.05)
    )
    pane = answered(server, study, scenario, station=4)
    for quantity in QUANTITIES:
        pane.state.set_view(quantity=quantity)
        if study == "sobol":
            fill(pane, run="")
        server.finish(pane.run)
        assert (pane.view.quantity, pane.run.error) == (quantity, "")
        for plot in pane.plots.values():
            assert plot.frame.x.low < plot.frame.x.high
            assert plot.frame.y.low < plot.frame.y.high


@pytest.mark.parametrize("study", STUDIES)
def test_exports(server, monkeypatch, study):
    pane, files = answered(server, study), {}
    monkeypatch.setattr(type(pane.block), "download", lambda _, name, content: files.update({name: content}))
    result = pane.run.result.value
    for count, value in enumerate([".nc:", f".csv:{result.tables[0]}"], 1):
        fill(pane, export=value)
        server.run_until(lambda count=count: len(files) == count)
    assert list(files) == [f"wake-{study}.nc", f"wake-{study}-{result.tables[0]}.csv"]
    netcdf, table = files.values()
    xr.testing.assert_equal(xr.load_dataset(io.BytesIO(netcdf)), result.dataset)
    assert pd.read_csv(io.BytesIO(table), comment="#").shape == result.table().shape
    assert all(b"<svg" in plot.picture("svg")().content for plot in pane.plots.values())


def test_a_sobol_slide_gives_the_values_of_what_was_varied_only_where_it_draws_them(server):
    pane = answered(server, "sobol", Scenario.preset("offshore", ct=0.555))
    pane.state.change(alpha=1.1, ct=0.7)  # the slide is of the study on show
    for name, plot in pane.plots.items():
        text, about = caption_text(plot), plot.caption().about
        assert "C_T 0.42 to 0.69" in text
        assert "α = 0.93" in text
        assert about["samples"] == 16
        assert {"ranking.few_samples", "model.extrapolated"} <= {each.code for each in about["notes"]}
        assert all(in_symbols(each) in text for each in about["notes"] if each.level == "warning")
        assert ("C_T = 0.555" in text) == ("TI = 0.06" in text) == (name == "sobol-band")


def test_indices_show_as_they_converge_and_a_stop_keeps_them(server):
    tab = Tab("page=sensitivity&study=sobol").connect()
    pane = pane_of(tab.state)
    fill(pane, samples=4096, run="")
    server.run_until(lambda: pane.run.result and pane.run.result.value.settings["samples"] >= 32)
    assert "<progress" in pane.block.parts["progress"]
    fill(pane, stop="")
    stopped = pane.run.result.value
    assert f"Stopped at {stopped.solves:,} solves" in pane.block.parts["progress"]
    assert f"{stopped.solves:,} of the 28,672 solves" in caption_text(pane.plots["sobol-indices"])
    assert pane.block.parts["status"] == ""
    assert drawn(pane, "sobol-indices", "readings", "total")[0] == pytest.approx(
        stopped.dataset.total.max().item()
    )

    reloaded = pane_of(tab.reloaded().state)
    server.finish(reloaded.run)
    assert reloaded.run.result.value.dataset.identical(stopped.dataset)
    assert reloaded.block.parts["progress"] == pane.block.parts["progress"]


MEDIA = {
    "link": lambda tab: Tab(tab.link()).connect(),
    "reload": Tab.reloaded,
    "file": lambda tab: Tab().connect().open(tab.saved()),
}


@pytest.mark.parametrize("medium", MEDIA)
def test_a_finished_study_survives_although_the_form_and_the_sidebar_have_moved(server, medium):
    tab = Tab("page=sensitivity&study=sobol&ct=0.6&quantity=point_kw").connect()
    pane = pane_of(tab.state)
    fill(pane, vary_sigma_growth="off", vary_c="on", c_low=0.3, ct_log="on", seed=2, samples=16, run="")
    server.finish(pane.run)
    fill(pane, c_high=0.9)
    tab.state.set_view(page="explore", station=5)
    tab.state.change(ct=0.7)

    other = MEDIA[medium](tab)
    other.state.set_view(page="sensitivity")
    tab.state.set_view(page="sensitivity")
    again = pane_of(other.state)
    server.finish(again.run)
    assert again.run.result.value.dataset.identical(pane.run.result.value.dataset)
    assert again.request == pane.request
    assert is_marked_out_of_date(again)
    assert again.block.parts["status"] == pane.block.parts["status"]
    assert other.told == []


@pytest.mark.parametrize("medium", MEDIA)
def test_a_sweep_survives_with_its_parameter_range_and_options(server, medium):
    tab = Tab("page=sensitivity").connect()
    pane = pane_of(tab.state)
    fill(pane, first="c", c_low="0,3", c_log="on", points=3)
    pane.plots["sweep-profiles"].block.receive("family", "crespo")
    again = pane_of(MEDIA[medium](tab).state)
    server.finish(pane.run, again.run)
    assert again.run.result.value.settings["ranges"] == {"c": (0.3, 1, "log")}
    assert again.run.result.value.solves == 3
    assert "Crespo" in again.plots["sweep-profiles"].frame.title
    fill(again, c_low="")
    assert again.block.values["c_low"] == 0.1
    server.finish(again.run)


def test_a_file_replaces_the_study_on_an_open_page(server):
    tab, empty = (Tab("page=sensitivity&study=sobol").connect() for _ in range(2))
    tab.state.load(MEASURED)
    pane = pane_of(tab.state)
    fill(pane, samples=16, run="")
    server.finish(pane.run)
    saved, study = tab.saved(), pane.run.result.value
    pane_of(empty.state).block.receive("seed", "4")
    tab.open(empty.saved())
    assert (pane.run.result, pane.block.parts["drawn"], pane.block.values["seed"]) == (None, "", 4)
    tab.open(saved)
    server.finish(pane.run)
    assert pane.run.result.value.dataset.identical(study.dataset)
    assert not is_marked_out_of_date(pane)


def test_what_storage_format_1_kept_still_opens(server):
    kept = json.loads((STORED / "browser-1-sensitivity.json").read_text(encoding="utf-8"))
    tab = Tab("page=sensitivity&study=sobol").connect(kept)
    page = Sensitivity(tab.state)
    pane = page.panes["sobol"]
    server.finish(pane.run)
    settings = pane.run.result.value.settings
    assert (settings["samples"], settings["seed"], settings["ranges"]["ct"]) == (16, 7, (0.2, 0.6, "log"))
    assert "psi_slope" not in settings["ranges"]
    assert not is_marked_out_of_date(pane)
    assert (pane.options.index, pane.options.family) == ("first_order", "crespo")
    tab.state.set_view(study="sweep")
    server.finish(page.panes["sweep"].run)
    assert page.panes["sweep"].request.ranges == (("c", (0.3, 1, "linear")),)
    assert tab.told == []


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("sweep.ct_low", "x"),
        ("sweep.gone", "1"),
        ("sweep.shown", "7"),
        ("sweep.shown", '{"solves":-1}'),
        ("sweep.shown", '{"scenario":{},"ranges":[["ct",0.3,0.6]],"x":7,"r":0,"points":1e9,"solves":1}'),
        (
            "sweep.shown",
            '{"scenario":{},"ranges":[["ct",0.3,0.6],["c",0.3,0.6]],"x":7,"r":0,"points":2,"solves":4}',
        ),
    ],
)
def test_a_bad_link_key_is_named_and_the_others_apply(server, key, text):
    tab = Tab(urlencode({"page": "sensitivity", "sensitivity.sweep.points": 2, f"sensitivity.{key}": text}))
    pane = pane_of(tab.connect().state)
    server.finish(pane.run)
    assert len(tab.told) == 1
    assert pane.run.result.value.solves == 2


def test_the_forms_follow_the_kind_of_wake_and_lose_nothing(server):
    pane = opened("grid")
    fill(pane, points=2, first="c")
    pane.state.change(closure="coupled")
    server.finish(pane.run)
    assert list(pane.run.result.value.settings["ranges"]) == ["ti", "ct"]
    assert "".join(pane.block.parts.values()).count("extension") == 1
    assert "nu_plateau" not in pane.block.parts["form"]
    pane.state.change(closure="prescribed")
    server.finish(pane.run)
    assert list(pane.run.result.value.settings["ranges"]) == ["c", "ct"]
    fill(pane, first="ct", second="c")
    server.finish(pane.run)
    assert list(pane.run.result.value.settings["ranges"]) == ["ct", "c"]


@pytest.mark.parametrize("medium", MEDIA)
def test_a_list_of_values_at_several_stations_survives(server, medium):
    tab = Tab("page=sensitivity&quantity=rotor_intensity").connect()
    pane = pane_of(tab.state)
    fill(pane, first="ct", ct_values="0,7; 0,4", compare="stations", stations="4,9")
    assert {"ct_low", "points"} <= pane.block.disabled.keys()
    pane.plots["sweep-profiles"].block.receive("series", "1")
    again = pane_of(MEDIA[medium](tab).state)
    server.finish(pane.run, again.run)
    expected = [100 * Scenario(ct=ct).solve().rotor_intensity(9) for ct in (0.4, 0.7)]
    assert drawn(again, "sweep-quantity", "readings", "model1") == pytest.approx(expected, rel=1e-3)
    assert "x = 9 D" in again.plots["sweep-profiles"].frame.title


@pytest.mark.parametrize("choice", ["sweep.first=c", "sweep.compare=profile", "sobol.vary_c=on"])
def test_a_choice_that_the_wake_cannot_use_is_named_until_it_can(server, choice):
    server.stall()
    pane = pane_of(Tab(f"page=sensitivity&study={choice[:5]}&closure=coupled&sensitivity.{choice}").state)
    assert "does not apply" in pane.block.parts["form"]
    pane.state.change(closure="prescribed")
    assert "does not apply" not in pane.block.parts["form"]
    pane.run.stop()


def test_a_large_comparison_is_repeated_from_its_link(server):
    tab = Tab("page=sensitivity&quantity=top_tip_intensity").connect()
    pane = pane_of(tab.state)
    fill(pane, first="alpha", alpha_values="0.8, 1", compare="profile")
    server.finish(pane.run)
    stored = json.loads(json.dumps(SavedStudy(pane.request, 2).to_json()))
    assert SavedStudy.from_json("sweep", stored).request == pane.request


def test_a_tap_opens_the_case_of_the_nearest_curve(server):
    pane = opened("sweep", quantity="peak_x")
    fill(pane, first="ct", ct_values="0.5, 0.8", compare="closure")
    server.finish(pane.run)
    pane.open_in_explore(0.8, drawn(pane, "sweep-quantity", "readings", "model1")[-1])
    assert pane.state.scenario.changes() == {"closure": "coupled", "ct": 0.8}


@pytest.mark.parametrize("study", ["sweep", "sobol"])
def test_shear_is_refused_by_name_for_a_quantity_of_the_round_wake(server, study):
    pane = opened(study)
    fill(
        pane, **({"first": "shear", "points": 2} if study == "sweep" else {"vary_shear": "on", "samples": 16})
    )
    assert "Cannot vary the shear exponent" in pane.block.parts["status"]
    pane.state.set_view(quantity="bottom_tip_intensity")
    fill(pane, run="")
    server.finish(pane.run)
    assert "shear" in pane.run.result.value.settings["ranges"]
    assert pane.block.parts["status"] == ""


@pytest.mark.parametrize("study", STUDIES)
def test_export_gives_the_python_that_repeats_the_study_on_show(server, study):
    pane = answered(server, study, Scenario.preset("offshore", ct=0.8), station=5)
    shown, names = pane.run.result.value, {}
    server.stall()
    pane.state.change(ct=0.6)
    exec(pane.state.page_states["sensitivity"].python[1](), names)
    server.resume()
    assert names["study"].dataset.identical(shown.dataset)


def test_only_the_notes_that_bear_on_the_quantity_show(server):
    pane = answered(server, "sweep", station=2)
    assert {each.code for each in pane.view.notes} == {"peak.before_range", "peak.beyond_range"}
    pane.state.set_view(quantity="rotor_intensity")
    assert {each.code for each in pane.view.notes} == {"station.not_validated"}
    assert pane.block.parts["notes"].count("<li>") == 1


def test_the_band_and_its_slide_say_that_the_models_error_is_left_out(server):
    pane = answered(server, "sobol")
    assert pane.block.parts["band"] == typeset(BAND_LEAVES_OUT)
    assert BAND_LEAVES_OUT in caption_text(pane.plots["sobol-band"])


@pytest.mark.parametrize(
    ("text", "numbers"),
    [("3,5,7", [3, 5, 7]), ("0.4,0.6, 0.8,", [0.4, 0.6, 0.8]), ("0,4, 0,6", [0.4, 0.6]), ("−1 2", [-1, 2])],
)
def test_lists_are_read_as_people_type_them(text, numbers):
    assert form.typed_list("values", text) == numbers


@pytest.mark.parametrize("closure", ["prescribed", "coupled"])
def test_suggested_ranges_are_valid_for_any_scenario(closure):
    names = variable_parameters(Scenario(closure=closure))
    ends = [
        Scenario(closure=closure, **{name: spec.bounds[end] for name, spec in names.items()})
        for end in (0, 1)
    ]
    for scenario in (*ends, *(random_scenario(seed, closure) for seed in range(100))):
        spans = checked_ranges(scenario, {name: form.around(name, scenario) for name in names})
        assert all(span.low <= value_of(scenario, name) <= span.high for name, span in spans.items())
    checked_ranges(ends[0], {name: form.whole(name) for name in names})


@pytest.mark.parametrize("scale", [(1e-4, 0.5, True), (0.3, 0.4, True), (0.011, 0.09, True), (-3, 3, False)])
def test_ticks_say_where_they_stand(scale):
    ticks = AxisScale(*scale).axis("").ticks
    assert 2 <= len(ticks) <= 7
    for place, text in ticks.items():
        assert float(text.replace("−", "-")) == pytest.approx(AxisScale(*scale).value_at(place))
