"""Planes and volumes, in memory and in binary files."""

import os
import struct
import tracemalloc
import warnings
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.io import savemat

from tests.reading.saving import (
    FULL,
    HUB,
    IN_SI,
    SI,
    STATIONS,
    WAKE,
    answered,
    assert_wake,
    question,
)
from wakecore import InputError, read_profiles

PLANE = SI.set_index(["x", "y"]).to_xarray()
X, Y, U, K = (PLANE[name].to_numpy() for name in "xyUk")
DESCRIBED = PLANE.rename(x="xc", U="var1").assign(TI=0.06, D=126.0).assign_attrs(U_inf=8.0)
DESCRIBED["xc"].attrs, DESCRIBED["var1"].attrs = {"axis": "X", "units": "m"}, {"standard_name": "x_wind"}


@pytest.mark.parametrize(
    "source",
    [
        SI,
        SI.astype("float32"),
        SI.astype(object),
        SI.convert_dtypes(),
        SI.set_index(["x", "y"]),
        SI.assign(when=pd.Timestamp("2024-01-01"), probe=pd.Categorical(["a"] * len(SI))),
        (SI.assign(x=WAKE["x"]).rename(columns={"x": "x/D"})).pivot(index="y", columns="x/D"),
        PLANE,
        PLANE.transpose("y", "x").isel(y=slice(None, None, -1)),
        PLANE.expand_dims(time=[pd.Timestamp("2024-01-01")], z=[HUB]),
        SI.to_xarray(),
        [PLANE["U"], PLANE["k"]],
        PLANE.assign(U=xr.concat([PLANE["U"], 0 * PLANE["U"]], "component")),
        PLANE.assign(k=PLANE["k"].rename(y="yc").assign_coords(yc=("yc", Y, {"axis": "Y"}))),
    ],
    ids=range(14),
)
def test_pandas_and_xarray(source):
    assert_wake(read_profiles(source, **IN_SI))


def test_attributes_name_the_variables_and_offer_the_constants():
    assert_wake(answered(DESCRIBED, "own constants"))


@pytest.mark.parametrize(
    "how",
    [{"engine": "scipy"}, {"engine": "h5netcdf"}, {"engine": "h5netcdf", "group": "mean"}],
    ids=["3", "4", "group"],
)
def test_a_netcdf_volume_with_the_rotor_anywhere(tmp_path, how):
    volume = xr.concat([PLANE * 0.9, PLANE, PLANE * 1.1], pd.Index([60.0, HUB, 120.0], name="z"))
    volume.assign_coords(x=X + 500, y=Y + 300).to_netcdf(tmp_path / "les.nc", **how)
    assert_wake(read_profiles(tmp_path / "les.nc", rotor=(500, 300, HUB), **IN_SI))


def test_another_dimension_is_a_question():
    assert_wake(answered(xr.concat([PLANE * 0.9, PLANE], "case"), "case index = 1", **IN_SI))


MESH = dict(zip("XY", np.meshgrid(X, Y), strict=True))
MATLAB = {
    "vectors": {"x": X, "y": Y, "U": U.T, "k": K.T, "D": 126, "note": "run 3"},
    "meshgrid": {**MESH, "U": U.T, "TKE": K.T},
    "columns": {name: SI[name].to_numpy() for name in SI},
    "components": {**{n: SI[n].to_numpy() for n in "xyk"}, "U": FULL[["U", "V", "W"]].to_numpy()},
    "struct": {"x": X, "y": Y, "piv": {"U": U, "k": K}},
    "struct array": {"wake": [{"x": x, "y": Y, "U": u, "k": k} for x, u, k in zip(X, U, K, strict=True)]},
    "named structs": {f"x{x}D": {"y": Y, "U": u, "k": k} for x, u, k in zip(STATIONS, U, K, strict=True)},
    "wide": {
        "y": Y,
        **{f"{n}_{x}D": v for n, a in (("U", U), ("k", K)) for x, v in zip(STATIONS, a, strict=True)},
    },
    "matrix": {"data": SI.to_numpy(), "names": np.array(list(SI), dtype=object)},
    "volume": {
        "x": X,
        "y": Y,
        "z": [27, HUB, 153],
        "U": np.dstack([U * 0 + 8, U, U * 0 + 8]),
        "k": np.dstack([K] * 3),
    },
}


def save_73(path, variables):
    """As MATLAB's -v7.3 does: HDF5 after a header of 512 bytes, with every array transposed."""

    def write(group, variables):
        for name, value in variables.items():
            if isinstance(value, dict):
                write(group.create_group(name), value)
            elif isinstance(value, str):
                group[name] = np.array([[ord(letter)] for letter in value], dtype="u2")
                group[name].attrs["MATLAB_class"] = np.bytes_("char")
            elif isinstance(value, list) and isinstance(value[0], dict):
                write(
                    group.create_group(name),
                    {k: np.array([v[k] for v in value] + [None], "O")[:-1] for k in value[0]},
                )
            elif np.asarray(value).dtype == object:
                keys = [f"{name}{n}" for n in range(len(value))]
                write(refs := group.file.require_group("#refs#"), dict(zip(keys, value, strict=True)))
                group[name] = np.array([[refs[key].ref] for key in keys], dtype=h5py.ref_dtype)
            else:
                group.create_dataset(name, data=np.atleast_2d(value).T, compression="gzip")

    with h5py.File(path, "w", userblock_size=512) as file:
        write(file, variables)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


