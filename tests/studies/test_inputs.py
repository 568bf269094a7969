"""Lists of values, several stations, cases side by side and distributions, against studies without them."""

import io
import json

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from tests.studies.codes import notes_by_code
from wakecore import InputError, Scenario, plots
from wakecore.scenario import Fitted
from wakecore.studies import local_sensitivity, sobol, sweep

BASE = Scenario(ct=0.75)
WAKE_KINDS = ["coupled", "prescribed"]
RANGES = {"ct": (0.72, 0.85), "alpha": (0.8, 1.1)}
BELL = stats.truncnorm(-2, 2, loc=0.6, scale=np.float64(0.1))
STUDIES = {
    "list": lambda: sweep(BASE, {"ct": np.array([0.8, 0.3, 0.5]), "c": [0.4]}, x=[7, 4]),
    "two values": lambda: sweep(BASE, {"ct": {"values": [0.3, 0.8]}, "c": (0.2, 0.6, "log")}, points=3),
    "sweep of cases": lambda: sweep(BASE, {"ti": (0.04, 0.1), "closure": WAKE_KINDS}, points=3, x=(5, 9)),
    "cases alone": lambda: sweep(BASE, {"closure": WAKE_KINDS, "profile": ["gaussian", "super_gaussian"]}),
    "sweep of a distribution": lambda: sweep(BASE, {"ct": BELL}, points=4),
    "sweep of tips": lambda: sweep(BASE, {"hub_height": (0.6, 1.2)}, points=2),
    "local": lambda: local_sensitivity(BASE, ["ct", "c"], x=[5, 9], cases={"closure": WAKE_KINDS}),
    "sobol": lambda: sobol(
        BASE, RANGES | {"closure": WAKE_KINDS}, quantity="rotor_intensity", x=[5, 9], samples=8, seed=2
    ),
    "sobol of tips": lambda: sobol(
        BASE, {"ct": BELL, "hub_height": [0.6, 0.8, 1]}, quantity="bottom_tip_intensity", samples=4
    ),
}


@pytest.fixture(scope="module")
def studies():
    return {name: run() for name, run in STUDIES.items()}


def test_listed_values_and_stations_repeat_single_solves(studies):
    found = studies["list"].dataset.sel(c=0.4)
    assert (found.ct.values.tolist(), found.at_x.values.tolist()) == ([0.8, 0.3, 0.5], [7, 4])
    assert (found.peak_kw.dims, found.point_kw.dims) == (("ct",), ("ct", "at_x"))
    for ct in found.ct.values:
        alone, row = BASE.replace(ct=ct, c=0.4).solve([7, 4], [0.5], rtol=1e-5), found.sel(ct=ct)
        assert row.rotor_intensity.values == pytest.approx(alone.rotor_intensity([7, 4]), rel=1e-3)
        assert row.point_kw_ishihara.values == pytest.approx(alone.kw_of("ishihara")[:, 0])
    assert len(studies["list"].table()) == 6


def test_two_numbers_are_a_range_unless_they_are_called_values(studies):
    assert sweep(BASE, {"ct": [0.3, 0.8]}, points=3).dataset.ct.values == pytest.approx([0.3, 0.55, 0.8])
    assert studies["two values"].dataset.ct.values.tolist() == [0.3, 0.8]


def test_each_case_of_a_sweep_is_that_scenario(studies):
    found = studies["cases alone"].dataset.peak_kw
    for closure in WAKE_KINDS:
        for profile in found.profile.values.tolist():
            alone = BASE.replace(closure=closure, profile=profile).solve().peak.kw
            assert found.sel(closure=closure, profile=profile) == pytest.approx(alone, rel=1e-3)
    assert studies["sweep of cases"].dataset.point_kw.dims == ("ti", "closure", "at_x")
    assert notes_by_code(studies["cases alone"])["parameter.unused"].startswith("With closure = coupled:")


@pytest.mark.parametrize("closure", WAKE_KINDS)
def test_a_case_at_a_station_has_the_numbers_of_its_own_study(studies, closure):
    case, chosen = BASE.replace(closure=closure), {"closure": closure, "at_x": 9}
    alone = sobol(case, RANGES, quantity="rotor_intensity", x=9, samples=8, seed=2).dataset
    for name in ("total", "first_order_high", "total_crespo", "total_along_x", "rotor_intensity"):
        assert studies["sobol"].dataset.sel(chosen)[name].values == pytest.approx(
            alone[name].values, abs=1e-4
        )
    alone = local_sensitivity(case, "ct", x=9).dataset.elasticity.values[:, 0]
    found = studies["local"].dataset.elasticity.sel(chosen).sel(parameter="ct").values
    assert found == pytest.approx(alone, abs=1e-4)


def test_progress_and_previews_cover_all_cases():
    counts, early = [], []
    ranges = {"ct": (0.4, 0.8), "profile": ["gaussian", "double_gaussian"]}
    study = sobol(
        BASE, ranges, samples=32, executor=1, progress=lambda *c: counts.append(c), preview=early.append
    )
    assert (counts, counts[-1], study.solves) == (sorted(counts), (192, 192), 192)
    assert early[0].dataset.identical(sobol(BASE, ranges, samples=16).dataset)


