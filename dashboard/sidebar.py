"""The scenario's controls, which all pages share. The style sheet hides those that have no effect."""

from collections import defaultdict
from functools import cache

from markupsafe import Markup

from dashboard.persistence.provenance import missing_deficit
from dashboard.server.jobs import Job, Priority, queue_text
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.binding import bind_scenario
from dashboard.widgets.block import Block, Input
from dashboard.widgets.markup import joined, note, part, tag, typeset
from wakecore import InputError, Scenario
from wakecore.measured import PUBLIC_SETS
from wakecore.plots.core.captions import with_labels
from wakecore.plots.core.scales import number
from wakecore.scenario import (
    PARAMETERS,
    active_fit,
    extrapolation_warning,
    kind_of,
    model_label,
    value_marks,
    without_effect_on_kw,
)
from wakecore.scenario.nearest import NearestPrescribed, nearest_prescribed
from wakecore.scenario.presets import PRESETS
from wakecore.wakes import CLOSURES, closures_reading
from wakecore.wakes.momentum import WIDEST_ROTOR_CT

_MARKS = {"assumed": " Assumed: not in the paper. ", "fitted": " Fitted to measurements. "}
_PEAK_CT = 0.7  # about where the paper's cases are most turbulent


class Sidebar:
    def __init__(self, state: State) -> None:
        self._state = state
        self.job = Job()
        self._nearest: NearestPrescribed | None = None
        self.block = block = Block(_layout())
        bind_scenario(block, state)
        block.on(PARAMETERS["closure"], do=self._choose_closure)
        block.on("preset", do=lambda chosen: state.load(Scenario.preset(chosen.value), points=None))
        block.on("reset", do=lambda _: state.reset())
        block.on("drop_measured", do=self._drop_measured)
        block.on("by_hand", do=lambda _: self._seek_nearest())
        state.param.watch(lambda _: self.job.cancel(), "scenario")  # its answer would undo the newer change
        state.follow(self._show)

    def _seek_nearest(self) -> None:
        def take(nearest: NearestPrescribed) -> None:
            self._nearest = nearest
            self._state.load(nearest.scenario)

        def fail(text: str) -> None:
            self._show()
            self.block.notify(text, "error")

        predicted = self._state.scenario
        self.job.start(
            lambda _: nearest_prescribed(predicted),
            then=take,
            failed=fail,
            waiting=lambda _: self._show(),
            priority=Priority.NORMAL,
        )
        self._show()

    def _choose_closure(self, chosen: Input) -> None:
        if self._state.scenario.measured_deficit and not CLOSURES[chosen.value].takes_measured:
            raise InputError(
                "a prediction makes its own deficit, and this case has a measured one. Pin the case if you "
                "want it back, and then remove the measured wake among the controls, or keep only its points."
            )
        self._state.load(self._state.scenario.replace(closure=chosen.value), missing="")

    def _drop_measured(self, chosen: Input) -> None:
        points = self._state.points if chosen.value == "deficit" else None
        self._state.load(self._state.scenario.replace(measured_deficit=None), points=points)

    def _show(self) -> None:
        # A note that came or went during a drag would move the slider under the pointer.
        if self._state.dragging:
            return
        scenario = self._state.scenario
        self.block.set_values({"preset": preset_of(scenario)})
        idle = tag("p", typeset("Does not move this model’s k_w."), cls="hint")
        notes = dict.fromkeys(PARAMETERS, Markup()) | dict.fromkeys(without_effect_on_kw(scenario), idle)
        notes |= {"ct": self._thrust_note(), "sigma0": self._held_note(), "x0": self._origin_note()}
        if outside := extrapolation_warning(scenario):
            notes["ti"] += note(outside, "warning")
        marks = [
            joined([controls.mark(kind), _MARKS[kind]]) for kind in sorted({*value_marks(scenario).values()})
        ]
        notes |= {
            "closure": self._prediction_note(),
            "measured": self._measured_note(),
            "marks": joined(marks),
        }
        self.block.show(**notes)

    def _prediction_note(self) -> Markup:
        scenario = self._state.scenario
        if self._nearest is not None and not scenario.changes(self._nearest.scenario):
            return tag("p", typeset(str(self._nearest)), cls="note info", role="status")
        if not kind_of(scenario).predicts:
            return Markup()
        action = controls.button(
            "by_hand",
            "Finding the nearest…" if self.job.running else "Set by hand from this prediction",
            title="Gives the hand-set controls the values that come nearest to this prediction",
        )
        queue = tag("p", queue_text(self.job.place), cls="hint", role="status") if self.job.place else None
        return joined([note(model_label(scenario.closure)), action, queue])

    def _thrust_note(self) -> Markup:
        scenario = self._state.scenario
        if scenario.measured_deficit is not None:
            return tag("p", "With a measured deficit, only the empirical models use it.", cls="hint")
        if "sigma0" not in kind_of(scenario).parameters or scenario.sigma0 is not None:
            return Markup()
        if scenario.ct <= WIDEST_ROTOR_CT:
            return Markup()
        change = self._state.result.peak.kw / scenario.replace(ct=_PEAK_CT).solve().peak.kw - 1
        return note(
            "More thrust also widens the wake, which softens its shear: the peak of k_w here is "
            f"{100 * abs(change):.0f}\N{NO-BREAK SPACE}% {'lower' if change < 0 else 'higher'} "
            f"than at C_T = {_PEAK_CT:.2f}. "
            f"Above {WIDEST_ROTOR_CT}, σ_0 grows more slowly than in momentum theory (assumed)."
        )

    def _held_note(self) -> Markup:
        last = self._state.scenario.x_max
        stretches = " and ".join(
            f"{number(start, 2)} to " + (f"{number(end, 2)} D" if end < last else "the end")
            for start, end in self._state.result.held
            if start < last
        )
        if not stretches:
            return Markup()
        return note(f"From x = {stretches}, this width cannot carry the thrust: σ is held wider.", "warning")

    def _origin_note(self) -> Markup:
        if self._state.result.x[0] >= 0:
            return Markup()
        return note("Upstream of the rotor the wake is virtual. It gives k_w a head start.")

    def _measured_note(self) -> Markup:
        scenario, points, missing = self._state.snapshot()
        deficit, fit = scenario.measured_deficit, active_fit(scenario)
        notes = [note(with_labels(text), "warning") for text in (fit.warnings if fit else ())]
        if len(notes) > 1:  # they would push the sliders out of sight
            summary = tag("summary", f"The fit came with {len(notes)} warnings", cls="note warning")
            notes = [tag("details", summary, *notes)]
        if missing:
            accept = controls.button("drop_measured", "Go on without it", value="deficit", kind="chip")
            notes.append(tag("p", missing_deficit("This case", missing), " ", accept, cls="note warning"))
        if measured := deficit or points:
            source = PUBLIC_SETS.get(measured.name)
            buttons = [controls.button("drop_measured", "Remove", kind="chip")]
            if deficit and points:
                buttons += [
                    controls.button("drop_measured", "Keep only its points", value="deficit", kind="chip")
                ]
            name = tag("b", source.title if source else measured.name)
            lead = "Measured wake: " if deficit else "Measured points: "
            notes.insert(0, tag("p", lead, name, ". ", joined(buttons, " "), cls="note info"))
        return joined(notes)


