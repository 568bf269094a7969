"""A kind of wake that the rest of the code has never heard of works everywhere."""

from dataclasses import dataclass

import holoviews as hv
import numpy as np
import pytest
import xarray as xr

from dashboard import sidebar
from dashboard.pages.learn.lessons.library import FOLDER_VARIABLE, TOOLS
from dashboard.pages.learn.lessons.live_numbers import NUMBERS, live_number
from dashboard.pages.learn.view import Learn
from dashboard.pages.sensitivity.view import Sensitivity
from dashboard.shell import Shell
from dashboard.view import PAGES
from tests.dashboard.tabs import Tab
from tests.dashboard.test_lessons_files import EXAMPLE as EXAMPLE_LESSON
from tests.measured.public import EXAMPLE as EXAMPLE_WAKE
from wakecore import InputError, Scenario, ScenarioFile, calibrate, cli, read_profiles, solve_tke, studies
from wakecore.plots.lessons.catalogue import PLOTS
from wakecore.plots.lessons.context import LessonContext
from wakecore.scenario import caveats, unused_parameters
from wakecore.scenario.station import StationDiagnostics
from wakecore.wakes import WAKE_KINDS
from wakecore.wakes.closures import LinearPsi, RampViscosity
from wakecore.wakes.kind import WakeKind
from wakecore.wakes.wake import Wake


@dataclass(frozen=True)
class SimpleDeficit:
    """A Gaussian with no more methods than WakeDeficit asks for."""

    ct: float

    def __call__(self, x, r):
        return self.amplitude(x) * np.exp(-np.square(r) / (2 * self.width(x) ** 2))

    def amplitude(self, x):
        return self.ct / (16 * self.width(x) ** 2)

    def width(self, x):
        return 0.35 + 0.03 * np.maximum(x, 0)

    def radius(self, x):
        return 3 * self.width(x)


def simple_wake(ct, nu_t=0.01):
    return Wake(SimpleDeficit(ct), RampViscosity(nu_t, 0), LinearPsi(0.02, 0))


BARE = WakeKind(
    "Simple", ("Simple", "a test"), "A test's model.", lambda values, *_: simple_wake(values["ct"])
)
KINDS = {
    "with only the required fields": BARE,
    "that shares a parameter": BARE._replace(
        build=lambda values, *_: simple_wake(values["ct"], values["nu_plateau"]),
        parameters=("nu_plateau",),
        mixing="nu_plateau",
    ),
}


@pytest.fixture(params=KINDS)
def third(request, monkeypatch):
    """Registers the kind, and renews the two things that are derived from WAKE_KINDS only once."""
    monkeypatch.setitem(WAKE_KINDS, "third", KINDS[request.param])
    before = list(Scenario.param.closure.objects)
    Scenario.param.closure.objects = list(WAKE_KINDS)
    sidebar.layout.layout.cache_clear()
    yield Scenario(closure="third", ct=0.7)
    Scenario.param.closure.objects = before
    sidebar.layout.layout.cache_clear()


def test_it_solves_and_is_marked_as_not_the_papers(third):
    wake = simple_wake(0.7, 0.008 if WAKE_KINDS["third"].parameters else 0.01)
    expected = solve_tke(wake.deficit, wake.nu_t, wake.psi, x=[5], r=[0, 0.5], rtol=1e-6)
    np.testing.assert_allclose(third.solve([5], [0, 0.5], rtol=1e-6).kw, expected, rtol=1e-5)
    assert caveats(third)[0].code == "model.own"
    unused = unused_parameters(third)
    assert {"sigma_growth", "c_psi"} <= set(unused)
    assert ("nu_plateau" in unused) == (not WAKE_KINDS["third"].parameters)
    assert isinstance(third.solve().plot(), hv.Layout)


def test_it_passes_through_links_files_and_flags(third, tmp_path):
    sent = Tab("closure=third&ct=0.7").connect()
    for tab in (sent, Tab(sent.link()).connect(), sent.reloaded(), Tab().connect().open(sent.saved())):
        assert (tab.state.scenario.changes(), tab.told) == (third.changes(), [])
    with pytest.raises(SystemExit) as ended:
        cli.main(["solve", "--closure", "third", "--ct", "0.7", "--x", "5", "-o", str(tmp_path / "wake.nc")])
    assert ended.value.code == 0
    np.testing.assert_array_equal(xr.load_dataset(tmp_path / "wake.nc").kw, third.solve([5]).kw)
    assert ScenarioFile.open(tmp_path / "wake.nc").scenario.changes() == third.changes()


def test_it_can_be_studied_and_a_fit_refuses_it_by_name(third):
    # Its deficit is proportional to C_T, and k_w to the square of the deficit.
    peaks = studies.sweep(third, {"ct": (0.4, 0.8)}, points=2).dataset.peak_kw.values
    assert peaks[1] / peaks[0] == pytest.approx(4, rel=1e-3)
    elasticity = studies.local_sensitivity(third).dataset.elasticity.sel(parameter="ct", quantity="peak_kw")
    assert elasticity.item() == pytest.approx(2, rel=1e-3)
    with pytest.raises(InputError, match="the third wake cannot be fitted"):
        calibrate(read_profiles(EXAMPLE_WAKE), third)


@pytest.mark.usefixtures("server")
def test_every_page_opens_with_it(third):
    shell = Shell({"closure": ["third"], "ct": ["0.7"]})
    assert 'value="third"' in shell.sidebar.block.html
    for page in PAGES:
        shell.state.set_view(page=page)
        shell.state.change(ct=0.6)
        assert shell.pages[page].slotted
    shell.sidebar.block.receive("closure", "coupled")
    shell.sidebar.block.receive("closure", "third")
    assert shell.state.scenario.closure == "third"


@pytest.mark.parametrize("study", ["sweep", "local", "sobol"])
def test_the_sensitivity_page_runs_its_studies(third, server, study):
    pane = Sensitivity(Tab(f"closure=third&page=sensitivity&study={study}").state).panes[study]
    if study == "sobol":
        pane.block.receive("samples", "16")
        pane.block.receive("run", "")
    server.finish(pane.run)
    assert (pane.run.error, pane.run.result.value.scenario.closure) == ("", "third")


def test_learn_shows_it_in_every_tool_plot_and_number_and_in_a_lesson(third, tmp_path, monkeypatch):
    (tmp_path / "mine.md").write_text(EXAMPLE_LESSON.replace("ct: 0.3", "closure: third"), encoding="utf-8")
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    state = Tab("closure=third&page=learn").state
    learn = Learn(state)
    for tool in TOOLS:
        state.set_view(lesson=tool)
    assert "<mn>0.56</mn>" in learn.view.text.parts["live"]  # σ at 7 D
    state.set_view(lesson="mine")
    assert learn.view.step_view.experiment.plots["profile"].caption().about["scenario"]

    case = StationDiagnostics(third.solve(), 7, 0.5)
    for name, plot in PLOTS.items():
        plot.chart.check(plot.frame(LessonContext(case, case)))
        assert plot.caption(LessonContext(case, case)).lines, name
    assert not any(np.isinf(live_number(name, case)) for name in NUMBERS)
