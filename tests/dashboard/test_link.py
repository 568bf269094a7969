import os
from pathlib import Path
from urllib.parse import parse_qs

import pytest

from dashboard.persistence.link import MAX_LENGTH, link_of, open_link
from dashboard.persistence.provenance import public_wake
from dashboard.state import State
from dashboard.view import VIEW_KEYS, View
from tests.dashboard.tabs import FILE, MEASURED, Tab, view_changes
from tests.scenarios import random_scenario
from wakecore import Scenario
from wakecore.results.models import OVERLAYS
from wakecore.scenario import PARAMETERS, Fitted, marked_parameters


def query_of(state):
    return link_of(state)[0]


def read(query):
    return open_link(parse_qs(query, keep_blank_values=True))


def test_a_link_holds_only_what_differs_from_the_defaults():
    state = State()
    assert query_of(state) == ""
    state.change(ct=0.6, profile="gaussian")
    assert query_of(state) == "ct=0.6&profile=gaussian"


@pytest.mark.parametrize("seed", range(25))
def test_any_scenario_and_view_come_back_exactly(seed):
    state = State(random_scenario(seed), View(station=4.25, units="si", diameter=0.15, lesson="a b&c=é"))
    link = read(query_of(state))
    assert link.ignored == []
    assert link.state.scenario.to_dict() == state.scenario.to_dict()
    assert link.state.view.to_dict() == state.view.to_dict()


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        ("ct=abc", "ct must be a number"),
        ("ct=", "ct must be a number"),
        ("ct=inf", "ct must be finite"),
        ("ct=nan", "ct must be finite"),
        ("ct=7", "between 0.05 and 0.95"),
        ("ctt=0.5", "did you mean 'ct'"),
        ("profile=tophat", "unknown profile"),
        ("station=40", "between 0 and 15"),
        ("map=minus_pin", "needs a pinned case"),
        ("lesson=../x", "short name"),
        ("measured_deficit=1", "unknown key"),
        ("crespo=maybe", "choose from on, off"),
        ("fitted=nothing", "unknown parameter"),
        ("pin1=A&case1=ct:7,c:0.3", "the pin 'A' is left out: ct must lie"),
        ("pin1=A&case1=ctt:0.5", "did you mean 'ct'"),
        ("pin1=%0A", "one line"),
        ("compared=2", "number of a pin"),
        ("offset=on", "without the key points"),
        ("doubted=on", "without the key fitted"),
        ("doubted=very", "choose from on, off"),
        ("pin1=A&case1=c:0.3,c:0.4", "more than once"),
        ("explore.scales=nothing:2", "'nothing:2'"),
        ("farm=1", "unknown key"),
        ("pin9=A", "unknown key"),
        ("nowhere.spacing=3", "unknown key"),
    ],
)
def test_a_bad_value_costs_no_other(bad, reason):
    link = read(f"x0=1&{bad}&units=si")
    assert (link.state.scenario.changes(), view_changes(link.state)) == ({"x0": 1}, {"units": "si"})
    (said,) = link.ignored
    assert reason in said


def test_a_repeated_key_is_reported():
    link = read("ct=0.5&ct=0.6")
    assert link.state.scenario.ct == 0.6
    assert "more than once" in link.ignored[0]


def test_the_default_station_stays_inside_a_short_wake():
    assert read("x_max=5").state.view.station == 5


def test_every_overlay_has_a_switch_that_links_spell_on_and_off():
    assert read("&".join(f"{name}=on" for name in OVERLAYS)).state.view.models == ["model", *OVERLAYS]
    assert query_of(State(view=View(crespo=False, larsen=True))) == "crespo=off&larsen=on"


@pytest.mark.parametrize("seed", range(4))
def test_pins_come_back_exactly_as_far_as_the_length_allows(seed):
    state = State()
    for count in range(5):
        state.load(
            random_scenario(5 * seed + count) if seed % 2 else Scenario.preset("fs", c=0.2 + count / 9)
        )
        state.pin(f"{count} &=,:+%" + "風" * 15 * seed)
    query, left_out = link_of(state)
    link = read(query)
    assert len(query) <= MAX_LENGTH
    assert link.ignored == []
    carried = [(name, case.scenario.to_dict()) for name, case in link.state.pins.items()]
    assert carried == [(name, case.scenario.to_dict()) for name, case in state.pins.items()][: len(carried)]
    assert (len(carried) < 5) == (link.omitted == ["pins"]) == bool(left_out) == (seed > 0)


