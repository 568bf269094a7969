"""Files laid out as their own programs write them. The expected wake is pandas' reading of the reference."""

import io
import sys
import zipfile

import h5py
import numpy as np
import pytest
import xarray as xr

from tests.reading.saving import FULL, IN_SI, SI, STATIONS, WAKE, answered, assert_stresses, assert_wake, rows
from wakecore import InputError, read_profiles
from wakecore.measured import AmbiguousFileError

STRESSES = ["uu", "uv", "uw", "vv", "vw", "ww"]
BY_STATION = [(f"{x / 126:g}", own.assign(other=np.cos(own["y"]))) for x, own in FULL.groupby("x")]
GRID = {name: SI.pivot(index="x", columns="y", values=name) for name in ("U", "k")}
AXES = {"x": GRID["U"].index.to_numpy(), "y": GRID["U"].columns.to_numpy()}


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("x{}D_Cp_k_U", ["y", "other", "k", *"UVW"]),
        ("x{}D_Cp_Q2_k_U", ["y", "other", "other", "k", *"UVW"]),
        ("line_{}D_Co_Cp_k_U", [*"xyz", "other", "other", "k", *"UVW"]),
        ("wake_{}D_far_line_k_U", [*"xyz", "k", *"UVW"]),
        ("x{}D_k_U_force", ["y", "k", *"UVW", "other", "other", "other"]),
        ("x{}D_k_Lamb_U", ["y", "k", "other", "other", "other", *"UVW"]),
        ("x{}D_k_total(p)_coeff_U", ["y", "k", "other", *"UVW"]),
        ("x{}D_k_p_total_U", ["y", "k", "other", *"UVW"]),
    ],
)
def test_openfoam_com_lists_a_users_fields_among_its_own(save, tmp_path, name, columns):
    for x, own in BY_STATION:
        save(rows(own[columns]), name.format(x) + ".xy")
    assert_wake(read_profiles(tmp_path, **IN_SI))


def test_a_persons_name_for_a_curve_lists_no_fields(save, tmp_path):
    for x, own in BY_STATION:
        for quantity in "Uk":
            save(rows(own[["y", quantity]]), f"wake_{quantity}_{x}D.xy")
    assert_wake(read_profiles(tmp_path, **IN_SI))


def save_shortened(save, heading, share):
    names = ["y", "kMean", "UMean_x", "UMean_y", "UMean_z", *[heading] * 6]
    for x, own in BY_STATION:
        numbers = rows(own.assign(k=share * own["k"])[["y", "k", *"UVW", *STRESSES]])
        save("#" + " ".join(f"{name:>13}" for name in names) + "\n" + numbers, f"x{x}D.xy")


@pytest.mark.parametrize("heading", ["UPrime2Mea...", "UPrime2Mean...", "turbulence...", "momentumTr..."])
def test_openfoam_org_shortens_the_headings_of_the_stresses(save, tmp_path, heading):
    save_shortened(save, heading, 1)
    assert_stresses(read_profiles(tmp_path, **IN_SI))


def test_a_subgrid_k_beside_shortened_headings_is_a_question(save, tmp_path):
    save_shortened(save, "UPrime2Mea...", 0.1)
    with pytest.raises(AmbiguousFileError):
        read_profiles(tmp_path, **IN_SI)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
@pytest.mark.parametrize(
    ("dtype", "attributes", "written"),
    [
        ("i2", {"scale_factor": 1e-3, "add_offset": 5.0}, np.ma.masked),
        ("i4", {"scale_factor": 1e-6}, np.ma.masked),
        ("f4", {}, np.ma.masked),
        ("f4", {"valid_range": np.float32([0, 8])}, 9),
        ("f8", {"valid_min": 1.0}, 0.5),
        ("i2", {"scale_factor": 1e-3, "valid_max": np.int16(8500)}, 9),
    ],
)
def test_netcdf_values_are_missing_where_the_netcdf4_library_masks_them(
    tmp_path, form, dtype, attributes, written
):
    netcdf4 = pytest.importorskip("netCDF4")
    with netcdf4.Dataset(path := tmp_path / "wake.nc", "w", format=form) as file:
        for name, values in AXES.items():
            file.createDimension(name, values.size)
            file.createVariable(name, "f8", name)[:] = values
        file.createVariable("k", "f8", ("x", "y"))[:] = GRID["k"].to_numpy()
        speed = file.createVariable("U", dtype, ("x", "y"))
        speed.setncatts(attributes)
        speed[:] = GRID["U"].to_numpy()
        speed[1, 18:21] = written
        expected = speed[:].astype(float).filled(np.nan).ravel()
    assert np.isnan(expected).sum() == 3
    profiles = read_profiles(path, **IN_SI)
    assert_wake(profiles, WAKE.assign(U=expected / IN_SI["u0"]))
    assert "left_out.missing" in [getattr(note, "code", "") for note in profiles.notes]


