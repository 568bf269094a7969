"""The hand-set scenario that imitates a prediction."""

import numpy as np
import pytest

from tests.scenarios import random_scenario
from wakecore import Scenario
from wakecore.scenario.nearest import nearest_prescribed


def test_it_reports_how_near_it_came():
    predicted = Scenario.preset("offshore")
    nearest = nearest_prescribed(predicted)
    assert predicted.changes(Scenario.preset("offshore")) == {}
    assert nearest.scenario.closure == "prescribed"
    assert not {"ct", "ti", "anisotropy", "x_max"} & nearest.scenario.changes(predicted).keys()

    x, r = np.linspace(3, 15, 97), np.linspace(0, 1.2, 121)
    own, aim = nearest.scenario.solve(x, r), predicted.solve(x, r)
    for name, reported in (("deficit", nearest.deficit_error), ("kw", nearest.kw_error)):
        difference = np.abs(getattr(own, name) - getattr(aim, name))
        assert reported == pytest.approx(np.mean(difference.T / getattr(aim, name).max(axis=1)), rel=0.05)
        assert reported < 0.05
        assert f"{100 * reported:.1f} %" in str(nearest)


@pytest.mark.parametrize("seed", range(3))
def test_any_prediction_is_imitated_better_than_by_a_change_of_kind(seed):
    predicted = random_scenario(seed, "coupled")
    x = np.linspace(3, predicted.x_max, 20)
    aim = predicted.solve(x)
    fitted, switched = (
        np.abs(each.solve(x, aim.r).kw - aim.kw).mean()
        for each in (nearest_prescribed(predicted).scenario, predicted.replace(closure="prescribed"))
    )
    assert fitted < switched


def test_a_hand_set_scenario_is_its_own_nearest():
    nearest = nearest_prescribed(Scenario.preset("fs"))
    assert (nearest.scenario.changes(Scenario.preset("fs")), nearest.kw_error) == ({}, 0)
