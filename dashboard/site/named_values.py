"""Finds the values that a lesson's text names for a slider, so that a static page can offer each of them."""

import re
import unicodedata
from collections.abc import Iterator

from wakecore import Scenario
from wakecore.scenario.parameters import Quantity
from wakecore.scenario.presets import PRESETS

_WORDS = "zero one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
_NUMBER = re.compile(r"(?<![\w.])(-?\d*\.?\d+(?:e-?\d+)?) *(%|d\b(?![²^])|diameters?\b)?")
_FACTORS = {
    r"\b(doubl|twice)": 2.0,
    r"\btripl": 3.0,
    r"\bquadrupl|\bdoubl.*\bagain": 4.0,
    r"\b(halv|half)": 0.5,
    r"\bquarter|\bhalv.*\bagain": 0.25,
}


def named_values(source: str, control: Quantity, start: float | None) -> set[float]:
    """Return every value that the Markdown may mean for this control, whether or not it is in range.

    Prose does not say reliably which control a number belongs to, so a number counts for all of them unless
    its unit rules that out. A spare value costs a little space, whereas a missing one spoils a task.
    """
    of_presets = re.findall(rf"\{{\{{ *(\w+)\.{control.name}\b", source)
    values = {getattr(Scenario.preset(name), control.name, None) for name in of_presets if name in PRESETS}
    for sentence in re.split(r"[.?!] |\n\n", _plain(source)):
        values.update(_numbers(sentence, control))
        if start is not None and _mentions(sentence, control):
            values.update(start * factor for words, factor in _FACTORS.items() if re.search(words, sentence))
    return {float(f"{value:.12g}") for value in values if value is not None}


def _plain(source: str) -> str:
    """Reduce Markdown and LaTeX to lower-case words and numbers."""
    replacements = (
        (r"\{\{.*?\}\}|\]\(.*?\)|\$\$.*?\$\$", " "),  # live numbers, addresses and displayed equations
        (r"(?m)^ *\d+[.)] ", "\n"),  # the numbers of a list
        (r" *(?:\\times|×) *10\^\{?(-?\d+)\}?", r"e\1"),
        (r"\^(\{.*?\}|.)", "^"),
        (r"_\{(\w+)\}", r"_\1"),
        (r"\\(mathrm|text)|\\[,;! ]|[\\${}*~]|[^\S\n]|(?<!\n)\n(?!\n)", " "),
        (
            rf"\b({'|'.join(_WORDS)})(?= +(?:rotor )?diameter)|\bzero\b",
            lambda word: str(_WORDS.index(word[0])),
        ),
    )
    text = source.lower().replace("−", "-")
    for pattern, replacement in replacements:
        text = re.sub(pattern, replacement, text, flags=re.DOTALL)
    return text


def _numbers(sentence: str, control: Quantity) -> Iterator[float]:
    for digits, unit in _NUMBER.findall(sentence):
        if unit == "%":
            if not control.unit:
                yield float(digits) / 100
        elif not unit or control.unit == "D":
            yield float(digits)


def _mentions(sentence: str, control: Quantity) -> bool:
    """Return whether the sentence has the control's name, its symbol, or a word of its label."""
    symbol = control.symbol.lower()
    in_latex = re.sub("[α-ω]", lambda letter: unicodedata.name(letter[0]).split()[-1].lower(), symbol)
    words = [control.name, symbol, in_latex, *re.findall(r"\w{5,}", control.label.lower())]
    return any(re.search(rf"(?<!\w){re.escape(word)}(?!\w)", sentence) for word in words if word)
