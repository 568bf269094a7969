"""Running a study's samples in chunks, here or on an executor, with progress and a way to cancel."""

import math
import multiprocessing
import time
from collections import Counter, deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from threading import Event

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import InputError, WakecoreError, short_repr
from wakecore.solvers.spectral import DEFAULT_RTOL
from wakecore.studies.pools import LocalPool, usable_cores
from wakecore.studies.ranges import checked_count
from wakecore.studies.sampling import Sampler, Samples

MAX_SOLVES = 4_000_000
Progress = Callable[[int, int], object]

_BATCH, _TIGHT_CHUNK, _CLUSTER_CHUNK = 64, 4, 1024
_SECONDS_PER_PROCESS = 1.2  # the least work that is worth starting another process for
_QUEUED_PER_WORKER = 3  # few, so that studies which share a pool take turns
_QUEUED_ELSEWHERE = 2048
_POLL_SECONDS = 0.05
_RETRIES = 2


class StudyCancelled(WakecoreError):
    """The study's `cancel` event was set before it finished."""


def check_size(solves: int) -> None:
    if solves > MAX_SOLVES:
        raise InputError(f"the study needs {solves:,} solves, and the limit is {MAX_SOLVES:,}")


def check_callback(name: str, function: object) -> None:
    if function is not None and not callable(function):
        raise InputError(f"{name} must be a function, got {short_repr(function)}")


