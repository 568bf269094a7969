"""Cases side by side: a study is run once for each listed `closure` or `profile`, and the results joined."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from wakecore.notes import Note
from wakecore.scenario import PARAMETERS, Scenario
from wakecore.scenario.parameters import Choice

# name: dimensions, values, meaning, unit
Variables = dict[str, tuple[tuple[str, ...], Any, str, str]]


def is_choice(name: str) -> bool:
    return isinstance(PARAMETERS.get(name), Choice)


class Cases:
    """Every combination of the choices among a study's inputs. Without any, the scenario is the only case."""

    def __init__(self, scenario: Scenario, inputs: Mapping[str, Any]) -> None:
        self.choices = {name: given.values for name, given in inputs.items() if is_choice(name)}
        self.changes = [
            dict(zip(self.choices, each, strict=True)) for each in product(*self.choices.values())
        ]
        self.scenarios = [scenario.replace(**changes) if changes else scenario for changes in self.changes]

    def __len__(self) -> int:
        return len(self.scenarios)

    def joined_variables(self, by_case: Sequence[Variables]) -> Variables:
        """Stack the cases' variables along a new dimension for each choice. All cases share their axes."""
        if not self.choices:
            return by_case[0]
        joined: Variables = {
            name: ((name,), list(values), PARAMETERS[name].label, "") for name, values in self.choices.items()
        }
        shape = tuple(map(len, self.choices.values()))
        for name, (dimensions, values, meaning, unit) in by_case[0].items():
            if dimensions != (name,):  # not an axis
                values = np.reshape([variables[name][1] for variables in by_case], shape + np.shape(values))
                dimensions = (*self.choices, *dimensions)
            joined[name] = (dimensions, values, meaning, unit)
        return joined

    def joined_notes(self, by_case: Sequence[Sequence[Note]]) -> list[Note]:
        """List each note once. A note that holds for only some cases starts with their names."""
        notes = []
        for note in dict.fromkeys(note for case_notes in by_case for note in case_notes):
            cases = [changes for changes, own in zip(self.changes, by_case, strict=True) if note in own]
            notes.append(note if len(cases) == len(self) else with_label(note, self._label(cases)))
        return notes

    def _label(self, cases: Sequence[Mapping[str, str]]) -> str:
        """Name some of the cases, without mentioning a choice that makes no difference."""
        for name in self.choices:
            values = list(dict.fromkeys(changes[name] for changes in cases))
            if len(cases) == sum(changes[name] in values for changes in self.changes):
                return " or ".join(f"{name} = {value}" for value in values)
        return ", or ".join(" and ".join(f"{key} = {value}" for key, value in it.items()) for it in cases)


def with_label(note: Note, label: str) -> Note:
    """Start a note with the case or the station that it is about."""
    return Note(f"With {label}: {note}", note.level, note.code)
