"""Typesets the symbols in plain labels, such as "k_w/U_0²", for Bokeh and for Matplotlib."""

import re
import textwrap
from collections.abc import Iterable
from functools import cache

from matplotlib import font_manager

from wakecore.notes import is_verbatim, verbatim

# One letter with a subscript, or one of the paper's symbols by itself.
SYMBOL = re.compile(
    r"(?<![A-Za-z0-9_'’])([A-Za-zα-ωΨ])_([A-Za-z0-9εψΨ]+)"
    r"|(?<![A-Za-z0-9_'’])([cxrCDUσνα]|[yz](?=/D| \[m| = ))(?![A-Za-z_'’])"
)
FONT = "DejaVu Sans"  # comes with Matplotlib
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def for_bokeh(text: str) -> str:
    """Write numeric subscripts in Unicode. Bokeh's canvas cannot typeset any others."""

    def symbol(match: re.Match[str]) -> str:
        return match[1] + match[2].translate(_SUBSCRIPTS) if (match[2] or "").isdigit() else match[0]

    return str(text) if is_verbatim(text) else SYMBOL.sub(symbol, text)


def for_matplotlib(text: str) -> str:
    def symbol(match: re.Match[str]) -> str:
        return f"${match[3]}$" if match[3] else rf"${match[1]}_\mathrm{{{match[2]}}}$"

    escaped = text.replace("$", r"\$")
    # In a line with mathematics, Matplotlib looks in no other font for what its own lacks.
    return escaped if is_verbatim(text) or _missing_characters(text) else SYMBOL.sub(symbol, escaped)


def wrapped(paragraphs: Iterable[str], letters: int) -> list[str]:
    """Wrap paragraphs into lines of about `letters` characters. Verbatim text stays verbatim."""
    lines: list[str] = []
    for text in paragraphs:
        has_wide_glyphs = len(_missing_characters(text)) > 10  # such as Chinese ones
        pieces = textwrap.wrap(text, letters // 2 if has_wide_glyphs else letters)
        lines += map(verbatim, pieces) if is_verbatim(text) else pieces
    return lines


def fonts_for(text: str) -> tuple[list[str], str]:
    """Find installed font families that cover this text. Also returns the characters that none has."""
    families, missing = [FONT], _missing_characters(text)
    if not missing:
        return families, ""
    regular = (font for font in font_manager.fontManager.ttflist if font.style == "normal")
    for font in sorted(regular, key=lambda font: ("Sans" not in font.name, font.weight != 400, font.name)):
        if missing and "Last Resort" not in font.name:  # that one has a box for every character
            found = missing & _characters(font.fname)
            if found:
                families.append(font.name)
                missing -= found
    return families, "".join(sorted(missing))


def _missing_characters(text: str) -> set[str]:
    return set(text) - _own_characters()


@cache
def _own_characters() -> frozenset[str]:
    return _characters(font_manager.findfont(FONT)) | {"\n"}


def _characters(path: str) -> frozenset[str]:
    try:
        return frozenset(map(chr, font_manager.get_font(path).get_charmap()))
    except (OSError, RuntimeError):  # removed since Matplotlib listed it, or one that it cannot draw
        return frozenset()
