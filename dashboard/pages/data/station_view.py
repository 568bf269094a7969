"""One station in detail: the TKE budget, the normal stresses, and a probe's own dissipation."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import param

from dashboard.pages.data.drawing import CASES, Comparison, axis_around, data_caption, key_of
from dashboard.pages.data.probe import ProbeCard
from dashboard.persistence.page_state import Work
from dashboard.widgets.block import Block
from dashboard.widgets.controls import select
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, part, slot, tag
from wakecore import Result
from wakecore.measured.prepare.derivation import streamwise_stress
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.layers import Dots, Line, Paths, Readings
from wakecore.plots.core.scales import number
from wakecore.plots.core.styles import Style

_OWN_EPSILON = Style("The file's −ε", styles.GREY, width=1.2)
_PROBE = Style("Time series", styles.ORANGE, width=9, mark="dot")
_STRESSES = {
    "uu_w": Style("⟨u²⟩", styles.RED),
    "vv_w": Style("⟨v²⟩", styles.GREEN, (7, 4)),
    "ww_w": Style("⟨w²⟩", styles.PINK, (2, 3)),
}
_MODEL_STRESS = replace(styles.MODELS["model"], label="Model's α² k_w")
_CHART = Chart(
    (Line("zero", styles.GUIDE), Paths("curves"), Dots("probe", _PROBE), Readings("readings")),
    hover="readings",
    hover_mode="vline",
    margin=56,
)
_DRAWN_RTOL = 1e-5  # leaves each term within a line's width
_GAIN = "gain of k_w [U_0³/D]"

Curves = dict[str, tuple[np.ndarray, Style]]


class _StationChoice(param.Parameterized):
    x = param.Number(5.0, label="Station")
    case = param.Selector(objects=list(CASES), label="Model")


class StationView:
    def __init__(self, work: Work, redraw: Callable[[], object]) -> None:
        self._choice = _StationChoice()
        self.plots = {
            name: LivePlot(_CHART, f"data_{name}") for name in ("budget", "model_budget", "stresses")
        }
        self.probe = ProbeCard(work, redraw)
        grid = tag("div", *map(slot, self.plots), tag("div", slot("probe")), cls="grid")
        self.block = Block(
            tag(
                "div",
                part("choices", cls="row"),
                part("legend", cls="legend"),
                grid,
                part("notes"),
                cls="data-station stack",
            ),
            slots={**self.plots, "probe": self.probe.block},
        )
        self.block.bind(self._choice, prefix="budget_")
        work.keep_parameters("data.station", self._choice)
        self._choice.param.watch(lambda *_: redraw(), ["x", "case"])

    def draw(self, comparison: Comparison) -> None:
        if (
            not comparison.rescale
        ):  # The model's budget is too slow to follow a drag, so it waits for the release.
            return
        wake, budget, near = (
            comparison.analysis.wake,
            comparison.analysis.derivation.budget,
            comparison.shown_radii,
        )
        index, r = np.abs(wake.x - self._choice.x).argmin(), wake.r[near]
        case = self._choice.case if self._choice.case in comparison.cases else "in_use"
        result = comparison.cases[case].solve(wake.x[[index]], r)

        measured = {
            name: (budget.terms[name][index, near], s)
            for name, s in styles.TERMS.items()
            if name in budget.terms
        }
        if "eps" in wake.fields:
            measured["eps"] = (-wake.fields["eps"][index, near], _OWN_EPSILON)
        terms = result.budget(rtol=_DRAWN_RTOL)
        modelled = {name: (terms[name][0], style) for name, style in styles.TERMS.items()}
        probe = self.probe.point()
        gain = axis_around(
            _GAIN, *(values for values, _ in [*measured.values(), *modelled.values()]), probe[1]
        )
        frames = {
            "budget": _frame("Measured budget", r, gain, measured, probe),
            "model_budget": _frame("Model's budget", r, gain, modelled, probe),
            "stresses": _stress_frame(comparison, result, int(index)),
        }
        looks = [style for _, style in (modelled | measured).values()] + [_PROBE] * len(probe[0])
        for name, frame in frames.items():
            listed = () if name == "stresses" else frame.legend
            caption = (
                partial(data_caption, comparison.analysis)
                if name == "budget"
                else partial(comparison.caption, case)
            )
            title = f"{frame.title}, x = {number(wake.x[index], 4)} D"
            self.plots[name].draw(replace(frame, title=title), caption=caption, listed=listed)

        form = self._choice.param
        choices = [
            select(form.x, options={repr(x): f"{number(x, 4)} D" for x in wake.x.tolist()}, prefix="budget_"),
            select(
                form.case, options={name: CASES[name].label for name in comparison.cases}, prefix="budget_"
            ),
        ]
        self.block.show(legend=key_of(looks), choices=joined(choices), notes=joined(map(note, budget.notes)))
        self.block.set_values({"budget_x": repr(wake.x[index].item()), "budget_case": case})


def _stress_frame(comparison: Comparison, result: Result, index: int) -> Frame:
    fields, near = comparison.analysis.wake.fields, comparison.shown_radii
    curves = {name: (fields[name][index, near], style) for name, style in _STRESSES.items() if name in fields}
    title = "Added normal stresses" if curves else "Normal stresses (not in the data)"
    curves["model"] = (streamwise_stress(result.kw[0], result.scenario.alpha), _MODEL_STRESS)
    y = axis_around("stress/U_0²", *(values for values, _ in curves.values()))
    return _frame(title, result.r, y, curves, ([], []))


def _frame(
    title: str, r: np.ndarray, y: Axis, curves: Curves, probe: tuple[list[float], list[float]]
) -> Frame:
    data = {
        "zero": Line.columns(r[[0, -1]], [0, 0]),
        "curves": Paths.columns([(r, *curve) for curve in curves.values()]),
        "probe": Dots.columns(*probe),
        "readings": Readings.columns(r, 0 * r, **{name: values for name, (values, _) in curves.items()}),
    }
    return Frame(
        title,
        Axis(0, r[-1], "r/D"),
        y,
        data,
        legend=[style for _, style in curves.values()] + [_PROBE] * len(probe[0]),
        tooltip={"x": "r/D"} | {name: style.label for name, (_, style) in curves.items()},
    )
