"""The public sets. Downloads go to a server on loopback, never to the real host."""

import hashlib
import shutil
import threading
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from tests.measured.public import FOLDER, needs_data
from wakecore import InputError, calibrate, read_profiles
from wakecore.measured import PUBLIC_SETS, DataUnavailableError, load_public, published_scoreboard, standing
from wakecore.measured.public import loading
from wakecore.measured.public.scoreboard import ROWS, mean_errors

FLUME = "mycek_flume_ti03"


@pytest.fixture
def host(tmp_path, monkeypatch):
    """An empty cache, and a host whose `publish` puts a file where the catalogue expects it."""
    requests = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            requests.append(self.path)

    server = HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path / "host"))
    threading.Thread(target=partial(server.serve_forever, 0.01), daemon=True).start()
    monkeypatch.setattr(loading, "HOST", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setattr(loading.pooch, "os_cache", lambda name: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("WAKECORE_DATA", raising=False)

    def publish(name, file, content):
        source = PUBLIC_SETS[name]
        path = tmp_path / "host" / source.repository / source.commit / source.folder / file
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)

    def stop():
        server.shutdown()
        server.server_close()

    yield SimpleNamespace(publish=publish, requests=requests, stop=stop, cache=tmp_path / "cache")
    stop()


@pytest.fixture
def made_up_flume(host, monkeypatch):
    hashes = {}
    for file, (heading, value) in zip(PUBLIC_SETS[FLUME].files, [("u*", 0.9), ("TI", 10)], strict=True):
        text = f"{heading}\ty*\tDownstream\n" + "".join(
            f"{value}\t{y}\t3\n" for y in np.linspace(-1.5, 1.5, 7)
        )
        host.publish(FLUME, file, text.encode())
        hashes[file] = hashlib.sha256(text.encode()).hexdigest()
    monkeypatch.setitem(PUBLIC_SETS, FLUME, replace(PUBLIC_SETS[FLUME], files=hashes))
    return host


def test_a_set_is_fetched_once_and_credited(made_up_flume):
    assert not loading.is_on_disk(FLUME)
    profiles = load_public(FLUME)
    np.testing.assert_allclose(profiles.fields["k"], 1.5 * (0.1 * 0.9) ** 2)
    assert (profiles.name, profiles.ct, profiles.ti) == (FLUME, 0.72, 0.03)
    assert "Credit: Mycek" in " ".join(profiles.notes)
    assert loading.is_on_disk(FLUME)
    load_public(FLUME)
    assert len(made_up_flume.requests) == 2


def test_a_damaged_copy_is_fetched_again(made_up_flume):
    load_public(FLUME)
    (made_up_flume.cache / FLUME / "raw" / "Mycek_03TI_TI.txt").write_text("cut off")
    with pytest.raises(DataUnavailableError, match="does not match its checksum"):
        load_public(FLUME, download=False)
    assert load_public(FLUME).x.size == 7


def test_a_changed_file_is_refused_and_not_kept(made_up_flume):
    made_up_flume.publish(FLUME, "Mycek_03TI_vel.txt", b"something else")
    with pytest.raises(DataUnavailableError, match="wrong checksum"):
        load_public(FLUME)
    assert not list((made_up_flume.cache / FLUME / "raw").iterdir())


def test_offline_it_says_what_to_do(host):
    host.stop()
    with pytest.raises(DataUnavailableError, match=r"Try again when online, or save Mycek.*WAKECORE_DATA"):
        load_public(FLUME)


def test_nothing_is_fetched_unless_allowed(host, tmp_path, monkeypatch):
    with pytest.raises(DataUnavailableError, match="is missing"):
        load_public(FLUME, download=False)
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path))
    with pytest.raises(DataUnavailableError, match="WAKECORE_DATA is set"):
        load_public(FLUME)
    with pytest.raises(InputError, match="did you mean 'exawind_les'"):
        load_public("exawind")
    assert host.requests == []


