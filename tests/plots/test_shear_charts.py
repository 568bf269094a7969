"""The charts of the sheared wake. Their numbers are checked against the library's, from separate solves."""

import holoviews as hv
import numpy as np
import pytest

from tests.scenarios import random_scenario
from wakecore import Scenario
from wakecore.plots.core.units import Units
from wakecore.plots.shear.charts import SIDE_CHARTS
from wakecore.plots.shear.scene import SideScene
from wakecore.plots.wake.scene import Case

OFFSHORE = Scenario.preset("offshore")


def frames(scenario, **settings):
    scene = SideScene(scenario, scenario.solve(), **settings)
    return {name: frame(scene) for name, (_, frame) in SIDE_CHARTS.items()}


def profiles(frame, column):
    """One row for each station, without the gaps between them."""
    return frame.data["readings"][column].reshape(len(frame.headings), -1)[:, :-1].astype(float)


@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
def test_the_layout_renders_in_both_back_ends(backend):
    layout = OFFSHORE.solve().in_shear().plot()
    assert len(layout) == len(SIDE_CHARTS)
    assert hv.render(layout, backend=backend) is not None


def test_the_map_keeps_negative_values_on_a_symmetric_scale():
    frame, sheared = frames(OFFSHORE)["side"], OFFSHORE.solve().in_shear()
    field = {name: values[0] for name, values in frame.data["field"].items()}
    count = len(field["image"])
    z = field["y"] + field["dh"] * (np.arange(count) + 0.5) / count
    np.testing.assert_allclose(field["image"].T, sheared.kw(sheared.x, 0, z)[:, 0], atol=1e-8)
    assert frame.colours.low == -frame.colours.high <= field["image"].min() < 0


def test_the_rows_hold_each_model_and_stop_at_each_cases_ground():
    pin = Case.pinned(1, "tall", OFFSHORE.replace(hub_height=1.5), keeps_empirical=True)
    found, sheared, x = frames(OFFSHORE, pins=[pin]), OFFSHORE.solve().in_shear(), [3, 5, 7, 10, 12, 15]
    z = profiles(found["vertical"], "r")[0]
    above = z > -OFFSHORE.hub_height
    for model in ("model", "round", "ishihara"):
        drawn = profiles(found["vertical"], model)
        np.testing.assert_allclose(drawn[:, above], sheared.centre_plane(x, z[above], model), atol=1e-7)
        assert np.isnan(drawn[:, ~above]).all()
    speed = sheared.speed(x, 0, z[above])[:, 0]
    np.testing.assert_allclose(profiles(found["speed"], "model")[:, above], speed, atol=1e-5)
    tall = pin.result.in_shear().centre_plane(x, z, "ishihara")
    np.testing.assert_allclose(profiles(found["vertical"], "pin1_ishihara"), tall, atol=1e-7)


def test_the_rotor_gives_both_tips_with_their_signs():
    steep = OFFSHORE.replace(shear=0.35, hub_height=0.6)
    top, bottom = steep.solve().in_shear().tip_intensities(5)
    texts = frames(steep, station=5)["rotor"].data["labels"]["text"]
    assert bottom < 0 < top
    assert f"+{100 * top:.1f} %" in texts[0]
    assert f"−{-100 * bottom:.1f} %" in texts[1]


@pytest.mark.parametrize("seed", range(8))
def test_no_turbulence_of_any_scenario_runs_off_its_scale(seed):
    scenario = random_scenario(seed, "coupled" if seed % 3 == 0 else "prescribed")
    units = Units((80, 9) if seed % 2 else None, as_intensity=seed % 4 == 3)
    found = frames(scenario, units=units, station=4, allows_root=True)
    assert not [style for style in found["vertical"].legend if "off scale" in style.label]
    for name in ("side", "rotor"):
        assert np.abs(found[name].data["field"]["image"][0]).max() <= 1.001 * found[name].colours.high
