"""Vertical profiles: reading them with their inflow, their scores, and the public sets."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.measured.public import FOLDER, needs_data
from tests.measured.vertical import DIAMETER, HUB, IN_SI, SHEAR, STATIONS, TURBINE, U0, sheared_table
from wakecore import InputError, read_profiles
from wakecore.measured import (
    PUBLIC_SETS,
    VERTICAL_SETS,
    AmbiguousFileError,
    load_public,
    load_vertical,
    published_vertical_scoreboard,
    read_vertical,
)
from wakecore.notes import as_note, is_warning

TABLE = sheared_table()
WAKE = TABLE[["x", "z", "U", "k"]]
INFLOW = TABLE.loc[TABLE["x"] == 300, ["z", "U_in", "k0"]]
UPSTREAM = INFLOW.rename(columns={"U_in": "U", "k0": "k"})


def read(table, **arguments):
    return read_vertical(table, **TURBINE | IN_SI | arguments)


def warnings(profiles):
    return {note.code for note in profiles.notes if is_warning(note)}


def question(table, **arguments):
    with pytest.raises(AmbiguousFileError) as asked:
        read(table, **arguments)
    return asked.value


def normalised(headings):
    values = (TABLE - [0, HUB, 0, 0, 0, 0]) / [DIAMETER, DIAMETER, U0, U0**2, U0, U0**2]
    return values.set_axis(headings, axis="columns")


def wide():
    stations = {f"{x / DIAMETER:g}D": own.reset_index() for x, own in TABLE.groupby("x")}
    series = {f"{name}_{x}": own[name] for x, own in stations.items() for name in ("U", "k")}
    return INFLOW.assign(**series)


NORMALISED = {"diameter": None, "u0": None, "rotor": None, "hub_height": 0.8}
LAYOUTS = {
    "inflow columns": (TABLE, {}),
    "a hub height in D": (TABLE, {"rotor": None, "hub_height": 0.8}),
    "an upstream station": (pd.concat([UPSTREAM.assign(x=-200), WAKE]), {}),
    "an upstream file": ([UPSTREAM.assign(x=-200), WAKE], {}),
    "a file of the inflow": ([INFLOW.assign(x=-200), WAKE], {}),
    "separate files": ([TABLE.drop(columns=["k", "k0"]), TABLE[["x", "z", "k", "k0"]]], {}),
    "shuffled rows": (TABLE.assign(y=0).sample(frac=1, random_state=0), {}),
    "a volume": (pd.concat([TABLE.assign(y=y, U=TABLE["U"] + abs(y) / 50) for y in (-20, 0, 20)]), {}),
    "y upwards": (TABLE.rename(columns={"z": "y"}), {"columns": {"z": "y"}}),
    "a named inflow": (TABLE.rename(columns={"U_in": "Anströmung"}), {"columns": {"U_in": "Anströmung"}}),
    "units": (TABLE.assign(U_in=100 * TABLE["U_in"]).rename(columns={"U_in": "U_inflow [cm/s]"}), {}),
    "z from the hub": (normalised(["x/D", "z/D", "U/U0", "k/U0^2", "U_in/U0", "k0/U0^2"]), NORMALISED),
    "added TKE": (TABLE.assign(kw=TABLE["k"] - TABLE["k0"]).drop(columns=["k", "k0"]), {}),
    "an intensity": (
        pd.concat([UPSTREAM.assign(x=-200), WAKE])
        .assign(TI=lambda rows: (rows["k"] / 1.5) ** 0.5 / U0)
        .drop(columns="k"),
        {"intensity": "total"},
    ),
    "a wide table": (wide(), {}),
    "a Dataset": (TABLE.set_index(["x", "z"]).to_xarray(), {}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_models_own_profiles_give_back_its_inflow_and_no_error(layout):
    table, arguments = LAYOUTS[layout]
    profiles = read(table, **arguments)
    assert (profiles.shear, profiles.hub_height) == pytest.approx((SHEAR, HUB / DIAMETER), abs=1e-4)
    assert tuple(profiles.stations) == STATIONS
    np.testing.assert_allclose(profiles.z, (TABLE["z"] - HUB) / DIAMETER, atol=1e-6)
    np.testing.assert_allclose(profiles.kw, (TABLE["k"] - TABLE["k0"]) / U0**2, atol=1e-8)
    scores = profiles.scores()
    assert max(scores.kw["sheared"].profile_error, scores.deficit["sheared"].profile_error) < 1e-3
    assert scores.kw["round"].profile_error > 0.1
    assert not any(code.startswith(("vertical.", "assumed.")) for code in warnings(profiles))


def test_an_offset_is_scored_as_its_share_of_each_peak():
    scores = read(TABLE.assign(k=TABLE["k"] + 0.002 * U0**2)).scores()
    peaks = (TABLE["k"] - TABLE["k0"]).groupby(TABLE["x"]).max().to_numpy() / U0**2
    assert scores.kw["sheared"].profile_errors == pytest.approx(0.002 / (peaks + 0.002), rel=1e-3)
    assert scores.kw["sheared"].peak_ratios == pytest.approx(peaks / (peaks + 0.002), rel=1e-3)


def test_without_an_inflow_it_asks_and_then_says_what_it_assumes():
    assert question(WAKE, rotor=None).needs == ("hub_height", "rotor")
    asked = question(WAKE.assign(U0=U0))  # One reference speed is no profile of the inflow.
    assert (asked.code, asked.needs, asked.choices[0].arguments) == ("inflow", ("shear",), {"shear": SHEAR})
    profiles = read(WAKE, shear=SHEAR)
    assert warnings(profiles) == {"assumed.inflow", "assumed.background"}
    np.testing.assert_allclose(profiles.kw, WAKE["k"] / U0**2 - 1.5 * TURBINE["ti"] ** 2)
    np.testing.assert_allclose(read(WAKE, shear=SHEAR, background=0.01).kw, WAKE["k"] / U0**2 - 0.01)


def test_velocities_alone_score_the_deficit():
    profiles = read(WAKE.drop(columns="k"), shear=SHEAR)
    scores = profiles.scores()
    assert (scores.kw, len(profiles.plot())) == ({}, 1)
    assert scores.deficit["sheared"].profile_error < 1e-3


def test_stations_outside_the_scored_range_are_named():
    scores = read(TABLE.assign(x=TABLE["x"] / 4)).scores()
    assert (scores.kw, scores.deficit) == ({}, {})
    assert [(note.code, note.level) for note in map(as_note, scores.notes)] == [
        ("vertical.outside", "warning")
    ]


@pytest.mark.parametrize(
    ("table", "arguments", "code"),
    [
        (TABLE, {"u0": 8.5}, "vertical.u0"),
        (WAKE, {"u0": 8.5, "shear": SHEAR}, "vertical.inflow"),
        (TABLE, {"rotor": {"z": 115}}, "vertical.centre"),
        (TABLE, {"ti": 0.02}, "vertical.ti"),
    ],
)
def test_a_wrong_condition_is_a_warning(table, arguments, code):
    assert code in warnings(read(table, **arguments))


@pytest.mark.parametrize(
    ("table", "arguments", "cause"),
    [
        (TABLE, {"hub_height": 0.6}, "below the ground"),
        (TABLE, {"rotor": {"z": 40}}, "0.55 to 3"),
        (TABLE.assign(U_in=U0 * (TABLE["z"] / HUB) ** 0.5), {}, "exponent of 0.5"),
        (TABLE, {"shear": 0.7}, "shear"),
        (TABLE, {"background": -1}, "background"),
    ],
)
def test_what_the_model_cannot_take_is_refused_by_name(table, arguments, cause):
    with pytest.raises(InputError, match=cause):
        read(table, **arguments)


def test_other_axes_and_planes_are_questions():
    level = TABLE.rename(columns={"z": "y"})
    for table in (level, level.assign(z=0)):
        assert question(table).choices[0].arguments == {"columns": {"z": "y"}}
    assert question(TABLE.assign(y=500)).choices[0].arguments == {"rotor": {"y": 500}}


def test_the_reader_of_level_profiles_leads_here():
    with pytest.raises(AmbiguousFileError, match="read_vertical") as asked:
        read_profiles(WAKE, **IN_SI)
    assert asked.value.code == "vertical"
    assert VERTICAL_SETS.keys().isdisjoint(PUBLIC_SETS)
    with pytest.raises(InputError, match="load_vertical"):
        load_public("chamorro_tunnel")


# The errors of the sheared wake, the round wake and Ishihara & Qian by another code, and the target [%].
REFERENCE = {"chamorro_tunnel": ([12.7, 33.3, 14.9], 13.5), "exawind_les_vertical": ([14.2, 25.0, 23.3], 15)}


@needs_data
@pytest.mark.parametrize("name", VERTICAL_SETS)
def test_the_pinned_files_give_the_published_scores(name, tmp_path, monkeypatch):
    converted = load_vertical(name)
    shutil.copytree(FOLDER / name / "raw", tmp_path / name / "raw", copy_function=shutil.copyfile)
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))
    profiles = load_vertical(name)
    np.testing.assert_allclose(profiles.kw, converted.kw, atol=1e-6)
    np.testing.assert_allclose(
        profiles.inflow - profiles.speed, converted.inflow - converted.speed, atol=1e-4
    )
    errors, (reference, target) = (
        [100 * s.profile_error for s in profiles.scores().kw.values()],
        REFERENCE[name],
    )
    assert errors[0] <= target
    assert errors == pytest.approx(reference, rel=0.02)
    published = published_vertical_scoreboard()[name]
    assert errors == pytest.approx([100 * score.profile_error for score in published.kw.values()], abs=0.01)


def test_the_manual_carries_the_published_table():
    manual = (Path(__file__).parents[2] / "docs" / "evidence.md").read_text(encoding="utf-8")
    tunnel, les = (scores.tables() for scores in published_vertical_scoreboard().values())
    for (_, first), (_, second) in zip(tunnel, les, strict=True):
        for (label, *one), (_, *other) in zip(first, second, strict=True):
            assert f"| {' | '.join([label, *one, *other])} |".replace(" %", "") in manual