def write_hdf5(file, *, scales=False):
    for name, values in (AXES | GRID).items():
        file[name] = np.asarray(values)
    for axis, name in enumerate(AXES if scales else ()):
        file[name].make_scale(name)
        for field in GRID:
            file[field].dims[axis].attach_scale(file[name])


@pytest.mark.parametrize("scales", [False, True])
def test_hdf5_with_references_and_a_user_block(tmp_path, scales):
    with h5py.File(path := tmp_path / "wake.h5", "w", userblock_size=0 if scales else 512) as file:
        write_hdf5(file, scales=scales)
        file.create_dataset("fields", data=[file["U"].ref, file["k"].ref], dtype=h5py.ref_dtype)
        file.create_dataset("near", data=[file["U"].regionref[:1]], dtype=h5py.regionref_dtype)
    assert_wake(read_profiles(path, **IN_SI))


def test_hdf5_with_soft_links_a_named_type_and_one_scale(tmp_path):
    with h5py.File(path := tmp_path / "wake.h5", "w") as file:
        write_hdf5(file)
        file.update({"latest": h5py.SoftLink("/U"), "lost": h5py.SoftLink("/none"), "real": np.dtype("f4")})
        file["y"].make_scale("y")
        file["U"].dims[1].attach_scale(file["y"])
    assert_wake(read_profiles(path, **IN_SI))


def test_hdf5_with_a_matrix_and_its_names(tmp_path):
    with h5py.File(path := tmp_path / "wake.h5", "w") as file:
        file.update({"data": SI.to_numpy(), "columns": np.array(list(SI), dtype="S")})
    assert_wake(read_profiles(path, **IN_SI))


def test_a_netcdf_group_takes_its_positions_from_any_group_above(tmp_path):
    groups = {
        "/": xr.Dataset({"x": ("i", AXES["x"])}),
        "/run": xr.Dataset(coords={"y": AXES["y"]}),
        "/run/mean": xr.Dataset({name: (("i", "y"), own.to_numpy()) for name, own in GRID.items()}),
    }
    xr.DataTree.from_dict(groups).to_netcdf(path := tmp_path / "wake.nc", engine="h5netcdf")
    assert_wake(read_profiles(path, **IN_SI))


def test_coordinates_along_an_axis_of_components():
    points = {"coordinates": (("num_points", "ndim"), FULL[["x", "y", "z"]])}
    fields = {"velocityx": ("num_points", FULL["U"]), "tke": ("num_points", FULL["k"])}
    assert_wake(read_profiles(xr.Dataset(points | fields), **IN_SI))


def test_hdf5_with_a_compound_table(tmp_path):
    with h5py.File(path := tmp_path / "wake.h5", "w") as file:
        file["points"] = SI.to_records(index=False)
    assert_wake(read_profiles(path, **IN_SI))


def test_a_missing_compression_filter_is_named(tmp_path):
    with h5py.File(path := tmp_path / "wake.nc", "w") as file:
        write_hdf5(file, scales=True)
        file.create_dataset("V", (4,), "f8", compression=32008, allow_unknown_filter=True)
    with pytest.raises(InputError, match=r"'V'.*bitshuffle.*zlib"):
        read_profiles(path, **IN_SI)


def test_strict_open_xml(tmp_path):
    WAKE.to_excel(usual := io.BytesIO(), index=False)
    with zipfile.ZipFile(usual) as source, zipfile.ZipFile(path := tmp_path / "wake.xlsx", "w") as strict:
        for name in source.namelist():
            text = source.read(name).decode().replace("<workbook ", '<workbook conformance="strict" ')
            for part in ("spreadsheetml", "officeDocument"):
                text = text.replace(
                    f"schemas.openxmlformats.org/{part}/2006/", f"purl.oclc.org/ooxml/{part}/"
                )
            strict.writestr(name, text)
    assert_wake(read_profiles(path))


