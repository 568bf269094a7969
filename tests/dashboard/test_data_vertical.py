"""The Data page's view "Vertical profiles", without a browser."""

import pytest

from tests.dashboard.data_page import Driver, results_between_actions  # noqa: F401
from tests.measured.public import needs_data
from tests.measured.vertical import SHEAR, sheared_table
from wakecore.measured import published_vertical_scoreboard

TABLE = sheared_table()


class VerticalDriver(Driver):
    @property
    def vertical(self):
        return self.views["vertical"].data

    @property
    def blocks(self):
        if self.data.stored.view != "vertical":
            return super().blocks
        view = self.views["vertical"]
        return [view.source.block, view.source.mapping.block, view.profiles.block]

    def wait(self):
        if "vertical" in self.views:
            self.vertical.reading.wait()
        return super().wait()

    @property
    def error(self):
        return self.vertical.analysis.scores.kw["sheared"].profile_error


def test_a_file_goes_from_the_fit_to_its_scores_and_on_to_explore():
    user = VerticalDriver().press("example").upload({"mast.csv": TABLE}).set(diameter="100", u0="10")
    assert "vertical" in user.codes
    user.press("vertical")
    assert user.data.dataset.source.name == "example"  # The data of the fit are not lost.
    assert "inflow" in user.codes
    user.set(rotor_z="80")
    assert "vertical.assumed" in user.codes
    user.set(ct="0.7", ti="0.08")
    assert user.error < 1e-3
    assert "vertical.assumed" not in user.codes

    user = VerticalDriver(user.tab.link(), user.tab.kept)
    assert user.error < 1e-3
    user.set(rotor_z="20")
    assert user.vertical.attempt.error is not None
    user.press("discard").press("explore")
    state = user.tab.state
    assert (state.in_shear, state.scenario.ct, state.scenario.shear) == (True, 0.7, pytest.approx(SHEAR))
    assert state.vertical_points.x.size == len(TABLE)


def test_heights_that_were_read_as_y_become_z():
    user = VerticalDriver().upload({"mast.csv": TABLE}).set(diameter="100", u0="10")
    user.press("answer", user.buttons("answer")[0]).set_row("U", quantity="U")
    user.set(rotor_y="80", ct="0.7", ti="0.08")
    assert "shear" in user.codes
    assert user.press("vertical").error < 1e-3


@needs_data
def test_a_link_opens_a_public_set():
    user = VerticalDriver("page=data&data.view=vertical").press("set", "chamorro_tunnel")
    user = VerticalDriver(user.tab.link())
    published = published_vertical_scoreboard()["chamorro_tunnel"].kw["sheared"]
    assert user.error == pytest.approx(published.profile_error, abs=1e-4)
    assert "points=chamorro_tunnel" in user.press("explore").tab.link()
