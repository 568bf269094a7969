"""Scenario files. Those in stored/ were written by a released version: never write them again."""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.scenarios import random_scenario
from wakecore import InputError, Pin, Scenario, ScenarioFile
from wakecore.files.scenario_file import MAX_FILE_BYTES
from wakecore.scenario import Fitted

STORED = Path(__file__).parent / "stored"
FORMAT_1 = (STORED / "format-1.json").read_text(encoding="utf-8")
# It is no preset, so the two parameters that its release lacked have their defaults.
LIVE = Scenario.preset("fs", ct=0.6, x0=-0.5, shear=Scenario.shear, hub_height=Scenario.hub_height).to_dict()


def edited(**entries):
    return json.dumps(json.loads(FORMAT_1) | entries).encode()


def test_a_file_of_format_1_opens():
    opened = ScenarioFile.open(STORED / "format-1.json")
    assert opened.scenario.to_dict() == LIVE
    assert [pin.name for pin in opened.pins] == ["Größer σ", "Measured"]
    assert opened.pins[0].scenario.changes() == {"profile": "gaussian", "sigma0": 0.3}
    assert opened.pins[1].scenario.measured_deficit.amplitudes == (0.5, 0.3)
    np.testing.assert_array_equal(opened.points.kw, [np.nan, 0.004])
    assert json.loads(opened.to_json())["points"] == json.loads(FORMAT_1)["points"]


def test_a_file_of_format_2_opens():
    opened = ScenarioFile.open(STORED / "format-2.json")
    assert opened.scenario.changes() == {"ct": 0.8, "closure": "coupled", "c_mixing": 0.5}
    assert opened.scenario.fitted == Fitted("Tunnel, by A. Lab", {"c_mixing": 0.5}, ("The axis is off.",))
    assert opened.pins[0].scenario.changes() == Scenario.preset("fs").changes()
    assert (opened.points.credit, opened.points.deficit.tolist()) == ("A. Lab", [0.3])


@pytest.mark.parametrize("name", ["export-0.2.0.csv", "export-0.2.0.nc"])
def test_a_prediction_s_export_opens_as_its_scenario(name):
    expected = ScenarioFile.open(STORED / "format-2.json").scenario
    opened = ScenarioFile.open(STORED / name).scenario
    assert (opened.to_dict(), opened.fitted) == (expected.to_dict(), expected.fitted)


@pytest.mark.parametrize("name", ["export-0.1.0.csv", "export-0.1.0.nc"])
def test_an_export_opens_as_its_scenario(name):
    assert ScenarioFile.open(STORED / name).scenario.to_dict() == LIVE


@pytest.mark.parametrize("seed", range(5))
def test_any_scenario_comes_back_exactly(seed, tmp_path):
    scenario, pin = random_scenario(seed), Pin('<b>"a", b</b>', random_scenario(seed + 100))
    ScenarioFile(scenario, (pin,)).save(tmp_path / "case.json")
    opened = ScenarioFile.open(tmp_path / "case.json")
    assert opened.scenario.to_dict() == scenario.to_dict()
    assert [(name, case.to_dict()) for name, case in opened.pins] == [(pin.name, pin.scenario.to_dict())]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("name", ["format-1.json", "export-0.1.0.csv"])
def test_a_file_saved_again_on_windows_opens(name, encoding):
    content = ("\n" + (STORED / name).read_text(encoding="utf-8")).replace("\n", "\r\n").encode(encoding)
    assert ScenarioFile.from_bytes(content).scenario.to_dict() == LIVE


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "it is empty"),
        (FORMAT_1[:200].encode(), "not valid JSON at line"),
        (b"x_D,r_D\n1,2\n", "neither a scenario file nor"),
        (b"[1, 2]", "not a scenario file"),
        (b'{"a":' * 100_000, "nested too deeply"),
        ('{"name": "Größe"}'.encode("cp1252"), "save it as UTF-8"),
        (b"CDF\x01broken", "damaged"),
        (b"{" + b" " * MAX_FILE_BYTES, "at most 12 MB"),
        (FORMAT_1.replace('"ti"', '"ct"', 1).encode(), "'ct' appears twice"),
        (edited(format_version=4), "needs a newer wakecore"),
        (edited(format_version="1"), "whole number"),
        (edited(pin=[]), "did you mean 'pins'"),
        (edited(scenario={"ct": 7}), "ct must lie between"),
        (edited(scenario={"ct": float("nan")}), "ct must be finite"),
        (edited(scenario={"cT": 0.5}), "did you mean 'ct'"),
        (edited(scenario={"self": 0.5}), "unknown parameter"),
        (edited(scenario={"name": 3}), "unknown parameter"),
        (edited(pins=[{"name": "A", "scenario": {"x0": 9}}]), "in the pin 'A', x0"),
        (edited(pins=[{"name": "A", "scenario": {}}] * 2), "already a pin named 'A'"),
        (edited(pins=[{"name": str(n), "scenario": {}} for n in range(6)]), "at most 5"),
        (edited(points={"name": "A", "x": [1], "r": [0, 1], "deficit": [0], "kw": [0]}), "one r each"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_by_name_and_cause(content, cause):
    with pytest.raises(InputError, match=f"cannot open case.json: .*{cause}"):
        ScenarioFile.from_bytes(content, "case.json")


def test_a_missing_file_or_folder_is_named(tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*absent"):
        ScenarioFile.open(tmp_path / "absent.json")
    with pytest.raises(InputError, match=r"cannot write .*absent"):
        ScenarioFile(Scenario()).save(tmp_path / "absent" / "case.json")


@pytest.mark.parametrize("name", ["export-0.3.0.csv", "export-0.3.0.nc"])
def test_an_export_opens_with_its_shear_and_hub_height(name):
    changes = ScenarioFile.open(STORED / name).scenario.changes()
    assert changes == {"ct": 0.8, "closure": "coupled", "shear": 0.2, "hub_height": 1.1}
