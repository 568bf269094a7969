"""Learn: lessons, the budget, the origin of the turbulence at a point, and the model's equations."""

from dashboard.block import Block
from dashboard.pages.learn.layout import Learn
from dashboard.state import State


def page(state: State) -> Block:
    return Learn(state).block
