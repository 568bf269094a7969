"""Explore's live numbers: what the next turbine meets, the error band, and each model's peak."""

import math

from markupsafe import Markup

from dashboard.widgets.live_plot import swatch
from dashboard.widgets.markup import joined, table, tag, typeset
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number, signed_percent
from wakecore.plots.shear.profiles import ROUND
from wakecore.plots.shear.scene import NO_BAND, SideScene
from wakecore.plots.wake.scene import Scene
from wakecore.results.error_band import BAND_LABEL
from wakecore.results.models import MODEL, ROTOR_RADIUS, added_intensity
from wakecore.scenario import extrapolation_warning


def from_above(scene: Scene) -> dict[str, Markup]:
    """Return the readout's parts: each model's added intensity over the next rotor, and the error band."""
    values = {name: scene.result.rotor_intensity(scene.station, name) for name in (MODEL, *scene.overlays)}
    entries = (
        tag("span", _named(scene.cases[name].style), " ", tag("b", percent(value), data_model=name))
        for name, value in values.items()
    )
    return {"readout": joined([_heading(), *entries]), "band": _band(scene, values[MODEL])}


def from_the_side(scene: SideScene) -> dict[str, Markup]:
    """Return the readout's parts: the added intensity at the next rotor's two tips, and over all of it."""
    sheared, x, alpha = scene.sheared, scene.station, scene.scenario.alpha
    tips = sheared.tip_intensities(x)
    values = {"top tip": tips.top, "whole rotor": sheared.rotor_intensity(x), "bottom tip": tips.bottom}
    entries = (tag("span", place, " ", tag("b", signed_percent(value))) for place, value in values.items())

    def row(model: str, style: Style) -> list[object]:
        kw = sheared.centre_plane([x], [ROTOR_RADIUS, -ROTOR_RADIUS], model)[0]
        return [_named(style), *map(signed_percent, added_intensity(kw, alpha))]

    rows: list[list[object]] = [
        [_named(scene.cases[MODEL].style), *map(signed_percent, tips)],
        row("round", ROUND),
        *(row(name, scene.cases[name].style) for name in scene.overlays),
    ]
    return {
        "readout": joined([_heading(), *entries]),
        "band": typeset(NO_BAND),
        "tips": table(["ΔI", "Top tip", "Bottom tip"], rows),
    }


def peak_of_map(scene: Scene) -> Markup:
    """Give the peak of the model that the map shows, or nothing for a map of anything else."""
    if scene.subtracted or scene.mapped == "deficit":
        return Markup()
    units = scene.units
    if not isinstance(scene, SideScene):
        kw, x, r = scene.result.peak if scene.mapped == MODEL else scene.result.peak_of(scene.mapped)
        place = _place(scene, x, r)
    elif scene.mapped == MODEL:
        kw, x, _, z = scene.sheared.peak
        place = f"at x = {units.x.text(x)}, z = {units.z.text(round(z, 2))}"
    else:
        return Markup()
    value = tag("b", number(scene.turbulence(kw)))
    unit = typeset(units.turbulence.unit)
    return joined([typeset("Peak from 3 D on:"), value, unit, tag("span", typeset(place), cls="place")], " ")


def peaks(scene: Scene) -> Markup:
    """List each model's peak with its place, and this model's error band."""
    heading = typeset(f"Peak of {scene.units.turbulence.label} from 3 D on:")
    entries = [
        tag(
            "span",
            _named(scene.cases[name].style),
            " ",
            tag("b", number(scene.turbulence(peak.kw))),
            " ",
            hint(_place(scene, peak.x, peak.r)),
        )
        for name, peak in scene.peaks.items()
    ]
    notes = typeset(" ".join(scene.band.notes(scene.result.peak.x)))
    return joined([tag("p", tag("span", heading), *entries, cls="readout"), tag("p", notes, cls="hint")])


def hint(text: str) -> Markup:
    return tag("span", typeset(text), cls="hint")


def percent(intensity: float) -> str:
    return f"{100 * intensity:.1f} %"


def _heading() -> Markup:
    return tag("span", typeset("Next turbine’s added intensity ΔI:"))


def _named(style: Style) -> Markup:
    first, *second = style.label.partition(" &")
    return joined([swatch(style), first, tag("span", *second, cls="second-author")])


def _band(scene: Scene, intensity: float) -> Markup:
    band = scene.band
    if not band.known:
        return typeset(band.note)
    low, high = (factor * intensity for factor in band.factors["rotor_intensity"])
    least, most = (
        number(scene.turbulence(factor * scene.result.peak.kw), 2) for factor in band.factors["max_kw"]
    )
    # A warning about C_T or TI already stands above the readout.
    warning = "" if extrapolation_warning(scene.scenario) else band.warning(scene.station)
    return joined(
        [
            f"{BAND_LABEL}:",
            tag("b", f"{100 * low:.1f} to {percent(high)}"),
            typeset(
                f"for this model’s ΔI, and {least} to {most} {scene.units.turbulence.unit} for its peak."
            ),
            "It comes from a few wakes, and is not a confidence interval.",
            tag("span", typeset(warning), cls="warning") if warning else None,
        ],
        " ",
    )


def _place(scene: Scene, x: float, r: float) -> str:
    place = f"at x = {scene.units.x.text(x)}"
    return place if math.isnan(r) else f"{place}, r = {scene.units.r.text(round(r, 2))}"
