"""What each built-in lesson says, against the solver, starting from the case in the lesson's own header."""

from functools import partial

import numpy as np
import pytest

from dashboard.pages.learn.lessons import read_folder
from dashboard.pages.learn.live_numbers import live_number
from dashboard.paths import ASSETS
from wakecore import Scenario, solve_tke
from wakecore.measured import published_scoreboard
from wakecore.scenario.station import StationDiagnostics
from wakecore.wakes import build_wake

LESSONS = read_folder(ASSETS / "lessons").lessons
RADII = np.linspace(0, 2, 401)


def profile(name, station=None, **changes):
    lesson = LESSONS[name]
    return (
        lesson.scenario.replace(**changes).solve([station or lesson.point["station"]], RADII, rtol=1e-5).kw[0]
    )


def diagnostics_of(name, x=None, r=None, delta=0.1, **changes):
    point = LESSONS[name].point
    scenario = LESSONS[name].scenario.replace(**changes)
    return StationDiagnostics(
        scenario.solve(), x or point["station"], point["radius"] if r is None else r, delta
    )


def numbers(name, x=None, **changes):
    """The live numbers that the lesson shows, by name."""
    return partial(live_number, case=diagnostics_of(name, x, **changes))


def right_answer(name):
    (answer,) = (answer for answer in LESSONS[name].answers if answer.right)
    return answer.text.render(None)


def test_every_lesson_has_its_claims_checked_here():
    checked = {
        name.removeprefix("test_").partition("__")[0].replace("_", "-") for name in globals() if "__" in name
    }
    assert set(LESSONS) <= checked


def test_wake__a_sixth_of_the_speed_costs_two_fifths_of_the_power():
    assert "two fifths" in right_answer("wake")
    start, result = numbers("wake"), LESSONS["wake"].scenario.solve([0.5, 4, 7], RADII)
    assert start("rotor_deficit") == pytest.approx(1 / 6, abs=0.02)
    assert 1 - start("rotor_power") == pytest.approx(2 / 5, abs=0.04)
    assert start("rotor_total_intensity") > 1.5 * start("ambient_intensity")
    # The drawing: a core without turbulence just behind the rotor, and none left by 4 D.
    near, far, _ = result.kw[:, 0] / result.max_across()
    assert near < 0.01 < 0.2 < far
    assert numbers("wake", 4)("rotor_power") < 0.5 < start("rotor_power")
    gentle = numbers("wake", ct=0.4)
    assert all(gentle(name) < start(name) for name in ("rotor_deficit", "rotor_intensity"))


def test_ambient__it_brings_the_same_maximum_closer_to_the_rotor():
    assert "stays the same" in right_answer("ambient")
    calm, gusty = numbers("ambient"), numbers("ambient", ti=2 * LESSONS["ambient"].scenario.ti)
    assert gusty("largest_kw") == pytest.approx(calm("largest_kw"), rel=1e-3)
    assert 2 < gusty("largest_kw_station") < 0.85 * calm("largest_kw_station")
    assert gusty("kw_peak") < calm("kw_peak")
    assert gusty("rotor_power") > calm("rotor_power")
    assert gusty("rotor_total_intensity") > calm("rotor_total_intensity")
    assert numbers("ambient", ct=0.85)("largest_kw") > 1.2 * calm("largest_kw")


def test_spacing__doubling_it_buys_power_and_hardly_any_calm():
    assert "almost the same turbulence" in right_answer("spacing")
    spacings = (1, 4, 8, 12, 16, 20)
    power, turbulence = (
        np.array([numbers("spacing", x)(name) for x in spacings])
        for name in ("rotor_power", "rotor_total_intensity")
    )
    assert power[2] > 1.5 * power[1]
    assert turbulence[2] == pytest.approx(turbulence[1], rel=0.1)
    assert turbulence.argmax() == 1
    assert (np.diff(power[1:], 2) < 0).all()
    assert power[-1] < 0.9
    assert numbers("spacing", 8, ti=0.1)("rotor_power") > power[2]


def test_edge__turbulence_peaks_beside_the_steepest_shear():
    assert "edge" in right_answer("edge")
    start, kw = diagnostics_of("edge"), profile("edge")
    assert start.station.deficit.argmax() == 0
    assert RADII[kw.argmax()] == pytest.approx(0.5, abs=0.05)
    assert kw[0] < 0.25 * kw.max()
    for shape in ("gaussian", "double_gaussian", "super_gaussian"):
        for x in (3, 6, 15):
            case = numbers("edge", x, profile=shape)
            assert abs(case("shear_radius") - case("peak_radius")) < 0.1


