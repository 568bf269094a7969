"""Pieces of HTML that several cards use."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from dashboard.pages.data.reader import DataReader
from dashboard.widgets.block import Block
from dashboard.widgets.controls import button
from dashboard.widgets.markup import joined, tag, typeset
from wakecore.measured.checks.findings import Finding
from wakecore.notes import as_note, is_warning, verbatim
from wakecore.plots.core.units import number

_SYMBOLS = {
    "ct": "C_T",
    "ti": "TI",
    "centre": "axis at y/D",
    "background": "k_0",
    "diameter": "D",
    "u0": "U_0",
}
_ENTRY_WORDS = {"units": "{} in {}", "scales": "{} × {}", "columns": "{} from {}", "rotor": "hub at {} = {}"}


def heading(step: int, title: str) -> Markup:
    return tag("h2", tag("span", step, cls="step"), title)


def folded_lists(lists: Mapping[str, Sequence[str]], opened: str = "") -> Markup:
    """Show each list that has entries under its title and their count. Only the `opened` one is unfolded."""
    return joined(
        tag(
            "details",
            tag("summary", f"{title} ({len(entries)})"),
            tag("ul", *(tag("li", typeset(text)) for text in entries)),
            open=title == opened,
        )
        for title, entries in lists.items()
        if entries
    )


def warnings_among(notes: Iterable[str]) -> Markup:
    """Show the notes that are warnings. Those of one kind share a box, since each file may bring one."""
    by_kind = defaultdict(list)
    for each in map(as_note, filter(is_warning, notes)):
        kind = ".".join(each.code.split(".")[:2])  # A third part names a parameter or the like.
        by_kind[kind].append(typeset(each))
    return joined(
        tag("p", joined(texts, tag("br")), cls="note warning", data_code=code)
        for code, texts in by_kind.items()
    )


def with_subscript(text: str) -> str:
    """Rewrite the library's plain "U0" so that it is typeset as a symbol."""
    return text.replace("U0", "U_0")


def data_label(data: DataReader) -> Markup:
    """Name the data that are plotted, and say so if a later reading has failed."""
    assert data.analysis is not None
    when = "." if data.analysis is data.attempt else ", as they were read before."
    return joined(["Data: ", tag("b", data.analysis.dataset.source.label), when, " "])


def revision_button(name: str, label: str, arguments: Mapping[str, Any], kind: str = "") -> Markup:
    """Make a button that reads the data again with these arguments, once `on_revision` has been called.

    It carries the arguments itself, so a click means what its label said, whatever has been read since.
    """
    return button(name, label, value=json.dumps(arguments, default=str), kind=kind)


def on_revision(block: Block, name: str, data: DataReader) -> None:
    block.on(name, do=lambda clicked: data.revise(**json.loads(clicked.value)))


def failed_checks(findings: Iterable[Finding]) -> Markup:
    """Show each finding with its cause, and a button named "cure" for each cure that has been tried."""
    return joined(map(_failed_check, findings))


def _failed_check(finding: Finding) -> Markup:
    cures = [("Use", finding.arguments)] if finding.arguments else []
    cures += [(f"{choice.label}: use", choice.arguments) for choice in finding.choices]
    buttons = [
        revision_button("cure", f"{lead} {_in_words(arguments)}", arguments, "chip")
        for lead, arguments in cures
    ]
    advice = {"Likely cause": finding.cause, "What to do": finding.cure}
    return tag(
        "div",
        tag("b", typeset(f"{with_subscript(finding.observed)}.")),
        *(typeset(f" {title}: {text}.") for title, text in advice.items() if text),
        tag("div", *buttons, cls="row") if buttons else None,
        cls=f"note {finding.severity}",
        data_code=finding.code,
    )


def _in_words(arguments: Mapping[str, Any]) -> str:
    words = []
    for name, value in arguments.items():
        if isinstance(value, Mapping):
            pattern = _ENTRY_WORDS.get(name, "{} = {}")
            for key, each in value.items():
                is_left_out = name == "columns" and not each
                words.append(f"no {key}" if is_left_out else pattern.format(key, _value_text(each)))
        else:
            words.append(f"{_SYMBOLS.get(name, name)} = {_value_text(value)}")
    text = ", ".join(words)
    return verbatim(text) if "columns" in arguments else text


def _value_text(value: object) -> str:
    if isinstance(value, list | tuple):
        return " and ".join(map(_value_text, value))
    if value is None:
        return "default"
    return number(value, 4) if isinstance(value, float) else str(value)
