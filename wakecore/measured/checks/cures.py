"""Try the cures that the checks propose, and keep only those that work.

A check only proposes `Candidate`s. Each is applied here, by reading the files again where it needs that, and
all the checks are repeated. It works if its own check then passes, and no other check has got worse.

An error stops the checks that it would mislead, so its cure may uncover a second fault. The cures of that
fault are then tried on top of the first.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wakecore._wording import listed
from wakecore.errors import InputError
from wakecore.measured.checks.findings import Candidate, Finding
from wakecore.measured.checks.inspection import Inspection
from wakecore.measured.checks.profile_statistics import factor_off
from wakecore.measured.checks.sequence import run_checks
from wakecore.reading.profiles import Profiles
from wakecore.reading.questions import Resolution

# A thrust within this factor of C_T confirms a cure. It fixes the unit of y to 6 %.
_CONFIRMING_THRUST = 1.12
_SAME_WAKE = 0.03  # Cures that differ by less than this share of each field's peak differ only in rounding.
_MAX_FAULTS = 3  # that one cure corrects together


class _Trial:
    """The outcome of the checks after some `cures`, of which there may be none."""

    def __init__(
        self, profiles: Profiles, settings: Mapping[str, Any], cures: tuple[Candidate, ...] = ()
    ) -> None:
        self.profiles, self.settings, self.cures = profiles, settings, cures
        self.inspection = run_checks(profiles, **settings)

    def after(self, cure: Candidate) -> "_Trial | None":
        """Apply one more cure. Return None if the files cannot be read or checked that way."""
        reading = {name: value for name, value in cure.arguments.items() if name not in self.settings}
        settings = {name: cure.arguments.get(name, value) for name, value in self.settings.items()}
        profiles = self.profiles
        try:
            if reading:
                if profiles.source is None:
                    return None
                profiles = profiles.source.read(**reading)
            return _Trial(profiles, settings, (*self.cures, cure))
        except InputError:
            return None

    def new_failures(self, before: "_Trial") -> list[Finding]:
        """Return the failures that were absent or milder before."""
        earlier = before.inspection.failures
        known = {(each.code, severity) for each in earlier for severity in (each.severity, "warning")}
        return [each for each in self.inspection.failures if (each.code, each.severity) not in known]

    def arguments(self) -> dict[str, Any]:
        """Merge the cures. Their units and scales include those given before, and so can replace them."""
        merged = {name: value for cure in self.cures for name, value in cure.arguments.items()}
        for name in merged.keys() & {"units", "scales"}:
            assert self.profiles.source is not None
            merged[name] = dict(getattr(self.profiles.source.options, name))
        return merged

    def needs(self, evidence: str) -> bool:
        return any(cure.evidence == evidence for cure in self.cures)

    def contradicts_thrust(self) -> bool:
        """Whether the cures need a thrust that agrees with the given C_T, and do not give one."""
        ct, findings = self.settings["ct"], self.inspection.findings
        if not (ct and self.needs("thrust")):
            return False
        thrusts = [each.value for each in findings if each.code == "thrust.ok" and each.value]
        return not any(factor_off(thrust / ct) < _CONFIRMING_THRUST for thrust in thrusts)


def with_tried_cures(profiles: Profiles, settings: Mapping[str, Any]) -> Inspection:
    """Run the checks with these `settings`, and add to each finding the cures that work."""
    start = _Trial(profiles, settings)
    return replace(
        start.inspection, findings=tuple(_cured(each, start) for each in start.inspection.findings)
    )


def _cured(finding: Finding, start: _Trial) -> Finding:
    """Replace a finding's candidates by the cures that work.

    A cure goes into the finding's `arguments` if it is the only one that works, and its evidence confirms
    it. Otherwise those that work become its `choices`, each with the condition under which it is right.
    A cure is left out if another one leaves fewer faults, or comes earlier and gives the same wake.
    """

    def faults(trial: _Trial) -> tuple[bool, int, int]:
        errors = sum(each.severity == "error" for each in trial.inspection.failures)
        return bool(trial.new_failures(start)), errors, len(trial.cures)

    trials = [trial for trial in _trials(finding, start) if not trial.contradicts_thrust()]
    best: list[_Trial] = []
    for trial in trials:
        is_repeat = any(_is_same_wake(trial.profiles, other.profiles) for other in best)
        if faults(trial) == min(map(faults, trials)) and not is_repeat:
            best.append(trial)

    if len(best) == 1 and not best[0].new_failures(start):
        (only,) = best
        if not only.needs("user") and (start.settings["ct"] or not only.needs("thrust")):
            cause = ". Also, ".join([finding.cause, *(cure.condition for cure in only.cures[1:])])
            return replace(finding, cause=cause, arguments=only.arguments(), candidates=())
    choices = tuple(Resolution(_label(trial, start), trial.arguments()) for trial in best)
    return replace(finding, choices=choices, candidates=())


def _trials(finding: Finding, before: _Trial) -> Iterator[_Trial]:
    """Yield each cure that makes this check pass, alone and with the cures of the faults that it uncovers."""
    checked = {each.topic for each in before.inspection.findings}
    for candidate in finding.candidates:
        after = before.after(candidate)
        if after is None or any(each.topic == finding.topic for each in after.inspection.failures):
            continue
        uncovered = after.new_failures(before)
        if uncovered and (finding.severity != "error" or any(each.topic in checked for each in uncovered)):
            continue  # The cure has caused this fault, which was not hidden.
        yield after
        if uncovered and len(after.cures) < _MAX_FAULTS:
            yield from _trials(uncovered[0], after)


def _label(trial: _Trial, start: _Trial) -> str:
    label = f"If {', and '.join(cure.condition for cure in trial.cures)}"
    if topics := dict.fromkeys(each.topic for each in trial.new_failures(start)):
        label += f" (a second fault then shows, in the {listed(topics)})"
    return label


def _is_same_wake(one: Profiles, other: Profiles) -> bool:
    if one.x.shape != other.x.shape or one.fields.keys() != other.fields.keys():
        return False
    first, second = ([each.x, each.y, *(each.fields[name] for name in one.fields)] for each in (one, other))
    return all(
        np.allclose(a, b, rtol=0, atol=_SAME_WAKE * np.abs(np.nan_to_num(a)).max(), equal_nan=True)
        for a, b in zip(first, second, strict=True)
    )
