"""The Farm page's cases, against the same farm solved in another way."""

from dataclasses import replace

import pytest

pytest.importorskip("py_wake")

from wakecore.farm.cases import COMPARED, FarmCase, in_this_wind, power_at_spacings


@pytest.mark.parametrize("model", COMPARED)
@pytest.mark.parametrize(
    "case",
    [
        FarmCase(None, 1, 3, 5, direction=268, speed=8, ti=0.06),
        FarmCase("lillgrund", 1, 1, None, direction=355, speed=9, ti=0.05, turbine=None),
    ],
    ids=["as many turbines as spacings", "averaged across north"],
)
def test_spacings_that_are_solved_together_equal_those_solved_alone(case, model):
    spacings = (2, 4.5, 15)
    alone = [in_this_wind(replace(case, spacing=spacing), model).power.mean() for spacing in spacings]
    assert power_at_spacings(case, model, spacings) == pytest.approx(alone, rel=1e-9)
