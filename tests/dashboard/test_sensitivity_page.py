"""The Sensitivity page without a browser. The server's pool is replaced by a thread."""

import io
import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from dashboard.pages.sensitivity import form
from dashboard.pages.sensitivity.layout import Sensitivity
from dashboard.persistence.page_state import packed
from dashboard.server import jobs, limits, workers
from dashboard.state import State
from dashboard.view import View
from tests.scenarios import random_scenario
from wakecore import ConvergenceError, MeasuredDeficit, Scenario
from wakecore.plots.studies.study_view import AxisScale
from wakecore.studies import sobol
from wakecore.studies.quantities import QUANTITIES
from wakecore.studies.ranges import checked_ranges, value_of, variable_parameters
from wakecore.studies.sampling import Sampler

STUDIES = ["sweep", "grid", "local", "sobol"]


class Server:
    """As in a real one, what a thread posts reaches the page only between the page's own events."""

    def __init__(self, pool):
        self.pool, self.posted, self._gate = pool, [], Event()

    def stall(self):
        self.pool.submit(self._gate.wait)

    def resume(self):
        self._gate.set()

    def run_until(self, condition):
        deadline = time.monotonic() + 60
        while self.posted or not condition():
            assert time.monotonic() < deadline
            self.posted.pop(0)() if self.posted else time.sleep(0.005)

    def finish(self, *panes):
        self.run_until(lambda: not any(pane.run.job.running for pane in panes))


@pytest.fixture(autouse=True)
def server(monkeypatch):
    with ThreadPoolExecutor(1) as pool:
        server = Server(pool)
        monkeypatch.setattr(workers, "POOL", pool)
        monkeypatch.setattr(jobs, "on_this_page", lambda: server.posted.append)
        yield server
        server.resume()


def opened(study, scenario=None, kept=(), **view):
    state = State(scenario, View(page="sensitivity", study=study, **view))
    state.work.take(dict(kept))
    return Sensitivity(state).panes[study]


def fill(pane, **fields):
    for name, value in fields.items():
        pane.block.receive(name, str(value))


def answered(server, study, scenario=None, **view):
    pane = opened(study, scenario, **view)
    if study == "sobol":
        fill(pane, samples=16, run="")
    elif study == "grid":
        fill(pane, points=4)
    server.finish(pane)
    assert pane.run.trouble == ""
    return pane


def drawn(pane, plot, layer, column):
    return pane.plots[plot].frame.data[layer][column]


def test_a_sweep_runs_at_once_and_follows_the_scenario(server):
    pane = answered(server, "sweep")
    pane.state.change(ct=0.6, dragging=True)
    assert not pane.run.job.running
    pane.state.change(ct=0.7)
    server.finish(pane)
    peaks = drawn(pane, "sweep-quantity", "readings", "model")
    assert peaks[-1] == pytest.approx(Scenario(ct=0.7, nu_plateau=0.5).solve().peak.kw, rel=1e-3)
    assert pane.block.parts["status"] == ""

    study = pane.run.study
    pane.state.set_view(quantity="peak_x", units="si", diameter=100, crespo=False)
    assert (pane.run.study, pane.run.job.running) == (study, False)
    assert drawn(pane, "sweep-quantity", "model", "y") == pytest.approx(100 * study.dataset.peak_x.values)
    assert "crespo" not in pane.plots["sweep-quantity"].frame.data


def test_reset_undoes_a_zoom(server):
    pane = answered(server, "sweep")
    shown = pane.plots["sweep-profiles"].figure.x_range
    shown.start = 0.4
    pane.state.reset()
    assert shown.start == 0


def test_only_the_newest_request_is_answered(server):
    server.stall()
    pane = opened("sweep")
    for ct in (0.6, 0.7, 0.48):  # ends where it began, after that study was told to stop
        pane.state.change(ct=ct)
    server.resume()
    server.finish(pane)
    assert (pane.run.study.scenario.ct, pane.run.trouble) == (0.48, "")


