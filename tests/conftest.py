"""Marks the quick subset of the tests, which `make test-quick` runs."""

from pathlib import Path

import pytest

# These start browsers, servers, notebooks or worker processes, draw whole pages, or solve farms.
SLOW_FOLDERS = {"browser", "cli", "dashboard", "farm", "plots", "studies"}
# These run the manual's examples, or read and fit hundreds of wakes.
SLOW_FILES = {"test_manual.py", "test_calibration.py", "test_checks.py", "test_cures.py"}
# What users have stored must always open, so its tests are run although their folder is slow.
QUICK_FILES = {"test_link.py"}


def is_quick(path):
    folder = path.relative_to(Path(__file__).parent).parts[0]
    return path.name in QUICK_FILES or not (folder in SLOW_FOLDERS or path.name in SLOW_FILES)


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    for item in items:
        if is_quick(item.path):
            item.add_marker(pytest.mark.quick)
