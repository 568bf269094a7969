"""Every re-saved copy of a clean file must give the clean file's numbers, or name what is wrong."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.measured.synthetic import wake_table
from tests.reading.saving import noted
from wakecore import InputError, read_profiles
from wakecore.reading import limits
from wakecore.reading.headings import recognise
from wakecore.reading.options import Options
from wakecore.reading.read import read_source, tables_in

FULL = wake_table(x=[3, 5, 7], y=np.linspace(-1.5, 1.5, 13)).round(7)
CLEAN = FULL[["x_D", "y_D", "U_U0", "k_U02", "k0_U02"]]
TEXT = CLEAN.to_csv(index=False, lineterminator="\n")
HEADER, BODY = TEXT.split("\n", 1)
D, U0 = 0.7, 8.0
SI = pd.DataFrame(CLEAN.to_numpy() * [D, D, U0, U0**2, U0**2], columns=["x", "y", "U", "k", "k0"])


def workbook(**sheets):
    content = io.BytesIO()
    with pd.ExcelWriter(content) as writer:
        for name, (table, layout) in sheets.items():
            table.to_excel(writer, sheet_name=name, index=False, **layout)
    return content.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        path = tmp_path / "wake.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_profiles(path, **options)

    return read


def assert_clean(profiles):
    found = [
        profiles.x,
        profiles.y,
        1 - profiles.fields["deficit"],
        profiles.fields["k"],
        profiles.fields["k0"],
    ]
    np.testing.assert_allclose(np.transpose(found), CLEAN, rtol=1e-9, atol=1e-12)


GERMAN = TEXT.replace(",", ";").replace(".", ",")
COPIES = {
    "plain": TEXT,
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "utf-16 with tabs": TEXT.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": TEXT.encode("utf-16-be"),
    "windows code page": ("x/D,y/D,U/U0,k/U0²,k0/U0²\n" + BODY).encode("cp1252"),
    "cyrillic title": ("След за ротором, опыт 3\n" + TEXT).encode("cp1251"),
    "windows lines": TEXT.replace("\n", "\r\n"),
    "old mac lines": TEXT.replace("\n", "\r"),
    "decimal commas": GERMAN,
    "separator hint": "sep=;\n" + GERMAN,
    "decimal commas with tabs": GERMAN.replace(";", "\t"),
    "decimal commas with spaces": GERMAN.replace(";", " "),
    "quoted decimal commas": "\n".join('"' + line.replace(";", '","') + '"' for line in GERMAN.splitlines()),
    "aligned": CLEAN.to_string(index=False, float_format="{:.7f}".format),
    "numpy's header": "# " + TEXT.replace(",", " "),
    "tecplot": 'TITLE = "wake"\nVARIABLES = "x/D" "y/D" "U/U0" "k/U0^2" "k0/U0^2"\nZONE I=39\n'
    + BODY.replace(",", " "),
    "titles and units": f"Wind tunnel run 12, 2024\n\n{HEADER}\n[-],[-],[-],[-],[-]\n{BODY}",
    "empty rows and columns": "".join(f",{line},,\n,,,,,,,\n\n" for line in TEXT.splitlines()),
    "repeated header": TEXT.replace("\n5.0,-1.5,", f"\n{HEADER}\n5.0,-1.5,"),
    "footer": TEXT + "End of the run\n",
    "upper case": TEXT.upper(),
    "lower case": TEXT.lower(),
    "typographic minus": TEXT.replace("-", "−"),
    "shuffled": CLEAN.sample(frac=1, random_state=0).iloc[:, ::-1],
    "pandas' index": CLEAN.to_csv(),
    "a column of remarks": CLEAN.assign(remark="probe 2, redone"),
    "workbook": workbook(wake=(CLEAN, {})),
    "workbook with notes": workbook(
        notes=(pd.DataFrame({"About": ["Run B"]}), {}), wake=(CLEAN, {"startrow": 3, "startcol": 2})
    ),
    "workbook of text": workbook(wake=(CLEAN.astype(str).replace(r"\.", ",", regex=True), {})),
}


@pytest.mark.parametrize("copy", COPIES)
def test_a_resaved_copy_reads_as_the_clean_file(read, copy):
    assert_clean(read(COPIES[copy]))


@pytest.mark.parametrize(
    "header",
    ["x,y,U,k,k0", "X [m],Y [m],U [m/s],TKE [m²/s²],k0 (m^2 s^-2)", "x,y,U,k,k0\nm,m,m/s,m2/s2,J/kg"],
)
def test_si_is_normalised(read, header):
    assert_clean(read(header + "\n" + SI.to_csv(index=False, header=False), diameter=D, u0=U0))


def test_units_and_columns_can_be_stated(read):
    table = SI.assign(y=1000 * SI["y"]).rename(columns={"U": "Geschw", "k": "Energie"})
    columns = {"U": "geschw", "k": "4"}
    assert_clean(read(table, diameter=D, u0=U0, columns=columns, units={"y": "mm"}))


@pytest.mark.parametrize(
    ("heading", "quantity"),
    [
        *dict.fromkeys(["U_U0", "u/U0", "U/U_inf", "u*", "Umean", "U [m/s]", "U U0", "<U>/U∞"], "U").items(),
        *dict.fromkeys(["uu_U02", "<u'u'>", "u'^2/U0^2"], "uu").items(),
        *dict.fromkeys(["deficit", "ΔU/U0", "1-U/U0", "dU_U0", "(U0-U)/U0"], "deficit").items(),
        *dict.fromkeys(["kw_U02", "k_w/U0²", "Δk"], "kw").items(),
        ("uu0_U02", "uu0"), ("k_0", "k0"), ("uv0_U02", "uv0"), ("W_U0", "W"), ("V_U0", "V"),
        ("eps_DU03", "eps"), ("r_D", "r"), ("TI (%)", "intensity"), ("nut_U0D", None),
        ("Downstream distance (x/D)", "x"), ("Mean velocity U/U0", "U"), ("Uncertainty U/U0", None),
    ],
)  # fmt: skip
def test_common_headings(heading, quantity):
    assert recognise(heading).quantity == quantity


@pytest.mark.parametrize(
    ("definition", "intensity"),
    [
        ("total", np.sqrt(CLEAN["k_U02"] / 1.5)),
        ("total_local", 100 * np.sqrt(CLEAN["k_U02"] / 1.5) / CLEAN["U_U0"]),
        ("streamwise", 0.93 * np.sqrt(CLEAN["k_U02"])),
        ("streamwise_local", 0.93 * np.sqrt(CLEAN["k_U02"]) / CLEAN["U_U0"]),
    ],
)
def test_an_intensity_gives_k_by_its_definition(read, definition, intensity):
    profiles = read(CLEAN.iloc[:, :3].assign(TI=intensity), intensity=definition)
    np.testing.assert_allclose(profiles.fields["k"], CLEAN["k_U02"])


def test_normal_stresses_give_k(read):
    np.testing.assert_allclose(read(FULL.drop(columns="k_U02")).fields["k"], CLEAN["k_U02"], atol=2e-7)


def test_a_deficit_of_either_sign(read):
    for sign in (1, -1):
        assert_clean(read(CLEAN.drop(columns="U_U0").assign(deficit=sign * (1 - CLEAN["U_U0"]))))


def test_one_file_or_sheet_per_station(read, tmp_path):
    stations = {x: table.drop(columns="x_D") for x, table in CLEAN.groupby("x_D")}
    assert_clean(read(workbook(**{f"x={x:g}D": (table, {}) for x, table in stations.items()})))
    folder = tmp_path / "run"
    folder.mkdir()
    for x, table in stations.items():
        table.to_csv(folder / f"wake_{x:g}D.csv", index=False)
        table.to_csv(tmp_path / f"{x:g}.txt", index=False)
    assert_clean(read_profiles(folder))
    assert_clean(read_profiles([tmp_path / f"{x}.txt" for x in (7, 3, 5)], stations=[7, 3, 5]))
    with pytest.raises(InputError, match=r"7\.txt: no column gives the downstream distance"):
        read_profiles(tmp_path / "7.txt")


def test_notes_say_what_was_left_out(read):
    table = CLEAN.assign(pressure=1.0)
    table.loc[3, "k_U02"] = table.loc[7, "y_D"] = np.nan
    profiles = read(table)
    assert profiles.x.size == len(CLEAN) - 1
    assert [note.code for note in profiles.understood.set_aside if "'pressure'" in note] == [
        "left_out.columns"
    ]
    assert noted(profiles, "left_out.empty") == [1, 5]
    assert noted(profiles, "left_out.no_position") == [1, 9]


def with_cell(text):
    table = CLEAN.astype(object)
    table.loc[4, "U_U0"] = text
    return table


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_cell("about 1"), "row 6, column 'U_U0': 'about 1' is not a number"),
        (with_cell("inf"), "row 6, column 'U_U0'"),
        (with_cell("1,004"), "row 6, column 'U_U0': '1,004' could have a decimal mark or a thousands mark"),
        (with_cell(-123), "row 6, column 'U_U0': -123.*leave the cell empty"),
        (TEXT.replace(".", ","), "is the delimiter also the decimal mark"),
        (SI, "column 'U'.*give the diameter and u0"),
        (CLEAN.iloc[:, :3].assign(TI=0.1), "give the intensity's definition"),
        (CLEAN.assign(**{"k/U0^2": 0.1}), "could each be the total TKE"),
        (CLEAN.iloc[:3], "too few points"),
        ("", "it is empty"),
        (HEADER, "no rows of numbers"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a table"),
        (COPIES["workbook"][:2000], "damaged"),
        (b"\xd0\xcf\x11\xe0 old", "save it as plain xlsx"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_is_ambiguous_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_oversized_input_is_refused(read, tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="the limit is 50 MB"):
        read_profiles(tmp_path / "big.csv")
    with pytest.raises(InputError, match="more than 2,000,000 rows"):
        read(TEXT + "1,1\n" * limits.MAX_ROWS)
    packed = io.BytesIO(COPIES["workbook"])
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * (40 * limits.MB))
    with pytest.raises(InputError, match="unpacks to 40 MB"):
        read(packed.getvalue())


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(
            st.integers(0, len(TEXT)), st.integers(0, 40), st.text('0123456789.,;-e"#\t\n xk', max_size=8)
        )
    )
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(edits):
    text = TEXT
    for start, length, inserted in edits:
        text = text[:start] + inserted + text[start + length :]
    try:
        profiles = read_source(tables_in([("wake.csv", text.encode())]), Options())
    except InputError:
        return
    assert np.isfinite(profiles.x).all()
    assert np.isfinite(profiles.y).all()
