import subprocess
import sys
import time

import pytest

from dashboard.server.limits import Limit, ServerBusy


def test_a_lease_keeps_its_place_until_it_ends_or_lapses():
    limit = Limit("uploads", 1)
    lease = limit.lease()
    with pytest.raises(ServerBusy, match="busy with 1 uploads"):
        limit.lease()
    lease.end()
    brief = limit.lease(seconds=0.01)
    deadline = time.monotonic() + 20
    while not limit.has_room():
        assert time.monotonic() < deadline
        time.sleep(0.01)
    limit.take()
    for ended in (lease, brief):
        ended.end()
    assert not limit.has_room()
    with pytest.raises(ServerBusy):
        brief.renew()


# Three siblings, forked as `panel serve --num-procs` does. Each asks for all places, and ends after the last.
SIBLINGS = """
import multiprocessing, os
from tornado.process import fork_processes
from dashboard.server.limits import LONG_STUDIES, UPLOADS

everyone = multiprocessing.get_context("fork").Barrier(3)
fork_processes(3, max_restarts=0)
for limit in (LONG_STUDIES, UPLOADS):
    for _ in range(10):
        try:
            limit.take()
            os.write(1, f"{limit.what}\\n".encode())
        except Exception:
            pass
everyone.wait(60)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="cannot fork")
def test_the_processes_of_a_server_share_each_limit():
    taken = subprocess.run(
        [sys.executable, "-c", SIBLINGS], capture_output=True, text=True, check=True
    ).stdout
    assert sorted(taken.splitlines()) == 3 * ["long studies"] + 8 * ["uploads"]