def test_a_tap_on_the_map_opens_that_case(server):
    pane = answered(server, "grid", Scenario(x0=1))
    pane.open_in_explore(-2, 1.5)
    assert pane.state.view.page == "sensitivity"
    pane.open_in_explore(np.log10(0.020001), 0.70002)
    assert pane.state.view.page == "explore"
    assert pane.state.scenario.changes() == {"x0": 1, "nu_plateau": 0.02, "ct": 0.7}


def test_the_map_has_the_first_parameter_across(server):
    (image,) = drawn(answered(server, "grid"), "grid-model", "field", "image")
    assert image[0, -1] == pytest.approx(Scenario(nu_plateau=0.5, ct=0.05).solve().peak.kw, rel=1e-3)


def test_the_tornado_is_sorted_and_picks_the_map(server):
    pane = answered(server, "local")
    lengths = np.subtract(*(drawn(pane, "local-tornado", "bars", side) for side in ("right", "left")))
    assert (np.diff(lengths) < 1e-6).all()
    assert pane.plots["local-tornado"].frame.y.label[-2] == "Thrust coefficient C_T"
    pane.map_tapped_bar(0, 11.5)
    assert pane.plots["local-map"].frame.title.startswith("Where C_T acts: ∂ln k_w/∂ln C_T")
    for mapped, change, title in (
        ("x0", "relative", "∂ln k_w/∂x_0"),
        ("x0", "plain", "∂k_w/∂x_0"),
        ("alpha", "relative", "∂ln k_w/∂ln α: zero everywhere"),
    ):
        pane.plots["local-map"].block.receive("mapped", mapped)
        pane.plots["local-map"].block.receive("change", change)
        assert pane.plots["local-map"].frame.title.partition(" acts: ")[2].startswith(title)


def test_sobol_waits_to_be_asked_and_says_when_it_is_out_of_date(server):
    pane = opened("sobol")
    assert not pane.run.job.running
    fill(
        pane,
        vary_psi_slope="off",
        vary_sigma_growth="off",
        ct_low=0.2,
        ct_log="on",
        seed=7,
        samples=16,
        run="",
    )
    server.finish(pane)
    ranges = {
        "ct": (0.2, 0.6, "log"),
        "nu_plateau": (0.004, 0.016, "log"),
        "psi_intercept": (0.0036, 0.014, "log"),
    }
    expected = sobol(Scenario(), ranges, samples=16, seed=7).dataset.total.values
    assert drawn(pane, "sobol-indices", "readings", "total") == pytest.approx(np.sort(expected)[::-1])
    assert "too small to rank" in pane.block.parts["warnings"]
    pane.state.change(x0=1)
    assert not pane.run.job.running
    assert "out of date: they are for <i>x</i><sub>0</sub> = 0" in pane.block.parts["status"]
    fill(pane, suggest="")
    assert (pane.block.values["ct_low"], pane.block.values["seed"]) == (0.36, 7)


@pytest.mark.parametrize(
    ("study", "fields", "words"),
    [
        ("sobol", {"ct_low": 0.9}, "is reversed"),
        ("sobol", {"ct_low": 0.6}, "is empty"),
        ("sobol", {"ct_high": 7}, "out of bounds"),
        ("sobol", {"samples": 8192}, "needs 57,344 solves, and the server allows 40,000"),
        ("grid", {"second": "nu_plateau"}, "two different parameters"),
        ("grid", {"points": 10**9}, "the server allows 40,000"),
        ("sweep", {"nu_plateau_low": "0,6"}, "is reversed"),
    ],
)
def test_a_faulty_form_starts_nothing_and_loses_nothing(server, study, fields, words):
    pane = answered(server, study)
    shown = pane.run.study
    fill(pane, **fields)
    assert words in pane.block.parts["status"]
    assert "run" in pane.block.disabled
    assert (pane.run.study, pane.run.job.running) == (shown, False)


