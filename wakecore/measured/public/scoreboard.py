"""Score this model and published ones on a wake, and load the stored scores on the public sets."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wakecore.errors import InputError, short_repr
from wakecore.evidence.summary import StoredBoard, stored_board
from wakecore.measured.fit.inflow import estimate_from_inflow
from wakecore.measured.fit.scoring import Score, Target, scores_of, targets_of
from wakecore.measured.prepare.folding import FoldedWake
from wakecore.measured.public.catalogue import PUBLIC_SETS, site_of
from wakecore.measured.public.reference_deficits import REFERENCE_DEFICITS
from wakecore.measured.public.stored import in_json_types, read_notes, read_scores
from wakecore.notes import Note
from wakecore.scenario import Scenario, kind_of
from wakecore.wakes.coupled import COUPLED
from wakecore.wakes.measured import MeasuredDeficit

if TYPE_CHECKING:  # It needs pandas, which the published scoreboard should not wait for.
    from wakecore.measured.fit.result import Calibration

# The values that describe a fit. Each kind of wake reads some of them.
_FITTED_VALUES = (
    "nu_plateau",
    "x_plateau",
    "psi_intercept",
    "psi_slope",
    "c",
    "x0",
    "c_mixing",
    "c_psi",
    "edge",
)


class Row(NamedTuple):
    """A way to predict a wake, and which of the wake's own data it has seen."""

    label: str
    saw: str


FITTED_SETS = sum(source.in_default_fit for source in PUBLIC_SETS.values())
ROWS = {
    "coupled": Row("Coupled", f"{FITTED_SETS} public sets"),
    "site_left_out": Row("Coupled, site left out", "none"),
    "paper": Row("Paper's constants", "deficit"),
    "inflow": Row("Estimate from inflow", "none"),
    "inflow_measured": Row("Estimate, measured deficit", "deficit"),
    "fit": Row("Fit", "deficit, k_w"),
    "left_out": Row("Fit, station left out", "deficit, other k_w"),
    "ishihara": Row("Ishihara & Qian", "none"),
    "crespo": Row("Crespo & Hernández", "none"),
}
DEFICIT_ROWS = {
    "coupled": ROWS["coupled"],
    "site_left_out": ROWS["site_left_out"],
    "fit": ROWS["fit"]._replace(saw="this wake"),
    "left_out": ROWS["left_out"]._replace(saw="other stations"),
    "niayifar": Row("Gaussian, Niayifar's growth", "none"),
    "ishihara": ROWS["ishihara"],
}


class Table(NamedTuple):
    """One table of the scoreboard. `error` is the property of a Score that it lists."""

    title: str
    rows: Mapping[str, Row]
    error: str


TABLES = {
    "kw": Table("Profile error of k_w", ROWS, "profile_error"),
    "rotor": Table("Error of the rotor's added intensity", ROWS, "rotor_error"),
    "deficit": Table("Profile error of the deficit", DEFICIT_ROWS, "profile_error"),
}
FAIR_ROWS = "Only the models that saw none of a wake's data can be compared fairly."
MEASURES = (
    "The profile error is the mean of |model − data| over r ≤ 1.2 D, and the peak error is the gap between "
    "the peaks. Both are shares of the measured peak, averaged over the stations from 3 D on.",
    "The rotor error is that of the added intensity on a rotor on the wake's axis, as a share of the "
    "measured intensity.",
    FAIR_ROWS,
    f"The coupled wake is wakecore's own extension of the paper. Its two constants are fitted to "
    f"{FITTED_SETS} of the {len(PUBLIC_SETS)} public sets. With a site left out, they are fitted without it.",
    "Crespo & Hernández give the peak alone; it is taken as uniform in r.",
)


@dataclass(frozen=True)
class Standing:
    """One wake's part of the scoreboard.

    Attributes
    ----------
    scores : dict of str to Score
        The errors of k_w, by the keys of ROWS, and empty without turbulence. `notes` says why any
        row is missing.
    fitted : dict of str to float
        The fitted values in the row "fit".
    notes : tuple of str
    deficit_scores : dict of str to Score
        The errors of the deficit, by the keys of DEFICIT_ROWS. Only a coupled fit has a deficit to score.
    constants : dict of str to float
        Those of the row "site_left_out". It is empty for a wake that the default constants were not
        fitted to, and that row then repeats "coupled".
    """

    scores: dict[str, Score]
    fitted: dict[str, float]
    notes: tuple[str, ...]
    deficit_scores: dict[str, Score] = field(default_factory=dict)
    constants: dict[str, float] = field(default_factory=dict)

    def rows(self, field: str = "kw") -> list[tuple[Row, Score]]:
        """Return the rows of the table for "kw" or "deficit", each with its score."""
        scores, rows = (
            (self.scores, dict(ROWS)) if field == "kw" else (self.deficit_scores, dict(DEFICIT_ROWS))
        )
        if not self.constants:
            rows["coupled"] = rows["coupled"]._replace(saw=rows.pop("site_left_out").saw)
        if "c_mixing" in self.fitted:
            rows |= {key: DEFICIT_ROWS[key] for key in ("fit", "left_out")}
        return [(row, scores[key]) for key, row in rows.items() if key in scores]


def standing(fit: "Calibration") -> Standing:
    """Score a fit beside the predictions that need no fit, on the same stations.

    Parameters
    ----------
    fit : Calibration
        From `calibrate`. Every row takes the C_T, TI, anisotropy and α of its scenario.

    Returns
    -------
    Standing
        `scores` for k_w and `deficit_scores` for the deficit, as fractions of the measured peaks.
    """
    if not isinstance(getattr(fit, "wake", None), FoldedWake):
        raise InputError(f"fit must come from calibrate, got {short_repr(fit)}")
    published = published_scoreboard(every_set=True).get(fit.wake.name)
    return score_rows(fit, published.constants if published else {})


