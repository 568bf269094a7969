"""The bounded least-squares search for the closures."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from wakecore._arrays import Array
from wakecore.measured.fit.scoring import Target, all_stations, at_targets
from wakecore.results.solution import Solution
from wakecore.scenario import Scenario
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.shared_mesh import SharedMesh
from wakecore.solvers.spectral import DEFAULT_RTOL
from wakecore.wakes import build_wake
from wakecore.wakes.wake import Wake

ALWAYS_FITTED = ("nu_plateau", "psi_intercept", "psi_slope")
OPTIONAL = ("x_plateau", "x0")
COUPLED_CONSTANTS = ("c_mixing", "c_psi")
# These are searched as log(value + shift): in ratios where they are large, in steps near their lower bound.
_SHIFTS = {"nu_plateau": 0.0, "psi_intercept": 0.005, "psi_slope": 0.001, "c_mixing": 0.0, "c_psi": 0.0}
# Past this share of the peak a residual counts by its size, not its square: one outlier cannot dominate.
ROBUST_SCALE = 0.1

_SCAN_VISCOSITIES = (0.002, 0.007, 0.02, 0.06, 0.2)
_SCAN_LINES = [
    (size, slope) for size in (0.003, 0.015, 0.07, 0.3, 1.5) for slope in (0.01 * size, 0.4 * size)
]
_SCAN_PLATEAUS = (2.0, 4.0, 14.0)
_SCAN_CONSTANTS = {"c_mixing": (0.2, 0.35, 0.6), "c_psi": (0.1, 0.5, 3.0)}
_STARTS = 2
_AT_BOUND = 2e-3


class Search(ABC):
    """A least-squares search for the parameters in `names`.

    A point u holds their values, most of them as logarithms. The residuals are in units of each station's
    peak, with a row for each station of each target and a column for each radius.
    """

    step: float  # in u, for the derivatives

    def __init__(self, base: Scenario, targets: Mapping[str, Target], names: Sequence[str]) -> None:
        self.base, self.targets, self.names = base, targets, tuple(names)
        self.stations = all_stations(targets)
        self.radii = next(iter(targets.values())).r
        self._base_values = base.to_dict()
        self._limits = {name: Scenario.param[name].bounds for name in names}
        if "x0" in names:
            low, high = self._limits["x0"]
            self._limits["x0"] = (low, min(high, 0.9 * float(self.stations[0])))
        self.low, self.high = (self.point({n: self._limits[n][end] for n in names}) for end in (0, 1))
        self._x = np.concatenate([target.x for target in targets.values()])
        self._data = np.concatenate([target.values for target in targets.values()])
        self._known = np.isfinite(self._data)
        # Each station counts the same, however many of its radii were measured.
        self._weights = (np.sqrt(1 / self._known.mean(axis=1)) / np.nanmax(self._data, axis=1))[:, None]

    def point(self, values: Mapping[str, float]) -> Array:
        return np.array([np.log(values[n] + _SHIFTS[n]) if n in _SHIFTS else values[n] for n in self.names])

    def values(self, u: Array) -> dict[str, float]:
        """Convert a point to the scenario's values. A value at or past a bound becomes exactly that bound."""
        values = {}
        for name, own, low, high in zip(self.names, u.tolist(), self.low, self.high, strict=True):
            if low < own < high:
                values[name] = float(np.exp(own)) - _SHIFTS[name] if name in _SHIFTS else own
            else:
                values[name] = float(self._limits[name][int(own >= high)])
        return values

    def reported(self, u: Array) -> dict[str, float]:
        """Round the values to four digits, which is more than any data determine, and easy to type."""
        return {name: float(f"{value:.4g}") for name, value in self.values(u).items()}

    @one_blas_thread
    def best(self, without: float | None = None, near: Array | None = None) -> Array:
        """Find the optimum, starting from a scan of the whole range or from the point `near`.

        `without` is the x of a station to leave out.
        """
        used = self._known & (self._x != without)[:, None]
        if near is not None:
            return self._descend(near, used)[1]
        u = min((self._descend(start, used) for start in self._starts(used)), key=lambda end: end[0])[1]
        return self._descend(u, used)[1] if self._refine_for(u) else u

    def linearised(self, u: Array) -> tuple[Array, Array]:
        """Return the residuals (NaN where there are no data), and their derivatives by u on a last axis."""
        steps = np.where(u + self.step < self.high, self.step, -self.step)
        here, *beside = self._residuals([u, *(u + np.diag(steps))])
        return here, np.stack([other - here for other in beside], axis=-1) / steps

    def solve(self, values: Mapping[str, float], x: Array) -> Solution:
        """Solve the model with these values at the stations x."""
        return Solution.solve(self._wake(values), x, self.radii, DEFAULT_RTOL)

    def _wake(self, values: Mapping[str, float]) -> Wake:
        # The values lie within their bounds, so they need no Scenario, whose checks would slow the search.
        return build_wake({**self._base_values, **values}, self.base.measured_deficit, DEFAULT_RTOL)

    @abstractmethod
    def _predict(self, trials: Sequence[Mapping[str, float]]) -> Array:
        """Return the model's values in the shape of the residuals, for each trial."""

    @abstractmethod
    def _starts(self, used: NDArray[np.bool_]) -> list[Array]:
        """Return the points to descend from."""

    def _refine_for(self, u: Array) -> bool:
        """Make the predictions accurate about this point, and say whether that changed them."""
        return False

    def _residuals(self, points: Sequence[Array]) -> Array:
        return (self._predict([self.values(u) for u in points]) - self._data) * self._weights

    def _costs(self, points: Sequence[Array], used: NDArray[np.bool_]) -> Array:
        return np.abs(self._residuals(points)[:, used]).sum(axis=1)

    def _descend(self, start: Array, used: NDArray[np.bool_]) -> tuple[float, Array]:
        # Nearly every step is accepted, and its derivatives come cheaper along with it than apart.
        latest: dict[bytes, tuple[Array, Array]] = {}

        def at(u: Array) -> tuple[Array, Array]:
            if u.tobytes() not in latest:
                latest.clear()
                latest[u.tobytes()] = self.linearised(u)
            return latest[u.tobytes()]

        inside = np.clip(start, self.low + 0.01, self.high - 0.01)
        found = least_squares(
            lambda u: at(u)[0][used], inside, lambda u: at(u)[1][used],
            (self.low, self.high), loss="soft_l1", f_scale=ROBUST_SCALE, ftol=1e-6, xtol=1e-5, max_nfev=100,
        )  # fmt: skip
        u = np.where(found.x < self.low + _AT_BOUND, self.low, found.x)
        return float(found.cost), np.where(u > self.high - _AT_BOUND, self.high, u)


