"""Studies on a Dask cluster of the test's own, on loopback."""

import socket
import sys

import psutil
import pytest

from wakecore import InputError, Scenario
from wakecore.cli import main
from wakecore.studies import dask_executor, sobol

distributed = pytest.importorskip("distributed", reason="needs the dask extra")
RANGES = {"ct": (0.3, 0.8), "nu_plateau": (0.002, 0.03, "log")}


@pytest.fixture(scope="module")
def cluster():
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:  # fmt: skip
        yield cluster


def test_the_command_writes_the_same_file_on_a_cluster(cluster, tmp_path):
    command = ["sobol", "--vary", "ct=0.3:0.8", "--vary", "c=0.2:0.8", "--samples", "128", "-o"]
    for name, *where in (
        ("serial.csv", "--workers", "1"),
        ("far.csv", "--scheduler", cluster.scheduler_address),
    ):
        with pytest.raises(SystemExit) as ended:
            main([*command, str(tmp_path / name), *where])
        assert ended.value.code == 0
    assert (tmp_path / "far.csv").read_bytes() == (tmp_path / "serial.csv").read_bytes()


def test_a_worker_lost_midway_changes_nothing(cluster):
    worker, lost_at = psutil.Process(next(iter(cluster.workers.values())).pid), []

    def lose_a_worker(done, total):
        if done >= total / 4 and not lost_at:
            lost_at.append(done / total)
            worker.kill()

    with dask_executor(cluster.scheduler_address) as executor:
        found = sobol(Scenario(), RANGES, samples=256, executor=executor, progress=lose_a_worker)
    assert lost_at[0] < 0.75
    assert not worker.is_running()
    assert found.failed == 0
    assert found.dataset.identical(sobol(Scenario(), RANGES, samples=256, executor=1).dataset)


def test_a_client_is_told_to_pass_its_executor(cluster):
    with distributed.Client(cluster) as client, pytest.raises(InputError, match="get_executor"):
        sobol(Scenario(), RANGES, executor=client)


def test_a_scheduler_that_does_not_answer():
    import dask

    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"), dask_executor(address):
            pass


def test_an_empty_address_starts_no_cluster():
    with pytest.raises(InputError, match="must look like tcp://HOST:PORT"), dask_executor(" "):
        pass


def test_without_dask_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install \"\.\[dask\]\""), dask_executor(""):
        pass
