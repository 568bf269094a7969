"""The scores on measured rows, and what happens without PyWake or the data."""

import os
import subprocess
import sys

import numpy as np
import pytest

import wakecore.farm
from wakecore.farm import engine, scoring

needs_rows = pytest.mark.skipif(
    not (
        engine.has_pywake() and os.path.isdir(os.path.join(os.environ.get("WAKECORE_DATA", ""), "farm_rows"))
    ),
    reason="needs PyWake, and WAKECORE_DATA with farm_rows",
)


@needs_rows
def test_the_stored_scores_are_current():
    models = {key: scoring.FARM_MODELS[key] for key in ("coupled", "niayifar")}
    scores, stored = scoring.farm_scores(models), scoring.published_farm_scores()
    for key in models:
        assert scores[key] == pytest.approx(stored[key], abs=1e-4)
    # From a separate script with the same measure, to one decimal of a per cent.
    assert list(scores["niayifar"].values()) == pytest.approx([0.010, 0.034, 0.086], abs=5e-4)
    assert np.mean(list(scores["coupled"].values())) <= 0.055


def test_the_weights_are_a_blurred_bin():
    # The variances of a uniform bin of 5° and of a Gaussian add.
    offsets, weights = scoring.direction_average(3)
    assert weights @ offsets**2 == pytest.approx(25 / 12 + 9, rel=1e-6)


def test_without_pywake_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(engine, "find_spec", lambda name: None)
    assert "wakecore[farm]" in scoring.farm_report(published=False)
    assert "Niayifar" in scoring.farm_report(published=True)
    with pytest.raises(ImportError, match=r"wakecore\[farm\]"):
        wakecore.farm.wind_farm_model  # noqa: B018


def test_without_the_data_it_says_so(monkeypatch, tmp_path):
    pytest.importorskip("py_wake")
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))
    assert "is missing" in scoring.farm_report(published=False)


def test_pywake_is_not_imported_until_a_model_is_used():
    code = "import sys, wakecore.farm.scoring as s; s.farm_report(published=True)"
    code += "; sys.exit('py_wake' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
