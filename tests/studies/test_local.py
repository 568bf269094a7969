import numpy as np
import pytest

from tests.scenarios import random_scenario
from tests.studies.codes import notes_by_code
from wakecore import InputError, Scenario
from wakecore.studies import local_sensitivity

PSI = ["c", "psi_intercept", "psi_slope"]


@pytest.fixture(scope="module")
def study():
    return local_sensitivity(Scenario(), executor=1)


@pytest.mark.parametrize(
    "scenario",
    [Scenario(), Scenario.preset("fs"), Scenario(c=1, psi_slope=0), *map(random_scenario, range(6))],
    ids=range(9),
)
def test_the_elasticity_of_c_is_the_sum_of_those_of_the_line(scenario):
    # Ψ = c (intercept + slope·x). What is left is the differences' own error.
    study = local_sensitivity(scenario, PSI, executor=1)
    c, intercept, slope = study.dataset.elasticity.T.values
    assert c[0] > 0
    assert c == pytest.approx(intercept + slope, abs=1e-4, nan_ok=True)
    c, intercept, slope = study.dataset.kw_sensitivity.values
    assert np.nanmax(np.abs(c - intercept - scenario.psi_slope * slope)) < 1e-3
    assert "pitfall.product" in notes_by_code(study)


def test_alpha_acts_by_its_definition(study):
    # ΔI = α√k_w: this model gives k_w, and the empirical ones give ΔI.
    alpha = study.dataset.sel(parameter="alpha")
    assert alpha.elasticity.values == pytest.approx([0, 0, 0, 0, 1], abs=1e-9)
    assert alpha.elasticity_ishihara.values == pytest.approx([-2, 0, 0, -2, 0], abs=1e-4)
    assert not study.dataset.kw_derivative.sel(parameter=["ti", "alpha", "anisotropy"]).any()


def test_crespo_follows_its_power_law(study):
    crespo = study.dataset.elasticity_crespo.sel(quantity="peak_kw")
    assert crespo.sel(parameter=["ti", "anisotropy"]).values == pytest.approx(2 * -0.0325, abs=1e-5)
    assert np.isnan(study.dataset.elasticity_crespo.sel(quantity="point_kw")).all()


def test_on_the_ramp_only_the_ratio_of_plateau_to_its_start_counts(study):
    peak = study.dataset.elasticity.sel(quantity="peak_kw")
    assert peak.sel(parameter="x_plateau").item() == pytest.approx(
        -peak.sel(parameter="nu_plateau").item(), abs=1e-5
    )


def test_without_sinks_k_w_is_proportional_to_the_viscosity():
    # Closed form: with neither diffusion nor dissipation, k_w = ∫ ν_t (∂d/∂r)² dx.
    scenario = Scenario(profile="gaussian", sigma0=0.6, nu_plateau=1e-4, psi_intercept=2, x_plateau=25)
    found = local_sensitivity(scenario, "nu_plateau").dataset
    assert found.elasticity.sel(quantity="peak_kw").item() == pytest.approx(1, abs=0.01)
    assert found.elasticity.sel(quantity="rotor_intensity").item() == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(("name", "logarithmic"), [("ct", True), ("r0", False), ("psi_slope", False)])
def test_the_map_matches_a_difference_of_two_solves(study, name, logarithmic):
    found, value = study.dataset.sel(parameter=name), getattr(Scenario, name)
    low, high = (Scenario(**{name: value * f}).solve(found.x, found.r, rtol=1e-8).kw for f in (0.998, 1.002))
    shown = np.isfinite(found.kw_sensitivity.values)
    assert np.array_equal(shown, found.kw > 1e-3 * found.kw.max())
    expected = np.log(high[shown] / low[shown]) / 0.004 / (1 if logarithmic else value)
    assert np.abs(found.kw_sensitivity.values[shown] - expected).max() < 1e-3 * np.abs(expected).max()


def test_a_parameter_at_zero_keeps_its_derivative(study):
    x0 = study.dataset.sel(quantity="peak_kw", parameter="x0")
    low, high = (Scenario(x0=x).solve(rtol=1e-7).peak.kw for x in (-0.005, 0.005))
    assert x0.elasticity == 0
    assert x0.derivative.item() == pytest.approx((high - low) / 0.01, rel=0.01)
    assert "x0" in notes_by_code(study)["local.parameter_zero"]


def test_a_kink_is_reported():
    # At C_T/(8σ²) = 1 the width is just held: narrower changes nothing near the rotor, wider does.
    scenario = Scenario(profile="gaussian", ct=0.72, sigma0=0.3, x0=-3, psi_intercept=1)
    assert "sigma0" in notes_by_code(local_sensitivity(scenario, "sigma0"))["local.not_smooth"]


def test_a_point_outside_the_wake_has_no_elasticity():
    study = local_sensitivity(Scenario(), "ct", r=3)
    assert np.isnan(study.dataset.elasticity.sel(quantity="point_kw").item())
    assert "point_kw" in notes_by_code(study)["local.quantity_zero"]


def test_a_failed_step_leaves_its_parameter_empty(fail_above_ct):
    fail_above_ct(0.48)
    study = local_sensitivity(Scenario(), ["ct", "c"], executor=1)
    assert study.failed == 1
    assert np.isnan(study.dataset.elasticity.sel(quantity="peak_kw")).values.tolist() == [True, False]


def test_a_measured_deficit_leaves_its_parameters_out(measured):
    names = set(local_sensitivity(measured, executor=1).dataset.parameter.values)
    assert "nu_plateau" in names
    assert not names & {"sigma_growth", "sigma0", "r0"}


@pytest.mark.parametrize(("names", "words"), [([], "nothing to vary"), (["cT"], "did you mean 'ct'")])
def test_bad_parameters_are_refused(names, words):
    with pytest.raises(InputError, match=words):
        local_sensitivity(Scenario(), names)