def test_a_link_says_which_wake_it_could_not_carry_however_often_it_is_passed_on():
    state = State()
    state.load(MEASURED, points=FILE.points)
    state.pin("Mine")
    query, left_out = link_of(state)
    assert left_out == ["the measured deficit", "the measured points"]
    for _ in range(2):
        tab = Tab(query).connect()
        assert "This case was made with a measured wake" in tab.told[0]
        assert "The pin “Mine” was made with a measured wake" in tab.told[0]
        query = query_of(tab.state)


@pytest.mark.skipif("WAKECORE_DATA" not in os.environ, reason="needs the public sets")
@pytest.mark.parametrize("closure", ["prescribed", "coupled"])
def test_a_link_names_a_public_set_and_what_was_fitted_to_it(closure):
    state, (deficit, points) = State(), public_wake("exawind_les", with_offset=closure == "coupled")
    values = {"nu_plateau": 0.03} if closure == "prescribed" else {"c_mixing": 0.3, "c_psi": 0.2}
    deficit = deficit if closure == "prescribed" else None
    fitted = Fitted("LES", values, ("A doubt.",))
    state.load(Scenario(closure=closure, measured_deficit=deficit, fitted=fitted, **values), points=points)
    query, left_out = link_of(state)
    scenario, its_points, missing, _ = read(query).state.live
    assert (left_out, scenario.measured_deficit, its_points, missing) == ([], deficit, points, "")
    assert marked_parameters(scenario, "fitted") == list(values)
    assert "ExaWind" in scenario.fitted.data
    assert scenario.fitted.warnings


def test_a_public_set_that_the_server_lacks_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))
    public_wake.cache_clear()
    tab = Tab("deficit=exawind_les&points=exawind_les").connect()
    assert "“LES of the NREL 5 MW turbine”, which this server has not fetched" in tab.told[0]
    assert query_of(tab.state) == "deficit=exawind_les"


def test_the_stored_link_with_pins_still_opens():
    link = read((Path(__file__).parents[1] / "stored" / "link-pins.txt").read_text().strip())
    assert link.ignored == []
    assert link.state.scenario.changes() == {"closure": "coupled", "ct": 0.75, "c_mixing": 0.3}
    assert link.state.scenario.fitted.values == {"c_mixing": 0.3}
    assert {name: case.scenario.changes() for name, case in link.state.pins.items()} == {
        "Größer σ": {"profile": "gaussian", "sigma0": 0.3},
        "Mine": {"nu_plateau": 0.02},
    }
    assert (link.state.pins["Mine"].missing, link.state.compared_pin, link.state.view.map) == (
        "own",
        "Größer σ",
        "minus_pin",
    )
    assert (link.state.view.scale, link.state.view.lock, link.state.view.larsen) == ("model", True, True)
    assert (link.state.page_states["farm"].spacing, link.omitted) == (5, ["data", "pins", "points"])


def test_a_released_link_with_every_key_still_opens():
    link = read(
        "ct=0.6&ti=0.1&profile=super_gaussian&sigma_growth=0.03&sigma0=0.3&r0=0.2&nu_plateau=0.01&x_plateau=6"
        "&psi_intercept=0.01&psi_slope=0.002&c=0.5&x0=-1&x_max=20&alpha=1&anisotropy=1.2&page=learn"
        "&lesson=budget&station=5&radius=0.3&map=minus_crespo&ishihara=off&crespo=off&frandsen=on"
        "&turbulence=intensity&units=si&diameter=80&wind_speed=9&theme=dark&study=sobol&quantity=peak_x"
    )
    assert link.ignored == []
    assert len(link.state.scenario.changes() | view_changes(link.state)) == 30
    assert not PARAMETERS.keys() & VIEW_KEYS.keys()


@pytest.mark.parametrize(
    ("preset", "query"),
    [
        ("offshore", "ct=0.75&ti=0.06&anisotropy=1.28&closure=coupled"),
        ("fs", "ct=0.65&ti=0.0198&sigma_growth=0.011&nu_plateau=0.004&psi_intercept=0.0076&psi_slope=0.0039"),
    ],
)
def test_a_link_of_a_preset_from_before_the_sheared_inflow_is_still_that_preset(preset, query):
    assert read(query).state.scenario.to_dict() == Scenario.preset(preset).to_dict()
    default_inflow = Scenario.preset(preset, shear=Scenario.shear, hub_height=Scenario.hub_height)
    link = read(query_of(State(default_inflow)))
    assert link.state.scenario.to_dict() == default_inflow.to_dict()
