"""From a file to a fit in Explore, in a real browser."""

import numpy as np
import pandas as pd
import pytest

from dashboard.pages.data.cards.column_mapping import prefix_of
from tests.measured.public import EXAMPLE
from tests.measured.vertical import sheared_table
from wakecore import ScenarioFile, calibrate, read_profiles
from wakecore.measured import PUBLIC_SETS


def test_it_opens_on_a_picture_with_the_scoreboard_a_click_away(visit):
    user = visit("page=data")
    sidebar = user.page.locator("aside")
    assert user.drawn("data_opening", "field", "image").max() > 0
    assert not sidebar.is_visible()
    user.choose("view", "scoreboard").choose("scored", "deficit")
    assert user.drawn("data_errors", "readings", "ishihara").size == 1 + len(PUBLIC_SETS)
    assert not user.page.get_by_role("button", name="Synthetic example").is_visible()
    user.choose("view", "fit").press("Synthetic example")
    sidebar.wait_for()
    assert not user.page.locator('[data-plot="data_opening"]').is_visible()


def test_from_a_file_to_explore(visit):
    expected = calibrate(read_profiles(EXAMPLE))
    table = pd.read_csv(EXAMPLE, comment="#").rename(columns={"U_U0": "Strömung"})
    saved = table.to_csv(index=False, sep=";", decimal=",").encode("cp1252")
    user, other = visit("page=data"), visit("page=data")
    page = user.page

    user.upload("files", {"name": "<b>run.csv", "mimeType": "text/csv", "buffer": saved})
    page.get_by_text("<b>run.csv").first.wait_for()
    page.get_by_role("alert").get_by_text("velocity").wait_for()
    page.get_by_role("combobox", name="Strömung").select_option("U")
    page.get_by_text("328 points at 8 stations from").wait_for()
    user.settle().control("fit").click()
    page.get_by_text("95 % interval").wait_for()
    user.settle()
    drawn = user.drawn("data_kw", "readings", "fit").astype(float)
    np.testing.assert_allclose(drawn[np.isfinite(drawn)], expected.table()["kw_U02"], atol=1e-6)
    page.reload()
    page.get_by_text("95 % interval").wait_for()
    np.testing.assert_array_equal(user.settle().drawn("data_kw", "readings", "fit").astype(float), drawn)
    assert other.page.get_by_role("button", name="Fit", exact=True).count() == 0

    from_menu = ScenarioFile.from_bytes(user.press("File").download("Save scenario")).scenario
    assert from_menu.to_dict() == expected.scenario.to_dict()
    page.keyboard.press("Escape")
    user.open("page=data&data.wake=example").page.get_by_text("Synthetic: the model").wait_for()
    page.go_back()
    page.get_by_text("The fit to <b>run.csv").wait_for()

    user.settle().upload("files", {"name": "empty.csv", "mimeType": "text/csv", "buffer": b""})
    page.get_by_text("empty.csv: it is empty").wait_for()
    assert not user.control("fit").is_enabled()
    assert user.download("CSV").startswith(b"x_D,r_D,kw_U02")

    user.choose("look", "closures").type("nu_plateau", 0.05)
    assert user.drawn("data_nu_t", "readings", "in_use").max() == pytest.approx(0.05)
    fitted = user.drawn("data_nu_t", "readings", "fit").max()
    assert fitted == pytest.approx(expected.scenario.nu_plateau, rel=1e-4)
    user.choose("look", "station")
    assert user.drawn("data_budget", "readings", "production").astype(float)[10] > 0

    user.press("Open in Explore")
    assert float(user.box("nu_plateau").input_value()) == pytest.approx(
        expected.scenario.nu_plateau, rel=1e-2
    )
    assert user.slider("nu_plateau").count()
    assert not user.slider("sigma_growth").count()
    user.page.get_by_label("More plots and numbers").check()
    user.type("station", 5)
    at_five = expected.wake.fields["kw"][expected.wake.x == 5]
    assert user.drawn("station", "dots", "y").max() == pytest.approx(at_five.max(), rel=1e-5)


def test_what_is_typed_is_fitted_however_late_the_server_answers(visit, relay):
    table = pd.read_csv(EXAMPLE, comment="#")
    files = []
    for name, x in (("a.csv", 3), ("b.csv", 6)):
        in_si = table[table["x_D"] == x].iloc[:, 1:4] * [0.15, 5.2001, 5.2001**2]
        saved = in_si.to_csv(index=False, header=["y [m]", "U [m/s]", "k [m2/s2]"]).encode()
        files.append({"name": name, "mimeType": "text/csv", "buffer": saved})
    expected = calibrate(read_profiles(table[table["x_D"].isin([3, 6])].iloc[:, :4]), background=0.0051)
    user = visit("page=data", at=relay.url).upload("files", files)
    user.box("diameter").wait_for()
    relay.delay_answers(seed=1)

    user.key_in("diameter", "0.15\t5.2001\t")
    user.key_in(prefix_of("a.csv") + "station", "3.0\t6.0\t")
    user.box("background").wait_for()
    assert [user.box(name).input_value() for name in ("diameter", "u0")] == ["0.15", "5.2001"]
    user.key_in("background", "0.0051").click("Fit")
    user.page.get_by_text("95 % interval").wait_for()
    assert user.page.locator('[data-code="out_of_date"]').count() == 0
    fitted = ScenarioFile.from_bytes(user.settle().download("Scenario file")).scenario
    assert fitted.measured_deficit.stations == (3, 6)
    assert fitted.psi_slope == pytest.approx(expected.scenario.psi_slope, rel=1e-3)


def test_vertical_profiles_are_drawn_and_scored(visit):
    table = sheared_table().drop(columns=["k", "k0"])
    saved = (table / [100, 100, 10, 10]).to_csv(index=False).encode()
    user = visit("page=data")
    user.upload("files", {"name": "mast.csv", "mimeType": "text/csv", "buffer": saved})
    user.page.get_by_role("button", name="Score them as vertical profiles").click()
    user.page.get_by_role("alert").get_by_text("how high is the hub").wait_for()
    assert user.drawn("data_vertical_errors", "readings", "sheared").size == 3
    user.type("hub_height", "0.8")
    user.page.get_by_text("In use: mast.csv, 135 points").wait_for()
    heights = user.settle().drawn("data_vertical_speed", "dots", "y")
    assert heights.size == len(table)
    assert user.of_plot("data_vertical_speed", "view.model.y_range.start") < heights.min()
    assert not user.page.locator('[data-plot="data_vertical_turbulence"]').is_visible()
