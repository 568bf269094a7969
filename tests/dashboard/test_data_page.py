"""The Data page, without a browser."""

import io
from threading import Event

import numpy as np
import pandas as pd
import pytest

from dashboard.block import Upload
from dashboard.pages.data import session as session_module
from dashboard.pages.data.layout import DataPage
from dashboard.state import State
from dashboard.view import View
from tests.measured.public import EXAMPLE, needs_data
from tests.measured.synthetic import TRUTH
from wakecore import InputError, calibrate, read_profiles

CLEAN = pd.read_csv(EXAMPLE, comment="#")


class Driver(DataPage):
    """Acts as a user would, and waits for the work that follows."""

    def __init__(self):
        super().__init__(State(view=View(page="data")))

    def wait(self):
        if self.session.job:
            self.session.job.result(30)

    def set(self, name, value=""):
        cards = (self.source.block, self.fitting.block, self.block)
        next(block for block in cards if name in block._handlers).receive(name, value)
        self.wait()

    def upload(self, files):
        contents = {
            n: c if isinstance(c, bytes) else c.to_csv(index=False).encode() for n, c in files.items()
        }
        self.source._upload([Upload(*file) for file in contents.items()])
        self.wait()

    @property
    def kw(self):
        return self.session.analysis.wake.fields["kw"]


@pytest.fixture
def page():
    return Driver()


@pytest.fixture
def fitted(page):
    page.set("example")
    page.set("fit")
    return page


def test_the_fit_is_the_library_s_and_goes_to_explore(fitted):
    assert "Synthetic" in fitted.source.block.parts["status"]
    assert "95 % interval" in fitted.fitting.block.parts["result"]
    state = fitted.session.state
    assert state.scenario.measured_deficit is None
    fitted.set("explore")
    expected = calibrate(read_profiles(EXAMPLE), ct=TRUTH.ct, ti=TRUTH.ti)
    assert state.scenario.to_dict() == expected.scenario.to_dict()
    assert (state.view.page, state.scenario.measured_deficit) == ("explore", expected.wake.deficit)
    np.testing.assert_array_equal(state.points.kw, expected.wake.fields["kw"].ravel())


def test_the_downloads(fitted, monkeypatch):
    saved = {}
    monkeypatch.setattr(
        type(fitted.block), "download", lambda _, name, content: saved.update({name: content})
    )
    for name, value in (("save", "csv"), ("save", "json"), ("template", "")):
        fitted.set(name, value)
    assert list(pd.read_csv(io.BytesIO(saved["wakecore-fit.csv"])))[:3] == ["x_D", "r_D", "kw_U02"]
    assert b'"measured_deficit"' in saved["wakecore-fit.json"]
    assert saved["example_wake.csv"] == EXAMPLE.read_bytes()


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02\x03", b"<b>a</b>,b\n1,2\n3,4\n"])
def test_a_bad_file_loses_nothing_and_its_name_stays_text(fitted, content):
    before = (fitted.session.analysis, fitted.session.fit, fitted.session.state.scenario)
    fitted.upload({"<img src=x>.csv": content})
    assert (fitted.session.analysis, fitted.session.fit, fitted.session.state.scenario) == before
    shown = "".join(fitted.source.block.parts.values())
    assert "&lt;img src=x&gt;.csv" in fitted.source.block.parts["error"]
    assert "<img" not in shown
    assert "<b>a" not in shown
    fitted.set("discard")
    assert (fitted.session.request, fitted.source.block.parts["error"]) == (before[0].request, "")


def test_a_file_in_si_with_its_own_names_is_mended_step_by_step(page):
    page.set("example")
    expected = page.kw
    own = pd.DataFrame(
        CLEAN.iloc[:, :5].to_numpy() * [0.5, 500, 10, 100, 100], columns=["x", "y", "c", "k", "k0"]
    )
    page.upload({"own.csv": own})
    steps = [
        ("gives the velocity", "quantity-2", "U"),
        ("give the diameter and u0", "u0", "10"),
        ("give the diameter (", "diameter", "0,5"),
        ("correct the column's unit", "unit-1", "mm"),
    ]
    for message, control, value in steps:
        assert message in page.session.read_error
        page.set(control, value)
    assert (page.session.read_error, page.session.analysis.request.label) == ("", "own.csv")
    np.testing.assert_allclose(page.kw, expected, atol=1e-12)
    with pytest.raises(InputError, match="u0 must be a number"):
        page.set("u0", "fast")