@needs_data
@pytest.mark.parametrize("name", PUBLIC_SETS)
def test_the_raw_files_convert_to_the_independently_made_table(name, host, tmp_path, monkeypatch):
    for file in PUBLIC_SETS[name].files:
        host.publish(name, file, (FOLDER / name / "raw" / Path(file).name).read_bytes())
    fetched, expected = load_public(name), read_profiles(FOLDER / name / "profiles.csv")
    assert fetched.fields.keys() == expected.fields.keys()
    assert fetched.has_turbulence == PUBLIC_SETS[name].has_turbulence
    np.testing.assert_array_equal([fetched.x, fetched.y], [expected.x, expected.y])
    for field, values in expected.fields.items():  # to the last of the six digits
        np.testing.assert_allclose(fetched.fields[field], values, atol=1.1e-5 * np.abs(values).max())

    shutil.move(host.cache, tmp_path / "own")
    monkeypatch.setenv("WAKECORE_DATA", str(tmp_path / "own"))
    np.testing.assert_array_equal(load_public(name).fields["deficit"], fetched.fields["deficit"])


@needs_data
@pytest.mark.parametrize(
    ("name", "target", "ishihara", "crespo"),
    [
        ("exawind_les", 0.085, 0.364, 1.510),
        (FLUME, 0.085, 0.272, 0.780),
        ("baungaard_rans_kefp", 0.105, 0.304, 0.507),
    ],
)
def test_the_scoreboard_meets_its_targets_and_is_the_published_one(name, target, ishihara, crespo):
    fresh = standing(calibrate(load_public(name, download=False), loading.public_scenario(name)))
    assert fresh.scores["fit"].profile_error <= target
    assert fresh.scores["fit"].profile_error < fresh.scores["left_out"].profile_error <= 0.11
    # From an independent code for the same measure, to its three decimals.
    assert fresh.scores["ishihara"].profile_error == pytest.approx(ishihara, abs=6e-4)
    assert fresh.scores["crespo"].profile_error == pytest.approx(crespo, abs=6e-4)

    published = published_scoreboard()[name]
    assert (fresh.scores.keys(), fresh.notes) == (published.scores.keys(), published.notes)
    assert fresh.fitted == pytest.approx(published.fitted, rel=0.02)
    for row, score in fresh.scores.items():
        assert score.profile_errors == pytest.approx(published.scores[row].profile_errors, abs=5e-4)
        assert score.peak_ratios == pytest.approx(published.scores[row].peak_ratios, abs=1e-3)


# Profile errors in per cent, from an independent code for the coupled wake, its rivals and the measure.
INDEPENDENT = {
    ("kw", "coupled"): (17.0, 18.4, 31.1, 10.4),
    ("kw", "ishihara"): (36.4, 27.2, 30.4, 28.8),
    ("deficit", "coupled"): (13.0, 14.7, 6.7, 14.9, 4.6, 3.4, 3.7, 3.9),
    ("deficit", "niayifar"): (13.0, 17.2, 6.8, 13.7, 7.8, 7.1, 8.0, 10.3),
    ("deficit", "ishihara"): (17.0, 13.9, 11.9, 11.3, 8.0, 9.1, 9.4, 8.0),
}


@pytest.mark.parametrize(("field", "row"), INDEPENDENT)
def test_the_published_errors_are_those_of_an_independent_code(field, row):
    by_set, _ = mean_errors(published_scoreboard(every_set=True), field)[row]
    found = [100 * error for name, error in by_set.items() if PUBLIC_SETS[name].in_default_fit]
    assert found == pytest.approx(INDEPENDENT[field, row], abs=0.06)


def test_the_coupled_wake_loses_on_the_turbulent_wakes_that_it_never_saw():
    errors = mean_errors(published_scoreboard(), "kw")
    unseen = [name for name, source in PUBLIC_SETS.items() if not source.in_default_fit]
    # From an independent code, in whole per cent.
    for row, expected in {"coupled": [28, 35], "site_left_out": [28, 35], "ishihara": [25, 21]}.items():
        assert [round(100 * errors[row][0][name]) for name in unseen] == expected


@pytest.mark.parametrize(("field", "target", "left_out"), [("kw", 0.2, 0.235), ("deficit", 0.085, 0.09)])
def test_the_coupled_wake_meets_its_targets_on_the_sets_that_it_was_fitted_to(field, target, left_out):
    board = published_scoreboard(every_set=True)
    errors = mean_errors({name: board[name] for name in board if PUBLIC_SETS[name].in_default_fit}, field)
    assert errors["coupled"][1] <= target
    assert errors["site_left_out"][1] <= left_out


def test_a_loop_over_the_published_scores_of_k_w_meets_no_set_without_them():
    assert [set(each.scores) for each in published_scoreboard().values()] == [set(ROWS)] * 6
