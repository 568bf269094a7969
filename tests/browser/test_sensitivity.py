import io
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from wakecore import Scenario
from wakecore.studies import sobol

PATIENCE = 60_000  # ms: the server's workers start with its first study


def progress(visitor):
    return visitor.page.locator('.study [data-part="progress"]:visible')


def finished(visitor, solves):
    expect(progress(visitor)).to_have_text(f"{solves:,} solves", timeout=PATIENCE)
    return visitor.settle()


def test_from_a_sweep_to_a_tornado_to_a_case_in_explore(visit):
    visitor = finished(visit("page=sensitivity&ct=0.6"), 21)
    peaks = visitor.drawn("sweep-quantity", "readings", "model")
    assert peaks[-1] == pytest.approx(Scenario(ct=0.6, nu_plateau=0.5).solve().peak.kw, rel=1e-3)

    finished(visitor.choose("study", "local"), 27)
    labels = visitor.page.locator(".y-label:visible").first.locator("span").all_inner_texts()
    symbols = [label.split()[-1] for label in reversed(labels)]
    elasticity = dict(zip(symbols, visitor.drawn("local-tornado", "readings", "model"), strict=True))
    assert elasticity["c"] == pytest.approx(elasticity["Ψ0"] + elasticity["Ψ1"], abs=1e-4)
    visitor.tap("local-tornado", 0, len(symbols) - symbols.index("α") - 0.5)
    expect(visitor.page.get_by_text("zero everywhere")).to_be_visible(timeout=PATIENCE)
    assert np.nanmax(np.abs(visitor.drawn("local-map", "field", "image"))) == 0
    assert visitor.page.get_by_text("act only as a product").is_visible()

    finished(visitor.choose("study", "grid"), 225).tap("grid-model", np.log10(0.02), 0.3)
    expect(visitor.page.locator("#explore")).to_be_visible(timeout=PATIENCE)
    assert float(visitor.box("ct").input_value()) == pytest.approx(0.3, abs=0.01)
    assert float(visitor.box("nu_plateau").input_value()) == pytest.approx(0.02, rel=0.05)


def test_a_typed_list_at_several_stations_is_exported_as_python(visit):
    visitor = finished(visit("page=sensitivity&quantity=top_tip_intensity&sensitivity.sweep.first=shear"), 21)
    assert visitor.slider("hub_height").is_enabled()
    visitor.choose("compare", "stations").key_in("stations", "5, 9").key_in("shear_values", "0, 0.1, 0.2")
    finished(visitor.click("Run"), 3)
    assert visitor.box("shear_low").is_disabled()
    script = visitor.press("Export").page.get_by_role("textbox", name="Python")
    expect(script).to_have_value(re.compile("studies.sweep"))
    exec(script.input_value(), names := {})
    tips = names["study"].dataset.top_tip_intensity.sel(at_x=9).values
    assert visitor.drawn("sweep-quantity", "readings", "model1") == pytest.approx(100 * tips)
    assert visitor.page.get_by_text("own extension").locator("visible=true").count() == 1


def test_a_long_study_freezes_nobody_and_can_be_stopped(visit):
    visitor, other = visit("page=sensitivity&study=sobol"), visit()
    visitor.box("ct_low").fill("0.3x")
    visitor.press("Run")
    expect(visitor.page.locator('[data-error="ct_low"]:visible')).to_contain_text("0.3x")
    expect(progress(visitor)).to_have_text("Takes 3,584 solves")  # a typo, then Run, runs nothing
    visitor.type("ct_low", 0.9)
    expect(visitor.page.get_by_text("is reversed")).to_be_visible()
    assert visitor.control("run").is_disabled()

    visitor.type("ct_low", 0.3).choose("samples", "4096").press("Run")
    expect(progress(visitor)).to_have_text(re.compile(r"^[1-9][\d,]* of 28,672 solves"), timeout=PATIENCE)
    before = other.drawn("map", "field", "image").max()
    for each in (visitor, other):
        each.slider("ct").press("ArrowRight")
        assert "ct=0.49" in each.settle().page.url
    assert other.drawn("map", "field", "image").max() > before
    assert visitor.page.get_by_role("progressbar").is_visible()
    visitor.type("ct", 0.48)
    expect(visitor.page.get_by_role("region", name="Sobol indices")).to_be_visible(timeout=PATIENCE)
    expect(progress(visitor.press("Stop"))).to_contain_text("Stopped at")

    finished(visitor.choose("samples", "32").type("seed", 5).press("Run"), 224)
    visitor.type("ct", 0.7).page.reload()
    expect(visitor.page.get_by_text("out of date")).to_be_visible(timeout=PATIENCE)
    expect(progress(visitor)).to_have_text("Takes 224 solves", timeout=PATIENCE)
    finished(visitor.settle().type("ct", 0.48), 224)
    assert visitor.box("ct_low").input_value() == "0.3"
    expect(visitor.page.get_by_text("too small to rank")).to_be_visible()
    assert b"32 base samples" in visitor.press("Export").download("Peak kw: Sobol indices as SVG")
    visitor.page.keyboard.press("Escape")
    content = visitor.download("Indices CSV")
    assert b"# seed: 5\n" in content
    ranges = {
        "ct": (0.3, 0.6),
        "sigma_growth": (0.017, 0.027),
        "nu_plateau": (0.004, 0.016, "log"),
        "psi_intercept": (0.0036, 0.014, "log"),
        "psi_slope": (0.0016, 0.0064, "log"),
    }
    serial = sobol(Scenario(), ranges, samples=32, seed=5, executor=1).dataset
    assert pd.read_csv(io.BytesIO(content), comment="#").total.values == pytest.approx(serial.total.values)
    assert visitor.drawn("sobol-indices", "readings", "total") == pytest.approx(np.sort(serial.total)[::-1])
    assert np.nanmax(visitor.drawn("sobol-band", "readings", "high")) == pytest.approx(
        serial.kw_p95.max().item()
    )


@pytest.mark.parametrize("study", ["sweep", "grid", "local", "sobol"])
def test_a_predicted_wake_on_a_phone(visit, study):
    visitor = visit(f"page=sensitivity&study={study}&closure=coupled&ct=0.75", size=(390, 844))
    if study == "sobol":
        visitor.choose("samples", "16").press("Run")
    finished(visitor, {"sweep": 21, "grid": 225, "local": 15, "sobol": 96}[study])
    expect(visitor.page.locator(".study:visible").get_by_text("own extension")).to_be_visible()
    for card in visitor.page.locator(".sensitivity .card:visible, .study .card:visible").all():
        assert card.evaluate("(card) => card.getBoundingClientRect().left + card.scrollWidth") <= 390
