"""The HTML of each kind of control, for use in a Block.

A control takes its name, label, bounds, choices and tooltip from a parameter. A menu or a text box that
stands for no parameter is given a name instead. `prefix` goes before the name, as in `Block.bind`.
"""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any, TypeAlias

import param
from markupsafe import Markup

from dashboard.widgets.markup import joined, tag, typeset
from dashboard.widgets.values import choices_of
from wakecore.plots.core.captions import choice_label
from wakecore.scenario.parameters import AUTOMATIC

_POSITIONS = 200  # of a slider that is not linear, as in assets/scripts/values.js
ParameterOrName: TypeAlias = param.Parameter | str


def control(parameter: param.Parameter, *, prefix: str = "") -> Markup:
    """Build the usual control of a Number, Selector, Boolean or String, with its tooltip and its errors."""
    if isinstance(parameter, param.Number):
        bounded = None not in parameter.get_soft_bounds()
        return slider(parameter, prefix=prefix) if bounded else number(parameter, prefix=prefix)
    if isinstance(parameter, param.Selector):
        field = select(parameter, prefix=prefix)
    elif isinstance(parameter, param.Boolean):
        field = checkbox(parameter, prefix=prefix)
    else:
        field = text_box(parameter, prefix=prefix)
    return tag("div", field, _tooltip_and_messages(parameter, prefix + parameter.name), cls="control")


def slider(
    parameter: param.Number,
    *,
    low: float | None = None,
    high: float | None = None,
    step: float = 0,
    prefix: str = "",
) -> Markup:
    """Build a slider with its label, symbol, unit, tooltip and a box to type in."""
    name, scale = prefix + parameter.name, getattr(parameter, "scale", "linear")
    least, most = parameter.get_soft_bounds()
    low, high = least if low is None else low, most if high is None else high
    positions: dict[str, object] = {"min": 0, "max": _POSITIONS, "step": 1}
    if scale == "linear":
        step = step or parameter.step or 10.0 ** math.floor(math.log10((high - low) / 39.9))
        positions = {"min": low, "max": high, "step": f"{step:g}"}
    handle = tag(
        "input",
        type="range",
        data_name=name,
        data_scale=scale,
        data_low=low,
        data_high=high,
        aria_label=parameter.label,
        aria_describedby=f"about-{name}",
        **positions,
    )
    automatic = getattr(parameter, "automatic", "")
    return tag(
        "div",
        _label(parameter, name),
        tag("div", handle, cls="track"),
        button(name, automatic, value=AUTOMATIC, kind="chip", always=True) if automatic else None,
        _box(parameter, name),
        _tooltip_and_messages(parameter, name),
        cls="control slider",
    )


def number(parameter: param.Number, *, prefix: str = "") -> Markup:
    """Build a box for a number, with its label, unit and tooltip, but without a slider."""
    name = prefix + parameter.name
    return tag(
        "div",
        _label(parameter, name),
        _box(parameter, name),
        _tooltip_and_messages(parameter, name),
        cls="control number",
    )


def select(
    source: ParameterOrName,
    label: str | None = None,
    options: Mapping[str, str] | None = None,
    *,
    otherwise: str = "",
    resets: bool = False,
    prefix: str = "",
) -> Markup:
    """Build a drop-down menu. `options` gives each value's label, and defaults to the parameter's own.

    `otherwise` is the text to show while the value is none of the options. `resets` is as for `button`.
    """
    name, own_label = _name_and_label(source, prefix)
    label = own_label if label is None else label
    entries = [tag("option", text, value=value) for value, text in _options(source, options).items()]
    if otherwise:
        entries.insert(0, tag("option", otherwise, value="", disabled=True, hidden=True))
    spoken_label = None if label else otherwise or own_label
    menu = tag("select", *entries, data_name=name, data_resets=resets, aria_label=spoken_label)
    return tag("label", tag("span", typeset(label)) if label else None, menu, cls="field")


def segmented(
    source: ParameterOrName, label: str = "", options: Mapping[str, str] | None = None, *, prefix: str = ""
) -> Markup:
    """Build radio buttons that look like one divided button. Only screen readers show the label."""
    name, own_label = _name_and_label(source, prefix)
    choices = (
        tag(
            "label",
            tag("input", type="radio", name=name, data_name=name, value=value),
            tag("span", typeset(text)),
        )
        for value, text in _options(source, options).items()
    )
    return tag("div", *choices, cls="segmented", role="radiogroup", aria_label=label or own_label)


