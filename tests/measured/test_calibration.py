"""The fit, on the model's own wakes, whose closures are known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.measured.public import EXAMPLE
from tests.measured.synthetic import TRUTH, codes, example_text, profiles_of, wake_table
from wakecore import InputError, MeasuredDeficit, Scenario, ScenarioFile, calibrate, read_profiles
from wakecore.measured.fit.scoring import Target, target_of
from wakecore.solvers.shared_mesh import SharedMesh
from wakecore.wakes import build_wake

# A deficit that the shape fits can give back exactly, so that only the search is on trial.
X = (1, 2, 3, 4, 5, 6, 8, 10)
DEFICIT = MeasuredDeficit(
    "made", X, [0.8 - 0.04 * x for x in X], [0.17 + 0.03 * x for x in X], [0.27] * len(X), [2] * len(X)
)
EXACT = TRUTH.replace(measured_deficit=DEFICIT)
FINE = np.round(np.linspace(-2, 2, 81), 10)


def fit_of(truth, *, x=X, noise=0.0, seed=0, **options):
    return calibrate(profiles_of(wake_table(truth, x, FINE, noise=noise, seed=seed)), **options)


@pytest.mark.parametrize(
    "closures",
    [
        (0.02, 0.04, 0.012),
        (0.008, 0.0072, 0.0032),
        (0.3, 0.5, 0.1),
        (0.002, 0.003, 0.001),
        (0.45, 0.01, 0.002),
    ],
)
def test_known_closures_are_recovered(closures):
    truth = dict(zip(("nu_plateau", "psi_intercept", "psi_slope"), closures, strict=True))
    fit = fit_of(EXACT.replace(**truth))
    assert {name: fitted.value for name, fitted in fit.parameters.items()} == pytest.approx(truth, rel=0.02)
    assert fit.left_out.profile_error < 1e-3
    assert fit.score.x == (3, 4, 5, 6, 8, 10)


def test_the_plateau_and_the_origin_are_recovered_too():
    fit = fit_of(EXACT.replace(x_plateau=4.5, x0=-0.8), also=("x0", "x_plateau"))
    assert (fit.scenario.x_plateau, fit.scenario.x0) == pytest.approx((4.5, -0.8), abs=0.03)


def test_c_stays_fixed_and_the_line_makes_up_for_it():
    fit = fit_of(EXACT, scenario=Scenario(c=0.92))
    assert (fit.scenario.c, fit.scenario.psi_slope) == pytest.approx((0.92, TRUTH.psi_slope / 2), rel=0.01)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(-9, -0.7), st.floats(-9, 0.69), st.floats(0, 1), st.floats(1, 25), st.floats(-3, 2.5))
def test_the_frozen_mesh_agrees_with_the_solver(nu_t, intercept, slope, x_plateau, x0):
    case = EXACT.replace(
        nu_plateau=np.exp(nu_t),
        psi_intercept=np.exp(intercept),
        psi_slope=slope**3,
        x_plateau=x_plateau,
        x0=x0,
    )
    x, r = np.array([3.0, 6, 10]), np.linspace(0, 1.2, 25)
    first, trial = (build_wake(each.to_dict(), DEFICIT) for each in (EXACT, case))
    mesh = SharedMesh(first, x, r)
    mesh.refine_for(trial)
    exact = case.solve(x, r, rtol=1e-6).kw
    np.testing.assert_allclose(mesh.kw([first, trial])[1], exact, atol=1.1e-3 * exact.max())


def test_intervals_cover_the_truth():
    fits = [fit_of(EXACT, noise=0.1, seed=seed) for seed in range(12)]
    inside = [f.low <= getattr(TRUTH, name) <= f.high for fit in fits for name, f in fit.parameters.items()]
    assert np.mean(inside) >= 0.85  # three standard deviations below 95 % of 36
    assert all(fit.parameters["nu_plateau"].high < 2 * fit.parameters["nu_plateau"].low for fit in fits)


@pytest.mark.parametrize("seed", range(4))
def test_a_faint_noisy_wake_is_fitted_nearly_as_well_as_by_the_truth(seed):
    truth = Scenario(ct=0.75, ti=0.15, sigma_growth=0.1, nu_plateau=0.12, psi_intercept=0.15, psi_slope=0.03)
    table = wake_table(truth, range(1, 11), np.linspace(-1.7, 1.7, 27), noise=0.2, seed=seed)
    table["U_U0"] += np.random.default_rng(seed).normal(0.03, 0.008, len(table))
    fit = calibrate(profiles_of(table))
    target = target_of(fit.wake)
    assert fit.score.profile_error < 1.5 * target.score(truth.solve(target.x, target.r).kw).profile_error


def test_a_left_out_station_has_no_say_in_its_own_prediction():
    table = wake_table(EXACT, X, FINE)[["x_D", "y_D", "U_U0", "k_U02", "k0_U02"]]
    table.loc[table["x_D"] == 5, "k_U02"] = 2 * table["k_U02"] - table["k0_U02"]
    fit = calibrate(profiles_of(table))
    assert fit.left_out.peak_ratios[2] == pytest.approx(0.5, abs=1e-3)
    assert fit.score.peak_ratios[2] > 0.505


def test_bounds_and_look_alikes_are_reported():
    table = wake_table(EXACT.replace(psi_slope=0), X, FINE)
    table["k_U02"] = table["k0_U02"] + (table["k_U02"] - table["k0_U02"]) / table["x_D"] ** 0.5
    fit = calibrate(profiles_of(table))
    assert fit.scenario.psi_slope == 0
    assert "fit.at_bound.psi_slope" in codes(fit.warnings)
    # Short of the plateau, only ν_t's slope matters: the plateau over its start.
    ramp = fit_of(EXACT.replace(x_plateau=20), scenario=Scenario(x_plateau=20), also="x_plateau", noise=0.02)
    assert any(w.code == "fit.correlated" and "nu_plateau" in w and "x_plateau" in w for w in ramp.warnings)


@pytest.mark.parametrize(("x", "code"), [((5,), "fit.one_station"), ((1, 2), "fit.only_near_wake")])
def test_few_stations_are_fitted_with_a_word_of_caution(x, code):
    fit = fit_of(EXACT, x=x)
    assert fit.score.profile_error < 0.05
    assert code in codes(fit.warnings)


def test_the_measure_of_error():
    data = np.array([[1, 2, np.nan], [4.0, 2, 0]])
    score = Target(np.array([3.0, 4]), np.arange(3.0), data, ()).score(np.array([[1, 1, 9], [4.0, 5, 0]]))
    assert (score.profile_errors, score.peak_ratios) == ((0.25, 0.25), (0.5, 1.25))
    assert score.peak_error == 0.375


def test_the_example_is_what_it_says_and_its_fit_can_be_saved(tmp_path):
    (tmp_path / "made.csv").write_text(example_text())
    made, shipped = (pd.read_csv(path, comment="#") for path in (tmp_path / "made.csv", EXAMPLE))
    np.testing.assert_allclose(shipped, made, atol=1.1e-5)
    assert EXAMPLE.read_text().startswith("# SYNTHETIC")

    steps = []
    fit = calibrate(read_profiles(EXAMPLE), ct=0.75, progress=lambda *step: steps.append(step))
    assert steps == [(done, 7) for done in range(8)]
    assert fit.score.profile_error < 0.03
    assert [code for code in codes(fit.notes) if "assumed" in code] == ["fit.assumed_ti"]
    reopened = ScenarioFile.from_bytes(fit.scenario_file().to_json().encode())
    np.testing.assert_array_equal(reopened.scenario.solve().kw, fit.scenario.solve().kw)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"also": ["c"]}, "unknown optional parameter 'c'"),
        ({"ct": 7}, "ct must lie between"),
        ({"scenario": 0.7}, "give ct and ti by name"),
        ({"centre": "middle"}, "unknown centre"),
        ({"shape": "top_hat"}, "unknown shape"),
        ({"background": 0.5}, "no station has a positive k_w"),
        ({"background": float("nan")}, "must be finite"),
        ({"scenario": Scenario(x0=3)}, "upstream of the first fitted station"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        calibrate(read_profiles(EXAMPLE), **options)
