"""Each program's text, written here from its description, gives the plain table's numbers."""

import numpy as np
import pandas as pd
import pytest

from tests.reading.saving import (
    FULL,
    IN_SI,
    SI,
    STATIONS,
    WAKE,
    answered,
    assert_stresses,
    assert_wake,
    profile,
    question,
    rows,
)
from wakecore import InputError, read_profiles

VARIABLES = 'TITLE = "3D RANS"\nVARIABLES = "x/D"\n"y/D"\n"U/U0"\n"k/U0^2"\n'
FOAM, VTK = ["uu", "uv", "uw", "vv", "vw", "ww"], ["uu", "vv", "ww", "uv", "vw", "uw"]


def wrapped(values, width=5):
    words = [f"{value:.9E}" for value in np.ravel(values)]
    return "".join(" " + " ".join(words[at : at + width]) + "\n" for at in range(0, len(words), width))


def each(template, columns=("y", "U", "k"), separator=" "):
    return "".join(
        template.format(x=x, rows=rows(own[list(columns)], separator)) for x, own in STATIONS.items()
    )


def side_by_side(columns):
    return pd.concat([own[columns].reset_index(drop=True) for own in STATIONS.values()], axis=1)


def wide(heading, quantities=("U", "k")):
    columns = {heading.format(q=q, x=x): own[q].to_numpy() for q in quantities for x, own in STATIONS.items()}
    return pd.DataFrame({"y/D": STATIONS[3]["y"].to_numpy(), **columns}).to_csv(index=False)


def digitised(names, order=1):
    """WebPlotDigitizer's 'Export all data': a name above each pair, and short data sets padded."""
    sets = {
        name.format(x=x): own[["y", q][::order]].reset_index(drop=True)
        for q, name in names.items()
        for x, own in STATIONS.items()
    }
    body = pd.concat([pair.sort_values(pair.columns[0], ignore_index=True) for pair in sets.values()], axis=1)
    return (
        ",".join(f"{name}," for name in sets) + "\n" + ",".join(["X,Y"] * len(sets)) + "\n" + rows(body, ",")
    )


def fluent_xy(quantity, label):
    curves = (
        f'((xy/key/label "x-{x / 126:g}d")\n{rows(own[["y", quantity]], chr(9))})\n\n'
        for x, own in SI.groupby("x")
    )
    return f'(title "{label}")\n(labels "Position" "{label}")\n\n' + "".join(curves)


def cell_centred():
    """Nodes whose cells have the stations and the points as their centres."""
    x, y = np.meshgrid([2, 4, 6, 8, 12], np.linspace(-2.05, 2.05, 42), indexing="ij")
    zone = "ZONE I=42, J=5, DATAPACKING=BLOCK, VARLOCATION=([3-4]=CELLCENTERED)\n"
    return VARIABLES + zone + "".join(map(wrapped, (x, y, WAKE["U"], WAKE["k"])))


