"""Scenario and Result: reference values, the whole of the ranges, the cache and bad input."""

import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import simpson

from tests.problems import error_of_peak, reference
from tests.scenarios import corner_scenario, random_scenario
from wakecore import InputError, MeasuredDeficit, Scenario
from wakecore.results.cache import ROUND_BYTES, cached_solution
from wakecore.scenario import PARAMETERS, Fitted, caveats, unused_parameters, without_effect_on_kw
from wakecore.scenario.parameters import Quantity
from wakecore.wakes import WAKE_KINDS, wake


@pytest.mark.parametrize("rtol", [1e-3, 1e-6])
@pytest.mark.parametrize("preset", ["bl", "fs"])
def test_presets_give_the_reference_values(preset, rtol):
    x, r, exact = reference(f"preset_{preset}")
    assert error_of_peak(Scenario.preset(preset).solve(x, r, rtol=rtol).kw, exact) < rtol


@pytest.mark.parametrize("draw", [random_scenario, corner_scenario])
@pytest.mark.parametrize("seed", range(40))
def test_any_scenario_solves_within_rtol_on_any_grid(draw, seed):
    scenario = draw(seed)
    result = scenario.solve(cache=False)
    assert result.kw.shape == result.deficit.shape == (301, 201)
    assert np.isfinite([result.kw, result.deficit]).all()
    assert result.kw.min() >= 0 < result.kw.max()
    assert not result.kw[result.x <= scenario.x0].any()
    for x in (result.x, [scenario.x0 + 0.05], [50]):
        coarse, fine = (scenario.solve(x, result.r, rtol=rtol, cache=False) for rtol in (1e-3, 1e-6))
        assert np.abs(coarse.kw - fine.kw).max() < 1e-3 * fine.crest().max()


def test_closures_follow_their_definitions():
    inputs = Scenario(x0=-1, c=0.5, psi_intercept=0.02, psi_slope=0.01).solve([-1, -0.5, 3, 9], [0]).inputs()
    assert inputs["nu_t"] == pytest.approx([0, 0.0005, 0.004, 0.008])
    assert inputs["psi"] == pytest.approx([0.01, 0.01, 0.025, 0.055])
    assert Scenario(x0=2, x_plateau=1).solve([2.1, 9], [0]).inputs()["nu_t"] == pytest.approx(0.008)


def test_a_negative_origin_continues_the_wake_upstream():
    result = Scenario(x0=-1).solve([-2, -0.5, 0], [0.4])
    assert result.deficit[0] == 0 < result.deficit[1] == result.deficit[2]
    assert result.kw[0] == 0 < result.kw[1] < result.kw[2]
    assert np.array_equal(result.deficit_at(result.x, result.r), result.deficit)


@pytest.mark.parametrize("seed", range(8))
def test_readouts_match_a_fine_grid_whatever_grid_was_solved(seed):
    scenario = random_scenario(seed)
    result = scenario.solve([1], [0])
    fine = scenario.solve(
        np.linspace(3, scenario.x_max, 600), np.linspace(0, 5, 1001), rtol=1e-5, cache=False
    )
    assert result.peak.kw == pytest.approx(fine.kw.max(), rel=2e-3)
    assert result.kw_of("model", [result.peak.x], [result.peak.r]) == pytest.approx(result.peak.kw, rel=2e-3)
    disc_mean = 8 * simpson(fine.kw[-1, :101] * fine.r[:101], x=fine.r[:101])
    assert result.rotor_intensity(scenario.x_max) == pytest.approx(scenario.alpha * disc_mean**0.5, rel=1e-3)


@pytest.fixture
def solves(monkeypatch):
    """One entry for each real solve, from an empty cache."""
    calls, solve_field = [], wake.solve_field
    monkeypatch.setattr(wake, "solve_field", lambda *given: calls.append(given) or solve_field(*given))
    cached_solution.cache_clear()
    return calls


def test_only_values_that_matter_cause_a_solve(solves):
    scenario = Scenario(profile="gaussian")
    first = scenario.solve()
    same = scenario.replace(alpha=1.2, ti=0.1, anisotropy=1.3, r0=0.1).solve()
    assert len(solves) == 1
    assert same.rotor_intensity(7) == pytest.approx(first.rotor_intensity(7) * 1.2 / 0.93)
    scenario.ct = 0.6
    assert scenario.solve().kw.max() > first.kw.max()
    assert first.scenario.ct == 0.48
    scenario.solve(rtol=1e-4)
    scenario.solve(r=[0.5])
    scenario.solve(cache=False)
    assert len(solves) == 5


