"""Counts and lists, as notes and messages spell them."""

from collections.abc import Iterable


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: Iterable[object], *, most: int = 6) -> str:
    """Join items as "a, b and c". A long list ends with the number of items that are left out."""
    words = [f"{item:.4g}" if isinstance(item, float) else str(item) for item in items]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
