"""Reads the questions of a step: the choices of its prediction, and its homework."""

import re
import textwrap
from collections.abc import Collection, Mapping

from dashboard.pages.learn.lessons.header import control_values, read_header
from dashboard.pages.learn.lessons.lesson import Answer, Exercise, Expected
from dashboard.pages.learn.lessons.live_numbers import Expression
from dashboard.pages.learn.lessons.live_text import LiveText
from dashboard.pages.learn.lessons.pictures import Pictures
from dashboard.widgets.values import typed_number
from wakecore import InputError

_CHOICE = re.compile(r"^[-*+] +\[([ xX]?)\] +", re.MULTILINE)
_NUMBERED = re.compile(r"^\d+[.)] +", re.MULTILINE)
_KEYS = ("answer", "unit", "tolerance", "at")
# Any "name: value" line of a question is taken as an entry, so that a misspelt one is reported and not shown.
_ENTRY = re.compile(rf"\n[ \t]*((?:[a-z]+|(?i:{'|'.join(_KEYS)})): .*)")


def read_prediction(text: str, pictures: Pictures) -> tuple[LiveText, tuple[Answer, ...]]:
    """Return the text before the choices, and the choices."""
    lead_in, *rest = _CHOICE.split(text)
    answers = []
    for mark, item in zip(rest[::2], rest[1::2], strict=True):
        label, why = (LiveText(part, pictures, inline=True) for part in _text_and_remark(item))
        answers.append(Answer(label, bool(mark.strip()), why))
    if text.strip() and (len(answers) < 2 or not any(answer.right for answer in answers)):
        raise InputError('it needs two or more lines "- [ ] ...", with the right one as "- [x] ..."')
    return LiveText(lead_in, pictures), tuple(answers)


def read_homework(text: str, pictures: Pictures, controls: Collection[str]) -> tuple[Exercise, ...]:
    before, *items = _NUMBERED.split(text)
    if before.strip():
        raise InputError('each question must start with its number, as in "1. How far...?"')
    exercises = []
    for count, item in enumerate(items, 1):
        try:
            entries = read_header("\n".join(_ENTRY.findall(item)), _KEYS)
            question, remark = _text_and_remark(_ENTRY.sub("", item))
            first, _, rest = question.partition("\n")
            exercises.append(
                Exercise(
                    LiveText(f"{first}\n{textwrap.dedent(rest)}", pictures),
                    LiveText(remark, pictures, inline=True),
                    _expected(entries, controls) if entries else None,
                )
            )
        except InputError as error:
            raise InputError(f"question {count}: {error}") from None
    return tuple(exercises)


def _text_and_remark(item: str) -> tuple[str, str]:
    text, *remark = re.split(r"\n\s*>", item)
    return text.strip(), "".join(remark).strip()


def _expected(entries: Mapping[str, str], controls: Collection[str]) -> Expected:
    for key, example in (("answer", "{{kw_peak}}"), ("tolerance", "5 %")):
        if not entries.get(key):
            raise InputError(f'a numeric question needs a line such as "{key}: {example}"')
    number: Expression | float
    if live := re.fullmatch(r"\{\{(.*)\}\}", entries["answer"]):
        number = Expression.parsed(live[1])
    else:
        number = typed_number("an answer that is not a {{live number}}", entries["answer"])
    is_percent = isinstance(number, Expression) and number.percent
    unit = entries.get("unit", "%" if is_percent else "")
    if isinstance(number, Expression) and is_percent != (unit == "%"):
        raise InputError("the unit % goes with a live number in per cent, such as {{rotor_power %}}")
    is_relative = entries["tolerance"].endswith("%")
    tolerance = typed_number("tolerance", entries["tolerance"].removesuffix("%" if is_relative else unit))
    if tolerance <= 0:
        raise InputError(f"tolerance must be above 0, got {tolerance:g}")
    at = control_values("at", entries.get("at", ""), controls)
    for name, values in at.items():
        if len(values) > 1:
            raise InputError(f"at must give one value for {name}, not {len(values)}")
    settings = {name: value for name, (value,) in at.items()}
    return Expected(number, settings, unit, tolerance / 100 if is_relative else tolerance, is_relative)
