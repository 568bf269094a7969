import numpy as np
import pytest

from tests.studies.codes import notes_by_code, numbers_in
from wakecore import Scenario, WakecoreError
from wakecore.studies import sobol, variance

RANGES = {"ct": (0.3, 0.8), "nu_plateau": (0.002, 0.03, "log"), "alpha": (0.7, 1.3), "ti": (0.02, 0.2)}


@pytest.fixture(scope="module")
def study():
    return sobol(Scenario(), RANGES, samples=128, seed=1, executor=1)


def test_alpha_and_ti_have_exactly_no_share_in_the_peak(study):
    idle = study.dataset.sel(parameter=["alpha", "ti"])
    for index in ("first_order", "total"):
        for suffix in ("", "_low", "_high", "_along_x"):
            assert not idle[index + suffix].any()
    assert "pitfall.no_effect" in notes_by_code(study)


def test_the_empirical_models_stand_beside_it(study):
    for model in ("ishihara", "crespo"):
        total = study.dataset[f"total_{model}"]
        assert total.sel(parameter="nu_plateau") == 0
        assert total.sel(parameter="alpha") > 0.1


def test_the_indices_agree_with_quadrature(study):
    # An independent method: the variance decomposition on a Gauss–Legendre grid of ordinary solves.
    nodes, weights = np.polynomial.legendre.leggauss(8)
    u, w = (nodes + 1) / 2, weights / 2
    peak = np.array(
        [
            [Scenario(ct=0.3 + 0.5 * a, nu_plateau=0.002 * 15**b).solve([15], [0]).peak.kw for b in u]
            for a in u
        ]
    )
    peak -= w @ peak @ w
    first_order = np.array([w @ (peak @ w) ** 2, w @ (w @ peak) ** 2]) / (w @ peak**2 @ w)
    table = study.table()[:2]
    for name, exact in (("first_order", first_order), ("total", 1 - first_order[::-1])):
        assert table[name].values == pytest.approx(exact, abs=0.05)
        assert ((table[f"{name}_low"] < exact) & (exact < table[f"{name}_high"])).all()


def test_the_seed_decides_the_numbers():
    first, again, other = (sobol(Scenario(), RANGES, samples=4, seed=seed).dataset for seed in (5, 5, 6))
    assert first.identical(again)
    assert not np.allclose(first.total, other.total)


def test_alpha_alone_decides_the_intensity():
    study = sobol(
        Scenario(), {"alpha": (0.7, 1.3), "ti": (0.02, 0.2)}, quantity="rotor_intensity", samples=256
    )
    assert study.dataset.total.values == pytest.approx([1, 0], abs=0.02)


def test_indices_along_x_are_those_of_a_study_at_that_station():
    ranges = {"x0": (-1, 1), "psi_slope": (0.001, 0.01)}
    near, far = (sobol(Scenario(), ranges, quantity="point_kw", samples=32, x=x).dataset for x in (3, 15))
    assert near.total_along_x.sel(x=15).values == pytest.approx(far.total.values, abs=1e-3)
    # The wake forgets its origin.
    assert near.total.sel(parameter="x0") > 0.5
    assert far.total.sel(parameter="x0") < 0.01


def test_the_band_of_a_monotonic_parameter_lies_at_its_percentiles():
    # k_w rises with Ψ everywhere, so each percentile of k_w is the profile at that percentile of c.
    band = sobol(Scenario(), {"c": (0.2, 0.8)}, samples=128).dataset
    for percent in (5, 50, 95):
        exact = Scenario(c=0.2 + 0.006 * percent).solve(band.station, band.r).kw
        assert np.abs(band[f"kw_p{percent:02}"] - exact).max() < 0.01 * exact.max()
    result = Scenario().solve(band.station, band.r)
    assert np.array_equal(band.kw, result.kw)
    assert np.array_equal(band.kw_ishihara, result.kw_of("ishihara"))


def test_only_the_first_samples_keep_profiles(monkeypatch):
    kept, band = [], variance._band_variables
    monkeypatch.setattr(variance, "BAND_SAMPLES", 4)
    monkeypatch.setattr(
        variance, "_band_variables", lambda *given: kept.append(len(given[1])) or band(*given)
    )
    sobol(Scenario(), {"c": (0.2, 0.8)}, samples=16)
    assert kept == [8]


def test_a_small_sample_is_called_too_small():
    study = sobol(Scenario(), RANGES, samples=12)
    assert not study.settings["ranked"]
    assert [note.code for note in study.notes[:2]] == ["ranking.few_samples", "samples.not_power_of_two"]


def test_a_point_outside_the_wake_is_not_ranked():
    study = sobol(Scenario(), {"ct": (0.3, 0.8), "c": (0.2, 0.8)}, quantity="point_kw", r=1.9, samples=64)
    assert not study.settings["ranked"]
    assert study.notes[0].code == "ranking.below_tolerance"


def test_failed_samples_are_counted_and_left_out(fail_above_ct):
    fail_above_ct(0.75)
    study = sobol(Scenario(), {"ct": (0.3, 0.8)}, samples=32, executor=1)
    refused = study.dataset.ct.values > 0.75
    assert study.failed == refused.sum() + refused[1::2].sum() > 0  # the crossed row repeats B
    assert np.array_equal(np.isnan(study.dataset.peak_kw), refused)
    assert np.isfinite(study.table().total).all()
    assert np.isfinite(study.dataset.kw_p95).all()
    note = notes_by_code(study)["samples.failed"]
    assert numbers_in(note)[:2] == [study.failed, 96]
    assert "too much thrust" in note  # the cause that the fixture raises


@pytest.mark.parametrize(("limit", "words"), [(0.1, "every sample failed"), (0.4, "Too few are left")])
def test_nothing_is_estimated_from_failures(fail_above_ct, limit, words):
    fail_above_ct(limit)
    with pytest.raises(WakecoreError, match=f"{words}.*too much thrust"):
        sobol(Scenario(), {"ct": (0.3, 0.8)}, samples=4, executor=1)


def test_a_measured_deficit_takes_the_place_of_thrust(measured):
    study = sobol(measured, {"ct": (0.3, 0.8), "c": (0.2, 0.8)}, samples=16)
    assert study.dataset.total.sel(parameter="ct") == 0
    assert study.dataset.total.sel(parameter="c") > 0.5
    assert "parameter.measured_deficit" in notes_by_code(study)
