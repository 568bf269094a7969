"""HTML in which plain strings stay text, and symbols such as k_w are typeset."""

import re
from collections.abc import Iterable

from markupsafe import Markup, escape

from wakecore.notes import is_verbatim
from wakecore.plots.core.text import SYMBOL

_VOID = ("input", "br", "hr")


def typeset(text: str) -> Markup:
    if is_verbatim(text) or isinstance(text, Markup):
        return escape(text)

    def symbol(match: re.Match[str]) -> str:
        return f"<i>{match[3]}</i>" if match[3] else f"<i>{match[1]}</i><sub>{match[2]}</sub>"

    return Markup(SYMBOL.sub(symbol, str(escape(text))))


def tag(element: str, /, *content: object, **attributes: object) -> Markup:
    """An element. `cls` is its class, `data_name` becomes data-name, and None or False leaves one out."""
    written = "".join(
        f" {'class' if name == 'cls' else name.rstrip('_').replace('_', '-')}"
        + ("" if value is True else f'="{escape(str(value))}"')
        for name, value in attributes.items()
        if value is not None and value is not False
    )
    if element in _VOID:
        return Markup(f"<{element}{written}>")
    return Markup(f"<{element}{written}>{joined(content)}</{element}>")


def joined(pieces: Iterable[object], between: str = "") -> Markup:
    return escape(between).join(escape(piece) for piece in pieces if piece is not None)


def part(name: str, element: str = "div", /, **attributes: object) -> Markup:
    """A place that `Block.show` fills."""
    return tag(element, data_part=name, **attributes)


def slot(name: str, /, **attributes: object) -> Markup:
    """A place for a plot or another block."""
    return tag("div", data_slot=name, **attributes)


def note(text: str, kind: str = "info") -> Markup:
    """A remark beside what it concerns. `kind` is "info", "warning" or "error"."""
    return tag("p", typeset(text), cls=f"note {kind}")


def table(header: Iterable[object], rows: Iterable[Iterable[object]]) -> Markup:
    """A table whose first column names its rows."""
    head = tag("tr", *(tag("th", cell, scope="col") for cell in header))
    body = (
        tag("tr", tag("th", first, scope="row"), *(tag("td", cell) for cell in rest)) for first, *rest in rows
    )
    return tag("table", tag("thead", head), tag("tbody", *body))
