"""`wakecore solve`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.problems import error_of_peak, reference
from wakecore import Scenario, ScenarioFile
from wakecore.cli import main
from wakecore.scenario import PARAMETERS

FORMAT_1 = Path(__file__).parents[1] / "stored" / "format-1.json"


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder, and return its exit code and all that it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")

    def run(line, *more):
        with pytest.raises(SystemExit) as stopped:
            main(["solve", *line.split(), *map(str, more)])
        return stopped.value.code, "".join(capsys.readouterr())

    return run


def test_csv_holds_the_reference_values(solve):
    x, r, exact = reference("preset_fs")
    code, _ = solve(
        "--preset fs -o out.csv --rtol 1e-6 --x", ",".join(map(str, x)), "--r", ",".join(map(str, r))
    )
    assert code == 0
    assert error_of_peak(pd.read_csv("out.csv", comment="#").kw_U02.to_numpy(), exact.ravel()) < 1e-6


def test_netcdf_holds_the_default_grid(solve):
    assert solve("--ct 0.6 --x0 -1 --nu-plateau 0.01 --psi_slope 0.01 -o out.NC")[0] == 0
    expected = Scenario(ct=0.6, x0=-1, nu_plateau=0.01, psi_slope=0.01).solve()
    assert np.array_equal(xr.load_dataset("out.NC", engine="scipy").kw, expected.kw)


def test_flags_override_a_scenario_file(solve):
    solve("--ct 0.7 --x 3:7:3 --r 0 -o out.csv --scenario", FORMAT_1)
    assert ScenarioFile.open("out.csv").scenario.changes(ScenarioFile.open(FORMAT_1).scenario) == {"ct": 0.7}
    assert pd.read_csv("out.csv", comment="#").x_D.tolist() == [3, 5, 7]


def test_a_held_width_and_an_idle_flag_are_reported(solve):
    _, printed = solve("--profile gaussian --sigma0 0.1 --r0 0.1 --x 5 -o out.csv")
    assert "r0 has no effect" in printed
    assert f"from x = 0.00 to {((0.48 / 8) ** 0.5 - 0.1) / 0.022:.2f} D" in printed


@pytest.mark.parametrize(
    ("flags", "shape"),
    [
        ("--in-shear vertical", (301, 1, 201)),
        ("--in-shear rotor --x 5", (1, 201, 201)),
        ("--in-shear volume", (61, 51, 51)),
        ("--x 3,20 --y -1:1:3 --z -0.5,0.5", (2, 3, 2)),
    ],
)
def test_it_writes_a_plane_or_a_volume_in_shear(solve, flags, shape):
    code, printed = solve(f"--shear 0.2 --hub-height 0.8 -o out.nc {flags}")
    dataset, sheared = xr.load_dataset("out.nc"), Scenario(shear=0.2, hub_height=0.8).solve().in_shear()
    assert (code, dataset.kw.shape, "no effect" in printed) == (0, shape, False)
    np.testing.assert_array_equal(dataset.kw, sheared.kw(dataset.x, dataset.y, dataset.z))
    assert all(note in printed for note in sheared.notes)


def test_a_shear_flag_without_a_sheared_output_is_reported(solve):
    assert "shear has no effect" in solve("--shear 0.2 --x 5 -o out.csv")[1]


def test_help_lists_every_parameter(solve):
    _, printed = solve("--help")
    assert all(name.replace("_", "-") in printed for name in PARAMETERS)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--ct 7", "ct must lie between"),
        ("--z -1:1:5", "below the ground"),
        ("--in-shear rotor --r 1", "--r is for the round wake"),
        ("--y 0:1:1000", "too large"),
        ("--ct nan", "ct must be finite"),
        ("--ct abc", "ct must be a number"),
        ("--profile top_hat", "choose from gaussian"),
        ("--preset xy", "unknown preset"),
        ("--cct 0.5", "No such option"),
        ("--r=-1", "r must not be negative"),
        ("--x 1:2", "START:STOP:COUNT"),
        ("--x 0:inf:5", "x must be finite"),
        ("--x 0:9:9000 --r 0:2:9000", "too large"),
        ("--rtol 0", "rtol must lie between"),
        ("--scenario absent.json", "cannot read absent.json"),
        ("--scenario a.json --preset fs", "not both"),
        ("-o out.txt", "must end in .csv or .nc"),
        ("-o absent/out.csv", "does not exist"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(solve, line, cause):
    code, printed = solve(f"-o out.csv {line}")
    assert code != 0
    assert cause in printed
    assert not list(Path().iterdir())
