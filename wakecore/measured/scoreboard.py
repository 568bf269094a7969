"""This model beside its rivals on one wake, and the published record of that on the public sets."""

import json
from dataclasses import asdict, dataclass
from importlib import resources
from typing import TYPE_CHECKING, NamedTuple

from wakecore.errors import InputError
from wakecore.measured.inflow import estimate_from_inflow
from wakecore.measured.scoring import Score, target_of
from wakecore.scenario import Scenario

if TYPE_CHECKING:
    from wakecore.measured.calibration import Calibration

_CLOSURES = ("nu_plateau", "x_plateau", "psi_intercept", "psi_slope", "c", "x0")


class Row(NamedTuple):
    """A way to predict k_w, and which of the wake's own data it has seen."""

    label: str
    saw: str


ROWS = {
    "paper": Row("Paper's constants", "deficit"),
    "inflow": Row("Estimate from inflow", "none"),
    "inflow_measured": Row("Estimate, measured deficit", "deficit"),
    "fit": Row("Fit", "deficit, k_w"),
    "left_out": Row("Fit, station left out", "deficit, other k_w"),
    "ishihara": Row("Ishihara & Qian", "none"),
    "crespo": Row("Crespo & Hernández", "none"),
}
MEASURES = (
    "The profile error is the mean of |model − data| over r ≤ 1.2 D, and the peak error is the gap between "
    "the peaks. Both are shares of the measured peak, averaged over the stations from 3 D on.",
    "Only the rows that saw no data compete on equal terms.",
    "Crespo & Hernández give the peak alone; it is taken as uniform in r.",
)


@dataclass(frozen=True)
class Standing:
    """One wake's part of the scoreboard. `scores` has the keys of ROWS, but for those that `notes` excuse."""

    scores: dict[str, Score]
    fitted: dict[str, float]
    notes: tuple[str, ...]


def standing(fit: "Calibration") -> Standing:
    """Every row's error on the stations of a fit, with the C_T, TI, anisotropy and α of its scenario."""
    target, own = target_of(fit.wake), fit.scenario
    blind = Scenario(ct=own.ct, ti=own.ti, alpha=own.alpha, anisotropy=own.anisotropy)
    cases = {"paper": blind.replace(measured_deficit=own.measured_deficit)}
    notes = [f"The paper's constants are its boundary-layer Ψ, with an assumed ν_t of {blind.nu_plateau:g}."]
    try:
        estimate = estimate_from_inflow(blind)
    except InputError as error:
        notes.append(f"There is {error}.")
    else:
        cases["inflow"] = blind.replace(**estimate.changes)
        cases["inflow_measured"] = cases["paper"].replace(**estimate.changes)
        notes.append("The estimate from inflow is second-hand (Du et al. 2025).")
        if estimate.extrapolated:
            notes.append(f"At TI = {100 * own.ti:.3g} % it is an extrapolation.")

    results = {row: case.solve(target.x, target.r) for row, case in cases.items()}
    scores = {row: target.score(result.kw) for row, result in results.items()} | {"fit": fit.score}
    if fit.left_out is not None:
        scores["left_out"] = fit.left_out
    scores |= {model: target.score(results["paper"].kw_of(model)) for model in ("ishihara", "crespo")}
    return Standing(scores, {name: getattr(own, name) for name in _CLOSURES}, tuple(notes))


def published_scoreboard() -> dict[str, Standing]:
    """What `wakecore validate` finds, by public set. It needs neither the data nor a network."""
    stored = json.loads(resources.files(__package__).joinpath("scoreboard.json").read_text(encoding="utf-8"))
    return {
        name: Standing(
            {row: Score(**{k: tuple(v) for k, v in score.items()}) for row, score in entry["scores"].items()},
            entry["fitted"],
            tuple(entry["notes"]),
        )
        for name, entry in stored.items()
    }


def scoreboard_json(board: dict[str, Standing]) -> str:
    """The text that `published_scoreboard` reads, to five significant digits."""
    plain = json.dumps({name: asdict(entry) for name, entry in board.items()})
    rounded = json.loads(plain, parse_float=lambda number: float(f"{float(number):.5g}"))
    return json.dumps(rounded, ensure_ascii=False, separators=(",", ":")).replace('},"', '},\n"') + "\n"
