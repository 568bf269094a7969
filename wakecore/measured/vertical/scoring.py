"""Score the sheared wake and other models on vertical profiles, and load the stored scores."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import resources
from typing import NamedTuple

import numpy as np

from wakecore._arrays import Array
from wakecore._summary import summary_html
from wakecore._wording import listed
from wakecore.measured.fit.scoring import Score
from wakecore.measured.public.reference_deficits import ishihara_deficit
from wakecore.measured.public.stored import read_notes, read_scores
from wakecore.measured.vertical.catalogue import VERTICAL_SETS
from wakecore.notes import Note, is_warning
from wakecore.reading.profiles import MIN_POINTS, station_slices
from wakecore.results.models import MODEL
from wakecore.scenario import Scenario

HEIGHTS = np.linspace(-0.6, 1.2, 37)  # D from the hub
FIRST_STATION, LAST_STATION = 2.9, 15.0
_SHORTEST = 0.25  # D; a shorter profile covers too few of the scored heights
_ROUNDING = 1e-12  # what is left of a uniform k less its background
ROWS = {"sheared": "Sheared wake", "round": "Round wake", "ishihara": "Ishihara & Qian"}
MEASURES = (
    "The profile error is the mean of |model − data| on the vertical plane through the hub, from 0.6 D below "
    "the hub to 1.2 D above it. It is a share of each station's measured peak, averaged over the stations "
    "from 2.9 to 15 D. The peak ratio is the model's peak over the measured one, and the peak error is "
    "its mean distance from 1.",
    "The sheared wake is wakecore's own extension of the paper. It is the coupled wake with its default "
    "constants, given only C_T, TI, the hub height and the shear exponent. The round wake is the same "
    "without shear or ground, so the two have one deficit.",
    "The sheared wake's form is the best of seven, chosen with the two public sets and two other wakes in "
    "view. So its errors on the public sets are no blind test.",
)


@dataclass(frozen=True)
class VerticalScores:
    """The errors of each model on one wake's vertical profiles.

    Attributes
    ----------
    kw : dict of str to Score
        The errors of k_w for "sheared", "round" and "ishihara". It is empty without turbulence, or if no
        station can be scored.
    deficit : dict of str to Score
        The errors of the deficit U_in(z) − U for "sheared", which the round wake shares, and "ishihara".
    lowest_kw : dict of str to float
        The lowest k_w [U0²] at the scored points, for each model and for "measured".
    notes : tuple of str
        Which stations were not scored, and the sheared wake's warnings.
    """

    kw: dict[str, Score]
    deficit: dict[str, Score]
    lowest_kw: dict[str, float]
    notes: tuple[str, ...]

    def tables(self) -> list[tuple[list[str], list[list[str]]]]:
        """Return a table for k_w and one for the deficit, if they were scored, as a header and rows."""

        def cells(score: Score) -> list[str]:
            errors = (score.profile_error, score.peak_error)
            return [*(f"{100 * error:.1f} %" for error in errors), f"{score.peak_ratio:.2f}"]

        header = ["Profile error", "Peak error", "Peak ratio"]
        return [
            ([title, *header], [[ROWS[row], *cells(score)] for row, score in scores.items()])
            for title, scores in (("Turbulence k_w", self.kw), ("Velocity deficit", self.deficit))
            if scores
        ]

    def _repr_html_(self) -> str:
        tables = "".join(summary_html("", header, rows) for header, rows in self.tables())
        return tables + summary_html("", [], [], self.notes)


class _Measured(NamedTuple):
    """A quantity at the scored stations `x` and heights, NaN outside the profiles, and each one's peak."""

    x: Array
    values: Array
    peaks: Array

    def score(self, model: Array) -> Score:
        return Score.of(self.x, model, self.values, self.peaks)