SAVES = {"6": savemat, "7": lambda path, v: savemat(path, v, do_compression=True), "7.3": save_73}


@pytest.mark.parametrize("version", SAVES)
@pytest.mark.parametrize("name", MATLAB)
def test_matlab(tmp_path, name, version):
    SAVES[version](tmp_path / "wake.mat", MATLAB[name])
    assert_wake(read_profiles(tmp_path / "wake.mat", **IN_SI))


def test_matlab_4_and_plain_hdf5(tmp_path):
    savemat(tmp_path / "wake.mat", MATLAB["meshgrid"], format="4")
    with h5py.File(tmp_path / "wake.h5", "w") as file:
        file.update(MATLAB["meshgrid"])
    for name in ("wake.mat", "wake.h5"):
        assert_wake(read_profiles(tmp_path / name, **IN_SI))


def test_a_square_array_is_a_question(tmp_path):
    x = np.linspace(1, 9, Y.size) * 126
    savemat(tmp_path / "wake.mat", {"x": x, "y": Y, "U": np.tile(U[0], (Y.size, 1)).T})
    assert "Average" not in str(question(tmp_path / "wake.mat", **IN_SI))
    profiles = answered(tmp_path / "wake.mat", "(y,x)", **IN_SI)
    np.testing.assert_allclose(1 - profiles.fields["deficit"][: Y.size], U[0] / 8)


def huge_netcdf(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("U", (100_000, 100_000), "f8", chunks=(100, 100), compression="gzip")


def linked_netcdf(path):
    with h5py.File(path, "w") as file:
        file["U"] = h5py.ExternalLink(str(path.with_name("other.h5")), "U")


def huge_matlab(path):
    """A struct that holds a cell array of a billion cells, or says so."""
    savemat(path, {"s": {"c": np.array([[1.0, "a", 2.0]], dtype=object)}})
    content = path.read_bytes()
    body = zlib.compress(content[128:].replace(struct.pack("<II", 1, 3), struct.pack("<II", 40_000, 30_000)))
    path.write_bytes(content[:128] + struct.pack("<II", 15, len(body)) + body)


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (huge_netcdf, "more than 20,000,000 cells"),
        (huge_matlab, "more than"),
        (linked_netcdf, "links to data"),
    ],
)
def test_limits_are_checked_before_memory_is_spent(tmp_path, write, message):
    write(tmp_path / "big")
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read_profiles(tmp_path / "big")
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()


def test_a_dataset_over_the_limit_is_refused():
    with pytest.raises(InputError, match="more than 2,000,000 rows"):
        read_profiles(xr.Dataset({"U": (("x", "y"), np.broadcast_to(1.0, (2000, 2000)))}))


@pytest.mark.parametrize(
    "write", [lambda path: PLANE.to_netcdf(path, engine="scipy"), lambda path: savemat(path, MESH)]
)
def test_a_cut_off_file_is_called_damaged(tmp_path, save, write):
    write(tmp_path / "whole.mat")
    with pytest.raises(InputError, match="damaged"):
        read_profiles(save((tmp_path / "whole.mat").read_bytes()[:700]))


def test_workbooks_in_threads_silence_no_other_warning(tmp_path):
    WAKE.to_excel(tmp_path / "wake.xlsx", index=False)
    with warnings.catch_warnings(record=True, action="always") as caught:
        read_profiles(tmp_path / "wake.xlsx")  # Imports add filters of their own.
        before = list(warnings.filters)
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(read_profiles, [tmp_path / "wake.xlsx"] * 8))
        assert warnings.filters == before
        warnings.warn("still heard", UserWarning, stacklevel=1)
    assert "still heard" in [str(warning.message) for warning in caught]


@pytest.fixture
def public():
    if not os.environ.get("WAKECORE_DATA"):
        pytest.skip("WAKECORE_DATA is not set")
    return Path(os.environ["WAKECORE_DATA"])


def assert_as_converted(profiles, folder, names):
    """The public set's own conversion is an independent reading of its raw files, to six digits."""
    expected = pd.read_csv(folder / "profiles.csv").sort_values(["x_D", "y_D"])
    near = np.abs(profiles.y) <= 2
    for name in names:
        np.testing.assert_allclose(
            profiles.fields[name][near], expected[f"{name}_U02"], rtol=1e-5, atol=1e-12
        )
    np.testing.assert_allclose(1 - profiles.fields["deficit"][near], expected["U_U0"], rtol=1e-5)


def test_the_raw_flume_files(public):
    folder = public / "mycek_flume_ti03"
    assert_as_converted(read_profiles(folder / "raw", intensity="total_local"), folder, ["k"])


def test_the_raw_rans_plane(public):
    folder, stations = public / "baungaard_rans_kefp", [1, 2, 3, 4, 5, 6, 7, 8, 10, 12]
    profiles = read_profiles(folder / "raw", diameter=80, u0=8, stations=stations, upstream="background")
    assert_as_converted(profiles, folder, ["k", "k0", "uu", "uv", "uv0"])
