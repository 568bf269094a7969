"""The errors that wakecore raises on purpose. Their messages are written for users."""

from collections.abc import Iterable
from difflib import get_close_matches


class WakecoreError(Exception):
    """Base of every error that has a cause the user can act on."""


class InputError(WakecoreError, ValueError):
    """A value, name or file that cannot be used."""


class ConvergenceError(WakecoreError, RuntimeError):
    """The solver could not reach the requested tolerance."""


def short_repr(value: object) -> str:
    """Return the repr of a user's value, shortened to one line for a message."""
    text = " ".join(map(str.strip, repr(value).splitlines()))
    return text if len(text) <= 60 else text[:57] + "..."


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """Build the error for a misspelt name, with the nearest known one or else all of them."""
    names = list(known)
    nearest = get_close_matches(str(name)[:100].lower(), names, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(names)}"
    return InputError(f"unknown {kind} {short_repr(name)}: {hint}")
