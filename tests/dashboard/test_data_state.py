"""What reloads, links and scenario files carry of the Data page."""

import json

import numpy as np
import pytest

from dashboard.pages.data import storage
from tests.dashboard.data_page import CLEAN, Driver, results_between_actions  # noqa: F401
from tests.dashboard.tabs import STORED
from tests.measured.public import needs_data

OWN = CLEAN[CLEAN["x_D"].isin([3, 6])].iloc[:, :5].rename(columns={"U_U0": "c"})


@pytest.fixture
def page():
    return Driver()


@pytest.fixture
def fitted(page):
    return page.upload({"own.csv": OWN}).set_row("c", quantity="U").set(ct=0.75).press("fit")


@pytest.mark.parametrize("padding", [0, 2**22])
def test_a_reload_brings_back_the_files_the_answers_and_the_fit(page, padding):
    """Of a file that is too large to keep, the profiles are kept."""
    page.upload({"own.csv": OWN.to_csv(index=False).encode() + b" " * padding})
    page.set_row("c", quantity="U").set(background="0.005", also_x0=True).press("fit")
    again = page.reloaded().reloaded()
    assert (again.tab.told, again.values, "out_of_date" in again.codes) == ([], page.values, False)
    assert bool(again.data.dataset.source.files) == (padding == 0)


def test_a_reload_keeps_an_open_question_and_the_fit_before_it(fitted):
    again = fitted.upload({"next.csv": OWN.iloc[1:]}).reloaded()
    assert (again.data.dataset.source.label, again.can_fit, again.values) == (
        "next.csv",
        False,
        fitted.values,
    )
    assert again.reloaded().press("discard").data.drawn_fit is not None
    assert again.set_row("c", quantity="U").can_fit
    assert again.reloaded().data.fit is None


def test_a_reload_keeps_a_fit_that_is_out_of_date(fitted):
    again = fitted.set(background="0.004").reloaded()
    assert (again.values, "out_of_date" in again.codes) == (fitted.values, True)


def test_a_pasted_link_leaves_an_upload_or_says_that_it_replaced_it(fitted):
    beside = Driver("page=data&ct=0.5", fitted.tab.kept, returning=False)
    assert (beside.data.dataset, beside.values) == (fitted.data.dataset, fitted.values)
    instead = Driver("page=data&data.wake=example", fitted.tab.kept, returning=False)
    assert (instead.data.dataset.inflow, instead.data.fit) == ({"ct": 0.75, "ti": 0.06}, None)
    assert len(instead.tab.told) == 1


def test_a_scenario_file_holds_the_fit_and_its_data(fitted):
    other = Driver()
    other.tab.open(fitted.tab.saved())
    assert other.wait().values == fitted.values


def test_data_that_cannot_be_kept_say_so(page, monkeypatch):
    monkeypatch.setattr(storage, "_MAX_PACKED", 100)
    page.upload({"big.csv": CLEAN})
    assert len(page.tab.told) == 1
    assert page.reloaded().data.analysis is None


def test_damaged_storage_gives_a_message_and_an_empty_page(page):
    kept = page.upload({"own.csv": CLEAN}).tab.kept
    again = Driver(kept=kept | {"data.upload": kept["data.upload"][:80] + '"}}'})
    assert (again.data.analysis, len(again.tab.told)) == (None, 1)


def test_a_link_names_a_known_set_and_what_was_said_about_it(page):
    assert (
        page.press("example").set(look="closures").tab.link()
        == "page=data&data.wake=example&data.look=closures"
    )
    page.set(cuts="3, 6", background="0.005").press("fit")
    reader = Driver(page.tab.link())
    np.testing.assert_array_equal(reader.kw, page.kw)
    assert (reader.values, reader.tab.told) == (page.values, [])


@needs_data
def test_a_coupled_fit_of_a_public_set_links_with_its_points(page):
    page.set(wake="mycek_flume_ti03", model="coupled").press("fit").press("explore")
    assert "points=mycek_flume_ti03" in page.tab.link()


def test_what_the_first_storage_format_kept_opens():
    """The sample and the numbers were written by version 0.2.0."""
    old = Driver("page=data&data.look=station", json.loads((STORED / "browser-1-data.json").read_text()))
    assert (old.tab.told, "out_of_date" in old.codes) == ([], False)
    assert old.values == {"nu_plateau": 0.031, "psi_intercept": 0.02243, "psi_slope": 0.01598, "x0": -1.957}
    view = old.plots.views["station"]
    assert view.block.values["budget_x"] == "6.0"
    assert view.probe.point() == pytest.approx((0.5, 0.001388), rel=1e-3)
    assert old.reloaded().values == old.values
