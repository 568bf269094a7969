"""`wakecore validate`, and the manual's copy of its table."""

import json
from pathlib import Path

import pytest

from tests.measured.public import needs_data
from wakecore.cli import main
from wakecore.measured import PUBLIC_SETS, published_scoreboard
from wakecore.measured.scoreboard import ROWS


@pytest.fixture
def validate(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(["validate", *map(str, arguments)])
        return stopped.value.code, "".join(capsys.readouterr())

    return run


def assert_every_row(printed):
    for row in ROWS.values():
        assert printed.count(f"\n  {row.label}  ") == len(PUBLIC_SETS)
    assert printed.count("Credit:") == len(PUBLIC_SETS)


@needs_data
def test_a_fresh_run_prints_every_row_and_can_be_stored(validate, tmp_path):
    code, printed = validate("-o", tmp_path / "board.json")
    assert code == 0
    assert_every_row(printed)
    assert list(json.loads((tmp_path / "board.json").read_text(encoding="utf-8"))) == list(PUBLIC_SETS)


def test_without_the_data_it_says_what_to_do(validate, tmp_path, monkeypatch):
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))
    code, printed = validate()
    assert code == 1
    assert printed.count("is missing") == len(PUBLIC_SETS)
    assert "--published" in printed
    code, printed = validate("--published")
    assert code == 0
    assert_every_row(printed)


def test_the_manual_carries_the_published_table():
    manual = (Path(__file__).parents[2] / "docs" / "data.md").read_text(encoding="utf-8")
    for key, row in ROWS.items():
        scores = [standing.scores[key] for standing in published_scoreboard().values()]
        cells = [f"{100 * score.profile_error:.1f} / {100 * score.peak_error:.1f}" for score in scores]
        assert f"| {' | '.join([row.label, row.saw, *cells])} |" in manual