NORMALISED = {
    "tecplot point": VARIABLES
    + 'ZONE T="plane"\n STRANDID=0, SOLUTIONTIME=0\n I=41, J=4, K=1, ZONETYPE=Ordered\n DATAPACKING=POINT\n'
    + f" DT=(SINGLE SINGLE SINGLE SINGLE )\n{rows(WAKE)}",
    "tecplot point, wrapped": VARIABLES + "ZONE I=164 F=POINT\n" + wrapped(WAKE, 3),
    "tecplot block": VARIABLES
    + "ZONE I=41, J=4, DATAPACKING=BLOCK\n"
    + "".join(wrapped(WAKE[c]) for c in WAKE),
    "tecplot block, as wide as a row": VARIABLES + "zone i=41 j=4 f=block\n" + wrapped(WAKE.T, 4),
    "tecplot block that does not say so": VARIABLES + "ZONE I=164\n" + wrapped(WAKE.T, 4),
    "tecplot point that does not say so": VARIABLES + "ZONE I=164\n" + wrapped(WAKE, 2),
    "tecplot with a name to a line": "VARIABLES =\nx\ny\nU\nk\nZONE\n" + rows(WAKE),
    "tecplot with x as a datum": "VARIABLES = y U k\n" + each('ZONE T="rake"\nAUXDATA x_D="{x}"\n{rows}'),
    "a title that is no tecplot": "variables = mean flow\n" + WAKE.to_csv(index=False),
    "blocks in brackets": each("[x/D={x}]\ny U k\n{rows}"),
    "groups below settings": "Diameter,126\n"
    + each("x/D = {x},,,")
    + "\n"
    + "y,U,k," * 4
    + "\n"
    + rows(side_by_side(["y", "U", "k"]), ","),
    "tecplot repeats and sharing": VARIABLES
    + "".join(
        f'ZONE T="line {x}", I=41, F=BLOCK{", VARSHARELIST=([2]=1)" if x > 3 else ""}\n41*{x}\n'
        + "".join(wrapped(own[c]) for c in ["y", "U", "k"][x > 3 :])
        for x, own in STATIONS.items()
    ),
    "tecplot cells": cell_centred(),
    "tecplot elements": VARIABLES
    + f"ZONE N=164, E=2, F=FEPOINT, ET=QUADRILATERAL\n{rows(WAKE)}1 2 43 42\n2 3 44 43\n",
    "tecplot with bare names": "variables = y, U, k\n"
    + each('zone t="X = {x}D", i=41\n{rows}', separator=","),
    "blocks under one header": "y U k\n" + each("\nx/D = {x}\n{rows}"),
    "blocks with headers": each("Station {x}D,,\ny/D,U/U0,k/U0^2\n[-],[-],[-]\n{rows}\n", separator=","),
    "blocks with a cell for the station": each("x/D;{x}\ny;U;k\n{rows}", separator=";"),
    "blocks in another order": "# x/D = 3\n"
    + profile(3)
    + "".join(f"# x/D = {x}\nk,y,U\n{rows(STATIONS[x][['k', 'y', 'U']], ',')}" for x in (5, 7, 10)),
    "blocks of each quantity": each("# x = {x} D\n# y U\n{rows}", "yU")
    + each("# x = {x} D\n# y k\n{rows}", "yk"),
    "comments around the header": "# x, y in diameters\nx,y,U,k\n# U, k over U0\n" + rows(WAKE, ","),
    "a comment as wide as the table": "# x y U k\n# u and y scaled\n" + rows(WAKE),
    "a header with other separators": "# x/D, y/D, mean U, TKE\n" + rows(WAKE),
    "a line for each name": "".join(f"# Column {n}: {c}\n" for n, c in enumerate(WAKE, 1)) + rows(WAKE),
    **{
        f"wide {h}": wide(h)
        for h in (
            "{q}_{x}D",
            "{q}/U0_{x}D",
            "{q}{x}",
            "{q}{x}D",
            "x{x}D_{q}",
            "{q} (x/D={x})",
            "{q}/U0 at {x} D",
            "{q}_{x}",
        )
    },
    "groups": each("x/D = {x},,,") + "\n" + "y,U,k," * 4 + "\n" + rows(side_by_side(["y", "U", "k"]), ","),
    "groups with centred titles and gaps": each(",{x}D,,,")
    + "\n"
    + "y,U,k,," * 4
    + "\n"
    + rows(side_by_side(["y", "U", "k", "x"]).assign(x=np.nan), ","),
    "groups with x": side_by_side(["x", "y", "U", "k"]).to_csv(index=False),
    "groups with spaces": each("x/D = {x}   ")
    + "\n"
    + "y U k " * 4
    + "\n"
    + rows(side_by_side(["y", "U", "k"])),
    "stations above names": "x/D,3,5,7,10,3,5,7,10\n"
    + wide("{q}_{x}").replace("_3", "").replace("_5", "").replace("_7", "").replace("_10", ""),
    "names above stations": ",U/U0,,,,k/U0^2,,,\ny/D"
    + ",3D,5D,7D,10D" * 2
    + "\n"
    + wide("{q}{x}").split("\n", 1)[1],
    "digitised": digitised({"U": "U {x}D", "k": "TKE x/D={x}"}),
    "digitised sideways": digitised({"U": "velocity_{x}D", "k": "k_{x}D"}, -1),
}


def table(names, columns):
    return FULL[columns].set_axis(names, axis=1)


def numbered(base, count):
    return [f"{base}{n}" for n in range(count)]


