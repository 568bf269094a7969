import json

import pandas as pd
import pytest
import xarray as xr

from wakecore import Scenario, studies
from wakecore.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command):
        with pytest.raises(SystemExit) as ended:
            main(command.split())
        return ended.value.code, *capsys.readouterr()

    return run


def test_sobol_writes_the_indices_of_the_library(run):
    code, printed, _ = run(
        "sobol --preset fs --x0 1 --vary ct=0.3:0.8 --vary nu_plateau=0.002:0.03:log --vary alpha=0.8:1.1 "
        "--quantity peak_kw --samples 16 --seed 4 -o out.csv"
    )
    ranges = {"ct": (0.3, 0.8), "nu_plateau": (0.002, 0.03, "log"), "alpha": (0.8, 1.1)}
    expected = studies.sobol(Scenario.preset("fs", x0=1), ranges, samples=16, seed=4).table()
    written = pd.read_csv("out.csv", comment="#")
    assert code == 0
    assert list(written.columns[:3]) == ["parameter", "first_order", "total"]
    pd.testing.assert_frame_equal(written, expected, check_dtype=False, rtol=1e-8)
    assert f"{expected.total[0]:.3f}" in printed
    assert "too small to rank" in printed
    assert "do not move this model's k_w" in printed
    assert "80 solves, 0 failed" in printed


def test_one_flag_takes_several_ranges(run):
    assert run("sweep --vary ct=0.3:0.8 x0=-1:1 --points 3 -o out.nc")[0] == 0
    written = xr.load_dataset("out.nc")
    assert written.peak_kw.dims == ("ct", "x0")
    assert json.loads(written.attrs["ranges"]) == {"ct": [0.3, 0.8, "linear"], "x0": [-1, 1, "linear"]}
    assert written.peak_kw[0, 2] == pytest.approx(Scenario(ct=0.3, x0=1).solve().peak.kw, rel=1e-3)


def test_lists_cases_and_stations(run):
    code, printed, _ = run("sweep --vary ct=0.75,0.8 closure=prescribed,coupled --x 5,9 -o out.nc")
    found = xr.load_dataset("out.nc").rotor_intensity
    assert (code, found.dims) == (0, ("ct", "closure", "at_x"))
    exact = Scenario(ct=0.8, closure="coupled").solve().rotor_intensity([5, 9])
    assert found.sel(ct=0.8, closure="coupled").values == pytest.approx(exact, rel=1e-3)
    assert printed.count("own extension") == 1


def test_sobol_of_a_tip_with_a_distribution(run):
    code, printed, complaint = run(
        "sobol --vary shear=triang(0.5,loc=0.05,scale=0.1) --vary ct=0.4:0.8 --hub-height 0.8 "
        "--quantity top_tip_intensity --x 5 --x 7 --samples 4 -o out.csv"
    )
    assert (code, printed.count("Sobol indices of"), "no effect" in complaint) == (0, 2, False)
    assert list(pd.read_csv("out.csv", comment="#").x_D) == [5, 7, 5, 7]


def test_a_sweep_starts_from_an_export_and_writes_its_profiles(run):
    run("sweep --ct 0.7 --vary c=0.2:0.8 --points 2 -o first.csv")
    assert run("sweep --scenario first.csv --vary c=0.2:0.8 --points 2 --table profiles -o out.csv")[0] == 0
    profile = pd.read_csv("out.csv", comment="#").query("c == 0.8 and x_D == 7")
    exact = Scenario(ct=0.7, c=0.8).solve([7], profile.r_D).kw[0]
    assert profile.kw.values == pytest.approx(exact, abs=1e-3 * exact.max())


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("sweep --vary ct=0.8:0.3 -o out.csv", "is reversed"),
        ("sobol --vary ct=0.5:0.5 -o out.csv", "is empty"),
        ("sobol --vary shear=0:0.2 -o out.csv", "cannot vary shear"),
        ("sobol --vary ct=norm(0.7,0.1) -o out.csv", "out of bounds"),
        ("sobol --vary ct=nrom(0.7,0.1) -o out.csv", "did you mean 'norm'"),
        ("sobol --vary ct=beta(2) -o out.csv", "takes the arguments a, b, loc, scale"),
        ("sobol --vary ct=norm(a) -o out.csv", "a distribution is written"),
        ("sweep --vary ct=0.3:0.8 --x 5;7 -o out.csv", "--x takes numbers"),
        ("sobol --vary ct=0:2 -o out.csv", "out of bounds"),
        ("sobol --vary ct=0.3-0.8 -o out.csv", "a range is written"),
        ("sobol --vary ct=0.3:0.8 --quantity peak -o out.csv", "unknown quantity"),
        ("sobol --vary ct=0.3:0.8 --samples 0 -o out.csv", "samples must be"),
        ("sobol --vary ct=0.3:0.8 --samples 1000000 -o out.txt", "must end in"),
        ("sobol --vary ct=0.3:0.8 --samples 1000000 -o nowhere/out.csv", "does not exist"),
        ("sobol --vary ct=0.3:0.8 --samples 1000000 --table bands -o out.csv", "did you mean 'band'"),
        ("sobol --vary ct=0.3:0.8 --table band -o out.nc", "holds every table"),
        ("sweep --vary ct=0.3:0.8 c=0.2:0.8 --table profiles -o out.csv", "only a sweep of one parameter"),
        ("sweep --vary ct=0.3:0.8 --workers 2 --scheduler= -o out.csv", "not both"),
        ("sweep --vary ct=0.3:0.8 --scheduler= -o out.csv", "must look like"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(run, tmp_path, command, words):
    code, _, complaint = run(command)
    assert code == 1
    assert words in complaint
    assert complaint.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_a_study_speaks_once_of_the_model_and_only_of_its_own_ranges(run):
    _, *streams = run("sweep --closure coupled --vary ct=0.75:0.8 --points 2 -o out.csv")
    assert "".join(streams).count("own extension") == 1
    assert "extrapolat" not in "".join(streams)  # the scenario's own C_T of 0.48 is never solved
