"""Every cure that is offered works. Each fault is put into a synthetic wake, so the right answer is known."""

import pickle

import numpy as np
import pandas as pd
import pytest

from wakecore import InputError, calibrate, read_profiles
from wakecore.measured import CheckError, check

SETTINGS = ("ct", "ti", "centre", "background")
NORMALISED = ["x/D", "y/D", "U/U0", "k/U0^2"]
IN_SI = ["x [m]", "y [m]", "U [m/s]", "k [m2/s2]"]


def gaussian_wake(ct=0.75, ti=0.06, growth=0.03, y=None):
    """Bastankhah & Porté-Agel's (2014) wake, which conserves thrust, with a ring of turbulence around it."""
    x, y = (
        each.ravel() for each in np.meshgrid([4.0, 5, 7, 10], np.linspace(-2.2, 2.2, 45) if y is None else y)
    )
    sigma = growth * x + 0.26
    depth, shape = 1 - np.sqrt(1 - ct / (8 * sigma**2)), np.exp(-0.5 * (y / sigma) ** 2)
    k = 1.5 * ti**2 + 0.06 * depth * (0.4 + (y / sigma) ** 2) * shape
    return pd.DataFrame({"x": x, "y": y, "U": 1 - depth * shape, "k": k}).sort_values(["x", "y"])


def saved(wake, factors=(1, 1, 1, 1), headings=NORMALISED):
    return (wake * np.array(factors)).set_axis(headings, axis=1)


def inspected(table, given):
    reading = {name: value for name, value in given.items() if name not in SETTINGS}
    return check(read_profiles(table, **reading), **{name: given[name] for name in given.keys() - reading})


def is_true_wake(inspection, wake):
    """To 1 % of U0 and 2 % of k: a measured speed has three digits, and includes the wake's tail."""
    stations = inspection.stations()
    y, deficit, k = (
        np.concatenate([own[name] for own in stations.values()]) for name in ("y", "deficit", "k")
    )
    return (
        np.allclose(list(stations), wake["x"].unique(), rtol=1e-3)
        and np.allclose(y, wake["y"], atol=0.01)
        and np.allclose(1 - deficit, wake["U"], atol=0.01)
        and np.allclose(k, wake["k"], rtol=0.02)
    )


def spoilt(wake, random):
    """For each fault: the table, what the user gives, and whether a cure must be offered or be a choice."""
    d, u0 = random.choice([0.15, 0.7, 80, 126]), random.uniform(4, 12)
    si, right = np.array([d, d, u0, u0**2]), {"diameter": d, "u0": u0}
    speed = random.choice([random.uniform(0.6, 0.8), random.uniform(1.2, 1.7)])
    mild = np.clip(speed, 0.65, 1.22)  # Past these, the reader itself asks for the u0 of a file in SI.
    odd = random.choice([random.uniform(0.1, 0.4), random.uniform(2.3, 8)])
    table, bare = saved(wake, si, IN_SI), ["x", "y", "U", "k"]
    return {
        "normalised by a wrong speed": (saved(wake, [1, 1, speed, speed**2]), {}, True),
        "velocity alone scaled": (saved(wake, [1, 1, speed, 1]), {}, True),
        "wrong scale given": (saved(wake), {"scales": {"U": speed, "k": speed**2}}, True),
        "normalised by the radius": (saved(wake, [2, 2, 1, 1]), {}, True),
        "y in radii": (saved(wake, [1, 2, 1, 1]), {}, True),
        "y in radii, without a unit": (saved(wake, [1, 2, 1, 1], ["x/D", *bare[1:]]), {}, True),
        "normalised by another length": (saved(wake, [odd, odd, 1, 1]), {}, False),
        "y from a wall": (saved(wake.assign(y=wake["y"] + odd + 0.3)), {}, True),
        "wrong centre": (saved(wake), {"centre": odd + 0.3}, True),
        "wrong background": (saved(wake), {"background": 0.02 + wake["k"].min()}, True),
        "k taken for k_w": (saved(wake, headings=[*NORMALISED[:3], "kw"]), {}, False),
        "wrong u0": (table, right | {"u0": u0 / mild}, True),
        "SI velocity alone scaled": (saved(wake, si * [1, 1, mild, 1], IN_SI), right, True),
        "radius for the diameter": (table, right | {"diameter": d / 2}, True),
        "y alone doubled in SI": (saved(wake, si * [1, 2, 1, 1], IN_SI), right, False),
        "diameter in mm": (table, right | {"diameter": 1000 * d}, False),
        "diameter in cm": (table, right | {"diameter": 100 * d}, False),
        "another diameter": (table, right | {"diameter": d / odd}, False),
        "lengths in D already": (saved(wake, [1, 1, u0, u0**2], bare), right | {"diameter": 126}, False),
        "k in SI": (saved(wake, [1, 1, 1, 64]), {}, False),
        "x in metres": (saved(wake, [19, 1, 1, 1]), {}, False),
        "x from the far end": (saved(wake.assign(x=10 + odd - wake["x"])), {}, False),
        "wrong u0, and diameter in mm": (table, {"diameter": 1000 * d, "u0": u0 / 0.75}, False),
        "wrong speed, and radii": (saved(wake, [2, 2, speed, speed**2]), {}, True),
        "y from a wall, and the radius": (
            saved(wake.assign(y=wake["y"] + 2), si, IN_SI), right | {"diameter": d / 2}, True,
        ),
    }  # fmt: skip