@pytest.mark.parametrize(
    "start",
    ["# vtk DataFile Version 3.0\nplane\nASCII\n", '<?xml version="1.0"?>\n<VTKFile type="PolyData">\n'],
)
def test_vtk_is_refused_by_name(save, start):
    with pytest.raises(InputError, match=r"VTK.*CSV"):
        read_profiles(save(start + rows(SI), "plane.dat"))


@pytest.mark.parametrize(
    "names", ['"x/D"\n"y/D"\n"1-U/U0"\n"k"', '"x"\n"y"\n"1 - U/U0" "k"', "x\ny\n1-U/U0\nk"]
)
def test_tecplot_names_may_start_with_a_digit(save, names):
    text = f"VARIABLES = {names}\nZONE I={len(WAKE)}, F=POINT\n" + rows(WAKE.assign(U=1 - WAKE["U"]))
    assert_wake(read_profiles(save(text, "wake.dat")))


@pytest.mark.parametrize("name", ['"10"', r'"p \"mean\""'])
def test_a_quoted_tecplot_name_may_be_a_number_or_hold_quotes(save, name):
    text = f'VARIABLES = "x"\n"y"\n"U"\n"k"\n{name}\nZONE I={len(WAKE)}, F=POINT\n' + rows(WAKE.assign(p=1))
    assert_wake(read_profiles(save(text, "wake.dat")))


@pytest.mark.parametrize(
    "header",
    [
        'TITLE = "x = {}D"\nVARIABLES = y, U, k\nZONE I=41',
        "# x/D = {}\nVARIABLES\n= y, U, k\nZONE I=\n  41 F=POINT",
        "VARIABLES = y, U, k\nZONE T='x/D = {}', I=41",
    ],
)
def test_each_tecplot_zone_has_the_station_above_it(save, header):
    zones = [f"{header.format(x)}\n{rows(own[['y', 'U', 'k']])}" for x, own in STATIONS.items()]
    assert_wake(read_profiles(save("".join(zones), "wake.dat")))


def test_older_tecplot_zones_duplicate_a_variable(save):
    first, *others = STATIONS.values()
    zones = [f"ZONE I=41, F=POINT, D=(2)\n{rows(own[['x', 'U', 'k']])}" for own in others]
    text = f"VARIABLES = x y U k\nZONE I=41, F=POINT\n{rows(first)}{''.join(zones)}"
    assert_wake(read_profiles(save(text, "wake.dat")))


def test_tecplot_triangles_with_values_at_their_centres(save):
    x, y = (
        np.add.outer(WAKE["x"].to_numpy(), [-0.25, -0.25, 0.5]),
        np.add.outer(WAKE["y"].to_numpy(), [-0.04, 0.04, 0]),
    )
    zone = f"ZONE N={x.size}, E={len(WAKE)}, ZONETYPE=FETriangle, VARLOCATION=([3,4]=CELLCENTERED)"
    blocks = (x, y, WAKE["U"], WAKE["k"], np.arange(x.size) + 1)
    numbers = [" ".join(map(str, np.ravel(block))) for block in blocks]
    profiles = read_profiles(save("\n".join(["VARIABLES = x y U k", zone, *numbers]), "wake.dat"))
    assert_wake(profiles)
    assert "tecplot.cell_centres" in {note.code for note in profiles.notes}


@pytest.mark.parametrize(
    ("start", "title"),
    [("y U", "run {}"), ("VARIABLES = y U", "ZONE"), ('(labels "Position" "U")', '((xy/key/label "{}")')],
)
def test_one_block_too_many_gets_the_limit(save, start, title):
    blocks = [f"{title.format(number)}\n0 0.5\n1 1\n" for number in range(2_001)]
    with pytest.raises(InputError, match="2,000"):
        read_profiles(save(f"{start}\n{''.join(blocks)}"))


