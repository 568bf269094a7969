"""The many ways to give k. Each table is made from the reference wake's k by the way's own definition."""

import numpy as np
import pytest

from tests.reading.saving import (
    IN_SI,
    SHARES,
    SI,
    STATIONS,
    WAKE,
    assert_wake,
    cautions,
    profile,
    rows,
)
from wakecore import read_profiles

FLOW, K = WAKE.drop(columns="k"), WAKE["k"]
SIGMAS = {c: np.sqrt(SHARES[c + c] * K) for c in "uvw"}


@pytest.mark.parametrize(
    ("heading", "factor", "intensity"),
    [
        ("I{}", 1, None),
        ("I{} [%]", 100, None),
        ("TI_{}", 1, None),
        ("{}'/U", 1, "streamwise"),
        ("{}_rms/U", 1 / WAKE["U"], "streamwise_local"),
        ("std({})", 1, None),
        ("std({})/U0", 1, None),
    ],
)
def test_k_comes_from_all_three_components(heading, factor, intensity):
    table = FLOW.assign(**{heading.format(c): factor * sigma for c, sigma in SIGMAS.items()})
    profiles = read_profiles(table, intensity=intensity)
    assert_wake(profiles)
    assert not cautions(profiles)


def test_components_may_be_of_different_kinds():
    assert_wake(read_profiles(FLOW.assign(Iu=SIGMAS["u"], v_rms=SIGMAS["v"], Iw=SIGMAS["w"])))
    assert_wake(read_profiles(FLOW.assign(u_rms=SIGMAS["u"], Iv=SIGMAS["v"], Iw=SIGMAS["w"])))


def test_a_streamwise_background_has_the_components_of_the_calm_flow():
    table = FLOW.assign(I0=np.sqrt(0.9 * 0.0054), **{f"I{c}": sigma for c, sigma in SIGMAS.items()})
    assert_wake(read_profiles(table), WAKE.assign(k0=0.0054))


def test_k_from_the_streamwise_intensity_alone_is_a_warning():
    profiles = read_profiles(FLOW.assign(Iu=0.93 * np.sqrt(K)))
    assert_wake(profiles)
    assert cautions(profiles) == {"assumed.alpha"}


@pytest.mark.parametrize("heading", ["sqrt(k)/U0", "√k/U0", "k^0.5/U0", "sqrt(TKE)"])
def test_the_root_of_k_is_squared(heading):
    table = FLOW.assign(**{heading: np.sqrt(K)})
    assert_wake(read_profiles(table))
    assert_wake(read_profiles(table, columns={"k": heading}))


@pytest.mark.parametrize(
    "shares", [{"k_resolved": 0.8, "k_sgs": 0.2}, {"kResolved": 0.8, "kMean": 0.2}, {"k_res": 0.8, "k": 1}]
)
def test_resolved_and_subgrid_parts_add_up(shares):
    assert_wake(read_profiles(FLOW.assign(**{name: share * K for name, share in shares.items()})))


@pytest.mark.parametrize("heading", ["Iv", "k_sgs", "q"])
def test_a_file_left_with_the_velocity_alone_warns_of_its_other_columns(heading):
    assert "velocity_only.columns" in cautions(read_profiles(FLOW.assign(**{heading: K})))


def test_the_distance_along_a_sampled_line_is_y(save):
    lines = [SI[WAKE["x"] == x][["y", "k", "U"]] for x in STATIONS]
    files = [
        save("# distance k U_x\n" + rows(own), f"x{x:g}D.xy") for x, own in zip(STATIONS, lines, strict=True)
    ]
    assert_wake(read_profiles(files, **IN_SI))


@pytest.mark.parametrize("name", ["wake_{r:g}R.csv", "x_R_{r:g}.csv", "wake_{x:g}D_1R.csv"])
def test_a_name_may_give_the_station_in_radii(save, name):
    assert_wake(read_profiles([save(profile(x), name.format(x=x, r=2 * x)) for x in STATIONS]))
