"""The checks before a fit. Each fault is put into a wake whose truth is known, so the right answer is too."""

import pickle
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.measured.public import needs_data
from tests.measured.synthetic import TRUTH, profiles_of, wake_table
from wakecore import InputError, Scenario, ScenarioFile, calibrate
from wakecore.measured import PUBLIC_SETS, CheckError, check, fold, load_public
from wakecore.measured.checks.findings import has_error
from wakecore.reading.profiles import Profiles

INFLOW = {"ct": TRUTH.ct, "ti": TRUTH.ti}
PLAIN = wake_table(x=(3, 5, 7, 10))[["x_D", "y_D", "U_U0", "k_U02"]]
X, Y, U, K = (PLAIN[name] for name in PLAIN)


def unread(x=X, y=Y, **fields):
    """Profiles that no reader has had the chance to mend or refuse."""
    table = pd.DataFrame({"x": x, "y": y, "deficit": 1 - U, "k": K} | fields).dropna(axis=1, how="all")
    table = table.dropna(subset="y").sort_values(["x", "y"])
    columns = {name: values.to_numpy(float) for name, values in table.items()}
    return Profiles("made", columns.pop("x"), columns.pop("y"), columns)


def failed(profiles, **options):
    return [(each.code, each.severity) for each in check(profiles, **INFLOW | options).failures]


@pytest.fixture(scope="module")
def plain():
    return calibrate(unread(), **INFLOW)


def test_a_sound_wake_passes_with_its_own_numbers():
    inspection = check(unread(), **INFLOW)
    values = {each.code: each.value for each in inspection.findings}
    assert (inspection.failures, inspection.axis) == ((), 0)
    assert values["thrust.ok"] == pytest.approx(TRUTH.ct, rel=0.03)
    assert values["background.ok"] == pytest.approx(TRUTH.ti, rel=1e-3)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(0.3, 0.9), st.floats(0.02, 0.15), st.floats(1.2, 4), st.integers(15, 200), st.booleans())
def test_noisy_wakes_that_conserve_thrust_pass_and_fail_in_radii(ct, ti, reach, points, one_sided):
    x, y = np.array([3.0, 5, 8]), np.linspace(0 if one_sided else -reach, reach, points)
    result = Scenario(closure="coupled", ct=ct, ti=ti).solve(x, np.abs(y))
    noise = np.random.default_rng(points).normal(size=(2, x.size * y.size))
    fields = {
        "deficit": result.deficit.ravel() + 0.002 * noise[0],
        "k": (result.kw.ravel() + 1.5 * ti**2) * (1 + 0.05 * noise[1]),
    }
    for stretch, expected in (
        (1, []),
        (2, [("thrust.length", "error")]),
        (0.5, [("thrust.length", "error")]),
    ):
        profiles = Profiles("made", np.repeat(x, y.size), stretch * np.tile(y, x.size), fields)
        assert failed(profiles, ct=ct, ti=ti) == expected


@needs_data
@pytest.mark.parametrize("name", PUBLIC_SETS)
def test_the_public_sets_pass(name):
    inspection = check(load_public(name, download=False))
    assert (inspection.failures, inspection.axis) == ((), 0)


@needs_data
@pytest.mark.parametrize("name", PUBLIC_SETS)
def test_no_pair_of_a_public_sets_stations_is_refused(name):
    whole = load_public(name, download=False)
    for pair in combinations(whole.stations[:5], 2):
        kept = np.isin(whole.x, pair)
        fields = {quantity: values[kept] for quantity, values in whole.fields.items()}
        part = replace(whole, x=whole.x[kept], y=whole.y[kept], fields=fields)
        assert not has_error(check(part).findings), pair


def test_a_masked_core_at_the_first_station_is_no_reversed_wake():
    assert "stations.reversed" not in dict(failed(unread(y=Y.mask((X == 3) & (Y.abs() < 0.55)))))


@pytest.mark.parametrize("origin", [2, -2, 0.4, 7.25, 0.25, -0.15, 0.1])
def test_an_axis_away_from_zero_is_found_and_stated(origin, plain):
    fit = calibrate(unread(y=Y + origin), **INFLOW)
    assert fit.scenario.nu_plateau == pytest.approx(plain.scenario.nu_plateau, rel=2e-3)
    assert (fit.warnings[0].code, fit.failures[0].value) == ("check.axis.offset", origin)
    assert failed(unread(y=Y + origin), **fit.failures[0].arguments) == []
    saved = ScenarioFile.from_bytes(fit.scenario_file().to_json().encode())
    assert saved.scenario.fitted.warnings[0] == fit.warnings[0]


def test_a_drift_or_a_given_centre_is_not_taken_for_an_offset():
    for inspection in (check(unread(y=Y - 0.02 * X)), check(unread(y=Y + 0.1), centre=0)):
        assert (inspection.failures, inspection.axis) == ((), 0)


