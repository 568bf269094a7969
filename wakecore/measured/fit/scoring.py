"""Score a model's k_w or deficit against measurements."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.errors import InputError
from wakecore.measured.prepare.folding import STEP, FoldedWake
from wakecore.notes import Note
from wakecore.results.models import ROTOR_RADIUS
from wakecore.results.result import Result
from wakecore.results.solution import Solution
from wakecore.results.validity import VALIDATED
from wakecore.scenario import Scenario

SCORED_RADIUS = 1.2
_MIN_RADII = 5
_ROUNDING = 1e-12  # what is left of a uniform k less its background
FIELD_NAMES = {"kw": "k_w", "deficit": "deficit"}
# D. Stations are seldom at 3 D exactly: a public wake has one at 120 m behind a rotor of 41 m.
_NEAREST = {"kw": VALIDATED[0] - STEP / 2, "deficit": VALIDATED[0] - 2 * STEP}


@dataclass(frozen=True)
class Score:
    """Errors as fractions of the measured peak, at each of the stations x [D].

    `profile_errors` is the mean of |model − data| over 0 ≤ r ≤ 1.2, and `peak_ratios` is model over data.
    `rotor_ratios`, for k_w only, is model over data for the added intensity on a rotor on the wake's axis.
    It is NaN at a station whose data do not cover that rotor.
    """

    x: tuple[float, ...]
    profile_errors: tuple[float, ...]
    peak_ratios: tuple[float, ...]
    rotor_ratios: tuple[float, ...] = ()

    @classmethod
    def of(cls, x: Array, model: Array, measured: Array, peaks: Array) -> "Score":
        """Compare a model with measurements, which have a row for each x and NaN where there are none."""
        errors = np.nanmean(np.abs(model - measured), axis=1) / peaks
        ratios = np.where(np.isnan(measured), -np.inf, model).max(axis=1) / peaks
        return cls(tuple(x.tolist()), tuple(errors.tolist()), tuple(ratios.tolist()))

    @property
    def profile_error(self) -> float:
        return float(np.mean(self.profile_errors))

    @property
    def peak_error(self) -> float:
        return float(np.mean(np.abs(np.subtract(self.peak_ratios, 1))))

    @property
    def peak_ratio(self) -> float:
        return float(np.mean(self.peak_ratios))

    @property
    def rotor_error(self) -> float:
        """The mean of |model/data − 1| for the rotor's intensity, or NaN if no station has one."""
        errors = [abs(ratio - 1) for ratio in self.rotor_ratios if np.isfinite(ratio)]
        return float(np.mean(errors)) if errors else np.nan


@dataclass(frozen=True, eq=False)
class Target:
    """The measured field that is fitted and scored, shape (len(x), len(r)), NaN where there is none."""

    x: Array
    r: Array
    values: Array
    notes: tuple[str, ...]
    field: str = "kw"

    @property
    def peaks(self) -> Array:
        return np.nanmax(self.values, axis=1)

    def score(self, model: Array) -> Score:
        score = Score.of(self.x, model, self.values, self.peaks)
        if self.field != "kw":
            return score
        return replace(score, rotor_ratios=tuple(self._rotor_ratios(model).tolist()))

    def _rotor_ratios(self, model: Array) -> Array:
        """Return the ratio of the model's to the measured intensity on a rotor, at each station.

        The intensity is α times the root of the rotor's mean k_w, so α cancels in the ratio.
        """
        disc = self.r < ROTOR_RADIUS + STEP / 2
        r = self.r[disc]
        predicted, measured = (np.trapezoid(kw[:, disc] * r, r) for kw in (model, self.values))
        covered = (measured > 0) & (r[-1] > ROTOR_RADIUS - STEP / 2)
        return np.sqrt(np.divide(predicted, measured, out=np.full(self.x.shape, np.nan), where=covered))


def target_of(wake: FoldedWake, field: str = "kw") -> Target:
    """Choose the stations to fit: from 3 D on, where the paper tests its model, or else the nearer ones."""
    within, name = wake.r < SCORED_RADIUS + STEP / 2, FIELD_NAMES[field]
    values = wake.fields[field][:, within]
    usable = (np.isfinite(values).sum(axis=1) >= _MIN_RADII) & (np.nan_to_num(values).max(axis=1) > _ROUNDING)
    if not usable.any():
        raise InputError(
            f"no station has a positive {name} within {SCORED_RADIUS:g} D of the centre: "
            "check the background, the unit of y, and where y = 0 lies"
        )
    notes, start = [], f"{VALIDATED[0]:g} D"
    if not usable.all():
        text = f"The fit leaves out x/D = {listed(wake.x[~usable])}, where too little {name} was measured."
        notes.append(Note(text, code="fit.too_faint"))
    near = usable & (wake.x < _NEAREST[field])
    if (near == usable).all():
        text = f"Every station is nearer than {start}, where the model is not meant to hold."
        notes.append(Note(text, "warning", "fit.only_near_wake"))
    elif near.any():
        text = f"Stations nearer than {start} are not fitted or scored: x/D = {listed(wake.x[near])}."
        notes.append(Note(text, code="fit.near_wake"))
        usable &= ~near
    return Target(wake.x[usable], wake.r[within], values[usable], tuple(notes), field)


def targets_of(wake: FoldedWake) -> dict[str, Target]:
    """Return the targets for k_w, if it was measured, and for the deficit."""
    return {field: target_of(wake, field) for field in FIELD_NAMES if field != "kw" or wake.has_turbulence}


def scores_of(scenario: Scenario, targets: Mapping[str, Target]) -> dict[str, Score]:
    """Solve a scenario once, and score it on each target."""
    result = scenario.solve(all_stations(targets), next(iter(targets.values())).r, cache=False)
    return {field: targets[field].score(values) for field, values in at_targets(result, targets).items()}


def all_stations(targets: Mapping[str, Target]) -> Array:
    return np.unique(np.concatenate([target.x for target in targets.values()]))


def at_targets(solved: Result | Solution, targets: Mapping[str, Target]) -> dict[str, Array]:
    """Pick the "kw" or "deficit" at each target's own stations, from a solve at `all_stations`."""
    return {
        field: getattr(solved, field)[np.searchsorted(solved.x, each.x)] for field, each in targets.items()
    }
