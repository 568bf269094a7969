"""Series without stations, factors, rivals and axes in further spellings. The truth is the reference wake."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.reading.saving import IN_SI, SI, STATIONS, WAKE, answered, assert_wake, cautions, parsed, question
from wakecore import read_profiles

FLOW = WAKE.drop(columns="k")


def side_by_side(*headings):
    """y and U of each station, under headings in which {n} counts from 1, {i} from 0, and {c} from A."""
    series = [SI.loc[WAKE["x"] == x, ["y", "U"]].reset_index(drop=True) for x in STATIONS]
    names = [each.format(i=i, n=i + 1, c="ABCD"[i]) for i in range(len(series)) for each in headings]
    return pd.concat(series, axis=1).set_axis(names, axis=1)


@pytest.mark.parametrize(
    "table",
    [
        side_by_side("y{n}", "U{n}"),
        side_by_side("y{i}", "U{i}"),
        side_by_side("y_{c}", "U_{c}"),
        side_by_side("y ({n})", "U ({n})"),
        side_by_side("y{n} [m]", "U{n} [m/s]"),
        side_by_side("line{n}_y", "line{n}_U"),
        side_by_side("y", "U_{n}").iloc[:, [0, 1, 3, 5, 7]],
    ],
    ids=lambda table: table.columns[1],
)
def test_a_label_that_counts_the_series_is_no_station(table):
    assert question(table, **IN_SI).code == "stations"
    assert_wake(read_profiles(table, stations=list(STATIONS), **IN_SI), FLOW)


@pytest.mark.parametrize(
    ("heading", "factor"),
    [("k_x1000", 1000), ("100xk", 100), ("2k/U0^2", 2), ("k/U0^2 10^3", 1000), ("k (scaled by 10)", 10)],
)
def test_a_factor_without_a_sign_of_multiplication(heading, factor):
    assert_wake(answered(FLOW.assign(**{heading: factor * WAKE["k"]}), f"by {1 / factor:g}"))


@pytest.mark.parametrize(("heading", "factor"), [("k/2", 0.5), ("k x 50", 50), ("Energie_1e3", 1000)])
def test_a_factor_in_a_named_column(heading, factor):
    table = FLOW.assign(**{heading: factor * WAKE["k"]})
    assert_wake(answered(table, f"by {1 / factor:g}", columns={"k": heading}))


def test_a_factor_that_gives_impossible_values_is_not_offered():
    asked = question(FLOW.assign(**{"k x 1000": 1000 * WAKE["k"]}))
    assert [choice.arguments["scales"] for choice in asked.choices if "scales" in choice.arguments] == [
        {"k": 1e-3}
    ]


def test_a_minus_sign_before_a_factor_or_within_a_heading():
    expected = WAKE.assign(uv=0.1 * WAKE["k"] * np.sign(WAKE["y"]))
    negated = -expected["uv"]
    assert_wake(answered(WAKE.assign(**{"-100 uv": 100 * negated}), "by -0.01"), expected)
    assert_wake(read_profiles(WAKE.assign(**{"<-uv>": negated})), expected)
    assert_wake(
        answered(WAKE.assign(**{"shear -uv": negated}), "sign", columns={"uv": "shear -uv"}), expected
    )


def test_an_unknown_reference_speed_gets_a_warning():
    profiles = read_profiles(WAKE.rename(columns={"k": "k/Us^2"}), columns={"k": "k/Us^2"})
    assert cautions(profiles) == {"assumed.reference"}


def test_feet_and_kilometres_per_hour():
    table = (SI * [1 / 0.3048, 1 / 0.0254, 3.6, 1]).set_axis(["x_ft", "y [in]", "U [km/h]", "k"], axis=1)
    assert_wake(read_profiles(table, **IN_SI))


@pytest.mark.parametrize(("uniform", "varying"), [("TI [-]", "TI_eff"), ("TI", "TI2")])
def test_a_uniform_column_does_not_win_unasked(uniform, varying):
    table = FLOW.assign(**{uniform: 0.06, varying: np.sqrt(WAKE["k"] / 1.5)})
    assert_wake(answered(table, varying, intensity="total"))


def test_a_row_counter_is_no_intensity():
    assert_wake(read_profiles(WAKE.assign(i=range(len(WAKE)))))


def test_a_direction_that_leaves_no_wake_is_not_offered():
    assert [choice.arguments for choice in question(WAKE * [-1, 1, 1, 1]).choices] == [{"scales": {"x": -1}}]


def test_flags_that_answer_two_questions_can_be_pasted_in_turn():
    table, flags = SI.assign(x=SI["y"], y=90.0, z=SI["x"]), "--diameter 126 --u0 8"
    for _ in range(2):
        flags += " " + question(table, **parsed(flags)).choices[0].flag
    assert_wake(read_profiles(table, **parsed(flags)))


def test_an_unknown_column_is_offered_as_x():
    assert_wake(answered(WAKE.rename(columns={"x": "Abstand"}), "Abstand"))


def test_a_named_velocity_replaces_the_one_on_the_main_grid():
    x, y, speed = (FLOW[name].to_numpy().reshape(len(STATIONS), -1) for name in FLOW)
    grids = {"U": (("x", "y"), np.ones_like(speed)), "fine": (("xf", "yf"), speed)}
    dataset = xr.Dataset(grids, {"x": x[:, 0], "y": y[0], "xf": x[:, 0], "yf": y[0]})
    assert_wake(read_profiles(dataset, columns={"U": "fine", "x": "xf", "y": "yf"}), FLOW)
    assert {"y": "yf"} in [
        each.arguments["columns"] for each in question(dataset, columns={"U": "fine"}).choices
    ]
