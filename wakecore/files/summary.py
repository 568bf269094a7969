"""The summary that a notebook shows for a result."""

import math

from wakecore._summary import summary_html
from wakecore.results.error_band import BAND_LABEL, band_of
from wakecore.results.models import MODEL, MODELS, SHOWN_OVERLAYS
from wakecore.results.result import Result, values_of
from wakecore.results.sheared import ShearedResult
from wakecore.scenario import caveats

_HEADER = ("", "Peak k_w/U0² from 3 D on", "at x/D", "at r/D", "Added intensity on a rotor at 7 D")


def result_summary(result: Result) -> str:
    """Build an HTML table of each model's peak and rotor intensity, the error band, and the caveats."""
    rows = []
    for model in (MODEL, *SHOWN_OVERLAYS):
        kw, x, r = result.peak_of(model)
        radius = "any" if math.isnan(r) else f"{r:.2f}"
        intensity = result.rotor_intensity(7, model)
        rows.append([MODELS[model].label, f"{kw:.3g}", f"{x:.2f}", radius, f"{intensity:.1%}"])
    band, kw = band_of(values_of(result)), result.peak.kw
    if band.known:
        peaks = " to ".join(f"{factor * kw:.3g}" for factor in band.factors["max_kw"])
        intensity = result.rotor_intensity(7)
        intensities = " to ".join(f"{factor * intensity:.1%}" for factor in band.factors["rotor_intensity"])
        rows.insert(1, [BAND_LABEL, peaks, "", "", intensities])
    notes = [*band.notes(result.peak.x), *caveats(result.scenario)]
    return summary_html(repr(result)[1:-1], _HEADER, rows, notes)


def sheared_summary(result: ShearedResult) -> str:
    """Build an HTML table of the peak and of what a second rotor meets, with the notes underneath."""
    (kw, x, _, z), (top, bottom) = result.peak, result.tip_intensities(7)
    rows = [
        ["Peak k_w/U0² from 3 D on", f"{kw:.3g}, at x = {x:.2f} D and z = {z:.2f} D"],
        ["Added intensity on a rotor at 7 D", f"{result.rotor_intensity(7):.1%}"],
        ["At its top tip", f"{top:.1%}"],
        ["At its bottom tip", f"{bottom:.1%}"],
    ]
    notes = [*result.notes, *caveats(result.scenario, in_shear=True)]
    return summary_html(repr(result)[1:-1], ("", "In a sheared inflow"), rows, notes)
