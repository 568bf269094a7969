"""Headings and the names of files: what they settle, and what they leave to be asked."""

import numpy as np
import pandas as pd
import pytest

from tests.reading.saving import IN_SI, SI, WAKE, answered, assert_wake, profile, question, rows
from wakecore import read_profiles
from wakecore.reading.headings import recognise

HEADINGS = {
    "u_rms": ["u'", "u′/U0", "u’ [m/s]", "u'_rms", "ux'", "uprime", "sqrt(uu)/U0", "rmse-x-velocity"],
    "v_rms": ["v'/U0", "V'", "RMSE Y Velocity", "sqrt(v'v')", "<v'>"],
    "uu": ["u'u'", "u'^2", "u'²/U0²", "(u'/U0)^2", "R11", "R_xx", "UPrime2Mean_XX", "uu-reynolds-stress"],
    "uv": ["u'v'", "-u'v'", "R12", "UPrime2Mean_xy", "Reynolds stress Rxy [(m/s)^2]"],
    "U": [
        "'u'",
        "UMean_x",
        "x-velocity",
        "mean-x-velocity",
        "Vx [m/s]",
        "Velocity[i] (m/s)",
        "velocityx_avg",
    ],
    "V": ["U_y", "Velocity v [ m s^-1 ]", "Y Velocity"],
    "k": ["turb-kinetic-energy", "Turbulent Kinetic Energy (k)", "kMean"],
    "y": ["y-coordinate", "Position[Y] (m)", "CoordinateY", "Y mm"],
    "intensity": ["u'/U", "u_rms/Umean"],
    None: ["yr", "wd", "U_r"],
    "k_root": ["sqrt(k)"],
    "intensity_v": ["v'/U"],
}


@pytest.mark.parametrize(("heading", "quantity"), [(h, q) for q, own in HEADINGS.items() for h in own])
def test_headings(heading, quantity):
    assert recognise(heading).quantity == quantity


@pytest.mark.parametrize(
    "heading", ["y_R", "y/R", "Y_R", "yR", "y [R]", "y/R0", "y (radii)", "2y/D", "y_over_R", "r_R"]
)
def test_rotor_radii(save, heading):
    assert_wake(read_profiles(save(WAKE.assign(y=2 * WAKE["y"]).rename(columns={"y": heading}))))


def test_radii_in_a_row_of_units_or_under_an_unknown_name(save):
    table = WAKE.assign(y=2 * WAKE["y"])
    assert_wake(read_profiles(save("x,y,U,k\nD,R,-,-\n" + rows(table, ","))))
    assert_wake(read_profiles(table.rename(columns={"y": "pos_R"}), columns={"y": "pos_R"}))


@pytest.mark.parametrize(("heading", "columns"), [("y_r", {}), ("y/H", {"y": "y/H"})])
def test_an_unknown_length_is_a_question(heading, columns):
    table = WAKE.assign(y=2 * WAKE["y"]).rename(columns={"y": heading})
    assert_wake(answered(table, "radii", columns=columns))


def folder(save, names):
    return [save(profile(5), f"{name}.csv") for name in names.split()]


@pytest.mark.parametrize(
    ("names", "stations"),
    [
        ("wake_2.5D wake_2p75D x3D xD4 x_D_5 x6 wake-7D 08D", [2.5, 2.75, 3, 4, 5, 6, 7, 8]),
        ("x2_5D run1_5D TI03_6D 2024_7D case_2_8D 2024-03-12_9D", [2.5, 5, 6, 7, 8, 9]),
        ("wake_1_3D wake_1_5D wake_1_10D", [3, 5, 10]),
        ("xD3_1 xD5_1", [3, 5]),
        ("x-3D x-5D", [3, 5]),
        ("PIV_2D PIV_3D PIV_5D", [2, 3, 5]),
        ("2D_PIV_5D RANS3D_7D wake_z0.5D_9D 3D_LES_x4D", [4, 5, 7, 9]),
        ("wake_2D_5D wake_2D_7D", [5, 7]),
        ("x=-2D xm3D wake_-4D 6D_upstream upstream_1D x5D", [5]),
        ("line3D line5D x=14R", [3, 5, 7]),
    ],
)
def test_names_that_settle_their_stations(save, names, stations):
    np.testing.assert_allclose(read_profiles(folder(save, names)).stations, stations)


@pytest.mark.parametrize(
    ("names", "offered"),
    [
        ("wake_2_5D", [2.5, 5]),
        ("wake2_5D wake4D", [2.5, 5]),
        ("wake_2_25D wake_2_5D", [2.25, 25]),
        ("xD_2_5 xD_7_5", [2.5, 2]),
        ("wake_3D_7D", [3, 7]),
        ("3D_RANS", [3]),
        ("x-2D x5D", [-2, 2]),  # It shows a wake, and so is hardly upstream.
        ("25D 4D 75D", [2.5, 25]),
        ("x378", []),
        ("x=378m", []),
        ("x01", []),
        ("wake", []),
    ],
)
def test_names_that_leave_their_stations_open(save, names, offered):
    asked = question(folder(save, names))
    assert [next(iter(choice.arguments["stations"].values())) for choice in asked.choices] == offered
    assert "--station" in str(asked)


@pytest.mark.parametrize("name", ["x={:g}m", "x{:g}", "x_{:g}000mm"])
def test_a_name_in_metres(save, name):
    files = [save(own.drop(columns="x"), name.format(x) + ".csv") for x, own in SI.groupby("x")]
    assert_wake(read_profiles(files, **IN_SI))


def test_a_title_and_a_name_that_disagree_are_a_question(save):
    assert len(question(save("x/D = 5\n" + profile(5), "wake_x7D.csv")).choices) == 2
    assert read_profiles(save("x/D = 5, hub height 0.7 D\n" + profile(5), "wake_3D.csv")).stations == [5]


def test_folders_name_the_stations_of_files_with_one_name(save, tmp_path):
    for x in (3, 5, 7, 10):
        save(profile(x), f"x{x}D/profile.csv")
    assert_wake(read_profiles(tmp_path))


def test_a_column_of_named_stations():
    assert_wake(read_profiles(WAKE.assign(x=WAKE["x"].map("{:g}D".format))))


@pytest.mark.parametrize(
    "stations", [5, np.float32(5), np.array(5), np.array([5]), pd.Series([5.0]), {"wake": 5}]
)
def test_a_station_as_numpy_and_pandas_users_give_it(save, stations):
    assert_wake(read_profiles(save(profile(5)), stations=stations), WAKE[WAKE["x"] == 5])
