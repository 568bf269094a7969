"""Studies of the top and the bottom tip, against single results in a sheared inflow."""

import numpy as np
import pytest

from tests.studies.codes import notes_by_code
from wakecore import InputError, Scenario
from wakecore.empirical import ishihara_vertical
from wakecore.studies import local_sensitivity, sobol, sweep

TIPS = ("top_tip_intensity", "bottom_tip_intensity")


@pytest.mark.parametrize("preset", ["bl", "offshore"])
def test_a_sweep_repeats_single_solves(preset):
    scenario = Scenario.preset(preset, alpha=1.1)
    study = sweep(scenario, {"shear": (0, 0.4), "hub_height": (0.6, 1)}, points=2, x=[4, 9])
    assert study.quantities == TIPS
    for shear, height in ((0, 1), (0.4, 0.6)):
        row = study.dataset.sel(shear=shear, hub_height=height)
        alone = scenario.replace(shear=shear, hub_height=height).solve().in_shear().tip_intensities([4, 9])
        assert np.array([row[name] for name in TIPS]) == pytest.approx(np.array(alone), abs=2e-4)
        fit = ishihara_vertical(
            [4, 9], -0.5, ct=scenario.ct, i0=scenario.anisotropy * scenario.ti, hub_height=height
        )
        assert row.bottom_tip_intensity_ishihara.values == pytest.approx(fit)
    assert (study.dataset.bottom_tip_intensity < 0).any()  # the sign is kept
    assert {"shear.own", "shear.untested"} <= notes_by_code(study).keys()


def test_profiles_are_upright_and_an_impossible_tke_is_reported():
    scenario = Scenario(ti=0.01)
    study = sweep(scenario, {"shear": (0.1, 0.4)}, points=2)
    found = study.dataset.kw.sel(shear=0.4)
    exact = scenario.replace(shear=0.4).solve().in_shear().centre_plane(found.station, found.z)
    assert found.values == pytest.approx(exact, abs=2e-3 * exact.max())
    assert "shear.negative_tke" in notes_by_code(study)


@pytest.mark.parametrize("preset", ["bl", "offshore"])
def test_elasticities_match_a_wider_difference(preset):
    scenario = Scenario.preset(preset)
    study = local_sensitivity(scenario, ["shear", "hub_height", "ct", "alpha"], executor=1)
    for name in study.settings["parameters"]:
        low, high = (
            scenario.replace(**{name: getattr(scenario, name) * np.exp(step)}).solve(rtol=1e-5).in_shear()
            for step in (-0.02, 0.02)
        )
        expected = np.log(np.divide(high.tip_intensities(7), low.tip_intensities(7))) / 0.04
        assert study.dataset.elasticity.sel(parameter=name).values == pytest.approx(
            expected, rel=0.01, abs=2e-3
        )
    assert "local.not_smooth" not in notes_by_code(study)


def test_sobol_draws_what_single_solves_give():
    found = sobol(Scenario(), {"shear": (0, 0.3), "ti": (0.03, 0.1)}, quantity=TIPS[0], samples=8).dataset
    alone = Scenario(shear=found.shear[3].item()).solve().in_shear().tip_intensities(7).top
    assert found.top_tip_intensity[3] == pytest.approx(alone, rel=1e-3)
    assert found.total.sel(parameter="ti") == 0  # a wake that is set by hand does not read TI


def test_round_and_tip_quantities_can_share_a_sweep_unless_the_inflow_varies():
    both = ["peak_kw", TIPS[0]]
    found = sweep(Scenario(), {"ct": (0.4, 0.8)}, points=2, quantity=both).dataset
    alone = Scenario(ct=0.8).solve()
    expected = [alone.peak.kw, alone.in_shear().tip_intensities(7).top]
    assert [found[name][1] for name in both] == pytest.approx(expected, rel=1e-3)
    with pytest.raises(InputError, match="cannot vary hub_height: peak_kw"):
        local_sensitivity(Scenario(), "hub_height", quantity=both)
