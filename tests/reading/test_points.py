"""From rows to points: repeats, flags, heights, joins, planes, and the account of it all."""

import json
import pickle
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from tests.reading.saving import (
    HUB,
    IN_SI,
    SI,
    STATIONS,
    WAKE,
    D,
    answered,
    assert_wake,
    cautions,
    parsed,
    profile,
    question,
)
from wakecore import InputError, read_profiles
from wakecore.reading.options import Options
from wakecore.reading.read import read_source, tables_in

OTHER = WAKE.assign(U=WAKE["U"] - 0.02, k=1.2 * WAKE["k"])


@pytest.mark.parametrize(("name", "values"), [("yaw", (0, 20)), ("run", ("A 1", "B")), ("time", (0.1, 0.2))])
def test_rows_that_differ_in_another_column_are_a_question(name, values):
    table = pd.concat([WAKE.assign(**{name: values[0]}), OTHER.assign(**{name: values[1]})]).assign(
        n=range(328)
    )
    assert_wake(answered(table, f"{name} = {values[0]}"))
    assert_wake(answered(table, "Average"), (WAKE + OTHER) / 2)


def test_repeats_are_averaged_only_on_request_and_copies_need_no_question():
    assert [choice.flag for choice in question(pd.concat([WAKE, OTHER[:1]])).choices] == ["--average"]
    assert_wake(read_profiles(pd.concat([WAKE, WAKE[:9]]).assign(node=range(173))))


def test_a_run_is_chosen_at_every_station_at_once(save):
    blocks = [
        f"# run {run}, x/D = {x}\n" + own.drop(columns="x").to_csv(index=False)
        for run, table in (("A", OTHER), ("B", WAKE))
        for x, own in table.groupby("x")
    ]
    path = save("".join(blocks))
    assert_wake(answered(path, "run B"))
    assert_wake(read_profiles(path, select={"block": "run B*"}))
    assert_wake(answered([save(WAKE, "new.csv"), save(OTHER, "old.csv")], "new.csv"))


IS_ODD = (10 * WAKE["y"]).round() % 2 == 1


def test_runs_at_different_points_are_not_blended(save):
    runs = {0: WAKE[~IS_ODD], 20: OTHER[IS_ODD]}
    files = [save(run, f"yaw{yaw}.csv") for yaw, run in runs.items()]
    blocks = [
        f"# x/D = {x}, yaw = {yaw}\n" + own.drop(columns="x").to_csv(index=False)
        for yaw, run in runs.items()
        for x, own in run.groupby("x")
    ]
    table = pd.concat([run.assign(yaw=yaw) for yaw, run in runs.items()])
    for source, words in ((files, "yaw0"), (save("".join(blocks)), "yaw = 0"), (table, "yaw = 0")):
        assert_wake(answered(source, words), runs[0])
        assert_wake(answered(source, "Average"), pd.concat(runs))


@pytest.mark.parametrize("is_first", [WAKE["y"] < 0, WAKE["y"].abs() < 0.75])
def test_parts_of_one_traverse_need_no_question(save, is_first):
    assert_wake(read_profiles([save(WAKE[is_first], "a.csv"), save(WAKE[~is_first], "b.csv")]))
    assert_wake(read_profiles(WAKE.assign(part=np.where(is_first, 1, 0), time=range(len(WAKE)))))


def test_two_passes_along_one_curve_are_one_profile(save):
    y = np.linspace(-2, 2, 41).round(6)
    wake = pd.DataFrame({"x": 5, "y": y, "U": 1 - 0.2 * np.exp(-2 * y**2)})
    assert_wake(read_profiles([save(wake[::2], "out.csv"), save(wake[1::2], "back.csv")]), wake)


@pytest.mark.parametrize("noise", [0, 0.01])
@pytest.mark.parametrize("seed", range(4))
def test_a_reading_with_few_values_is_no_run(seed, noise):
    random = np.random.default_rng(seed)
    wake = WAKE.assign(U=WAKE["U"] + random.normal(0, noise, len(WAKE)))
    assert_wake(read_profiles(wake.assign(celsius=random.integers(20, 22 + seed, len(WAKE)))), wake)


IS_BAD = WAKE["y"].between(0.35, 0.65)
SPOILT = WAKE.assign(U=WAKE["U"].mask(IS_BAD, 9.99e9))


