"""Functions that build HTML. Plain strings are always escaped; only Markup is taken as HTML."""

import re
from collections.abc import Iterable

from markupsafe import Markup, escape

from wakecore.notes import is_verbatim
from wakecore.plots.core.render.text import SYMBOL

_WITHOUT_END_TAG = ("input", "br", "hr")
_SPACE_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|(?:D|m|m/s)\b)")


def typeset(text: str) -> Markup:
    """Escape a text, and set symbols such as k_w in italics with a subscript.

    A number and its unit stay on one line. Verbatim text stays plain.
    """
    if is_verbatim(text) or isinstance(text, Markup):
        return escape(text)

    def symbol(match: re.Match[str]) -> str:
        return f"<i>{match[3]}</i>" if match[3] else f"<i>{match[1]}</i><sub>{match[2]}</sub>"

    unbroken = _SPACE_BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text)
    return Markup(SYMBOL.sub(symbol, str(escape(unbroken))))


def tag(element: str, /, *content: object, **attributes: object) -> Markup:
    """Build an HTML element. Content that is None is left out.

    The attribute `cls` is written as class, `for_` as for, and `data_name` as data-name. True writes an
    attribute without a value, and None or False leaves it out.
    """
    written = "".join(
        _attribute(name, value)
        for name, value in attributes.items()
        if value is not None and value is not False
    )
    if element in _WITHOUT_END_TAG:
        return Markup(f"<{element}{written}>")
    return Markup(f"<{element}{written}>{joined(content)}</{element}>")


def joined(pieces: Iterable[object], between: str = "") -> Markup:
    """Join pieces of text or HTML, and skip those that are None."""
    return Markup(str(escape(between)).join([escape(piece) for piece in pieces if piece is not None]))


def part(name: str, element: str = "div", /, **attributes: object) -> Markup:
    """Build an empty element whose content `Block.show` sets under this name."""
    return tag(element, data_part=name, **attributes)


def slot(name: str, /, **attributes: object) -> Markup:
    """Build an empty element that holds the plot or block which `Block` is given under this name."""
    return tag("div", data_slot=name, **attributes)


def note(text: str, kind: str = "info") -> Markup:
    """Build a short highlighted paragraph. `kind` is "info", "warning" or "error"."""
    return tag("p", typeset(text), cls=f"note {kind}")


def table(header: Iterable[object], rows: Iterable[Iterable[object]]) -> Markup:
    """Build a table whose first column names its rows."""
    head = tag("tr", *(tag("th", cell, scope="col") for cell in header))
    body = (
        tag("tr", tag("th", first, scope="row"), *(tag("td", cell) for cell in rest)) for first, *rest in rows
    )
    return tag("table", tag("thead", head), tag("tbody", *body))


def _attribute(name: str, value: object) -> str:
    html_name = "class" if name == "cls" else name.rstrip("_").replace("_", "-")
    return f" {html_name}" if value is True else f' {html_name}="{escape(str(value))}"'