def score_rows(fit: "Calibration", constants: Mapping[str, float]) -> Standing:
    """Score every row. `constants` are those of the coupled wake, fitted without this wake's site."""
    targets, own = targets_of(fit.wake), fit.scenario
    unfitted = Scenario(ct=own.ct, ti=own.ti, alpha=own.alpha, anisotropy=own.anisotropy)
    coupled = unfitted.replace(closure="coupled")
    rows = {
        "coupled": scores_of(coupled, targets),
        "site_left_out": scores_of(coupled.replace(**constants), targets),
        "fit": fit.scores,
        "left_out": fit.left_out_scores,
    }
    kw, deficit = ({row: s[name] for row, s in rows.items() if name in s} for name in ("kw", "deficit"))
    target = targets["deficit"]
    for row, model in REFERENCE_DEFICITS.items():
        deficit[row] = target.score(model(target.x[:, None], target.r, ct=own.ct, i0=own.anisotropy * own.ti))
    notes: list[str] = []
    if "kw" in targets:
        kw |= _prescribed_and_empirical(unfitted, fit.wake.deficit, targets["kw"], notes)
    fitted = {name: getattr(own, name) for name in _FITTED_VALUES if name in kind_of(own).parameters}
    return Standing(
        {row: kw[row] for row in ROWS if row in kw}, fitted, tuple(notes), deficit, dict(constants)
    )


def _prescribed_and_empirical(
    unfitted: Scenario, deficit: MeasuredDeficit, target: Target, notes: list[str]
) -> dict[str, Score]:
    cases = {"paper": unfitted.replace(measured_deficit=deficit)}
    text = f"“Paper's constants” are its boundary-layer Ψ, and an assumed ν_t of {unfitted.nu_plateau:g}."
    notes.append(Note(text, code="scoreboard.paper_constants"))
    try:
        estimate = estimate_from_inflow(unfitted)
    except InputError as error:
        notes.append(Note(f"There is {error}.", code="scoreboard.no_estimate"))
    else:
        cases["inflow"] = unfitted.replace(**estimate.changes)
        cases["inflow_measured"] = cases["paper"].replace(**estimate.changes)
        text = "The estimate from inflow follows Du et al. (2025), with formulas from a third party's code."
        notes.append(Note(text, code="estimate.second_hand"))
        if estimate.extrapolated:
            text = f"At TI = {100 * unfitted.ti:.3g} %, the estimate from inflow is an extrapolation."
            notes.append(Note(text, code="estimate.extrapolated"))
    results = {row: case.solve(target.x, target.r) for row, case in cases.items()}
    scores = {row: target.score(result.kw) for row, result in results.items()}
    return scores | {model: target.score(results["paper"].kw_of(model)) for model in ("ishihara", "crespo")}


def mean_errors(board: Mapping[str, Standing], field: str) -> dict[str, tuple[dict[str, float], float]]:
    """Return each row's error on each set, and their mean, for a key of TABLES.

    A row that any set lacks is left out.
    """
    sets = {name: each.deficit_scores if field == "deficit" else each.scores for name, each in board.items()}
    sets = {name: scores for name, scores in sets.items() if scores}
    errors = {
        row: {name: getattr(scores[row], TABLES[field].error) for name, scores in sets.items()}
        for row in TABLES[field].rows
        if sets and all(row in scores for scores in sets.values())
    }
    return {row: (by_set, float(np.mean(list(by_set.values())))) for row, by_set in errors.items()}


def published_scoreboard(*, every_set: bool = False) -> dict[str, Standing]:
    """Load the stored results of `wakecore validate`. This needs neither the data nor a network.

    Parameters
    ----------
    every_set : bool
        Whether to include the sets without turbulence, which have `deficit_scores` and no `scores`.

    Returns
    -------
    dict of str to Standing
        By the name of each public set.
    """
    return {
        name: Standing(
            read_scores(entry["scores"]),
            entry["fitted"],
            read_notes(entry["notes"]),
            read_scores(entry["deficit_scores"]),
            entry["constants"],
        )
        for name, entry in stored_board().items()
        if every_set or entry["scores"]
    }


def bias_note(board: Mapping[str, Standing]) -> Note:
    """Say how often the coupled wake's turbulence is too low, on a board with at least one such score."""
    ratios = {name: each.scores["coupled"].rotor_ratios for name, each in board.items() if each.scores}
    every = np.concatenate(list(ratios.values()))
    highest = max(PUBLIC_SETS[name].ti for name in ratios)
    turbulent = np.concatenate([each for name, each in ratios.items() if PUBLIC_SETS[name].ti == highest])
    text = (
        "The coupled wake tends to give too little turbulence, above all in turbulent inflow. That is the "
        "unsafe side for fatigue. Its intensity on a rotor is too low at "
        f"{np.sum(every < 1)} of {every.size} stations, and at {np.sum(turbulent < 1)} of "
        f"{turbulent.size} where TI is {100 * highest:.0f} %."
    )
    return Note(text, "warning", "scoreboard.too_little_turbulence")


def as_stored(board: Mapping[str, Standing]) -> StoredBoard:
    """Return the scores of public sets in plain JSON types, with their conditions, to five digits."""
    defaults = {name: getattr(Scenario, name) for name in COUPLED.parameters}
    entries = {
        name: asdict(entry)
        | {"ct": PUBLIC_SETS[name].ct, "ti": PUBLIC_SETS[name].ti, "site": site_of(name)}
        | {"default_constants": defaults}
        for name, entry in board.items()
    }
    return in_json_types(entries)
