"""`wakecore validate`, and the manual's copy of its table."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from tests.measured.public import needs_data
from wakecore import Scenario
from wakecore.cli import main
from wakecore.evidence.summary import coverage_by_site, evidence_from, stored_board
from wakecore.farm import scoring
from wakecore.measured import PUBLIC_SETS, published_scoreboard
from wakecore.measured.public.scoreboard import TABLES, mean_errors

MANUAL = (Path(__file__).parents[2] / "docs" / "evidence.md").read_text(encoding="utf-8")


@pytest.fixture
def validate(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(["validate", *map(str, arguments)])
        return stopped.value.code, "".join(capsys.readouterr())

    return run


def assert_every_row(printed):
    assert "measured rows of turbines" in printed
    published = published_scoreboard(every_set=True)
    for name, text in zip(
        PUBLIC_SETS, re.split(f"\n(?:{'|'.join(PUBLIC_SETS)}): ", printed)[1:], strict=True
    ):
        assert "Credit:" in text
        for row, score in (*published[name].rows("kw"), *published[name].rows("deficit")):
            assert re.search(rf"{row.label} +{100 * score.profile_error:.1f} %", text), (name, row)


@needs_data
def test_a_refit_gives_the_published_scoreboard_and_the_default_constants(validate, tmp_path, monkeypatch):
    monkeypatch.setattr(scoring, "farm_scores", scoring.published_farm_scores)  # They have their own test.
    code, printed = validate("--refit", "-o", tmp_path / "board.json")
    assert code == 0
    fresh = json.loads((tmp_path / "board.json").read_text(encoding="utf-8"))
    assert list(fresh) == list(PUBLIC_SETS)
    for name, published in published_scoreboard(every_set=True).items():
        assert fresh[name]["constants"] == pytest.approx(published.constants, rel=0.03)
        for part in ("scores", "deficit_scores"):
            errors = {row: score.profile_error for row, score in getattr(published, part).items()}
            found = {row: np.mean(score["profile_errors"]) for row, score in fresh[name][part].items()}
            assert found == pytest.approx(errors, abs=5e-3)
    assert fresh["nibe_les"]["constants"] == fresh["nibe_field"]["constants"]
    assert evidence_from(fresh) == evidence_from(stored_board())
    unseen = [name for name, entry in fresh.items() if not entry["constants"]]
    assert unseen == ["nrel5mw_les_ti13", "nrel5mw_rans_kefp_ti13"]
    # The defaults come from another code. The optimum is shallow in c_psi.
    refitted = [float(value) for value in re.search(r"defaults' 8 sets(.*)", printed)[1].split()]
    assert refitted == pytest.approx([Scenario.c_mixing, Scenario.c_psi], rel=0.1)


def test_without_the_data_it_says_what_to_do(validate, tmp_path, monkeypatch):
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))
    code, printed = validate()
    assert code == 1
    assert printed.count("is missing") >= len(PUBLIC_SETS)
    assert "--published" in printed
    code, printed = validate("--published")
    assert code == 0
    assert_every_row(printed)


@pytest.mark.parametrize("field", TABLES)
def test_the_manual_carries_the_published_table(field):
    rows = TABLES[field].rows
    for key, (by_set, mean) in mean_errors(published_scoreboard(every_set=True), field).items():
        cells = [f"{100 * error:.1f}" for error in (*by_set.values(), mean)]
        assert f"| {' | '.join([rows[key].label, rows[key].saw, *cells])} |" in MANUAL


def test_the_manual_carries_the_band_and_its_coverage():
    board = stored_board()
    for low, high in evidence_from(board).factors.values():
        assert f"| {low:.2f} to {high:.2f} |" in MANUAL
    peak = coverage_by_site(board, "max_kw")
    for site, rotor in coverage_by_site(board, "rotor_intensity").items():
        cells = [f"{each.held} ({each.held_refitted})" for each in (rotor, peak[site])]
        assert f"| {site} | {rotor.stations} | {' | '.join(cells)} |" in MANUAL