def test_the_cache_is_bounded_and_drops_the_oldest(solves):
    for ct in np.linspace(0.1, 0.9, 80):
        Scenario(ct=ct).solve()
    assert sum(kept.kw.nbytes + kept.deficit.nbytes for kept in cached_solution.cache.values()) <= ROUND_BYTES
    Scenario(ct=0.9).solve()
    assert len(solves) == 80
    Scenario(ct=0.1).solve()
    assert len(solves) == 81


@pytest.mark.parametrize("name", ["x", "r", "deficit", "kw"])
def test_results_are_read_only(name):
    result = Scenario().solve()
    with pytest.raises(ValueError, match="read-only"):
        getattr(result, name)[0] = 1
    with pytest.raises(ValueError, match="WRITEABLE"):
        getattr(result, name).flags.writeable = True
    with pytest.raises(AttributeError):
        setattr(result, name, None)


def test_the_callers_arrays_stay_their_own():
    x = np.array([3.0, 5.0])
    result = Scenario().solve(x, [0.5])
    x[0] = 9
    result.to_xarray()["kw"][:] = 0
    assert result.x.tolist() == [3, 5]
    assert result.kw.all()


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("ct", 7, "between 0.05 and 0.95"),
        ("ct", np.nan, "ct must be finite"),
        ("ct", 10**400, "ct must be finite"),
        ("ct", "0.5", "ct must be a number"),
        ("ct", None, "ct must be a number"),
        ("c", True, "c must be a number"),
        ("nu_plateau", -0.01, "nu_plateau must lie between"),
        ("profile", "gausian", "did you mean 'gaussian'"),
        ("nu_platau", 0.01, "did you mean 'nu_plateau'"),
        ("measured_deficit", "les", "must be a MeasuredDeficit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_values_are_named_and_change_nothing(name, value, cause):
    scenario = Scenario()
    with pytest.raises(InputError, match=cause):
        Scenario(**{name: value})
    with pytest.raises(InputError, match=cause):
        setattr(scenario, name, value)
    assert scenario.changes() == {}


def test_unknown_presets_and_models_list_the_known_ones():
    with pytest.raises(InputError, match="choose from bl, fs, offshore"):
        Scenario.preset("tunnel")
    with pytest.raises(InputError, match="did you mean 'crespo'"):
        Scenario().solve().kw_of("Crespo")


def test_a_scenario_prints_as_the_call_that_makes_it():
    assert str(Scenario(ct=0.6)) == repr(Scenario(ct=0.6)) == "Scenario(ct=0.6)"


def test_a_scenario_survives_pickling_and_copying():
    scenario = random_scenario(1)
    assert (
        pickle.loads(pickle.dumps(scenario)).to_dict()
        == copy.deepcopy(scenario).to_dict()
        == scenario.to_dict()
    )


def test_solving_imports_no_plotting_or_table_library():
    script = "import sys, wakecore; wakecore.Scenario().solve(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"bokeh", "dashboard", "holoviews", "pandas", "panel", "xarray"} & set(loaded.stdout.split())


@pytest.mark.parametrize("closure", WAKE_KINDS)
def test_a_parameter_moves_kw_unless_it_is_marked(closure):
    scenario = Scenario(closure=closure)
    idle = {*unused_parameters(scenario), *without_effect_on_kw(scenario), "x_max"}
    for name, spec in PARAMETERS.items():
        if isinstance(spec, Quantity):
            moved = scenario.replace(**{name: 0.9 * spec.high}).solve([7], [0.5])
            assert (moved.kw == scenario.solve([7], [0.5]).kw).item() == (name in idle), name


def test_a_prediction_refuses_a_measured_deficit():
    measured = MeasuredDeficit("Tunnel", [3], [0.3], [0.4], [0], [2])
    with pytest.raises(InputError, match=r"predicts the deficit.*'Tunnel'"):
        Scenario(closure="coupled", measured_deficit=measured)


def test_each_caveat_has_a_level_and_a_code():
    fit = Fitted("Tunnel", {"c_psi": 1.0}, ("The fit is poor.",))
    found = caveats(Scenario.preset("offshore", ti=0.25, c_psi=1.0, fitted=fit))
    assert [(note.code, note.level) for note in found] == [
        ("model.own", "info"),
        ("model.extrapolated", "warning"),
        ("values.assumed", "info"),
        ("values.fitted", "info"),
        ("data.credit", "info"),
        ("fit.warning", "warning"),
    ]
    assert [note.code for note in caveats(Scenario())] == ["model.paper", "values.assumed"]


def test_a_result_sums_itself_up_in_a_notebook():
    result = Scenario(measured_deficit=MeasuredDeficit("<b>", [3], [0.3], [0.4], [0], [2])).solve()
    html = result._repr_html_()
    assert f"{result.peak.kw:.3g}" in html
    assert "Assumed: nu_plateau" in html
    assert "&lt;b&gt;" in html
