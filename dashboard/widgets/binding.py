"""Tie controls to a state's scenario or view, which are replaced at each change and so cannot be watched."""

from collections.abc import Iterable

from dashboard.state import State
from dashboard.view import VIEW_KEYS
from dashboard.widgets.block import Block, Input
from dashboard.widgets.controls import mark
from wakecore.scenario import PARAMETERS, unused_parameters, value_marks
from wakecore.wakes.prescribed import thrust_deficit


def bind_view(block: Block, state: State, *names: str) -> None:
    """Tie a block that holds controls for these parameters of View to a state, both ways."""

    def set_view(moved: Input) -> None:
        state.set_view(dragging=moved.dragging, **{moved.name: moved.value})

    def show(*_: object) -> None:
        block.set_values({name: getattr(state.view, name) for name in names})

    block.on(*(VIEW_KEYS[name] for name in names), do=set_view)
    state.param.watch(show, "view")
    show()


def bind_scenario(block: Block, state: State, names: Iterable[str] = PARAMETERS) -> None:
    """Tie a block that holds `control(PARAMETERS[name])` for these names to a state, both ways."""
    names = list(names)
    marked: object = None

    def change(moved: Input) -> None:
        state.change(dragging=moved.dragging, **{moved.name: moved.value})

    def show(*_: object) -> None:
        nonlocal marked
        scenario = state.scenario
        block.disabled = unused_parameters(scenario)
        shown = {name: getattr(scenario, name) for name in names}
        if scenario.sigma0 is None and "sigma0" in shown:
            shown["sigma0"] = {"automatic": round(float(thrust_deficit(scenario.to_dict()).sigma0), 3)}
        block.set_values(shown)
        if (marks := value_marks(scenario)) != marked:
            marked = marks
            block.show(**{f"mark_{name}": mark(marks.get(name)) for name in names})

    block.on(*(PARAMETERS[name] for name in names), do=change)
    state.param.watch(show, "scenario")
    show()
