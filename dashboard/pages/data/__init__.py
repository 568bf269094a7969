"""Data: from a file of measurements to derived closures and a fit."""

from dashboard.block import Block
from dashboard.pages.data.layout import DataPage
from dashboard.state import State


def page(state: State) -> Block:
    return DataPage(state).block
