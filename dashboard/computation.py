"""Background work whose result stays tied to the inputs that produced it.

A page derives "out of date", "incomplete", its captions and its exports from `Computation.result`, and never
from its form, which the user may have changed since.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from dashboard.server.jobs import Job, Report

Inputs = TypeVar("Inputs")
Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Computed(Generic[Inputs, Value]):
    """A value and the inputs that produced it. A preview, which covers only part of them, is not complete."""

    inputs: Inputs
    value: Value
    complete: bool = True


class Computation(Generic[Inputs, Value]):
    """Runs one piece of background work at a time, and holds the newest result.

    The inputs may be any immutable object that compares equal whenever the result would be the same.
    `changed` is called on the page whenever the work moves up the server's queue (see `job.place`), reports
    progress, gives a result, fails or is stopped.

    Attributes
    ----------
    requested
        The inputs of the newest run, whether or not it gave a result.
    result : Computed or None
        The result to show. It stays while a newer run is under way, and after one has failed.
    progress : tuple
        What the newest run last passed to `report(...)`.
    error : str
        Why the newest run failed, or empty.
    """

    def __init__(self, changed: Callable[[], object]) -> None:
        self.job, self._changed = Job(), changed
        self.requested: Inputs | None = None
        self.result: Computed[Inputs, Value] | None = None
        self.progress: tuple[Any, ...] = ()
        self.error = ""

    @property
    def running(self) -> bool:
        return self.job.running

    def is_out_of_date(self, current: Inputs | None) -> bool:
        """Return whether the result was computed from other inputs. Pass None for an invalid form."""
        return self.result is not None and self.result.inputs != current

    def is_finished(self, current: Inputs) -> bool:
        """Return whether the result is complete, and is for these inputs."""
        return self.result is not None and self.result.complete and self.result.inputs == current

    def needs_run(self, current: Inputs) -> bool:
        """Return whether these inputs have no finished result, and were not the last to be run."""
        return self.requested != current and not self.is_finished(current)

    def error_for(self, current: Inputs | None) -> str:
        """Return the newest run's error if these inputs caused it, and otherwise an empty string."""
        return self.error if self.requested == current else ""

    def start(
        self,
        inputs: Inputs,
        work: Callable[[Report], Value],
        *,
        complete: bool = True,
        **job_options: Any,
    ) -> None:
        """Cancel any earlier run, and do `work(report)` as `Job.start` does with these options.

        A value passed to `report.preview(value)` becomes an incomplete result. Pass `complete=False` if the
        work itself covers only part of the inputs.
        """
        self.requested, self.progress, self.error = inputs, (), ""
        self.job.start(
            work,
            then=partial(self._take, inputs, complete),
            preview=partial(self._take, inputs, False),
            progress=self._advance,
            failed=self._fail,
            waiting=lambda _: self._changed(),
            **job_options,
        )

    def stop(self) -> None:
        """Cancel the run, and keep the result even if it is only a preview."""
        if self.running:
            self.job.cancel()
            self._changed()

    def abandon(self) -> None:
        """Cancel and forget the newest run, without calling `changed`. The result stays."""
        self.job.cancel()
        self.requested, self.progress, self.error = None, (), ""

    def clear(self) -> None:
        """Abandon the run, and forget the result too."""
        self.abandon()
        self.result = None

    def _take(self, inputs: Inputs, complete: bool, value: Value) -> None:
        self.result = Computed(inputs, value, complete)
        self._changed()

    def _advance(self, *progress: Any) -> None:
        self.progress = progress
        self._changed()

    def _fail(self, error: str) -> None:
        self.error = error
        self._changed()
