"""Small things that the cards of this page share."""

from collections.abc import Iterable, Sequence

from markupsafe import Markup

from dashboard.widgets.controls import button
from dashboard.widgets.markup import joined, tag, typeset
from wakecore.measured.checks.findings import Finding
from wakecore.notes import verbatim
from wakecore.plots.core.scales import number

_CURED = {"ct": "C_T", "ti": "TI", "centre": "axis at y/D", "background": "k_0", "diameter": "D", "u0": "U_0"}


def bullets(notes: Iterable[str]) -> Markup:
    return tag("ul", *(tag("li", typeset(text)) for text in notes))


def heading(step: int, title: str) -> Markup:
    return tag("h2", tag("span", step, cls="step"), title)


def failures(findings: Sequence[Finding]) -> Markup:
    """Each with its cause, and a button "cure" whose value is its index, where one is known."""

    def shown(index: int, finding: Finding) -> Markup:
        cure = (
            button("cure", _cure_label(finding), value=str(index), kind="chip") if finding.arguments else None
        )
        rest = f" Likely cause: {finding.cause}. Cure: {finding.cure}. "
        observed = tag("b", typeset(f"{finding.observed}."))
        return tag("p", observed, typeset(rest), cure, cls=f"note {finding.severity}")

    return joined(shown(*each) for each in enumerate(findings))


def _cure_label(finding: Finding) -> str:
    def stated(name: str, value: object) -> str:
        if isinstance(value, dict):
            return ", ".join(
                f"{key} {'in' if name == 'units' else '='} {each}" for key, each in value.items()
            )
        return f"{_CURED.get(name, name)} = {number(value) if isinstance(value, float) else verbatim(value)}"

    return "Use " + ", ".join(stated(*each) for each in finding.arguments.items())
