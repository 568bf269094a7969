"""What the forked processes of one server share: a private folder, and locks in it."""

import os
import stat
import tempfile
import zlib
from functools import cache
from pathlib import Path
from typing import IO

from tornado.process import task_id

from wakecore.errors import WakecoreError


def exist() -> bool:
    """Return whether this process is one of several."""
    return task_id() is not None


def temporary_folder() -> Path:
    """Return the system's temporary folder, or raise an error that says how to provide one."""
    try:
        return Path(tempfile.gettempdir())
    except OSError:
        raise WakecoreError("there is no writable temporary folder: set TMPDIR to one") from None


@cache
def private_folder() -> Path:
    """Return a temporary folder that only this user can enter. Processes forked later share it."""
    if not exist():
        return Path(tempfile.mkdtemp(prefix="wakecore-", dir=temporary_folder()))
    # `panel serve` forks before any code of ours runs, so its processes find the folder by their parent.
    folder = temporary_folder() / f"wakecore-{os.getuid()}-{os.getppid()}"
    folder.mkdir(0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o077:
        raise WakecoreError(f"{folder} is not private to this user: remove it, or choose another TMPDIR")
    return folder


def try_lock(name: str, number: int = 0) -> bool:
    """Take a lock unless a sibling holds it. The system frees the locks of a process that dies."""
    try:
        _set_lock(name, number, locked=True)
    except (BlockingIOError, PermissionError):
        return False
    return True


def unlock(name: str, number: int = 0) -> None:
    _set_lock(name, number, locked=False)


def _set_lock(name: str, number: int, *, locked: bool) -> None:
    """Lock or unlock one byte of an empty file. A lone process needs no locks."""
    if exist():
        import fcntl  # which exists wherever a server can fork

        byte = (zlib.crc32(name.encode()) << 24) + number
        fcntl.lockf(lock_file(), fcntl.LOCK_EX | fcntl.LOCK_NB if locked else fcntl.LOCK_UN, 1, byte)


@cache
def lock_file() -> IO[bytes]:
    return (private_folder() / "locks").open("ab")