def test_axis__diffusion_alone_brings_more_than_half_of_the_peak():
    assert "More than half" in right_answer("axis")
    start, kw, early = diagnostics_of("axis"), profile("axis"), profile("axis", 0.5)
    assert kw[0] > 0.5 * kw.max()
    assert early[0] < 0.1 * early.max()
    assert start.point_budget["production"] < 1e-9 * start.point_budget["diffusion"]
    assert start.budget["diffusion"][0, start.station.kw.argmax()] < 0
    assert profile("axis", psi_slope=0)[0] < 0.2 * kw[0]


def test_viscosity__doubling_it_lowers_the_peak_a_little():
    assert "falls a little" in right_answer("viscosity")

    def doubled(plateau, station=None):
        low, high = (profile("viscosity", station, nu_plateau=nu).max() for nu in (plateau, 2 * plateau))
        return high / low

    assert 0.85 < doubled(LESSONS["viscosity"].scenario.nu_plateau) < 1
    assert 1 < doubled(0.008, station=2) < 1.5
    assert 1 < doubled(0.001) < 1.5
    assert doubled(1e-4) > 1.9


def test_psi__more_of_it_raises_the_profile_less_than_in_proportion_and_flattens_it():
    assert "flatter" in right_answer("psi")
    before, after = profile("psi"), profile("psi", psi_slope=0.032)
    assert numbers("psi", psi_slope=0.032)("memory") / numbers("psi")("memory") == pytest.approx(8, abs=0.5)
    assert 1 < after.max() / before.max() < 6
    assert after[0] / after.max() > 0.5 > before[0] / before.max()
    assert profile("psi", c=0.92, psi_intercept=0.0036, psi_slope=0.0016) == pytest.approx(before)


def test_near_wake__it_makes_most_of_what_a_second_hub_meets():
    assert "More than half" in right_answer("near-wake")
    # Independent of the Green's function: the equation is linear, so switch the shear off past 3 D.
    inputs = build_wake(LESSONS["near-wake"].scenario.to_dict())
    near, whole = (
        solve_tke(deficit, inputs.nu_t, inputs.psi, x=[7], r=[0, 0.5], rtol=1e-5)[0]
        for deficit in (lambda x, r: inputs.deficit(x, r) * (x < 3), inputs.deficit)
    )
    hub, tip = near / whole
    assert hub > 0.5
    assert 0.15 < tip < 0.3
    assert numbers("near-wake")("near_wake_share") == pytest.approx(hub, abs=0.005)
    assert numbers("near-wake", nu_plateau=0.05)("near_wake_share") < 0.01


def test_two_cases__the_disc_adds_far_more_and_the_formulas_miss_part_of_it():
    assert "disc" in right_answer("two-cases")
    turbine, disc = (Scenario.preset(name).solve([7], RADII) for name in ("bl", "fs"))
    ratio = {
        model: (disc.max_across(model) / turbine.max_across(model)).item()
        for model in ("model", "ishihara", "crespo")
    }
    assert ratio["model"] > 3
    assert max(ratio["ishihara"], ratio["crespo"]) < 0.7 * ratio["model"]
    assert (
        profile("two-cases", ct=0.65).max()
        > turbine.kw.max()
        < profile("two-cases", sigma_growth=0.011).max()
    )
    calm = Scenario(ti=0.0198).solve([7], RADII)
    assert np.array_equal(calm.kw, turbine.kw)
    for model in ("ishihara", "crespo"):
        assert calm.max_across(model) == pytest.approx(turbine.max_across(model), rel=0.1)


def test_recipe__the_strip_costs_four_times_its_length_and_the_error_is_of_first_order():
    assert "four times" in right_answer("recipe")
    errors = [numbers("recipe", delta=delta)("recipe_error") for delta in (0.1, 0.05, 0.025)]
    assert errors[0] / (0.1 / 7) == pytest.approx(4, abs=0.5)
    assert np.divide(errors[:-1], errors[1:]) == pytest.approx(2, abs=0.3)
    for start in (numbers("recipe"), numbers("recipe", nu_plateau=0.04)):
        assert start("strip_share") == pytest.approx(start("delta") / start("memory"), rel=0.2)
        assert start("recipe_error") == pytest.approx(start("strip_share"), rel=0.1)


def test_real_wakes__the_papers_constants_fall_short_and_a_fit_does_not():
    assert "Too low in all six" in right_answer("real-wakes")
    board = {name: entry.scores for name, entry in published_scoreboard().items()}
    wins = [each["site_left_out"].profile_error < each["ishihara"].profile_error for each in board.values()]
    assert (sum(wins), len(wins)) == (3, 6)
    for scores in board.values():
        assert scores["paper"].peak_ratio < 0.5
        assert scores["paper"].profile_error > scores["ishihara"].profile_error
        assert scores["left_out"].profile_error < 0.11 or len(scores["left_out"].x) == 2
    fitted = published_scoreboard()[LESSONS["real-wakes"].public_set].fitted
    assert profile("real-wakes").max() < 0.5 * profile("real-wakes", **fitted).max()