def test_the_server_refuses_one_study_too_many_until_one_is_stopped(server):
    server.stall()
    *running, late = panes = [opened("sobol") for _ in range(limits.LONG_STUDIES.at_once + 1)]
    for pane in running:
        fill(pane, samples=64, run="")
    server.run_until(lambda: not limits.LONG_STUDIES.has_room())
    fill(late, run="")
    server.finish(late)
    assert "<progress" in running[0].block.parts["progress"]
    assert "busy with 3 long studies" in late.block.parts["status"]
    quick = opened("sweep")
    assert quick.run.job.running

    fill(running[0], stop="")
    server.run_until(limits.LONG_STUDIES.has_room)
    assert "stopped before it had any result" in running[0].block.parts["status"]
    assert running[1].run.job.running
    fill(late, run="")
    assert late.run.job.running
    for pane in (*panes, quick):
        fill(pane, stop="")
    server.finish(*panes, quick)


@pytest.mark.parametrize("study", STUDIES)
def test_failed_samples_are_reported(server, monkeypatch, study):
    solve = Sampler._solve

    def refusing(self, wakes):
        if any(wake.nu_t.plateau > (0.014 if study == "sobol" else 0.008) for wake in wakes):
            raise ConvergenceError("too much mixing")
        return solve(self, wakes)

    monkeypatch.setattr(Sampler, "_solve", refusing)
    pane = answered(server, study)
    assert f"{pane.run.study.failed} failed" in pane.block.parts["progress"]
    assert "too much mixing" in pane.block.parts["warnings"]


@pytest.mark.parametrize(
    ("study", "seed", "closure"),
    [
        *(
            (study, seed, closure)
            for seed, study in enumerate(STUDIES)
            for closure in ("prescribed", "coupled")
        ),
        ("local", None, ""),
    ],
)
def test_every_quantity_of_any_scenario_is_drawn(server, study, seed, closure):
    measured = MeasuredDeficit("made up", (2, 9), (0.5, 0.2), (0.2, 0.45), (0.25, 0), (2, 2))
    scenario = (
        Scenario(measured_deficit=measured)
        if seed is None
        else random_scenario(seed, closure).replace(edge=0.05)
    )
    pane = answered(server, study, scenario, station=4)
    for quantity in QUANTITIES:
        pane.state.set_view(quantity=quantity)
        if study == "sobol":
            fill(pane, run="")
        server.finish(pane)
        assert (pane.shown.quantity, pane.run.trouble) == (quantity, "")
        for plot in pane.plots.values():
            assert plot.frame.x.low < plot.frame.x.high
            assert plot.frame.y.low < plot.frame.y.high


@pytest.mark.parametrize("study", STUDIES)
def test_exports(server, monkeypatch, study):
    pane, files = answered(server, study), {}
    monkeypatch.setattr(type(pane.block), "download", lambda _, name, content: files.update({name: content}))
    result = pane.run.study
    for count, value in enumerate([".nc:", f".csv:{result.tables[0]}"], 1):
        fill(pane, export=value)
        server.run_until(lambda count=count: len(files) == count)
    assert list(files) == [f"wake-{study}.nc", f"wake-{study}-{result.tables[0]}.csv"]
    netcdf, table = files.values()
    xr.testing.assert_equal(xr.load_dataset(io.BytesIO(netcdf)), result.dataset)
    assert pd.read_csv(io.BytesIO(table), comment="#").shape == result.table().shape
    assert all(b"<svg" in plot.picture("svg")().content for plot in pane.plots.values())


def test_a_sobol_slide_gives_ranges_size_and_warnings_and_no_value_of_what_was_varied(server):
    pane = answered(server, "sobol", Scenario.preset("offshore", ct=0.555))
    pane.state.change(alpha=1.1)  # the slide is of the study on show
    for plot in pane.plots.values():
        text = " ".join(plot.caption().lines).replace("\N{NO-BREAK SPACE}", " ")
        for words in (
            "C_T 0.42 to 0.69",
            "16 base samples",
            "too small",
            "extrapolates",
            "own extension",
            "α = 0.93",
        ):
            assert words in text
        assert "0.555" not in text
        assert "TI =" not in text


