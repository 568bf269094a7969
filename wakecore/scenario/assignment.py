"""Makes `param.update` all or nothing.

Param itself checks one value at a time, and keeps those that it has set when it meets a bad one.
"""

from collections.abc import Mapping
from typing import Any

from param.parameterized import Parameterized, Parameters, Undefined


class _AtomicParameters(Parameters):
    # Both `update` and the end of a `with ...update()` block call this method.
    def _update(self, given: Any = Undefined, /, **keywords: Any) -> Any:
        values = self.self._checked_together(keywords if given is Undefined else dict(given, **keywords))
        for name, value in values.items():
            declared = self[name]
            if declared.constant and value is not getattr(self.self, name):
                raise TypeError(f"Constant parameter {name!r} cannot be modified")
            if not declared.allow_refs:
                declared._validate(value)  # against narrowed bounds, or a subclass's own declaration
        return super()._update(values)


class _AtomicNamespace:
    def __get__(self, instance: Parameterized | None, owner: type) -> Parameters:
        if instance is None:
            return vars(Parameterized)["param"].__get__(None, owner)
        return _AtomicParameters(owner, self=instance)


class AtomicParameterized(Parameterized):
    """A Parameterized whose `param.update` checks every value before it assigns any."""

    param: Any = _AtomicNamespace()

    def _checked_together(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return the values to assign, in an order that leaves the object valid after each one, or raise."""
        raise NotImplementedError
