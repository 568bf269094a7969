"""Factors, signs and units: nothing in a heading is dropped, and a flow in any direction can be turned."""

import numpy as np
import pandas as pd
import pytest

from tests.reading.saving import IN_SI, SI, STATIONS, WAKE, D, answered, assert_wake, parsed, question, rows
from wakecore import InputError, read_profiles

NORMALISED = WAKE.set_axis(["x/D", "y/D", "U/U0", "k/U0^2"], axis=1)
SHEAR = 0.1 * WAKE["k"] * np.sign(WAKE["y"])


def with_k(heading, factor):
    return WAKE.drop(columns="k").assign(**{heading: factor * WAKE["k"]})


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        ("k/U0^2 (x10)", 10),
        ("k/U0^2 [×100]", 100),
        ("k/U0^2 x 1000", 1000),
        ("k/U0²×10³", 1000),
        ("k (x10^-3)", 1000),
        ("k/U0^2 (1e-3)", 1000),
        ("100 k/U0^2", 100),
        ("10^2*k/U0^2", 100),
        (r"$k/U_0^2 \times 10^{2}$", 100),
        ("k (x10) [-]", 10),
        ("k/U0^2 (x2)", 2),
        ("TKE*5", 5),
        ("k/U0^2 (times 100)", 100),
        ("k/U0^2 {x100}", 100),
    ],
)
def test_a_factor_in_a_heading_is_a_question(save, heading, factor):
    path = save(with_k(heading, factor))
    assert question(path).code == "scale"
    assert_wake(answered(path, f"by {1 / factor:g}"))
    assert_wake(read_profiles(path, scales={"k": 1 / factor}))


def test_a_factor_beside_a_unit_in_a_row_of_units_or_under_an_unknown_name(save):
    large = SI.assign(k=1000 * SI["k"])
    assert_wake(answered(large.rename(columns={"k": "k [10^-3 m2/s2]"}), "by 0.001", **IN_SI))
    assert_wake(answered(save("x,y,U,k\n[m],[m],[m/s],[1e-3 m2/s2]\n" + rows(large, ",")), "0.001", **IN_SI))
    assert_wake(answered(with_k("Energie x 100", 100), "by 0.01", columns={"k": "Energie x 100"}))


def test_a_factor_is_no_station(save):
    table = pd.DataFrame({"y/D": STATIONS[5]["y"], "deficit (x10)": 10 * (1 - STATIONS[5]["U"])})
    assert_wake(answered(save(table, "wake_5D.csv"), "by 0.1"), STATIONS[5].drop(columns="k"))


@pytest.mark.parametrize("heading", ["k/U0^2 (smoothed)", "k/U0^2 [a.u.]", "k/U0^2 [‰]", "k (probe B) [-]"])
def test_an_unknown_bracket_is_a_question(heading):
    assert_wake(answered(with_k(heading, 1), "does not change"))


@pytest.mark.parametrize("heading", ["k/U0^2 [-]", "k/U0^2 (mean)", "TKE (k) [-]"])
def test_a_bracket_that_agrees_is_no_question(heading):
    assert_wake(read_profiles(with_k(heading, 1)))


def test_a_unit_that_the_numbers_contradict_is_a_question():
    faint = WAKE.drop(columns="U").assign(**{"deficit [%]": 1 - WAKE["U"]})
    assert_wake(answered(faint, "fractions"))
    assert_wake(answered(faint, "per cent"), WAKE.assign(U=1 - (1 - WAKE["U"]) / 100))
    per_cent = WAKE.drop(columns="k").assign(**{"TI [-]": 100 * np.sqrt(WAKE["k"] / 1.5)})
    assert_wake(answered(per_cent, "per cent", intensity="total"))
    assert_wake(answered(SI.rename(columns={"U": "U/U0"}), "In m/s", **IN_SI))
    assert_wake(answered(SI.assign(U=WAKE["U"]).rename(columns={"U": "U [m/s]"}), "fractions", **IN_SI))
    assert_wake(answered(SI.rename(columns={"x": "x/D [m]"}), "In metres", **IN_SI))
    assert_wake(answered(NORMALISED.assign(**{"U/U0": 100 * WAKE["U"]}), "per cent"))


