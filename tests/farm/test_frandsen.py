"""Frandsen's method and its chart, against the formulas' worked values and PyWake's own models."""

import holoviews as hv
import numpy as np
import pytest

pytest.importorskip("py_wake")

from py_wake.deficit_models import NoWakeDeficit
from py_wake.examples.data.dtu10mw import DTU10MW
from py_wake.examples.data.hornsrev1 import V80, Hornsrev1Site, wt_x, wt_y
from py_wake.site import UniformSite, UniformWeibullSite
from py_wake.site.shear import PowerShear
from py_wake.superposition_models import SqrMaxSum
from py_wake.turbulence_models.stf import IECWeight, STF2017TurbulenceModel
from py_wake.wind_farm_models import PropagateDownwind
from py_wake.wind_farm_models.wind_farm_model import SimulationResult
from py_wake.wind_turbines import WindTurbines

from tests.farm.test_models import D, turbine
from wakecore import InputError
from wakecore.farm import FarmRangeWarning, effective_turbulence, frandsen_turbulence, wind_farm_model
from wakecore.farm.comparison import compare_with_frandsen
from wakecore.plots import turbulence_against_speed

pytestmark = pytest.mark.filterwarnings("ignore::wakecore.farm.FarmRangeWarning")
SECTORS = np.arange(0, 360, 30)


def by_pywake(site, turbines, *positions, m=10, **inputs):
    """PyWake's model of the method on 3,600 directions, with every C_T that of the free stream."""
    method = STF2017TurbulenceModel(
        addedTurbulenceSuperpositionModel=SqrMaxSum(), weight_function=IECWeight()
    )
    model = PropagateDownwind(site, turbines, NoWakeDeficit(), turbulenceModel=method)
    farm = model(*positions, wd=np.arange(0.05, 360, 0.1), **inputs)
    return ((farm.TI_eff**m * farm.P).sum("wd") / (farm.P + 0 * farm.wd).sum("wd")) ** (1 / m)


