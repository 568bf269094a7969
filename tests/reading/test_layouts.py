"""The reference wake under the headings, titles and side columns that programs and people add to it."""

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from tests.reading.saving import (
    FULL,
    IN_SI,
    SI,
    STATIONS,
    WAKE,
    D,
    answered,
    assert_stresses,
    assert_wake,
    cautions,
    noted,
    profile,
    question,
    rows,
)
from wakecore import read_profiles

PIVOT = WAKE.rename(columns={"x": "x/D", "y": "y/D"}).pivot(index="y/D", columns="x/D")


@pytest.mark.parametrize(
    "headings",
    [
        {"U": "Velocity in Stn Frame u [ m s^-1 ]", "k": "Turbulence Kinetic Energy [ J kg^-1 ]"},
        {"U": "Ū", "k": "$k$"},
        {"U": "U_ax", "k": "k [m<sup>2</sup>/s<sup>2</sup>]"},
    ],
)
def test_programs_headings(save, headings):
    assert_wake(read_profiles(save(SI.rename(columns=headings)), **IN_SI))


@pytest.mark.parametrize("form", ["rms({c}')", "Std dev ({c})[m/s]", "SD_{c}", "{c} stdev", "U_stddev:{n}"])
def test_standard_deviations(save, form):
    deviations = {form.format(c=c, n=n): FULL[c + c] ** 0.5 for n, c in enumerate("uvw")}
    profiles = read_profiles(save(SI.drop(columns="k").assign(**deviations)), **IN_SI)
    assert_stresses(profiles, ["uu", "vv", "ww"])


def test_a_cobra_probes_intensities_are_asked_about(save):
    local = {f"I{c}{c} (%)": 100 * FULL[c + c] ** 0.5 / SI["U"] for c in "uvw"}
    path = save(SI.drop(columns="k").assign(**local))
    choice = question(path, **IN_SI).choices[-1]
    assert_wake(read_profiles(path, **IN_SI, **choice.arguments))


