"""Explorer in someone's own layout, and in the example notebook."""

from pathlib import Path

import nbformat
import panel as pn
import param
import pytest
from bokeh import models
from nbclient import NotebookClient

from wakecore import ConvergenceError, Scenario
from wakecore.plots import Explorer
from wakecore.wakes import wake

SHOWN = "application/vnd.holoviews_exec.v0+json"
NOTEBOOK = Path(__file__).parents[2] / "examples" / "wake.ipynb"


def test_the_sliders_the_scenario_and_the_plots_follow_each_other():
    scenario = Scenario(ct=0.6)
    explorer = Explorer(scenario)
    root = pn.Column("# Mine", explorer).get_root()
    assert scenario.changes() == {"ct": 0.6}

    explorer.widgets["ct"].value = 0.8
    assert (scenario.ct, Scenario().ct) == (0.8, 0.48)
    (image,) = (source for source in root.select({"type": models.ColumnDataSource}) if "image" in source.data)
    assert image.data["image"][0].max() == pytest.approx(Scenario(ct=0.8).solve().kw.max(), rel=5e-3)

    scenario.param.update(closure="coupled", x_max=10)
    assert explorer.widgets["x_max"].value == 10
    assert (explorer.widgets["c_mixing"].visible, explorer.widgets["nu_plateau"].visible) == (True, False)
    assert "own extension" in explorer._notes.object

    explorer.station = 4
    plot = next(plot for plot in root.select({"type": models.Plot}) if plot.title.text.startswith("Deficit"))
    assert plot.renderers[0].data_source.data["deficit"].max() == pytest.approx(
        scenario.solve(4).deficit.max()
    )
    explorer.station = 9
    scenario.x_max = 6
    assert explorer.station == 6


def test_a_value_can_be_typed_or_slid_on_a_logarithmic_scale():
    explorer = Explorer()
    scenario, viscosity, slope = (
        explorer.scenario,
        explorer.widgets["nu_plateau"],
        explorer.widgets["psi_slope"],
    )
    viscosity.slider.value = -1
    assert scenario.nu_plateau == viscosity.box.value == 0.1
    viscosity.box.value = 0.012345
    assert (scenario.nu_plateau, 10**viscosity.slider.value) == (0.012345, pytest.approx(0.012345))
    for end, value in ((slope.slider.start, 0), (slope.slider.end, 1)):
        slope.slider.value = end
        assert scenario.psi_slope == value

    viscosity.box.value = -7
    (alert,) = pn.Column(explorer).select(pn.pane.Str)
    assert (scenario.nu_plateau, viscosity.box.value, alert.visible) == (0.012345, 0.012345, True)
    for width in (0.3, None):
        explorer.widgets["sigma0"].box.value = width
        assert (scenario.sigma0, alert.visible) == (width, False)


def test_a_control_has_the_range_and_throttled_value_of_a_panel_slider():
    viscosity = Explorer().widgets["nu_plateau"]
    viscosity.param.update(start=0.001, end=0.1)
    assert (viscosity.slider.start, viscosity.slider.end) == (-3, -1)
    before = viscosity.value
    viscosity.slider.value = -1
    assert viscosity.value_throttled == before
    with param.edit_constant(viscosity.slider):
        viscosity.slider.value_throttled = -1
    assert viscosity.value_throttled == 0.1


def test_a_failed_solve_is_said_and_keeps_the_last_result(monkeypatch):
    def fail(*_):
        raise ConvergenceError("too rough")

    explorer = Explorer()
    monkeypatch.setattr(wake, "solve_field", fail)
    explorer.scenario.ct = 0.54321
    (alert,) = pn.Column(explorer).select(pn.pane.Str)
    assert (alert.visible, explorer.result.scenario.ct) == (True, 0.48)
    assert "too rough" in alert.object


def test_it_shows_as_the_first_thing_in_a_notebook():
    cell = nbformat.v4.new_code_cell("from wakecore.plots import Explorer\nExplorer()")
    NotebookClient(nbformat.v4.new_notebook(cells=[cell]), timeout=300).execute()
    assert SHOWN in cell.outputs[-1].data


def test_the_example_notebook_runs_and_shows_its_plots(tmp_path, monkeypatch):
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))  # so that it cannot fetch anything
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        assert not [output for output in cell.outputs if output.get("name") == "stderr"], cell.source
        if "plot" in cell.metadata.get("tags", ()):
            assert SHOWN in cell.outputs[-1].data, cell.source
    assert (tmp_path / "wake.png").stat().st_size > 10_000
