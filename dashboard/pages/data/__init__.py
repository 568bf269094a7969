"""Data: from a file of measurements to derived closures and a fit."""

from dashboard.pages.data.layout import DataPage
from dashboard.state import State
from dashboard.widgets.block import Block


def page(state: State) -> Block:
    return DataPage(state).block
