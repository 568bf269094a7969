"""Links, the tab's storage and scenario files: each carries all that it can, and names what it cannot."""

import numpy as np
import pytest

from dashboard.persistence.file import file_of
from dashboard.persistence.link import MAX_LENGTH, link_of
from dashboard.persistence.serialiser import FILE, LINK, TAB, fields_in, named, page_of
from dashboard.view import PAGES
from tests.dashboard.random_states import randomise
from tests.dashboard.tabs import Tab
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
    cases = {name: state.snapshot(name) for name in (None, *dict(state.pins))}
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
    for medium, through in ((LINK, through_link), (TAB, through_tab), (FILE, through_file)):
        receiver, left_out = through(sender)
        said, heard = " ".join(left_out), " ".join(receiver.told)
        for name in PAGES:
            receiver.state.page_state_named(name)
        arrived = fields_in(receiver.state)
        for key, field in fields_in(sender.state).items():
            if is_same(field, arrived[key].value):
                continue
            assert medium is LINK or not medium.takes(field), f"{key} is lost in the {medium.name}"
            assert arrived[key].is_default(arrived[key].value), f"{key} is changed by the {medium.name}"
            if key == "map":  # it subtracts a pin that did not fit
                assert "pins" in said
                continue
            assert named([field])[0] in said, f"{key} is dropped from the {medium.name} in silence"
            assert medium is not LINK or field.kept.personal or PAGES[page_of(key)] in heard
        assert "ignored" not in heard
        assert "could not be restored" not in heard

        sent, got = cases_of(sender.state), cases_of(receiver.state)
        for name, case in sent.items():
            if case != got.get(name):
                assert medium is LINK
                word = "measured" if name in got else "pins"
                assert word in said
                assert word in heard
