"""Sensitivity: sweeps, elasticities, Sobol indices and uncertainty, all from the live scenario."""

from dashboard.block import Block
from dashboard.pages.sensitivity.layout import Sensitivity
from dashboard.state import State


def page(state: State) -> Block:
    return Sensitivity(state).block
