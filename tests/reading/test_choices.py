"""Any column, series or variable can be named, and the reader asks where several could be meant."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.io import savemat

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
    question,
    rows,
)
from wakecore import InputError, read_profiles
from wakecore.reading import limits
from wakecore.reading.read import tables_in

FLOW, TI = WAKE.drop(columns="k"), np.sqrt(WAKE["k"] / 1.5)
PLANE = SI.set_index(["x", "y"]).to_xarray()


@pytest.mark.parametrize("heading", ["TI_eff", "TI effective", "TI_wake [-]", "local_TI", "TI_sim"])
def test_an_ambient_column_beside_the_wakes_is_a_question(heading):
    table = FLOW.assign(TI=0.06, **{heading: TI})
    assert question(table).choices[0].arguments == {"columns": {"intensity": heading}}
    assert_wake(answered(table, heading, intensity="total"))


def test_a_corrected_column_is_a_rival_but_an_error_bar_is_not():
    assert_wake(answered(WAKE.assign(U=0.97 * WAKE["U"], U_corrected=WAKE["U"]), "U_corrected"))
    assert_wake(read_profiles(WAKE.assign(U_err=0.01 * WAKE["U"], k_max=2 * WAKE["k"])))


@pytest.mark.parametrize(("direction", "turn"), [(270, ""), (90, "−x"), (0, "−y")])
def test_pywakes_flow_map(tmp_path, direction, turn):
    py_wake = pytest.importorskip("py_wake")
    from py_wake.examples.data.hornsrev1 import V80
    from py_wake.literature.gaussian_models import Niayifar_PorteAgel_2016
    from py_wake.site import UniformSite

    model = Niayifar_PorteAgel_2016(UniformSite(ti=0.06), V80())
    along, across = np.linspace(-160, 800, 25), np.linspace(-160, 160, 21)
    x, y = {270: (along, across), 90: (-along, across), 0: (across, -along)}[direction]
    flow = model([0], [0], wd=direction, ws=8).flow_map(py_wake.HorizontalGrid(x=x, y=y))
    flow.to_netcdf(tmp_path / "map.nc")
    flow.to_dataframe().to_csv(tmp_path / "map.csv")
    at_5 = flow.sel({270: {"x": 400}, 90: {"x": -400}, 0: {"y": -400}}[direction]).squeeze()
    expected = pd.DataFrame({"x": 5, "y": across / 80, "U": at_5.WS_eff / 8, "k": 1.5 * at_5.TI_eff**2})
    for source in (tmp_path / "map.nc", tmp_path / "map.csv", flow):
        arguments = {"diameter": 80, "u0": 8, "intensity": "total", "stations": [5]}
        if turn:
            arguments["columns"] = {"intensity": "TI_eff"}
        assert_wake(answered(source, turn or "TI_eff", **arguments), expected)


def floris(table, order):
    """As `cut_plane.df`: the plane's own two axes, and then its normal."""
    return table[[*order, "U"]].set_axis(["x1", "x2", "x3", "u"], axis=1).assign(v=0.0, w=0.0)


def test_floris_planes(save):
    assert_wake(read_profiles(save(floris(SI.assign(z=HUB), "xyz").to_csv()), **IN_SI), FLOW)
    heights = pd.concat(
        SI.assign(z=z, U=8 - (8 - SI["U"]) * np.exp(-(((z - HUB) / 80) ** 2))) for z in range(10, 200, 20)
    )
    for offset in (0, HUB):  # z from the ground, and from the hub
        planes = heights.assign(z=heights["z"] - offset).groupby("x")
        files = [save(floris(own, "yzx").to_csv(), f"cross{n}.csv") for n, (_, own) in enumerate(planes)]
        assert question(files, **IN_SI).choices[0].label == "x3 along the flow, x1 across it, x2 upwards"
        assert_wake(answered(files, "x3 along the flow, x1 across", **IN_SI), FLOW)
    vertical = floris(heights[heights["y"] == 0], "xzy")
    said = question(vertical, **IN_SI).choices[0].arguments
    assert answered(vertical, "as y", **IN_SI, **said).stations.tolist() == list(STATIONS)


