"""Explore: the map, the profiles and the inputs of the live scenario."""

from dashboard.pages.explore.view import Explore
from dashboard.state import State
from dashboard.widgets.block import Block


def page(state: State) -> Block:
    return Explore(state).block
