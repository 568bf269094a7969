"""The Data page's state, and the work that changes it. It holds no widgets."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import param

from dashboard.pages.data.analysis import EXAMPLE, Analysis, Dataset, Fit, FitOrder, analyse, fit
from dashboard.server import limits
from dashboard.server.jobs import Job
from dashboard.state import State
from wakecore import Scenario
from wakecore.measured import PUBLIC_SETS
from wakecore.reading.options import Options

LOOKS = {"Profiles": "profiles", "Mixing along x": "closures", "Budget and stresses": "station"}
_QUICK_BYTES = 2**20  # a thread reads this much before anyone's slider notices


class Workbench(param.Parameterized):
    """One job runs at a time, and a newer one ends it. A job that fails leaves the data and the fit."""

    wake = param.Selector(default="", objects=["", EXAMPLE, *PUBLIC_SETS], doc="The name of the data in use.")
    look = param.Selector(objects=LOOKS, label="Plots")
    attempt = param.Parameter(None, doc="The Analysis on show: that in use, or a later one that failed.")
    analysis = param.Parameter(None, doc="The last Analysis that succeeded.")
    fit = param.Parameter(None, doc="The Fit of that analysis, if any.")
    refusal = param.Parameter(None, doc="The CheckError that stopped the last fit.")
    busy = param.String("", doc='"reading", "fitting" or "".')
    progress = param.Tuple((0, 1))
    read_error = param.String("", doc="Why the last reading did not even start.")
    fit_error = param.String("")

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state, self.job = state, Job()

    @property
    def dataset(self) -> Dataset:
        """What a correction builds on: that on show, or an earlier correction that is still being read."""
        return self._asked if self.busy == "reading" else self.attempt.dataset

    def follow(self, redraw: Callable[[], object]) -> None:
        """Call `redraw` now, and whenever this or the scenario changes."""
        self.param.watch(
            lambda *_: redraw(), [name for name in self.param if name not in ("name", "progress")]
        )
        self.state.follow(redraw, page="data")

    def scenario(self) -> Scenario:
        """The sidebar's, with the data's own turbine and inflow."""
        return self.state.scenario.replace(**(self.analysis.dataset.inflow if self.analysis else {}))

    def open(self, dataset: Dataset, *, download: bool = False, then_fit: FitOrder | None = None) -> None:
        """Read and analyse. If that fails, the attempt stays on show to be mended."""

        def take(analysis: Analysis) -> None:
            if analysis.error is not None:
                self.param.update(attempt=analysis, busy="")
                return
            with param.parameterized.batch_call_watchers(self):
                self.param.update(attempt=analysis, analysis=analysis, wake=dataset.name, fit=None, busy="")
                if then_fit:
                    self.start_fit(then_fit)

        ti, size = self.state.scenario.ti, sum(len(content) for _, content in dataset.files)
        self._asked = dataset
        self.param.update(busy="reading", read_error="", fit_error="", refusal=None)
        self.job.start(
            lambda _: analyse(dataset, ti, download=download),
            then=take,
            failed=lambda text: self.param.update(busy="", read_error=text),
            limit=limits.READINGS,
            process=size > _QUICK_BYTES,
        )

    def revise(self, **arguments: Any) -> None:
        """Read again, with these arguments of `read_profiles` or `calibrate`."""
        self.open(self.dataset.updated(**arguments))

    def read_with(self, options: Options) -> None:
        self.open(replace(self.dataset, options=options))

    def discard(self) -> None:
        """Forget an attempt that failed."""
        self.param.update(attempt=self.analysis, read_error="")

    def start_fit(self, order: FitOrder) -> None:
        def take(outcome: Fit | Exception) -> None:
            self.param.update(busy="", **{"fit" if isinstance(outcome, Fit) else "refusal": outcome})

        dataset = replace(self.analysis.dataset, files=(), tables=())  # the worker needs only the profiles
        self.param.update(busy="fitting", progress=(0, 1), fit_error="", refusal=None)
        self.job.start(
            partial(fit, dataset, self.analysis.profiles, order),
            then=take,
            failed=lambda text: self.param.update(busy="", fit_error=text),
            progress=lambda *steps: self.param.update(progress=steps),
            limit=limits.FITS,
            process=True,
        )

    def stop(self) -> None:
        self.job.cancel()
        self.busy = ""
