"""What each built-in lesson says, against the solver, at its start, after its tasks and at its corners."""

import re
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pytest

from dashboard.pages.learn.lessons.controls import CONTROLS
from dashboard.pages.learn.lessons.library import read_folder
from dashboard.pages.learn.lessons.live_numbers import Expression, live_number
from dashboard.paths import ASSETS
from wakecore import Scenario, solve_tke
from wakecore.measured import published_scoreboard
from wakecore.results.budget import TERMS
from wakecore.scenario.station import StationDiagnostics
from wakecore.wakes import build_wake

WHOLE_LESSONS = read_folder(ASSETS / "lessons").lessons
LESSONS = {name: lesson.steps[0] for name, lesson in WHOLE_LESSONS.items()}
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


def at(name, step=0, **values):
    """A function that gives the live numbers with the controls at these values, which they must reach."""
    step, start, _ = replace(WHOLE_LESSONS[name].steps[step], public_set=None).opened()
    for control, (low, high) in step.ranges.items():
        assert low <= values.get(control, low) <= high
    assert set(values) <= set(step.controls)
    context = replace(start, now=step.case_at(values))
    return lambda text: Expression.parsed(text).value(context)


def corners(name, step=0):
    """The live numbers at every corner of a step's controls, with every choice of a menu."""
    ends = {
        control: WHOLE_LESSONS[name].steps[step].ranges.get(control) or CONTROLS[control].choices
        for control in WHOLE_LESSONS[name].steps[step].controls
    }
    return [at(name, step, **dict(zip(ends, values, strict=True))) for values in product(*ends.values())]


def right_answer(name, step=0):
    (answer,) = (answer for answer in WHOLE_LESSONS[name].steps[step].answers if answer.right)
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
        for deficit in (lambda x, r: np.where(x < 3, inputs.deficit(x, r), 0), inputs.deficit)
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


def test_wake__at_every_corner_the_next_turbine_pays_twice():
    for now in [*corners("wake"), at("wake", station=6, ct=0.4)]:
        assert now("rotor_power") == pytest.approx((1 - now("rotor_deficit")) ** 3)
        assert 0 < now("rotor_power") < 0.9
        assert now("rotor_total_intensity") > now("ambient_intensity")


def test_edge__at_every_corner_the_two_peaks_are_close():
    for now in corners("edge"):
        assert now("peak_radius") == pytest.approx(now("shear_radius"), rel=0.15)
        assert now("peak_radius") > now("deficit_radius") + 0.15


def test_axis__at_every_corner_diffusion_feeds_it_and_strong_dissipation_leaves_it_quiet():
    for now in corners("axis"):
        assert now("diffusion") > 1e6 * now("production") >= 0
        assert now("psi_slope") > 0 or now("kw_axis / kw_peak") < 0.25


def test_viscosity__the_explanation_credits_to_it_only_what_it_did():
    moved_only_the_station = at("viscosity", station=2)
    assert moved_only_the_station("kw_peak / start_nu_plateau.kw_peak") == pytest.approx(1)
    assert "start.kw_peak" not in LESSONS["viscosity"].source
    assert 1 < at("viscosity", nu_plateau=0.016, station=2)("kw_peak / start_nu_plateau.kw_peak") < 1.5
    for now in corners("viscosity"):
        if now("nu_plateau") > 0.05:  # it follows the local shear
            assert now("kw_peak / equilibrium_peak") == pytest.approx(1, abs=0.3)
        elif now("station") == 2:  # it is still building up
            assert now("-total_dissipation / total_production") < 0.1


def test_psi__over_all_corners_more_of_it_gives_a_higher_and_flatter_profile():
    ordered = sorted([*corners("psi"), at("psi", psi_slope=0.032)], key=lambda now: now("psi"))
    for name in ("kw_peak", "kw_axis / kw_peak"):
        assert (np.diff([now(name) for now in ordered]) > 0).all()
    assert at("psi", c=0.92, psi_intercept=0.0036, psi_slope=0.0016)(
        "kw_peak / start.kw_peak"
    ) == pytest.approx(1)


def test_near_wake__at_every_corner_the_axis_remembers_farther_than_the_tips():
    for station, nu_plateau in product(*map(LESSONS["near-wake"].ranges.get, ("station", "nu_plateau"))):
        hub, tip = (at("near-wake", station=station, nu_plateau=nu_plateau, radius=r) for r in (0, 0.5))
        assert hub("half_distance") > tip("half_distance")
    assert all(-1e-6 < now("near_wake_share") < 1 for now in corners("near-wake"))


def test_two_cases__at_every_corner_ti_moves_the_formulas_less_than_thrust_does():
    (light, heavy), (calm, gusty) = map(LESSONS["two-cases"].ranges.get, ("ct", "ti"))
    for name in ("ishihara_peak", "crespo_peak"):
        peaks = np.log(
            [[at("two-cases", ct=ct, ti=ti)(name) for ti in (calm, gusty)] for ct in (light, heavy)]
        )
        assert np.abs(np.diff(peaks, axis=1)).max() < 0.5 * np.diff(peaks, axis=0).min()
    assert at("two-cases", ct=0.65, ti=0.0198, sigma_growth=0.011)("kw_peak / bl.kw_peak") > 3


def test_recipe__at_every_corner_the_estimate_is_near_the_error():
    for now in [*corners("recipe"), at("recipe", delta=0.025), at("recipe", nu_plateau=0.04)]:
        # The lesson says that the recipe's other approximations show at about 1 %.
        assert now("recipe_error") == pytest.approx(now("delta / memory"), rel=0.25, abs=0.01)


