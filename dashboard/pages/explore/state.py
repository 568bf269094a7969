"""What the Explore page keeps, beside the view that all pages share."""

from collections.abc import Mapping
from typing import Any

import param

from dashboard.persistence.page_state import PageState, kept, named_numbers

_SCALES = named_numbers(1, lambda end: 1e-30 < end < 1e30)


class ExploreState(PageState):
    page = "explore"

    scales = kept(
        param.Parameter(
            {}, doc="Where each scale ends, while that depends on earlier cases, as under a lock."
        ),
        called="the locked scales",
        codec=_SCALES,
    )

    @classmethod
    def from_storage_1(cls, entries: Mapping[str, Any]) -> dict[str, Any]:
        return {"scales": _SCALES.write(entries["explore"])}
