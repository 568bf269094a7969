"""States what a study has found in one sentence, which is worked out from its numbers."""

from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from wakecore._wording import listed
from wakecore.scenario import PARAMETERS
from wakecore.studies.notes import list_all
from wakecore.studies.quantities import PEAK_QUANTITIES, QUANTITIES, STATIONS_DIMENSION
from wakecore.studies.ranking import LEAST_SAMPLES, below_tolerance
from wakecore.studies.series import Selection, selected, series_of, swept_axes

if TYPE_CHECKING:
    import xarray as xr

_MOST_CLAUSES = 4
_MOST_TRENDS, _MOST_VALUES = 2, 3  # a sweep with more series, each a curve or one value, is summed up
_TIE = 0.005  # elasticities that differ by less than this share count as equal
_NO_RESPONSE = 0.005  # % per %


class Wording:
    """Writes the numbers and names in a finding. This one uses the library's names; charts use symbols."""

    def value(self, quantity: str, value: float) -> str:
        declared = QUANTITIES[quantity]
        return f"{100 * value:.3g} %" if declared.is_intensity else f"{value:.3g} {declared.unit}"

    def length(self, value: float) -> str:
        return f"{value:g} D"

    def parameter(self, name: str) -> str:
        return name

    def introduced(self, name: str) -> str:
        """Write a parameter as the sentence first names it."""
        return name

    def setting(self, name: str, value: Any, digits: int = 3) -> str:
        """Write a parameter's value with its unit, or the name of a case."""
        return value if isinstance(value, str) else f"{value:.{digits}g} {PARAMETERS[name].unit}".strip()

    def selection(self, selection: Selection) -> str:
        parts = []
        for name, value in selection.items():
            if name == STATIONS_DIMENSION:
                parts.append(f"x = {self.length(value)}")
            else:
                text = self.setting(name, value)
                parts.append(text if isinstance(value, str) else f"{self.parameter(name)} = {text}")
        return ", ".join(parts)


def finding(data: "xr.Dataset", settings: Mapping[str, Any], quantity: str, words: Wording) -> str:
    """State this model's result in one sentence, with a clause for each of the first few series."""
    axes, subject = swept_axes(data, settings), _subject(settings, quantity, words)
    selections, clauses = (
        series_of(data, settings, stations=quantity not in PEAK_QUANTITIES),
        defaultdict(list),
    )
    for selection in selections:
        series = selected(data, selection)
        if settings["study"] == "local":
            clause = _strongest_response(series, quantity, words)
        elif settings["study"] == "sobol":
            clause = _spread(series, settings, quantity, words)
        else:
            clause = _trend(series[quantity].sortby(axes) if axes else series[quantity], settings, words)
        clauses[clause].append(words.selection(selection))

    if len(clauses) == 1:
        body = f"{next(iter(clauses))}{', in every case' if len(selections) > 1 else ''}"
    elif settings["study"] == "sweep" and (
        len(selections) > (_MOST_TRENDS if axes else _MOST_VALUES) or any(", " in each for each in clauses)
    ):
        body = _highest_series(data, selections, quantity, words)  # a clause for each would be too long
    else:
        parts = [f"{clause} ({'; '.join(labels)})" for clause, labels in clauses.items()]
        shown = parts[:_MOST_CLAUSES]
        if any(", " in clause for clause in clauses):
            body = "; it ".join(shown)
        else:
            body = listed([shown[0], *(part.removeprefix("is ") for part in shown[1:])])
        if len(parts) > _MOST_CLAUSES:
            body += "; the table has the other cases"
    if len(axes) == 1:
        low, high = (words.setting(axes[0], end, 4) for end in np.sort(data[axes[0]].values)[[0, -1]])
        return f"As {words.introduced(axes[0])} goes from {_span(low, high, 'to')}, {subject} {body}."
    return f"{subject[0].upper()}{subject[1:]} {body}."


def _subject(settings: Mapping[str, Any], quantity: str, words: Wording) -> str:
    label = QUANTITIES[quantity].label
    subject = "the k_w" if quantity == "point_kw" else f"the {label[0].lower()}{label[1:]}"
    place = []
    if quantity not in PEAK_QUANTITIES and np.size(settings["x"]) == 1:
        place.append(f"x = {words.length(np.ravel(settings['x'])[0])}")
    if quantity == "point_kw":
        place.append(f"r = {words.length(settings['r'])}")
    return f"{subject} at {' and '.join(place)}" if place else subject


def _span(first: str, last: str, between: str) -> str:
    """Join two values, and give their unit only once."""
    return f"{first.partition(' ')[0]} {between} {last}"


