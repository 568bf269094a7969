"""All four studies of a predicted wake, in which ambient turbulence matters."""

import numpy as np
import pytest

from tests.studies.codes import notes_by_code, numbers_in
from wakecore import Scenario
from wakecore.notes import is_warning
from wakecore.studies import local_sensitivity, sobol, sweep
from wakecore.wakes import WAKE_KINDS

SLOW = Scenario.preset("offshore", c_mixing=0.2)  # its highest k_w lies past 3 D


@pytest.fixture(scope="module")
def local():
    return local_sensitivity(SLOW, executor=1)


def test_a_sweep_of_ti_repeats_single_solves():
    found = sweep(SLOW, {"ti": (0.03, 0.11)}, points=3).dataset
    alone = [SLOW.replace(ti=ti).solve(rtol=1e-5).rotor_intensity(7) for ti in found.ti.values]
    assert found.rotor_intensity.values == pytest.approx(alone, rel=1e-3)
    assert (np.diff(found.peak_x) < 0).all()


def test_mixing_only_stretches_the_wake():
    # x is inversely proportional to c_mixing, so the peak keeps its height.
    found = sweep(SLOW, {"c_mixing": (0.15, 0.3), "ct": (0.65, 0.75)}, points=2).dataset
    assert found.peak_x[0].values == pytest.approx(2 * found.peak_x[1].values, rel=1e-3)
    assert found.peak_kw[0].values == pytest.approx(found.peak_kw[1].values, rel=1e-5)


def test_the_local_study_takes_what_this_closure_reads(local):
    assert set(local.settings["parameters"]) == {
        "ct",
        "ti",
        "edge",
        "c_mixing",
        "c_psi",
        "alpha",
        "anisotropy",
    }
    elasticity = local.dataset.elasticity
    # Closed forms of the stretch: x ∝ 1/c_mixing, and the peak's height depends on neither.
    assert elasticity.sel(quantity="peak_x", parameter="c_mixing") == pytest.approx(-1, abs=1e-3)
    assert elasticity.sel(quantity="peak_kw", parameter=["ti", "c_mixing"]).values == pytest.approx(
        0, abs=1e-4
    )
    assert not any(is_warning(note) for note in local.notes)


@pytest.mark.parametrize("name", ["ct", "ti", "edge", "c_psi"])
def test_elasticities_match_a_wider_difference_of_tighter_solves(local, name):
    low, high = (
        SLOW.replace(**{name: getattr(SLOW, name) * np.exp(step)}).solve([7], [0.5], rtol=1e-6).kw.item()
        for step in (-0.01, 0.01)
    )
    found = local.dataset.elasticity.sel(quantity="point_kw", parameter=name)
    assert found == pytest.approx(np.log(high / low) / 0.02, abs=1e-3)


def test_ti_has_a_share_in_the_peaks_distance_and_none_in_its_height():
    ranges = {"ct": (0.65, 0.85), "ti": (0.03, 0.08)}
    totals = {
        quantity: sobol(SLOW, ranges, quantity=quantity, samples=32).dataset.total.sel(parameter="ti")
        for quantity in ("peak_kw", "peak_x")
    }
    assert totals["peak_kw"] < 1e-6
    assert totals["peak_x"] > 0.1


def test_every_output_says_whose_model_it_is_and_where_it_extrapolates(local):
    within, beyond = (sweep(SLOW, {"ti": span}, points=2) for span in ((0.04, 0.1), (0.01, 0.2)))
    for study in (local, within, sobol(SLOW, {"ti": (0.04, 0.1)}, samples=2)):
        assert "model.own" in notes_by_code(study)
        assert b"own extension" in study.to_bytes(".csv")
        assert "own extension" in study._repr_html_()
        assert not {"model.extrapolated", "pitfall.no_effect"} & notes_by_code(study).keys()
    assert numbers_in(notes_by_code(beyond)["model.extrapolated"]) == list(
        WAKE_KINDS["coupled"].tested["turbulence"]["ti"]
    )
