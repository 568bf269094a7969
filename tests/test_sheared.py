"""The wake in a sheared inflow: `Result.in_shear`."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.scenarios import corner_scenario, random_scenario
from wakecore import InputError, MeasuredDeficit, Scenario, ScenarioFile, empirical
from wakecore.files.export import python_lines
from wakecore.files.sheared_export import sheared_bytes
from wakecore.results.cache import cached_sheared_field
from wakecore.scenario import SHEAR_PARAMETERS, unused_parameters, value_marks
from wakecore.scenario.presets import PRESETS
from wakecore.scenario.short_form import scenario_from, short_form

REFERENCE = pd.read_csv(Path(__file__).parent / "reference" / "shear-values.csv")
CASES = {
    "bl": Scenario(),
    "gaussian_mixed": Scenario(
        shear=0.2, hub_height=1, ct=0.7, profile="gaussian", nu_plateau=0.03, psi_slope=0.03
    ),
    "offshore": Scenario.preset("offshore"),
    "low_and_steep": Scenario(shear=0.35, hub_height=0.6, closure="coupled", ct=0.85, ti=0.14),
    "ground_alone": Scenario(shear=0, hub_height=0.65, closure="coupled", ct=0.8, ti=0.08),
}
MEASURED = MeasuredDeficit("Flat top", (1, 4, 9), (0.6, 0.5, 0.2), (0.45, 0.4, 0.55), (0, 0.1, 0), (5, 3, 2))


def anywhere(seed):
    """A scenario of either kind of wake or with a measured deficit, inside the ranges or at a corner."""
    rng, closure = np.random.default_rng(seed), "coupled" if seed % 3 == 1 else "prescribed"
    scenario = (corner_scenario if seed % 2 else random_scenario)(seed, closure)
    return scenario.replace(
        shear=rng.uniform(0, 0.4),
        hub_height=0.55 * (3 / 0.55) ** rng.random() ** 2,
        measured_deficit=MEASURED if seed % 3 == 2 else None,
    )


def codes(scenario):
    return [note.code for note in scenario.solve().in_shear().notes]


@pytest.mark.parametrize("case", CASES)
def test_the_reference_values(case):
    table = REFERENCE[REFERENCE.case == case].set_index(["x_D", "y_D", "z_D"]).kw_U02.to_xarray()
    kw = CASES[case].solve().in_shear().kw(table.x_D, table.y_D, table.z_D)
    assert np.abs(kw - table.values).max() < 1e-3 * table.values.max()


@pytest.mark.parametrize("seed", range(9))
def test_the_stated_accuracy_against_a_finer_solve(seed):
    own, fine = (anywhere(seed).solve(rtol=rtol).in_shear() for rtol in (1e-3, 1e-5))
    grid = own.x[::10], [0, 0.3, 0.6], np.append(own.z, 0.01 - own.hub_height)
    assert np.abs(own.kw(*grid) - fine.kw(*grid)).max() < 5e-3 * np.abs(fine.kw(*grid)).max()


def test_a_measured_deficit_satisfies_the_equation():
    # An independent check: the equation's residual by central differences.
    result = Scenario(measured_deficit=MEASURED, shear=0.25, psi_slope=0.03).solve(rtol=1e-6)
    sheared, step, inputs = result.in_shear(), 0.01, result.inputs([6])
    for y, z in [(0, 0.5), (0.3, -0.4), (0.5, 0.1), (0.1, -0.6)]:
        grid = [centre + step * np.arange(-1, 2) for centre in (6, y, z)]
        k, u = sheared.kw(*grid), sheared.speed(*grid)[1]
        laplacian = (k[1, ::2, 1].sum() + k[1, 1, ::2].sum() - 4 * k[1, 1, 1]) / step**2
        slopes = [(ends[2] - ends[0]) / (2 * step) for ends in (u[:, 1], u[1], sheared.inflow(grid[2]))]
        source = slopes[0] ** 2 + slopes[1] ** 2 - slopes[2] ** 2
        advection = (k[2, 1, 1] - k[0, 1, 1]) / (2 * step) / inputs["nu_t"][0]
        assert advection + k[1, 1, 1] / inputs["psi"][0] - laplacian == pytest.approx(source, abs=2e-3)


@pytest.mark.parametrize("preset", PRESETS)
def test_without_shear_a_high_wake_is_the_round_one(preset):
    result = Scenario.preset(preset, shear=0, hub_height=3, x_max=10).solve()
    sheared, r = result.in_shear(), np.linspace(0, 1, 11)
    for kw in (sheared.kw(result.x, r, 0)[..., 0], sheared.kw(result.x, 0, -r)[:, 0]):
        np.testing.assert_allclose(kw, result.kw_of("model", r=r), atol=1e-5 * result.peak.kw)
    assert sheared.peak == pytest.approx((result.peak.kw, result.peak.x, 0, result.peak.r), rel=2e-3)
    assert sheared.rotor_intensity(7) == pytest.approx(result.rotor_intensity(7), rel=1e-5)


@pytest.mark.parametrize("seed", range(9))
def test_the_peak_and_the_trough_are_those_of_a_dense_volume(seed):
    sheared = anywhere(seed).solve().in_shear()
    x = np.geomspace(3, sheared.x[-1], 60)
    z = np.append(np.geomspace(1e-3, 0.1, 20) - sheared.hub_height, np.linspace(-sheared.hub_height, 2, 300))
    kw, (peak, trough) = sheared.kw(x, np.linspace(0, 1, 11), z), (sheared.peak, sheared.trough)
    margin = 5e-3 * np.abs(kw).max()
    assert trough.kw - margin <= kw.min() <= kw.max() <= peak.kw + margin
    assert sheared.kw(*peak[1:]).item() == pytest.approx(peak.kw, abs=margin)


def test_it_is_even_in_y_and_zero_on_the_ground_and_upstream():
    sheared = CASES["low_and_steep"].solve().in_shear()
    kw = sheared.kw([-1, 0, 5], [-0.4, 0.4], [-0.6, -0.5, 0.5])
    np.testing.assert_allclose(kw[:, 0], kw[:, 1], rtol=1e-12, atol=1e-18)
    assert not kw[:2].any()
    assert kw[2, 0, 0] == pytest.approx(0, abs=1e-15)
    assert kw[2, 0, 1] < 0 < kw[2, 0, 2]


def test_any_grid_gives_the_same_values():
    sheared, rng = Scenario().solve().in_shear(), np.random.default_rng(0)
    x, y, z = rng.uniform(1, 15, 3), rng.uniform(-1, 1, 150), rng.uniform(-0.7, 1, 300)
    kw, speed = sheared.kw(x, y, z), sheared.speed(x, y, z)
    assert kw[1, 140, 290] == pytest.approx(sheared.kw(x[1], y[140], z[290]).item(), abs=1e-15)
    deficit = sheared.round.deficit_at(x[1], np.hypot(y[140], z[290])).item()
    assert speed[1, 140, 290] == pytest.approx((1 + z[290] / 0.72) ** 0.135 - deficit)
    assert sheared.kw([], y, z[:3]).shape == sheared.speed([], y, z[:3]).shape == (0, 150, 3)
    assert sheared.kw(x, [], z[:3]).shape == (3, 0, 3)
    # Stations that the round result was not solved for, and beyond x_max.
    other = Scenario().solve([2], []).in_shear()
    np.testing.assert_allclose(other.kw([7, 20], 0, z), sheared.kw([7, 20], 0, z), atol=1e-6)
    assert other.peak == pytest.approx(sheared.peak, rel=1e-3)


def test_the_intensities_keep_their_sign():
    sheared = CASES["low_and_steep"].solve().in_shear()
    top, bottom = sheared.tip_intensities(5)
    assert (top**2, -(bottom**2)) == pytest.approx(0.93**2 * sheared.kw(5, 0, [0.5, -0.5]).ravel())
    assert bottom < 0 < top
    side = (np.arange(400) + 0.5) / 400 - 0.5  # the midpoint rule on a square grid
    means = sheared.kw([3, 15], side, side)[:, np.hypot(side[:, None], side) < 0.5].mean(axis=1)
    intensity = sheared.rotor_intensity([3, 15])
    np.testing.assert_allclose(intensity * np.abs(intensity), 0.93**2 * means, rtol=2e-3)


def test_the_notes():
    assert codes(Scenario()) == codes(Scenario.preset("offshore")) == ["shear.own"]
    assert codes(Scenario(ti=0.02)) == ["shear.own", "shear.negative_tke"]
    assert (
        codes(Scenario(shear=0.2, ti=0.1)) == codes(Scenario(hub_height=2)) == ["shear.own", "shear.untested"]
    )


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        ((5, 0, [0, -0.73]), "z = -0.73 lies below the ground.*hub_height = 0.72"),
        ((5, np.nan, 0), "y must be finite"),
        ((np.ones(300), np.ones(300), np.ones(300)), "300 × 300 × 300 points is too large"),
    ],
)
def test_a_bad_grid_is_refused_by_name(grid, cause):
    sheared = Scenario().solve().in_shear()
    for read in (sheared.kw, sheared.speed, sheared.to_xarray):
        with pytest.raises(InputError, match=cause):
            read(*grid)


def test_results_are_cached_and_read_only_and_the_round_solve_is_shared():
    cached_sheared_field.cache_clear()
    scenario = Scenario(ct=0.6123)
    kw = scenario.solve().in_shear().kw(5, 0, 0.5)
    scenario.replace(alpha=1).solve().in_shear().tip_intensities(7)
    assert (len(cached_sheared_field.cache), kw.flags.writeable) == (1, False)
    cached_sheared_field.cache_clear()
    assert scenario.solve(cache=False).in_shear().kw(5, 0, 0.5) == kw
    assert not cached_sheared_field.cache
    assert scenario.replace(shear=0.3, hub_height=2).solve().kw is scenario.solve().kw


def test_ishihara_and_qian_subtract_a_sine_below_the_hub_only():
    inflow, z = {"ct": 0.8, "i0": 0.1}, np.array([-0.8, -0.4, 0, 0.4])
    vertical = empirical.ishihara_vertical([[-1], [9]], z, hub_height=0.8, **inflow)
    np.testing.assert_allclose(vertical, [[0] * 4, empirical.ishihara(9, abs(z), **inflow) - [0, 0.1, 0, 0]])
    sheared = Scenario(ct=0.8, ti=0.1, hub_height=0.8).solve().in_shear()
    assert sheared.centre_plane(9, -0.4, "ishihara").item() == pytest.approx(-((vertical[1, 1] / 0.93) ** 2))
    with pytest.raises(InputError, match="below the ground"):
        empirical.ishihara_vertical(5, -0.9, hub_height=0.8, **inflow)


@pytest.mark.parametrize("suffix", [".csv", ".nc"])
def test_an_export_has_the_values_and_their_provenance(suffix):
    scenario = Scenario.preset("offshore", shear=0.3)
    sheared, grid = scenario.solve().in_shear(), ([7, 3], [0, 0.2, -0.4], [-0.5, 0.5])
    content = sheared_bytes(sheared, suffix, *grid)
    if suffix == ".csv":
        kw = pd.read_csv(io.BytesIO(content), comment="#").kw_U02.to_numpy().reshape(2, 3, 2)
    else:
        dataset = xr.load_dataset(io.BytesIO(content), engine="scipy")
        kw = dataset.kw.values
        assert (dataset.kw.dims, dataset.kw.units, dataset.z.units) == (("x", "y", "z"), "U0^2", "D")
        assert set(sheared.notes) < set(json.loads(dataset.model))
        assert set(SHEAR_PARAMETERS) < set(json.loads(dataset.assumed))
    np.testing.assert_allclose(kw, sheared.kw(*grid), rtol=1e-8)
    assert ScenarioFile.from_bytes(content).scenario.to_dict() == scenario.to_dict()


def test_the_python_lines_and_the_summary_repeat_the_case():
    names, sheared = {}, CASES["low_and_steep"].solve().in_shear()
    exec(python_lines(CASES["low_and_steep"], in_shear=True), names)
    assert names["sheared"].peak == sheared.peak
    assert f"{sheared.tip_intensities(7).bottom:.1%}" in sheared._repr_html_()


def test_the_two_parameters_count_only_in_shear():
    assert set(SHEAR_PARAMETERS) <= unused_parameters(Scenario()).keys() - value_marks(Scenario()).keys()
    for preset, assumed in (("bl", {"shear"}), ("offshore", {"shear", "hub_height"})):
        assert value_marks(Scenario.preset(preset), in_shear=True).keys() & SHEAR_PARAMETERS == assumed


@pytest.mark.parametrize("name", PRESETS)
def test_an_old_link_or_file_of_a_preset_is_still_that_preset(name):
    preset = Scenario.preset(name)
    for values in (preset.changes(), preset.to_dict()):
        old = {key: value for key, value in values.items() if key not in SHEAR_PARAMETERS}
        assert scenario_from(old).to_dict() == preset.to_dict()
    for inflow in ({}, {"shear": 0.135}, {"hub_height": 0.72}, {"shear": 0.135, "hub_height": 0.72}):
        scenario = preset.replace(**inflow)
        assert scenario_from(short_form(scenario)).to_dict() == scenario.to_dict()