def test_real_wakes__the_sliders_reach_the_fitted_curve():
    fitted = published_scoreboard()[LESSONS["real-wakes"].public_set].fitted
    reached = at("real-wakes", **{name: fitted[name] for name in LESSONS["real-wakes"].controls})
    assert reached("kw_peak") == pytest.approx(profile("real-wakes", **fitted).max(), rel=1e-3)
    assert all(now("kw_peak") > 0 for now in corners("real-wakes"))


def test_ambient__after_its_tasks_and_at_every_corner_the_table_shows_the_effect_of_ti_alone():
    assert re.findall(r"start\.(\w+)", LESSONS["ambient"].source) == ["ti"]
    for now in [*corners("ambient"), at("ambient", ti=0.08, station=12, ct=0.85)]:
        more = np.sign(now("ti") - now("start.ti"))
        assert now("largest_kw / start_ti.largest_kw") == pytest.approx(1, rel=2e-3)
        for name, sign in {"largest_kw_station": -1, "rotor_power": 1, "rotor_total_intensity": 1}.items():
            assert np.sign(now(f"{name} / start_ti.{name}") - 1) == sign * more


def test_spacing__at_every_corner_doubling_it_buys_more_power_than_calm():
    for ti, ct in product(*map(LESSONS["spacing"].ranges.get, ("ti", "ct"))):
        first, near, far, last = (at("spacing", station=x, ti=ti, ct=ct) for x in (2, 4, 8, 20))
        power, calm = (
            far("rotor_power") / near("rotor_power"),
            near("rotor_total_intensity") / far("rotor_total_intensity"),
        )
        assert power > calm
        assert near("rotor_intensity") > first("rotor_intensity")
        assert last("rotor_power") < 0.95
    for ti in (0.06, 0.1):
        assert (
            at("spacing", station=2, ti=ti)("rotor_power")
            < 0.7
            < at("spacing", station=20, ti=ti)("rotor_power")
        )


def test_top_tip__at_every_corner_it_meets_more_than_the_bottom_tip():
    assert "top tip" in right_answer("top-tip")
    for now in [at("top-tip"), *corners("top-tip"), *corners("top-tip", 1)]:
        top, round_wake, bottom = now("top_tip_kw"), now("kw"), now("bottom_tip_kw")
        if now("shear"):
            assert top > round_wake > bottom
        elif now("hub_height") == 1.5:
            assert (top, bottom) == pytest.approx((round_wake, round_wake), rel=2e-3)
        else:
            assert bottom < top == pytest.approx(round_wake, rel=0.02)
    low, high = (at("top-tip", 1, shear=0.11, hub_height=height) for height in (0.72, 1.5))
    assert high("top_tip_kw") - high("bottom_tip_kw") < low("top_tip_kw") - low("bottom_tip_kw")


def test_paper__its_table_is_the_presets_and_its_figures_show_what_the_text_says():
    text = LESSONS["paper"].source
    for preset, speed in (("bl", 1.42), ("fs", 1.5)):  # the speeds are those of the paper's section 3
        case = Scenario.preset(preset)
        assert f"| 0.416 m | {speed} m/s | {case.ct} | {100 * case.ti:g} % |" in text
    assert "10.15126/surreydata.901120" in text
    assert all(now("top_tip_kw") > 0 > now("bottom_tip_kw") for now in corners("paper", 1) if now("shear"))
    assert all(now("peak_radius") == pytest.approx(0.5, abs=0.1) for now in corners("paper", 2))
    assert all(now("fs.amplitude") > now("bl.amplitude") for now in corners("paper", 3))
    assert (
        at("paper", 3, station=6)("bl.deficit_radius") == 0 < at("paper", 3, station=6)("fs.deficit_radius")
    )
    halved, doubled = at("paper", 6, nu_plateau=0.004), at("paper", 6, psi_slope=0.0064)
    assert 0.9 < halved("kw_peak / start.kw_peak") < 1.1 < 1.3 < doubled("kw_peak / start.kw_peak")
    for now, case in product([at("paper", 7), *corners("paper", 7)], ("bl", "fs")):
        largest, next_largest, *_ = sorted(TERMS, key=lambda term: -abs(now(f"{case}.{term}")))
        assert {largest, next_largest} == {"production", "dissipation"}, (case, now("station"))
    assert "model" in right_answer("paper", 8)
    for now in [at("paper", 8), *corners("paper", 8)]:
        assert now("bl.ishihara_peak / bl.kw_peak") > 2 < now("bl.crespo_peak / bl.kw_peak")
        assert now("fs.ishihara_peak / fs.kw_peak") > 1.5 < now("fs.crespo_peak / fs.kw_peak")
    ratios = [at("paper", 8)(f"fs.{name}_peak / bl.{name}_peak") for name in ("kw", "ishihara", "crespo")]
    assert ratios[0] > max(ratios[1:])


def test_the_homework_that_needs_no_model_has_the_answers_of_its_closed_forms():
    closed_forms = {
        ("wake", 1): 100 * (1 - 0.9**3),
        ("viscosity", 0): 0.46 * (0.0072 + 0.0032 * 7) / 0.032,
        ("psi", 0): 0.46 * (0.0072 + 0.032 * 10),
        ("recipe", 0): 0.02 * 0.46 * (0.0072 + 0.0032 * 7) / 0.008,
        ("spacing", 1): np.hypot(8, 6),
    }
    for (name, index), value in closed_forms.items():
        answer, _ = LESSONS[name].opened().right_answer(LESSONS[name].exercises[index].expected)
        assert answer == pytest.approx(value, rel=2e-3)