@pytest.mark.parametrize(("shift", "severity"), [(0.1, "warning"), (-0.5, "warning"), (1, "error")])
def test_turbulence_with_another_origin_is_named(shift, severity):
    moved = wake_table(x=X.unique(), centre=shift)["k_U02"]
    finding = check(unread(k=moved), **INFLOW).failures[0]
    assert (finding.code, finding.severity) == ("axis.turbulence", severity)
    assert finding.value == pytest.approx(shift, rel=0.4)


def test_unequal_peaks_of_turbulence_are_not_another_origin():
    assert failed(unread(k=K.min() + (K - K.min()) * (1 + 0.2 * np.tanh(4 * Y)))) == []


@pytest.mark.parametrize("x", X.unique())
@pytest.mark.parametrize(
    ("name", "values", "code"),
    [
        ("deficit", np.random.default_rng(0).normal(0, 0.003, U.size), "stations.no_wake"),
        ("deficit", 100 * (1 - U), "speed.station"),
        ("deficit", 1 - 8 * U, "speed.station"),
        ("y", 2 * Y, "thrust.station"),
        ("y", 126 * Y, "thrust.station"),
        ("y", 0.15 * Y, "thrust.station"),
    ],
)
def test_one_station_unlike_the_others_is_named(x, name, values, code):
    profiles = unread(**{name: {"deficit": 1 - U, "y": Y}[name].mask(x == X, values)})
    with pytest.raises(CheckError, match=f"x/D = {x:g}[ ,]") as refused:
        calibrate(profiles, **INFLOW)
    assert refused.value.findings[0].code == code


@pytest.mark.parametrize("side", [Y >= 0, Y <= 0])
def test_half_a_wake_needs_its_axis(side, plain):
    profiles = unread(y=Y.where(side) + 2)
    assert failed(profiles) == [("axis.unknown", "error")]
    fit = calibrate(profiles, **INFLOW, centre=np.float32(2))
    assert fit.scenario.nu_plateau == pytest.approx(plain.scenario.nu_plateau, rel=0.03)


def test_a_dip_on_the_axis_does_not_make_a_radius_a_whole_profile():
    ring = 0.5 * np.exp(-((Y - 0.3) ** 2) / (2 * 0.15**2))
    assert check(unread(y=Y.where(Y >= 0), deficit=ring)).axis == 0


def test_stations_with_origins_of_their_own_need_their_own_centres():
    profiles = unread(y=np.where(X == 5, Y + 2, Y))
    assert failed(profiles) == [("axis.drift", "error")]
    assert failed(profiles, **check(profiles).failures[0].arguments) == []


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"y": 2 * Y}, "thrust.length"),
        ({"y": 2 * Y + 4}, "thrust.length"),
        ({"y": 126 * Y}, "thrust.length"),
        ({"y": 0.15 * Y}, "thrust.length"),
        ({"y": 1.3 * Y}, "thrust.length"),
        ({"y": Y / 1.4}, "thrust.length"),
        ({"x": 13 - X}, "stations.reversed"),
        ({"x": 10.5 - X}, "stations.reversed"),
        ({"x": 126 * X}, "stations.too_far"),
        ({"x": 0.08 * X}, "stations.too_near"),
        ({"deficit": np.where(X > 3, 1 - U, 0) + 1e-3 * np.cos(Y)}, "stations.no_wake"),
        ({"deficit": 1 - 0.8 * U}, "speed.outer"),
        ({"deficit": 100 * (1 - U)}, "speed.depth"),
        ({"deficit": 0.99 * U}, "axis.inverted"),
        ({"k": 64 * K}, "background.unit"),
        ({"k": 10 * K}, "background.unit"),
        ({"k": K / 64}, "background.unit"),
        ({"k": np.nan, "kw": 100 * (K - K.min())}, "background.unit"),
    ],
)
def test_a_wrong_unit_stops_the_fit_and_is_named(changes, code):
    with pytest.raises(CheckError) as refused:
        calibrate(unread(**changes), **INFLOW)
    copy = pickle.loads(pickle.dumps(refused.value))
    assert (copy.findings[0].code, str(copy)) == (code, str(refused.value))


def test_radii_are_caught_without_a_thrust_coefficient():
    assert failed(unread(y=2 * Y), ct=None) == [("thrust.length", "error")]


@pytest.mark.parametrize(
    ("changes", "options", "code"),
    [
        ({}, {"ct": 0.15}, "thrust.ct"),
        ({}, {"ti": 0.015}, "background.ti"),
        ({}, {"ti": 0.2}, "background.ti"),
        ({"k": K - K.min()}, {}, "background.ti"),
        ({"k": np.nan, "kw": K}, {}, "background.remainder"),
        ({"k0": np.where(X > 0, 0.0025, 0)}, {"ti": 0.04}, "background.remainder"),
        ({"deficit": 1 - 1.08 * U}, {}, "speed.outer"),
        ({"deficit": (1 - U).mask((X == 5) & (Y == 1.5), 0.9)}, {}, "wild.points"),
        ({"k": K.mask((X == 5) & (Y == 0.5), 0.2)}, {}, "wild.points"),
        ({"x": 13 - X, "y": Y * (1 + 0.1 * (10 - X))}, {"ct": None}, "stations.growing"),
    ],
)
def test_what_may_be_right_is_only_a_warning(changes, options, code):
    assert failed(unread(**changes), **options) == [(code, "warning")]