@pytest.mark.parametrize(
    "table",
    [
        SI.assign(distance=SI["y"] + 2 * D),
        SI.assign(**{"Velocity v [m/s]": 0.0, "Velocity |V| [m/s]": 1.01 * SI["U"]}),
        SI.rename(columns={"x": "x [m]", "y": "y [m]"}).assign(x=SI.index // 41, y=SI.index % 41),
        SI.rename(columns={"k": "tke"}).assign(i=SI.index + 1, j=1, k=1),
        SI.assign(RMS=0.5),
    ],
)
def test_side_columns_are_no_rivals(save, table):
    assert_wake(read_profiles(save(table), **IN_SI))


def test_a_pivot_as_pandas_saves_it(save, tmp_path):
    assert_wake(read_profiles(save(PIVOT.to_csv())))
    PIVOT.to_excel(tmp_path / "wake.xlsx")
    assert_wake(read_profiles(tmp_path / "wake.xlsx"))


@pytest.mark.parametrize(
    "header", ["y/D,x/D=3,x/D=5,x/D=7,x/D=10", "y/D,3,5,7,10", "y/D \\ x/D,3D,5D,7D,10D"]
)
def test_a_matrix_under_each_quantitys_title(save, header):
    blocks = [f"{name}\n{header}\n{rows(PIVOT[name].reset_index(), ',')}\n" for name in "Uk"]
    assert_wake(read_profiles(save("".join(blocks))))


def test_curves_whose_titles_name_the_quantity(save):
    blocks = [f"# {q} at x/D = {x}\n{rows(own[['y', q]])}\n" for q in "Uk" for x, own in STATIONS.items()]
    assert_wake(read_profiles(save("".join(blocks))))


@pytest.mark.parametrize(
    "title",
    [
        "# Run 1, 2024-05-12, U0 = 8 m/s, x/D = {}, TSR 6",
        "# x/D = {}\n# probe: Cobra 3D",
        "x [D]: {}",
        "{} rotor diameters downstream",
    ],
)
def test_titles(save, title):
    blocks = [f"{title.format(x)}\n{rows(own[['y', 'U', 'k']], ',')}" for x, own in STATIONS.items()]
    assert_wake(read_profiles(save("y/D,U/U0,k/U0^2\n" + "".join(blocks))))


def test_names_and_a_column_that_disagree(save):
    from_inlet = [save(own.assign(x=x + 4), f"wake_{x}D.csv") for x, own in STATIONS.items()]
    assert_wake(answered(from_inlet, "The names"))
    assert_wake(answered(from_inlet, "The column"), WAKE.assign(x=WAKE["x"] + 4))
    assert noted(read_profiles(from_inlet[0]), "station.name_differs")[-2:] == [3, 7]


def test_a_remark_does_not_overrule_the_files_name(save):
    path = save(f"# rotor at x = 2D from the inlet\n{profile(7)}", "wake_7D.csv")
    assert_wake(answered(path, "x/D = 7"), STATIONS[7])


@pytest.mark.parametrize("name", ["Fig5d", "figure 4d", "wake_2D5", "hotwire_2D_probe", "3D_export"])
def test_names_that_settle_no_station(save, name):
    assert "stations" in question(save(profile(7), f"{name}.csv")).needs


def test_stations_in_tenths(save):
    assert_wake(answered([save(profile(x), f"x{10 * x:03}D.csv") for x in STATIONS], "x/D = 3, 5"))


def test_a_column_of_labels_is_offered_for_x(save):
    assert_wake(answered(save(WAKE.drop(columns="x").assign(line=WAKE["x"].map("x={}D".format))), "line"))


def test_millimetres_are_offered_for_all_positions(save):
    assert_wake(answered(save(SI * [1000, 1000, 1, 1]), "millimetres", **IN_SI))


def test_one_answer_picks_a_time_of_openfoam(save, tmp_path):
    for time, share in ((500, 0.9), (1500, 1)):
        for x, own in SI.groupby(WAKE["x"]):
            save(rows(own[["y"]].assign(u=share * own["U"], v=0, w=0)), f"{time}/x{x}D_U.xy")
            save(rows(own[["y"]].assign(k=share * own["k"])), f"{time}/x{x}D_k.xy")
    assert_wake(answered(tmp_path, "1500/*", **IN_SI))


def test_a_struct_of_positions_serves_those_beside_it(tmp_path):
    grid = {"x": PIVOT["U"].columns.to_numpy(), "y": PIVOT.index.to_numpy()}
    fields = {"mean": {"U": PIVOT["U"].to_numpy()}, "turbulence": {"k": PIVOT["k"].to_numpy()}}
    savemat(tmp_path / "wake.mat", {"grid": grid, **fields})
    assert_wake(read_profiles(tmp_path / "wake.mat"))


@pytest.mark.parametrize("fill", [-999, 9999, -9.999, 9.96921e36, -32768, 1000])
def test_fill_values_are_left_out_and_counted(save, fill):
    kept = WAKE["y"].abs() < 1.35
    profiles = read_profiles(save(WAKE.assign(U=WAKE["U"].where(kept, fill), k=WAKE["k"].where(kept, fill))))
    assert_wake(profiles, WAKE.assign(U=WAKE["U"].where(kept), k=WAKE["k"].where(kept)))
    assert noted(profiles, "left_out.fill")[1::2] == [(~kept).sum()] * 2


@pytest.mark.parametrize(("name", "good"), [("good", 1), ("iblank", 1), ("spurious", 0), ("QC", 0)])
def test_more_flags(save, name, good):
    kept = WAKE.index % 10 > 0
    path = save(WAKE.assign(**{name: np.where(kept, good, 1 - good)}))
    assert_wake(answered(path, "with 0") if name == "QC" else read_profiles(path), WAKE[kept])


@pytest.mark.parametrize(
    ("table", "code"),
    [
        (WAKE.drop(columns="x").assign(station=pd.factorize(WAKE["x"])[0] + 1), "assumed.x"),
        (WAKE.rename(columns={"y": "y/R"}), "assumed.x"),
        (WAKE.assign(z=0.3), "assumed.height"),
    ],
)
def test_doubtful_positions_get_a_warning(table, code):
    assert cautions(read_profiles(table)) == {code}
