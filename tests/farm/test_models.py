"""The coupled wake inside PyWake, against the scenario's own solve and PyWake's ways of using a model."""

import pickle
import warnings

import numpy as np
import pytest

pytest.importorskip("py_wake")

from py_wake import rotor_avg_models as averages
from py_wake import superposition_models as sums
from py_wake.deficit_models import NiayifarGaussianDeficit, SelfSimilarityDeficit
from py_wake.deflection_models import JimenezWakeDeflection
from py_wake.examples.data.hornsrev1 import V80
from py_wake.flow_map import Points
from py_wake.ground_models import Mirror
from py_wake.site import UniformSite
from py_wake.turbulence_models import CrespoHernandez
from py_wake.utils import gradients
from py_wake.wind_farm_models import All2AllIterative, PropagateDownwind
from py_wake.wind_turbines import WindTurbine, WindTurbines
from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

from wakecore import InputError, Scenario
from wakecore.farm import CoupledDeficit, CoupledTurbulence, FarmRangeWarning, wind_farm_model

D, SPEED, SITE = 80.0, 8.0, UniformSite(ti=0.08)
EAST, NORTH = D * np.array([0, 5, 11, 12]), D * np.array([0, 0.3, -0.2, 4])
pytestmark = pytest.mark.filterwarnings("ignore::wakecore.farm.FarmRangeWarning")


def turbine(ct, diameter=D):
    return WindTurbine("steady", diameter, 70, PowerCtTabular([0, 30], [0, 1e6], "W", [ct, ct]))


def wake_of(ct, ti, x, r, anisotropy=1.28, **constants):
    """The deficit and the added intensity of one turbine, in a total TI."""
    ambient = anisotropy * ti
    model = wind_farm_model(UniformSite(ti=ambient), turbine(ct), anisotropy=anisotropy, **constants)
    east, north = (D * each.ravel() for each in np.meshgrid(x, r, indexing="ij"))
    flow = model([0], [0], wd=270, ws=SPEED).flow_map(Points(east, north, np.full(east.size, 70)))
    speed, intensity = (flow[name].values.reshape(len(x), len(r)) for name in ("WS_eff", "TI_eff"))
    return 1 - speed / SPEED, np.sqrt(intensity**2 - ambient**2)


def speeds(model, **inputs):
    return model(EAST, NORTH, wd=[270, 265], ws=[SPEED, 10], **inputs).WS_eff.values


