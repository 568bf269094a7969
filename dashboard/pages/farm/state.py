"""What a user chooses on the Farm page. Each name is a link key, after "farm."."""

from collections.abc import Mapping
from typing import Any

import param

from dashboard.persistence.page_state import Field, PageState, both_axes, section
from wakecore import Scenario
from wakecore.farm.cases import MAX_TURBINES, FarmCase
from wakecore.farm.catalogue import ROSES, TURBINES
from wakecore.farm.fatigue import DEFAULT_WOHLER
from wakecore.farm.sites import REAL_FARMS
from wakecore.farm.spacing import SPACINGS, Goal
from wakecore.scenario.parameters import Quantity

LAYOUTS = {"Row": "row", "Grid": "grid"} | {REAL_FARMS[key].title: key for key in ("horns_rev", "lillgrund")}
_GROUP = "Farm"
_WIND = ("direction", "speed", "ti", "rose")


class Wind(param.Parameterized):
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
        doc="The mean total intensity of the inflow. The plots show the streamwise one, 1.28 times this.",
    )  # fmt: skip
    rose = param.Selector(
        objects={rose.title: key for key, rose in ROSES.items()}, label="Wind rose",
        doc="How often the wind comes from each direction. In a uniform rose, all are equally likely.",
    )  # fmt: skip


class FarmState(PageState, Wind):
    page = "farm"

    layout = param.Selector(objects=LAYOUTS, label="Layout")
    turbine = param.Selector(
        objects={turbine.title: key for key, turbine in TURBINES.items()}, label="Turbine",
        doc="The turbines that come with PyWake. For one of your own, use wakecore.farm from Python.",
    )  # fmt: skip
    spacing = Quantity(
        7.0, bounds=(SPACINGS[0], SPACINGS[-1]), label="Spacing", symbol="s", unit="D", group=_GROUP,
        doc="The distance between neighbours, in rotor diameters.",
    )  # fmt: skip
    per_row = param.Integer(6, bounds=(2, 20), step=1, label="Turbines in a row", doc="From west to east.")
    rows = param.Integer(
        4, bounds=(2, 10), step=1, label="Rows", doc=f"A grid may have {MAX_TURBINES} turbines in all."
    )
    own_wind = section(Wind)  # the wind to return to, while a real farm is chosen
    wohler = Quantity(
        DEFAULT_WOHLER, bounds=(1, 15), label="Wöhler exponent", symbol="m", group=_GROUP,
        doc="How steeply fatigue grows with the load: about 4 for a steel tower, 10 for glass-fibre blades.",
    )  # fmt: skip
    i_ref = Quantity(
        None, bounds=(0.02, 0.25), label="Reference turbulence", symbol="I_ref", group=_GROUP,
        automatic="from TI",
        doc="The site’s intensity at 15 m/s, which sets its turbulence at every speed of this chart. Class "
        "C is designed for 0.12, and A for 0.16. “From TI” matches your TI at your wind speed.",
    )  # fmt: skip
    wanted_power = Quantity(
        None, bounds=(1, 100), label="Minimum power", symbol="", unit="%", group=_GROUP, automatic="any",
        doc="The farm’s mean power, in % of what it would make without wakes.",
    )  # fmt: skip
    wanted_turbulence = Quantity(
        None, bounds=(1, 100), label="Maximum turbulence", symbol="", unit="%", group=_GROUP,
        automatic="any", doc="The worst turbine’s effective turbulence I_eff, in %.",
    )  # fmt: skip
    map = param.Selector(objects={"Speed": "speed", "Turbulence": "intensity"}, label="Map")

    def zoom_axes(self) -> list[str]:
        of_the_farm = ("farm-map", "farm-power", "farm-turbulence")
        return both_axes(*of_the_farm, "spacing-power", "spacing-turbulence", "speed-turbulence")

    @classmethod
    def from_storage_1(cls, entries: Mapping[str, Any]) -> dict[str, Any]:
        return dict(entries.get("farm.form", {}))

    def implied_by_link(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return a measured wind for a link to a real farm, unless the link names another wind."""
        farm, direction = REAL_FARMS.get(values.get("farm.layout", "")), values.get("farm.direction")
        if farm is None or values.keys() & {"farm.speed", "farm.ti"}:
            return {}
        if direction not in (None, *(row.direction for row in farm.rows)):
            return {}
        return {f"farm.{name}": value for name, value in _measured_wind(values["farm.layout"]).items()}

    def kept_despite_link(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return the user's wind as the one to go back to, if a link leads to a real farm."""
        if values.get("farm.layout") not in REAL_FARMS:
            return {}
        own = self.own_wind if self.layout in REAL_FARMS else self
        return {f"farm.own_wind.{name}": value for name, value in _wind_of(own).items()}

    def fields_to_write(self) -> list[Field]:
        """Return the fields to save.

        A real farm's TI is always written, or its link would be taken to mean the measured wind.
        """
        always = [self.fields["farm.ti"]] if self.layout in REAL_FARMS else []
        return list(dict.fromkeys([*self.changed_fields(), *always]))

    def farm_case(self) -> FarmCase:
        """Return the farm and the wind that are chosen. Raises InputError if the farm is too large."""
        # Pages share a result only if their values are equal in type too.
        wind = float(self.direction % 360), float(self.speed), float(self.ti)
        weighting = self.rose, float(self.wohler)
        if self.layout in REAL_FARMS:
            return FarmCase(self.layout, 0, 0, None, *wind, None, *weighting)
        rows = self.rows if self.layout == "grid" else 1
        return FarmCase(None, rows, self.per_row, float(self.spacing), *wind, self.turbine, *weighting)

    def goals(self) -> tuple[Goal, ...]:
        """Return the goals of the search. A spacing is found for each of them separately."""
        goals: list[Goal] = []
        if self.wanted_power is not None:
            power = self.wanted_power / 100
            goals += [Goal("power_in_this_wind", power), Goal("power_in_all_winds", power)]
        if self.wanted_turbulence is not None:
            turbulence = self.wanted_turbulence / 100
            goals += [Goal("effective_turbulence", turbulence), Goal("frandsen_turbulence", turbulence)]
        return tuple(goals)

    def choose(self, layout: str, direction: float | None = None) -> None:
        """Choose a layout. A real farm comes with a measured wind, and leaving it restores the user's own."""
        wind = {}
        if layout in REAL_FARMS:
            wind = _measured_wind(layout, direction)
            if layout == self.layout:
                del wind["rose"]  # only another measured wind is wanted
            if self.layout not in REAL_FARMS:
                self.own_wind.param.update(_wind_of(self))
        elif self.layout in REAL_FARMS:
            wind = _wind_of(self.own_wind)
            self.own_wind.param.update(_wind_of(Wind))
        self.param.update(layout=layout, **wind)


def _wind_of(owner: Wind | type[Wind]) -> dict[str, Any]:
    return {name: getattr(owner, name) for name in _WIND}


def _measured_wind(layout: str, direction: float | None = None) -> dict[str, Any]:
    """Return a wind in which a real farm was measured, with the wind rose of its site."""
    farm = REAL_FARMS[layout]
    if direction is None:
        direction = farm.rows[0].direction
    return {"direction": direction, "speed": farm.speed, "ti": farm.ti, "rose": layout}