SI_FILES = {
    "fluent xy": {
        "u.xy": fluent_xy("U", "X Velocity"),
        "tke.xy": fluent_xy("k", "Turbulent Kinetic Energy (k)"),
    },
    "fluent csv": {
        "plane": table(
            [
                "x-coordinate",
                "y-coordinate",
                "z-coordinate",
                "velocity-magnitude",
                "x-velocity",
                "turb-kinetic-energy",
            ],
            ["x", "y", "z", "uu", "U", "k"],
        ).to_csv(index_label="nodenumber")
    },
    "cfd-post": {
        "lines.csv": "".join(
            f"\n[Name]\nLine {x}\n\n[Data]\nX [ m ], Y [ m ], Velocity u [ m s^-1 ], "
            f"Turbulence Kinetic Energy [ m^2 s^-2 ]\n{rows(own, ',')}"
            for x, own in SI.groupby("x")
        )
    },
    "insight": {
        "mean.vec": 'TITLE="C:\\run 1\\mean.vec" VARIABLES="X mm", "Y mm", "U m/s", "TKE", "CHC", '
        'DATASETAUXDATA Application="PIV" DATASETAUXDATA LengthUnit="mm" ZONE I=41, J=4, F=POINT\n'
        + rows((SI * [1e3, 1e3, 1, 1]).assign(chc=1), ",").replace(",", ", ")
    },
    "davis": {
        "B00001.txt": '#DaVis 8.4.0 2D-vector 16 41 4 "" "mm" "" "mm" "velocity" "m/s"\n'
        + rows(FULL[["x", "y", "U", "V"]] * [1e3, 1e3, 1, 1], "\t").replace(".", ","),
        "B00002.txt": '#DaVis 8.4.0 2D-scalar 41 4 "" "mm" "" "mm" "Turbulent kinetic energy" "(m/s)^2"\n'
        + rows(FULL[["x", "y", "k"]] * [1e3, 1e3, 1], "\t"),
    },
}
BY_STATION = [(f"{x / 126:g}", own) for x, own in FULL.groupby("x")]
TENSOR_FILES = {
    "openfoam raw": {
        f"x{x}D_{name}.xy": rows(own[["y", *columns]], "\t")
        for x, own in BY_STATION
        for name, columns in (("UMean", "UVW"), ("UPrime2Mean", FOAM), ("p_nut", ["z", "z"]))
    },
    "openfoam raw, all in one": {
        f"line{n}_p_UMean_UPrime2Mean.xy": rows(own[["x", "y", "z", "k", *"UVW", *FOAM]])
        for n, (_, own) in enumerate(BY_STATION)
    },
    "openfoam csv": {
        f"x{x}D_U_R.csv": own[["y", *"UVW", *FOAM]].set_axis(
            ["y", *numbered("U_", 3), *numbered("R_", 6)], axis=1
        )
        for x, own in BY_STATION
    },
    "openfoam with a header": {
        f"x{x}D.xy": "# y U_x U_y U_z R_xx R_xy R_xz R_yy R_yz R_zz\n" + rows(own[["y", *"UVW", *FOAM]])
        for x, own in BY_STATION
    },
    **{
        f"paraview {mark}": {
            "slice.csv": table(
                [
                    name
                    for base, n in (("U", 3), ("UMean", 3), ("UPrime2Mean", 6), ("Points", 3))
                    for name in numbered(base + mark, n)
                ],
                ["k", "V", "W", *"UVW", *VTK, *"xyz"],
            )
        }
        for mark in ":_"
    },
    "numbered from one": {
        "les.csv": table(["x1", "x2", "U1", "U2", "U3", *numbered("R", 7)[1:]], [*"xyUVW", *FOAM])
    },
}


@pytest.mark.parametrize("name", NORMALISED)
def test_a_layout_reads_as_the_plain_table(save, name):
    assert_wake(read_profiles(save(NORMALISED[name], "wake.dat")))


@pytest.mark.parametrize("name", SI_FILES)
def test_a_programs_files_read_as_the_plain_table(save, name):
    assert_wake(read_profiles([save(text, file) for file, text in SI_FILES[name].items()], **IN_SI))


@pytest.mark.parametrize("name", TENSOR_FILES)
def test_components_are_in_each_programs_order(save, name):
    profiles = read_profiles([save(text, file) for file, text in TENSOR_FILES[name].items()], **IN_SI)
    assert_stresses(profiles)
    np.testing.assert_allclose(profiles.fields["W"], FULL["W"] / 8, atol=1e-12)