@pytest.mark.parametrize("seed", range(12))
def test_one_turbine_gives_the_scenarios_wake_at_every_station(seed):
    generator = np.random.default_rng(seed)
    ct = (0.05, 0.95)[seed % 2] if seed < 4 else generator.uniform(0.05, 0.95)
    ti = (0.005, 0.3)[seed // 2] if seed < 4 else 0.005 * 60 ** generator.uniform()
    constants = (
        {"edge": 0.03, "c_mixing": 0.25, "c_psi": 3, "alpha": 1.1, "anisotropy": 1} if seed > 9 else {}
    )
    scenario = Scenario.preset("offshore", ct=ct, ti=ti, **constants)
    x, r = np.geomspace(2, 50, 30), np.append(np.linspace(0, 2, 81), np.geomspace(2.1, 30, 30))
    result = scenario.solve(x, r)
    exact = result.deficit, scenario.alpha * np.sqrt(result.kw)
    for own, aim in zip(wake_of(ct, ti, x, r, **constants), exact, strict=True):
        assert (np.abs(own - aim).max(axis=1) < 0.01 * aim.max(axis=1)).all()


@pytest.mark.parametrize("mixing", ["variance", "linear"])
def test_a_waked_turbine_follows_its_own_thrust_speed_and_turbulence(mixing):
    models = {"wake_deficitModel": CoupledDeficit(mixing=mixing), "turbulenceModel": CoupledTurbulence()}
    farm = PropagateDownwind(SITE, V80(), **models)([0, 5 * D, 11 * D], [0, 0, 0], wd=270, ws=13)
    ct, speed, met = (farm[name].values.ravel() for name in ("CT", "WS_eff", "TI_eff"))
    waked = met[1] if mixing == "variance" else 0.08 + np.sqrt(met[1] ** 2 - 0.08**2)
    first, second = (
        Scenario.preset("offshore", ct=ct[i], ti=ti / 1.28).solve(x, 0).deficit.item()
        for i, ti, x in ((0, 0.08, 11), (1, waked, 6))
    )
    assert ct[1] > 1.5 * ct[0]
    assert 13 - speed[2] == pytest.approx(13 * first + speed[1] * second, rel=0.005)


def test_the_wake_fades_smoothly_to_that_of_a_stopped_turbine():
    thrusts = np.array([0, 1e-6, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06])
    wakes = np.array([wake_of(ct, 0.06, [5], [0.5]) for ct in thrusts]).reshape(-1, 2)
    assert (wakes[0] == 0).all()
    # Linear theory: both are proportional to the thrust.
    assert wakes[1:] / thrusts[1:, None] / (wakes[-1] / 0.06) == pytest.approx(1, abs=0.03)


def test_nothing_appears_upstream_or_in_the_rotors_plane():
    assert not np.any(wake_of(0.8, 0.06, [-20, -1, -1e-6, 0], [0, 0.5, 1]))


@pytest.mark.parametrize(("ct", "ti"), [(1.4, 0.06), (0.8, 0), (0.8, 2.5), (0.01, 0), (-0.1, 0.06)])
def test_far_outside_the_ranges_the_wake_stays_finite_and_recovers(ct, ti):
    deficit, intensity = wake_of(ct, ti, np.geomspace(0.01, 1e5, 60), [0, 0.5, 3])
    assert np.isfinite(intensity).all()
    assert deficit.min() >= 0
    assert deficit.max() < 0.78
    assert (np.diff(deficit[:, 0]) <= 2e-3 * deficit[0, 0]).all()


@pytest.mark.parametrize("n_cpu", [1, 2])
def test_each_limit_is_reported_once(n_cpu):
    model = wind_farm_model(UniformSite(ti=0.5), turbine(1.2))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for _ in range(2):
            model([0, 5 * D, 70 * D], [0, 0, 0], wd=[269, 270], ws=SPEED, n_cpu=n_cpu)
    said = [str(each.message) for each in caught if each.category is FarmRangeWarning]
    notes = model.wake_deficitModel.notes
    assert sorted(note.code for note in notes) == ["farm.ct_limited", "farm.far_wake", "farm.ti_high"]
    assert all(note in warning for note, warning in zip(notes, said, strict=True))


def test_the_sharpest_wake_keeps_its_dip_on_the_axis():
    constants, x, r = {"edge": 0.02, "c_psi": 0.05, "c_mixing": 0.15}, [20, 50], np.linspace(0, 6, 300)
    exact = 0.93 * np.sqrt(Scenario.preset("offshore", ct=0.9, ti=0.28, **constants).solve(x, r).kw)
    error = np.abs(wake_of(0.9, 0.28, x, r, **constants)[1] - exact)
    assert (error.max(axis=1) < 0.01 * exact.max(axis=1)).all()


def test_an_ordinary_farm_reports_nothing():
    model = wind_farm_model(SITE, V80())
    speeds(model)
    assert model.wake_deficitModel.notes == ()


@pytest.mark.parametrize(
    ("spacing", "inputs", "codes"),
    [
        (3, {}, []),
        (2.9, {}, ["farm.spacing_untested"]),
        (2.9, {"wd_chunks": 2}, ["farm.spacing_untested"]),
        (1e-4, {}, ["farm.rotors_overlap"]),  # as with degrees of longitude for metres
        (5, {"wd": np.linspace(0, 360, 37)}, ["farm.uneven_directions"]),
        (5, {"wd": np.r_[0:260:5, 260:280, 280:360:5]}, ["farm.uneven_directions"]),
        (5, {"wd": np.arange(0, 360, 0.7)[:20]}, []),
        (5, {"wd": np.linspace(0, 360, 37), "ws": [SPEED] * 37, "time": True}, []),
    ],
)
def test_close_turbines_and_uneven_directions_are_reported(spacing, inputs, codes):
    model = wind_farm_model(SITE, turbine(0.8))
    east, north = 4e5 + spacing * D * np.array([[0, 0.6], [0, 0.8]])
    model(east, north, **{"wd": np.arange(0, 360, 30), "ws": SPEED} | inputs)
    assert [note.code for note in model.wake_deficitModel.notes] == codes


def test_both_solvers_and_several_processes_agree():
    recommended = wind_farm_model(SITE, V80())
    settings = {"rotorAvgModel": averages.CGIRotorAvg(7), "mixing": "linear"}
    iterative = All2AllIterative(
        SITE, V80(), CoupledDeficit(**settings), turbulenceModel=CoupledTurbulence(**settings)
    )
    assert speeds(iterative) == pytest.approx(speeds(recommended), rel=1e-6)
    assert speeds(recommended, n_cpu=2) == pytest.approx(speeds(recommended), rel=1e-12)
    assert len(pickle.dumps(recommended)) < 100_000


@pytest.mark.parametrize(
    ("average", "allowed"),
    [
        (averages.CGIRotorAvg(7), 0.01),
        (averages.CGIRotorAvg(21), 0.004),
        (averages.EqGridRotorAvg(30), 0.03),
        (averages.GaussianOverlapAvgModel(), 0.04),
    ],
)
def test_rotor_averages_give_the_mean_over_the_disc(average, allowed):
    # The second rotor is smaller, and its mean is the midpoint rule over the scenario's own deficit.
    turbines = WindTurbines.from_WindTurbine_lst([turbine(0.75), turbine(0.75, 0.8 * D)])
    model = PropagateDownwind(SITE, turbines, CoupledDeficit(rotorAvgModel=average))
    speed = model([0, 7 * D], [0, 0], type=[0, 1], wd=270, ws=SPEED).WS_eff.values[1].item()
    r = 0.4 * np.sqrt((np.arange(200) + 0.5) / 200)
    exact = Scenario.preset("offshore", ti=0.08 / 1.28).solve(7, r).deficit.mean()
    assert 1 - speed / SPEED == pytest.approx(exact, rel=allowed)


@pytest.mark.parametrize("solver", [PropagateDownwind, All2AllIterative])
@pytest.mark.parametrize(
    "parts",
    [
        lambda: {"turbulenceModel": None},
        lambda: {"turbulenceModel": CrespoHernandez()},
        lambda: {"wake_deficitModel": NiayifarGaussianDeficit(use_effective_ws=True, use_effective_ti=True)},
        lambda: {"superpositionModel": sums.SquaredSum()},
        lambda: {"superpositionModel": sums.WeightedSum()},
        lambda: {"superpositionModel": sums.CumulativeWakeSum()},
        lambda: {"deflectionModel": JimenezWakeDeflection()},
        lambda: {
            "wake_deficitModel": CoupledDeficit(groundModel=Mirror(), rotorAvgModel=averages.CGIRotorAvg())
        },
        lambda: {"wake_deficitModel": CoupledDeficit(rotorAvgModel=averages.WSPowerRotorAvg())},
    ],
)
def test_it_mixes_with_pywakes_own_models(solver, parts):
    models = {"wake_deficitModel": CoupledDeficit(), "turbulenceModel": CoupledTurbulence()} | parts()
    rotor = {"yaw": 10, "tilt": 0} if "deflectionModel" in models else {}
    farm = solver(SITE, V80(), **models)(EAST, NORTH, wd=270, ws=SPEED, **rotor)
    share = farm.WS_eff.values.ravel() / SPEED
    assert share[[0, 3]] == pytest.approx(1, abs=1e-4)
    assert ((share[1:3] > 0.6) & (share[1:3] < 0.9)).all()
    assert farm.flow_map(Points([-D, 3 * D], [0, 0], [70, 70])).WS_eff.values.ravel().round(1)[0] == SPEED


def test_it_runs_with_blockage_and_over_a_time_series():
    model = All2AllIterative(
        SITE,
        V80(),
        CoupledDeficit(),
        blockage_deficitModel=SelfSimilarityDeficit(),
        turbulenceModel=CoupledTurbulence(),
    )
    assert 0.99 * SPEED < speeds(model)[0, 0, 0] < SPEED
    recommended = wind_farm_model(SITE, V80())
    assert speeds(recommended, time=True) == pytest.approx(speeds(recommended).diagonal(axis1=1, axis2=2))


def test_finite_differences_work_and_other_gradients_are_refused_by_name():
    model, case = wind_farm_model(SITE, V80()), {"x": EAST, "y": NORTH, "wd": [270, 275], "ws": SPEED}
    found = model.aep_gradients(gradients.fd, ["x", "y"], **case)
    for name, slopes in zip("xy", found, strict=True):
        ends = [model.aep(**case | {name: case[name] + step * np.eye(4)[1]}) for step in (-2, 2)]
        assert slopes[1] == pytest.approx((ends[1] - ends[0]) / 4, rel=0.05)
    for method, name in ((gradients.autograd, "autograd"), (gradients.cs, "complex step")):
        for argument in ("x", "y"):
            with pytest.raises(InputError, match=f"{name}.*gradients.fd"):
                model.aep_gradients(method, [argument], **case)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: CoupledDeficit(c_mix=0.3), "did you mean 'c_mixing'"),
        (lambda: CoupledDeficit(ct=0.3), "unknown constant 'ct'"),
        (lambda: CoupledTurbulence(c_psi=100), "c_psi must lie between"),
        (lambda: CoupledDeficit(mixing="max"), "unknown mixing"),
        (
            lambda: CoupledTurbulence(rotorAvgModel=averages.AreaOverlapAvgModel()),
            "AreaOverlapAvgModel cannot",
        ),
        (lambda: speeds(wind_farm_model(SITE, V80()), TI=-0.1), "TI is -0.1"),
        (lambda: speeds(built_by_hand(), TI=-0.1), "not negative"),
        (lambda: built_by_hand()(EAST, NORTH, wd=[270, 270], ws=[8, -999], time=True), "not negative"),
        (lambda: wind_farm_model(SITE, V80())(EAST, NORTH, ws=[8, -999]), r"ws\[1\] is -999"),
        (lambda: wind_farm_model(SITE, V80()).aep(EAST, NORTH, wd=[0, None]), r"wd\[1\] is nan"),
        (lambda: wind_farm_model(SITE, V80())(EAST, NORTH, wd=np.ma.masked_less([0, -9], 0)), r"wd\[1\] is"),
        (lambda: speeds(wind_farm_model(SITE, V80()), type=[0, np.inf, 0, 0]), r"type\[1\] is inf"),
        (lambda: speeds(wind_farm_model(SITE, V80()), type=[0, 0.5, 0, 0]), r"type\[1\] is 0.5"),
        (lambda: wind_farm_model(SITE, V80(), groundModel=Mirror()), "takes no groundModel"),
    ],
)
def test_bad_settings_are_named(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_several_processes_measure_distances_within_the_farm():
    model = wind_farm_model(SITE, V80())
    model(EAST + 4e5, NORTH + 6e6, wd=[269, 270], ws=SPEED, WD=[[268], [269], [270], [271]], n_cpu=2)
    assert model.wake_deficitModel.notes == ()


def test_the_recommended_model_takes_only_constants():
    with pytest.raises(InputError, match="unknown constant 'mixing'"):
        wind_farm_model(SITE, V80(), mixing="variance")


def built_by_hand(solver=PropagateDownwind, turbines=None, **settings):
    models = {
        "wake_deficitModel": CoupledDeficit(**settings),
        "turbulenceModel": CoupledTurbulence(**settings),
    }
    return solver(SITE, turbines or V80(), **models)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("name", ["x", "y", "h", "wd", "ws", "TI", "yaw"])
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_an_input_that_is_not_finite_is_refused(name, bad):
    inputs = {"x": EAST, "y": NORTH, "h": [70] * 4, "wd": [270, 265, 260], "ws": [8, 9, 10]}
    inputs |= {"TI": [0.1] * 3, "yaw": [0] * 4}
    inputs[name] = np.where(np.arange(len(inputs[name])) == 1, bad, inputs[name])
    with pytest.raises(InputError, match=rf" {name}\[1\] is"):
        wind_farm_model(SITE, V80())(**inputs, tilt=0, time=True)
    meaning = {
        "h": "height",
        "wd": r"wd\[1\]",
        "ws": "speed.*step 1",
        "TI": "intensity.*step 1",
        "yaw": "C_T",
    }
    for solver in (PropagateDownwind, All2AllIterative):
        with pytest.raises(InputError, match=meaning.get(name, "position")):
            built_by_hand(solver)(**inputs, tilt=0, time=True)


@pytest.mark.parametrize(
    ("ratio", "x", "offset"), [(1.05, 5, 0.2), (2.25, 3, 0), (2.25, 3, 1.1), (4, 7, 2.6), (30, 2, 9)]
)
def test_a_small_wake_is_averaged_over_a_large_rotor(ratio, x, offset):
    # The reference is the midpoint rule, on a square grid, over the scenario's own wake.
    turbines = WindTurbines.from_WindTurbine_lst([turbine(0.8), turbine(0.8, ratio * D)])
    farm = wind_farm_model(SITE, turbines)([0, x * D], [0, offset * D], type=[0, 1], wd=[270, 90], ws=SPEED)
    y, z = ratio * (np.mgrid[:1000, :1000] - 499.5) / 1000
    radii, r = np.hypot(y + offset, z)[np.hypot(y, z) < ratio / 2], np.linspace(0, 5, 1000)
    result = Scenario.preset("offshore", ct=0.8, ti=0.08 / 1.28).solve(x, r)
    exact = [np.interp(radii, r, each[0], right=0).mean() for each in (result.deficit, np.sqrt(result.kw))]
    behind = farm.sel(wt=1, wd=270)
    assert 1 - behind.WS_eff.item() / SPEED == pytest.approx(exact[0], rel=0.01)
    assert np.sqrt(behind.TI_eff.item() ** 2 - 0.08**2) / 0.93 == pytest.approx(exact[1], rel=0.01)


@pytest.mark.parametrize(
    ("average", "codes"),
    [
        (None, ["farm.coarse_rotor"]),
        (averages.CGIRotorAvg(7), ["farm.coarse_rotor"]),
        (averages.EqGridRotorAvg(30), []),
    ],
)
def test_ones_own_rotor_average_gets_a_warning_if_it_is_too_coarse(average, codes):
    turbines = WindTurbines.from_WindTurbine_lst([turbine(0.8), turbine(0.8, 180)])
    model = built_by_hand(turbines=turbines, rotorAvgModel=average)
    model([0, 240], [0, 0], type=[0, 1], wd=270, ws=SPEED)
    assert [note.code for note in model.wake_deficitModel.notes] == codes


@pytest.mark.parametrize("solver", [PropagateDownwind, All2AllIterative])
@pytest.mark.parametrize("average", [None, averages.CGIRotorAvg(7)])
def test_a_mirror_adds_the_wake_of_a_turbine_below_the_ground(solver, average):
    wind, point = {"wd": [270, 268], "ws": [SPEED, 9]}, Points([12 * D], [10], [5])
    mirrored = built_by_hand(solver, groundModel=Mirror(), rotorAvgModel=average)(
        [0, 15 * D], [0, 0], h=45, **wind
    )
    twins = built_by_hand(rotorAvgModel=average)([0, 15 * D, 0], [0, 0, 0], h=[45, 45, -45], **wind)
    for name in ("WS_eff", "TI_eff"):
        assert mirrored[name].values[1] == pytest.approx(twins[name].values[1], rel=1e-4)
        assert mirrored.flow_map(point)[name].values == pytest.approx(
            twins.flow_map(point)[name].values, 1e-4
        )


def test_models_that_are_used_in_another_farm_leave_the_first_as_it_was():
    deficit, turbulence = CoupledDeficit(groundModel=Mirror()), CoupledTurbulence()
    first = PropagateDownwind(SITE, V80(), deficit, turbulenceModel=turbulence)
    before = speeds(first)
    second = PropagateDownwind(UniformSite(ti=0.5), V80(), deficit, sums.SquaredSum())
    third = PropagateDownwind(SITE, turbine(1.2), CoupledDeficit(), turbulenceModel=turbulence)
    fresh = PropagateDownwind(second.site, V80(), CoupledDeficit(groundModel=Mirror()), sums.SquaredSum())
    speeds(third)
    assert (speeds(second) == speeds(fresh)).all()
    assert (speeds(first) == before).all()
    assert first.wake_deficitModel.notes == first.turbulenceModel.notes == ()


@pytest.mark.parametrize("n_cpu", [1, 2])
@pytest.mark.parametrize(
    ("speed", "ti", "code"), [(15, 0.08, "ct_untested"), (12, 0.08, "ct_untested"), (8, 0.2, "ti_untested")]
)
def test_a_farm_that_leaves_the_tested_range_says_so(speed, ti, code, n_cpu):
    # At 12 m/s, C_T = 0.71 is tested for the deficit, but not for the turbulence.
    model = wind_farm_model(UniformSite(ti=ti), V80())
    with pytest.warns(FarmRangeWarning):
        model([0, 9 * D], [0, 0], wd=[270, 90], ws=speed, n_cpu=n_cpu)
    assert [note.code for note in model.wake_deficitModel.notes] == [f"farm.{code}"]
