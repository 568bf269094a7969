import numpy as np
import pytest

from tests.scenarios import random_scenario
from tests.studies.codes import notes_by_code, numbers_in
from wakecore import Scenario
from wakecore.studies import sweep
from wakecore.studies.grids import ProfileGrid
from wakecore.studies.quantities import ROUND_QUANTITIES, Place, columns
from wakecore.studies.ranges import variable_parameters
from wakecore.studies.sampling import Sampler


def test_a_sweep_repeats_single_solves():
    scenario = Scenario.preset("fs")
    found = sweep(scenario, {"nu_plateau": (0.001, 0.1, "log")}, points=3, x=6, r=0.3).dataset
    assert found.nu_plateau.values == pytest.approx([0.001, 0.01, 0.1])
    assert 6 in found.station
    for value in found.nu_plateau.values:
        row = found.sel(nu_plateau=value)
        result = scenario.replace(nu_plateau=value).solve(found.station, found.r, rtol=1e-6)
        assert [row.peak_kw, row.peak_x, row.peak_r] == pytest.approx(result.peak, rel=1e-3)
        for model, suffix in (("model", ""), ("ishihara", "_ishihara")):
            assert row["point_kw" + suffix] == pytest.approx(result.kw_of(model, [6], [0.3]).item(), rel=1e-3)
            assert row["rotor_intensity" + suffix] == pytest.approx(
                result.rotor_intensity(6, model), rel=1e-3
            )
            assert np.abs(row["kw" + suffix] - result.kw_of(model)).max() < 1e-3 * result.peak.kw


def test_two_parameters_keep_their_axes_and_only_the_product_counts():
    ranges = {"c": (0.2, 0.8, "log"), "psi_intercept": (0.01, 0.04, "log")}
    study = sweep(Scenario(psi_slope=0), ranges, points=3)
    peak = study.dataset.peak_kw
    assert peak.dims == ("c", "psi_intercept")
    assert np.fliplr(peak).diagonal() == pytest.approx(peak[1, 1].item(), rel=1e-9)
    assert study.tables == ("quantities",)
    grid = sweep(Scenario(), {"ct": (0.3, 0.6), "alpha": (0.8, 1.2)}, points=2).table()
    assert grid[["ct", "alpha"]].values.tolist() == [[0.3, 0.8], [0.3, 1.2], [0.6, 0.8], [0.6, 1.2]]
    assert grid.peak_kw[0] == grid.peak_kw[1] < grid.peak_kw[2]


def test_crespo_peaks_where_the_search_starts():
    found = sweep(Scenario(), {"ct": (0.36, 0.75)}, points=2).dataset
    induction = np.array([0.1, 0.25])  # C_T = 4a(1 − a)
    exact = (0.73 * induction**0.8325 * 0.048**-0.0325 * 3**-0.32 / 0.93) ** 2
    assert found.peak_kw_crespo.values == pytest.approx(exact, rel=1e-12)


def test_failed_points_are_marked(fail_above_ct):
    fail_above_ct(0.55)
    study = sweep(Scenario(), {"ct": (0.3, 0.7)}, points=5, executor=1)
    assert study.failed == 2
    assert study.table().failed.tolist() == study.table().peak_kw.isna().tolist() == [0, 0, 0, 1, 1]
    assert numbers_in(notes_by_code(study)["samples.failed"]) == [2, 5]


@pytest.mark.parametrize(
    ("changes", "ranges", "options", "code"),
    [
        ({"profile": "gaussian"}, {"r0": (0, 0.4)}, {}, "parameter.unused"),
        ({}, {"sigma0": (0.07, 0.3)}, {}, "samples.width_held"),
        ({}, {"x0": (-2, -1)}, {}, "peak.before_range"),
        ({}, {"ct": (0.3, 0.6)}, {"x": 1}, "station.not_validated"),
    ],
)
def test_what_would_be_misread_is_said(changes, ranges, options, code):
    assert code in notes_by_code(sweep(Scenario(**changes), ranges, points=2, **options))


def test_changing_the_scenario_meanwhile_does_not_reach_the_study():
    scenario = Scenario()
    study = sweep(scenario, {"c": (0.2, 0.8)}, points=2, progress=lambda *_: setattr(scenario, "ct", 0.9))
    assert study.scenario.ct == 0.48


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("closure", ["prescribed", "coupled"])
def test_every_sample_of_a_batch_meets_rtol(closure, seed):
    # Against a Result of each alone, at a tolerance 100 times tighter and so on another mesh.
    scenarios = [random_scenario(3 * seed + more, closure).replace(x_max=5 + 4 * seed) for more in range(3)]
    if closure == "coupled":
        scenarios = [scenario.replace(ct=0.3 + 0.3 * (seed % 3), edge=0.05) for scenario in scenarios]
    base = scenarios[0].to_dict()
    scenarios = [scenario.replace(profile=base["profile"], sigma0=base["sigma0"]) for scenario in scenarios]
    names = tuple(name for name in variable_parameters(scenarios[0]) if name != "sigma0")
    quantities = tuple(np.roll(ROUND_QUANTITIES, seed).tolist())
    x, r = np.linspace(3, base["x_max"], 25), np.linspace(0, 2, 21)
    points = np.array([[getattr(scenario, name) for name in names] for scenario in scenarios])
    found = Sampler(base, None, names, quantities, Place(5, 0.4), 1e-3, ProfileGrid(x, r, "r"), x)(
        points, np.ones(3, bool), 3
    )
    for row, scenario in enumerate(scenarios):
        exact = scenario.solve(x, r, rtol=1e-5, cache=False)
        read, allowed = (
            dict(zip(columns(quantities), found.quantities[row, :, 0], strict=True)),
            1e-3 * exact.peak.kw,
        )
        for model in ("model", "ishihara"):
            peak = [read[name, model] for name in ("peak_kw", "peak_x", "peak_r")]
            assert peak[0] == pytest.approx(exact.peak_of(model).kw, rel=1e-3)
            assert exact.kw_of(model, *peak[1:]).item() == pytest.approx(peak[0], rel=1e-3)
            assert read["point_kw", model] == pytest.approx(exact.kw_of(model, 5, 0.4).item(), abs=allowed)
            assert read["rotor_intensity", model] == pytest.approx(exact.rotor_intensity(5, model), rel=1e-3)
        assert found.kw[row] == pytest.approx(exact.kw, abs=allowed)
        along = found.along_x[row]
        if quantities[0] == "peak_r":
            along = np.diag(exact.kw_of("model", x, along))
        elif quantities[0] == "rotor_intensity":
            along = (along / scenario.alpha) ** 2
        expected = {
            "point_kw": exact.kw[:, 4],
            "rotor_intensity": (exact.rotor_intensity(x) / scenario.alpha) ** 2,
        }.get(quantities[0], exact.max_across())
        assert along == pytest.approx(expected, abs=allowed)
