"""From a file to a fit in Explore, in a real browser."""

import numpy as np
import pandas as pd
import pytest

from tests.measured.public import EXAMPLE
from wakecore import calibrate, read_profiles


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
    assert other.control("fit").is_disabled()

    user.upload("files", {"name": "empty.csv", "mimeType": "text/csv", "buffer": b""})
    page.get_by_text("empty.csv: it is empty").wait_for()
    assert user.download("CSV").startswith(b"x_D,r_D,kw_U02")

    user.choose("look", "closures").type("nu_plateau", 0.05)
    assert user.drawn("data_nu_t", "in_use", "y").max() == pytest.approx(0.05)
    assert user.drawn("data_nu_t", "fit", "y").max() == pytest.approx(expected.scenario.nu_plateau, rel=1e-4)
    user.choose("look", "station")
    assert len(user.drawn("data_budget", "curves", "ys")) == 4

    user.press("Open in Explore")
    assert float(user.box("nu_plateau").input_value()) == pytest.approx(
        expected.scenario.nu_plateau, rel=1e-2
    )
    assert user.slider("nu_plateau").count()
    assert not user.slider("sigma_growth").count()
    user.type("station", 5)
    at_five = expected.wake.fields["kw"][expected.wake.x == 5]
    assert user.drawn("station", "dots", "y").max() == pytest.approx(at_five.max(), rel=1e-5)