def checkbox(source: param.Boolean, *label: str, prefix: str = "", **attributes: object) -> Markup:
    """Build a checkbox, with the pieces of `label` or else the parameter's own label."""
    name, own_label = _name_and_label(source, prefix)
    box = tag("input", type="checkbox", data_name=name, **attributes)
    return tag("label", box, *(tag("span", typeset(piece)) for piece in label or [own_label]), cls="check")


def text_box(
    source: ParameterOrName,
    label: str | None = None,
    *,
    submits: str | None = None,
    prefix: str = "",
    **attributes: object,
) -> Markup:
    """Build a box for text or a number.

    With `submits`, the text is sent as the value of the button of that name, and Enter presses that button.
    The box's own value is then a suggestion: it shows as the placeholder, and is sent if nothing is typed.
    """
    name, own_label = _name_and_label(source, prefix)
    box = tag("input", type="text", data_name=name, data_submits=submits, autocomplete="off", **attributes)
    return tag("label", tag("span", typeset(own_label if label is None else label)), box, cls="field")


def button(
    name: str,
    label: str,
    *,
    value: str = "",
    kind: str = "",
    always: bool = False,
    resets: bool = False,
    **attributes: object,
) -> Markup:
    """Build a button that sends `value` to the handler of `name`. It looks pressed while that is the value.

    `kind` is "", "primary", "quiet", "link" or "chip". A button first commits any typed text, and does
    nothing while a box shows a refused value. One with `always` works even then, as Cancel and navigation
    must. One with `resets` also works, and afterwards returns the refused boxes to the values in use.
    """
    return tag(
        "button",
        typeset(label),
        type="button",
        data_name=name,
        data_always=always,
        data_resets=resets,
        value=value,
        cls=kind or None,
        **attributes,
    )


def file_picker(name: str, label: str, *, accept: str, multiple: bool = False, kind: str = "") -> Markup:
    """Build a button that uploads files to the handler given to `Block.on_upload`."""
    picker = tag("input", type="file", data_name=name, data_resets=True, accept=accept, multiple=multiple)
    return tag("label", picker, label, cls=f"button {kind}")


def error_place(name: str) -> Markup:
    """Build the place where an error of this control shows. It is hidden while there is none."""
    return tag("p", data_error=name, cls="note error", role="alert")


@cache
def mark(kind: str | None) -> Markup:
    """Return the asterisk that marks an "assumed" value, or the dagger that marks a "fitted" one."""
    signs = {"assumed": ("*", "Assumed: the paper gives no value"), "fitted": ("†", "Fitted to measurements")}
    return tag("abbr", signs[kind][0], cls=kind, title=signs[kind][1]) if kind else Markup()


def _name_and_label(source: ParameterOrName, prefix: str) -> tuple[str, str]:
    return (prefix + source, source) if isinstance(source, str) else (prefix + source.name, source.label)


def _options(source: Any, given: Mapping[str, str] | None) -> Mapping[str, str]:
    if given is not None:
        return given
    labels = source.names or map(choice_label, source.get_range())
    return dict(zip(choices_of(source), labels, strict=True))


def _label(parameter: param.Number, name: str) -> Markup:
    sign = tag(
        "span", mark("assumed" if getattr(parameter, "assumed", "") else None), data_part=f"mark_{name}"
    )
    symbol = tag("span", typeset(getattr(parameter, "symbol", "")), sign, cls="symbol")
    return tag("label", typeset(parameter.label), " ", symbol, for_=f"box-{name}")


def _box(parameter: param.Number, name: str) -> Markup:
    box = tag(
        "input",
        type="text",
        id=f"box-{name}",
        data_name=name,
        autocomplete="off",
        aria_describedby=f"about-{name}",
    )
    return tag("span", box, tag("span", typeset(getattr(parameter, "unit", "")), cls="unit"), cls="box")


def _tooltip_and_messages(parameter: param.Parameter, name: str) -> Markup:
    """Build the tooltip, and the places for an error and for the reason why the control is disabled."""
    sentences = [parameter.doc] if parameter.doc else []
    if None not in (bounds := getattr(parameter, "bounds", None) or (None, None)):
        sentences.append(f"From {bounds[0]:g} to {bounds[1]:g}.")
    if assumed := getattr(parameter, "assumed", ""):
        sentences.append(f"The paper gives no value: {assumed}.")
    if fitted := getattr(parameter, "fitted", ""):
        sentences.append(f"The default is fitted {fitted}.")
    tooltip = tag("div", typeset(" ".join(sentences)), id=f"about-{name}", role="tooltip")
    return joined([tooltip if sentences else None, error_place(name), tag("p", data_reason=name, cls="hint")])