@pytest.mark.parametrize("kind", ["FEPolygon", "FEPolyhedron"])
@pytest.mark.parametrize("centred", [False, True])
def test_tecplot_zones_with_faces(save, kind, centred):
    """Each point of the wake is the centre of a triangle, or else a node of one."""
    count = len(WAKE) if centred else len(WAKE) // 3
    x, y = WAKE["x"].to_numpy(), WAKE["y"].to_numpy()
    if centred:
        x, y = np.add.outer(x, [-0.25, -0.25, 0.5]).ravel(), np.add.outer(y, [-0.04, 0.04, 0]).ravel()
    corners = np.arange(3 * count).reshape(count, 3) + 1
    edges = np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1)
    blocks = {"x": x, "y": y, "U": WAKE["U"], "k": WAKE["k"]}
    if kind == "FEPolyhedron":
        blocks["node count per face"] = np.full(3 * count, 2)
    blocks["face nodes"] = edges.ravel()
    blocks["left elements"] = np.repeat(np.arange(count) + 1, 3)
    blocks["right elements"] = np.zeros(3 * count, int)
    header = [
        'VARIABLES = "x/D" "y/D" "U/U0" "k/U0^2"',
        f"ZONE Nodes={x.size}, Faces={3 * count}, Elements={count}, ZONETYPE={kind}",
        "DATAPACKING=BLOCK" + (", VARLOCATION=([3-4]=CELLCENTERED)" if centred else ""),
        f"TotalNumFaceNodes={edges.size}, NumConnectedBoundaryFaces=0, TotalNumBoundaryConnections=0",
    ]
    body = [f"# {name}\n" + " ".join(map(str, values)) for name, values in blocks.items()]
    assert_wake(read_profiles(save("\n".join([*header, *body]), "wake.dat")))


def tecplot_block(table, header='VARIABLES = "x" "y" "U" "k" "other"\n'):
    return f"{header}ZONE I=41, J=4, DATAPACKING=BLOCK\n{rows(table.T)}"


@pytest.mark.parametrize("word", ["Infinity", "-inf", "1.#INF00", "********"])
def test_an_overflow_in_a_tecplot_block_matters_only_in_a_variable_that_is_read(save, word):
    other = ["1", word] * (len(SI) // 2)
    assert_wake(read_profiles(save(tecplot_block(SI.assign(other=other)), "wake.dat"), **IN_SI))
    with pytest.raises(InputError, match="row 2, column 'k'"):
        read_profiles(save(tecplot_block(SI.assign(k=other, other=1)), "wake.dat"), **IN_SI)


def test_tecplot_without_variables_has_no_header(save):
    path = save(f'TITLE = "wake"\nZONE I=41, J=4,\nF=POINT\n{rows(SI)}', "wake.dat")
    with pytest.raises(AmbiguousFileError) as raised:
        read_profiles(path, **IN_SI)
    assert raised.value.report.headerless
    assert_wake(read_profiles(path, columns={"x": 1, "y": 2, "U": 3, "k": 4}, **IN_SI))
    with pytest.raises(InputError, match="VARIABLES"):
        read_profiles(save(tecplot_block(SI, header=""), "wake.dat"), **IN_SI)


@pytest.mark.parametrize("text", [str, np.bytes_, lambda unit: [unit]])
def test_a_plain_hdf5_array_states_its_unit(tmp_path, text):
    arrays = {
        "x": (1000 * AXES["x"], "mm"),
        "y": (AXES["y"], "m"),
        "U": (GRID["U"], "meters per second"),
        "k": (1e4 * GRID["k"], "cm2/s2"),
    }
    with h5py.File(tmp_path / "wake.h5", "w") as file:
        for name, (values, unit) in arrays.items():
            file.create_dataset(name, data=values).attrs["units"] = text(unit)
    assert_wake(read_profiles(tmp_path / "wake.h5", **IN_SI))


def test_a_factor_in_a_long_name_is_a_question():
    k = (("x", "y"), 10 * GRID["k"], {"long_name": "TKE (x10)", "units": "m2 s-2"})
    dataset = xr.Dataset({"U": (("x", "y"), GRID["U"]), "k": k}, AXES)
    assert_wake(answered(dataset, "by 0.1", **IN_SI))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_vtk_is_refused_in_any_encoding(save, encoding):
    text = f"# vtk DataFile Version 3.0\nplane\nASCII\nVECTORS U float\n{rows(SI)}"
    with pytest.raises(InputError, match="VTK"):
        read_profiles(save(text.encode(encoding), "plane.vtk"))


@pytest.mark.parametrize("model", ["turbulenceProperties:", "turbulenceProperties_"])
@pytest.mark.parametrize("has_header", [False, True])
def test_openfoam_names_fields_after_the_turbulence_model(save, tmp_path, model, has_header):
    if ":" in model and sys.platform == "win32":
        pytest.skip("Windows allows no colon in a file's name")
    header = f"y {model}k {model}nut U_0 U_1 U_2\n" if has_header else ""
    for x, own in BY_STATION:
        save(header + rows(own[["y", "k", "other", *"UVW"]]), f"x{x}D_{model}k_{model}nut_U.xy")
    assert_wake(read_profiles(tmp_path, **IN_SI))
