"""Embeds a lesson's pictures in its HTML, so that the server need not publish the lesson's folder."""

import base64
import re
from os.path import isfile, realpath
from pathlib import Path
from urllib.parse import unquote

from wakecore.errors import InputError, short_repr

MAX_PICTURE_BYTES = 3_000_000  # of all the pictures of one lesson
# The format is recognised by the file's first bytes. In an <img>, an SVG runs no script and loads nothing.
_KINDS = {
    "png": rb"\x89PNG\r\n\x1a\n",
    "jpeg": rb"\xff\xd8\xff",
    "gif": rb"GIF8[79]a",
    "webp": rb"RIFF....WEBP",
    "svg+xml": rb"(?:\xef\xbb\xbf)?\s*(?:<[?!].{0,4000}?>\s*)?<svg[\s>]",
}


class Pictures:
    """Reads pictures from one folder and its subfolders, and from nowhere else."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._bytes = folder, 0
        self._stamps: dict[Path, tuple[int, int] | None] = {}

    def embedded(self, address: str) -> str:
        """Read the picture that a lesson names, and return it as a data URL."""
        name = unquote(address).replace("\\", "/")
        path = self._folder / name
        if re.search("[:\0]", name) or not Path(realpath(path)).is_relative_to(realpath(self._folder)):
            raise InputError(f"the picture {short_repr(name)} must be a file in the lesson's own folder")
        self._stamps[path] = _stamp(path)
        if not isfile(path):
            raise InputError(f"the picture {short_repr(name)} is not in the lesson's folder")
        try:
            with path.open("rb") as file:
                content = file.read(MAX_PICTURE_BYTES + 1)
        except OSError as error:
            raise InputError(f"the picture {short_repr(name)} cannot be read: {error.strerror}") from None
        self._bytes += len(content)
        if self._bytes > MAX_PICTURE_BYTES:
            raise InputError(
                f"with {short_repr(name)}, the lesson's pictures pass {MAX_PICTURE_BYTES / 1e6:g} MB"
            )
        for kind, start in _KINDS.items():
            if re.match(start, content, re.DOTALL):
                return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
        raise InputError(f"the picture {short_repr(name)} is not a PNG, JPEG, GIF, WebP or SVG file")

    def edited(self) -> bool:
        """Return whether any picture has changed since it was read."""
        return any(_stamp(path) != stamp for path, stamp in self._stamps.items())


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
