"""Sensitivity: sweeps, elasticities, Sobol indices and uncertainty, all from the live scenario."""

from dashboard.pages.sensitivity.view import Sensitivity
from dashboard.state import State
from dashboard.widgets.block import Block


def page(state: State) -> Block:
    return Sensitivity(state).block