@pytest.mark.parametrize("fault", list(spoilt(gaussian_wake(), np.random.default_rng(0))))
@pytest.mark.parametrize("seed", range(3))
def test_following_the_advice_gives_the_true_wake_or_no_fit(fault, seed):
    random = np.random.default_rng([seed, len(fault)])
    inflow = {"ct": random.uniform(0.5, 0.8), "ti": random.uniform(0.05, 0.1)}
    wake = gaussian_wake(**inflow, growth=random.uniform(0.42, 0.6) * inflow["ti"])
    table, given, must_be_curable = spoilt(wake, random)[fault]
    try:
        inspection = inspected(table, given := inflow | given)
    except InputError:
        assert not must_be_curable
        return
    cured = [inspected(table, given | each.arguments) for each in inspection.failures if each.arguments]
    assert all(is_true_wake(each, wake) and not each.failures for each in cured)
    chosen = [inspected(table, given | c.arguments) for each in inspection.failures for c in each.choices]
    assert not any(each.failures for each in chosen)
    if must_be_curable or chosen:
        assert any(is_true_wake(each, wake) for each in cured + chosen)
    elif not cured:
        assert inspection.failures[0].severity == "error"


def test_a_normalised_file_is_cured_by_scales_and_gives_the_same_fit():
    table, inflow = saved(gaussian_wake(), [1, 1, 1.2, 1.44]), {"ct": 0.75, "ti": 0.06}
    with pytest.raises(CheckError) as refused:
        calibrate(pickle.loads(pickle.dumps(read_profiles(table, u0=1.2))), **inflow)
    (finding,) = refused.value.findings
    assert (finding.code, finding.arguments) == ("speed.outer", {"scales": {"U": 0.8333, "k": 0.6944}})
    cured = calibrate(read_profiles(table, u0=1.2, **finding.arguments), **inflow)
    true = calibrate(read_profiles(saved(gaussian_wake())), **inflow)
    assert cured.scenario.nu_plateau == pytest.approx(true.scenario.nu_plateau, rel=2e-3)


def test_cures_that_give_the_same_wake_are_one():
    """With an intensity for the turbulence, another u0 and a scale on U do the same."""
    wake = gaussian_wake()
    table = saved(wake.assign(k=np.sqrt(wake["k"] / 1.5)), [126, 126, 8, 1], [*IN_SI[:3], "TI"])
    (finding,) = inspected(table, {"diameter": 126, "u0": 6.7, "intensity": "total", "ti": 0.06}).failures
    assert finding.arguments == {"u0": 8}


def test_a_diameter_in_millimetres_is_certain_only_with_the_thrust():
    table, given = saved(gaussian_wake(), [0.15, 0.15, 5, 25], IN_SI), {"diameter": 150, "u0": 5}
    assert inspected(table, given | {"ct": 0.75}).failures[0].arguments == {"diameter": 0.15}
    finding = inspected(table, given).failures[0]
    assert (finding.arguments, [each.arguments for each in finding.choices]) == ({}, [{"diameter": 0.15}])


@pytest.mark.parametrize("diameter", [50, 74, 95, 170, 300])
def test_a_wrong_diameter_gets_neither_a_guessed_one_nor_another_thrust(diameter):
    table = saved(gaussian_wake(), [126, 126, 8, 64], IN_SI)
    finding = inspected(table, {"diameter": diameter, "u0": 8, "ct": 0.75}).failures[0]
    assert (finding.topic, finding.arguments, finding.choices) == ("thrust", {}, ())


def test_a_wrong_thrust_is_certain_only_if_the_wake_is_too_deep_for_it():
    (finding,) = inspected(saved(gaussian_wake()), {"ct": 0.3}).failures
    assert finding.arguments == {"ct": pytest.approx(0.75, abs=0.02)}
    (finding,) = inspected(saved(gaussian_wake(ct=0.4)), {"ct": 0.8}).failures
    assert (finding.severity, finding.arguments, finding.choices) == ("warning", {}, ())
    assert finding.value == pytest.approx(0.4, abs=0.02)


def test_another_ti_is_not_offered_since_it_would_hide_a_wrong_unit():
    (finding,) = inspected(saved(gaussian_wake(), [1, 1, 1, 3]), {"ti": 0.06}).failures
    assert (finding.code, finding.arguments, finding.choices) == ("background.ti", {}, ())