@pytest.mark.parametrize("directions", [SECTORS, [270], np.linspace(0, 360, 37), [3, 100, 101, 350]])
@pytest.mark.parametrize(
    ("east", "north", "which", "worked"),
    [
        ([0, 5], [0, 0], 0, (0.131933, 0.156548)),
        ([0, 4, 8, 12, 16], [0] * 5, 2, (0.151147, 0.186756)),
        ([0, 7, 14] * 3, np.repeat([0, 5, 10], 3), 4, (0.156794, 0.172446)),
        ([0.1, 10.1], [0, 0], 0, (0.12, 0.12)),
    ],
)
def test_it_gives_the_values_worked_from_the_formulas(east, north, which, worked, directions):
    model = wind_farm_model(UniformSite(ti=0.12), turbine(0.8))
    farm = model(D * np.array(east), D * np.array(north), wd=directions, ws=8)
    found = [frandsen_turbulence(farm, m).sel(wt=which, ws=8).item() for m in (4, 10)]
    assert found == pytest.approx(worked, abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_it_agrees_with_pywake_for_a_real_rose_mixed_turbines_and_unsorted_speeds(seed):
    generator = np.random.default_rng(seed)
    site = Hornsrev1Site(ti=("wd", generator.uniform(0.06, 0.14, 12)), shear=PowerShear(100, 0.15))
    turbines = WindTurbines.from_WindTurbine_lst([V80(), DTU10MW()])
    layout, types = generator.uniform(0, 1800, (2, 6)), [0, 1, 0, 0, 1, 0]
    farm = wind_farm_model(site, turbines)(*layout, type=types, h=90, wd=SECTORS, ws=[13, 5, 20, 9])
    exact = by_pywake(site, turbines, *layout, type=types, h=90, ws=[5, 9, 13, 20]).sel(ws=farm.ws)
    found = frandsen_turbulence(farm)
    assert found.dims == ("wt", "ws")
    assert found.values == pytest.approx(exact.values, rel=1e-4)
    assert frandsen_turbulence(farm.sel(ws=9)).values == pytest.approx(found.sel(ws=9).values)

    in_order = wind_farm_model(site, turbines)(*layout, type=types, h=90, wd=SECTORS, ws=[5, 9, 13, 20])
    expected = effective_turbulence(in_order).sel(ws=farm.ws)
    assert effective_turbulence(farm).values == pytest.approx(expected.values)


@pytest.mark.parametrize("chunks", [None, 3])
def test_it_uses_the_intensity_and_the_yaw_of_the_call(chunks):
    inputs = {"ws": [6, 12], "TI": [[[0.15, 0.1]]], "yaw": [25, 0, 0], "tilt": 0, "wd_chunks": chunks}
    layout = [0, 300, 700], [0, 50, 0]
    found = frandsen_turbulence(wind_farm_model(Hornsrev1Site(), V80())(*layout, wd=SECTORS, **inputs))
    assert found.values == pytest.approx(
        by_pywake(Hornsrev1Site(), V80(), *layout, **inputs).values, rel=1e-4
    )


@pytest.mark.parametrize("inputs", [{}, {"TI": 0.16}, {"WS": [7, 13]}, {"TI": 0.16, "wd_chunks": 2}])
def test_a_simulation_that_was_saved_and_loaded_gives_the_same(tmp_path, inputs):
    site = Hornsrev1Site(ti=("wd", np.linspace(0.06, 0.14, 12)), shear=PowerShear(100, 0.15))
    model, layout = wind_farm_model(site, V80()), ([0, 300, 700], [0, 50, 0])
    model(*layout, wd=SECTORS, ws=[6, 12], **inputs).save(tmp_path / "farm.nc")
    found = frandsen_turbulence(SimulationResult.load(tmp_path / "farm.nc", model))
    assert found.values == pytest.approx(by_pywake(site, V80(), *layout, ws=[6, 12], **inputs), rel=1e-4)


@pytest.mark.parametrize("method", [effective_turbulence, frandsen_turbulence, turbulence_against_speed])
def test_a_wind_rose_with_a_gap_is_refused(method):
    site = UniformWeibullSite([0.25] * 4, [9, np.nan, 9, 9], [2] * 4, ti=0.09)
    with pytest.raises(InputError, match="not finite"):
        method(wind_farm_model(site, V80())([0, 400], [0, 0], wd=SECTORS, ws=8))


def test_speeds_that_are_too_far_apart_to_show_an_excess_warn():
    model = wind_farm_model(Hornsrev1Site(), V80())
    coarse, fine = (
        compare_with_frandsen(model([0, 400], [0, 0], wd=range(0, 360, 4), ws=ws, TI=0.11), 10, "quantile")
        for ws in ([5, 20], range(5, 21))
    )
    assert ("exceeds" in coarse.finding(), "exceeds" in fine.finding()) == (False, True)
    codes = [{note.code for note in curves.remarks} for curves in (coarse, fine)]
    assert codes[0] - codes[1] == {"farm.coarse_speeds"}


def test_what_it_cannot_use_is_named():
    model = wind_farm_model(UniformSite(), V80())
    farm = model([0, 400, 800], [0, 0, 0], wd=SECTORS, ws=[0, 8])
    with pytest.raises(InputError, match="all its turbines"):
        frandsen_turbulence(farm.sel(wt=[0, 1]))
    with pytest.raises(InputError, match="time series"):
        frandsen_turbulence(model([0, 400], [0, 0], wd=[1, 2], ws=[8, 9], time=True))
    with pytest.raises(InputError, match="above 0"):
        turbulence_against_speed(farm)
    with pytest.raises(InputError, match="unknown ambient"):
        turbulence_against_speed(farm, ambient="median")


def test_other_models_are_checked_for_what_would_give_the_ambient_intensity():
    model = PropagateDownwind(UniformSite(), V80(), NoWakeDeficit())
    with pytest.warns(FarmRangeWarning) as caught:
        effective_turbulence(model([0, 400], [0, 0], ws=8))
    assert [each.message.args[0].code for each in caught] == ["farm.no_turbulence_model"]
    with pytest.raises(InputError, match=r"x\[1\] is nan"):
        effective_turbulence(model([0, np.nan], [0, 0], ws=8))


def test_the_chart_shows_where_only_frandsens_method_exceeds_class_c():
    speeds = np.arange(6.0, 16)
    quantile, limit = (i_ref * (0.75 + 5.6 / speeds) for i_ref in (0.1, 0.12))
    model = wind_farm_model(Hornsrev1Site(), V80())
    farm = model(wt_x[:16], wt_y[:16], wd=np.arange(0, 360, 3), ws=speeds, TI=quantile[None, None])
    chart = turbulence_against_speed(farm)
    drawn = {curve.label: curve["y"] / 100 for curve in chart if isinstance(curve, hv.Curve)}
    assert drawn["This model"] == pytest.approx(effective_turbulence(farm).max("wt").values, rel=1e-6)
    assert drawn["Frandsen’s method"] == pytest.approx(frandsen_turbulence(farm).max("wt").values, rel=1e-6)
    assert (drawn["This model"] < limit).all()
    assert {10, 11, 12} <= set(speeds[drawn["Frandsen’s method"] > limit]) <= {9, 10, 11, 12}
    # The V80's C_T falls from 0.739 at 11 m/s to 0.709 at 12 m/s. At 6 m/s the TI is above the tested range.
    [shaded] = [element for element in chart if isinstance(element, hv.Polygons)]
    assert sorted(span.range("x") for span in shaded.split()) == [(6, 6.5), (11.5, 15)]
    for backend in ("bokeh", "matplotlib"):
        hv.render(chart, backend=backend)


def test_a_mean_is_raised_to_the_quantile_in_both_curves():
    speeds, model = np.array([12.0, 8]), wind_farm_model(UniformSite(), V80())
    mean, quantile = (0.1 * (0.75 + offset / speeds) for offset in (3.8, 5.6))
    given_mean, given_quantile = (
        model([0, 400], [0, 0], wd=np.arange(0, 360, 2), ws=speeds, TI=ti[None, None])
        for ti in (mean, quantile)
    )
    curves = compare_with_frandsen(given_mean, 4, "mean")
    assert curves.speed.tolist() == [8, 12]
    assert curves.ambient == pytest.approx(quantile[::-1])
    assert curves.frandsen == pytest.approx(frandsen_turbulence(given_quantile, 4).max("wt").values[::-1])
    raised = (given_mean.TI_eff.values**2 - mean**2 + quantile**2) ** 2
    assert curves.model == pytest.approx((raised.mean(axis=1) ** 0.25).max(axis=0)[::-1])
    assert {"farm.ambient_mean", "farm.frandsen_source"} <= {note.code for note in curves.notes}
