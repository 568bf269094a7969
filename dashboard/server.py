"""The `wakecore-dashboard` command: its flags, and the server that it runs."""

import errno
import ipaddress
import os
import socket
import webbrowser
from pathlib import Path
from typing import Annotated, Any

import psutil
import typer

from dashboard.memory import release_after_collections
from wakecore.errors import InputError

LOOPBACK, DEFAULT_PORT = "127.0.0.1", 5006
_EVERY_INTERFACE = ("0.0.0.0", "::")

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@app.command()
def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = DEFAULT_PORT,
    address: Annotated[
        str, typer.Option(help="Where to listen. 0.0.0.0 serves everyone on your network, with no login.")
    ] = LOOPBACK,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
    lessons: Annotated[
        Path | None, typer.Option(exists=True, file_okay=False, help="A folder with lessons of your own.")
    ] = None,
) -> None:
    """Serve the wakecore dashboard."""
    if lessons is not None:
        os.environ["WAKECORE_LESSONS"] = str(lessons.resolve())
    server = _server(address, port)
    _warm_up()
    hosts = host_names(address)
    typer.echo(f"wakecore is at {_url(hosts[0], server.port)}  (Ctrl+C stops it)")
    if not _is_loopback(address):
        for host in hosts[1:]:
            typer.echo(f"       or at {_url(host, server.port)}")
        typer.echo("The page has no login: anyone who can reach this address can use it.")
    server.start()
    if browser:
        server.io_loop.add_callback(webbrowser.open, _url(hosts[0], server.port))
    server.run_until_shutdown()


def host_names(address: str) -> list[str]:
    """The names by which a browser may ask for the page, the most useful first."""
    if address not in _EVERY_INTERFACE:
        return [address, "localhost"] if _is_loopback(address) and address != "localhost" else [address]
    networks = [
        entry.address
        for entries in psutil.net_if_addrs().values()
        for entry in entries
        if entry.family == socket.AF_INET and not _is_loopback(entry.address)
    ]
    return [*networks, socket.gethostname().lower(), LOOPBACK, "localhost"]


def _server(address: str, port: int) -> Any:
    from panel.io.server import get_server
    from threadpoolctl import threadpool_limits

    from dashboard.shell import serve_page

    # The solver's matrices are too small to share among threads, which would only fight the browsers.
    threadpool_limits(1)
    if not address.strip():
        raise InputError("--address must not be empty; 0.0.0.0 listens on every interface")
    origins = dict.fromkeys([*host_names(address), *([LOOPBACK] if address == "localhost" else [])])
    try:
        port = port or _free_port(address)
        return get_server(
            {"/": serve_page},
            port=port,
            address=address,
            websocket_origin=[f"{host}:{port}" for host in origins],
            location=False,
            start=False,
            show=False,
            verbose=False,
            # When a room arrives at once, a browser may wait long between its page and its connection.
            unused_session_lifetime_milliseconds=45_000,
            check_unused_sessions_milliseconds=5_000,
        )
    except OSError as error:
        advice = "; choose another with --port" if error.errno == errno.EADDRINUSE else ""
        raise InputError(f"cannot listen on {address}, port {port}: {error.strerror}{advice}") from None


def _free_port(address: str) -> int:
    """Found in advance, because the origins that may connect include the port."""
    with socket.create_server(
        (address, 0), family=socket.AF_INET6 if ":" in address else socket.AF_INET
    ) as probe:
        return probe.getsockname()[1]


def _warm_up() -> None:
    """Render the charts before the first visitor waits for them."""
    from dashboard.shell import Shell

    Shell({})
    release_after_collections()


def _is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
