"""Where the tests find the public sets. They are never fetched."""

import os
from pathlib import Path

import pytest

from wakecore.measured import PUBLIC_SETS

FOLDER = Path(os.environ.get("WAKECORE_DATA") or "unset").resolve()
needs_data = pytest.mark.skipif(
    not all((FOLDER / name / "raw").is_dir() for name in PUBLIC_SETS),
    reason="WAKECORE_DATA does not name a folder with the public sets",
)
EXAMPLE = Path(__file__).parents[2] / "assets" / "example_wake.csv"
