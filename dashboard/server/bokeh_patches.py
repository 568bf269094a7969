"""Optional speed-ups of Bokeh's models, which cut the cost of a new page to a third.

They use private names of Bokeh. If one of those is missing, the server logs a warning and uses Bokeh as it
is. tests/dashboard/test_bokeh_patches.py checks that each speed-up gives what Bokeh itself gives.
"""

import logging
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import is_dataclass
from functools import cache
from pkgutil import resolve_name
from typing import Any, TypeVar

from bokeh.core.has_props import HasProps
from bokeh.models import Div

T = TypeVar("T")

_PLAIN = frozenset({str, int, float, bool, type(None)})
_CONTAINER = "bokeh.core.property.wrappers:PropertyValueContainer"
_DESCRIPTOR = "bokeh.core.property.descriptors:PropertyDescriptor"
_UTIL = "bokeh.model.util"
_NAMES = (
    _CONTAINER,
    f"{_DESCRIPTOR}._get_default",
    f"{_DESCRIPTOR}.get_value",
    f"{_DESCRIPTOR}.has_unstable_default",
    f"{_UTIL}:visit_immediate_value_references",
    f"{_UTIL}:visit_value_and_its_immediate_references",
    "bokeh.core.has_props:HasProps.descriptors",
    "bokeh.core.has_props:HasProps.properties_with_refs",
    "bokeh.core.has_props:HasProps.query_properties_with_values",
    "bokeh.core.has_props:HasProps.themed_values",
)
_MODEL_ATTRIBUTES = ("_id", "_property_values", "_unstable_default_values")

_log = logging.getLogger(__name__)


@cache
def can_patch() -> bool:
    """Return whether this version of Bokeh has every name that the speed-ups use."""
    model = Div()
    missing = [name for name in _NAMES if not _exists(name)]
    missing += [name for name in _MODEL_ATTRIBUTES if name not in vars(model)]
    if not hasattr(model.tags, "_owners"):
        missing.append("_owners")
    if missing:
        _log.warning("Pages will open more slowly, because this Bokeh lacks %s.", ", ".join(missing))
    return not missing


def _exists(name: str) -> bool:
    try:
        resolve_name(name)
    except (ImportError, AttributeError):
        return False
    return True


def new_model(build: Callable[..., T], *arguments: Hashable) -> T:
    """Return a model like `build(*arguments)`: a copy of the first that was built, if Bokeh allows that."""
    return copy_of(_built_once(build, *arguments)) if can_patch() else build(*arguments)


@cache
def _built_once(build: Callable[..., T], *arguments: Hashable) -> T:
    return build(*arguments)


def copy_of(model: T) -> T:
    """Copy a model and all that it refers to. It must be in no document, and have no Python callback.

    The copy shares the original's arrays. Nothing is validated again, and no default is built again.
    """
    container = resolve_name(_CONTAINER)
    copies: dict[int, Any] = {}

    def copied(value: Any) -> Any:
        if type(value) in _PLAIN:
            return value
        if id(value) in copies:
            return copies[id(value)]
        kind: Any = type(value)
        if isinstance(value, HasProps):
            copies[id(value)] = copy = kind.__new__(kind)  # which gives it its id
            # Most defaults are empty containers, which Bokeh builds again if they are ever asked for.
            built = {
                name: each
                for name, each in value._unstable_default_values.items()
                if not isinstance(each, container) or each
            }
            state = vars(value) | {"_unstable_default_values": built}
            vars(copy).update({name: copied(each) for name, each in state.items() if name != "_id"})
        elif isinstance(value, dict):
            copy = value.copy() if isinstance(value, defaultdict) else kind()
            dict.update(copy, {key: copied(each) for key, each in value.items()})
        elif isinstance(value, list | set) or kind is tuple:
            copy = kind(map(copied, value))
        elif is_dataclass(value):
            copy = kind(**copied(vars(value)))
        else:
            return value
        if isinstance(value, container):
            copy._owners = copied(value._owners)
        return copy

    return copied(model)


@cache
def cache_defaults() -> None:
    """Patch Bokeh to compute each property's default once, and not whenever it builds or walks a model."""
    if not can_patch():
        return
    container, descriptor_class, util = map(resolve_name, (_CONTAINER, _DESCRIPTOR, _UTIL))
    stock_default, stock_query = descriptor_class._get_default, HasProps.query_properties_with_values
    stock_is_unstable, stock_visit = (
        descriptor_class.has_unstable_default,
        util.visit_immediate_value_references,
    )
    defaults: dict[tuple[type, str], Any] = {}
    unstable: dict[tuple[type, str], bool] = {}

    def themed_values(model: HasProps) -> dict[str, Any] | None:
        return vars(model).get("__themed_values__")

    def has_unstable_default(descriptor: Any, model: HasProps) -> bool:
        if (key := (type(model), descriptor.name)) not in unstable:
            unstable[key] = stock_is_unstable(descriptor, model)
        return unstable[key]

    def default(descriptor: Any, model: HasProps) -> Any:
        if themed_values(model):
            return stock_default(descriptor, model)
        if (key := (type(model), descriptor.name)) in defaults:
            return defaults[key]
        value = stock_default(descriptor, model)
        if type(value) in _PLAIN and not has_unstable_default(descriptor, model):
            defaults[key] = value
        return value

    def query(model: HasProps, wanted: Callable, *, include_defaults: bool = True, **how: bool) -> dict:
        if include_defaults or any(how.values()) or themed_values(model):
            return stock_query(model, wanted, include_defaults=include_defaults, **how)
        built = model._unstable_default_values
        names = model._property_values.keys() | {
            name for name, value in built.items() if not isinstance(value, container)
        }
        return {
            each.name: each.get_value(model)
            for each in model.descriptors()
            if each.name in names and wanted(each)
        }

    def visit(model: Any, visitor: Callable) -> None:
        if not isinstance(model, HasProps) or themed_values(model):
            return stock_visit(model, visitor)
        # A default that has not been built refers to no model.
        referring = model.properties_with_refs()
        for name, value in (model._unstable_default_values | model._property_values).items():
            if name in referring and type(value) not in _PLAIN:
                util.visit_value_and_its_immediate_references(value, visitor)
        return None

    util.visit_immediate_value_references = visit
    HasProps.themed_values, HasProps.query_properties_with_values = themed_values, query  # type: ignore
    descriptor_class._get_default, descriptor_class.has_unstable_default = default, has_unstable_default
