"""Several cases on one scale, each beside its own empirical curves, as in the paper's figure 8."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wakecore.notes import verbatim
from wakecore.plots.core import styles
from wakecore.plots.core.captions import footnotes_of
from wakecore.plots.core.chart import Frame
from wakecore.plots.core.row import Profiles, row_frame
from wakecore.plots.core.units import NORMALISED
from wakecore.results.models import MODEL
from wakecore.scenario import Scenario
from wakecore.scenario.presets import PRESETS

PAPER_CASES = ("bl", "fs")
NOT_THE_PAPERS = (
    "These are not the paper’s own curves: some inputs are assumed, and its data are not included."
)
STATIONS = np.array([3.0, 5, 7, 10, 12, 15])
RADII = np.linspace(0, 1.5, 91)
COLOURS = (styles.ORANGE, styles.BLUE, styles.GREEN, styles.PINK)  # one for each case


def paper_cases() -> dict[str, Scenario]:
    return {PRESETS[name].label: Scenario.preset(name) for name in PAPER_CASES}


def case_notes(cases: Mapping[str, Scenario]) -> list[str]:
    return [f"{name}: {' '.join(footnotes_of(scenario))}" for name, scenario in cases.items()]


def case_curves(
    cases: Mapping[str, Scenario], x: np.ndarray, overlays: Sequence[str], r: np.ndarray = RADII
) -> Profiles:
    """Return k_w of each case and model, shape (len(x), len(r)), coloured by case and dashed by model."""
    curves = {}
    for index, (name, scenario) in enumerate(cases.items()):
        result = scenario.solve(x, r)
        for model in (MODEL, *overlays):
            style = styles.MODELS[model]
            label = f"{name}: {'this model' if model == MODEL else style.label}"
            style = replace(style, label=verbatim(label), colour=COLOURS[index])
            curves[f"case{index}_{model}"] = (result.kw_of(model), style)
    return curves


def cases_frame(cases: Mapping[str, Scenario], x: np.ndarray, overlays: Sequence[str]) -> Frame:
    # Wide enough for the edge of the widest wake, which lies at two to three times its width σ.
    widest = max(case.solve(x, []).inputs()["sigma"].max() for case in cases.values())
    r = RADII * max(1, np.ceil(2 * 2.4 * widest) / 2 / RADII[-1])
    curves = case_curves(cases, x, overlays, r)
    return row_frame("Wake-added turbulence", NORMALISED.turbulence.label, x, r, curves)
