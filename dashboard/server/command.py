"""The `wakecore-dashboard` command: its flags, and the processes that it runs."""

import asyncio
import atexit
import errno
import gc
import os
import re
import shutil
import signal
import socket
import sys
import webbrowser
from importlib import import_module
from itertools import chain
from pathlib import Path
from pkgutil import walk_packages
from typing import TYPE_CHECKING, Annotated

import typer
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.process import fork_processes

from dashboard import pages
from dashboard.server import limits, siblings
from dashboard.server.hosts import LOOPBACK, Hosts, host_names, in_url, is_loopback
from dashboard.server.memory import freeze_loaded_objects
from dashboard.server.work.scheduler import DEFAULT_WORKERS
from dashboard.server.work.sharing import SCHEDULER
from wakecore.errors import InputError, short_repr
from wakecore.studies.pools import usable_cores

if TYPE_CHECKING:
    from dashboard.server.routes import Routes

DEFAULT_PORT = 5006
_PROCESSES = min(usable_cores(), 4) if sys.platform == "linux" else 1
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_BACKLOG = 1024  # a whole class may be waiting while the server starts
_TCP_TIMEOUT_MILLISECONDS = 60_000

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
    processes: Annotated[
        int, typer.Option(min=1, max=64, help="How many processes share the pages.")
    ] = _PROCESSES,
    max_pages: Annotated[
        int, typer.Option(min=1, help="Past this many open pages, a newcomer is asked to wait.")
    ] = limits.PAGES.at_once,
    allow_host: Annotated[
        list[str] | None, typer.Option(help="Another name to answer under, such as a proxy's. Repeatable.")
    ] = None,
    prefix: Annotated[str, typer.Option(help="A path to serve the page under, such as /wakes.")] = "",
    workers: Annotated[
        int, typer.Option(min=1, max=64, help="How many processes run farms, fits, studies and exports.")
    ] = DEFAULT_WORKERS,
    save_site: Annotated[
        Path | None,
        typer.Option(
            file_okay=False,
            metavar="FOLDER",
            help="Write the lessons there as static pages, and do not serve.",
        ),
    ] = None,
) -> None:
    """Serve the wakecore dashboard, or save its lessons as static pages."""
    if lessons is not None:
        os.environ["WAKECORE_LESSONS"] = str(lessons.resolve())
    if save_site is not None:
        from dashboard.site.command import save_lessons  # only here, since it is slow to import

        save_lessons(save_site.expanduser())
        return
    if not re.fullmatch(r"[\w/.~-]*", prefix, re.ASCII):
        raise InputError(f"--prefix must be a plain path, such as /wakes, got {short_repr(prefix)}")
    if processes > 1 and not hasattr(os, "fork"):
        raise InputError("this system cannot run --processes; start several servers behind a proxy instead")
    limits.PAGES.at_once, SCHEDULER.most_workers = max_pages, workers
    if processes > 1:
        _share_a_folder()
    listeners = _listeners(address, port, processes)
    allowed = [*(allow_host or []), *os.environ.get("BOKEH_ALLOW_WS_ORIGIN", "").split(",")]
    port = listeners[0][0].getsockname()[1]
    try:
        routes = _routes(Hosts([f"{in_url(address.partition('%')[0])}:{port}", *allowed]), prefix)
    except OSError:  # Matplotlib needs a temporary folder if it cannot write to the home folder
        siblings.temporary_folder()
        raise

    first, *others = (f"http://{in_url(name)}:{port}{routes.prefix}/" for name in host_names(address))
    typer.echo(f"wakecore is at {first}  (Ctrl+C stops it)")
    for url in others:
        typer.echo(f"       or at {url}")
    if not is_loopback(address):
        typer.echo("The page has no login: anyone who can reach this address can use it.")
    _run(routes, listeners, first if browser else None)


def _share_a_folder() -> None:
    """Create the folder that the forked processes will share, and remove it when this process ends."""
    folder, parent = siblings.private_folder(), os.getpid()
    siblings.lock_file()

    @atexit.register
    def remove() -> None:
        if os.getppid() != parent:  # so this is the parent, or a child that has outlived it
            shutil.rmtree(folder, ignore_errors=True)


def _listeners(address: str, port: int, processes: int) -> list[list[socket.socket]]:
    """Open the listening sockets, and return a list of them for each process."""
    if not address.strip():
        raise InputError("--address must not be empty; 0.0.0.0 listens on every interface")
    try:
        sockets = bind_sockets(port, address, backlog=_BACKLOG)
        if processes == 1 or sys.platform != "linux":
            listeners = processes * [sockets]
        else:
            # With one shared socket, the first process to poll it would accept all waiting connections.
            port = sockets[0].getsockname()[1]
            for each in sockets:
                each.close()
            listeners = [
                bind_sockets(port, address, backlog=_BACKLOG, reuse_port=True) for _ in range(processes)
            ]
    except OSError as error:
        advice = "; choose another with --port" if error.errno == errno.EADDRINUSE else ""
        raise InputError(f"cannot listen on {address}, port {port}: {error.strerror}{advice}") from None
    if hasattr(socket, "TCP_USER_TIMEOUT"):
        # A phone that has left the room does not close its socket, and would count for 15 more minutes.
        for each in chain(*listeners):
            each.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, _TCP_TIMEOUT_MILLISECONDS)
    return listeners


def _routes(hosts: Hosts, prefix: str) -> "Routes":
    """Load everything that is slow to load, once for all processes and before the first visitor comes."""
    gc.disable()  # a collection would find almost nothing, and slow a restart
    from threadpoolctl import threadpool_limits

    from dashboard.server.routes import Routes

    for module in walk_packages(pages.__path__, "dashboard.pages."):
        import_module(module.name)
    threadpool_limits(1)  # more BLAS threads would only compete with the other pages
    routes = Routes(hosts, prefix)
    freeze_loaded_objects()
    gc.enable()
    return routes


def _run(routes: "Routes", listeners: list[list[socket.socket]], browser_url: str | None) -> None:
    """Fork a process for each list of sockets, open the browser, and serve until stopped."""
    number, parent_gone = 0, None
    if len(listeners) > 1:
        # However the parent ends, its end of this pipe closes, and the children then stop.
        parent_gone, parent_alive = os.pipe()
        for each in _STOP_SIGNALS:
            signal.signal(each, lambda *_: sys.exit())
        number = fork_processes(len(listeners))  # only children return, and one that dies is replaced
        os.close(parent_alive)

    async def until_stopped() -> None:
        loop, stopped = asyncio.get_running_loop(), asyncio.Event()
        for each in _STOP_SIGNALS:  # not with loop.add_signal_handler, which Windows lacks
            signal.signal(each, lambda *_: loop.call_soon_threadsafe(stopped.set))
        if parent_gone is not None:
            loop.add_reader(parent_gone, stopped.set)
        routes.initialize(IOLoop.current())
        routes.start()
        HTTPServer(routes).add_sockets(listeners[number])
        if browser_url and number == 0:
            loop.run_in_executor(None, webbrowser.open, browser_url)
        await stopped.wait()
        for each in _STOP_SIGNALS:  # the loop is about to close, and a second Ctrl+C ends the process at once
            signal.signal(each, signal.SIG_DFL)

    asyncio.run(until_stopped())
    # Python takes a while to end, and a restart needs the port. The workers end with this process.
    for listener in chain(*listeners):
        listener.close()
