"""What the sidebar and the top bar say."""

import io
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from dashboard.pages.explore.state import ExploreState
from dashboard.sidebar import Sidebar
from dashboard.state import Snapshot, State
from dashboard.toolbar import Toolbar
from dashboard.view import View
from tests.dashboard.tabs import FILE, MEASURED
from tests.dashboard.working import work_in_threads  # noqa: F401
from wakecore import InputError, Scenario, ScenarioFile, empirical
from wakecore.scenario import Fitted, kind_of


@pytest.mark.parametrize(
    ("scenario", "name"),
    [
        (Scenario(), "Boundary layer"),
        (Scenario.preset("offshore"), "Offshore"),
        (Scenario(ct=0.6), "Thrust coefficient 0.6"),
        (Scenario(profile="gaussian", r0=0.1), "Gaussian"),
        (Scenario(closure="coupled", ti=0.1, c=0.2), "Predicted, ambient turbulence 0.1"),
        (Scenario.preset("offshore", ct=0.48), "Offshore, thrust coefficient 0.48"),
        (Scenario(ct=0.7, ti=0.1, sigma_growth=0.03, c=0.5), "Thrust coefficient 0.7, and more"),
        (MEASURED.replace(ct=0.7), "Measured wake"),
    ],
)
def test_a_pin_is_named_in_words(scenario, name):
    state = State(scenario)
    toolbar = Toolbar(state)
    toolbar.block.receive("pin")
    toolbar.block.receive("pin")
    first, second = state.pins
    assert first == name != second


def downloaded(toolbar, *press):
    files = []
    toolbar.block.download = lambda _, content: files.append(content)
    toolbar.block.receive(*press)
    toolbar.exports.job.wait()
    return files[0]


@pytest.mark.usefixtures("work_in_threads")
def test_the_exported_field_has_every_model_that_is_shown():
    content = downloaded(Toolbar(State(view=View(frandsen=True))), "field", "csv")
    table = pd.read_csv(io.BytesIO(content), comment="#").query("x_D > 3")
    intensity = empirical.frandsen(table.x_D.to_numpy(), ct=Scenario().ct)
    np.testing.assert_allclose(table.kw_frandsen_U02, (intensity / Scenario().alpha) ** 2, rtol=1e-7)
    assert "kw_larsen_U02" not in table


@pytest.mark.usefixtures("work_in_threads")
def test_save_and_export_give_the_open_pages_own_case():
    state = State()
    toolbar = Toolbar(state)
    state.page_state(ExploreState).case = Snapshot(MEASURED, FILE.points)
    saved = ScenarioFile.from_bytes(downloaded(toolbar, "save"))
    assert saved.points.to_dict() == FILE.points.to_dict()
    for file in (saved, ScenarioFile.from_bytes(downloaded(toolbar, "field", "nc"))):
        assert file.scenario.measured_deficit == MEASURED.measured_deficit
    assert "in place of the sidebar’s" in toolbar.block.parts["saved"]
    state.set_view(page="farm")
    assert ScenarioFile.from_bytes(downloaded(toolbar, "save")).scenario.measured_deficit is None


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


@pytest.mark.usefixtures("work_in_threads")
def test_the_side_view_exports_its_two_planes_and_their_code():
    state = State(Scenario(shear=0.2), View(seen_from="side", station=5))
    toolbar, sheared = Toolbar(state), state.result.in_shear()
    for name, x, y in (("field", sheared.x, 0), ("rotor_plane", 5, sheared.y)):
        field = xr.load_dataset(io.BytesIO(downloaded(toolbar, name, "nc")))
        np.testing.assert_array_equal(field.kw, sheared.kw(x, y, sheared.z))
    toolbar.block.receive("python")
    assert "in_shear()" in toolbar.block.parts["python"]


def test_the_sidebar_folds_what_does_not_move_this_model_and_counts_changes_there():
    state = State(Scenario(ti=0.1, x_max=20, c=0.5))
    block = Sidebar(state).block
    assert ('data-name="ti"' in block.parts["idle"], block.parts["changed"]) == (True, "2 changed")
    block.receive("closure", "coupled")
    assert 'data-name="ti"' in block.parts["control_ti"]
    assert 'data-name="ti"' not in block.parts["idle"]
    for ranges in kind_of(state.scenario).tested.values():
        assert "{:g}–{:g}".format(*ranges["ct"]) in block.parts["closure"]
