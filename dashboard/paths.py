"""Where the assets are: inside the package in a wheel, beside it in a checkout."""

import json
from collections.abc import Iterable
from pathlib import Path

_PACKAGE = Path(__file__).parent
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"


def concatenated(files: Iterable[Path], first: str = "") -> str:
    """Join the text of these files in the order of their names, except that `first` comes first."""
    ordered = sorted(files, key=lambda file: (file.name != first, file.name))
    return "\n".join(file.read_text(encoding="utf-8") for file in ordered)


def module_script(folder: Path, entry: str, *other_folders: Path) -> str:
    """Return a JavaScript expression that imports the module `entry` of a folder, and gives its promise.

    It contains the text of all the folder's modules, and is safe inside a <script> element. They may import
    the modules of `other_folders` as if those were beside them.
    """
    files = (file for each in (*other_folders, folder) for file in sorted(each.glob("*.js")))
    sources = {file.name: file.read_text(encoding="utf-8") for file in files}
    arguments = json.dumps([sources, entry], ensure_ascii=False).replace("<", "\\u003c")
    loader = (ASSETS / "import_modules.js").read_text(encoding="utf-8")
    return f"({loader})(...{arguments})"