def test_cells_with_a_per_cent_sign_need_no_question(save):
    cells = (100 * np.sqrt(WAKE["k"] / 1.5)).map("{:.8f}%".format)
    assert_wake(read_profiles(save(WAKE.drop(columns="k").assign(**{"TI [%]": cells})), intensity="total"))


@pytest.mark.parametrize("heading", ["-uv", "−<u'v'>/U0^2", "-u'v' [-]", "minus_uv"])
def test_a_minus_sign_is_read_once(heading):
    table, expected = WAKE.assign(**{heading: -SHEAR}), WAKE.assign(uv=SHEAR)
    for arguments in ({}, {"columns": {"uv": heading}}, {"scales": {"uv": -1}}):
        assert_wake(read_profiles(table, **arguments), expected)


@pytest.mark.parametrize("names", [("X pixel", "Y pixel", "U pixel"), ("x [px]", "y [px]", "u [px/frame]")])
def test_pixels_are_a_question(names):
    table, flow = (WAKE[["x", "y", "U"]] * [200, 200, 6]).set_axis(names, axis=1), WAKE.drop(columns="k")
    assert_wake(answered(table, "own units", diameter=200, u0=6), flow)
    assert_wake(read_profiles(table, scales={"x": D / 200, "y": D / 200, "U": 8 / 6}, **IN_SI), flow)


def test_a_file_that_was_normalised_by_a_wrong_speed():
    flags = f"--scale U={1 / 1.2} --scale k={1 / 1.44}"
    assert_wake(read_profiles(NORMALISED * [1, 1, 1.2, 1.44], **parsed(flags)))


WITH_INFLOW = pd.concat([STATIONS[3].assign(x=-2, U=1.0, k=0.0054), WAKE], ignore_index=True)


@pytest.mark.parametrize(
    ("signs", "label"),
    [([-1, 1, 1, 1], "towards −x"), ([-1, 1, -1, 1], "towards −x"), ([1, 1, -1, 1], "Only the velocity")],
)
@pytest.mark.parametrize("table", [WAKE, WITH_INFLOW], ids=["wake", "with inflow"])
def test_a_reversed_flow_is_turned_with_its_shear_stress(table, signs, label):
    turned = (table * signs).assign(uv=-0.1 * table["k"] * np.sign(table["y"]))
    assert label in question(turned).choices[0].label
    assert_wake(answered(turned, label), WAKE.assign(uv=SHEAR))


@pytest.mark.parametrize(("sign", "label"), [(1, "+y"), (-1, "−y")])
def test_a_flow_along_y(sign, label):
    table = WITH_INFLOW.assign(x=WITH_INFLOW["y"], y=sign * WITH_INFLOW["x"])
    assert_wake(answered(table, label))


def test_components_along_minus_y():
    table = WAKE.assign(x=WAKE["y"], y=-WAKE["x"], U=0.001, V=-WAKE["U"])
    assert_wake(answered(table, "towards −x", **question(table).choices[0].arguments))


def test_a_turned_flow_asks_for_a_rotor_that_lies_beyond_the_data():
    table = WAKE.assign(x=12 - WAKE["x"], U=-WAKE["U"])
    turn = question(table).choices[0].arguments
    assert question(table, **turn).code == "rotor"
    assert_wake(read_profiles(table, rotor={"x": 12}, **turn))


@pytest.mark.parametrize("scales", [{"k": 0}, {"k": np.nan}, {"k": "ten"}, {"kk": 1}, {"uv": -1}, [1]])
def test_a_scale_that_cannot_act_is_refused(scales):
    with pytest.raises(InputError, match=r"scale|quantity"):
        read_profiles(WAKE, scales=scales)
