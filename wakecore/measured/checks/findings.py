"""What a check of measured profiles found, and the error that stops a fit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, get_args

from wakecore.errors import InputError

if TYPE_CHECKING:
    from wakecore.reading.questions import Resolution

Severity = Literal["error", "warning", "passed"]


@dataclass(frozen=True)
class Finding:
    """The outcome of one check. An "error" stops a fit, and a "warning" goes with its result.

    Attributes
    ----------
    topic : str
        "masked points", "wild points", "axis", "stations", "outer speed", "thrust", "background" or "fit".
    severity : {"error", "warning", "passed"}
    observed, cause, cure : str
        What the data show, its likely cause, and what to do. A check that passed has only the first.
    arguments : mapping
        Arguments of `read_profiles` or `calibrate` that would cure the likeliest cause, where there are any.
    """

    topic: str
    severity: Severity
    observed: str
    cause: str = ""
    cure: str = ""
    arguments: Mapping[str, Any] = field(default_factory=dict)
    choices: "tuple[Resolution, ...]" = ()
    code: str = ""

    def __str__(self) -> str:
        parts = {"": self.observed, "Likely cause: ": self.cause, "Cure: ": self.cure}
        return " ".join(f"{title}{text}." for title, text in parts.items() if text)


def gravest_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda finding: get_args(Severity).index(finding.severity)))


class CheckError(InputError):
    """The data, or the fit to them, make no physical sense. `findings` holds the checks that failed."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = gravest_first(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        lines = []
        for finding in self.findings:
            arguments = ", ".join(f"{name}={value!r}" for name, value in finding.arguments.items())
            lines.append(f"{finding} Try {arguments}." if arguments else str(finding))
        return "\n".join([*lines, "If the data are right as they are, force=True fits them anyway."])