def preset_of(scenario: Scenario) -> str:
    """The name of the preset that equals this scenario, or an empty text."""
    changes = None if scenario.measured_deficit else scenario.changes()
    return next((name for name, preset in PRESETS.items() if preset.changes == changes), "")


@cache
def _layout() -> Markup:
    groups: dict[str, list[Markup]] = defaultdict(list)
    # After the inflow come the controls of the chosen kind of wake, and then those that all kinds share.
    first = PARAMETERS["ct"].group
    common = [spec for spec in PARAMETERS.values() if not closures_reading(spec.name)]
    for spec in sorted(PARAMETERS.values(), key=lambda spec: (spec.group != first, spec in common)):
        if spec.name != "closure":
            groups[spec.group] += [controls.control(spec), part(spec.name)]
    shared = {spec.group for spec in common} - {first}
    sections = (
        tag("section", tag("h2", group), *groups[group]) for group in sorted(groups, key=shared.__contains__)
    )

    choices = {
        name: joined([tag("b", kind.choice[0]), " ", tag("small", typeset(kind.choice[1]))])
        for name, kind in CLOSURES.items()
    }
    choice = tag("div", controls.segmented(PARAMETERS["closure"], options=choices), cls="choice")
    presets = tag(
        "div",
        controls.select(
            "preset",
            "Preset",
            {name: it.label for name, it in PRESETS.items()},
            otherwise="Custom",
            resets=True,
        ),
        controls.button("reset", "Reset", resets=True),
        cls="presets",
    )
    notes = tag("div", part("closure"), part("measured"))
    rest = tag("div", presets, notes, *sections, part("marks", "p", cls="hint marks"), cls="rest")
    return tag("div", choice, controls.error_place("closure"), rest, cls="sidebar")
