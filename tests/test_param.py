"""A Scenario behaves as any Parameterized does."""

import copy
import pickle

import numpy as np
import panel as pn
import param
import pytest

from wakecore import InputError, MeasuredDeficit, Scenario, studies


class Site(Scenario):
    hub_height = param.Number(90.0, bounds=(0, None))

    def __init__(self, **values):
        super().__init__(**values)
        self.visits = 0

    @param.depends("ct", watch=True)
    def count(self):
        self.visits += 1


def test_a_slider_is_bound_to_its_own_scenario_both_ways():
    scenario, other = Scenario(ct=0.7), Scenario()
    slider = pn.widgets.FloatSlider.from_param(scenario.param.ct)
    assert (slider.value, slider.start, slider.end, slider.step) == (0.7, 0.05, 0.95, 0.01)
    slider.value = 0.8
    assert (scenario.ct, other.ct, Scenario.preset("bl").ct) == (0.8, 0.48, 0.48)
    scenario.ct = 0.6
    assert slider.value == 0.6


def test_a_menu_is_bound_to_its_own_scenario():
    scenario = Scenario()
    pn.widgets.Select.from_param(scenario.param.closure).value = "coupled"
    assert (scenario.closure, Scenario().closure) == ("coupled", "prescribed")


def test_the_param_pane_shows_and_sets_every_parameter():
    scenario = Scenario.preset("fs")
    pane = pn.Param(scenario)
    pane.get_root()
    widgets = {widget.label: widget for widget in pane.layout.select(pn.widgets.Widget)}
    for name, value in scenario.to_dict().items():
        assert widgets[scenario.param[name].label].value == value
    widgets[scenario.param.sigma0.label].value = 0.3
    assert scenario.changes(Scenario.preset("fs")) == {"sigma0": 0.3}


def test_bind_rx_and_watch_follow_the_instance():
    scenario, seen = Scenario(), []
    doubled, halved = pn.bind(lambda ct: 2 * ct, scenario.param.ct), scenario.param.ct.rx() / 2
    scenario.param.watch(lambda *events: seen.append([event.new for event in events]), ["ct", "ti"])
    Scenario().ct = 0.1
    scenario.param.update(ct=0.8, ti=0.1)
    assert (doubled(), halved.rx.value, seen) == (1.6, 0.4, [[0.8, 0.1]])


def test_an_update_can_be_undone_and_refuses_bad_values_by_name():
    scenario = Scenario()
    with scenario.param.update(ct=0.8):
        assert scenario.ct == 0.8
    with pytest.raises(InputError, match="ct must lie between"):
        scenario.param.update(ct=7)
    assert scenario.changes() == {}


MEASURED = MeasuredDeficit("Tunnel", [3], [0.3], [0.4], [0], [2])
REFUSED = [
    ({"measured_deficit": MEASURED}, {"closure": "coupled"}),
    ({"closure": "coupled"}, {"measured_deficit": MEASURED}),
    ({"measured_deficit": MEASURED}, {"ct": 0.7, "closure": "coupled"}),
    ({}, {"closure": "coupled", "measured_deficit": MEASURED}),
    ({}, {"ct": 0.7, "ti": 5}),
    ({}, {"ct": 0.7, "cT": 0.7}),
    ({}, {"ct": 0.7, "closure": "guessed"}),
    ({}, {"ct": 0.7, "fitted": "by eye"}),
]


@pytest.mark.parametrize(("start", "changes"), REFUSED)
def test_what_the_constructor_refuses_is_refused_later_too_and_changes_nothing(start, changes):
    with pytest.raises(InputError) as by_constructor:
        Scenario(**start | changes)
    scenario, seen = Scenario(**start), []
    scenario.param.watch(lambda *events: seen.extend(event.name for event in events), list(scenario.param))
    attempts = [lambda: scenario.param.update(changes), lambda: scenario.param.update(**changes)]
    if len(changes) == 1:
        attempts.append(lambda: setattr(scenario, *next(iter(changes.items()))))
    for attempt in attempts:
        with pytest.raises(InputError) as later:
            attempt()
        assert str(later.value) == str(by_constructor.value)
        assert repr(scenario) == repr(Scenario(**start))
    scenario.alpha = 1
    assert seen == ["alpha"]


@pytest.mark.parametrize("order", [1, -1])
def test_one_update_may_change_the_kind_and_its_deficit_in_any_order(order):
    scenario = Scenario(measured_deficit=MEASURED)
    with scenario.param.update([("closure", "coupled"), ("measured_deficit", None)][::order]):
        assert (scenario.closure, scenario.measured_deficit) == ("coupled", None)
    assert (scenario.closure, scenario.measured_deficit) == ("prescribed", MEASURED)


@pytest.mark.parametrize("changes", [{"hub_height": -1}, {"ti": 0.2}, {"name": "mine"}])
def test_an_update_that_param_itself_refuses_changes_nothing(changes):
    site = Site()
    site.param.ti.bounds = (0.01, 0.1)
    with pytest.raises((ValueError, TypeError)):
        site.param.update(ct=0.7, **changes)
    assert (site.ct, site.visits) == (0.48, 0)


def test_narrower_bounds_stay_with_their_instance():
    scenario = Scenario()
    scenario.param.ct.bounds = (0.3, 0.6)
    with pytest.raises(ValueError, match=r"at most 0\.6"):
        scenario.ct = 0.7
    assert Scenario(ct=0.7).param.ct.bounds == (0.05, 0.95)


@pytest.mark.parametrize("kind", [Scenario, Site])
@pytest.mark.parametrize(
    "twin_of", [copy.copy, copy.deepcopy, Scenario.replace, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_a_copy_is_equal_and_independent(kind, twin_of):
    scenario = kind()
    scenario.ct = 0.7
    twin = twin_of(scenario)
    assert (type(twin), twin.to_dict()) == (kind, scenario.to_dict())
    pn.widgets.FloatSlider.from_param(twin.param.ct).value = 0.2
    assert (scenario.ct, twin.ct) == (0.7, 0.2)
    assert kind is Scenario or (scenario.visits == 1 and twin.visits > 0)


def test_a_subclass_keeps_its_own_parameters_and_methods():
    site = Site(hub_height=120, ct=0.6)
    site.ct = 0.7
    assert site.visits == 1
    assert site.replace(ti=0.1).hub_height == site.solve().scenario.hub_height == 120
    assert np.array_equal(site.solve().kw, Scenario(ct=0.7).solve().kw)
    assert repr(Site.preset("bl", ct=0.6)) == "Site(ct=0.6)"
    assert Scenario(**site.to_dict()).changes() == {"ct": 0.7}  # its hub_height is not the model's
    with pytest.raises(InputError, match="did you mean 'ct'"):
        Site(cT=0.5)


def test_a_subclass_may_have_other_defaults():
    class Heavy(Scenario):
        ct = param.Number(0.8)

    Heavy.ti = 0.1
    assert Heavy().changes(Scenario()) == {"ct": 0.8, "ti": 0.1}
    assert Scenario().ti == 0.048


def test_a_subclass_may_have_any_constructor():
    class Predicted(Scenario):
        def __init__(self, site, **values):
            super().__init__(closure="coupled", **values)
            self.site = site

    scenario = Predicted("Horns Rev", ct=0.7)
    swept = studies.sweep(scenario, {"ti": (0.05, 0.1)}, points=2)
    for twin in (scenario.replace(), scenario.solve().scenario, swept.scenario):
        assert (type(twin), twin.site, twin.to_dict()) == (Predicted, "Horns Rev", scenario.to_dict())