@pytest.mark.parametrize(
    "flags",
    [
        {"isValid": 1 - IS_BAD},
        {"valid": (~IS_BAD).map(str)},
        {"Valid": IS_BAD.map({True: "N", False: "Y"})},
        {"Valid": IS_BAD.map({True: "no", False: "Yes"})},
        {"outlier": IS_BAD.map({True: "T", False: "F"})},
        {"CHC": 1 - 2 * IS_BAD},
        {"Vector type [-]": 1 + IS_BAD},
        {"vtkValidPointMask": ~IS_BAD},
        {"masked": 1 * IS_BAD},
        {"flags": 1 * IS_BAD, "mask": 0},
    ],
    ids=lambda flags: next(iter(flags)),
)
def test_validity_flags_are_honoured(flags):
    assert_wake(read_profiles(SPOILT.assign(**flags)), WAKE[~IS_BAD])


@pytest.mark.parametrize("bad", [0, 1])
def test_a_flag_of_either_sense_is_settled_by_its_zeros_or_asked(bad):
    flag = np.where(IS_BAD, bad, 1 - bad)
    assert_wake(answered(SPOILT.assign(mask=flag), f"with {1 - bad}"), WAKE[~IS_BAD])
    assert_wake(read_profiles(WAKE.assign(mask=flag, U=WAKE["U"].mask(IS_BAD, 0))), WAKE[~IS_BAD])


def test_exact_zeros_are_masks_but_a_rounded_k_is_not():
    zeroed = WAKE.assign(U=WAKE["U"].mask(IS_BAD, 0), k=WAKE["k"].mask(IS_BAD, 0))
    assert_wake(read_profiles(zeroed), WAKE[~IS_BAD])
    assert_wake(read_profiles([zeroed.drop(columns="k"), zeroed.drop(columns="U")]), WAKE[~IS_BAD])
    calm = WAKE.assign(k=(WAKE["k"] - 0.0054).round(3))
    assert_wake(read_profiles(calm), calm)


def volume(heights, shear=0.0):
    """A Gaussian in z about the hub, in SI, with a power law for the inflow."""
    return pd.concat(
        SI.assign(z=z, U=8 * (z / HUB) ** shear - (8 - SI["U"]) * np.exp(-(((z - HUB) / 80) ** 2)))
        for z in heights
    )


@pytest.mark.parametrize("heights", [(27, 90, 153), (0, 45, 90, 135), np.arange(10, 200, 10)])
def test_the_hub_is_found_where_the_wake_is_symmetric_about_a_height(heights):
    profiles = (
        read_profiles(volume(heights, 0.14), **IN_SI)
        if heights[0]
        else answered(volume(heights), "strongest", **IN_SI)
    )
    assert_wake(profiles)


@pytest.mark.parametrize("heights", [(90, 153), (27, 70, 153)])
def test_heights_that_do_not_settle_the_hub_are_a_question(heights):
    assert question(volume(heights), **IN_SI).choices[0].flag == f"--rotor z={heights[-2]}"


def test_the_hub_may_lie_between_two_heights():
    table = pd.concat(SI.assign(z=z, U=SI["U"] + 0.01 * (z - HUB)) for z in (60, 80, 110))
    assert_wake(read_profiles(table, rotor={"z": HUB}, **IN_SI))
    assert question(table, rotor=(0, 0, 150), **IN_SI).code == "rotor"


def test_heights_in_separate_files_and_with_jitter(save):
    jitter = np.random.default_rng(0).uniform(-0.1, 0.1, len(SI))
    files = [
        save(own.assign(z=z + jitter), f"plane{n}.csv")
        for n, (z, own) in enumerate(volume((27, 90, 153)).groupby("z"))
    ]
    assert_wake(read_profiles(files, **IN_SI))


def test_profiles_along_z_are_a_question():
    table = WAKE.rename(columns={"y": "z"}).assign(y=0.0, uw=0.001)
    assert_wake(answered(table, "as y"), WAKE.assign(uv=0.001))


def test_tables_with_other_points_are_interpolated_with_a_note():
    turbulence = WAKE.assign(y=WAKE["y"] + 0.05).drop(columns="U")
    profiles = read_profiles([WAKE.drop(columns="k"), turbulence])
    at_5 = profiles.x == 5
    y, own = profiles.y[at_5], STATIONS[5]
    np.testing.assert_allclose(
        1 - profiles.fields["deficit"][at_5], np.interp(y, own["y"], own["U"], right=np.nan)
    )
    np.testing.assert_allclose(profiles.fields["k"][at_5][1:], np.interp(y[1:], own["y"] + 0.05, own["k"]))
    assert cautions(profiles) == {"interpolated.y"}


def test_a_join_ignores_order_and_rounding_and_serves_a_local_intensity():
    local = WAKE[["x"]].assign(y=WAKE["y"] + 1e-5, TI=100 * np.sqrt(WAKE["k"] / 1.5) / WAKE["U"])
    profiles = answered([local[::-1], WAKE.drop(columns="k")], "√(2k/3)/U", intensity=None)
    assert profiles.x.size == len(WAKE)
    assert_wake(read_profiles([local[::-1], WAKE.drop(columns="k")], intensity="total_local"))


