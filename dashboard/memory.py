"""Give a closed page's memory back to the system. Without glibc it is only reused."""

import ctypes
import gc
import os
import platform
import sys

_HAS_GLIBC = platform.libc_ver()[0] == "glibc"


def restart_with_system_allocator() -> None:
    """Python's own allocator keeps a whole megabyte for one survivor in it, and is chosen only at start."""
    if _HAS_GLIBC and "PYTHONMALLOC" not in os.environ:
        os.execve(
            sys.executable, [sys.executable, *sys.orig_argv[1:]], os.environ | {"PYTHONMALLOC": "malloc"}
        )


def release_after_collections() -> None:
    """Call it once all that stays for good is loaded."""

    def trim(phase: str, info: dict[str, int]) -> None:
        if phase == "stop" and info["generation"] == 2 and info["collected"]:
            libc.malloc_trim(0)

    # With none of that left to scan, a collection stalls the sliders for far less time.
    gc.collect()
    gc.freeze()
    if _HAS_GLIBC:
        libc = ctypes.CDLL(None)
        gc.callbacks.append(trim)
