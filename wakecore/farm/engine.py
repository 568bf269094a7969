"""Checks whether PyWake is installed, without importing it, which takes seconds."""

from importlib.util import find_spec

from wakecore.errors import WakecoreError

INSTALL = "pip install 'wakecore[farm]'"


class MissingExtraError(WakecoreError, ImportError):
    """PyWake is not installed."""


def has_pywake() -> bool:
    try:
        return find_spec("py_wake") is not None
    except ImportError:
        return False


def require_pywake() -> None:
    if not has_pywake():
        raise MissingExtraError(f"wind farms need PyWake, which is the extra `farm`: {INSTALL}")
