"""The Data page, without a browser."""

import io
from threading import Event

import numpy as np
import pandas as pd
import pytest

from dashboard.pages.data import analysis, keeping
from dashboard.pages.data.layout import DataPage
from dashboard.server import jobs
from dashboard.server.workers import Report
from dashboard.state import State
from dashboard.view import View
from dashboard.widgets.block import Upload
from tests.measured.public import EXAMPLE, needs_data
from tests.measured.synthetic import TRUTH
from wakecore import InputError, calibrate, read_profiles

CLEAN = pd.read_csv(EXAMPLE, comment="#")


class Driver(DataPage):
    """Acts as a user would, and waits for the work that follows. `kept` is what a browser had kept."""

    def __init__(self, kept=None, link=None):
        state = State(view=View(page="data"))
        state.work.arguments = link or {}
        super().__init__(state)
        state.work.take(kept or {})
        self.bench.job.wait()

    @property
    def cards(self):
        return (
            self.source.block,
            self.checking.block,
            self.checking.meanings.block,
            self.fitting.block,
            self.block,
        )

    def set(self, name, value=""):
        next(block for block in self.cards if name in block._handlers).receive(name, value)
        self.bench.job.wait()

    def upload(self, files):
        contents = {
            n: c if isinstance(c, bytes) else c.to_csv(index=False).encode() for n, c in files.items()
        }
        self.source._upload([Upload(*file) for file in contents.items()])
        self.bench.job.wait()

    def reloaded(self):
        return Driver(self.bench.state.work.entries, self.bench.state.work.arguments)

    @property
    def question(self):
        return self.source.block.parts["error"]

    @property
    def kw(self):
        return self.bench.analysis.wake.fields["kw"]


@pytest.fixture(autouse=True)
def _in_this_process(monkeypatch):
    """The browser test covers the worker process, which takes seconds to start."""
    monkeypatch.setattr(jobs, "in_worker", lambda _, work, send, stop: work(Report(send, stop.is_set)))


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
    state = fitted.bench.state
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
    before = (fitted.bench.analysis, fitted.bench.fit, fitted.bench.state.scenario)
    fitted.upload({"<img src=x>.csv": content})
    assert (fitted.bench.analysis, fitted.bench.fit, fitted.bench.state.scenario) == before
    shown = "".join(part for card in fitted.cards for part in card.parts.values())
    assert "&lt;img src=x&gt;.csv" in fitted.source.block.parts["error"]
    assert "<img" not in shown
    assert "<b>a" not in shown
    fitted.set("discard")
    assert (fitted.bench.attempt, fitted.question) == (before[0], "")


def test_a_file_in_si_with_its_own_names_is_mended_step_by_step(page):
    page.set("example")
    expected = page.kw
    own = pd.DataFrame(
        CLEAN.iloc[:, :5].to_numpy() * [0.5, 500, 10, 100, 100], columns=["x", "y", "c", "k", "k0"]
    )
    page.upload({"own.csv": own})
    steps = [
        ("velocity", "c2_quantity", "U"),
        ("u0", "u0", "10"),
        ("diameter", "diameter", "0,5"),
        ("unit", "c1_unit", "mm"),
    ]
    for message, control, value in steps:
        assert message in page.question
        page.set(control, value)
    assert (page.question, page.bench.analysis.dataset.label) == ("", "own.csv")
    np.testing.assert_allclose(page.kw, expected, atol=1e-12)
    with pytest.raises(InputError, match=r"U_0 \[m/s\] must be a number"):
        page.set("u0", "fast")


def test_a_question_is_answered_with_one_of_its_choices(page):
    page.upload({"two.csv": CLEAN.iloc[:, :5].assign(tke_U02=CLEAN["k_U02"] + 0.01)})
    assert page.bench.analysis is None
    labels = [choice.label for choice in page.bench.attempt.error.choices]
    assert page.question.count('data-name="answer"') == len(labels) > 1
    page.set("answer", next(at for at, label in enumerate(labels) if "tke_U02" in label))
    np.testing.assert_allclose(page.bench.analysis.profiles.fields["k"], CLEAN["k_U02"] + 0.01)


