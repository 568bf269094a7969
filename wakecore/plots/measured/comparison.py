"""A measured wake and the scenarios that are drawn over it, with the captions of their plots."""

from typing import NamedTuple

from wakecore.measured.prepare.folding import FoldedWake
from wakecore.plots.core.captions import Caption, caption_of, differences
from wakecore.plots.measured.fit import FIT, Cases
from wakecore.scenario import model_notes


class Comparison(NamedTuple):
    """A measured wake and the scenarios that are drawn over it.

    `about_data` holds the sentences that name the data, and give the checks that they failed.
    """

    wake: FoldedWake
    cases: Cases
    about_data: tuple[str, ...]

    def caption(self, *names: str) -> Caption:
        """Build the caption for a plot of these cases, or of all.

        It lists the values of the first case, and says how each of the others differs from it.
        """
        (first, first_style), *others = (self.cases[name] for name in names or self.cases)
        remarks = []
        for case, style in others:
            changed = ", ".join(differences(case, first)) or "the same values"
            remarks += [f"{style.label}: {changed}.", *model_notes(case)]
        if first_style != FIT:  # a fitted scenario names its own data
            remarks += self.about_data
        if others:
            remarks.append(f"The values below are for “{first_style.label}”.")
        return caption_of(first, *remarks)

    def data_caption(self) -> Caption:
        """Build the caption for a plot that shows no model."""
        return caption_of(None, *self.about_data)
