"""Uploaded files, which arrive in pieces so that none meets the limit on the size of a message."""

import base64
from collections.abc import Callable
from typing import Any, NamedTuple

from wakecore.errors import InputError


class Upload(NamedTuple):
    name: str
    content: bytes


class UploadReceiver:
    """Joins the pieces that assets/scripts/uploads.js sends, and passes the complete files to `handler`."""

    def __init__(self, handler: Callable[[list[Upload]], object], max_bytes: int) -> None:
        self._handler, self._max_bytes = handler, max_bytes
        self._files: list[tuple[str, bytearray]] = []

    def receive(self, piece: dict[str, Any]) -> None:
        """Take one piece. Raises InputError if the files together are larger than the limit."""
        # Nothing is kept unless this piece is accepted and more are to come.
        files, self._files = ([] if piece["first"] else self._files), []
        if piece["file"] is not None:
            files.append((str(piece["file"]), bytearray()))
        name, content = files[-1]
        content.extend(base64.b64decode(piece["chunk"]))
        if max(piece["size"], sum(len(content) for _, content in files)) > self._max_bytes:
            raise InputError(f"{name} is too large: the limit is {self._max_bytes / 2**20:g} MB")
        if piece["last"]:
            self._handler([Upload(name, bytes(content)) for name, content in files])
        else:
            self._files = files