def test_one_file_per_station(page):
    page.upload({f"{n}.csv": CLEAN[CLEAN["x_D"] == x].iloc[:, 1:] for n, x in (("b", 6), ("a", 3))})
    assert page.checking.meanings.block.parts["form"].count("data-needed") == 2
    page.set("s0_station", "6")
    page.set("s1_station", "3")
    assert page.bench.analysis.wake.x.tolist() == [3, 6]


def test_other_folding_drops_the_fit_that_it_outdates(fitted):
    before = fitted.kw
    fitted.set("background", "0.0044")
    np.testing.assert_allclose(fitted.kw, before + 0.001)
    assert fitted.bench.fit is None
    fitted.set("background", "0.9")
    fitted.set("fit")
    assert "No fit" in fitted.fitting.block.parts["result"]
    assert fitted.bench.fit is None


def test_a_fit_shows_progress_and_can_be_cancelled(page, monkeypatch):
    started, go_on = Event(), Event()

    def slowed(*arguments, progress, **options):
        progress(2, 7)
        started.set()
        go_on.wait(10)
        return calibrate(*arguments, progress=progress, **options)

    monkeypatch.setattr(analysis, "calibrate", slowed)
    page.set("example")
    page.fitting.block.receive("fit")
    assert started.wait(10)
    assert 'value="2" max="7"' in page.fitting.block.parts["progress"]
    page.fitting.block.receive("stop")
    go_on.set()
    page.bench.job.wait()
    assert (page.bench.fit, page.bench.fit_error, page.fitting.block.parts["progress"]) == (None, "", "")


def test_closures_are_drawn_beside_those_in_use(page):
    page.set("example")
    page.set("look", "closures")
    page.bench.state.change(nu_plateau=0.05)
    drawn = page.views["closures"].plots["nu_t"].frame.data
    assert drawn["in_use"]["y"].max() == pytest.approx(0.05)
    ramp = TRUTH.nu_plateau * np.minimum(drawn["measured"]["x"] / TRUTH.x_plateau, 1)
    np.testing.assert_allclose(drawn["measured"]["y"], ramp, rtol=0.1)


def test_a_time_series_is_drawn_on_the_budget(page):
    page.set("example")
    page.set("look", "station")
    view, t = page.views["station"], np.arange(5000) / 50_000
    series = pd.DataFrame({"t": t, "u": 8 + 0.5 * np.sin(2 * np.pi * 200 * t)})
    view.probe._upload([Upload("probe.csv", series.to_csv(index=False).encode())])
    view.probe.job.wait()
    view.probe.block.receive("probe_diameter", "2")
    view.probe.block.receive("probe_u0", "10")
    epsilon = 15 * 1.5e-5 * (0.5 * 2 * np.pi * 200) ** 2 / 2 / 8**2
    assert view.plots["budget"].frame.data["probe"]["y"] == pytest.approx([-epsilon * 2 / 10**3], rel=1e-3)


@pytest.mark.parametrize("stations", [[5], [1, 2], [3, 6]])
def test_every_view_copes_with_a_bare_file(page, stations):
    page.upload({"bare.csv": CLEAN[CLEAN["x_D"].isin(stations)].iloc[:, :4]})
    page.set("fit")
    for look in ("closures", "station", "profiles"):
        page.set("look", look)
    assert "not in the data" in page.views["closures"].plots["nu_t"].frame.title
    assert (page.bench.fit_error, page.bench.fit.calibration.score.x) == ("", tuple(stations))


def test_a_set_that_is_not_at_hand_says_so(fitted, tmp_path, monkeypatch):
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))
    fitted.set("wake", "exawind_les")
    assert "is missing" in fitted.source.block.parts["error"]
    assert fitted.bench.wake == "example"
    assert fitted.bench.fit is not None


@needs_data
def test_a_public_set_brings_its_credit_caveats_and_inflow(page):
    page.set("wake", "mycek_flume_ti03")
    assert "Credit: Mycek" in page.source.block.parts["status"]
    assert "digitised" in page.checking.block.parts["notes"]
    assert page.checking.block.values["ct"] == 0.72