class Dispatcher:
    """Runs a study's samples on an executor, and reports progress. The results do not depend on the executor.

    `executor` is any Executor, a number of local processes, or None to suit that number to the work.
    `run` is called once for each of the `cases`, which have the same number of samples.
    """

    def __init__(
        self, executor: Executor | int | None, progress: Progress | None, cancel: Event | None, cases: int = 1
    ) -> None:
        if isinstance(executor, int | np.integer):
            executor = checked_count("the number of processes", executor, 1)
        elif executor is not None and not isinstance(executor, Executor):
            raise InputError(
                f"executor must be an Executor or a number of processes, got {short_repr(executor)}"
                + ("; pass its get_executor()" if hasattr(executor, "get_executor") else "")
            )
        check_callback("progress", progress)
        if cancel is not None and not hasattr(cancel, "is_set"):
            raise InputError(f"cancel must be a threading.Event, got {short_repr(cancel)}")
        self._executor, self._progress, self._cancel = executor, progress, cancel or Event()
        self._cases, self._finished_cases = cases, 0

    def run(
        self,
        sampler: Sampler,
        points: Array,
        with_profiles: NDArray[np.bool_],
        group: int = 1,
        on_chunk: Callable[[Samples, int], object] = lambda samples, rows: None,
    ) -> Samples:
        """Solve every row of `points`. `group` consecutive rows are always solved together.

        After each chunk, `on_chunk` gets the results so far and the number of leading rows that are finished.
        """
        # A batch holds whole groups, which can then share work. Its size is the same on every executor, so
        # the results agree to the last bit. It holds a power of two of groups, so that the start of a Sobol
        # study equals a smaller study.
        batch = group << max(round(math.log2(_BATCH / group)), 0)
        rows = batch
        if sampler.rtol < DEFAULT_RTOL / 10:  # too large to gain from a batch, and slow to report
            batch, rows = group, max(_TIGHT_CHUNK // group, 1) * group
        if isinstance(self._executor, Executor) and not isinstance(self._executor, LocalPool):
            rows *= max(min(len(points) // _QUEUED_ELSEWHERE, _CLUSTER_CHUNK) // rows, 1)
        self._report(0, len(points))
        chunks = _Chunks(sampler, points, with_profiles, rows, batch, self._report, on_chunk)
        if isinstance(self._executor, Executor):
            chunks.finish_on(self._executor, helping=False)
        else:
            self._run_locally(chunks, self._executor)
        if len(chunks.samples.failures) == len(points):
            raise WakecoreError(f"every sample failed; the first: {chunks.samples.failures[0]}")
        self._finished_cases += 1
        return chunks.samples

    def _run_locally(self, chunks: "_Chunks", processes: int | None) -> None:
        if processes is None:
            # The first chunk fills the solver's caches; the second tells what the rest will cost.
            chunks.step()
            started = time.perf_counter()
            chunks.step()
            remaining = (time.perf_counter() - started) * len(chunks.waiting)
            may_start = not multiprocessing.current_process().daemon
            processes = min(usable_cores(), int(remaining / _SECONDS_PER_PROCESS)) if may_start else 1
        helpers = min(processes, len(chunks.waiting)) - 1
        if helpers < 1:
            while chunks.waiting:
                chunks.step()
            return
        pool = LocalPool(helpers)
        try:
            chunks.finish_on(pool, helping=True)
        finally:
            pool.shutdown(cancel_futures=True)

    def _report(self, done: int, total: int) -> None:
        """Pass on the progress over all cases, and raise StudyCancelled if that was asked for."""
        done, total = self._finished_cases * total + done, self._cases * total
        if self._progress is not None:
            self._progress(done, total)
        if self._cancel.is_set():
            raise StudyCancelled(f"the study was cancelled after {done:,} of {total:,} solves")


class _Chunks:
    """The queue of unsolved chunks, each identified by its first row, and the results gathered so far."""

    def __init__(
        self,
        sampler: Sampler,
        points: Array,
        with_profiles: NDArray[np.bool_],
        rows: int,
        batch: int,
        report: Progress,
        on_chunk: Callable[[Samples, int], object],
    ) -> None:
        self._sampler, self._points, self._with_profiles = sampler, points, with_profiles
        self._rows, self._batch, self._report, self._on_chunk = rows, batch, report, on_chunk
        self._done, self._missing = 0, np.ones(math.ceil(len(points) / rows) + 1, dtype=bool)
        self._slots: NDArray[np.intp] = np.cumsum(with_profiles) - with_profiles
        self._losses: Counter[int] = Counter()
        self.waiting = deque(range(0, len(points), rows))
        self.samples = sampler.blank(with_profiles)

    def step(self) -> None:
        """Work through the next chunk, if there is one, in this thread."""
        if self.waiting:
            first = self.waiting.popleft()
            self._store(first, self._sampler(*self._chunk(first)))

    def finish_on(self, executor: Executor, *, helping: bool) -> None:
        """Solve the remaining chunks. With `helping`, this thread solves some too, as the workers start."""
        queued, may_retry = _QUEUED_ELSEWHERE, False
        if isinstance(executor, LocalPool):  # It replaces a worker that has died.
            queued, may_retry = _QUEUED_PER_WORKER * executor.workers, True
        running: dict[Future, int] = {}
        try:
            while self.waiting or running:
                while self.waiting and len(running) < queued:
                    first = self.waiting.popleft()
                    running[self._submit(executor, first)] = first
                timeout = 0 if helping and self.waiting else _POLL_SECONDS
                if helping:
                    self.step()
                wait(running, timeout, FIRST_COMPLETED)
                for future in [future for future in running if future.done()]:
                    self._collect(running.pop(future), future, retry=may_retry)
                self._report(self._done, len(self._points))
        except (BrokenExecutor, CancelledError) as error:
            raise WakecoreError(
                f"the study lost its workers after {self._done:,} of {len(self._points):,} solves"
            ) from error
        finally:
            for future in running:
                future.cancel()

    def _submit(self, executor: Executor, first: int) -> Future:
        try:
            return executor.submit(self._sampler, *self._chunk(first))
        except RuntimeError as error:  # how an executor says that it has been shut down
            raise BrokenExecutor from error

    def _chunk(self, first: int) -> tuple[Array, NDArray[np.bool_], int]:
        rows = slice(first, first + self._rows)
        return self._points[rows], self._with_profiles[rows], self._batch

    def _collect(self, first: int, future: Future, *, retry: bool) -> None:
        if retry and isinstance(future.exception(), BrokenExecutor) and self._losses[first] < _RETRIES:
            self._losses[first] += 1
            self.waiting.appendleft(first)
        else:
            self._store(first, future.result())

    def _store(self, first: int, chunk: Samples) -> None:
        rows, slot, samples = slice(first, first + self._rows), self._slots[first], self.samples
        samples.quantities[rows], samples.along_x[rows] = chunk.quantities, chunk.along_x
        samples.held[rows], samples.negative[rows] = chunk.held, chunk.negative
        samples.kw[slot : slot + len(chunk.kw)] = chunk.kw
        samples.failures.update({first + row: cause for row, cause in chunk.failures.items()})
        self._done += len(chunk.quantities)
        self._missing[first // self._rows] = False
        self._report(self._done, len(self._points))
        self._on_chunk(samples, int(self._missing.argmax()) * self._rows)
