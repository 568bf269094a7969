"""Lets a package import its public names when they are first used, so that importing it stays quick."""

import ast
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.resources import files
from typing import Any


def lazy_imports(
    package: str, check: Callable[[], None] | None = None
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return a `__getattr__` and a `__dir__` that serve the names which `package` imports for type checkers.

    The imports under `if TYPE_CHECKING:` in the package's `__init__.py` are thus the only list of its lazy
    names. `check` is called before each import, and may raise an error that says what is not installed.
    """

    def get(name: str) -> Any:
        module = _deferred_imports(package).get(name)
        if module is None:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        if check is not None:
            check()
        if module == package:  # The name is that of a subpackage.
            return import_module(f"{package}.{name}")
        return getattr(import_module(module), name)

    def names() -> list[str]:
        return sorted({*vars(sys.modules[package]), *_deferred_imports(package)})

    return get, names


@cache
def _deferred_imports(package: str) -> dict[str, str]:
    """Map each name that the package imports under `if TYPE_CHECKING:` to the module that it comes from."""
    source = ast.parse(files(package).joinpath("__init__.py").read_bytes())
    return {
        imported.name: statement.module
        for block in source.body
        if isinstance(block, ast.If) and ast.unparse(block.test) == "TYPE_CHECKING"
        for statement in block.body
        if isinstance(statement, ast.ImportFrom) and statement.module
        for imported in statement.names
    }