class PrescribedSearch(Search):
    """Fit ν_t and Ψ to k_w, given the measured deficit.

    All trials share one mesh, on which many cost little more than one.
    """

    step = 1e-6

    def __init__(self, base: Scenario, target: Target, also: Sequence[str]) -> None:
        super().__init__(base, {"kw": target}, [*ALWAYS_FITTED, *also])
        strongest = {"nu_plateau": _SCAN_VISCOSITIES[-1], "psi_intercept": _SCAN_LINES[-1][0]}
        self._mesh = SharedMesh(self._wake(strongest), target.x, target.r)

    def _predict(self, trials: Sequence[Mapping[str, float]]) -> Array:
        return self._mesh.kw([self._wake(values) for values in trials])

    def _refine_for(self, u: Array) -> bool:
        return self._mesh.refine_for(self._wake(self.values(u)))

    def _starts(self, used: NDArray[np.bool_]) -> list[Array]:
        """A low ν_t with a large Ψ can mimic the reverse, so start from more than one viscosity."""
        starts = []
        for x_plateau in (
            self._base_values["x_plateau"],
            *(_SCAN_PLATEAUS if "x_plateau" in self.names else ()),
        ):
            fixed = self._base_values | {"x_plateau": x_plateau}
            points = [
                self.point(fixed | dict(zip(ALWAYS_FITTED, (nu_t, *line), strict=True)))
                for nu_t, line in product(_SCAN_VISCOSITIES, _SCAN_LINES)
            ]
            costs = self._costs(points, used).reshape(-1, len(_SCAN_LINES))
            for row in np.argsort(costs.min(axis=1))[:_STARTS]:
                starts.append(points[row * len(_SCAN_LINES) + costs[row].argmin()])
        return starts


class CoupledSearch(Search):
    """Fit the coupled wake's two constants to the deficit and k_w, or `c_mixing` to the deficit alone."""

    step = 1e-3  # well above the solver's own scatter

    def __init__(self, base: Scenario, targets: Mapping[str, Target]) -> None:
        super().__init__(base, targets, COUPLED_CONSTANTS if "kw" in targets else COUPLED_CONSTANTS[:1])

    def _predict(self, trials: Sequence[Mapping[str, float]]) -> Array:
        fields = (at_targets(self.solve(values, self.stations), self.targets) for values in trials)
        return np.array([np.concatenate(list(each.values())) for each in fields])

    def _starts(self, used: NDArray[np.bool_]) -> list[Array]:
        scan = product(*(_SCAN_CONSTANTS[name] for name in self.names))
        points = [self.point(dict(zip(self.names, values, strict=True))) for values in scan]
        return [points[self._costs(points, used).argmin()]]