def test_leaving_out_one_of_two_rivals_picks_the_other(page):
    page.upload({"two.csv": CLEAN.iloc[:, :5].assign(tke_U02=CLEAN["k_U02"] + 0.01)})
    assert "could each be" in page.session.read_error
    page.set("quantity-3", "")
    np.testing.assert_allclose(page.session.analysis.profiles.fields["k"], CLEAN["k_U02"] + 0.01)


def test_one_file_per_station(page):
    page.upload({f"{n}.csv": CLEAN[CLEAN["x_D"] == x].iloc[:, 1:] for n, x in (("b", 6), ("a", 3))})
    assert "In this order: b.csv; a.csv" in page.source.block.parts["mapping"]
    page.set("stations", "6, 3")
    assert page.session.analysis.wake.x.tolist() == [3, 6]


def test_other_folding_drops_the_fit_that_it_outdates(fitted):
    before = fitted.kw
    fitted.set("background", "0.0044")
    np.testing.assert_allclose(fitted.kw, before + 0.001)
    assert fitted.session.fit is None
    fitted.set("background", "0.9")
    fitted.set("fit")
    assert "no station has a positive" in fitted.fitting.block.parts["result"]


def test_a_fit_shows_progress_and_can_be_cancelled(page, monkeypatch):
    started, go_on = Event(), Event()

    def held_up(*arguments, progress, **options):
        progress(2, 7)
        started.set()
        go_on.wait(10)
        return calibrate(*arguments, progress=progress, **options)

    monkeypatch.setattr(session_module, "calibrate", held_up)
    page.set("example")
    page.fitting.block.receive("fit")
    assert started.wait(10)
    assert 'value="2" max="7"' in page.fitting.block.parts["progress"]
    page.fitting.block.receive("stop")
    go_on.set()
    page.wait()
    assert (page.session.fit, page.session.fit_error, page.fitting.block.parts["progress"]) == (None, "", "")


def test_closures_are_drawn_beside_those_in_use(page):
    page.set("example")
    page.set("look", "closures")
    page.session.state.change(nu_plateau=0.05)
    drawn = page.views["closures"]._plots["nu_t"].frame.data
    assert drawn["in_use"]["y"].max() == pytest.approx(0.05)
    ramp = TRUTH.nu_plateau * np.minimum(drawn["measured"]["x"] / TRUTH.x_plateau, 1)
    np.testing.assert_allclose(drawn["measured"]["y"], ramp, rtol=0.1)


def test_a_time_series_is_drawn_on_the_budget(page):
    page.set("example")
    page.set("look", "station")
    view, t = page.views["station"], np.arange(5000) / 50_000
    series = pd.DataFrame({"t": t, "u": 8 + 0.5 * np.sin(2 * np.pi * 200 * t)})
    view.probe._upload([Upload("probe.csv", series.to_csv(index=False).encode())])
    view.probe.job.result(10)
    view.probe.block.receive("probe_diameter", "2")
    view.probe.block.receive("probe_u0", "10")
    epsilon = 15 * 1.5e-5 * (0.5 * 2 * np.pi * 200) ** 2 / 2 / 8**2
    assert view._plots["budget"].frame.data["probe"]["y"] == pytest.approx([-epsilon * 2 / 10**3], rel=1e-3)


@pytest.mark.parametrize("stations", [[5], [1, 2], [3, 6]])
def test_every_view_copes_with_a_bare_file(page, stations):
    page.upload({"bare.csv": CLEAN[CLEAN["x_D"].isin(stations)].iloc[:, :4]})
    page.set("fit")
    for look in ("closures", "station", "profiles"):
        page.set("look", look)
    assert "not in the data" in page.views["closures"]._plots["nu_t"].frame.title
    assert (page.session.fit_error, page.session.fit.calibration.score.x) == ("", tuple(stations))


def test_a_set_that_is_not_at_hand_says_so(fitted, tmp_path, monkeypatch):
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))
    fitted.set("public", "exawind_les")
    assert "is missing" in fitted.source.block.parts["error"]
    assert fitted.session.request.synthetic
    assert fitted.session.fit is not None


@needs_data
def test_a_public_set_brings_its_credit_caveats_and_inflow(page):
    page.set("public", "mycek_flume_ti03")
    assert "Credit: Mycek" in page.source.block.parts["status"]
    assert "digitised" in page.source.block.parts["notes"]
    assert page.fitting.block.values["data_ct"] == "0.72"
