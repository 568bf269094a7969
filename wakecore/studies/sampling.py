"""Solving many variants of one scenario, and keeping only the numbers that a study needs."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import WakecoreError
from wakecore.results.models import MODEL, EmpiricalField
from wakecore.results.solution import STATIONS
from wakecore.results.validity import VALIDATED
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.field import Field
from wakecore.studies.quantities import COMPARED, OF_THE_PEAK, Place, columns, read_empirical, read_own
from wakecore.wakes import build_wake
from wakecore.wakes.measured import MeasuredDeficit
from wakecore.wakes.wake import Wake

Values = dict[str, Any]

_SOLVE_FAILURES = (WakecoreError, ArithmeticError, np.linalg.LinAlgError)
_EMPIRICAL_INPUTS = ("ct", "ti", "alpha", "anisotropy")


@dataclass(eq=False)
class Samples:
    """The results of a study's samples, one row for each. A failed sample's numbers are NaN."""

    quantities: Array  # (samples, quantities × their models)
    along_x: Array  # (samples, stations)
    kw: Array  # (the samples that were asked for their profiles, x, r)
    held: NDArray[np.bool_]  # whether σ is held anywhere
    failures: dict[int, str] = field(default_factory=dict)

    @property
    def failed(self) -> NDArray[np.bool_]:
        return np.isin(np.arange(len(self.quantities)), list(self.failures))

    def first(self, rows: int, profiles: int) -> "Samples":
        """The first `rows` samples, with the first `profiles` of the stored profiles."""
        failures = {row: cause for row, cause in self.failures.items() if row < rows}
        return Samples(
            self.quantities[:rows], self.along_x[:rows], self.kw[:profiles], self.held[:rows], failures
        )


@dataclass(frozen=True, eq=False)
class Sampler:
    """Solves a scenario for many values of the parameters in `names`. It can be sent to another process."""

    values: Mapping[str, Any]
    measured: MeasuredDeficit | None
    names: tuple[str, ...]
    quantities: tuple[str, ...]
    place: Place
    rtol: float
    profile_x: Array
    profile_r: Array
    along_x: Array = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        # What would fail every sample, such as a tolerance beyond the closure's, is refused before the work.
        build_wake(self.values, self.measured, self.rtol)

    @one_blas_thread
    def __call__(self, points: Array, with_profiles: NDArray[np.bool_], batch: int) -> Samples:
        """Solve each row of `points`: the varied parameters' values, or NaN to keep the scenario's.

        Rows are solved `batch` at a time, and the last bits of each depend on the others in its batch.
        """
        samples, slots = self.blank(with_profiles), np.cumsum(with_profiles) - 1
        for first in range(0, len(points), batch):
            variants = dict(enumerate(map(self._variant, points[first : first + batch].tolist()), first))
            solved = self._solved(variants, samples.failures)
            for row, (wake, its_field) in solved.items():
                samples.held[row] = bool(wake.held)
                if with_profiles[row]:
                    samples.kw[slots[row]] = its_field.kw(self.profile_x, self.profile_r)
            if rows := list(solved):
                read = self._read([variants[row] for row in rows], [solved[row][1] for row in rows])
                samples.quantities[rows], samples.along_x[rows] = read
        return samples

    def blank(self, with_profiles: NDArray[np.bool_]) -> Samples:
        count = with_profiles.size
        return Samples(
            quantities=np.full((count, len(columns(self.quantities))), np.nan),
            along_x=np.full((count, self.along_x.size), np.nan),
            kw=np.full((int(with_profiles.sum()), self.profile_x.size, self.profile_r.size), np.nan),
            held=np.zeros(count, dtype=bool),
        )

    @cached_property
    def _stations(self) -> Array:
        """The stations at which the solver must meet rtol."""
        stations = [self.profile_x, self.along_x, np.linspace(VALIDATED[0], self.values["x_max"], STATIONS)]
        if not set(self.quantities) <= set(OF_THE_PEAK):
            stations.append(np.array([self.place.x]))
        return np.unique(np.concatenate(stations))

    def _variant(self, point: list[float]) -> Values:
        changes = zip(self.names, point, strict=True)
        return {**self.values, **{name: value for name, value in changes if not math.isnan(value)}}

    def _solved(self, variants: dict[int, Values], failures: dict[int, str]) -> dict[int, tuple[Wake, Field]]:
        """Solve the rows together, or one by one if that fails. Each failure's cause goes into `failures`."""
        try:
            wakes = {row: build_wake(values, self.measured, self.rtol) for row, values in variants.items()}
            # Rows may share a wake: they may differ only in α, for one.
            distinct = list(dict.fromkeys(wakes.values()))
            fields = dict(zip(distinct, self._solve(distinct), strict=True))
            return {row: (wake, fields[wake]) for row, wake in wakes.items()}
        except _SOLVE_FAILURES as error:
            if len(variants) == 1:
                failures.update(dict.fromkeys(variants, str(error)))
                return {}
        alone = (self._solved({row: values}, failures) for row, values in variants.items())
        return {row: found for solved in alone for row, found in solved.items()}

    def _solve(self, wakes: list[Wake]) -> list[Field]:
        fields = type(wakes[0]).solve_many(wakes, self._stations, self.rtol)
        if not set(self.quantities) & set(OF_THE_PEAK):
            return fields
        searched = self._stations[self._stations >= VALIDATED[0]]
        return [
            wake.resolved_between(one, searched, self.rtol) for wake, one in zip(wakes, fields, strict=True)
        ]

    def _read(self, variants: list[Values], fields: list[Field]) -> tuple[Array, Array]:
        """Read each row's quantities, and the first one along x. A Result per row would double the cost."""
        names, x_max = self.quantities, self.values["x_max"]
        alike, rows = defaultdict(list), dict[Field, Array]()
        for one in dict.fromkeys(fields):
            alike[one.r_edges.tobytes()].append(one)
        for group in alike.values():
            rows.update(zip(group, read_own(names, group, self.place, x_max, self.along_x), strict=True))
        own = np.array([rows[one] for one in fields])

        varied = {name: np.array([values[name] for values in variants]) for name in _EMPIRICAL_INPUTS}
        cases = {**self.values, **{name: values[:, None, None] for name, values in varied.items()}}
        found = {
            model: read_empirical(names, EmpiricalField(model, cases), self.place) for model in COMPARED[1:]
        }
        found[MODEL] = dict(zip(names, own.T, strict=False))
        factors = {
            name: varied["alpha"] if name == "rotor_intensity" else np.ones(len(own)) for name in names
        }
        quantities = np.column_stack([factors[name] * found[model][name] for name, model in columns(names)])
        return quantities, factors[names[0]][:, None] * own[:, len(names) :]
