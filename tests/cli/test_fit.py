"""`wakecore fit`."""

import csv
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.measured.public import EXAMPLE, FOLDER, needs_data
from tests.measured.synthetic import STATIONS, TRUTH
from wakecore import ScenarioFile, __version__
from wakecore.cli import main

INFLOW = "--ct 0.75 --ti 0.06"
RELEASED_COLUMNS = [
    *("x_D", "r_D", "kw_U02", "deficit", "kw_measured_U02", "deficit_measured"),
    *("nu_t_U0D", "psi_D2", "station_fitted"),
]


@pytest.fixture
def fit(tmp_path, monkeypatch, capsys):
    """Run the command beside a copy of the example, and return its exit code and all that it printed."""
    shutil.copy(EXAMPLE, tmp_path / "wake.csv")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WAKECORE_DATA", str(FOLDER))

    def run(line):
        with pytest.raises(SystemExit) as stopped:
            main(["fit", *line.split()])
        return stopped.value.code, "".join(capsys.readouterr())

    return run


def test_it_writes_the_model_at_the_stations_and_a_scenario(fit):
    code, printed = fit(f"wake.csv {INFLOW} -o out.csv -o out.json")
    assert code == 0
    for words in (
        "328 points at 8 stations",
        "95 % interval",
        "Fit, station left out",
        "Ishihara",
        "l_m²/C_ε",
    ):
        assert words in printed
    table = pd.read_csv("out.csv")
    assert list(table)[:3] == ["x_D", "r_D", "kw_U02"]
    kw = table.pivot(index="x_D", columns="r_D", values="kw_U02")
    assert tuple(kw.index) == STATIONS
    truth = TRUTH.solve(kw.index, kw.columns).kw
    np.testing.assert_allclose(kw[2:], truth[2:], atol=0.06 * truth.max())  # twice the example's noise
    saved = ScenarioFile.open("out.json")
    np.testing.assert_allclose(saved.scenario.solve(kw.index, kw.columns).kw, kw, rtol=1e-7, atol=1e-15)
    assert (saved.scenario.ct, saved.points.name) == (0.75, "wake.csv")


def test_an_si_file_with_its_own_names_gives_the_same_fit(fit):
    clean = pd.read_csv("wake.csv", comment="#").iloc[:, :5]
    own = pd.DataFrame(clean.to_numpy() * [0.5, 500, 10, 100, 100], columns=["x", "quer", "c", "k", "k0"])
    own.to_csv("own.txt", sep=";", decimal=",", index=False, encoding="utf-16")
    assert fit(f"wake.csv {INFLOW} -o a.csv")[0] == 0
    assert (
        fit(f"own.txt {INFLOW} --column y=quer --column U=c --unit y=mm --diameter 0.5 --u0 10 -o b.csv")[0]
        == 0
    )
    pd.testing.assert_frame_equal(pd.read_csv("a.csv"), pd.read_csv("b.csv"), atol=1e-8)


def test_parameters_can_be_freed_and_held(fit):
    code, printed = fit("wake.csv --ct 0.75 --ti 0.015 --also x0 --hold x_plateau=5 --centre fitted")
    assert code == 0
    assert "Fixed: x_plateau = 5, c = 0.46" in printed
    assert "There is no estimate at TI = 1.5 %" in printed


@needs_data
def test_a_public_set_needs_only_its_name(fit):
    code, printed = fit("mycek_flume_ti03")
    assert code == 0
    assert "Credit: Mycek" in printed


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("wake.csv --ct 0.75", "give the turbine's --ct and the inflow's --ti"),
        ("wake.csv --ct 0.75 --ti 6", "ti must lie between"),
        (f"none.csv {INFLOW}", "cannot read none.csv"),
        (f"wake.csv {INFLOW} -o wake.csv", "it is the file of measurements"),
        (f"wake.csv {INFLOW} -o out.xyz", "must end in .csv or .json"),
        (f"wake.csv {INFLOW} --column U", "--column takes NAME=VALUE"),
        (f"wake.csv {INFLOW} --column U=speed", "there is no column 'speed'"),
        (f"wake.csv {INFLOW} --hold psi_slope=0", "--hold takes"),
        (f"wake.csv {INFLOW} --hold x0=1 --also x0", "cannot be both fixed and fitted"),
        (f"wake.csv {INFLOW} --closure coupled --hold c_psi=1", "cannot be both fixed and fitted"),
        (f"wake.csv {INFLOW} --closure coupled --hold x0=1", "Only the prescribed wake reads it"),
        (f"wake.csv {INFLOW} --centre middle", "unknown centre"),
        ("exawind_les --u0 8", "takes no options for reading"),
    ],
)
def test_errors_name_their_cause(fit, line, message):
    code, printed = fit(line)
    assert code == 1
    assert message in printed


