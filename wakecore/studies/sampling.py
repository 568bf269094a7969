"""Solving many variants of one scenario, and keeping only the numbers that a study needs."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import WakecoreError
from wakecore.results.models import MODEL, EmpiricalField, added_intensity
from wakecore.results.solution import STATIONS
from wakecore.results.validity import VALIDATED
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.field import Field
from wakecore.solvers.sheared import Inflow, ShearedField, solve_sheared
from wakecore.studies.grids import ProfileGrid
from wakecore.studies.quantities import (
    COMPARED,
    PEAK_QUANTITIES,
    QUANTITIES,
    TIP_QUANTITIES,
    Place,
    columns,
    in_shear,
    read_empirical,
    read_round,
)
from wakecore.wakes import build_wake
from wakecore.wakes.measured import MeasuredDeficit
from wakecore.wakes.wake import Wake

Variant = dict[str, Any]  # the values of all of a scenario's parameters

_SOLVE_FAILURES = (WakecoreError, ArithmeticError, np.linalg.LinAlgError)
_EMPIRICAL_INPUTS = ("ct", "ti", "alpha", "anisotropy", "hub_height")
_CENTRE_PLANE = np.zeros(1)


class _Solved(NamedTuple):
    wake: Wake
    round: Field
    sheared: ShearedField | None


@dataclass(eq=False)
class Samples:
    """The results of a study's samples, one row for each. A failed sample's numbers are NaN."""

    quantities: Array  # (samples, quantities × their models, the place's stations)
    along_x: Array  # (samples, stations)
    kw: Array  # (the samples that were asked for their profiles, x, r or z)
    held: NDArray[np.bool_]  # whether σ is held anywhere
    negative: NDArray[np.bool_]  # whether the total TKE is negative at a tip or in a profile
    failures: dict[int, str] = field(default_factory=dict)

    @property
    def failed(self) -> NDArray[np.bool_]:
        return np.isin(np.arange(len(self.quantities)), list(self.failures))

    def first(self, rows: int, profiles: int) -> "Samples":
        """Return the first `rows` samples, with the first `profiles` of the stored profiles."""
        failures = {row: cause for row, cause in self.failures.items() if row < rows}
        flags = self.held[:rows], self.negative[:rows]
        return Samples(self.quantities[:rows], self.along_x[:rows], self.kw[:profiles], *flags, failures)


@dataclass(frozen=True, eq=False)
class Sampler:
    """Solves a scenario for many values of the parameters in `names`. It can be sent to another process."""

    values: Mapping[str, Any]
    measured: MeasuredDeficit | None
    names: tuple[str, ...]
    quantities: tuple[str, ...]
    place: Place
    rtol: float
    grid: ProfileGrid
    along_x: Array = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        # What would fail every sample, such as too tight a tolerance, is refused before the work.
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
            for row, one in solved.items():
                samples.held[row] = bool(one.wake.held)
                if with_profiles[row]:
                    samples.kw[slots[row]] = self._profiles(one)
                if one.sheared is not None:
                    lowest = one.sheared.tips(self.place.stations).min()
                    lowest = min(lowest, samples.kw[slots[row]].min()) if with_profiles[row] else lowest
                    samples.negative[row] = 1.5 * variants[row]["ti"] ** 2 + lowest < 0
            if rows := list(solved):
                read = self._read([variants[row] for row in rows], list(solved.values()))
                samples.quantities[rows], samples.along_x[rows] = read
        return samples

    def blank(self, with_profiles: NDArray[np.bool_]) -> Samples:
        count = with_profiles.size
        return Samples(
            quantities=np.full((count, len(columns(self.quantities)), self.place.stations.size), np.nan),
            along_x=np.full((count, self.along_x.size), np.nan),
            kw=np.full((int(with_profiles.sum()), self.grid.x.size, self.grid.across.size), np.nan),
            held=np.zeros(count, dtype=bool),
            negative=np.zeros(count, dtype=bool),
        )

    @cached_property
    def _stations(self) -> Array:
        """The stations at which the solver must meet rtol."""
        stations = [self.grid.x, self.along_x, np.linspace(VALIDATED[0], self.values["x_max"], STATIONS)]
        if not set(self.quantities) <= set(PEAK_QUANTITIES):
            stations.append(self.place.stations)
        return np.unique(np.concatenate(stations))

    def _variant(self, point: list[float]) -> Variant:
        changes = zip(self.names, point, strict=True)
        return {**self.values, **{name: value for name, value in changes if not math.isnan(value)}}

    def _solved(self, variants: dict[int, Variant], failures: dict[int, str]) -> dict[int, _Solved]:
        """Solve the rows together, or one by one if that fails. Each failure's cause goes into `failures`."""
        try:
            wakes = {row: build_wake(values, self.measured, self.rtol) for row, values in variants.items()}
            # Rows share a wake if they differ only in α, for example.
            distinct = list(dict.fromkeys(wakes.values()))
            fields = dict(zip(distinct, self._solve(distinct), strict=True))
            return {
                row: _Solved(wake, fields[wake], self._sheared(wake, fields[wake], variants[row]))
                for row, wake in wakes.items()
            }
        except _SOLVE_FAILURES as error:
            if len(variants) == 1:
                failures.update(dict.fromkeys(variants, str(error)))
                return {}
        alone = (self._solved({row: values}, failures) for row, values in variants.items())
        return {row: found for solved in alone for row, found in solved.items()}

    def _solve(self, wakes: list[Wake]) -> list[Field]:
        fields = type(wakes[0]).solve_many(wakes, self._stations, self.rtol)
        if not set(self.quantities) & set(PEAK_QUANTITIES):
            return fields
        searched = self._stations[self._stations >= VALIDATED[0]]
        return [
            wake.resolved_between(one, searched, self.rtol) for wake, one in zip(wakes, fields, strict=True)
        ]

    def _sheared(self, wake: Wake, round_field: Field, values: Variant) -> ShearedField | None:
        if not in_shear(self.quantities):
            return None
        return solve_sheared(wake, round_field, Inflow(values["shear"], values["hub_height"]), self.rtol)

    def _profiles(self, solved: _Solved) -> Array:
        if solved.sheared is not None and self.grid.axis == "z":
            # k_w is zero on the ground, which for a rare sample of hub_height lies above the grid's lowest z.
            z = np.maximum(self.grid.across, -solved.sheared.hub_height)
            return solved.sheared.kw(self.grid.x, _CENTRE_PLANE, z)[:, 0]
        return solved.round.kw(self.grid.x, self.grid.across)

    def _read(self, variants: list[Variant], solved: list[_Solved]) -> tuple[Array, Array]:
        """Read each row's quantities, and the first one along x. A Result per row would double the cost."""
        names = self.quantities
        varied = {name: np.array([values[name] for values in variants]) for name in _EMPIRICAL_INPUTS}
        cases = {**self.values, **{name: values[:, None, None] for name, values in varied.items()}}
        found = {
            model: read_empirical(names, EmpiricalField(model, cases), self.place) for model in COMPARED[1:]
        }
        found[MODEL], along = self._read_round([one.round for one in solved])
        if sheared := [one.sheared for one in solved if one.sheared is not None]:
            stations = np.append(self.place.stations, self.along_x)
            tips = added_intensity(np.array([one.tips(stations) for one in sheared]), 1)
            for name, tip in zip(TIP_QUANTITIES, tips.transpose(1, 0, 2), strict=True):
                found[MODEL][name], tip_along = np.split(tip, [self.place.stations.size], axis=1)
                if name == names[0]:
                    along = tip_along

        factors = {name: varied["alpha"][:, None] if QUANTITIES[name].is_intensity else 1.0 for name in names}
        read = np.broadcast_arrays(*(factors[name] * found[model][name] for name, model in columns(names)))
        return np.stack(read, axis=1), factors[names[0]] * along

    def _read_round(self, fields: list[Field]) -> tuple[dict[str, Array], Array]:
        """Return the round wake's quantities by name, and the first of them along x."""
        names = tuple(name for name in self.quantities if name not in TIP_QUANTITIES)
        if not names:
            return {}, np.zeros((len(fields), 0))
        alike, rows = defaultdict(list), dict[Field, Array]()
        for one in dict.fromkeys(fields):
            alike[one.r_edges.tobytes()].append(one)
        for group in alike.values():
            read = read_round(names, group, self.place, self.values["x_max"], self.along_x)
            rows.update(zip(group, read, strict=True))
        ends = self.place.stations.size * np.arange(1, len(names) + 1)
        *at_place, along = np.split(np.array([rows[one] for one in fields]), ends, axis=1)
        return dict(zip(names, at_place, strict=True)), along
