"""Quicker ways through Bokeh's models, which cut the cost of a new page to a third.

This is the one file that reaches into their private parts. tests/dashboard/test_shortcuts.py checks that
each shortcut gives what Bokeh itself gives.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import cache
from typing import Any, TypeVar

from bokeh.core.has_props import HasProps
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.core.property.wrappers import PropertyValueContainer
from bokeh.model import util

T = TypeVar("T")

_PLAIN = frozenset({str, int, float, bool, type(None)})


def copy_of(model: T) -> T:
    """A model and all that it refers to, under new ids. It must be in no document, with no Python callback.

    The copy shares the original's arrays. Nothing is validated again, and no default is built again.
    """
    copies: dict[int, Any] = {}

    def copied(value: Any) -> Any:
        if type(value) in _PLAIN:
            return value
        if id(value) in copies:
            return copies[id(value)]
        kind: Any = type(value)
        if isinstance(value, HasProps):
            copies[id(value)] = twin = kind.__new__(kind)  # which gives it its id
            # Most defaults are empty containers, which Bokeh builds again if they are ever asked for.
            built = {
                name: each for name, each in value._unstable_default_values.items() if not _is_empty(each)
            }
            state = vars(value) | {"_unstable_default_values": built}
            vars(twin).update({name: copied(each) for name, each in state.items() if name != "_id"})
        elif isinstance(value, dict):
            twin = value.copy() if isinstance(value, defaultdict) else kind()
            dict.update(twin, {key: copied(each) for key, each in value.items()})
        elif isinstance(value, list | set) or kind is tuple:
            twin = kind(map(copied, value))
        elif is_dataclass(value):
            twin = kind(**copied(vars(value)))
        else:
            return value
        if isinstance(value, PropertyValueContainer):
            twin._owners = copied(value._owners)
        return twin

    return copied(model)


def _is_empty(value: object) -> bool:
    return isinstance(value, PropertyValueContainer) and not value


@cache
def remember_defaults() -> None:
    """For the whole process. Bokeh works each default out anew whenever it builds or walks a model."""
    work_out, query_all = PropertyDescriptor._get_default, HasProps.query_properties_with_values
    is_built_anew, visit_all = PropertyDescriptor.has_unstable_default, util.visit_immediate_value_references
    defaults: dict[tuple[type, str], Any] = {}
    built_anew: dict[tuple[type, str], bool] = {}

    def themed_values(model: HasProps) -> dict[str, Any] | None:
        return vars(model).get("__themed_values__")

    def has_unstable_default(descriptor: PropertyDescriptor, model: HasProps) -> bool:
        if (key := (type(model), descriptor.name)) not in built_anew:
            built_anew[key] = is_built_anew(descriptor, model)
        return built_anew[key]

    def default(descriptor: PropertyDescriptor, model: HasProps) -> Any:
        if themed_values(model):
            return work_out(descriptor, model)
        if (key := (type(model), descriptor.name)) in defaults:
            return defaults[key]
        value = work_out(descriptor, model)
        if type(value) in _PLAIN and not has_unstable_default(descriptor, model):
            defaults[key] = value
        return value

    def query(model: HasProps, wanted: Callable, *, include_defaults: bool = True, **how: bool) -> dict:
        if include_defaults or any(how.values()) or themed_values(model):
            return query_all(model, wanted, include_defaults=include_defaults, **how)
        built = model._unstable_default_values
        names = model._property_values.keys() | {
            name for name, value in built.items() if not isinstance(value, PropertyValueContainer)
        }
        return {
            each.name: each.get_value(model)
            for each in model.descriptors()
            if each.name in names and wanted(each)
        }

    def visit(model: Any, visitor: Callable) -> None:
        if not isinstance(model, HasProps) or themed_values(model):
            return visit_all(model, visitor)
        # A default that has not been built refers to no model.
        referring = model.properties_with_refs()
        for name, value in (model._unstable_default_values | model._property_values).items():
            if name in referring and type(value) not in _PLAIN:
                util.visit_value_and_its_immediate_references(value, visitor)
        return None

    util.visit_immediate_value_references = visit
    HasProps.themed_values, HasProps.query_properties_with_values = themed_values, query  # type: ignore
    PropertyDescriptor._get_default, PropertyDescriptor.has_unstable_default = default, has_unstable_default
