"""The flags that choose a scenario, derived from its declarations."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from wakecore.errors import InputError
from wakecore.files.scenario_file import ScenarioFile
from wakecore.scenario import PARAMETERS, SHEAR_PARAMETERS, Scenario, active_fit, unused_parameters
from wakecore.scenario.parameters import AUTOMATIC, Choice, Spec
from wakecore.scenario.presets import PRESETS
from wakecore.wakes import kinds_reading

_PANEL = "Scenario"


def with_scenario(
    command: Callable[..., None], in_shear: Callable[[dict[str, Any]], bool] = lambda _: False
) -> Callable[..., None]:
    """Replace a command's `scenario` argument by --preset, --scenario and one flag per parameter.

    `in_shear` tells from the command's other arguments whether it will use the sheared inflow's parameters.
    """

    @wraps(command)
    def run(*, preset: str | None, scenario_file: Path | None, **arguments: Any) -> None:
        typed = {name: arguments.pop(name) for name in PARAMETERS}
        command(scenario=_scenario(preset, scenario_file, typed, in_shear(arguments)), **arguments)

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "scenario"]
    flags = [
        _flag("preset", str, "--preset", metavar="|".join(PRESETS), help="Start from a ready case."),
        _flag(
            "scenario_file", Path, "--scenario", metavar="FILE", help="Start from a scenario file or export."
        ),
        *(_parameter_flag(name, declared) for name, declared in PARAMETERS.items()),
    ]
    run.__signature__ = inspect.Signature([*own, *flags])  # type: ignore[attr-defined]
    run.__annotations__ = {flag.name: flag.annotation for flag in [*own, *flags]}
    return run


def _scenario(
    preset: str | None, file: Path | None, typed: dict[str, str | None], in_shear: bool
) -> Scenario:
    if preset is not None and file is not None:
        raise InputError("give either --preset or --scenario, not both")
    base = ScenarioFile.open(file).scenario if file else Scenario.preset("bl" if preset is None else preset)
    changes = {name: PARAMETERS[name].parsed(text) for name, text in typed.items() if text is not None}
    scenario = base.replace(**changes)
    for name, reason in unused_parameters(scenario, in_shear=in_shear).items():
        if name in changes:
            typer.echo(f"Note: {name} has no effect. {reason}", err=True)
    for warning in fit.warnings if (fit := active_fit(scenario)) else ():
        typer.echo(f"Warning: {warning}", err=True)
    return scenario


def _parameter_flag(name: str, declared: Spec) -> inspect.Parameter:
    if isinstance(declared, Choice):
        metavar, allowed = "NAME", ", ".join(declared.choices)
    else:
        metavar, allowed = "VALUE", f"{declared.low:g} to {declared.high:g} {declared.unit}".strip()
        allowed += f", or {AUTOMATIC}" if declared.automatic else ""
    text = f"{declared.label}: {allowed}."
    if declared.assumed:
        text += " The presets' value is assumed."
    if declared.fitted:
        text += f" The default is fitted {declared.fitted}."
    if readers := kinds_reading(name):
        text += f" Only for --closure {' or '.join(readers)}."
    if name in SHEAR_PARAMETERS:
        text += " Only for the wake in a sheared inflow."
    spellings = dict.fromkeys([f"--{name.replace('_', '-')}", f"--{name}"])
    return _flag(name, str, *spellings, metavar=metavar, help=text)


def _flag(name: str, kind: Any, *spellings: str, **settings: Any) -> inspect.Parameter:
    option = typer.Option(*spellings, rich_help_panel=_PANEL, show_default=False, **settings)
    annotation = Annotated[kind | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