def test_indices_show_as_they_converge_and_a_stop_keeps_them(server):
    pane = opened("sobol")
    fill(pane, samples=4096, run="")
    server.run_until(lambda: pane.run.study is not None and pane.run.study.settings["samples"] >= 64)
    assert "<progress" in pane.block.parts["progress"]
    assert "to rank" in pane.block.parts["warnings"]
    fill(pane, stop="")
    stopped = pane.run.study
    assert f"Stopped at {stopped.solves:,} solves" in pane.block.parts["progress"]
    assert pane.block.parts["status"] == ""
    assert drawn(pane, "sobol-indices", "readings", "total")[0] == pytest.approx(
        stopped.dataset.total.max().item()
    )

    reloaded = opened("sobol", kept=pane.state.work.entries)
    server.finish(reloaded)
    assert reloaded.run.study.dataset.identical(stopped.dataset)
    assert reloaded.block.parts["progress"] == pane.block.parts["progress"]


def test_the_browser_keeps_what_was_typed_and_chosen(server):
    pane = opened("sweep")
    assert pane.state.work.entries == {}
    fill(pane, first="c", c_low="0,3", c_log="on", points=3)
    pane.plots["sweep-profiles"].block.receive("family", "crespo")
    reloaded = opened("sweep", kept=pane.state.work.entries)
    server.finish(pane, reloaded)
    assert reloaded.run.study.settings["ranges"] == {"c": (0.3, 1, "log")}
    assert reloaded.run.study.solves == 3
    assert "Crespo" in reloaded.plots["sweep-profiles"].frame.title
    fill(reloaded, c_low="")
    assert reloaded.block.values["c_low"] == 0.1
    server.finish(reloaded)


@pytest.mark.parametrize(
    "content",
    [7, {"fields": {"ct_low": "x"}, "solves": 0}, {"fields": {"gone": "1"}, "solves": 0}, {"solves": -1}],
)
def test_damaged_storage_is_reported_and_the_page_opens(server, content):
    pane = answered(server, "sweep", kept={"sensitivity.sweep": packed(content)})
    assert "could not be restored" in pane.state.work.problems[0]


def test_the_forms_follow_the_closure_and_lose_nothing(server):
    pane = opened("grid")
    fill(pane, points=2, first="c")
    pane.state.change(closure="coupled")
    server.finish(pane)
    assert list(pane.run.study.settings["ranges"]) == ["ti", "ct"]
    assert "own extension" in pane.block.parts["warnings"]
    assert "nu_plateau" not in pane.block.parts["form"]
    pane.state.change(closure="prescribed")
    server.finish(pane)
    assert list(pane.run.study.settings["ranges"]) == ["c", "ct"]
    fill(pane, first="ct", second="c")
    server.finish(pane)
    assert list(pane.run.study.settings["ranges"]) == ["ct", "c"]


@pytest.mark.parametrize("closure", ["prescribed", "coupled"])
def test_suggested_ranges_are_valid_for_any_scenario(closure):
    names = variable_parameters(Scenario(closure=closure))
    ends = [
        Scenario(closure=closure, **{name: spec.bounds[end] for name, spec in names.items()})
        for end in (0, 1)
    ]
    for scenario in (*ends, *(random_scenario(seed, closure) for seed in range(100))):
        spans = checked_ranges(scenario, {name: form.around(name, scenario) for name in names})
        assert all(span.low <= value_of(scenario, name) <= span.high for name, span in spans.items())
    checked_ranges(ends[0], {name: form.whole(name) for name in names})


@pytest.mark.parametrize("scale", [(1e-4, 0.5, True), (0.3, 0.4, True), (0.011, 0.09, True), (-3, 3, False)])
def test_ticks_say_where_they_stand(scale):
    ticks = AxisScale(*scale).axis("").ticks
    assert 2 <= len(ticks) <= 7
    for place, text in ticks.items():
        assert float(text.replace("−", "-")) == pytest.approx(AxisScale(*scale).value_at(place))