def test_indices_follow_the_distributions():
    # Closed form: ΔI = α g(c), so α alone has the share Var(α) E[g]² / Var(α g).
    alpha, c = stats.beta(2, 5, loc=0.7, scale=0.6), stats.triang(0.2, loc=0.2, scale=0.6)
    found = sobol(BASE, {"alpha": alpha, "c": c}, quantity="rotor_intensity", samples=512).dataset
    g = sweep(BASE.replace(alpha=1), {"c": c}, points=200).dataset.rotor_intensity.values
    variance = alpha.moment(2) * np.mean(g**2) - (alpha.mean() * g.mean()) ** 2
    assert found.first_order[0] == pytest.approx(alpha.var() * g.mean() ** 2 / variance, abs=0.01)
    assert stats.kstest(found.alpha.values, alpha.cdf).statistic < 0.005


def test_the_band_has_the_percentiles_of_the_distribution():
    # k_w rises with c at every point, so its percentiles are the profiles at those of c.
    c = stats.norm(0.5, 0.05)
    found = sobol(BASE, {"c": c}, samples=256).dataset
    exact = BASE.replace(c=c.ppf(0.95)).solve(found.station, found.r).kw
    assert found.kw_p95.values == pytest.approx(exact, abs=3e-3 * exact.max())


@pytest.mark.parametrize(
    "uniform",
    [stats.uniform(0.05, 0.9), stats.Uniform(a=0.05, b=0.95), stats.rv_histogram(([1], [0.05, 0.95]))],
)
def test_any_uniform_distribution_equals_the_range(uniform):
    found, plain = (sobol(BASE, {"ct": given}, samples=4).dataset for given in (uniform, (0.05, 0.95)))
    assert found.peak_kw.values == pytest.approx(plain.peak_kw.values)


def test_a_discrete_distribution_or_a_list_draws_only_its_values():
    found = sobol(BASE, {"x_plateau": stats.randint(4, 8), "c": [0.3, 0.4, 0.5, 0.6]}, samples=8).dataset
    assert np.unique(found.x_plateau, return_counts=True)[1].tolist() == [4] * 4
    assert np.unique(found.c).tolist() == [0.3, 0.4, 0.5, 0.6]


@pytest.mark.parametrize("name", STUDIES)
def test_the_script_gives_an_identical_dataset(studies, name):
    exec(studies[name].to_python(), names := {})
    assert names["study"].dataset.identical(studies[name].dataset)


def test_the_script_keeps_a_measured_deficit_and_a_fit_as_text(measured):
    fitted = Fitted('a "name"\nimport os', {"nu_plateau": 0.008}, ("it's odd",))
    study = sweep(measured.replace(fitted=fitted), {"c": stats.truncexpon(np.inf, 0.3, 0.01)}, points=2)
    exec(study.to_python(), names := {})
    assert names["study"].dataset.identical(study.dataset)


def test_a_distribution_that_cannot_be_written_is_named():
    study = sweep(BASE, {"ct": stats.rv_histogram(([1], [0.3, 0.8]))}, points=2)
    with pytest.raises(InputError, match="distribution of ct"):
        study.to_python()


@pytest.mark.parametrize("name", STUDIES)
def test_files_summaries_and_charts_hold_every_form(studies, name):
    study = studies[name]
    xr.testing.assert_identical(xr.load_dataset(io.BytesIO(study.to_bytes(".nc"))), study.dataset)
    for table in study.tables:
        stored = pd.read_csv(io.BytesIO(study.to_bytes(".csv", table)), comment="#")
        assert list(stored) == list(study.table(table))
        assert len(stored) == len(study.table(table))
    assert "<table" in study._repr_html_()
    assert hv.render(study.plot(study.quantities[-1]), backend="bokeh")


@pytest.mark.parametrize("name", ["two values", "sweep of a distribution", "cases alone"])
def test_the_ranges_in_a_file_are_valid_input(studies, name):
    first = studies[name]
    again = sweep(BASE, json.loads(first.dataset.attrs["ranges"]), points=first.settings["points"])
    assert again.dataset.identical(first.dataset)


def test_charts_stand_side_by_side_or_are_chosen(studies):
    assert len(studies["sobol"].plot()) == 4 + 2 + 2  # indices for each case and station; the rest by case
    chart = plots.study_chart(studies["sobol"], "indices", closure="prescribed", x=9)
    totals = studies["sobol"].dataset.total.sel(closure="prescribed", at_x=9).values
    bars = [element.split() for element in chart if isinstance(element, hv.Polygons)]
    lengths = [sorted(sum(bar.range("x")) for bar in series) for series in bars]  # each starts at 0
    assert lengths[2] == pytest.approx(sorted(totals))
    with pytest.raises(InputError, match="no x = 6: it has 5 and 9"):
        plots.study_chart(studies["sobol"], "indices", x=6)
