"""What a browser keeps, and how it comes back, without a browser."""

import json
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qs

import numpy as np
import param
import pytest

from dashboard.persistence.browser_storage import BrowserStorage
from dashboard.persistence.link import link_of, read_link, state_of
from dashboard.persistence.page_state import packed
from dashboard.widgets.block import Block
from wakecore import Scenario, ScenarioFile

STORED = Path(__file__).parents[1] / "stored"
FILE = ScenarioFile.open(STORED / "format-1.json")
MEASURED = dict(FILE.pins)["Measured"]


class Form(param.Parameterized):
    spacing = param.Number(7.0, bounds=(2, 20))
    log = param.Boolean(False)


class Tab:
    """A state, with what its browser would keep and be told."""

    def __init__(self, query=""):
        link, block = read_link(parse_qs(query)), Block()
        self.state, self.kept, self.told = state_of(link), {}, []
        block.send = lambda keep: self.kept.update(keep)
        block.notify = lambda text, _: self.told.append(text)
        self._keeper = BrowserStorage(self.state, block, link)

    def saved(self):
        return ScenarioFile(self.state.scenario, self.state.pins, self.state.points).to_json()

    def connect(self, kept=None, returning=True):
        self.kept.update({name: text for name, text in (kept or {}).items() if text is not None})
        self._keeper.restore(dict(self.kept), returning=returning and bool(kept))
        return self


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
    after.state.restore("With points")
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


@pytest.mark.parametrize("opened_first", [True, False])
def test_a_page_gets_its_work_back_whenever_it_is_opened(opened_first):
    before, form = Tab().connect(), Form()
    before.state.work.keep_parameters("sensitivity.form", form)
    form.param.update(spacing=3.5, log=True)
    between = Tab().connect(before.kept)  # a visit that never opens the page
    after, form = Tab(), Form()
    if not opened_first:
        after.connect(between.kept)
    after.state.work.keep_parameters("sensitivity.form", form)
    if opened_first:
        after.connect(between.kept)
    assert (form.spacing, form.log, after.told) == (3.5, True, [])


def test_a_page_adds_link_keys_and_says_what_a_link_cannot_carry():
    sender, form = Tab("farm.log=on&farm.spacing=99&farm.spaceing=3").connect(), Form()
    sender.state.work.link("farm", form)
    assert (form.spacing, form.log) == (7, True)
    assert "between 2 and 20" in sender.told[0]
    assert "did you mean 'farm.spacing'" in sender.told[0]
    form.spacing = 4
    sender.state.work.leave_out("data", "the uploaded files")
    query, left_out = link_of(sender.state)
    assert (query, left_out) == ("farm.spacing=4&farm.log=on&omits=data", ["the uploaded files"])
    assert "own work on the page Data" in Tab(query).connect().told[0]


def test_a_new_link_wins_over_what_was_kept_but_costs_no_other_work():
    before = busy_tab()
    before.kept |= {"farm": packed(1), "learn": packed(2)}
    after, got = Tab("ct=0.3&farm.spacing=4").connect(before.kept, returning=False), []
    for page in ("farm", "learn"):
        after.state.work.keep(page, got.append)
    assert (after.state.scenario.changes(), after.state.points, got) == ({"ct": 0.3}, None, [2])
    assert list(dict(after.state.pins)) == ["With points"]


def test_an_entry_of_a_newer_release_is_refused_by_its_version():
    tab = Tab().connect({"learn": json.dumps({"format_version": 99, "content": {}})})
    tab.state.work.keep("learn", pytest.fail)
    assert "Learn could not be restored: it has format version 99" in tab.told[0]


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
            tab.saved().encode()
            assert Tab().connect(tab.kept).saved() == tab.saved()


def test_what_the_first_format_kept_comes_back():
    tab, form = Tab().connect(json.loads((STORED / "browser-1.json").read_text(encoding="utf-8"))), Form()
    tab.state.work.keep_parameters("farm.form", form)
    state = tab.state
    assert (tab.told, form.spacing, state.scenario.changes()) == ([], 3.5, {"ct": 0.7})
    assert (state.points.name, state.compared_pin) == ("Other", "With points")
    pinned = state.snapshot("With points")
    assert pinned.scenario.measured_deficit == MEASURED.measured_deficit
    assert pinned.points.to_dict() == FILE.points.to_dict()
