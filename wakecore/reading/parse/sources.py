"""Parse whatever `read_profiles` is given: paths, files' contents, DataFrames and Datasets."""

import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice, takewhile
from pathlib import Path
from typing import Any

import pandas as pd

from wakecore._wording import listed
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.limits import MAX_BYTES, MAX_FILES, check_size
from wakecore.reading.parse.arrays import frame_table
from wakecore.reading.parse.formats import SUFFIXES, matlab, netcdf, read_tables
from wakecore.reading.parse.table import Table, naming_errors, within_limits

_BINARY = (*matlab.SUFFIXES, *netcdf.SUFFIXES)


def tables_in(files: Sequence[tuple[str, bytes]]) -> list[Table]:
    """Parse files that are given by name and content."""
    _check_total([len(content) for _, content in files])
    return _numbered(read_tables(name, content) for name, content in files)


def parse(source: Any) -> list[Table]:
    """Parse paths, DataFrames or Datasets. Tables that are parsed already stay as they are."""
    is_one = _is_in_memory(source) or isinstance(source, str | bytes) or not isinstance(source, Iterable)
    given = [source] if is_one else list(islice(source, 10 * MAX_FILES))
    if given and all(isinstance(item, Table) for item in given):
        return given
    if given and all(map(_is_in_memory, given)):
        _check_total([0] * len(given))
        numbers = [f" {n + 1}" for n in range(len(given))] if len(given) > 1 else [""]
        return _numbered(map(_in_memory, given, numbers))
    if not all(isinstance(item, str | os.PathLike) for item in given):
        raise InputError(
            f"give the path of a file, or several, a DataFrame or a Dataset, not {short_repr(source)}"
        )
    passed_over: list[str] = []
    try:
        paths = [file for item in given for file in _files_at(Path(item).expanduser(), passed_over)]
        _check_total([file.stat().st_size for file in paths])
        tables = tables_in([(name, _content(file)) for name, file in zip(_names(paths), paths, strict=True)])
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from error
    if passed_over:
        text = f"Left out of the folder, unless named: {listed(passed_over)}."
        tables[0].notes.append(Note(text, "warning", "left_out.files"))
    return tables


def _numbered(files: Iterable[list[Table]]) -> list[Table]:
    return within_limits(replace(table, file_number=n) for n, own in enumerate(files) for table in own)


def _is_in_memory(source: object) -> bool:
    xarray = sys.modules.get("xarray")  # Whoever has a Dataset has imported it.
    kinds = (xarray.Dataset, xarray.DataArray) if xarray else ()
    return isinstance(source, (pd.DataFrame, *kinds))


def _in_memory(source: Any, number: str) -> list[Table]:
    name = type(source).__name__ + number
    with naming_errors(name):
        if isinstance(source, pd.DataFrame):
            return [frame_table(name, source)]
        dataset = source if hasattr(source, "data_vars") else source.to_dataset(name=source.name or "value")
        return netcdf.netcdf_tables(name, dataset, "an xarray Dataset")


def _check_total(sizes: list[int]) -> None:
    if not 0 < len(sizes) <= MAX_FILES:
        raise InputError(f"give 1 to {MAX_FILES} files, not {len(sizes):,}")
    if len(sizes) > 1:
        check_size("the files together", sum(sizes))


def _files_at(path: Path, passed_over: list[str]) -> list[Path]:
    """Return the file itself, or the files of a folder. If a folder has none, search its subfolders."""
    if not path.is_dir():
        return [path]
    for pattern in ("*", "*/*", "*/*/*", "*/*/*/*"):
        files = sorted(
            file
            for file in islice(path.glob(pattern), 100 * MAX_FILES)
            if file.suffix.lower() in SUFFIXES and file.is_file() and file.stem.lower() != "readme"
            if not any(part[0] in ".~" for part in file.relative_to(path).parts)
        )
        # A binary file beside text is mostly what the text was exported from.
        chosen = [file for file in files if file.suffix.lower() not in _BINARY] or files
        if chosen:
            passed_over += [file.name for file in files if file not in chosen]
            return chosen
    raise InputError(f"the folder {path} holds no file that ends in {', '.join(SUFFIXES)}")


def _names(paths: list[Path]) -> list[str]:
    """Return the files' names, with as many of their folders as are needed to tell them apart."""
    if len(set(names := [path.name for path in paths])) == len(names):
        return names
    whole = [Path(os.path.abspath(path)).parts for path in paths]
    shared = list(takewhile(lambda level: len(set(level)) == 1, zip(*(p[:-1] for p in whole), strict=False)))
    return ["/".join(parts[len(shared) :]) for parts in whole]


def _content(path: Path) -> bytes:
    check_size(path.name, path.stat().st_size)
    with path.open("rb") as stream:
        # A pipe has no size.
        return stream.read(path.stat().st_size + 1 if path.is_file() else MAX_BYTES + 1)
