"""Doubts that only a file's other columns or numbers raise. The truth is the reference wake."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from tests.reading.saving import HUB, IN_SI, SI, STATIONS, WAKE, D, answered, assert_wake, cautions, question
from wakecore import InputError, read_profiles
from wakecore.reading.options import Options
from wakecore.reading.questions import AmbiguousFileError

FLOW, K = WAKE.drop(columns="k"), WAKE["k"]
SHEAR = 0.1 * K * np.sign(WAKE["y"])


def by_first_choices(source, **arguments):
    """The profiles of a user who takes the first choice of each question."""
    options = Options(**arguments)
    for _ in range(4):
        try:
            return read_profiles(source, **vars(options))
        except AmbiguousFileError as asked:
            options = options.updated(**asked.choices[0].arguments)
    raise AssertionError("the questions do not end")


@pytest.mark.parametrize("heading", ["uv-", "uv−", "uv -", "u'v'-", "<uv>-", "uv-/U0^2", "uv- [-]", "∓uv"])
def test_a_sign_after_a_heading_is_a_question(heading):
    assert_wake(answered(WAKE.assign(**{heading: -SHEAR}), "Turn its sign"), WAKE.assign(uv=SHEAR))


@pytest.mark.parametrize("heading", ["uv+", "~uv", "|uv|", "±uv", "uv?", "uv [+]", "u/v", "uv*U0^2", "uv†"])
def test_any_other_mark_is_a_question(heading):
    assert_wake(answered(WAKE.assign(**{heading: SHEAR}), "does not change"), WAKE.assign(uv=SHEAR))


@pytest.mark.parametrize("heading", ["uv (-)", "uv, -", "uv / -", "+uv", "# uv", "-(-uv)"])
def test_punctuation_that_changes_nothing_is_no_question(heading):
    assert_wake(read_profiles(WAKE.assign(**{heading: SHEAR})), WAKE.assign(uv=SHEAR))


def test_the_wall_distance_is_no_rival_of_y():
    assert_wake(read_profiles(WAKE.assign(**{"y+": 30 + WAKE["y"]})))


@pytest.mark.parametrize("u0", [4, 5, 8, 10])
def test_a_k_that_contradicts_its_unit_is_a_question(u0):
    flow = FLOW.rename(columns={"x": "x/D", "y": "y/D", "U": "U/U0"})
    assert_wake(answered(flow.assign(**{"k/U0^2": K * u0**2}), "m²/s²", u0=u0))
    assert_wake(answered(flow.assign(**{"k [m2/s2]": K}), "fractions", u0=u0))
    assert_wake(answered(flow.assign(**{"k [m2/s2]": K}), "as they are", u0=u0), WAKE.assign(k=K / u0**2))
    assert_wake(by_first_choices([flow, flow.drop(columns="U/U0").assign(k=K)], u0=u0))


def test_one_answer_covers_the_columns_that_share_a_wrong_unit():
    table = SI.assign(k=K, k0=0.0054, uv=SHEAR)
    assert_wake(by_first_choices(table, **IN_SI), WAKE.assign(k0=0.0054, uv=SHEAR))
    deviations = {f"{c}_rms/U0": 8 * np.sqrt(K / 1.5) for c in "uvw"}
    assert_wake(by_first_choices(SI.drop(columns="k").assign(**deviations), **IN_SI))


@pytest.mark.parametrize("other", [{"uu/U0^2": K}, {"TI": np.sqrt(K / 1.5)}])
def test_another_column_shows_a_smaller_contradiction(other):
    table = (WAKE * [D, D, 3, 1]).drop(columns="k").assign(**{"k/U0^2": 9 * K}, **other)
    assert_wake(by_first_choices(table, diameter=D, u0=3))


@pytest.mark.parametrize("factor", [0.3, 4])
def test_a_calm_or_a_very_turbulent_wake_is_no_question(factor):
    assert_wake(read_profiles(SI.assign(k=factor * SI["k"]), **IN_SI), WAKE.assign(k=factor * K))


@pytest.mark.parametrize(
    "heading",
    ["U_filtered", "U (filtered)", "U [smoothed]", "UFilt", "Uraw", "U_despiked", "U_LES", "U_f", "U.1"],
)
def test_another_version_of_a_column_is_its_rival(heading):
    table = WAKE.assign(U=WAKE["U"] + 0.01, **{heading: WAKE["U"]})
    plain, other = question(table).choices
    assert_wake(read_profiles(table, **plain.arguments), table[list(WAKE)])
    assert_wake(by_first_choices(table, **other.arguments))


def test_a_column_that_only_describes_the_velocity_is_no_rival():
    noise = np.random.default_rng(0).normal(0, 0.002, len(WAKE))
    assert_wake(read_profiles(WAKE.assign(U_pitot=1 + noise, U_max=WAKE["U"] + 0.2, U_skew=noise)))
    sheared = WAKE.assign(U=WAKE["U"] + 0.1 * WAKE["y"])
    assert_wake(read_profiles(sheared.assign(U_in=1 + 0.1 * WAKE["y"])), sheared)


def volume(heights, shear):
    """A Gaussian in z about the hub, in SI, with a power law for the inflow."""
    return pd.concat(
        SI.assign(z=z, U=8 * (z / HUB) ** shear - (8 - SI["U"]) * np.exp(-(((z - HUB) / 60) ** 2)))
        for z in heights
    )


@pytest.mark.parametrize("order", ["zyx", "zxy"])
@pytest.mark.parametrize("names", [("x", "y", "z"), ("x1", "x2", "x3")])
@pytest.mark.parametrize(
    "table",
    [SI.assign(z=HUB), volume(range(10, 200, 20), 0), volume(range(10, 200, 20), 0.14)],
    ids=["plane", "volume", "shear"],
)
def test_a_file_whose_first_axis_is_the_height_has_an_answer(table, names, order):
    table = table[[*order, "U", "k"]].set_axis([*names, "U", "k"], axis=1)
    wanted = {axis: names[order.index(axis)] for axis in "xyz"}
    choices = question(table, **IN_SI).choices
    (right,) = (c for c in choices if c.arguments["columns"] == wanted)
    assert_wake(read_profiles(table, **IN_SI, **right.arguments))


@pytest.mark.parametrize("order", list(permutations("xyz")), ids="".join)
def test_the_likeliest_order_of_numbered_axes_comes_first(order):
    table = SI.assign(z=HUB)[[*order, "U", "k"]].set_axis(["x1", "x2", "x3", "U", "k"], axis=1)
    assert_wake(by_first_choices(table, **IN_SI))


@pytest.mark.parametrize("order", ["xzy", "yzx"])
def test_a_volume_whose_y_points_upwards(order):
    table = volume(range(10, 200, 20), 0.14)[[*order, "U", "k"]].set_axis([*"xyzUk"], axis=1)
    assert_wake(by_first_choices(table, **IN_SI))


def test_planes_across_the_wake_that_call_their_own_axes_x_and_y(save):
    """Stereo PIV saves these, with the flow through the plane as w."""
    planes = volume(range(10, 200, 20), 0).groupby("x")
    frames = {
        x: pd.DataFrame({"x": p["y"], "y": p["z"], "u": 0.01, "w": p["U"], "k": p["k"]}) for x, p in planes
    }
    assert_wake(by_first_choices([save(own, f"piv_{x / D:g}D.csv") for x, own in frames.items()], **IN_SI))


def test_a_wake_at_an_angle_to_x_gets_a_warning():
    """FLORIS gives such a plane for a wind from 250°, with the velocity along the wind."""
    along, across = (each.ravel() for each in np.meshgrid(np.linspace(0.2, 9, 45), np.linspace(-2, 2, 41)))
    place = (along + 1j * across) * np.exp(1j * np.radians(20))
    table = pd.DataFrame({"x": place.real, "y": place.imag, "U": 1 - np.exp(-2 * across**2) / (2 + along)})
    assert "askew" in cautions(read_profiles(table))


def test_an_answer_concerns_only_the_columns_that_raise_the_doubt(save):
    near, far = (own for _, own in WAKE.groupby(WAKE["x"] > 5))
    tenfold = far.drop(columns="k").assign(**{"k (x10)": 10 * far["k"]})
    assert_wake(answered([save(near, "near.csv"), save(tenfold, "far.csv")], "by 0.1"))
    near, far = (own for _, own in SI.groupby(WAKE["x"] > 5))
    files = [save(near * [1000, 1000, 1, 1], "near.csv"), save(far, "far.csv")]
    assert_wake(answered(files, "millimetres", **IN_SI))


def test_each_column_of_a_quantity_takes_its_own_factor(save):
    near, far = (own for _, own in WAKE.groupby(WAKE["x"] > 5))
    files = [save(near * [1, 1, 1, 2], "a.csv"), save((far * [1, 1, 1, 4]), "b.csv")]
    assert_wake(read_profiles(files, scales={"k": 0.5, "b.csv:k": 0.25}))
    files[1] = save((far * [1, 1, 1, 4]).rename(columns={"k": "TKE"}), "b.csv")
    first, second = (c.scale_key for c in read_profiles(files).understood.columns if c.quantity == "k")
    profiles = read_profiles(files, scales={first: 0.5, second: 0.25})
    assert_wake(profiles)
    factors = {column.scale_key: column.factor for column in profiles.understood.columns}
    assert factors == {"x": 1, "y": 1, "U": 1, first: 0.5, second: 0.25}
    with pytest.raises(InputError, match=r"c\.csv"):
        read_profiles(files, scales={"c.csv:k": 2})


def test_a_column_of_a_wide_table_takes_its_own_factor():
    wide = pd.DataFrame(
        {"y": STATIONS[3]["y"]} | {f"U_{x:g}D": s["U"].to_numpy() for x, s in STATIONS.items()}
    )
    assert_wake(read_profiles(wide.assign(U_5D=8 * wide["U_5D"]), scales={"U_5D": 1 / 8}), FLOW)
    tenfold = wide.assign(U_5D=10 * wide["U_5D"]).rename(columns={"U_5D": "U_5D (x10)"})
    assert_wake(answered(tenfold, "by 0.1"), FLOW)


def test_an_answer_that_ends_in_a_refusal_is_explained_and_not_offered():
    asked = question(WAKE.assign(U_corrected=(WAKE["U"] + 0.01).astype(object).mask(WAKE.index == 3, "lost")))
    assert [choice.arguments for choice in asked.choices] == [{"columns": {"U": "U"}}]
    assert "'lost'" in asked.question


@pytest.mark.parametrize(("heading", "factor"), [("k_x10", 10), ("k/U0^2 <x10>", 10), ("k/U0^2 e-3", 1000)])
def test_a_factor_in_a_named_column_is_a_question(heading, factor):
    table = FLOW.assign(**{heading: factor * K})
    assert_wake(answered(table, f"by {1 / factor:g}", columns={"k": heading}))


def test_a_squared_velocity_is_not_the_velocity():
    table = WAKE.assign(U=WAKE["U"] ** 2).rename(columns={"U": "(U/U0)^2"})
    assert question(table).code == "columns"
    assert question(table, columns={"U": "(U/U0)^2"}).code == "scale"


@pytest.mark.parametrize(("heading", "sign"), [("loss", 1), ("U/U0 - 1", -1)])
def test_an_unknown_column_is_offered_as_the_deficit(heading, sign):
    table = WAKE.drop(columns="U").assign(**{heading: sign * (1 - WAKE["U"])})
    assert_wake(answered(table, "is deficit"))


def test_a_deficit_from_too_small_a_u0_keeps_its_sign():
    table = WAKE.drop(columns="U").assign(deficit=1 - 1.25 * WAKE["U"])
    assert_wake(read_profiles(table), WAKE.assign(U=1.25 * WAKE["U"]))


def test_one_position_may_have_a_unit_of_its_own():
    assert_wake(answered(SI.assign(x=1000 * SI["x"]), "millimetres, for x alone", **IN_SI))
    table = WAKE.assign(y=SI["y"]).rename(columns={"x": "x/D", "y": "y/D", "U": "U/U0", "k": "k/U0^2"})
    assert_wake(answered(table, "metres, for y alone", **IN_SI))


def test_map_coordinates_are_not_offered_a_smaller_unit():
    table = SI.assign(x=SI["x"] + 423_974, y=SI["y"] + 6_151_447)
    asked = question(table, **IN_SI)
    assert not asked.choices
    assert "rotor" in asked.needs
    assert_wake(read_profiles(table, rotor=(423_974, 6_151_447), **IN_SI))


def test_a_named_variable_on_an_unknown_grid_asks_for_its_positions():
    main = SI.set_index(["x", "y"]).to_xarray()
    dataset = main.assign(U=main["U"] * 0.99, better=main["U"].rename(x="xc", y="yc"))
    labels = [choice.label for choice in question(dataset, columns={"U": "better"}, **IN_SI).choices]
    assert "yc is y" in labels
    profiles = read_profiles(dataset, columns={"U": "better", "x": "xc", "y": "yc"}, **IN_SI)
    assert_wake(profiles, FLOW)
