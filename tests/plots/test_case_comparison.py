"""Several cases on one scale. The curves are compared with the library's own numbers."""

import holoviews as hv
import numpy as np
import pytest

from tests.plots.test_wake_charts import legend_of, matplotlib_texts
from wakecore import InputError, Scenario, plots


def test_figure_8_has_both_cases_and_three_models_on_one_scale_in_both_back_ends():
    plot = plots.case_comparison()
    legend = legend_of(hv.render(plot, backend="bokeh"))
    texts = matplotlib_texts(plot)
    assert len(legend) == 6
    assert all(words in texts for words in (*legend, "not the paper’s own curves", "Assumed"))

    curves = {curve.label: curve for curve in plot if curve.label}
    scales = []
    for preset, case in (("bl", "Boundary layer"), ("fs", "Free stream")):
        for model, name in (("model", "this model"), ("ishihara", "Ishihara & Qian")):
            curve = curves[f"{case}: {name}"]
            first_panel = slice(np.flatnonzero(np.isnan(curve["x"]))[0])
            kw = Scenario.preset(preset).solve([3], curve["y"][first_panel]).kw_of(model)[0]
            scales.append(np.polyfit(kw, curve["x"][first_panel], 1))
    np.testing.assert_allclose(scales, [scales[0]] * 4, rtol=1e-3)


@pytest.mark.parametrize("cases", [{}, [Scenario()], {"a": 1}, dict.fromkeys("abcde", Scenario())])
def test_cases_that_cannot_be_drawn_are_refused(cases):
    with pytest.raises(InputError):
        plots.case_comparison(cases)


def test_own_cases_may_be_results_of_either_kind():
    cases = {"$1 & $2": Scenario().solve(), "At sea": Scenario.preset("offshore")}
    plot = plots.case_comparison(cases, x=[20, 4], overlays=[])
    assert legend_of(hv.render(plot))[:2] == ["$1 & $2: this model", "At sea: this model"]
    assert "own extension" in matplotlib_texts(plot)


@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
@pytest.mark.parametrize("chart", ["turbulence_profiles", "deficit_profiles", "inputs_along_x"])
def test_panels_with_different_scales_are_not_overlaid(chart, backend):
    one, other = (getattr(plots, chart)(Scenario.preset(name)) for name in ("bl", "fs"))
    for overlay in (one * other, hv.Overlay([one, hv.Scatter([(1, 0)]), other])):
        with pytest.raises(InputError, match="case_comparison"):
            hv.render(overlay, backend=backend)


def test_rows_may_stand_side_by_side_and_be_overlaid_if_their_panels_are_equal():
    one, other = (plots.turbulence_profiles(Scenario(c=c)) for c in (0.46, 0.9))
    assert len(hv.render(one * other).renderers) > len(hv.render(one).renderers)
    assert len(hv.render(one + plots.turbulence_profiles(Scenario.preset("fs"))).children) == 2
    with pytest.raises(InputError):
        hv.render(one * plots.turbulence_profiles(Scenario(), x=[4, 5, 7, 10, 12, 15]))
