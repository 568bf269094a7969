"""A study's finding holds its numbers and claims no more than they show. Legends have round values."""

import numpy as np
import pytest

from tests.studies.codes import numbers_in
from wakecore import Scenario, plots
from wakecore.studies import local_sensitivity, sobol, sweep
from wakecore.studies.round_values import MOST_VALUES, round_values

BASE = Scenario()


def test_a_sweep_names_its_trend_and_its_turning_point():
    study = sweep(BASE, {"nu_plateau": (0.001, 0.5, "log")})
    peaks, finding = study.dataset.peak_kw, study.finding()
    expected = np.array([0.001, 0.5, peaks[0], peaks.max(), peaks.idxmax(), peaks[-1]])
    assert numbers_in(finding.replace("U0^2", "").replace("U_0", "")) == pytest.approx(expected, rel=5e-3)
    assert finding.index("rises") < finding.index("falls")
    assert "falls" not in sweep(BASE, {"c": (0.2, 0.8)}, points=3).finding()
    assert "rises" not in sweep(BASE, {"sigma_growth": (0.02, 0.05)}, points=3).finding()
    assert "stays at" in sweep(BASE, {"ti": (0.02, 0.1)}, points=3).finding()


def test_a_grid_places_its_maximum_only_along_parameters_that_act():
    finding = sweep(BASE, {"ti": (0.02, 0.1), "c": (0.2, 0.8)}, points=2).finding()
    assert finding.endswith("highest at c = 0.8.")


def test_a_series_is_called_highest_throughout_only_if_it_is():
    far, near = (
        sweep(BASE, {"nu_plateau": (1e-4, 0.5, "log")}, points=3, x=x) for x in ([9, 12, 15], [3, 7, 15])
    )
    for study in (far, near):
        leaders = study.dataset.rotor_intensity.idxmax("at_x")
        assert ("throughout" in study.finding("rotor_intensity")) == (np.ptp(leaders.values) == 0)
    steady = sweep(BASE, {"ct": (0.3, 0.6)}, points=2, x=[12, 9, 15])
    assert steady.finding("rotor_intensity").endswith("highest throughout for x = 9 D.")


def test_a_sweep_over_many_cases_names_only_the_highest():
    study = sweep(BASE, {"profile": ["gaussian", "super_gaussian", "double_gaussian"]}, x=[4, 8])
    values, finding = 100 * study.dataset.rotor_intensity, study.finding("rotor_intensity")
    highest = values.isel(values.argmax(...))
    expected = [values.min().item(), highest.item(), highest.at_x.item()]
    assert numbers_in(finding) == pytest.approx(expected, rel=5e-3)
    assert (finding.count("gaussian"), f" {highest.profile.item()}" in finding) == (1, True)


def test_a_sweep_with_failures_claims_no_trend(fail_above_ct):
    fail_above_ct(0.6)
    assert "rises" not in sweep(BASE, {"ct": (0.3, 0.8)}, points=4).finding()


def test_a_local_study_names_the_largest_elasticity():
    # Closed form: the intensity is proportional to α.
    study = local_sensitivity(BASE, ["c", "alpha"])
    assert "most to alpha: a 1 % rise raises it by 1.0 %" in study.finding("rotor_intensity")
    assert "most to c:" in study.finding("peak_kw")


def test_sobol_names_a_leader_only_when_the_intervals_allow_it():
    ranges = {"ct": (0.3, 0.7), "c": (0.4, 0.5)}
    assert "ct has the largest share" in sobol(BASE, ranges, samples=64).finding()
    assert "too few" in sobol(BASE, ranges, samples=16).finding()
    # Closed form: x_p and ν_t act only as a ratio while the peak lies before x_p.
    equal = {"nu_plateau": (0.006, 0.009, "log"), "x_plateau": (6, 9, "log")}
    assert "too few" in sobol(BASE, equal, samples=64).finding()
    assert "stays at" in sobol(BASE, {"ti": (0.03, 0.1)}, samples=4).finding()


def test_round_values_lie_in_any_range_and_are_few():
    random = np.random.default_rng(0)
    for low, high in np.sort(10 ** random.uniform(-9, 1, (500, 2)) * random.choice([1, 1.001], (500, 2))):
        for ends, log in (((low, high), True), ((-low, high), False), ((high, 1.01 * high), True)):
            values = round_values(*ends, log=log)
            assert 2 <= len(values) <= MOST_VALUES
            assert ends[0] <= values[0] < values[-1] <= ends[1]
    assert round_values(1e-4, 0.5, log=True) == (1e-4, 1e-3, 1e-2, 0.1)
    assert round_values(0.05, 0.95, log=False) == (0.2, 0.4, 0.6, 0.8)


def test_the_profiles_are_solved_at_the_round_values_of_their_legend():
    chart = plots.study_chart(sweep(BASE, {"nu_plateau": (1e-4, 0.5, "log")}, points=5), "profiles")
    r, kw = next(element for element in chart if element.label == "0.01").array().T
    exact = BASE.replace(nu_plateau=0.01).solve([7], r).kw[0]
    assert kw == pytest.approx(exact, abs=2e-3 * exact.max())
