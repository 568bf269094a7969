"""The error band of a prediction, and the ranges in which the prediction was tested."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.measured.public import EXAMPLE, needs_data
from wakecore import InputError, Scenario, read_profiles
from wakecore.evidence.summary import coverage_by_site, evidence_from
from wakecore.files.export import field_bytes
from wakecore.measured import PUBLIC_SETS, fold, load_public
from wakecore.measured.fit.scoring import Target, target_of
from wakecore.measured.public.loading import public_scenario
from wakecore.results.error_band import ExtrapolationWarning, band_of
from wakecore.scenario import extrapolation_warning, kind_of

OFFSHORE = Scenario.preset("offshore")
pytestmark = pytest.mark.filterwarnings("error::wakecore.results.error_band.ExtrapolationWarning")


def test_the_band_is_the_prediction_times_the_ratios_seen():
    result, x = OFFSHORE.solve(), np.array([7.0, 3, 12])
    # Another code found 0.85 to 1.65 for the rotor's intensity on the same wakes.
    low, high = result.error_band(7, "rotor_intensity")
    assert isinstance(low, float)
    assert (low, high) == pytest.approx(np.array([0.85, 1.65]) * result.rotor_intensity(7), rel=0.015)
    assert high / low <= 2.1
    low, high = result.error_band(x, "max_kw")
    factors = band_of(OFFSHORE.to_dict()).factors["max_kw"]
    np.testing.assert_allclose([low, high], np.outer(factors, result.max_across(x=x)))
    assert np.sqrt(high / low).max() <= 2.1


@needs_data
def test_the_band_holds_every_public_station_and_little_more():
    ratios = {"rotor_intensity": [], "max_kw": []}
    for name in (name for name, source in PUBLIC_SETS.items() if source.has_turbulence):
        data = target_of(fold(load_public(name)))
        result = public_scenario(name).replace(closure="coupled").solve(data.x)
        mean = 8 * np.trapezoid(data.values[:, :11] * data.r[:11], data.r[:11])
        ratios["rotor_intensity"] += list(Scenario.alpha * np.sqrt(mean) / result.rotor_intensity(data.x))
        ratios["max_kw"] += list(data.peaks / result.max_across())
    for quantity, (low, high) in band_of(OFFSHORE.to_dict()).factors.items():
        assert low <= min(ratios[quantity]) <= low + 0.015
        assert high - 0.015 <= max(ratios[quantity]) <= high


def test_a_site_is_judged_by_the_band_of_the_others():
    def entry(site, ct, measured_over_predicted):
        score = dict.fromkeys(["rotor_ratios", "peak_ratios"], 1 / np.array(measured_over_predicted))
        scores = dict.fromkeys(["coupled", "site_left_out"], score | {"x": [4, 8]})
        about = {"site": site, "ct": ct, "ti": 0.1, "default_constants": {}}
        return about | {"scores": scores if measured_over_predicted else {}, "deficit_scores": scores}

    board = {
        "a": entry("A", 0.7, [0.504, 1.2]),
        "b1": entry("B", 0.8, [1, 1.1]),
        "b2": entry("B", 0.9, [1.15, 1.996]),
        "velocity": entry("C", 0.6, []),
    }
    found = evidence_from(board)
    assert (found.factors["max_kw"], found.x, found.wakes) == ((0.5, 2.0), (4, 8), 3)
    assert [ranges["ct"] for ranges in found.tested.values()] == [(0.6, 0.9), (0.7, 0.9)]
    assert coverage_by_site(board, "rotor_intensity") == {"A": (2, 1, 1), "B": (4, 3, 3)}


@pytest.mark.parametrize(
    "changes", [{"closure": "prescribed"}, {"c_psi": 1}, {"c_mixing": 0.4}, {"edge": 0.1}]
)
def test_no_band_is_known_for_another_model(changes):
    result = OFFSHORE.replace(**changes).solve([7], [0])
    note = band_of(result.scenario.to_dict()).note
    assert note.code == "band.unknown"
    with pytest.raises(InputError, match="No error band is known"):
        result.error_band(7, "max_kw")
    assert note in result._repr_html_()
    assert json.loads(result.to_xarray().attrs["error_band"]) == {"notes": [note]}


def test_no_band_is_known_with_a_measured_deficit():
    result = Scenario(measured_deficit=fold(read_profiles(EXAMPLE)).deficit).solve([7], [0])
    with pytest.raises(InputError, match="measured deficit"):
        result.error_band(7, "rotor_intensity")


def test_the_rotor_is_scored_by_the_root_of_its_mean_k_w():
    r = np.arange(25) / 20
    data = np.ones((2, r.size))
    data[1, 3] = np.nan  # The second station does not cover the rotor.
    # The mean of r over a disc of radius 1/2 is 1/3. The tolerance is that of the trapezoidal rule.
    score = Target(np.array([4.0, 6]), r, data, ()).score(12 * r * np.ones((2, 1)))
    np.testing.assert_allclose(score.rotor_ratios, [2, np.nan], rtol=3e-3)
    assert score.rotor_error == score.rotor_ratios[0] - 1


@pytest.mark.parametrize(("changes", "x"), [({"ct": 0.65}, 7), ({"ti": 0.2}, 7), ({}, [5, 2]), ({}, 14)])
def test_it_warns_beyond_what_was_seen(changes, x):
    with pytest.warns(ExtrapolationWarning):
        low, high = OFFSHORE.replace(**changes).solve().error_band(x, "rotor_intensity")
    assert np.all(low < high)


def test_an_unknown_quantity_is_refused():
    with pytest.raises(InputError, match="did you mean 'max_kw'"):
        OFFSHORE.solve().error_band(7, "maxkw")


def test_each_quantity_has_the_tested_range_of_its_own_sets():
    turbulent = [source for source in PUBLIC_SETS.values() if source.has_turbulence]
    for quantity, sets in (("deficit", PUBLIC_SETS.values()), ("turbulence", turbulent)):
        for name, tested in kind_of(OFFSHORE).tested[quantity].items():
            values = [getattr(source, name) for source in sets]
            assert tested == (min(values), max(values))
    between = extrapolation_warning(OFFSHORE.replace(ct=0.65))
    assert (between.code, "turbulence" in between, "deficit" in between) == (
        "model.extrapolated",
        True,
        False,
    )


def test_the_summary_and_both_kinds_of_file_carry_the_band():
    result = OFFSHORE.solve([5, 7], [0, 0.5])
    assert "{:.1%} to {:.1%}".format(*result.error_band(7, "rotor_intensity")) in result._repr_html_()
    dataset = xr.load_dataset(io.BytesIO(field_bytes(result, ".nc")), engine="scipy")
    text = field_bytes(result, ".csv").decode()
    about = json.loads(text.partition("# error_band: ")[2].splitlines()[0])
    for quantity, factors in about["factors"].items():
        ends = [dataset[f"{quantity}_low"], dataset[f"{quantity}_high"]]
        np.testing.assert_allclose(ends, result.error_band(result.x, quantity))
        np.testing.assert_allclose(ends, np.outer(factors, dataset[quantity]))
    assert len(about["factors"]) == 2
    assert pd.read_csv(io.StringIO(text), comment="#").columns[-1] == "eddy_size_D"  # as in the release
