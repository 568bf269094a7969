"""Links, the tab's storage and scenario files: each carries all that it can, and names what it cannot."""

import json

import numpy as np
import pytest

from dashboard.pages.explore.state import ExploreState
from dashboard.persistence.file import file_of, open_file
from dashboard.persistence.link import MAX_LENGTH, link_of
from dashboard.persistence.serialiser import Medium, fields_in, named, page_of
from dashboard.view import PAGES
from tests.dashboard.random_states import randomise
from tests.dashboard.tabs import STORED, Tab, view_changes
from wakecore import Scenario, ScenarioFile
from wakecore.files.scenario_file import stored_scenario


def through_link(sender):
    query, left_out = link_of(sender.state)
    assert len(query) <= MAX_LENGTH
    return Tab(query).connect(), left_out


def through_tab(sender):
    view = sender.state.view  # the address gives no more than the place
    receiver = Tab().connect(sender.kept)
    receiver.state.set_view(page=view.page, lesson=view.lesson)
    return receiver, sender.told


def through_file(sender):
    content, left_out = file_of(sender.state)
    return Tab().connect().open(content), left_out


def cases_of(state):
    """The live case and the pins, each as its scenario and its points."""
    cases = {None: state.live, **state.pins}
    return {name: (stored_scenario(case[0]), case[1] and case[1].to_dict()) for name, case in cases.items()}


def is_same(field, value):
    if field.kept.codec is None or field.is_default(field.value):
        return field.value == value
    return field.holds(value)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("page", PAGES)
def test_a_random_state_survives_each_medium_or_the_loss_is_named(page, seed):
    sender = Tab().connect()
    randomise(sender.state, np.random.default_rng([seed, list(PAGES).index(page)]), page)
    for medium, through in zip(Medium, (through_link, through_tab, through_file), strict=True):
        receiver, left_out = through(sender)
        said, heard = " ".join(left_out), " ".join(receiver.told)
        for name in PAGES:
            receiver.state.page_state_named(name)
        arrived = fields_in(receiver.state)
        for key, field in fields_in(sender.state).items():
            if is_same(field, arrived[key].value):
                continue
            assert medium is Medium.LINK, f"{key} is lost in the {medium.name}"
            assert arrived[key].is_default(arrived[key].value), f"{key} is changed by the {medium.name}"
            if key == "map":  # it subtracts a pin that did not fit
                assert "pins" in said
                continue
            assert named([field])[0] in said, f"{key} is dropped from the {medium.name} in silence"
            assert field.kept.personal or PAGES[page_of(key)] in heard
        assert "ignored" not in heard
        assert "could not be restored" not in heard

        sent, got = cases_of(sender.state), cases_of(receiver.state)
        for name, case in sent.items():
            if case != got.get(name):
                assert medium is Medium.LINK
                word = "measured" if name in got else "pins"
                assert word in said
                assert word in heard


def test_bad_keys_of_a_page_are_named_whichever_page_opens():
    tab = Tab("farm.spacing=99&farm.spaceing=3&farm.rows=5&explore.zoom=map.x:9:2").connect()
    assert tab.link() == "farm.rows=5"
    for reason in ("farm.spacing must lie between", "did you mean 'farm.spacing'", "'map.x:9:2'"):
        assert reason in tab.told[0]


def test_a_file_replaces_the_view_and_the_pages_that_it_has_work_for():
    file = ScenarioFile.from_bytes(Tab("station=4&units=si&farm.rows=5").saved())
    tab = Tab("turbulence=intensity&explore.zoom=map.x:2:9&farm.spacing=4&data.look=station").connect()
    replaced, faults = open_file(tab.state, file)
    assert set(tab.link().split("&")) == {"station=4", "units=si", "farm.rows=5", "data.look=station"}
    assert (replaced, faults) == (["the zoom on Explore", "the settings on Farm"], [])


