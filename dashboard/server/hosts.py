"""The host names under which the server answers.

This guards against DNS rebinding: a web site can point its own name at this machine, and the browser would
then let that site use the dashboard.
"""

import ipaddress
import re
import socket
from collections.abc import Iterable
from fnmatch import fnmatchcase

import psutil

from wakecore.errors import InputError, short_repr

LOOPBACK = "127.0.0.1"
_EVERY_INTERFACE = ("0.0.0.0", "::")
_HOST = re.compile(
    r"(?:\[(?P<address>[0-9a-f:.]+)\]|(?P<name>[\w.*-]+))(?::(?P<port>[0-9]{1,5}|\*))?", re.ASCII
)


class Hosts:
    """This machine's own names, and the `allowed` ones: NAME or NAME:PORT, in which * stands for anything."""

    def __init__(self, allowed: Iterable[str] = ()) -> None:
        self._allowed = []
        for entry in filter(None, map(str.strip, allowed)):
            # People paste whole addresses.
            if (parts := _split(re.sub(r"^https?://|/.*$", "", entry))) is None:
                raise InputError(
                    f"{short_repr(entry)} is no host name, such as wakes.example.org or 10.0.0.5:8080"
                )
            self._allowed.append(parts)

    def allows_host(self, host: str) -> bool:
        """Return whether to answer under this Host header. Any port will do, since proxies change it."""
        if (parts := _split(host)) is None:
            return False
        name = parts[0]
        return (
            name in (LOOPBACK, "localhost", "::1")
            or any(fnmatchcase(name, pattern) for pattern, _ in self._allowed)
            # Looked up each time, because a laptop moves between networks.
            or name in (*_addresses(socket.AF_INET, socket.AF_INET6), *_machine_names())
        )

    def allows_origin(self, origin: str, host: str) -> bool:
        """Return whether a page from this Origin may open a socket to this Host."""
        scheme, _, authority = origin.partition("://")
        if (parts := _split(authority)) is None or not self.allows_host(host):
            return False
        name, port = parts[0], parts[1] or ("443" if scheme == "https" else "80")
        return _split(host) == parts or any(
            fnmatchcase(name, pattern) and its_port in ("", "*", port) for pattern, its_port in self._allowed
        )


def host_names(address: str) -> list[str]:
    """Return the names to give out for a server that listens here, the most useful first."""
    if address not in _EVERY_INTERFACE:
        return [address]
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    # A link-local IPv6 address, which has a %, does not work in a browser.
    networks = [each for each in _addresses(family) if not is_loopback(each) and "%" not in each]
    return [*networks, _machine_names()[0], "::1" if ":" in address else LOOPBACK]


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def in_url(name: str) -> str:
    return f"[{name}]" if ":" in name else name


def _split(host: str) -> tuple[str, str] | None:
    """Split a host into its name and its port, which may be "". Return None if it is malformed."""
    parts = _HOST.fullmatch(host.lower())
    return parts and (parts["address"] or parts["name"].removesuffix("."), parts["port"] or "")


def _addresses(*families: int) -> list[str]:
    return [
        each.address for card in psutil.net_if_addrs().values() for each in card if each.family in families
    ]


def _machine_names() -> list[str]:
    name = socket.gethostname().lower()
    return [name, f"{name.partition('.')[0]}.local"]
