"""The inputs of a study on the Sensitivity page, and their form in a link, the tab or a scenario file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from dashboard.server.jobs import Priority, Report
from wakecore import InputError, Scenario
from wakecore.files.scenario_file import restored_scenario, stored_scenario
from wakecore.studies import Range, Study, local_sensitivity, sobol, sweep
from wakecore.studies.quantities import checked_place, checked_quantity
from wakecore.studies.ranges import Ranges, checked_count, checked_ranges, variable_parameters
from wakecore.studies.variance import sobol_solves

MAX_SOLVES = 40_000
QUICK_SOLVES = 250
_SWEPT_AXES = {"sweep": 1, "grid": 2}


@dataclass(frozen=True)
class StudyRequest:
    """Everything that decides a study's numbers, as plain values. Make one with `checked`."""

    kind: str  # "sweep", "grid", "local" or "sobol"
    scenario: Mapping[str, Any]  # as a scenario file holds it
    ranges: tuple[tuple[str, Range], ...]
    options: Mapping[str, Any]  # the study function's other keywords
    solves: int

    @classmethod
    def checked(cls, kind: str, scenario: Scenario, ranges: Ranges, given: Mapping[str, Any]) -> Self:
        """Validate the inputs. `given` holds x and r, and either points, or quantity, samples and seed."""
        options: dict[str, Any] = checked_place(scenario, given["x"], given["r"])._asdict()
        spans = {} if kind == "local" else checked_ranges(scenario, ranges)
        if kind == "local":
            solves = 1 + 2 * len(variable_parameters(scenario))
        elif kind == "sobol":
            options["quantity"] = checked_quantity(given["quantity"])
            options["samples"] = checked_count("samples", given["samples"], 2)
            options["seed"] = checked_count("seed", given["seed"], 0)
            solves = sobol_solves(len(spans), options["samples"])
        elif len(spans) != _SWEPT_AXES[kind]:
            raise InputError("choose two different parameters" if kind == "grid" else "choose one parameter")
        else:
            options["points"] = checked_count("points", given["points"], 2)
            solves = options["points"] ** len(spans)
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
        """The smaller Sobol study that equals this one's preview after so many solves."""
        if self.kind != "sobol":
            return self
        each = sobol_solves(len(self.ranges), 1)
        samples = min(max(solves // each, 2), self.options["samples"])
        return replace(self, options={**self.options, "samples": samples}, solves=samples * each)

    def work(self) -> Callable[[Report], Study]:
        """The function that runs the study. It must not hold `self`, or a worker would import Panel."""
        kind, scenario, ranges, options = (
            self.kind,
            restored_scenario(self.scenario),
            self.ranges,
            self.options,
        )

        def run(report: Report) -> Study:
            arguments = {**options, "executor": report.executor, "progress": report}
            if kind == "local":
                return local_sensitivity(scenario, **arguments)
            if kind == "sobol":
                return sobol(scenario, dict(ranges), preview=report.preview, **arguments)
            return sweep(scenario, dict(ranges), **arguments)

        return run


class SavedStudy(NamedTuple):
    """What is needed to repeat the study on show: its inputs, and how many of its solves were done.

    Version 1 of the browser's storage kept no inputs. There `request` is None, and stands for the form's.
    """

    request: StudyRequest | None
    solves: int

    def to_json(self) -> dict[str, Any]:
        """The scenario is given by its changes from the defaults, to keep a link short."""
        if self.request is None:
            return {"solves": self.solves}
        defaults = Scenario().to_dict()
        changes = {
            name: value for name, value in self.request.scenario.items() if value != defaults.get(name)
        }
        ranges = [[name, *span] for name, span in self.request.ranges]
        return {"scenario": changes, "ranges": ranges, **self.request.options, "solves": self.solves}

    @classmethod
    def from_json(cls, kind: str, stored: Mapping[str, Any]) -> Self:
        solves = checked_count("solves", stored["solves"], 1)
        if "scenario" not in stored:
            return cls(None, solves)
        ranges = {name: span for name, *span in stored["ranges"]}
        return cls(StudyRequest.checked(kind, restored_scenario(stored["scenario"]), ranges, stored), solves)
