"""Writes a site into a folder, without replacing or removing any of the user's own files there."""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from wakecore.errors import InputError

RECORD = "wakecore-site.json"  # the checksums of what was written, by which a later run knows its own files


class SiteFolder:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._written = self._read_record()

    def check(self, names: Iterable[str]) -> None:
        """Raise InputError unless files of these names can be written without loss."""
        in_the_way = [
            name for name in names if os.path.lexists(self._path / name) and not self._is_ours(name)
        ]
        if in_the_way:
            raise self._refusal(in_the_way)
        try:
            self._path.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self._path).close()
        except OSError as error:
            raise InputError(f"cannot write to the folder {self._path}: {error.strerror}") from None

    def write(self, files: Mapping[str, bytes]) -> None:
        """Write these files, and remove those of an earlier site that are unchanged and no longer needed."""
        self.check(files)
        new = {name: [_checksum(content)] for name, content in files.items()}
        both = self._written | {name: self._written.get(name, []) + new[name] for name in new}
        try:
            self._write_record(both)  # first, so that an interrupted run can be repeated
            for name, content in files.items():
                self._replace(name, content)
            for file in self._path.iterdir():
                if file.name not in files and self._is_ours(file.name):
                    file.unlink()
            self._write_record(new)
        except OSError as error:
            raise InputError(f"cannot write to the folder {self._path}: {error.strerror}") from None

    def _is_ours(self, name: str) -> bool:
        file = self._path / name
        if name not in self._written or file.is_symlink():
            return False
        try:
            return _checksum(file.read_bytes()) in self._written[name]
        except OSError:
            return False

    def _read_record(self) -> dict[str, list[str]]:
        if not os.path.lexists(self._path / RECORD):
            return {}
        try:
            checksums = json.loads((self._path / RECORD).read_bytes())["sha256"]
            return {name: list(each) for name, each in checksums.items()}
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            raise self._refusal([RECORD]) from None

    def _write_record(self, checksums: dict[str, list[str]]) -> None:
        self._replace(RECORD, json.dumps({"sha256": checksums}, indent=1).encode())
        self._written = checksums

    def _replace(self, name: str, content: bytes) -> None:
        partial = self._path / f".{name}.{os.getpid()}.partial"
        try:
            partial.write_bytes(content)
            partial.replace(self._path / name)
        finally:
            partial.unlink(missing_ok=True)

    def _refusal(self, names: list[str]) -> InputError:
        listed = ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
        return InputError(
            f"nothing was written, because the site would replace files in {self._path} that wakecore did "
            f"not write or that have been edited since: {listed}. Move them, or choose another folder"
        )


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
