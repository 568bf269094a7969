"""The coupled wake against an independent solution, its conservation laws, and its own tolerance."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import simpson
from scipy.special import erf

from wakecore import ConvergenceError, InputError, Scenario, solve_tke
from wakecore.wakes import coupled_shape
from wakecore.wakes.coupled import coupled_wake

REFERENCE = pd.read_csv(Path(__file__).parents[1] / "reference" / "coupled-values.csv")
OFFSHORE = {"ct": 0.75, "ti": 0.06, "edge": 0.05, "c_mixing": 0.39, "c_psi": 0.35}
RANGES = {
    "ct": (0.05, 0.95),
    "ti": (0.005, 0.3),
    "edge": (0.02, 0.2),
    "c_mixing": (0.15, 0.8),
    "c_psi": (0.05, 20),
}
RADII = np.concatenate([np.linspace(0, 2, 801), np.geomspace(2.01, 120, 400)])


def random_values(seed):
    """Every other one has the default edge, which is solved from a table."""
    generator = np.random.default_rng(seed)
    values = {name: np.exp(generator.uniform(*np.log(ends))) for name, ends in RANGES.items()}
    return values | {"ct": generator.uniform(*RANGES["ct"])} | ({"edge": 0.05} if seed % 2 else {})


def fields(values, x, r, rtol=1e-3):
    wake = coupled_wake(values, rtol)
    return np.array([wake.deficit(x[:, None], r), wake.solve(x, rtol).kw(x, r)])


@pytest.mark.parametrize(("rtol", "allowed"), [(1e-3, 1e-3), (1e-5, 1e-5)])
@pytest.mark.parametrize("case", REFERENCE.case.unique())
def test_it_matches_the_reference_values(case, rtol, allowed):
    rows = REFERENCE[REFERENCE.case == case]
    values, x = rows.iloc[0], rows.x_D.to_numpy()
    deficit, kw = fields(values, rows.x_D.unique(), rows.r_D.unique(), rtol)
    inputs = coupled_wake(values, rtol).inputs(x)
    found = {"deficit": deficit, "kw_U02": kw, "l_D": inputs["eddy_size"], "nu_t_U0D": inputs["nu_t"]}
    for column, own in found.items():
        assert own.ravel() == pytest.approx(rows[column].to_numpy(), abs=allowed * rows[column].max()), column


@pytest.mark.parametrize("seed", range(8))
def test_thrust_is_conserved(seed):
    values, x = random_values(seed), np.array([0, 0.3, 2, 7, 20, 50])
    deficit = coupled_wake(values, 1e-3).deficit(x[:, None], RADII)
    assert 16 * simpson(deficit * (1 - deficit) * RADII, x=RADII) == pytest.approx(values["ct"], rel=5e-4)


@pytest.mark.parametrize("seed", range(6))
def test_the_largest_kw_does_not_depend_on_ti_but_comes_nearer(seed):
    values = random_values(seed) | {"c_mixing": 0.6}
    calm, gusty = (
        coupled_wake(values | {"ti": ti}, 1e-3).solve(np.array([50.0]), 1e-3).peak(0, 50)
        for ti in (0.04, 0.25)
    )
    assert gusty.kw == pytest.approx(calm.kw, rel=1e-4)
    assert gusty.x < calm.x < 50


@pytest.mark.parametrize(
    "values",
    [
        {"ct": 0.95, "ti": 0.3, "edge": 0.02, "c_mixing": 0.8, "c_psi": 1},
        {"ct": 0.95, "ti": 0.005, "edge": 0.05, "c_mixing": 0.8, "c_psi": 0.05},
        {"ct": 0.05, "ti": 0.005, "edge": 0.2, "c_mixing": 0.15, "c_psi": 20},
    ],
)
def test_every_station_meets_the_tolerance_at_the_corners(values):
    # Against the finest mesh; benchmarks/coupled.py checks all corners, and that mesh too.
    x = np.geomspace(0.01, 50, 40)
    finest = fields(values, x, RADII[::4], 1e-7)
    for rtol in (1e-3, 1e-5):
        error = np.abs(fields(values, x, RADII[::4], rtol) - finest).max(axis=2)
        assert (error <= rtol * finest.max(axis=2)).all()


@pytest.mark.parametrize("seed", range(2))
def test_kw_solves_the_papers_equation_in_x(seed):
    # The adaptive solver knows nothing of the change of variable.
    wake, x, r = coupled_wake(random_values(seed), 1e-5), np.array([1.0, 4, 15]), np.linspace(0, 2, 41)
    adaptive = solve_tke(wake.deficit, wake.nu_t, wake.psi, x=x, r=r, rtol=1e-4)
    assert wake.solve(x, 1e-5).kw(x, r) == pytest.approx(adaptive, abs=1e-4 * adaptive.max())


def test_at_low_thrust_a_thin_edge_spreads_as_an_error_function():
    # Closed form of plane diffusion. Curvature shifts the edge by l²/2R, and the deficit is not quite small.
    wake = coupled_wake(OFFSHORE | {"ct": 0.05, "edge": 0.02, "ti": 0.005}, 1e-3)
    r, size = np.linspace(0.3, 0.7, 4001), wake.deficit.eddy_size(2.0)
    shape = wake.deficit(2.0, r) / (1 - np.sqrt(0.95))
    middle = r[np.abs(shape - 0.5).argmin()]
    assert shape == pytest.approx((1 + erf((middle - r) / (np.sqrt(2) * size))) / 2, abs=0.004)


def test_far_downstream_the_wake_is_a_gaussian_that_grows_with_the_ambient_turbulence():
    wake, x = coupled_wake(OFFSHORE, 1e-3), np.array([400.0, 500])
    inputs = wake.inputs(x)
    assert np.diff(inputs["eddy_size"]) / 100 == pytest.approx(0.39 * np.sqrt(1.5) * 0.06, rel=1e-4)
    assert inputs["sigma"] == pytest.approx(inputs["eddy_size"], rel=1e-3)
    assert inputs["amplitude"] == pytest.approx(0.75 / (16 * inputs["sigma"] ** 2), rel=1e-3)


def test_results_do_not_depend_on_what_was_solved_before():
    x, r = np.linspace(0, 15, 31), np.linspace(0, 2, 21)
    fields(OFFSHORE | {"ti": 0.2}, np.array([50.0]), r, 1e-5)
    warm = fields(OFFSHORE, x, r)
    for cached in (
        coupled_shape.scaled_solution,
        coupled_shape._table,
        coupled_shape._solved_flow,
        coupled_shape._mesh,
    ):
        cached.cache_clear()
    assert (fields(OFFSHORE, x, r) == warm).all()


def test_equal_values_give_equal_wakes():
    wake = coupled_wake(OFFSHORE, 1e-3)
    assert {wake, coupled_wake(dict(OFFSHORE), 1e-3), pickle.loads(pickle.dumps(wake))} == {wake}
    assert wake != coupled_wake(OFFSHORE | {"ti": 0.07}, 1e-3)


def test_the_deficit_broadcasts():
    deficit, x, r = (
        coupled_wake(OFFSHORE, 1e-3).deficit,
        np.array([-1.0, 0, 3, 9]),
        np.array([0, 0.4, 0.7, 1e4]),
    )
    grid = deficit(x[:, None], r)
    assert deficit(x, r) == pytest.approx(np.diag(grid), abs=1e-12)
    assert deficit(x, r[:, None]) == pytest.approx(grid.T, abs=1e-12)
    assert deficit(3, 0.4) == pytest.approx(grid[2, 1])
    assert grid[:2, 0] == pytest.approx(0.5, abs=1e-4)  # 2a
    assert deficit(x[:0, None], r).shape == (0, 4)


def test_what_is_out_of_reach_says_why():
    with pytest.raises(ConvergenceError, match=r"solved as far as x = \d+.*not to x = 100000"):
        coupled_wake(OFFSHORE, 1e-3).solve(np.array([1e5]), 1e-3)
    with pytest.raises(ConvergenceError, match="1e-07 at best"):
        coupled_wake(OFFSHORE, 1e-8)
    with pytest.raises(InputError, match="rtol must lie between"):
        coupled_wake(OFFSHORE, -1)


def test_the_peak_is_found_on_a_flat_ridge():
    scenario = Scenario(closure="coupled", ct=0.2026, ti=0.10347, edge=0.1975, c_mixing=0.4518, c_psi=5.313)
    result = scenario.solve(np.linspace(4, 5, 201), np.linspace(0.1, 0.4, 301))
    assert result.peak.kw == pytest.approx(result.kw.max(), rel=1e-5)
    assert result.max_across() == pytest.approx(result.kw.max(axis=1), rel=1e-5)