def series(headings, quantities=("y", "U")):
    """A pair of columns for each station, each shorter than the one before it."""
    own = [table[list(quantities)][n:].reset_index(drop=True) for n, table in enumerate(STATIONS.values())]
    names = [each.format(x=x, n=n) for n, x in enumerate(STATIONS, 1) for each in headings]
    expected = pd.concat(table[["x", *quantities]][n:] for n, table in enumerate(STATIONS.values()))
    return pd.concat(own, axis=1).set_axis(names, axis=1), expected


@pytest.mark.parametrize(
    "headings",
    [
        ("{x:.1f}: Position[Y]", "{x:.1f}: Mean Velocity[i]"),
        ("Line {x}D: Position[Y]", "Line {x}D: Mean of Velocity[i]"),
        ("x/D={x} - y/D", "x/D={x} - U/U0"),
        ("y_{x}D", "U_{x}D"),
        ("rake-{x}d/Y-Coordinate", "rake-{x}d/X Velocity"),
    ],
)
def test_a_pair_of_columns_for_each_series(save, headings):
    table, expected = series(headings)
    assert_wake(read_profiles(save(table)), expected)


@pytest.mark.parametrize("name", ["Probe {n}", "{n}"])
def test_series_that_name_no_station_take_one_each(save, name):
    table, expected = series((name + ": y", name + ": U", name + ": k"), "yUk")
    assert question(save(table)).needs == ("stations",)
    assert_wake(read_profiles(save(table), stations=list(STATIONS)), expected)


def test_several_pairs_can_be_named(save):
    table, expected = series(("a{n}_pos", "a{n}_val"))
    path, pairs = save(table), {"y": list(table)[::2], "U": list(table)[1::2]}
    assert_wake(read_profiles(path, columns=pairs, stations=list(STATIONS)), expected)
    report = question(path, columns=pairs).report
    assert [(column.key, column.quantity) for column in report.columns] == list(
        zip(table, "yU" * 4, strict=True)
    )
    stations = {station.key: x for station, x in zip(report.stations, STATIONS, strict=True)}
    assert_wake(read_profiles(path, columns=pairs, stations=stations), expected)
    last = read_profiles(path, columns={"y": 7, "U": 8}, stations=10)
    assert_wake(last, expected[expected["x"] == 10])
    assert "left_out.no_position" not in cautions(last)
    with pytest.raises(InputError, match="do not pair up"):
        read_profiles(path, columns={"y": [1, 3], "U": [2, 4, 6]})


@pytest.mark.parametrize("position", ["pos{n}", "pos{x:g}"])
def test_named_pairs_overrule_a_guess_from_the_headings(position):
    table, expected = series((position, "{n}"))
    table = table.rename(columns=dict(zip("1234", ["Arun", "Brun", "Crun", "Drun"], strict=True)))
    pairs = {"y": list(table)[::2], "U": list(table)[1::2]}
    assert_wake(read_profiles(table, columns=pairs, stations=list(STATIONS)), expected)
    if "{n}" in position:
        assert [column.key for column in question(table).report.columns] == list(table)


def test_each_quantity_may_have_its_own_positions():
    own = STATIONS[5]
    table = pd.DataFrame(np.column_stack([own[["y", "U"]], own[["y", "k"]][::-1]]), columns=list("abcd"))
    assert_wake(read_profiles(table, columns={"y": ["a", "c"], "U": "b", "k": "d"}, stations=5), own)


