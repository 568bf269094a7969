"""The one-way flow of imports, and the names that users' programs rely on."""

import ast
import inspect
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest
import typer

from dashboard.server import command as dashboard_command
from dashboard.view import PAGES
from wakecore import cli
from wakecore.wakes import WAKE_KINDS

ROOT = Path(__file__).parents[1]
PLOTTING = {"dashboard", "panel", "holoviews", "bokeh", "matplotlib"}
# What has been released. Names, and arguments at the end of a line, may be added; none may change or go.
RELEASED = Path(__file__).parent / "stored" / "public-names.txt"


# From the bottom up. A part imports only those before it.
LAYERS = [
    "evidence",
    "solvers",
    "wakes",
    "empirical",
    "results",
    "scenario",
    "files",
    "reading",
    "measured",
    "studies",
    "farm",
    "plots",
    "cli",
]


# The only imports of a later layer: methods that hand their object to the code that draws or converts it.
LATE_IMPORTS = {
    "wakecore.results.result": {
        "_repr_html_": "wakecore.files.summary",
        "to_xarray": "wakecore.files.export",
        "plot": "wakecore.plots.wake.charts",
    },
    "wakecore.results.sheared": {
        "_repr_html_": "wakecore.files.summary",
        "to_xarray": "wakecore.files.sheared_export",
        "plot": "wakecore.plots.shear.charts",
    },
    "wakecore.measured.fit.result": {"plot": "wakecore.plots.measured.fit"},
    "wakecore.measured.vertical.profiles": {"plot": "wakecore.plots.measured.vertical"},
    "wakecore.studies.study": {"plot": "wakecore.plots.studies.charts"},
}


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


SOURCES = {
    module_name(path): ast.parse(path.read_text(encoding="utf-8"))
    for package in ("wakecore", "dashboard")
    for path in (ROOT / package).rglob("*.py")
}


def imports_of(module):
    """Also those inside functions and those for the type checker, but not those of LATE_IMPORTS."""
    excepted = [
        node
        for method in ast.walk(SOURCES[module])
        if isinstance(method, ast.FunctionDef) and (late := LATE_IMPORTS.get(module, {}).get(method.name))
        for node in method.body
        if isinstance(node, ast.ImportFrom) and node.module == late
    ]
    assert len(excepted) == len(LATE_IMPORTS.get(module, ())), f"LATE_IMPORTS is out of date for {module}"
    for node in ast.walk(SOURCES[module]):
        if node in excepted:
            continue
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{each.name}" for each in node.names)
            yield from (name if name in SOURCES else node.module for name in names)


def within(name, packages):
    return f"{name}.".startswith(tuple(f"{package}." for package in packages))


@pytest.mark.parametrize(
    ("part", "forbidden"),
    [
        ("wakecore", {"dashboard"}),
        *(
            (f"wakecore.{layer}", {f"wakecore.{up}" for up in LAYERS[at + 1 :]})
            for at, layer in enumerate(LAYERS)
        ),
        *((f"wakecore.{layer}", PLOTTING) for layer in LAYERS if layer != "plots"),
        ("wakecore.solvers", {"param"}),
        ("wakecore.studies", {"wakecore.measured"}),
        *(
            (f"dashboard.pages.{page}", {f"dashboard.pages.{other}" for other in PAGES if other != page})
            for page in PAGES
        ),
        ("dashboard.widgets", {"dashboard.pages"}),
    ],
)
def test_imports_point_one_way(part, forbidden):
    modules = [module for module in SOURCES if within(module, [part])]
    assert modules
    assert [
        (module, name) for module in modules for name in imports_of(module) if within(name, forbidden)
    ] == []


def test_no_imports_form_a_circle():
    graph = {module: set(imports_of(module)) & set(SOURCES) for module in SOURCES}
    graph["wakecore"].remove("wakecore.plots")  # It loads on first use, and imports wakecore as users do.
    assert len(list(TopologicalSorter(graph).static_order())) == len(SOURCES)


def calls_in(package, *functions):
    """Each call of these functions, with the module that it is in."""
    return [
        (module, node)
        for module, source in SOURCES.items()
        if within(module, [package])
        for node in ast.walk(source)
        if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in functions
    ]


def test_the_dashboard_defines_no_chart():
    makers = ("Chart", "Frame", "curves_frame", "row_frame", "bars_frame")
    assert [module for module, _ in calls_in("dashboard", *makers)] == []


def test_no_code_compares_the_name_of_a_kind_of_wake():
    """What depends on the kind of wake is a field of WakeKind, so that a new kind needs no other change."""
    comparisons = [
        (module, ast.unparse(node))
        for module, source in SOURCES.items()
        for node in ast.walk(source)
        if isinstance(node, ast.Compare)
        and any(isinstance(part, ast.Constant) and part.value in WAKE_KINDS for part in ast.walk(node))
    ]
    assert comparisons == []


def test_a_plain_solve_loads_no_heavy_package():
    code = "import sys, wakecore; wakecore.Scenario().solve(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not set(loaded.split()) & {*PLOTTING, "pandas", "xarray"}


def test_lazy_names_load_on_first_use():
    code = (
        "import sys, wakecore; assert 'wakecore.studies' not in sys.modules; "
        "assert {'calibrate', 'studies'} <= set(dir(wakecore)) and not hasattr(wakecore, 'calibrated'); "
        "assert wakecore.studies.sweep and 'wake_map' in dir(wakecore.plots); "
        "assert not {'holoviews', 'py_wake'} & {*sys.modules} and wakecore.farm.effective_turbulence; "
        "assert wakecore.calibrate is wakecore.measured.calibrate"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def arguments_of(function):
    parameters = inspect.signature(function).parameters.values()
    return [each.name for each in parameters if each.name not in ("self", "cls")]


def public_names():
    """Each public name, with its arguments or flags."""
    found = {}
    for package in (
        "wakecore",
        "wakecore.solvers",
        "wakecore.empirical",
        "wakecore.measured",
        "wakecore.studies",
        "wakecore.plots",
        "wakecore.farm",
    ):
        module = import_module(package)
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{package}.{name}"] = arguments_of(thing) if inspect.isfunction(thing) else []
            for member, value in vars(thing).items() if inspect.isclass(thing) else ():
                if not member.startswith("_"):
                    value = getattr(value, "__func__", value)
                    found[f"{package}.{name}.{member}"] = (
                        arguments_of(value) if inspect.isfunction(value) else []
                    )
    commands = {f"wakecore-{name}": each for name, each in typer.main.get_command(cli.app).commands.items()}
    for name, command in (
        commands | {"wakecore-dashboard": typer.main.get_command(dashboard_command.app)}
    ).items():
        for option in command.params:
            found |= {
                f"{name}:{flag}": [] for flag in [*option.opts, *option.secondary_opts] if flag[0] == "-"
            }
    return found


def test_every_released_name_still_works():
    now = public_names()
    for name, *arguments in map(str.split, RELEASED.read_text().splitlines()):
        assert now[name][: len(arguments)] == arguments, name
