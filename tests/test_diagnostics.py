"""The diagnostics of a result, against closed forms for a Gaussian deficit and against their definitions."""

import numpy as np
import pytest

from tests.scenarios import random_scenario
from wakecore import Scenario
from wakecore.results import diagnostics
from wakecore.scenario.station import viscosity_response

STATIONS, RADII = [3, 7, 12], np.linspace(0, 2, 41)
GAUSSIAN = Scenario(profile="gaussian", ct=0.6).solve(STATIONS, RADII)
DEPTH, WIDTH = (GAUSSIAN.inputs()[name] for name in ("amplitude", "sigma"))


def test_the_lengths_follow_from_the_papers_closures():
    psi, nu_t = 0.46 * (0.0072 + 0.0032 * GAUSSIAN.x), 0.008 * np.array([3 / 7, 1, 1])
    assert diagnostics.memory_length(GAUSSIAN) == pytest.approx(psi / nu_t)
    assert diagnostics.spreading_length(GAUSSIAN) == pytest.approx(np.sqrt(psi))
    assert np.isnan(diagnostics.memory_length(Scenario().solve(0))).all()


def test_a_gaussians_shear_has_its_closed_form():
    slope = RADII / WIDTH[:, None] ** 2 * GAUSSIAN.deficit
    assert diagnostics.squared_shear(GAUSSIAN) == pytest.approx(slope**2, abs=1e-7)


def test_turbulence_that_dies_at_once_is_in_equilibrium():
    result = Scenario(psi_intercept=1e-4, psi_slope=0, nu_plateau=0.1).solve(10, RADII)
    assert diagnostics.equilibrium_kw(result) == pytest.approx(result.kw, abs=0.005 * result.kw.max())


def test_a_second_rotor_meets_the_closed_form_mean_of_a_gaussian():
    mean = 8 * DEPTH * WIDTH**2 * (1 - np.exp(-1 / (8 * WIDTH**2)))
    assert diagnostics.rotor_deficit(GAUSSIAN) == pytest.approx(mean, rel=1e-9)
    assert diagnostics.rotor_power(GAUSSIAN) == pytest.approx((1 - mean) ** 3, rel=1e-9)


def test_far_away_a_second_rotor_meets_the_streamwise_ambient_intensity():
    result = Scenario.preset("offshore", ti=0.2).solve(50)
    assert diagnostics.total_rotor_intensity(result) == pytest.approx(1.28 * 0.2, rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_two_turbulences_give_back_the_coupled_eddy_viscosity(seed):
    scenario = random_scenario(seed, "coupled")
    result = scenario.solve([0.5, 4])
    speed = np.sqrt(diagnostics.ambient_tke(result) + diagnostics.shear_kw(result))
    inputs = result.inputs()
    assert scenario.c_mixing * inputs["eddy_size"] * speed == pytest.approx(inputs["nu_t"], rel=1e-3)


def test_weak_mixing_makes_turbulence_in_proportion():
    values, peaks = viscosity_response(Scenario().solve(3))
    assert peaks[1, 0] / peaks[0, 0] == pytest.approx(values[1] / values[0], rel=0.02)
