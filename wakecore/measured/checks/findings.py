"""The outcome of a check of measured profiles, and the error that stops a fit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, get_args

from wakecore.errors import InputError
from wakecore.notes import Level, Note

if TYPE_CHECKING:
    from wakecore.reading.questions import Resolution

Severity = Literal["error", "warning", "passed"]


class Candidate(NamedTuple):
    """A cure that a check proposes, and that has not been tried yet.

    Attributes
    ----------
    condition : str
        When it is the right cure, as in "y is in rotor radii".
    arguments : mapping
        Arguments of `read_profiles` or `check`.
    evidence : {"data", "thrust", "user"}
        What can confirm the condition: the data alone, a thrust that then agrees with C_T, or only the user.
    """

    condition: str
    arguments: Mapping[str, Any]
    evidence: Literal["data", "thrust", "user"] = "data"


@dataclass(frozen=True)
class Finding:
    """The outcome of one check. An "error" stops a fit, and a "warning" goes with its result.

    Attributes
    ----------
    topic : str
        "masked points", "wild points", "shear", "axis", "stations", "outer speed", "thrust", "background" or
        "fit".
    severity : {"error", "warning", "passed"}
    observed, cause, cure : str
        What the data show, its likely cause, and what to do. A check that passed has only the first.
    arguments : mapping
        The arguments of `read_profiles` or `calibrate` that cure it. They have been tried: with them this
        check passes, and no other begins to fail. It is empty unless the data single out one such cure.
        If this fault hides another, they cure both.
    choices : tuple of Resolution
        Cures that were tried likewise, but that the data cannot confirm. Each `label` says when it is right,
        and names any hidden fault that it leaves.
    code : str
        What was found, such as "thrust.length". The wording may change; the code does not.
    value : float or None
        The number that the check measured, such as the thrust coefficient, in units of D and U0.
    """

    topic: str
    severity: Severity
    observed: str
    cause: str = ""
    cure: str = ""
    arguments: Mapping[str, Any] = field(default_factory=dict)
    choices: "tuple[Resolution, ...]" = ()
    code: str = ""
    value: float | None = None
    candidates: tuple[Candidate, ...] = field(default=(), repr=False, compare=False)

    @property
    def level(self) -> Level:
        """The level of its note: a check that failed is a warning."""
        return "info" if self.severity == "passed" else "warning"

    @property
    def note(self) -> Note:
        """The finding as a note, whose code is "check." and the finding's code."""
        return Note(self, self.level, f"check.{self.code}")

    def __str__(self) -> str:
        parts = {"": self.observed, "Likely cause: ": self.cause, "Cure: ": self.cure}
        return " ".join(f"{title}{text}." for title, text in parts.items() if text)


def errors_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Sort findings into errors, then warnings, then the checks that passed."""
    return tuple(sorted(findings, key=lambda finding: get_args(Severity).index(finding.severity)))


def has_error(findings: Iterable[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)


class CheckError(InputError):
    """The data, or the fit to them, make no physical sense. `findings` holds the checks that failed."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = errors_first(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        lines = []
        for finding in self.findings:
            arguments = ", ".join(f"{name}={value!r}" for name, value in finding.arguments.items())
            lines.append(f"{finding} Try {arguments}." if arguments else str(finding))
            lines += [f"  {choice.label}: {choice.python}" for choice in finding.choices]
        return "\n".join([*lines, "If the data are right as they are, force=True fits them anyway."])
