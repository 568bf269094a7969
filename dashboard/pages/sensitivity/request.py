"""The inputs of a study on the Sensitivity page, and their form in a link, the tab or a scenario file."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from dashboard.server.jobs import Priority, Report
from wakecore import InputError, Scenario
from wakecore.files.scenario_file import restored_scenario, stored_scenario
from wakecore.scenario import PARAMETERS
from wakecore.scenario.short_form import short_form
from wakecore.studies import Range, Study, local_sensitivity, sobol, sweep
from wakecore.studies.cases import is_choice
from wakecore.studies.inputs import Input, Values, stored_input
from wakecore.studies.quantities import (
    ROUND_QUANTITIES,
    TIP_QUANTITIES,
    checked_place,
    checked_quantities,
    checked_quantity,
    in_shear,
)
from wakecore.studies.ranges import Ranges, checked_count, checked_ranges, variable_parameters
from wakecore.studies.round_values import at_round_values
from wakecore.studies.variance import sobol_solves

MAX_SOLVES = 40_000
QUICK_SOLVES = 250
MOST_STATIONS = 6
_SWEPT_AXES = {"sweep": 1, "grid": 2}


@dataclass(frozen=True)
class StudyRequest:
    """Everything that decides a study's numbers, as plain values. Make one with `checked`."""

    kind: str  # "sweep", "grid", "local" or "sobol"
    scenario: Mapping[str, Any]  # as a scenario file holds it
    ranges: tuple[tuple[str, Input], ...]
    options: Mapping[str, Any]  # the study function's other keywords
    solves: int

    @classmethod
    def checked(cls, kind: str, scenario: Scenario, ranges: Ranges, given: Mapping[str, Any]) -> Self:
        """Validate the inputs. `given` holds x, r, the quantity, and either points or samples and seed."""
        options: dict[str, Any] = checked_place(scenario, given["x"], given["r"])._asdict()
        # A sweep or a local study holds all the quantities of its kind, so changing among them is instant.
        quantities = ROUND_QUANTITIES
        if kind == "sobol":
            options["quantity"] = checked_quantity(given["quantity"])
            quantities = (options["quantity"],)
        elif in_shear(checked_quantities(given.get("quantity"), ())):
            options["quantity"] = quantities = tuple(TIP_QUANTITIES)
        elif given.get("quantity"):
            quantities = checked_quantities(given["quantity"], ())
        _check_offered(kind, ranges, options["x"])
        spans = {} if kind == "local" else checked_ranges(scenario, ranges, quantities)
        if kind == "local":
            solves = 1 + 2 * len(variable_parameters(scenario, quantities))
        elif kind == "sobol":
            options["samples"] = checked_count("samples", given["samples"], 2)
            options["seed"] = checked_count("seed", given["seed"], 0)
            solves = sobol_solves(len(spans), options["samples"])
        elif sum(not is_choice(name) for name in spans) != _SWEPT_AXES[kind]:
            raise InputError("choose two different parameters" if kind == "grid" else "choose one parameter")
        else:
            points = options["points"] = checked_count("points", given["points"], 2)
            solves = math.prod(len(it.values) if isinstance(it, Values) else points for it in spans.values())
        if solves > MAX_SOLVES:
            raise InputError(
                f"This study needs {solves:,} solves, and the server allows {MAX_SOLVES:,}. Make it smaller, "
                "or use the commands wakecore sweep and wakecore sobol, which take larger ones."
            )
        return cls(kind, stored_scenario(scenario), tuple(spans.items()), options, solves)

    @property
    def runs_by_itself(self) -> bool:
        """Whether the page runs it as soon as its inputs change, without waiting for Run."""
        return self.kind != "sobol" and self.solves <= QUICK_SOLVES

    @property
    def priority(self) -> Priority:
        return Priority.QUICK if self.solves <= QUICK_SOLVES else Priority.LONG

    def stopped_at(self, solves: int) -> Self:
        """Return the smaller Sobol study that equals this one's preview after so many solves."""
        if self.kind != "sobol":
            return self
        each = sobol_solves(len(self.ranges), 1)
        samples = min(max(solves // each, 2), self.options["samples"])
        return replace(self, options={**self.options, "samples": samples}, solves=samples * each)

    def work(self) -> Callable[[Report], Study]:
        """Return the function that runs it. That must not hold `self`, or a worker would import Panel."""
        kind, ranges, options = self.kind, dict(self.ranges), self.options
        scenario = restored_scenario(self.scenario)

        def run(report: Report) -> Study:
            arguments = {**options, "executor": report.executor, "progress": report}
            if kind == "local":
                return local_sensitivity(scenario, **arguments)
            if kind == "sobol":
                return sobol(scenario, ranges, preview=report.preview, **arguments)
            study = sweep(scenario, ranges, **arguments)
            at_round_values(study)  # solved here, so that drawing the profiles does not stall the server
            return study

        return run


def _check_offered(kind: str, ranges: Ranges, x: float | tuple[float, ...]) -> None:
    """Refuse what the library accepts but the page cannot show, such as an edited link may ask for."""
    if isinstance(x, tuple) and len(x) > MOST_STATIONS:
        raise InputError(f"the page compares at most {MOST_STATIONS} stations; the library takes more")
    if kind != "sweep" and (isinstance(x, tuple) or any(map(is_choice, ranges))):
        raise InputError("the page compares stations and cases only in a sweep of one parameter")
    for name, given in ranges.items():
        is_range = isinstance(given, tuple | list) and len(given) == 3 and isinstance(given[2], str)
        is_list = isinstance(given, dict) and len(given.get("values", ())) > 1 and kind != "sobol"
        if not (is_range or is_list):
            raise InputError(f"the page takes a range for {name} or, in a sweep, two or more values")


class SavedStudy(NamedTuple):
    """What is needed to repeat the study on show: its inputs, and how many of its solves were done.

    Version 1 of the browser's storage kept no inputs. There `request` is None, and stands for the form's.
    """

    request: StudyRequest | None
    solves: int

    def to_json(self) -> dict[str, Any]:
        """Convert to JSON. Only the scenario's changes from the defaults are written, to keep links short."""
        if self.request is None:
            return {"solves": self.solves}
        stored = self.request.scenario
        attached = {name: value for name, value in stored.items() if name not in PARAMETERS}
        changes = short_form(restored_scenario(stored)) | attached
        ranges = [
            [name, *span] if isinstance(span, Range) else [name, stored_input(span)]
            for name, span in self.request.ranges
        ]
        return {"scenario": changes, "ranges": ranges, **self.request.options, "solves": self.solves}

    @classmethod
    def from_json(cls, kind: str, stored: Mapping[str, Any]) -> Self:
        solves = checked_count("solves", stored["solves"], 1)
        if "scenario" not in stored:
            return cls(None, solves)
        ranges = {name: span if len(span) > 1 else span[0] for name, *span in stored["ranges"]}
        return cls(StudyRequest.checked(kind, restored_scenario(stored["scenario"]), ranges, stored), solves)