@pytest.mark.parametrize("count", [3, 6, 7])
@pytest.mark.parametrize("axis", [0, 2])
def test_frames_on_a_grid_of_positions(tmp_path, count, axis):
    x, y = np.meshgrid(PLANE["x"], PLANE["y"])
    mean = PLANE["U"].to_numpy().T
    frames = np.stack([mean + change for change in np.linspace(-0.1, 0.1, count)], axis)
    savemat(tmp_path / "frames.mat", {"x": x, "y": y, "u": frames})
    assert_wake(answered(tmp_path / "frames.mat", "Average", **IN_SI), FLOW)
    savemat(tmp_path / "named.mat", {"xx": x, "yy": y, "u": frames})
    named = {"columns": {"x": "xx", "y": "yy"}, "average": True}
    assert_wake(read_profiles(tmp_path / "named.mat", **named, **IN_SI), FLOW)
    savemat(tmp_path / "both.mat", {"x": x, "y": y, "u": frames, "Umean": mean})
    assert_wake(read_profiles(tmp_path / "both.mat", **IN_SI), FLOW)


def test_a_variable_on_any_grid_can_be_named(tmp_path):
    coarse = PLANE.isel(y=slice(None, None, 2)).rename(y="eta", U="wind")[["wind"]]
    dataset = xr.merge([PLANE.assign(U=0 * PLANE["U"] + 8), coarse]).drop_vars("k")
    dataset.to_netcdf(tmp_path / "grids.nc")
    report = read_profiles(dataset, **IN_SI).understood
    assert {column.key for column in report.columns} == {"x", "y", "U", "eta", "wind"}
    expected = FLOW[FLOW["y"].isin(STATIONS[3]["y"][::2])]
    assert_wake(read_profiles(tmp_path / "grids.nc", columns={"U": "wind", "y": "eta"}, **IN_SI), expected)


@pytest.mark.parametrize("heights", [1, 9])
def test_a_known_name_off_the_plane_does_not_hide_it(heights):
    dataset = PLANE[["U"]].rename(U="wind").assign(TI=("level", np.full(heights, 0.06)))
    assert_wake(answered(dataset, "mean velocity", **IN_SI), FLOW)


def test_matlab_arrays_of_another_shape_can_be_named():
    fine = {"x": PLANE["x"].data, "y": PLANE["y"].data, "wind": PLANE["U"].data, "k": np.ones((7, 9))}
    savemat(content := io.BytesIO(), fine)
    tables = tables_in([("wake.mat", content.getvalue())])
    assert_wake(read_profiles(tables, columns={"U": "wind"}, **IN_SI), FLOW)


def test_a_bookkeeping_column_does_not_split_a_noisy_traverse():
    random = np.random.default_rng(0)
    for share in np.tile([0.12, 0.25, 0.5], 15):
        noisy = STATIONS[5] * (1 + random.normal(0, [0, 0, 0.01, 0.05], (41, 4)))
        assert read_profiles(noisy.assign(t_end=np.where(random.random(41) < share, 20.01, 20))).x.size == 41


def test_a_few_stray_rows_are_no_second_run():
    y = np.linspace(-2, 2, 41)
    noise = np.random.default_rng(1).normal(0, 0.008, y.size)
    traverse = pd.DataFrame({"x": 5, "y": y, "U": 1 - 0.26 * np.exp(-2 * y**2) + noise})
    traverse["t_end"] = 20 + 0.01 * traverse.index.isin([3, 20, 21, 31, 40])
    assert read_profiles(traverse).x.size == 41


def test_a_question_carries_every_column_with_a_few_values(save):
    asked = pickle.loads(pickle.dumps(question(save(rows(SI), "bare.txt"))))
    assert (asked.code, asked.report.headerless) == ("columns", ("bare.txt",))
    assert "no header" in asked.question
    assert asked.report.columns[0].samples == tuple(f"{D * x:g}" for x in STATIONS)
    assert all(2 < len(column.samples) <= 4 for column in asked.report.columns)


def test_too_many_blocks_get_the_limits_message(save):
    blocks = (f"# x/D = {1 + n / 100}\n0 0.9\n1 1\n" for n in range(limits.MAX_BLOCKS + 1))
    with pytest.raises(InputError, match="more than 2,000 blocks"):
        read_profiles(save("y U\n" + "".join(blocks)))
