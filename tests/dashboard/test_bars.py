"""What the sidebar and the top bar say."""

import re

import pytest

from dashboard.sidebar import Sidebar
from dashboard.state import State
from dashboard.toolbar import Toolbar
from tests.dashboard.tabs import FILE, MEASURED
from wakecore import InputError, Scenario
from wakecore.scenario import Fitted


@pytest.mark.parametrize(
    ("scenario", "name"),
    [
        (Scenario(), "Boundary layer"),
        (Scenario.preset("offshore"), "Offshore"),
        (Scenario(ct=0.6), "Thrust coefficient 0.6"),
        (Scenario(profile="gaussian", r0=0.1), "Gaussian"),
        (Scenario(closure="coupled", ti=0.1, c=0.2), "Predicted, ambient turbulence 0.1"),
        (Scenario.preset("fs", ct=0.7), "Thrust coefficient 0.7, and more"),
        (MEASURED.replace(ct=0.7), "Measured wake"),
    ],
)
def test_a_pin_is_named_in_words(scenario, name):
    state = State(scenario)
    toolbar = Toolbar(state)
    toolbar.block.receive("pin")
    toolbar.block.receive("pin")
    assert state.pins[0].name == name != state.pins[1].name


@pytest.mark.parametrize(("profile", "word"), [("double_gaussian", "lower"), ("super_gaussian", "higher")])
def test_the_note_on_high_thrust_gives_the_true_change(profile, word):
    low, high = (Scenario(ct=ct, profile=profile) for ct in (0.7, 0.95))
    change = abs(high.solve().peak.kw / low.solve().peak.kw - 1)
    assert re.search(
        f"is {100 * change:.0f}\N{NO-BREAK SPACE}% {word} than", Sidebar(State(high)).block.parts["ct"]
    )


def test_a_value_is_marked_as_fitted_until_it_is_moved():
    block = Sidebar(State(Scenario(nu_plateau=0.02, fitted=Fitted("mine", {"nu_plateau": 0.02})))).block
    assert 'class="fitted"' in block.parts["mark_nu_plateau"]
    block.receive("nu_plateau", 0.03)
    assert 'class="assumed"' in block.parts["mark_nu_plateau"]


def test_a_prediction_never_drops_a_measured_deficit_unasked():
    state = State()
    state.load(MEASURED, points=FILE.points)
    block = Sidebar(state).block
    with pytest.raises(InputError, match="keep only its points"):
        block.receive("closure", "coupled")
    block.receive("drop_measured", "deficit")
    block.receive("closure", "coupled")
    assert (state.scenario.closure, state.points) == ("coupled", FILE.points)
