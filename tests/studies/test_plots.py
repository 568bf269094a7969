"""Every kind of study draws itself, in both back ends, and shows a summary in a notebook."""

import holoviews as hv
import matplotlib.pyplot as plt
import pytest
from bokeh.models import Plot

from wakecore import InputError, Scenario, plots
from wakecore.studies import local_sensitivity, sobol, sweep

RANGES = {"ct": (0.65, 0.85), "ti": (0.04, 0.1)}
CHARTS = {"sweep": 2, "grid": 3, "local": 2, "sobol": 3}


@pytest.fixture(scope="module")
def studies():
    scenario = Scenario.preset("offshore")
    return {
        "sweep": sweep(scenario, {"c_psi": (0.1, 2, "log")}, points=5),
        "grid": sweep(scenario, RANGES, points=4),
        "local": local_sensitivity(scenario, ["c_psi", "c_mixing"]),
        "sobol": sobol(scenario, RANGES, samples=8, quantity="rotor_intensity"),
    }


@pytest.mark.parametrize("kind", CHARTS)
def test_a_study_draws_itself_with_titles_labels_and_its_models_label(studies, kind):
    layout = studies[kind].plot()
    figures = list(hv.render(layout, backend="bokeh").select({"type": Plot}))
    assert len(figures) == len(layout) == CHARTS[kind]
    assert all(figure.title.text and any(axis.axis_label for axis in figure.xaxis) for figure in figures)

    picture = hv.render(layout, backend="matplotlib")
    picture.canvas.draw()
    texts = " ".join(" ".join(text.get_text() for text in picture.findobj(plt.Text)).split())
    plt.close(picture)
    assert "own extension" in texts
    assert {"sweep": "Sweep of", "grid": "values each", "local": "Elasticity", "sobol": "8 base samples"}[
        kind
    ] in texts


def test_a_chart_holds_the_studys_numbers(studies):
    chart = plots.study_chart(studies["sweep"], "quantity", quantity="peak_r")
    own = next(element for element in chart if element.label.startswith("This model"))
    assert own.dimension_values(1) == pytest.approx(studies["sweep"].dataset.peak_r.values)


@pytest.mark.parametrize(
    ("kind", "name", "options", "words"),
    [
        ("sobol", "indices", {"quantity": "peak_kw"}, "this Sobol study is of rotor_intensity"),
        ("sobol", "tornado", {}, "choose from indices, along, band"),
        ("grid", "crespo", {"quantity": "peak_r"}, "unknown chart 'crespo'"),
        ("local", "map", {"mapped": "ct"}, "choose from c_psi, c_mixing"),
        ("local", "map", {"maped": "c_psi"}, "did you mean 'mapped'"),
    ],
)
def test_what_a_study_lacks_is_named(studies, kind, name, options, words):
    with pytest.raises(InputError, match=words):
        plots.study_chart(studies[kind], name, **options)


@pytest.mark.parametrize("kind", CHARTS)
def test_the_summary_has_the_first_rows_and_every_note(studies, kind):
    study = studies[kind]
    html = study._repr_html_()
    assert html.count("<tr>") == 1 + len(study.table())
    assert f"<th>{study.table().columns[0]}</th>" in html
    assert html.count("<small>") >= len(study.notes)


@pytest.mark.parametrize(("kind", "name"), [("sobol", "band"), ("grid", "model")])
def test_a_chart_that_draws_the_scenario_gives_its_values_of_the_varied_parameters(studies, kind, name):
    picture = hv.render(plots.study_chart(studies[kind], name), backend="matplotlib")
    picture.canvas.draw()
    texts = " ".join(" ".join(text.get_text() for text in picture.findobj(plt.Text)).split())
    plt.close(picture)
    scenario = studies[kind].scenario
    assert f"= {scenario.ct:g} and TI = {scenario.ti:g}" in texts
