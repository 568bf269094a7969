"""The peak of k_w, against a dense evaluation of a separate, tighter solve."""

import numpy as np
import pytest

from tests.scenarios import corner_scenario, random_scenario
from wakecore import Scenario, studies

# k_w jumps to its equilibrium within 1e-4 D of the virtual origin, where the search for the peak starts.
SUDDEN = Scenario(x0=3, x_plateau=1, nu_plateau=0.5, psi_intercept=1e-4, psi_slope=0, c=0.1)


def dense_peak(scenario):
    x = 3 + np.union1d(np.geomspace(1e-7, 1, 200), np.linspace(0, scenario.x_max - 3, 1500))
    return scenario.solve(x, [], rtol=1e-5, cache=False).max_across().max()


@pytest.mark.parametrize("rtol", [1e-3, 1e-6, 1e-8])
def test_a_sudden_start_has_the_peak_of_local_equilibrium(rtol):
    # Closed form: k_w = Ψ (∂d/∂r)², less a diffusion of order Ψ/σ², which is 1e-3 here.
    result, r = SUDDEN.solve(rtol=rtol), np.linspace(0, 1, 2001)
    equilibrium = 1e-5 * (np.gradient(result.deficit_at(3, r)[0], r) ** 2).max()
    assert result.peak.kw == pytest.approx(equilibrium, rel=2e-3)


@pytest.mark.parametrize("seed", range(12))
def test_the_peak_is_that_of_a_dense_evaluation(seed):
    rng = np.random.default_rng(seed)
    scenario = (corner_scenario if seed % 2 else random_scenario)(seed).replace(
        x0=rng.choice([3, 3, 2.9999, 2.9]),
        x_plateau=rng.choice([1, 3.0001, 3.01]),
        nu_plateau=rng.uniform(0.05, 0.5),
        psi_intercept=10 ** rng.uniform(-4, -2),
        psi_slope=0,
    )
    dense = dense_peak(scenario)
    for rtol in (1e-3, 1e-6):
        assert scenario.solve(rtol=rtol, cache=False).peak.kw == pytest.approx(dense, rel=1e-3)


def test_a_study_finds_the_same_peak():
    swept = studies.sweep(SUDDEN, {"ct": (0.4, 0.6)}, points=2, rtol=1e-6)
    dense = [dense_peak(SUDDEN.replace(ct=ct)) for ct in (0.4, 0.6)]
    np.testing.assert_allclose(swept.table()["peak_kw"], dense, rtol=1e-3)