def test_tables_that_share_no_station_are_refused():
    with pytest.raises(InputError, match="shares no station with the velocity"):
        read_profiles([WAKE.drop(columns="k"), WAKE.drop(columns="U").assign(x=10 * WAKE["x"])])


INFLOW = STATIONS[3].assign(x=-2, U=1.0, k=0.005 + 0.0001 * STATIONS[3]["y"])


def test_upstream_stations_are_set_aside_or_are_the_background():
    table = pd.concat([INFLOW, WAKE])
    assert "k0" not in read_profiles(table).fields
    assert_wake(read_profiles(table, upstream="background"), WAKE.assign(k0=0.005 + 0.0001 * WAKE["y"]))
    with pytest.raises(InputError, match="no station ahead of the rotor"):
        read_profiles(WAKE, upstream="background")


def test_a_wake_that_begins_late_asks_for_the_rotor():
    table = pd.concat([INFLOW, WAKE]) * [D, D, 8, 64] + [500, 300, 0, 0]
    assert question(table, **IN_SI).needs == ("rotor",)
    assert_wake(read_profiles(table, **IN_SI, **parsed("--rotor 500,300")))


def linear(x, y):
    return pd.DataFrame({"x": x, "y": y, "U": 0.9 + 0.005 * x + 0.01 * y, "k": 0.01 + 0.001 * x})


def test_a_plane_is_cut_where_asked():
    plane = linear(*(each.ravel() for each in np.meshgrid(np.arange(0.11, 8, 0.03), np.linspace(-2, 2, 9))))
    profiles = read_profiles(plane[1:], stations=np.array([3, 5]))
    assert_wake(profiles, linear(np.repeat([3, 5], 9), np.tile(np.linspace(-2, 2, 9), 2)))
    with pytest.raises(InputError, match="no profile can be cut at x/D = 9"):
        read_profiles(plane, stations=9)


def test_a_scattered_plane_is_interpolated():
    profiles = read_profiles(linear(*np.random.default_rng(0).uniform([0.5, -2], [5.5, 2], (2000, 2)).T))
    np.testing.assert_allclose(profiles.stations, [1, 2, 3, 4, 5])
    assert_wake(profiles, linear(profiles.x, profiles.y))


def test_what_was_understood_can_be_shown_and_corrected():
    text = profile(5, "y [mm],U/U0,Energie")
    tables, options = tables_in([("wake_2_5D.csv", text.encode())]), Options()
    report = question(tables).report
    (y, _, energy), (station,) = report.columns, report.stations
    assert (y.quantity, y.unit, y.scale, energy.quantity, station.x) == ("y", "mm", None, None, ())
    options = options.with_meaning(energy, "k").updated(units={"y": "D"}, stations={station.key: 5})
    profiles = read_source(tables, Options(**json.loads(json.dumps(asdict(options)))))
    assert_wake(profiles, STATIONS[5])
    assert profiles.understood.stations[0].origin == "given"


def test_a_question_survives_the_way_from_another_process():
    asked = question(pd.concat([WAKE, OTHER]))
    assert str(pickle.loads(pickle.dumps(asked))) == str(asked)
    assert "--average   (in Python, average=True)" in str(asked)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"stations": "five"}, "a station is an x/D"),
        ({"stations": []}, "give one station"),
        ({"rotor": 90}, "rotor must be"),
        ({"rotor": {"h": 90}}, "unknown axis"),
        ({"rotor": (0, np.nan)}, "must be a number"),
        ({"columns": ["x", "y"]}, "must be a dictionary"),
        ({"columns": {"U": "speed"}}, "there is no column 'speed'"),
        ({"select": {"yaw": 0}}, "unknown column"),
        ({"select": {"x": 4}}, "'x' is 3, 5, 7 and 10"),
        ({"select": {"block": "b"}}, "no file, sheet or block 'b'"),
        ({"upstream": True}, "choose from aside, background"),
        ({"diameter": np.array([1, 2])}, "must be a positive number"),
    ],
)
def test_a_wrong_argument_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        read_profiles(WAKE, **arguments)


def test_numpy_and_pandas_arguments():
    columns = pd.Series({"U": np.int64(3)})
    assert_wake(read_profiles(SI, diameter=np.array(D), u0=np.float32(8), columns=columns, rotor=np.zeros(3)))


def test_a_line_at_an_angle_is_no_plane():
    along = np.linspace(-2, 2, 300)
    with pytest.raises(InputError, match="lines at an angle"):
        read_profiles(linear(5 + along / 2, along))
