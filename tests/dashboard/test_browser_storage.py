"""What a browser keeps, and how it comes back, without a browser."""

import json
from dataclasses import replace

import numpy as np

from dashboard.pages.explore.state import ExploreState
from dashboard.persistence.link import link_of
from tests.dashboard.tabs import FILE, MEASURED, STORED, Tab
from wakecore import Scenario


def busy_tab():
    tab = Tab().connect()
    tab.state.load(MEASURED, points=FILE.points)
    tab.state.pin("With points")
    tab.state.load(Scenario(ct=0.7), points=replace(FILE.points, name="Other"))
    tab.state.compare_with("With points")
    return tab


def test_a_pin_comes_back_with_its_own_points():
    before = busy_tab()
    after = Tab(link_of(before.state)[0]).connect(before.kept)
    assert after.told == []
    assert after.saved() == before.saved()
    assert (after.state.view.map, after.state.compared_pin) == ("minus_pin", "With points")
    after.state.take(after.state.pins["With points"])
    assert (after.state.points.name, after.state.scenario.measured_deficit) == (
        "Tunnel",
        MEASURED.measured_deficit,
    )


def test_nothing_is_sent_before_the_browser_has_spoken_or_during_a_drag():
    tab = Tab()
    tab.state.change(ct=0.6)
    assert tab.kept == {}
    kept = dict(tab.connect().kept)
    tab.state.change(ct=0.7, dragging=True)
    assert tab.kept == kept


def test_a_new_link_names_what_it_replaces_and_costs_no_other_work():
    before = busy_tab()
    before.state.page_state(ExploreState).zoom = zoom = {"map.x": (2, 9)}
    after = Tab("ct=0.3").connect(before.kept, returning=False)
    assert (after.state.scenario.changes(), after.state.points) == ({"ct": 0.3}, None)
    assert list(after.state.pins) == ["With points"]
    assert after.state.page_state(ExploreState).zoom == {}
    assert "the zoom on Explore and your measured wake" in after.told[0]
    elsewhere = Tab("page=farm").connect(before.kept, returning=False)
    assert elsewhere.state.page_state(ExploreState).zoom == zoom


def test_an_entry_of_a_newer_release_is_refused_by_its_version():
    tab = Tab().connect({"explore.zoom": json.dumps({"format_version": 99, "content": {}})})
    assert "Explore could not be restored: it has format version 99" in tab.told[0]


def paths_in(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from paths_in(value[key], (*path, key))


def test_no_damage_to_an_entry_keeps_the_page_from_working():
    kept, rng = busy_tab().kept, np.random.default_rng(0)
    wrong = [None, -1, 1e999, "text", "\ud800", [], {}, [[]], True]
    for name, text in kept.items():
        for *path, last in list(paths_in(json.loads(text)))[1:]:
            entry = place = json.loads(text)
            for key in path:
                place = place[key]
            place[last] = wrong[rng.integers(len(wrong))]
            tab = Tab("c=0.3").connect(kept | {name: json.dumps(entry)})
            assert tab.state.scenario.changes() == {"ct": 0.7} or "could not be restored" in tab.told[0]
            link_of(tab.state)
            assert Tab().connect(tab.kept).saved() == tab.saved()


def test_what_the_first_format_kept_comes_back():
    tab = Tab().connect(json.loads((STORED / "browser-1.json").read_text(encoding="utf-8")))
    state = tab.state
    assert (tab.told, state.scenario.changes()) == ([], {"ct": 0.7})
    assert (state.points.name, state.compared_pin) == ("Other", "With points")
    pinned = state.pins["With points"]
    assert pinned.scenario.measured_deficit == MEASURED.measured_deficit
    assert pinned.points.to_dict() == FILE.points.to_dict()