def score_vertical(scenario: Scenario, x: Array, z: Array, deficit: Array, kw: Array) -> VerticalScores:
    """Score a scenario's sheared wake, its round wake and Ishihara & Qian on points sorted by x and z."""
    heights, sheared = HEIGHTS[-scenario.hub_height <= HEIGHTS], scenario.solve().in_shear()
    kw_scores, deficit_scores, lowest, notes = {}, {}, {}, list[str]()
    is_scored = (x >= FIRST_STATION) & (x <= LAST_STATION)
    if outside := np.unique(x[~is_scored]).tolist():
        text = f"Not scored, as outside {FIRST_STATION:g} to {LAST_STATION:g} D: x/D = {listed(outside)}."
        notes.append(Note(text, "info" if is_scored.any() else "warning", "vertical.outside"))
    x, z, deficit, kw = (each[is_scored] for each in (x, z, deficit, kw))
    if np.isfinite(kw).any() and (measured := _measured("k_w", x, z, kw, heights, notes)):
        for row in ROWS:
            model = sheared.centre_plane(measured.x, heights, MODEL if row == "sheared" else row)
            kw_scores[row] = measured.score(model)
            lowest[row] = float(model[np.isfinite(measured.values)].min())
        lowest["measured"] = float(np.nanmin(measured.values))
    if x.size and (measured := _measured("the deficit", x, z, deficit, heights, notes)):
        r, i0 = np.abs(heights), scenario.anisotropy * scenario.ti
        ishihara = ishihara_deficit(measured.x[:, None], r, ct=scenario.ct, i0=i0)
        deficit_scores["sheared"] = measured.score(sheared.round.deficit_at(measured.x, r))
        deficit_scores["ishihara"] = measured.score(ishihara)
    if kw_scores:
        notes += filter(is_warning, sheared.notes)
    return VerticalScores(kw_scores, deficit_scores, lowest, tuple(notes))


def _measured(
    name: str, x: Array, z: Array, values: Array, heights: Array, notes: list[str]
) -> _Measured | None:
    """Interpolate each profile to the scored heights. The result is None if no station can be scored."""
    rows, lacking = [], []
    for run in station_slices(x):
        known = np.isfinite(values[run])
        at, own = z[run][known], values[run][known]
        within = own[(at >= heights[0]) & (at <= heights[-1])]
        if within.size >= MIN_POINTS and np.ptp(at) >= _SHORTEST and within.max() > _ROUNDING:
            rows.append((x[run][0], np.interp(heights, at, own, np.nan, np.nan), within.max()))
        else:
            lacking.append(float(x[run][0]))
    if lacking:
        text = f"Not scored, as {name} is missing or not positive around the hub: x/D = {listed(lacking)}."
        notes.append(Note(text, "warning", "vertical.too_faint"))
    return _Measured(*map(np.array, zip(*rows, strict=True))) if rows else None


def losses(board: Mapping[str, VerticalScores]) -> list[Note]:
    """Say where the sheared wake is furthest from each public set: in its peak, and near the ground."""
    notes = []
    for name, scores in board.items():
        own, ishihara, lowest = scores.kw["sheared"], scores.kw["ishihara"], scores.lowest_kw
        ratios, title = 1 / np.array(own.peak_ratios), VERTICAL_SETS[name].short_title
        text = (
            f"{title}: the measured peak is {ratios.min():.2f} to {ratios.max():.2f} times the sheared wake's"
        )
        text += ", which is too low at every station." if ratios.min() > 1 else "."
        nearer = ["peak"] if ishihara.peak_error < own.peak_error else []
        if scores.deficit["ishihara"].profile_error < scores.deficit["sheared"].profile_error:
            nearer.append("deficit")
        if nearer:
            text += f" Ishihara & Qian come nearer to the {listed(nearer)}."
        if lowest["sheared"] < min(lowest["measured"], 0):
            numbers = f"{lowest['sheared']:.2g} against a measured {lowest['measured']:.2g}".replace("-", "−")
            text += f" Near the ground the sheared wake's k_w is too negative: {numbers} U_0²."
        notes.append(Note(text, "warning", "vertical.losses"))
    return notes


def published_vertical_scoreboard() -> dict[str, VerticalScores]:
    """Load the stored scores of the vertical sets, which `wakecore validate` works out. It needs no data.

    Returns
    -------
    dict of str to VerticalScores
        By the name of each set in VERTICAL_SETS.
    """
    stored = resources.files("wakecore.evidence").joinpath("vertical_scoreboard.json")
    return {
        name: VerticalScores(
            read_scores(entry["kw"]),
            read_scores(entry["deficit"]),
            entry["lowest_kw"],
            read_notes(entry["notes"]),
        )
        for name, entry in json.loads(stored.read_text(encoding="utf-8")).items()
    }
