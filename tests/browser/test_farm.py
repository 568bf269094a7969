"""The Farm page in a browser, with its real worker process."""

import pytest

from wakecore.farm.engine import has_pywake

pytestmark = pytest.mark.skipif(not has_pywake(), reason="needs PyWake")


def solved(visitor):
    visitor.page.locator('.farm [data-part="answer"]:not(:empty)').wait_for(timeout=240_000)
    visitor.page.locator(".farm .status:not(:empty)").first.wait_for(state="detached", timeout=240_000)
    return visitor.settle()


def test_a_wider_spacing_gives_more_power_and_outlasts_a_reload(visit):
    visitor = solved(visit("page=farm&farm.per_row=3", size=(390, 844)))
    close = visitor.drawn("farm-power", "readings", "coupled")
    assert not visitor.box("spacing").count(), "the sliders start in a shut drawer"
    visitor.page.locator(".farm .drawer summary").click()
    solved(visitor.type("spacing", 12))
    wide = visitor.drawn("farm-power", "readings", "coupled")
    assert wide[0] == close[0] == pytest.approx(100)
    assert (wide[1:] > close[1:] + 10).all()

    visitor.page.locator(".farm .drawer summary").click()
    visitor.key_in("wanted_power", "100").click("Find the spacing")
    visitor.page.locator('[data-part="found"] p').first.wait_for(timeout=240_000)
    assert not visitor.control("use").count()

    assert "farm.spacing=12" in visitor.page.url
    assert solved(visitor.reload()).drawn("farm-power", "readings", "coupled") == pytest.approx(wide)
    assert b"relative_power_coupled" in visitor.download("Turbines as CSV")
    assert visitor.overflow() == 0
    assert visitor.barriers() == []
