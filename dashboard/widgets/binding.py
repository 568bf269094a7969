"""Binds controls to a state's scenario and view.

It is the counterpart of `Block.bind` for these two objects, which the state replaces at each change.
"""

import param

from dashboard.state import State
from dashboard.view import VIEW_KEYS
from dashboard.widgets.block import Block, Input
from dashboard.widgets.controls import mark
from wakecore.scenario import PARAMETERS, unused_parameters, value_marks
from wakecore.wakes.prescribed import thrust_deficit


def bind_state(block: Block, state: State, *controls: str | param.Parameter) -> None:
    """Keep a block's controls for these parameters of the scenario or the view equal to the state.

    A control is given by its name, or by a copy of its parameter with other bounds. Those that the scenario
    does not use are disabled, and assumed or fitted values are marked.
    """
    declared = {**PARAMETERS, **VIEW_KEYS}
    parameters = [declared[each] if isinstance(each, str) else each for each in controls]
    of_scenario = [each.name for each in parameters if each.name in PARAMETERS]
    of_view = [each.name for each in parameters if each.name not in PARAMETERS]

    def change(moved: Input) -> None:
        update = state.change if moved.name in of_scenario else state.set_view
        update(dragging=moved.dragging, **{moved.name: moved.value})

    def show(*_: object) -> None:
        block.set_values({name: getattr(state.view, name) for name in of_view})
        if of_scenario:
            _show_scenario(block, state, of_scenario)

    block.on(*parameters, do=change)
    state.param.watch(show, ["scenario", "view"])
    show()


def _show_scenario(block: Block, state: State, names: list[str]) -> None:
    scenario = state.scenario
    values = {name: getattr(scenario, name) for name in names}
    if scenario.sigma0 is None and "sigma0" in values:
        values["sigma0"] = {"automatic": round(float(thrust_deficit(scenario.to_dict()).sigma0), 3)}
    marks = value_marks(scenario, in_shear=state.in_shear)
    block.disabled = unused_parameters(scenario, in_shear=state.in_shear)
    block.set_values(values)
    block.show(**{f"mark_{name}": mark(marks.get(name)) for name in names})