def test_the_answer_and_the_warnings_come_before_the_notes(fit):
    lines = fit(f"wake.csv {INFLOW}")[1].splitlines()
    assert lines[0].startswith("Fitted to wake.csv")
    assert lines.index("Warnings") < 12 < lines.index("Read")


def test_a_failed_check_leads_the_output_and_reaches_both_exports(fit):
    table = pd.read_csv("wake.csv", comment="#")
    table.assign(y_D=table["y_D"] + 2).to_csv("wall.csv", index=False)
    code, printed = fit(f"wall.csv {INFLOW} -o out.csv -o out.json")
    assert code == 0
    for text in (printed[:200], Path("out.csv").read_text(), Path("out.json").read_text(encoding="utf-8")):
        assert "axis lies at y/D = 2" in text
    assert "axis lies" not in fit(f"wall.csv {INFLOW} --centre 2")[1]


def test_nonsense_is_an_error_with_the_flag_that_cures_it(fit):
    table = pd.read_csv("wake.csv", comment="#")
    table.assign(y_D=2 * table["y_D"]).to_csv("radii.csv", index=False)
    code, printed = fit(f"radii.csv {INFLOW} -o out.csv")
    assert (code, Path("out.csv").exists()) == (1, False)
    # The data cannot show whether x is in radii too, so both cures are choices, and neither is advised.
    assert [line.rpartition(": ")[2] for line in printed.splitlines() if "--unit" in line] == [
        "--unit x=R --unit y=R",
        "--unit y=R",
    ]
    assert "Try:" not in printed
    assert fit(f"radii.csv {INFLOW} --unit y=R")[1].startswith("Fitted to")
    assert "rotor radii" in fit(f"radii.csv {INFLOW} --force")[1][:400]


def test_the_advised_flags_cure_a_file_that_was_normalised_by_a_wrong_speed(fit):
    table = pd.read_csv("wake.csv", comment="#").iloc[:, :5]
    (table * [1, 1, 1.2, 1.44, 1.44]).to_csv("fast.csv", index=False)
    code, printed = fit(f"fast.csv {INFLOW} --u0 1.2")
    (flags,) = re.findall(r"Try: (.*)", printed)
    assert (code, fit(f"fast.csv {INFLOW} --u0 1.2 {flags} -o cured.csv")[0]) == (1, 0)
    cured = pd.read_csv("cured.csv").query("x_D >= 3").pivot(index="x_D", columns="r_D", values="kw_U02")
    truth = TRUTH.solve(cured.index, cured.columns).kw
    np.testing.assert_allclose(cured, truth, atol=0.06 * truth.max())  # twice the example's noise


def test_a_question_of_the_reader_comes_with_flags_that_answer_it(fit):
    table = pd.read_csv("wake.csv", comment="#").iloc[:, :4]
    table["TI"] = (table.pop("k_U02") / 1.5) ** 0.5
    table.to_csv("ti.csv", index=False)
    code, printed = fit(f"ti.csv {INFLOW}")
    assert (code, "--intensity total\n" in printed, "Python" in printed) == (1, True, False)
    assert fit(f"ti.csv {INFLOW} --intensity total")[0] == 0


def test_the_csv_has_its_provenance_and_still_reads_as_plain_numbers(fit):
    shutil.copy("wake.csv", name := '=尾流,a;"b"#.csv')
    assert fit(f"{name} {INFLOW} -o out.csv")[0] == 0
    table = pd.read_csv("out.csv")
    *released, provenance = table
    assert released == RELEASED_COLUMNS
    for words in (f"wakecore {__version__}", "ct=0.75", "(fitted: 95 % interval", "own data"):
        assert words in provenance
    pd.testing.assert_frame_equal(pd.read_csv("out.csv", comment="#"), table)
    assert len(table.dropna().groupby("x_D").mean()) == len(STATIONS)
    with open("out.csv", encoding="ascii", newline="") as stream:
        assert [float(row["x_D"]) for row in csv.DictReader(stream)] == table["x_D"].tolist()
    assert np.genfromtxt("out.csv", delimiter=",", names=True).shape == (len(table),)


def test_the_coupled_wake_and_a_file_of_velocities(fit):
    code, printed = fit(f"wake.csv {INFLOW} --closure coupled --hold edge=0.07 -o out.json")
    saved = ScenarioFile.open("out.json").scenario
    assert (code, saved.closure, saved.edge) == (0, "coupled", 0.07)
    assert list(saved.fitted.values) == ["c_mixing", "c_psi"]
    pd.read_csv("wake.csv", comment="#").iloc[:, :3].to_csv("u.csv", index=False)
    code, printed = fit(f"u.csv {INFLOW} --hold c_psi=1 -o out.csv")
    assert (code, "Fixed: edge = 0.05, c_psi = 1" in printed, "Niayifar" in printed) == (0, True, True)