SHADOW, EDGES = Y.between(0.35, 0.65), Y.abs() > 1.65


@pytest.mark.parametrize(
    ("masked", "values"),
    [
        (SHADOW, {"deficit": 1, "k": 0}),
        (EDGES, {"deficit": 1, "k": 0}),
        (SHADOW, {"deficit": 0, "k": 0}),
        (EDGES, {"deficit": 0, "k": 0}),
        (SHADOW, {"k": 0}),
        (EDGES, {"k": 0}),
    ],
)
def test_masked_points_are_left_out_and_counted(masked, values, plain):
    fields = {"deficit": 1 - U, "k": K}
    fit = calibrate(unread(**{name: fields[name].mask(masked, v) for name, v in values.items()}), **INFLOW)
    assert (fit.failures[0].code, fit.failures[0].value) == ("masked.points", masked.sum())
    assert fit.scenario.nu_plateau == pytest.approx(plain.scenario.nu_plateau, rel=0.02)


def test_zeros_that_a_wake_fades_into_are_data():
    rounded = {"deficit": (1 - U).round(3), "k": np.nan, "kw": (K - K.min()).round(4)}
    assert failed(unread(**rounded)) == []
    assert failed(unread(y=Y.where((10 * Y).round() % 5 == 0), **rounded)) == []
    assert "masked.points" not in dict(failed(unread(k=rounded["kw"])))


def test_a_gap_on_one_side_takes_the_other_side_alone():
    whole, gappy = (fold(profiles, background=K.min()) for profiles in (unread(), unread(y=Y.mask(SHADOW))))
    np.testing.assert_allclose(gappy.fields["kw"], whole.fields["kw"], atol=1e-12)


def test_one_station_that_misfits_is_not_lost_in_the_mean():
    table = wake_table(x=range(3, 11)).iloc[:, :5]
    table.loc[table["x_D"] == 6, "k_U02"] = (table["k_U02"] + table["k0_U02"]) / 2
    fit = calibrate(profiles_of(table), **INFLOW)
    assert (fit.failures[0].code, fit.failures[0].value) == ("fit.station", 6)


def test_a_fit_to_noise_is_an_error_unless_forced():
    profiles = unread(k=K.min() + np.random.default_rng(0).normal(0, 0.001, K.size))
    with pytest.raises(CheckError):
        calibrate(profiles, **INFLOW)
    forced = calibrate(profiles, **INFLOW, force=True)
    assert forced.warnings[0].code == "check.fit.nonsense"
    assert "failed checks: fit" in repr(forced)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ct": 75}, "ct must lie between"),
        ({"ti": "6 %"}, "ti must be a number"),
        ({"centre": None}, "centre"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(InputError, match=message):
        check(unread(), **options)


@pytest.mark.parametrize("seed", range(10))
def test_noise_in_a_faint_wake_is_no_wrong_unit(seed):
    """A Gaussian of depth a and width s has the thrust 16 s² (a − a²/2)."""
    x, y = (pd.Series(each.ravel()) for each in np.meshgrid([8.0, 10], np.linspace(0, 2, 161)))
    deficit = 0.1 * np.exp(-(y**2) / (2 * 0.6**2)) + np.random.default_rng(seed).normal(0, 0.02, y.size)
    assert not failed(unread(x, y, deficit=deficit, k=np.nan), ct=16 * 0.6**2 * (0.1 - 0.1**2 / 2))


def test_a_profile_that_starts_just_short_of_the_axis_is_no_radius():
    failures = check(unread(y=(Y + 0.4).where(Y > -0.45)), **INFLOW).failures
    cures = [(each.topic, each.arguments) for each in failures if each.arguments or each.choices]
    assert cures == [("axis", {"centre": pytest.approx(0.4)})]


def test_turbulence_along_a_radius_is_not_displaced():
    assert not failed(unread(k=K.where(Y >= 0)))


def test_a_station_whose_turbulence_is_all_zero_is_masked():
    inspection = check(unread(k=K.where(X != 7, 0)), **INFLOW)
    np.testing.assert_array_equal(inspection.profiles.fields["k"], K.where(X != 7))


@pytest.mark.parametrize("factor", [4, 1 / 64])
def test_one_stations_turbulence_in_another_unit(factor):
    assert failed(unread(k=K.where(X != 7, factor * K))) == [("background.station", "warning")]


@pytest.mark.parametrize("seed", range(5))
def test_one_noisy_station_in_radii(seed):
    noisy = 1 - U + np.random.default_rng(seed).normal(0, 0.02, U.size)
    assert "thrust.station" in dict(failed(unread(y=Y.where(X != 5, 2 * Y), deficit=noisy)))
