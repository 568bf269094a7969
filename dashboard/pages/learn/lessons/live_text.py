"""Markdown with formulas and {{live numbers}}: typeset once, and filled in at every step of a slider."""

import math
import re
from collections.abc import Callable
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from dashboard.pages.learn.lessons.live_numbers import Expression
from dashboard.pages.learn.lessons.mathml import mathml
from dashboard.pages.learn.lessons.pictures import Pictures
from dashboard.widgets.markup import tag
from wakecore.errors import InputError
from wakecore.plots.core.units import number
from wakecore.plots.lessons.context import LessonContext

# Placeholders for a live number. In Markdown it is its index between private-use characters, and in LaTeX a
# numeral that nobody would write.
_IN_TEXT, _IN_MATH, _END, _NUMERAL = "\ue000", "\ue001", "\ue002", "9081726354"
_PLACE = re.compile(rf"([{_IN_TEXT}{_IN_MATH}])(\d+){_END}")
# A dollar sign before a number is a currency if the next one could not end a formula: that one stands before
# a digit, or at the start of a word. So is a dollar sign that ends an amount, as in "5$ or 6$".
_CURRENCY = re.compile(
    rf"\$[\d{_IN_TEXT}][^$]*(?:\$[\d{_IN_TEXT}]|[\s(]\$[^\s.,;:?)])|(?<=\d)\$[\s.,;)][^$]*\d ?\$"
)


class LiveText:
    """A text with live numbers. A bad formula, picture or number raises InputError; HTML stays text."""

    def __init__(self, source: str, pictures: Pictures | None = None, *, inline: bool = False) -> None:
        self._expressions: list[Expression] = []
        source = re.sub(f"[{_IN_TEXT}-{_END}]", "\ufffd", source)
        marked = re.sub(r"\{\{([^{}]*)\}\}", self._mark, source)
        html = (_MARKDOWN.renderInline if inline else _MARKDOWN.render)(marked, {"pictures": pictures})
        # A wide formula scrolls, also by keyboard, and no line starts with the comma after a formula.
        html = html.replace('<div class="math block">', '<div class="math block" tabindex="0">')
        self._html = re.sub(r"</math></span>([.,;:?)]+)", r"</math>\1</span>", html)
        self._in_math = {int(index): kind == _IN_MATH for kind, index in _PLACE.findall(self._html)}

    def __bool__(self) -> bool:
        return bool(self._html.strip())

    def render(self, context: LessonContext) -> Markup:
        """Return the HTML, with the numbers of this context filled in."""
        return self._with(lambda index: f">{self._written(index, context)}")

    def template(self) -> Markup:
        """Return the HTML with an empty part for each number, so that a slider sends only `numbers`."""
        return self._with(lambda index: f" data-part=number-{index}>")

    def numbers(self, context: LessonContext) -> dict[str, Markup]:
        return {f"number-{index}": Markup(self._written(index, context)) for index in self._in_math}

    def _with(self, content: Callable[[int], str]) -> Markup:
        def element(place: re.Match[str]) -> str:
            start, end = ("<mrow class=live", "</mrow>") if place[1] == _IN_MATH else ("<mark", "</mark>")
            return start + content(int(place[2])) + end

        return Markup(_PLACE.sub(element, self._html))

    def _written(self, index: int, context: LessonContext) -> str:
        expression = self._expressions[index]
        digits, power = _parts(expression.value(context), percent=expression.percent)
        if self._in_math[index]:
            return f"<mn>{digits}</mn>" + (power and f"<mo>×</mo><msup><mn>10</mn><mn>{power}</mn></msup>")
        return digits + (power and f" × 10<sup>{power}</sup>")

    def _mark(self, found: re.Match[str]) -> str:
        self._expressions.append(Expression.parsed(found[1]))
        return f"{_IN_TEXT}{len(self._expressions) - 1}{_END}"


def sections(source: str) -> dict[str, str]:
    """Split Markdown at its "## Headings". The key "" holds the text before the first one."""
    before, *rest = re.split(r"^## +(.+?)[ #]*$", source, flags=re.MULTILINE)
    found = {"": before}
    for heading, text in zip(rest[::2], rest[1::2], strict=True):
        if heading.capitalize() in found:
            raise InputError(f'the heading "## {heading}" appears twice')
        found[heading.capitalize()] = text
    return found


def _parts(value: float, *, percent: bool) -> tuple[str, str]:
    """Format a value as its digits, with any per cent sign, and its power of ten."""
    if not math.isfinite(value):
        return "–", ""
    if percent:
        return number(round(100 * value, 1 if abs(value) < 0.1 else 0) + 0, 6) + "\u202f%", ""
    digits, _, power = number(value + 0).partition("e")
    return digits, power.lstrip("+0")


def _formula(latex: str, options: dict[str, Any]) -> str:
    typeset = mathml(_PLACE.sub(rf"{{{_NUMERAL}\2}}", latex), display=options["display_mode"])
    typeset = re.sub(rf"<mn[^>]*>{_NUMERAL}(\d+)</mn>", rf"{_IN_MATH}\1{_END}", typeset)
    if _NUMERAL in typeset:
        raise InputError("a live number cannot stand inside a formula's text")
    return typeset


def _currency(state: StateInline, silent: bool) -> bool:
    if not _CURRENCY.match(state.src, state.pos):
        return False
    if not silent:
        state.pending += "$"
    state.pos += 1
    return True


def _picture(_: object, tokens: list[Token], index: int, __: object, env: dict[str, Any]) -> str:
    picture = tokens[index]
    if env["pictures"] is None:
        raise InputError("a picture cannot stand here")
    if _PLACE.search(picture.content):
        raise InputError("a live number cannot stand in a picture's description")
    address = env["pictures"].embedded(str(picture.attrs["src"]))
    return str(tag("img", src=address, alt=" ".join(picture.content.split())))


_MARKDOWN = MarkdownIt("js-default").use(
    dollarmath_plugin, renderer=_formula, allow_labels=False, double_inline=True
)
_MARKDOWN.inline.ruler.before("math_inline", "currency", _currency)
_MARKDOWN.add_render_rule("image", _picture)
