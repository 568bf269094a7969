"""Binds controls to a state's scenario or view.

`Block.bind` cannot do this, because the state replaces those two objects at each change.
"""

from collections.abc import Iterable

from dashboard.state import State
from dashboard.view import VIEW_KEYS
from dashboard.widgets.block import Block, Input
from dashboard.widgets.controls import mark
from wakecore.scenario import PARAMETERS, unused_parameters, value_marks
from wakecore.wakes.prescribed import thrust_deficit


def bind_view(block: Block, state: State, *names: str) -> None:
    """Keep a block's controls for these parameters of View equal to the state's view."""

    def set_view(moved: Input) -> None:
        state.set_view(dragging=moved.dragging, **{moved.name: moved.value})

    def show(*_: object) -> None:
        block.set_values({name: getattr(state.view, name) for name in names})

    block.on(*(VIEW_KEYS[name] for name in names), do=set_view)
    state.param.watch(show, "view")
    show()


def bind_scenario(block: Block, state: State, names: Iterable[str] = PARAMETERS) -> None:
    """Keep a block's `control(PARAMETERS[name])` for these names equal to the state's scenario.

    Controls that the scenario does not use are disabled, and assumed or fitted values are marked.
    """
    names = list(names)
    shown_marks: object = None

    def change(moved: Input) -> None:
        state.change(dragging=moved.dragging, **{moved.name: moved.value})

    def show(*_: object) -> None:
        nonlocal shown_marks
        scenario = state.scenario
        block.disabled = unused_parameters(scenario, in_shear=state.in_shear)
        shown = {name: getattr(scenario, name) for name in names}
        if scenario.sigma0 is None and "sigma0" in shown:
            shown["sigma0"] = {"automatic": round(float(thrust_deficit(scenario.to_dict()).sigma0), 3)}
        block.set_values(shown)
        if (marks := value_marks(scenario, in_shear=state.in_shear)) != shown_marks:
            shown_marks = marks
            block.show(**{f"mark_{name}": mark(marks.get(name)) for name in names})

    block.on(*(PARAMETERS[name] for name in names), do=change)
    state.param.watch(show, ["scenario", "view"])
    show()