@pytest.mark.parametrize("wrong", [None, -1, "text", [], {}, [[]], {"sources": [{}]}])
def test_a_damaged_value_in_a_file_costs_no_other(wrong):
    content = json.loads(Tab("ct=0.6&station=4&explore.zoom=map.x:2:9&farm.rows=5").saved())
    for key in ("case", "station", "explore.zoom"):
        tab = Tab().connect().open(json.dumps(content | {"dashboard": content["dashboard"] | {key: wrong}}))
        assert {"ct=0.6", "farm.rows=5"} <= set(tab.link().split("&"))
        assert tab.told


@pytest.mark.parametrize("sample", ["format-3.json", "browser-2.json", "link-zoom.txt"])
def test_the_stored_samples_of_each_medium_open(sample):
    text = (STORED / sample).read_text(encoding="utf-8")
    if sample.startswith("link"):
        tab = Tab(text.strip()).connect()
    else:
        tab = Tab().connect(json.loads(text)) if sample.startswith("browser") else Tab().connect().open(text)
    state, explore = tab.state, tab.state.page_state(ExploreState)
    assert (tab.told, state.scenario.changes(), list(state.pins)) == ([], {"ct": 0.7}, ["Low thrust"])
    assert view_changes(state) == {"station": 4, "units": "si", "lock": True}
    assert (explore.zoom, explore.scales["radius"]) == ({"map.x": (2, 9)}, 1.5)
    assert state.page_state_named("farm").fields["farm.spacing"].value == 5


@pytest.mark.parametrize("page", PAGES)
def test_a_zoom_of_no_plot_is_named_in_each_medium_and_the_others_apply(page):
    sender = Tab().connect()
    own = sender.state.page_state_named(page)
    good = {next(iter(own.zoom_axes())): (0.0, 1.0)}
    own.zoom = good | {"nowhere.x": (1.0, 2.0)}
    for through in (through_link, through_tab, through_file):
        receiver, _ = through(sender)
        assert "nowhere.x" in receiver.told[0]
        assert receiver.state.page_state_named(page).zoom == good


def test_a_link_that_gives_a_default_replaces_the_tabs_own_value():
    tab = Tab("farm.spacing=7").connect(Tab("farm.spacing=5").connect().kept, returning=False)
    assert (tab.link(), len(tab.told)) == ("", 1)


def test_a_file_without_a_view_leaves_the_view_and_the_pins():
    tab = Tab("station=12&units=si&pin1=A&map=minus_pin&compared=1").connect()
    tab.open(ScenarioFile(Scenario(x_max=9)).to_json())
    assert (view_changes(tab.state), tab.told) == ({"station": 9, "units": "si", "map": "minus_pin"}, [])


def test_every_released_key_choice_and_zoom_is_still_known():
    """Each line is a key, and the choices or the axes that it takes. Add to the file, and change nothing."""
    state = Tab().state
    pages = {name: state.page_state_named(name) for name in PAGES}
    fields = fields_in(state)
    for key, *words in map(str.split, (STORED / "link-keys.txt").read_text(encoding="utf-8").splitlines()):
        if key.endswith(".zoom"):
            assert set(words) <= set(pages[page_of(key)].zoom_axes())
        else:
            assert [fields[key].write(fields[key].read(word)) for word in words] == words
        assert key in fields


def test_the_stored_file_with_work_on_every_page_opens_whole():
    text = (STORED / "format-3-pages.json").read_text(encoding="utf-8")
    tab = Tab().connect().open(text)
    stored, saved = (json.loads(each)["dashboard"] for each in (text, tab.saved()))
    assert (tab.told, saved.keys()) == ([], stored.keys())
    assert [case.points.name for case in (tab.state.live, *tab.state.pins.values())] == ["Tunnel", "Mast"]
    data, learn, sensitivity = (tab.state.page_states[name] for name in ("data", "learn", "sensitivity"))
    assert data.upload.files == (("wake.csv", b"x,y,U\n3,0,5\n"),)
    assert (learn.progress["psi"].answer, learn.student) == (1, "Ada")
    assert dict(sensitivity.sobol.shown.request.ranges)["alpha"] == (0.8, 1.1, "log")
