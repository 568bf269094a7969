"""The stored files that are easy to misread each give the reference wake."""

import numpy as np
import pytest

from tests.reading.saving import CASES, IN_SI, WAKE, answered, assert_wake, noted, question
from wakecore import read_profiles


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("blocks_merged/blocks.csv", {}),
        ("blocks_merged/tecplot.dat", {}),
        ("component_as_stress/paraview.csv", IN_SI),
        ("component_as_stress/u1u2u3.csv", {}),
        *((f"header_choice/{name}.dat", {}) for name in ("commas", "comment", "one_per_line", "quoted")),
        ("header_choice/zone_counts.dat", {}),
        ("header_choice/fluent.csv", IN_SI),
        ("heights_averaged/paraview.csv", IN_SI),
        ("primed_rms/all.csv", {}),
        ("primed_rms/wake.csv", {}),
        ("separate_files/U.csv separate_files/k.csv", {}),
        ("separate_files/foam", IN_SI),
        ("y_in_radii/wake.csv", {}),
        ("y_origin/wake.csv", {"rotor": {"y": 2}}),
    ],
)
def test_a_case_reads_as_the_plain_table(name, arguments):
    profiles = read_profiles([CASES / file for file in name.split()], **arguments)
    assert_wake(profiles, rtol=2e-4)  # The files have five digits.


@pytest.mark.parametrize(
    ("name", "arguments", "stations"),
    [
        ("heights_averaged/hub90.csv", IN_SI, [3, 5]),
        ("separate_files/fluent.xy", IN_SI, [3, 5]),
        ("wide_table/groups.csv", {}, [3, 5, 7]),
        ("wide_table/wide.csv", {}, [2, 5, 7]),
        ("station_from_name/upstream", {}, [5, 7]),
        ("station_from_name/prefix", {}, [7]),
        ("station_from_name/title", {}, [7]),
    ],
)
def test_a_case_has_its_stations(name, arguments, stations):
    profiles = read_profiles(CASES / name, **arguments)
    np.testing.assert_allclose(profiles.stations, stations)
    expected = WAKE[WAKE["x"] == stations[-1]]
    np.testing.assert_allclose(1 - profiles.fields["deficit"][-41:], expected["U"], rtol=2e-4)
    assert profiles.has_turbulence == ("fluent" not in name)


@pytest.mark.parametrize(
    ("folder", "arguments", "label", "stations"),
    [
        ("underscore", {}, "2.5", [2.5, 4, 10]),
        ("hyphen", {}, "7.5", [3, 7.5, 10]),
        ("metres", {"diameter": 0.9, "u0": 10}, "3, 5 and 7", [3, 5, 7]),
    ],
)
def test_an_ambiguous_name_is_a_question(folder, arguments, label, stations):
    np.testing.assert_allclose(
        answered(CASES / "station_from_name" / folder, label, **arguments).stations, stations
    )


@pytest.mark.parametrize(("name", "count"), [("piv.csv", 12), ("edges.csv", 24)])
def test_masked_points_are_left_out_and_counted(name, count):
    profiles = read_profiles(CASES / "masked_zeros" / name)
    kept = WAKE.set_index(["x", "y"]).loc[list(zip(profiles.x, profiles.y, strict=True))].reset_index()
    assert len(kept) == len(WAKE) - count
    assert_wake(profiles, kept)
    (note,) = (note for note in profiles.understood.set_aside if note.level == "warning")
    assert noted(profiles, note.code)[0] == count


@pytest.mark.parametrize("name", ["reference/wake.csv", "blocks_merged/blocks.csv"])
def test_one_station_for_a_file_of_several_is_a_question(name):
    assert question(CASES / name, stations=5).choices[0].flag == "leave out --station"
    assert_wake(answered(CASES / name, "own stations", stations=[5]))


def test_one_station_can_be_picked_from_a_file_of_several():
    assert_wake(answered(CASES / "reference/wake.csv", "Only", stations=5), WAKE[WAKE["x"] == 5])
    assert_wake(read_profiles(CASES / "reference/wake.csv", stations=[3, 7]), WAKE[WAKE["x"].isin([3, 7])])


def test_a_file_in_si_asks_for_its_scales_and_then_states_its_hub():
    path = CASES / "heights_averaged/hub90.csv"
    asked = question(path)
    assert (asked.code, asked.needs) == ("references", ("diameter", "u0"))
    assert asked.worded(python=False).endswith("Give: --diameter METRES --u0 SPEED")
    assert read_profiles(path, **IN_SI).understood.rotor == {"z": 90}
