"""What a user chooses on the Farm page. Each name is a link key, after "farm."."""

from collections.abc import Mapping
from typing import Any

import param

from dashboard.persistence.page_state import PageState
from wakecore import Scenario
from wakecore.farm.cases import MAX_TURBINES, SPACINGS, FarmCase
from wakecore.farm.fatigue import DEFAULT_WOHLER
from wakecore.farm.sites import REAL_FARMS
from wakecore.scenario.parameters import Quantity

LAYOUTS = {"Row": "row", "Grid": "grid"} | {REAL_FARMS[key].title: key for key in ("horns_rev", "lillgrund")}
_GROUP = "Farm"


class FarmState(PageState):
    page = "farm"

    layout = param.Selector(objects=LAYOUTS, label="Layout")
    spacing = Quantity(
        7.0, bounds=(SPACINGS[0], SPACINGS[-1]), label="Spacing", symbol="s", unit="D", group=_GROUP,
        doc="The distance between neighbours, in rotor diameters. Each is a Vestas V80, with D = 80 m.",
    )  # fmt: skip
    per_row = param.Integer(6, bounds=(2, 20), step=1, label="Turbines in a row", doc="From west to east.")
    rows = param.Integer(
        4, bounds=(2, 10), step=1, label="Rows", doc=f"A grid may have {MAX_TURBINES} turbines in all."
    )
    direction = Quantity(
        270.0, bounds=(0, 360), label="Wind direction", symbol="θ", unit="°", group=_GROUP,
        doc="Where the wind comes from: 0° is north, and 270° is west, along the rows.",
    )  # fmt: skip
    speed = Quantity(
        8.0, bounds=(4, 25), label="Wind speed", symbol="U_0", unit="m/s", group=_GROUP,
        doc="In a strong wind the turbines reach their rated power, push less, and leave weaker wakes.",
    )  # fmt: skip
    ti = Quantity(
        0.06, bounds=Scenario.param.ti.bounds, label="Ambient turbulence", symbol="TI", group=_GROUP,
        doc="Total intensity of the inflow. The plots show the streamwise intensity, 1.28 times this.",
    )  # fmt: skip
    wohler = Quantity(
        DEFAULT_WOHLER, bounds=(1, 15), label="Wöhler exponent", symbol="m", group=_GROUP,
        doc="How steeply fatigue grows with the load: about 4 for a steel tower, 10 for glass-fibre blades.",
    )  # fmt: skip
    map = param.Selector(objects={"Speed": "speed", "Turbulence": "intensity"}, label="Map")

    @classmethod
    def from_storage_1(cls, entries: Mapping[str, Any]) -> dict[str, Any]:
        return dict(entries.get("farm.form", {}))

    def farm_case(self) -> FarmCase:
        """The farm and the wind that are chosen. Raises InputError if the farm is too large."""
        wind = self.direction % 360, self.speed, self.ti
        if self.layout in REAL_FARMS:
            return FarmCase(self.layout, 0, 0, None, *wind)
        return FarmCase(None, self.rows if self.layout == "grid" else 1, self.per_row, self.spacing, *wind)

    def choose(self, layout: str, direction: float | None = None) -> None:
        """Choose a layout. For a real farm, also set a wind in which it was measured."""
        wind = {}
        if farm := REAL_FARMS.get(layout):
            wind = {"direction": direction or farm.rows[0].direction, "speed": farm.speed, "ti": farm.ti}
        elif self.layout in REAL_FARMS:
            wind = {"direction": FarmState.direction}
        self.param.update(layout=layout, **wind)
