"""`wakecore vertical`, and the vertical sets in `wakecore validate`."""

import json
import re

import pytest

from tests.measured.vertical import sheared_table
from wakecore.cli import main
from wakecore.measured import VERTICAL_SETS, published_vertical_scoreboard

FLAGS = ["--ct", "0.7", "--ti", "0.08", "--diameter", "100", "--u0", "10"]


@pytest.fixture
def run(capsys):
    def command(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([*map(str, arguments)])
        return stopped.value.code, "".join(capsys.readouterr())

    return command


def test_each_refusal_leads_on_to_the_scores_and_the_picture(run, tmp_path):
    file, picture = tmp_path / "mast.csv", tmp_path / "mast.svg"
    sheared_table().drop(columns="U_in").to_csv(file, index=False)
    for more in ([], ["--column", "y=z"]):
        code, printed = run("fit", file, *FLAGS, *more)
        assert (code, "wakecore vertical" in printed) == (1, True)
    assert "--hub-height" in run("vertical", file, *FLAGS)[1]
    assert "--shear 0.14" in run("vertical", file, *FLAGS, "--rotor", "z=80")[1]
    code, printed = run("vertical", file, *FLAGS, "--hub-height", "0.8", "--shear", "0.14", "-o", picture)
    assert code == 0
    assert len(re.findall(r"Sheared wake +0\.0 %", printed)) == 2
    assert b"<svg" in picture.read_bytes()


def test_validate_prints_and_writes_the_vertical_scoreboard(run, tmp_path):
    code, printed = run("validate", "--published", "--vertical-output", tmp_path / "board.json")
    assert code == 0
    assert list(json.loads((tmp_path / "board.json").read_text(encoding="utf-8"))) == list(VERTICAL_SETS)
    for name, scores in published_vertical_scoreboard().items():
        own = printed.partition(f"\n{name}: ")[2]
        assert (
            re.search(r"Sheared wake +(\S+) %", own)[1] == f"{100 * scores.kw['sheared'].profile_error:.1f}"
        )
        assert VERTICAL_SETS[name].credit in own