def test_an_order_that_the_numbers_rule_out_is_a_question():
    names = ["x", "y", "U", *numbered("UPrime2Mean:", 6)]
    assert_stresses(answered(table(names, ["x", "y", "U", *FOAM]), "OpenFOAM", **IN_SI))


def test_a_subgrid_k_beside_resolved_stresses_is_a_question():
    assert_stresses(answered(FULL.assign(k=0.05 * FULL["k"]), "stresses", **IN_SI))
    assert_wake(answered(FULL.assign(k=0.05 * FULL["k"]), "sum", **IN_SI), WAKE.assign(k=1.05 * WAKE["k"]))


def test_a_lone_u2_is_a_question():
    assert "uu" not in answered(WAKE.assign(U2=0.001), "lateral").fields


def test_a_matrix_takes_its_quantity_from_its_name(save):
    assert_wake(read_profiles([save(wide("{x}", "U"), "U.csv"), save(wide("x/D={x}", "k"), "tke.csv")]))
    assert_wake(answered(save(wide("{x}D", "U"), "figure 4.csv"), "mean velocity"), WAKE[["x", "y", "U"]])


def test_digitised_curves_that_name_no_quantity_are_a_question(save):
    files = [save(digitised({"U": "{x}D"}), "fig3.csv"), save(digitised({"k": "{x}D"}), "fig4.csv")]
    first = question(files).choices[0]
    assert first.label == "The mean velocity U"
    assert_wake(answered(files, "total TKE", **first.arguments))


def test_one_station_can_still_be_mapped_out_of_a_wide_table(save):
    profiles = read_profiles(save(wide("{q}_{x}D")), columns={"U": "U_5D", "k": "k_5D"}, stations=[5])
    assert_wake(profiles, STATIONS[5])
    assert_wake(read_profiles(save(wide("{q}_{x}D").replace("k_", "Energie_")), columns={"k": "Energie"}))


def test_blocks_that_name_no_station_take_one_each(save):
    path = save("y U k\n" + each("{rows}\n\n"))
    assert question(path).needs == ("stations",)
    assert_wake(read_profiles(path, stations=[3, 5, 7, 10]))


def test_a_remark_does_not_end_a_profile(save):
    text = "x/D = 5\n" + profile(5).replace("\n0,", "\n# probe 2 from here on\n0,") + "x/D = 7\n" + profile(7)
    assert_wake(read_profiles(save(text)), WAKE[WAKE["x"].isin([5, 7])])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (VARIABLES + "ZONE I=41, J=4, F=BLOCK\n" + wrapped(WAKE.T)[:-90], "where its header calls for 656"),
        (VARIABLES + "ZONE I=2, F=BLOCK\n1 2 3 x 5 6 7 8\n", "row 7: 'x' is not a number"),
        (VARIABLES + "ZONE I=99999, J=99999, F=BLOCK\n999999999*1\n", "more than 2,000,000 rows"),
        (VARIABLES + "ZONE I=5, F=BLOCK\n999999999*1\n", "more values than it declares"),
        (b"#!TDV112\x01\x00\x00\x00", "write it as ASCII"),
    ],
    ids=range(5),
)
def test_a_faulty_tecplot_file_is_named(save, content, message):
    with pytest.raises(InputError, match=message):
        read_profiles(save(content))


def test_a_station_list_serves_the_velocity_and_the_turbulence_in_turn(save):
    files = [
        save(text.replace("x-", "rake").replace('d"', '"'), name)
        for name, text in SI_FILES["fluent xy"].items()
    ]
    assert_wake(read_profiles(files, stations=list(STATIONS), **IN_SI))


def test_a_flow_along_z_is_a_question_and_its_components_turn():
    names = [*numbered("Points:", 3), *numbered("U:", 3), *numbered("R:", 6)]
    turned = table(names, [*"yzxVWU", "vv", "ww", "uu", "vw", "uw", "uv"])
    assert_stresses(answered(turned, "Points:0", **IN_SI))


def test_a_plain_name_wins_over_a_programs():
    assert_wake(read_profiles(WAKE.assign(xpos=SI["x"], x1=1, x2=2, Vx=SI["U"])))


def test_primed_components_are_standard_deviations():
    deviations = {f"u{n}'/U0": np.sqrt(WAKE["k"] / 1.5) for n in (1, 2, 3)}
    assert_wake(read_profiles(WAKE.drop(columns="k").assign(**deviations)))
