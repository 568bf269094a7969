"""Learn: lessons, the budget, the origin of the turbulence at a point, and the model's equations."""

from dashboard.pages.learn.view import Learn
from dashboard.state import State
from dashboard.widgets.block import Block


def page(state: State) -> Block:
    return Learn(state).block
