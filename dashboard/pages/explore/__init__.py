"""Explore: the map, the profiles and the inputs of the live scenario."""

from dashboard.block import Block
from dashboard.pages.explore.layout import Explore
from dashboard.state import State


def page(state: State) -> Block:
    return Explore(state).block