def _trend(solved: "xr.DataArray", settings: Mapping[str, Any], words: Wording) -> str:
    """Describe a sweep's values. Differences within the solver's tolerance count as none."""
    quantity, values = str(solved.name), solved.values
    if np.isnan(values).all():
        return "could not be solved"
    low, high, noise = np.nanmin(values), np.nanmax(values), settings["rtol"] * np.nanmax(np.abs(values))

    def text(value: float) -> str:
        return words.value(quantity, value)

    def where(index: np.intp) -> str:
        """Describe the place of a value, along the parameters that have an effect."""
        place = dict(zip(solved.dims, np.unravel_index(index, values.shape), strict=True))
        acting = [name for name in place if (solved.max([name]) - solved.min([name])).max() > noise] or place
        return listed(words.selection({str(name): solved[name].values[place[name]]}) for name in acting)

    if high - low <= noise or text(low) == text(high):
        return f"{'stays at' if values.ndim else 'is'} {text(high)}"
    if values.ndim > 1:
        extent = _span(text(low), text(high), "to")
        return f"ranges from {extent} on this grid, and is highest at {where(np.nanargmax(values))}"
    if np.isnan(values).any():
        return f"lies between {_span(text(low), text(high), 'and')} where it could be solved"
    for sign, forth, back in ((1, "rises", "falls"), (-1, "falls", "rises")):
        signed = sign * values
        turn = signed.argmax()
        sides = (signed[: turn + 1], signed[turn:][::-1])
        if all((np.maximum.accumulate(side) - side <= noise).all() for side in sides):
            if signed[turn] - signed[0] <= noise:
                continue
            start = f"{forth} from {_span(text(values[0]), text(values[turn]), 'to')}"
            if signed[turn] - signed[-1] <= noise or text(values[turn]) == text(values[-1]):
                return start
            return f"{start} near {where(turn)}, and then {back} to {text(values[-1])}"
    return f"rises and falls between {_span(text(low), text(high), 'and')}"


def _highest_series(data: "xr.Dataset", selections: list[Selection], quantity: str, words: Wording) -> str:
    """Compare the series of a sweep: which one lies highest, or else which one reaches the highest value."""
    values = np.array([selected(data, selection)[quantity].values.ravel() for selection in selections])
    low, high = (words.value(quantity, extreme(values)) for extreme in (np.nanmin, np.nanmax))
    highest = np.nanargmax(values) // values.shape[1]
    extent, label = f"ranges from {_span(low, high, 'to')}", words.selection(selections[highest])
    if (values[highest] > np.delete(values, highest, axis=0)).all():
        return f"{extent}, and is highest {'throughout ' if values.shape[1] > 1 else ''}for {label}"
    return f"{extent}, and has its largest value for {label}"


def _strongest_response(series: "xr.Dataset", quantity: str, words: Wording) -> str:
    elasticities = series.elasticity.sel(quantity=quantity).values
    if np.isnan(elasticities).all():
        return "has no elasticities here, so read the derivatives"
    sizes = np.nan_to_num(np.abs(elasticities))
    among = " (of those that could be solved)" if np.isnan(elasticities).any() else ""
    if sizes.max() < _NO_RESPONSE:
        return f"changes by less than {_NO_RESPONSE:g} % if any one parameter{among} rises by 1 %"
    leaders = sizes >= (1 - _TIE) * sizes.max()
    names = list_all(map(words.introduced, series.parameter.values[leaders].tolist()))
    change = f"{sizes.max():#.2g}".rstrip(".") if sizes.max() < 10 else f"{sizes.max():.0f}"
    if leaders.sum() > 1:
        return f"responds most to {names}{among}: a 1 % rise in each changes it by {change} %"
    grows = elasticities[leaders][0] > 0
    effect = f"a 1 % rise {'raises' if grows else 'lowers'} it by {change} %"
    if series.value.sel(quantity=quantity).item() < 0:
        effect = f"it is negative, and a 1 % rise makes it {change} % {'more' if grows else 'less'} so"
    elif QUANTITIES[quantity].is_intensity:
        effect += " of its value"  # and not by so many percentage points
    return f"responds {'most ' if sizes.size > 1 else ''}to {names}{among}: {effect}"


def _spread(series: "xr.Dataset", settings: Mapping[str, Any], quantity: str, words: Wording) -> str:
    drawn = series[quantity].values
    low, middle, high = (words.value(quantity, level) for level in np.nanpercentile(drawn, [5, 50, 95]))
    if not series.total.values.any():
        return f"stays at {middle} over these inputs"
    if below_tolerance(quantity, drawn, series.kw.values, settings["rtol"]):
        return f"is {middle}, and varies by less than the solver's tolerance"
    spread = f"lies between {_span(low, high, 'and')} in 90 % of the samples"
    if series.total.size == 1:
        return spread
    leader = series.total.values.argmax()
    rivals = np.delete(series.total_high.values, leader)
    if np.isfinite(drawn).sum() < 2 * LEAST_SAMPLES or series.total_low.values[leader] <= rivals.max():
        return f"{spread}, which are too few to tell which input matters most"
    name = words.introduced(str(series.parameter.values[leader]))
    return f"{spread}, and {name} has the largest share of its variance ({series.total.values[leader]:.2f})"
