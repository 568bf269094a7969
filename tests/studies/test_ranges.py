"""Bad input is refused, by its cause, before any work starts."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wakecore import ConvergenceError, InputError, Scenario
from wakecore.studies import Range, local_sensitivity, sobol, sweep
from wakecore.studies.ranges import parsed_ranges, variable_parameters

GOOD = {"ct": (0.3, 0.8)}


def started(done, total):
    pytest.fail("the work started")


@pytest.mark.parametrize("study", [sweep, sobol])
@pytest.mark.parametrize(
    ("ranges", "options", "words"),
    [
        ({"ct": (0.8, 0.3)}, {}, "ct, 0.8 to 0.3, is reversed"),
        ({"ct": (0.5, 0.5)}, {}, "is empty"),
        ({"ct": (0.5, 1.5)}, {}, "out of bounds: ct lies between 0.05 and 0.95"),
        ({"ct": (0.01, 0.5)}, {}, "out of bounds"),
        ({"ct": (np.nan, 0.5)}, {}, "ct must be finite"),
        ({"ct": ("a", 0.5)}, {}, "ct must be a number"),
        ({"ct": 0.5}, {}, "must be \\(low, high\\)"),
        ({"ct": (0.3, 0.5, "ln")}, {}, "unknown scale for ct"),
        ({"ct": (0.3, 0.5, 9)}, {}, "each value of ct must lie between"),
        ({"ct": [0.3, 0.5, 0.3]}, {}, "0.3 is listed more than once"),
        ({"ct": []}, {}, "a list of values"),
        ({"sigma0": [0.2, None, 0.3]}, {}, "each value of sigma0 must be a number"),
        ({"ct": stats.norm(0.7, 0.1)}, {}, r"of ct, norm\(0.7, 0.1\), is out of bounds.* 0.62 %"),
        ({"ct": stats.uniform(0.5, 0.5)}, {}, "of ct.* is out of bounds.* 10 %"),
        ({"nu_plateau": stats.lognorm(2, scale=0.01)}, {}, "of nu_plateau.* is out of bounds"),
        ({"ct": stats.norm(0.5, -1)}, {}, "of ct.* is not valid"),
        ({"ct": stats.uniform([0.3, 0.4], 0.1)}, {}, "of ct.* is not valid"),
        ({"ct": stats.beta}, {}, "of ct.* is not valid"),
        (GOOD | {"closure": "coupled"}, {}, "closure must be a list of cases"),
        (GOOD | {"closure": ["coupld"]}, {}, "did you mean 'coupled'"),
        ({"shear": (0, 0.3)}, {"quantity": "rotor_intensity"}, "cannot vary shear: rotor_intensity is"),
        ({"hub_height": (1, 2)}, {"quantity": "peak_kw"}, "cannot vary hub_height: peak_kw is"),
        (GOOD, {"x": [5, 16]}, "at most x_max = 15, got 16"),
        (GOOD, {"x": [5, 5]}, "different stations"),
        (GOOD, {"x": []}, "different stations"),
        (pd.DataFrame({"cT": [0.3, 0.5]}), {}, "did you mean 'ct'"),
        (GOOD, {"cancel": True}, "must be a threading.Event"),
        ({"psi_slope": (0, 0.5, "log")}, {}, "cannot be logarithmic"),
        ({"nu_platau": (0.01, 0.1)}, {}, "did you mean 'nu_plateau'"),
        ({"profile": (0, 1)}, {}, "unknown profile"),
        ({"x_max": (5, 20)}, {}, "does not change the wake"),
        ({}, {}, "nothing to vary"),
        (["ct"], {}, "must map"),
        (GOOD, {"x": 16}, "at most x_max = 15"),
        (GOOD, {"r": -1}, "r must not be negative"),
        (GOOD, {"rtol": 0}, "rtol must lie between"),
        (GOOD, {"executor": 0}, "number of processes"),
        (GOOD, {"executor": "tcp://somewhere"}, "must be an Executor"),
    ],
)
def test_either_study_refuses(study, ranges, options, words):
    with pytest.raises(InputError, match=words):
        study(Scenario(), ranges, progress=started, **options)


@pytest.mark.parametrize(
    ("study", "options", "words"),
    [
        (sweep, {"points": 1}, "points must be a whole number of at least 2"),
        (sweep, {"points": 10**12}, "the limit is 4,000,000"),
        (sobol, {"samples": 2**40}, "the limit is 4,000,000"),
        (sobol, {"samples": 2.5}, "samples must be a whole number"),
        (sobol, {"seed": -1}, "seed must be a whole number"),
        (sobol, {"quantity": "peak"}, "unknown quantity 'peak'"),
    ],
)
def test_sizes_and_names_are_checked(study, options, words):
    with pytest.raises(InputError, match=words):
        study(Scenario(), GOOD, progress=started, **options)


def test_what_a_measured_deficit_overrides_cannot_vary(measured):
    with pytest.raises(InputError, match="measured deficit takes its place"):
        sweep(measured, {"sigma_growth": (0.01, 0.05)}, progress=started)


def test_typed_ranges():
    assert parsed_ranges(["x0=−1:1", " nu-plateau = 1e-3 : 0.1 : LOG"]) == {
        "x0": Range(-1, 1),
        "nu_plateau": Range(0.001, 0.1, "log"),
    }
    for texts in (["ct"], ["ct=0.3"], ["ct=:"], ["ct=0,3:0,8"]):
        with pytest.raises(InputError, match="a range is written NAME=LOW:HIGH"):
            parsed_ranges(texts)
    with pytest.raises(InputError, match="ct has two ranges"):
        parsed_ranges(["ct=0.1:0.2", "ct=0.3:0.4"])


@pytest.mark.parametrize("name", variable_parameters(Scenario()))
def test_a_parameter_can_be_swept_from_bound_to_bound(name):
    declared = variable_parameters(Scenario())[name]
    span = (declared.low, declared.high, "log" if declared.low > 0 else "linear")
    study = sweep(Scenario(), {name: span}, points=3)
    assert study.dataset[name].values[[0, -1]].tolist() == [declared.low, declared.high]
    assert (study.dataset.peak_kw > 0).all()


@pytest.mark.parametrize(
    ("closure", "name", "reader"),
    [
        ("prescribed", "c_mixing", "coupled"),
        ("coupled", "nu_plateau", "prescribed"),
        ("coupled", "x0", "prescribed"),
    ],
)
def test_what_the_kind_of_wake_does_not_read_is_refused_by_name(closure, name, reader):
    scenario, words = Scenario(closure=closure), f"cannot vary {name}: only the {reader} wake reads it"
    for study, varied in (
        (sweep, {name: (0.2, 0.4)}),
        (sobol, {name: (0.2, 0.4)}),
        (local_sensitivity, name),
    ):
        with pytest.raises(InputError, match=words):
            study(scenario, varied, progress=started)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "ranges",
    [
        {"ct": np.array([0.25, 0.75]), np.str_("ti"): np.float32([0.125, 0.3])},
        {
            "ct": pd.Series([0.25, 0.75], index=["low", "high"]),
            "ti": pd.Series([0.125, 0.3], dtype="Float64"),
        },
        pd.Series({"ct": (0.25, 0.75), "ti": (0.125, 0.3)}),
        pd.DataFrame({"ct": [0.25, 0.75], "ti": [0.125, 0.3]}),
        pd.DataFrame({"low": [0.25, 0.125], "high": [0.75, 0.3], "scale": "linear"}, index=["ct", "ti"]),
    ],
)
def test_numpy_and_pandas_give_what_plain_values_give(ranges):
    plain = sweep(Scenario(), {"ct": (0.25, 0.75), "ti": (0.125, 0.3)}, points=2, x=5, rtol=2**-10)
    given = sweep(
        Scenario(), ranges, points=np.int8(2), x=np.float32(5), r=np.array(0.5), rtol=np.float32(2**-10)
    )
    assert given.dataset.identical(plain.dataset)


@pytest.mark.parametrize("sequence", [np.array, pd.Index, pd.Series, iter])
def test_parameters_may_be_any_sequence(sequence):
    study = local_sensitivity(Scenario(), sequence(["alpha", "ti", "alpha"]))
    assert study.dataset.attrs["parameters"] == '["alpha", "ti"]'


def test_a_table_may_leave_a_scale_blank():
    table = pd.DataFrame({"low": [0.25, 0.1], "high": [0.75, 0.9], "scale": [None, "log"]}, index=["ct", "c"])
    found = sweep(Scenario(), table, points=3).dataset
    assert [found.ct[1], found.c[1]] == pytest.approx([0.5, 0.3])
    assert Range(1, 3).at([0, 0.5]).tolist() == [1, 2]


@pytest.mark.parametrize("study", [sweep, sobol])
def test_a_tolerance_beyond_the_closure_is_refused_before_the_work(study):
    with pytest.raises(ConvergenceError, match="at best"):
        study(Scenario.preset("offshore"), GOOD, rtol=1e-8, progress=started)
