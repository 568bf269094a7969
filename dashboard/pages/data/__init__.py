"""The Data page: read measured profiles, check them, and fit the model to them.

A `Dataset` (dataset.py) holds the files and all that the user has said about them. The functions in
analysis.py read, check and fit it in the background. `DataController` (controller.py) starts that work, holds
its results, and writes the inputs to `DataState` (state.py), which outlasts a reload. The cards and the views
show what the controller holds, and call its methods. vertical/ does the same for vertical profiles, and
reader.py has what the two controllers share.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dashboard.state import State
    from dashboard.widgets.block import Block


def page(state: "State") -> "Block":
    # Worker processes import analysis.py through this package, and should not have to load Panel.
    from dashboard.pages.data.layout import DataPage

    return DataPage(state).block
