import socket

import pytest

from dashboard.server.hosts import Hosts, host_names
from wakecore import InputError

HOSTS = Hosts(
    ["wakes.example.org", " https://Tunnel.example:8443/wakes ", "*.course.example", "[fd00::7]:81", ""]
)


@pytest.mark.parametrize(
    "host",
    [
        *("localhost", "LOCALHOST.:5006", "127.0.0.1:8000", "[::1]:5006", f"{socket.gethostname()}:5006"),
        *("wakes.example.org:443", "tunnel.example", "a.course.example", "[fd00::7]:81"),
    ],
)
def test_the_machines_own_names_and_the_allowed_ones_are_answered(host):
    assert HOSTS.allows_host(host)


@pytest.mark.parametrize(
    "host",
    ["", "other.example", "localhost.other.example", "other.example:80@localhost", "203.0.113.9", "::1", "*"],
)
def test_no_other_name_is(host):
    assert not HOSTS.allows_host(host)


@pytest.mark.parametrize(
    ("origin", "host", "allowed"),
    [
        ("http://localhost:8000", "localhost:8000", True),  # through a tunnel
        ("http://[::1]:5006", "[::1]:5006", True),
        ("https://wakes.example.org", "127.0.0.1:5006", True),  # a proxy that does not pass Host on
        ("https://tunnel.example:8443", "tunnel.example", True),
        ("https://tunnel.example", "127.0.0.1:5006", False),
        ("http://localhost:8888", "localhost:5006", False),  # another program on this machine
        ("http://other.example", "other.example", False),
        ("null", "localhost:5006", False),
    ],
)
def test_a_socket_is_for_the_pages_own_origin_or_an_allowed_one(origin, host, allowed):
    assert HOSTS.allows_origin(origin, host) == allowed


def test_a_star_allows_every_name_and_nonsense_is_explained():
    assert Hosts(["*"]).allows_origin("http://a.example:1", "b.example")
    with pytest.raises(InputError, match="'two words' is no host name"):
        Hosts(["two words"])


@pytest.mark.parametrize("address", ["127.0.0.1", "::1", "0.0.0.0", "::"])
def test_every_name_that_is_given_out_is_answered(address):
    assert all(Hosts().allows_host(f"[{name}]" if ":" in name else name) for name in host_names(address))
