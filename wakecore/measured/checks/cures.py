"""Try the cures that the checks propose, and keep only those that work.

A check only proposes `Candidate`s. Each is applied here, by reading the files again where it needs that, and
all the checks are repeated. It works if its own check then passes, and no other check has got worse.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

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


def with_tried_cures(profiles: Profiles, settings: Mapping[str, Any]) -> Inspection:
    """Run the checks with these `settings`, and add to each finding the cures that work.

    A cure goes into the finding's `arguments` if it is the only one that works, and its evidence confirms
    it. Otherwise those that work become its `choices`, each with the condition under which it is right.
    A cure is left out if another one leaves fewer errors, or comes earlier and gives the same wake.
    """
    before = run_checks(profiles, **settings)
    ct = settings["ct"]

    def attempt(arguments: Mapping[str, Any]) -> Inspection | None:
        reading = {name: value for name, value in arguments.items() if name not in settings}
        changed = {name: arguments.get(name, value) for name, value in settings.items()}
        try:
            if not reading:
                return run_checks(profiles, **changed)
            return run_checks(profiles.source.read(**reading), **changed) if profiles.source else None
        except InputError:
            return None

    def with_cures(finding: Finding) -> Finding:
        working: list[tuple[Candidate, Inspection]] = []
        for candidate in finding.candidates:
            after = attempt(candidate.arguments)
            if after is None or not _is_cured(finding, before.failures, after.failures):
                continue
            if candidate.evidence == "thrust" and ct and not _has_thrust(after.findings, ct):
                continue
            if not any(_is_same_wake(after.profiles, other.profiles) for _, other in working):
                working.append((candidate, after))
        fewest = min((_error_count(after) for _, after in working), default=0)
        working = [(candidate, after) for candidate, after in working if _error_count(after) == fewest]
        cures = [Resolution(each.condition, _completed(each.arguments, profiles)) for each, _ in working]
        evidence = [each.evidence for each, _ in working]
        if evidence == ["data"] or (evidence == ["thrust"] and ct):
            return replace(finding, arguments=cures[0].arguments, candidates=())
        return replace(finding, choices=tuple(cures), candidates=())

    return replace(before, findings=tuple(map(with_cures, before.findings)))


def _is_cured(finding: Finding, before: Sequence[Finding], after: Sequence[Finding]) -> bool:
    """Whether the finding's check passes afterwards, and every other failure was as bad before."""
    allowed = {(each.code, level) for each in before for level in (each.severity, "warning")}
    return all(each.topic != finding.topic and (each.code, each.severity) in allowed for each in after)


def _error_count(inspection: Inspection) -> int:
    return sum(finding.severity == "error" for finding in inspection.findings)


def _has_thrust(findings: Sequence[Finding], ct: float) -> bool:
    thrusts = [each.value for each in findings if each.code == "thrust.ok" and each.value]
    return any(factor_off(thrust / ct) < _CONFIRMING_THRUST for thrust in thrusts)


def _is_same_wake(one: Profiles, other: Profiles) -> bool:
    if one.x.shape != other.x.shape or one.fields.keys() != other.fields.keys():
        return False
    first, second = ([each.x, each.y, *(each.fields[name] for name in one.fields)] for each in (one, other))
    return all(
        np.allclose(a, b, rtol=0, atol=_SAME_WAKE * np.abs(np.nan_to_num(a)).max(), equal_nan=True)
        for a, b in zip(first, second, strict=True)
    )


def _completed(arguments: Mapping[str, Any], profiles: Profiles) -> dict[str, Any]:
    """Add the units and scales that were given before, so that the cure can replace those arguments whole."""
    completed = dict(arguments)
    for name in completed.keys() & {"units", "scales"}:
        assert profiles.source is not None
        completed[name] = {**getattr(profiles.source.options, name), **completed[name]}
    return completed
