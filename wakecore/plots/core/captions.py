"""Captions and footnotes, which tell the reader of an exported plot what model, values and data it shows."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from wakecore._version import __version__
from wakecore.files import export
from wakecore.measured.public.catalogue import PUBLIC_SETS
from wakecore.measured.vertical.catalogue import VERTICAL_SETS
from wakecore.notes import Note, verbatim
from wakecore.plots.core.styles import MODELS, Style
from wakecore.results.models import MODEL
from wakecore.scenario import (
    PARAMETERS,
    Scenario,
    active_fit,
    kind_of,
    model_label,
    model_notes,
    unused_parameters,
    value_marks,
)
from wakecore.scenario.parameters import Choice, as_text
from wakecore.wakes import WAKE_KINDS

OWN_MODEL = "wakecore’s extension"
_VERSION = f"wakecore\N{NO-BREAK SPACE}{__version__}"
_CODE_NAME = re.compile(rf"(?<![\w=-])({'|'.join(name for name in PARAMETERS if '_' in name)})(?![\w=])")


@dataclass(frozen=True)
class Caption:
    """A slide's caption: `lines` are printed under the plot, and `about` is stored in the file as JSON."""

    lines: tuple[str, ...] = (_VERSION,)
    about: Mapping[str, Any] = field(default_factory=lambda: {"wakecore_version": __version__})


def caption_of(
    scenario: Scenario | None,
    *remarks: str,
    varied: Collection[str] = (),
    in_shear: bool = False,
    **about: Any,
) -> Caption:
    """Build a caption from the remarks, the scenario's data and warnings, its model, and its values.

    `varied` names parameters that a study has varied, whose values are left out. With `in_shear`, the values
    include those of the sheared inflow. Other keywords go into the file's metadata.
    """
    if scenario is None:
        return Caption((*filter(None, remarks), _VERSION), {"wakecore_version": __version__, **about})
    # The second note warns about fixed values, so it is left out if parameters are varied.
    own_model = model_notes(scenario)[: 1 if varied else None]
    papers = [] if own_model or in_shear else [model_label(scenario.closure)]
    ending = [_values(scenario, varied, in_shear), *papers, _VERSION]
    lines = [*remarks, *data_notes(scenario), " ".join(own_model), " ".join(ending)]
    about = export.metadata(scenario, in_shear=in_shear) | about
    if varied:
        about["varied"] = list(varied)
        about["scenario_is"] = "the base case, of which the varied parameters took other values"
    return Caption(tuple(dict.fromkeys(filter(None, lines))), about)


def footnotes_of(scenario: Scenario, *, in_shear: bool = False) -> list[str]:
    """Return a notebook plot's footnotes: its data, whose model it is, and the assumed or fitted values."""
    marks = value_marks(scenario, in_shear=in_shear)
    marked = [format_parameter(name, getattr(scenario, name), marks) for name in marks]
    whose = model_notes(scenario) or ([] if in_shear else [model_label(scenario.closure)])
    return [*data_notes(scenario), " ".join([*whose, *([_sentence(marked)] if marked else [])])]


def own_style(scenario: Scenario) -> Style:
    """Return the style of the scenario's own curve. Its label says so if the model is not the paper's."""
    style = MODELS[MODEL]
    return style if kind_of(scenario).from_paper else replace(style, label=f"{style.label} ({OWN_MODEL})")


def data_notes(scenario: Scenario) -> list[Note]:
    """Credit the data that the scenario was fitted to or took its deficit from, with the fit's warnings."""
    if fit := active_fit(scenario):
        warnings = (Note(f"Warning: {with_labels(text)}", "warning", "fit.warning") for text in fit.warnings)
        return [data_credit(fit.data), *map(verbatim, warnings)]
    return [data_credit(scenario.measured_deficit.name)] if scenario.measured_deficit else []


def with_labels(warning: str) -> str:
    """Replace the parameters' Python names in a fit's warning with the labels of their controls."""
    return verbatim(_CODE_NAME.sub(lambda name: f"“{PARAMETERS[name[0]].label}”", warning))


def data_credit(name: str, credit: str = "") -> Note:
    """Return the line "Data: ..." of a caption. A public set's key is replaced with its title and authors."""
    for key, source in (PUBLIC_SETS | VERTICAL_SETS).items():
        if name in (key, f"{key} ({source.credit})"):  # the second is how a fit records it
            name, credit = source.title, source.credit
    text = ". ".join(filter(None, [name or "unnamed", credit])).rstrip(".")
    return Note(f"Data: {text}.", code="data.credit", verbatim=True)


def choice_label(choice: str) -> str:
    if choice in WAKE_KINDS:
        return WAKE_KINDS[choice].label
    return choice.replace("_", " ").capitalize().replace("gaussian", "Gaussian").replace("Super ", "Super-")


def format_parameter(name: str, value: object, marks: Mapping[str, str] | None = None) -> str:
    """Format a parameter and its value, such as "C_T = 0.6".

    An assumed value gets an asterisk, and a fitted one "(fitted)". `marks` is `value_marks` of the scenario;
    without it, the parameter's declaration decides.
    """
    spec = PARAMETERS[name]
    if isinstance(spec, Choice):
        return choice_label(str(value))
    if value is None:
        return f"{spec.symbol} {spec.automatic}"
    mark = ("assumed" if spec.assumed else "") if marks is None else marks.get(name)
    shown = as_text(float(f"{value:.4g}")).replace("-", "−")
    symbol = f"{spec.symbol}*" if mark == "assumed" else spec.symbol
    text = f"{symbol} = {shown} {spec.unit}".strip()
    return f"{text} (fitted)" if mark == "fitted" else text


def differences(scenario: Scenario, base: Scenario, *, in_shear: bool = False) -> list[str]:
    """Format the values that a scenario uses, where they are not those of `base`."""
    unused, marks = unused_parameters(scenario, in_shear=in_shear), value_marks(scenario, in_shear=in_shear)
    changes = scenario.changes(base).items()
    found = [format_parameter(name, value, marks) for name, value in changes if name not in unused]
    if scenario.measured_deficit != base.measured_deficit:
        found.append("its own measured deficit" if scenario.measured_deficit else "no measured deficit")
    return found


def _values(scenario: Scenario, varied: Collection[str], in_shear: bool) -> str:
    left_out = {*unused_parameters(scenario, in_shear=in_shear), *varied, "closure"}
    marks = value_marks(scenario, in_shear=in_shear)
    listed = [
        format_parameter(name, value, marks)
        for name, value in scenario.to_dict().items()
        if name not in left_out
    ]
    if scenario.measured_deficit is not None:
        listed.append("measured deficit")
    return _sentence(listed)


def _sentence(listed: list[str]) -> str:
    text = ", ".join(entry.replace(" ", "\N{NO-BREAK SPACE}") for entry in listed) + "."
    return f"{text} *\N{NO-BREAK SPACE}Assumed." if "*" in text else text
