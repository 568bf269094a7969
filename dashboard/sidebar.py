"""The scenario's controls, which all pages share. The main ones are in view, and the rest fold away."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from markupsafe import Markup

from dashboard.persistence.provenance import SETS_WITH_POINTS, missing_deficit
from dashboard.server.jobs import Job, Priority, queue_text
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.binding import bind_scenario
from dashboard.widgets.block import Block, Input
from dashboard.widgets.markup import joined, note, part, tag, typeset
from wakecore import InputError, Scenario
from wakecore.plots.core.captions import with_labels
from wakecore.plots.core.units import number
from wakecore.scenario import (
    PARAMETERS,
    SHEAR_PARAMETERS,
    active_fit,
    extrapolation_warning,
    kind_of,
    unused_parameters,
    value_marks,
    without_effect_on_kw,
)
from wakecore.scenario.nearest import NearestPrescribed, nearest_prescribed
from wakecore.scenario.presets import PRESETS
from wakecore.wakes import WAKE_KINDS
from wakecore.wakes.momentum import WIDEST_ROTOR_CT

_MARKS = {"assumed": " Assumed: not in the paper. ", "fitted": " Fitted to measurements. "}
_MAIN = ("ct", "ti", *SHEAR_PARAMETERS, "sigma_growth", "nu_plateau", "psi_intercept", "psi_slope", "c", "x0")
_PEAK_CT = 0.7  # about where the paper's cases are most turbulent


class Sidebar:
    def __init__(self, state: State) -> None:
        self._state = state
        self.job = Job()
        self._nearest: NearestPrescribed | None = None
        self.block = block = Block(_layout())
        bind_scenario(block, state)
        block.on(PARAMETERS["closure"], do=self._choose_kind)
        block.on("preset", do=lambda chosen: state.load(Scenario.preset(chosen.value), points=None))
        block.on("reset", do=lambda _: state.reset())
        block.on("drop_measured", do=self._drop_measured)
        block.on("by_hand", do=lambda _: self._seek_nearest())
        # A job that finished after a change of the scenario would overwrite that change.
        state.param.watch(lambda _: self.job.cancel(), "scenario")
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

    def _choose_kind(self, chosen: Input) -> None:
        if self._state.scenario.measured_deficit and not WAKE_KINDS[chosen.value].takes_measured:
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
        notes = dict.fromkeys(PARAMETERS, Markup())
        notes |= {"ct": self._thrust_note(), "sigma_growth": self._held_note(), "x0": self._origin_note()}
        if outside := extrapolation_warning(scenario):
            notes["ti"] = note(outside, "warning")
        kinds = sorted({*value_marks(scenario, in_shear=self._state.in_shear).values()})
        notes |= {
            "closure": self._prediction_note(),
            "measured": self._measured_note(),
            "marks": joined(joined([controls.mark(kind), _MARKS[kind]]) for kind in kinds),
            "changed": Markup(_changed_in_fold(scenario)),
        }
        self.block.show(**notes, **_movable_controls(without_effect_on_kw(scenario)))

    def _prediction_note(self) -> Markup:
        scenario = self._state.scenario
        if self._nearest is not None and not scenario.changes(self._nearest.scenario):
            return tag("p", typeset(str(self._nearest)), cls="note info", role="status")
        if not kind_of(scenario).predicts:
            return Markup()
        action = controls.button(
            "by_hand",
            "Finding the nearest values…" if self.job.running else "Set by hand from this prediction",
            title="Gives the hand-set controls the values that come nearest to this prediction",
        )
        queue = tag("p", queue_text(self.job.place), cls="hint", role="status") if self.job.place else None
        return joined([_tested_ranges(scenario), action, queue])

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
        return note(
            f"From x = {stretches}, the wake is too narrow for this thrust, so σ is held wider.", "warning"
        )

    def _origin_note(self) -> Markup:
        if self._state.result.x[0] >= 0:
            return Markup()
        return note("The wake is continued upstream of the rotor, so k_w is above zero at the rotor.")

    def _measured_note(self) -> Markup:
        scenario, points, missing = self._state.scenario, self._state.points, self._state.missing
        deficit, fit = scenario.measured_deficit, active_fit(scenario)
        notes = [note(with_labels(text), "warning") for text in (fit.warnings if fit else ())]
        if len(notes) > 1:  # several notes would push the sliders out of sight
            summary = tag("summary", f"The fit came with {len(notes)} warnings", cls="note warning")
            notes = [tag("details", summary, *notes)]
        if missing:
            accept = controls.button("drop_measured", "Go on without it", value="deficit", kind="chip")
            notes.append(tag("p", missing_deficit("This case", missing), " ", accept, cls="note warning"))
        if measured := deficit or points:
            source = SETS_WITH_POINTS.get(measured.name)
            buttons = [controls.button("drop_measured", "Remove", kind="chip")]
            if deficit and points:
                buttons += [
                    controls.button("drop_measured", "Keep only its points", value="deficit", kind="chip")
                ]
            name = tag("b", source.title if source else measured.name)
            lead = "Measured wake: " if deficit else "Measured points: "
            if points and not deficit and (points is self._state.vertical_points) != self._state.in_shear:
                lead = f"Measured points, drawn only from {'above' if self._state.in_shear else 'the side'}: "
            notes.insert(0, tag("p", lead, name, ". ", joined(buttons, " "), cls="note info"))
        return joined(notes)


def preset_of(scenario: Scenario) -> str:
    """The name of the preset that equals this scenario, or an empty text."""
    changes = None if scenario.measured_deficit else scenario.changes()
    return next((name for name, preset in PRESETS.items() if preset.changes == changes), "")


def _tested_ranges(scenario: Scenario) -> Markup | None:
    """The values at which real wakes have tested each quantity of a prediction."""
    lines = [
        tag(
            "li",
            f"{quantity.capitalize()}: ",
            joined((_range(name, *ends) for name, ends in ranges.items()), ", "),
        )
        for quantity, ranges in kind_of(scenario).tested.items()
    ]
    return tag("div", "Ranges tested on real wakes", tag("ul", *lines), cls="note tested") if lines else None


def _range(name: str, low: float, high: float) -> Markup:
    return tag("span", typeset(f"{PARAMETERS[name].symbol} {low:g}–{high:g}"))


def _changed_in_fold(scenario: Scenario) -> str:
    """Say how many of the values under "More parameters" differ from those of the nearest preset."""
    changes = min((scenario.changes(base) for base in _preset_scenarios()), key=len)
    idle, unused = without_effect_on_kw(scenario), unused_parameters(scenario)
    folded = [name for name in changes if name in idle or name not in ("closure", *_MAIN)]
    count = sum(name not in unused for name in folded)
    return f"{count} changed" if count else ""


@cache
def _preset_scenarios() -> list[Scenario]:
    return [Scenario.preset(name) for name in PRESETS]


@cache
def _movable_controls(idle: tuple[str, ...]) -> dict[str, Markup]:
    """Place the controls that affect k_w only for some kinds of wake. Returns the HTML by part name.

    Those in `idle` do not affect the current kind, and go into the section for such controls.
    """
    usual = {f"control_{name}": Markup() if name in idle else _control(name) for name in _sometimes_idle()}
    return usual | {"idle": joined(map(_control, idle))}


def _sometimes_idle() -> set[str]:
    return {name for closure in WAKE_KINDS for name in without_effect_on_kw(Scenario(closure=closure))}


def _control(name: str) -> Markup:
    return joined([controls.control(PARAMETERS[name]), part(name)])


def _sections(names: Iterable[str]) -> list[Markup]:
    groups: dict[str, list[Markup]] = defaultdict(list)
    movable = _sometimes_idle()
    for name in names:
        groups[PARAMETERS[name].group].append(part(f"control_{name}") if name in movable else _control(name))
    return [tag("section", tag("h2", group), *content) for group, content in groups.items()]


@cache
def _layout() -> Markup:
    """Build the sidebar's HTML. The style sheet hides disabled controls, and any section left empty."""
    fold = tag(
        "details",
        tag("summary", "More parameters ", part("changed", "span", cls="hint")),
        *_sections(name for name in PARAMETERS if name not in ("closure", *_MAIN)),
        tag(
            "section",
            tag("h2", "Empirical models and intensity"),
            tag("p", typeset("These do not change this model’s k_w."), cls="hint"),
            part("idle"),
        ),
        cls="fold",
    )
    choices = {
        name: joined([tag("b", kind.choice[0]), " ", tag("small", typeset(kind.choice[1]))])
        for name, kind in WAKE_KINDS.items()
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
    marks = part("marks", "p", cls="hint marks")
    rest = tag("div", presets, part("measured"), *_sections(_MAIN), part("closure"), fold, marks, cls="rest")
    return tag("div", choice, controls.error_place("closure"), rest, cls="sidebar")