def test_the_raw_profiles_and_the_axis_show_before_any_fit(page):
    page.upload({"wall.csv": CLEAN.iloc[:, :5].assign(y_D=CLEAN["y_D"] + 2)})
    drawn = page.checking.plots["deficit"].frame.data
    assert drawn["measured"]["y"].min() == pytest.approx(CLEAN["y_D"].min() + 2)
    assert np.nanmean(drawn["axis"]["y"]) == pytest.approx(2, abs=0.02)
    assert "Likely cause" in page.checking.block.parts["findings"]
    page.set("rotor_y", "2")
    assert page.bench.analysis.inspection.failures == ()


def test_radii_for_diameters_stop_the_fit_and_one_click_cures_them(page):
    page.set("example")
    expected = page.kw
    page.upload({"radii.csv": CLEAN.iloc[:, :5].assign(y_D=2 * CLEAN["y_D"])})
    page.set("ct", "0,75")
    page.set("fit")
    assert (page.bench.fit, "fit anyway" in page.fitting.block.parts["result"]) == (None, True)
    page.set("fit", "anyway")
    assert "Warning" in " ".join(page.views["profiles"].plots["kw"].caption().lines)
    page.set("cure", "0")
    np.testing.assert_allclose(page.kw, expected, atol=1e-12)


def test_velocities_alone_are_fitted_with_the_prediction(page):
    page.upload({"u.csv": CLEAN.iloc[:, :3]})
    for name, value in (("ct", 0.75), ("ti", 0.06), ("fit", "")):
        page.set(name, value)
    assert list(page.bench.fit.calibration.parameters) == ["c_mixing"]
    assert "own extension" in page.fitting.block.parts["result"]
    for look in ("closures", "station", "profiles"):
        page.set("look", look)
    page.set("explore")
    assert page.bench.state.scenario.closure == "coupled"


def test_every_plot_names_its_data_and_calls_fitted_values_fitted(fitted):
    for look in ("closures", "station"):
        fitted.set("look", look)
    for owner in (fitted.checking, *fitted.views.values()):
        for plot in owner.plots.values():
            assert "example_wake.csv" in " ".join(plot.caption().lines)
    plot = fitted.views["profiles"].plots["kw"]
    assert "nu_plateau" in plot.caption().about["fitted"]
    assert b"(fitted)" in plot.picture("svg")().content


@pytest.mark.parametrize("padding", [0, 2**22])
def test_a_reload_brings_back_the_files_the_answers_and_the_fit(page, padding):
    """Of a file that is too large to keep, the profiles are kept."""
    own = CLEAN.iloc[:, :5].rename(columns={"U_U0": "c"}).to_csv(index=False).encode()
    page.upload({"own.csv": own + b" " * padding})
    for name, value in (("c2_quantity", "U"), ("background", "0.005"), ("also_x0", True), ("fit", "")):
        page.set(name, value)
    assert page.bench.state.work.left_out
    again = page.reloaded()
    assert again.bench.state.work.problems == ()
    assert again.bench.fit.calibration.parameters == page.bench.fit.calibration.parameters
    assert again.reloaded().bench.fit.calibration.parameters == page.bench.fit.calibration.parameters


def test_data_that_cannot_be_kept_say_so(page, monkeypatch):
    monkeypatch.setattr(keeping, "_MOST_KEPT", 100)
    page.upload({"big.csv": CLEAN})
    assert "big.csv is too large for this browser" in page.bench.state.work.problems[0]
    assert page.reloaded().bench.analysis is None


def test_damaged_storage_gives_a_message_and_an_empty_page(page):
    page.upload({"own.csv": CLEAN})
    kept = page.bench.state.work.entries
    again = Driver(kept | {"data.files": kept["data.files"][:60] + '"}'})
    assert (again.bench.analysis, len(again.bench.state.work.problems)) == (None, 1)


def test_a_link_names_a_known_set(page):
    page.set("example")
    assert page.bench.state.work.arguments == {"data.wake": "example"}
    np.testing.assert_array_equal(Driver(link={"data.wake": "example"}).kw, page.kw)