def test_a_background_above_the_wakes_own_peak_is_cured():
    failures = inspected(saved(gaussian_wake()), {"ti": 0.06, "background": 0.05}).failures
    assert failures[-1].arguments == {"background": pytest.approx(1.5 * 0.06**2, rel=0.01)}


def test_a_fault_that_hides_another_is_cured_with_it():
    table, inflow = saved(gaussian_wake(), [0.15, 0.15, 5, 25], IN_SI), {"ct": 0.75, "ti": 0.06}
    (finding,) = inspected(table, inflow | {"diameter": 150, "u0": 6.5}).failures
    assert finding.arguments == {"u0": 5, "diameter": 0.15}
    # If the hidden fault has no cure, that of the first is only a choice, and does not lead to a fit.
    given = inflow | {"diameter": 0.5, "u0": 6.5}
    (finding,) = inspected(table, given).failures
    assert (finding.arguments, [each.arguments for each in finding.choices]) == ({}, [{"u0": 5}])
    assert inspected(table, given | {"u0": 5}).failures[0].code == "thrust.length"


def test_profiles_that_end_inside_the_wake_do_not_fix_the_inflow_speed():
    table = saved(gaussian_wake(y=np.linspace(-0.7, 0.7, 21)), [1, 1, 1.25, 1.25**2])
    finding = inspected(table, {}).failures[0]
    assert (finding.code, finding.arguments, finding.choices) == ("speed.outer", {}, ())


def test_half_a_wake_is_cured_only_if_it_reaches_its_axis():
    for start, cure in ((0, {"centre": 2}), (0.3, {})):
        wake = gaussian_wake(y=np.linspace(start, 2, 21))
        finding = inspected(saved(wake.assign(y=wake["y"] + 2)), {"ct": 0.75}).failures[0]
        assert (finding.code, finding.arguments) == ("axis.unknown", cure)


@pytest.mark.parametrize("seed", range(12))
def test_a_vertical_profile_in_shear_is_named_and_gets_no_cure(seed):
    random = np.random.default_rng(seed)
    hub, exponent = random.uniform(0.7, 1.1), random.uniform(0.1, 0.25)
    wake = gaussian_wake(y=np.linspace(random.uniform(0.05, 0.2) - hub, random.uniform(1.2, 2.2), 40))
    inflow = (1 + wake["y"] / hub) ** exponent
    wake["U"] = wake["U"] * inflow + random.normal(0, 0.003, len(wake))
    from_ground = saved(wake.assign(y=wake["y"] + hub), [126, 126, 8, 64], ["x", "z", "U", "k"])
    for table, given in (
        (saved(wake), {}),
        (saved(wake, [1, -1, 1, 1]), {}),
        (from_ground, {"diameter": 126, "u0": 8, "columns": {"y": "z"}}),
        (from_ground, {"diameter": 252, "u0": 8 * inflow.max(), "columns": {"y": "z"}}),
    ):
        (finding,) = inspected(table, given | {"ct": 0.75, "ti": 0.06}).failures
        assert (finding.code, finding.severity, finding.arguments) == ("shear", "error", {})


@pytest.mark.parametrize(("exponent", "top"), [(0.16, 0.7), (0.24, 0.7), (0.1, 1.4), (0.22, 2.5)])
@pytest.mark.parametrize("stations", [[4], [4, 7]])
def test_shear_gets_no_cure_even_if_the_profiles_are_too_few_or_short_to_name_it(exponent, top, stations):
    wake = gaussian_wake(y=np.linspace(-0.9, top, 30)).query("x in @stations")
    wake = wake.assign(U=wake["U"] * (1 + wake["y"]) ** exponent)
    from_ground = saved(wake.assign(y=wake["y"] + 1), [126, 126, 8, 64], ["x", "z", "U", "k"])
    for table, given in ((saved(wake), {}), (from_ground, {"diameter": 126, "u0": 8, "columns": {"y": "z"}})):
        for finding in inspected(table, given | {"ct": 0.75}).failures:
            assert finding.code == "axis.offset" or (finding.arguments, finding.choices) == ({}, ())


@pytest.mark.parametrize("start", [-2, -1, -0.6, -0.3, 0])
@pytest.mark.parametrize("end", [0.6, 1, 2.5])
def test_part_of_a_horizontal_profile_is_not_taken_for_shear(start, end):
    wake = gaussian_wake(y=np.linspace(start, end, 30))
    wake["U"] += 0.005 * wake["y"] + np.random.default_rng(0).normal(0, 0.005, len(wake))
    assert "shear" not in [each.code for each in inspected(saved(wake), {}).findings]


def test_a_mild_gradient_across_the_inflow_is_only_a_warning():
    wake = gaussian_wake()
    wake["U"] *= 1 + 0.05 * wake["y"]  # 5 % per diameter, over a wake that is 4 σ = 1.5 to 2.2 D wide
    (finding,) = inspected(saved(wake), {"ct": 0.75, "ti": 0.06}).failures
    assert (finding.code, finding.severity) == ("shear", "warning")
    assert 0.075 < finding.value < 0.11
