import io
import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from wakecore import InputError, Scenario, ScenarioFile, __version__
from wakecore.studies import local_sensitivity, sobol, sweep

SCENARIO = Scenario.preset("fs", ct=0.6)
RANGES = {"x0": (-1, 1), "nu_plateau": (0.002, 0.03, "log")}


@pytest.fixture(scope="module", params=["sweep", "grid", "local", "sobol"])
def study(request):
    return {
        "sweep": lambda: sweep(SCENARIO, {"x0": (-1, 1)}, points=3),
        "grid": lambda: sweep(SCENARIO, RANGES, points=3),
        "local": lambda: local_sensitivity(SCENARIO, ["c"]),
        "sobol": lambda: sobol(SCENARIO, RANGES, samples=4, seed=9),
    }[request.param]()


def test_netcdf_holds_everything(study, tmp_path):
    study.save(tmp_path / "study.nc")
    stored = xr.load_dataset(tmp_path / "study.nc")
    xr.testing.assert_equal(stored, study.dataset)
    assert stored.attrs["wakecore_version"] == __version__
    assert json.loads(stored.attrs["notes"]) == list(study.notes)


def test_each_table_is_a_csv(study):
    for name in study.tables:
        stored = pd.read_csv(io.BytesIO(study.to_bytes(".csv", name)), comment="#")
        pd.testing.assert_frame_equal(stored, study.table(name), check_dtype=False, rtol=1e-8)
        assert stored.columns.is_unique


@pytest.mark.parametrize("suffix", [".csv", ".nc"])
def test_a_file_gives_its_scenario_back(study, tmp_path, suffix):
    study.save(tmp_path / f"study{suffix}")
    assert ScenarioFile.open(tmp_path / f"study{suffix}").scenario.to_dict() == SCENARIO.to_dict()


def test_a_file_says_enough_to_repeat_its_study():
    first = sobol(SCENARIO, RANGES, quantity="point_kw", samples=4, seed=9, x=5, r=0.2)
    lines = [
        line[2:].split(": ", 1) for line in first.to_bytes(".csv").decode().splitlines() if line[0] == "#"
    ]
    about = {name: json.loads(value) for name, value in lines}
    options = {name: about[name] for name in ("quantity", "samples", "seed", "x", "r", "rtol")}
    again = sobol(Scenario(**about["scenario"]), about["ranges"], **options)
    assert np.array_equal(again.dataset.total, first.dataset.total)


def test_bad_names_are_refused(study, tmp_path):
    with pytest.raises(InputError, match="unknown table"):
        study.table("nothing")
    with pytest.raises(InputError, match="must end in"):
        study.save(tmp_path / "study.txt")
    with pytest.raises(InputError, match="holds every table"):
        study.save(tmp_path / "study.nc", study.tables[0])
