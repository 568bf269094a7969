"""The marker for tests that cannot run on every operating system."""

import os

import pytest

needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs fork, FIFOs or POSIX signals")
