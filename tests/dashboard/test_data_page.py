"""The Data page without a browser: reading, checking, fitting and plotting."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from dashboard.pages.data.cards.column_mapping import prefix_of
from dashboard.widgets.uploads import Upload
from tests.dashboard.data_page import CLEAN, Driver, results_between_actions  # noqa: F401
from tests.measured.public import EXAMPLE, needs_data
from tests.measured.synthetic import TRUTH, wake_table
from wakecore import InputError, calibrate, read_profiles
from wakecore.measured import fold
from wakecore.plots.core.units import number
from wakecore.scenario import value_marks

SMALL = CLEAN[CLEAN["x_D"].isin([3, 6])].iloc[:, :5]
SMALL_KW = fold(read_profiles(SMALL)).fields["kw"]


@pytest.fixture
def page():
    return Driver()


@pytest.fixture
def fitted(page):
    return page.upload({"own.csv": SMALL}).press("fit")


def test_the_fit_is_the_library_s_and_goes_to_explore(page):
    page.press("example").press("fit")
    expected, state = calibrate(read_profiles(EXAMPLE), ct=TRUTH.ct, ti=TRUTH.ti), page.data.state
    result = page.fit.block.parts["result"]
    assert EXAMPLE.name in result
    assert number(np.nanmax(expected.wake.fields["kw"][expected.wake.x >= 3])) in result
    assert state.scenario.measured_deficit is None
    assert page.data.stored.case.scenario.to_dict() == expected.scenario.to_dict()
    page.press("explore")
    assert state.scenario.to_dict() == expected.scenario.to_dict()
    assert (state.view.page, state.scenario.measured_deficit) == ("explore", expected.wake.deficit)
    np.testing.assert_array_equal(state.points.kw, expected.wake.fields["kw"].ravel())
    state.set_view(page="data")
    assert "out_of_date" not in page.codes


def test_the_downloads(fitted, monkeypatch):
    saved = {}
    monkeypatch.setattr(
        type(fitted.block), "download", lambda _, name, content: saved.update({name: content})
    )
    fitted.press("save", "csv").press("save", "json").press("template")
    assert list(pd.read_csv(io.BytesIO(saved["wakecore-fit.csv"])))[:3] == ["x_D", "r_D", "kw_U02"]
    assert b'"measured_deficit"' in saved["wakecore-fit.json"]
    assert saved["example_wake.csv"] == EXAMPLE.read_bytes()


def test_the_sidebar_s_inflow_is_never_taken_for_the_data_s(page):
    page.data.state.change(closure="coupled", ct=0.3, ti=0.15, anisotropy=1.2, c=0.5)
    page.upload({"own.csv": SMALL}).press("fit")
    scenario = page.data.fit.calibration.scenario
    assert (scenario.changes().keys() & {"ct", "ti", "anisotropy"}, scenario.c) == (set(), 0.5)
    assert page.checks.block.values["ct"] is None
    assert page.checks.block.parts["conditions"].count("data-needed") == 2

    page.set(model="coupled").press("fit")
    assert page.data.fitting.error
    assert page.fit.block.parts["problem"]
    page.set(ct=0.75)
    assert not page.fit.block.parts["problem"]
    page.upload({"next.csv": SMALL.iloc[1:]})
    assert (page.data.dataset.inflow, page.data.fit, page.data.stored.case) == ({}, None, None)


def test_a_bad_file_loses_nothing_and_its_name_stays_text(fitted):
    before = (fitted.data.analysis, fitted.data.fit)
    for content in (b"", b"\x00\x01\x02\x03", b"<b>a</b>,b\n<i>1,2\n3,4\n"):
        fitted.upload({"<img src=x>.csv": content})
        assert (fitted.data.analysis, fitted.data.fit, fitted.can_fit) == (*before, False)
        assert "&lt;img src=x&gt;.csv" in fitted.source.block.parts["error"]
        assert not any(markup in fitted.html for markup in ("<img", "<b>a", "<i>1"))
        with pytest.raises(InputError):
            fitted.press("fit")
    fitted.press("discard")
    assert (fitted.data.attempt, fitted.source.block.parts["error"], fitted.can_fit) == (before[0], "", True)
    assert "out_of_date" not in fitted.codes


def test_a_file_in_si_with_its_own_names_is_mended_step_by_step(page):
    own = pd.DataFrame(SMALL.to_numpy() * [0.5, 500, 10, 100, 100], columns=["x", "y", "c", "k", "k0"])
    page.upload({"own.csv": own}).set_row("c", quantity="U")
    assert not page.can_fit
    page.set(u0="10", diameter="0,5").set_row("y", unit="mm")
    np.testing.assert_allclose(page.kw, SMALL_KW, atol=1e-12)
    with pytest.raises(InputError):
        page.set(u0="fast")


def test_values_typed_faster_than_they_are_read_all_count(page):
    own = pd.DataFrame(SMALL.to_numpy() * [0.5, 0.5, 10, 1000, 100], columns=["x", "y", "c", "k", "k0"])
    page.upload({"own.csv": own})
    typed = {"diameter": 0.5, "u0": 10.0, prefix_of("c") + "quantity": "U", prefix_of("k") + "factor": 0.1}
    for name, value in typed.items():
        page.send(name, value)
    assert page.fit.block.busy
    assert typed.items() <= page.source.mapping.block.values.items()
    np.testing.assert_allclose(page.wait().kw, SMALL_KW, atol=1e-12)
    assert not page.fit.block.busy


@pytest.mark.parametrize("heading", ["k_U02", "tke_U02"])
def test_two_columns_of_one_quantity_take_different_factors(page, heading):
    near, far = (own for _, own in SMALL.groupby("x_D"))
    far = far.assign(k_U02=far["k_U02"] / 2).rename(columns={"k_U02": heading})
    page.upload({"near.csv": near, "far.csv": far})
    page.send(prefix_of("far.csv:k_U02" if heading == "k_U02" else heading) + "factor", 2.0)
    np.testing.assert_allclose(page.wait().kw, SMALL_KW, atol=1e-12)


def test_a_question_is_answered_with_one_of_its_choices(page):
    page.upload({"two.csv": SMALL.assign(tke_U02=SMALL["k_U02"] + 0.01)})
    assert (page.data.analysis, page.can_fit) == (None, False)
    answers = page.buttons("answer")
    assert len(answers) == len(page.data.attempt.error.choices) > 1
    page.press("answer", next(answer for answer in answers if "tke_U02" in answer))
    np.testing.assert_allclose(page.data.analysis.profiles.fields["k"], SMALL["k_U02"] + 0.01)


def test_a_file_without_a_header_is_called_that_and_shows_its_values(page):
    page.upload({"bare.txt": SMALL.to_csv(index=False, header=False).encode()})
    assert "headerless" in page.codes
    for column, (_, values) in zip(page.data.attempt.report.columns, SMALL.items(), strict=True):
        assert column.samples
        assert np.isclose(np.array(column.samples, float)[:, None], values.to_numpy(), rtol=1e-3).any(1).all()
        assert ", ".join(column.samples) in page.html
    for count, quantity in enumerate(("x", "y", "U", "k", "k0"), 1):
        page.set_row(f"column {count}", quantity=quantity)
    np.testing.assert_allclose(page.kw, SMALL_KW)


def test_several_pairs_of_columns_are_a_station_each(page):
    near, far = (SMALL[SMALL["x_D"] == x][["y_D", "U_U0"]].to_numpy() for x in (3, 6))
    page.upload({"pairs.csv": pd.DataFrame(np.hstack([near, far]), columns=["p", "q", "s", "m"])})
    for key, quantity in zip("pqsm", ("y", "U", "y", "U"), strict=True):
        page.set_row(key, quantity=quantity)
    for station, x in zip(page.data.attempt.report.stations, (3, 6), strict=True):
        page.set_row(station.key, station=x)
    np.testing.assert_allclose(page.data.analysis.profiles.fields["deficit"], 1 - SMALL["U_U0"], atol=1e-12)
    assert page.data.analysis.wake.x.tolist() == [3, 6]


def test_a_factor_turns_an_axis_round(page):
    page.upload({"west.csv": SMALL.assign(x_D=-SMALL["x_D"])})
    assert not page.can_fit
    np.testing.assert_allclose(page.set_row("x_D", factor="−1").kw, SMALL_KW)


def test_one_file_per_station(page):
    page.upload({f"{n}.csv": CLEAN[CLEAN["x_D"] == x].iloc[:, 1:] for n, x in (("b", 6), ("a", 3))})
    assert page.source.mapping.block.parts["form"].count("data-needed") == 2
    page.set_row("b.csv", station="6").set_row("a.csv", station="3.0")
    assert page.data.analysis.wake.x.tolist() == [3, 6]


def test_a_plane_is_cut_at_the_stations_that_are_typed(page):
    page.upload({"plane.csv": wake_table(x=np.arange(2, 6.1, 0.5)).iloc[:, :5]})
    for text in ("3, 4.25", "3.0 4.25", "3; 4,25"):
        assert page.set(cuts=text).data.analysis.wake.x.tolist() == [3, 4.25]
    with pytest.raises(InputError):
        page.set(cuts="3, four")
    assert page.set(cuts="").data.analysis.wake.x.size == 9


def test_rows_can_be_selected_by_any_column(page):
    page.upload({"runs.csv": pd.concat([SMALL.assign(yaw=0), SMALL.assign(yaw=20, k_U02=0.5)])})
    np.testing.assert_allclose(page.set(rows="yaw = 0").kw, SMALL_KW)


def test_a_fit_is_out_of_date_exactly_while_an_input_that_it_used_differs(fitted):
    fit, change = fitted.data.fit, fitted.data.state.change
    change(nu_plateau=0.05, ct=0.3)
    assert "out_of_date" not in fitted.codes
    for alter, undo in (
        (lambda: fitted.set(background="0.0044"), lambda: fitted.set(background="")),
        (lambda: fitted.set_row("k_U02", factor="1.1"), lambda: fitted.set_row("k_U02", factor="")),
        (lambda: fitted.set(also_x0=True), lambda: fitted.set(also_x0=False)),
        (lambda: change(c=0.3), lambda: change(c=fit.calibration.scenario.c)),
    ):
        alter()
        assert "out_of_date" in fitted.codes
        undo()
        assert ("out_of_date" in fitted.codes, fitted.data.drawn_fit) == (False, fit)
    np.testing.assert_allclose(fitted.set(background="0.0044").kw, SMALL_KW + 0.001)
    assert (fitted.data.fit, fitted.data.drawn_fit) == (fit, None)


def test_a_fit_can_be_cancelled(page):
    page.upload({"own.csv": SMALL}).send("fit")
    assert page.buttons("stop")
    page.press("stop")
    assert (page.data.fit, page.data.fitting.error, page.buttons("stop")) == (None, "", [])


def test_closures_are_drawn_beside_those_in_use(page):
    page.press("example").set(look="closures")
    page.data.state.change(nu_plateau=0.05)
    drawn = page.plots.views["closures"].plots["nu_t"].frame.data
    assert drawn["curves"]["ys"][-1].max() == pytest.approx(0.05)
    ramp = TRUTH.nu_plateau * np.minimum(drawn["dots"]["x"] / TRUTH.x_plateau, 1)
    np.testing.assert_allclose(drawn["dots"]["y"], ramp, rtol=0.1)


def test_a_time_series_is_drawn_on_the_budget(page):
    page.press("example").set(look="station")
    view, t = page.plots.views["station"], np.arange(5000) / 50_000
    series = pd.DataFrame({"t": t, "u": 8 + 0.5 * np.sin(2 * np.pi * 200 * t)})
    view.probe.upload([Upload("probe.csv", series.to_csv(index=False).encode())])
    page.wait().set(probe_diameter="2", probe_u0="10")
    epsilon = 15 * 1.5e-5 * (0.5 * 2 * np.pi * 200) ** 2 / 2 / 8**2  # 15 ν ⟨(∂u/∂t)²⟩/U² of the sine
    for each in (page, page.reloaded()):
        drawn = each.plots.views["station"].plots["budget"].frame.data["dots"]["y"]
        assert drawn == pytest.approx([-epsilon * 2 / 10**3], rel=1e-3)


@pytest.mark.parametrize("stations", [[5], [1, 2]])
def test_every_view_copes_with_a_bare_file_and_names_it(page, stations):
    page.upload({"bare.csv": CLEAN[CLEAN["x_D"].isin(stations)].iloc[:, :4]}).press("fit")
    page.set(look="closures").set(look="station")
    assert "dots" not in page.plots.views["closures"].plots["nu_t"].frame.data
    assert page.data.fit.calibration.score.x == tuple(stations)
    for owner in (page.checks, *page.plots.views.values()):
        for plot in owner.plots.values():
            assert "bare.csv" in " ".join(plot.caption().lines)
    assert "nu_plateau" in page.plots.views["profiles"].plots["kw"].caption().about["fitted"]


def test_a_set_that_is_not_at_hand_loses_nothing(fitted, tmp_path, monkeypatch):
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))
    fitted.set(wake="exawind_les")
    assert str(tmp_path) in fitted.source.block.parts["error"]
    assert fitted.reloaded().press("discard").values == fitted.values


@needs_data
def test_a_public_set_brings_its_credit_caveats_and_inflow(page):
    page.set(wake="mycek_flume_ti03")
    assert "Mycek" in page.source.block.parts["status"]
    assert "digitised" in page.checks.block.parts["notes"]
    assert page.checks.block.values["ct"] == 0.72


def test_the_raw_profiles_and_the_axis_show_before_any_fit(page):
    page.upload({"wall.csv": SMALL.assign(y_D=SMALL["y_D"] + 2)})
    drawn = page.checks.plots["deficit"].frame.data
    assert drawn["dots"]["y"].min() == pytest.approx(SMALL["y_D"].min() + 2)
    assert np.nanmean(drawn["curves"]["ys"][-1]) == pytest.approx(2, abs=0.02)
    assert [finding.topic for finding in page.data.analysis.failures] == ["axis"]
    assert page.set(rotor_y="2").data.analysis.failures == ()


def test_radii_for_diameters_stop_the_fit_and_one_click_cures_them(page):
    page.upload({"radii.csv": SMALL.assign(y_D=2 * SMALL["y_D"])}).set(ct="0,75").press("fit")
    assert (page.data.fit, page.buttons("fit")) == (None, ["anyway"])
    cures = page.buttons("cure")
    page.press("fit", "anyway")
    assert page.data.fit.calibration.failures
    page.press("cure", next(cure for cure in cures if json.loads(cure) == {"units": {"y": "R"}}))
    np.testing.assert_allclose(page.kw, SMALL_KW, atol=1e-12)
    assert page.buttons("cure") == []


def test_velocities_alone_are_fitted_with_the_prediction_until_the_turbulence_is_mapped(page):
    page.upload({"u.csv": SMALL.iloc[:, :4].rename(columns={"k_U02": "c"})}).set(ct=0.75, ti=0.06).press(
        "fit"
    )
    assert (list(page.values), page.fit.block.values["model"]) == (["c_mixing"], "coupled")
    assert value_marks(page.data.fit.calibration.scenario)["c_mixing"] == "fitted"
    page.set(look="closures").set(look="station")
    page.set_row("c", quantity="k")
    assert page.fit.block.values["model"] == "prescribed"
    assert "nu_plateau" in page.press("fit").values
