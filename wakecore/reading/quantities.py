"""The quantities that a column can hold, and the names and units that they go by."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

NORMALISED = "normalised"
PER_CENT = "%"
RADII = "R"


@dataclass(frozen=True)
class Meaning:
    """What a column means. Its scale is D^length · U0^speed, and `limits` are what a wake can reach in it."""

    label: str
    length: int
    speed: int
    limits: tuple[float, float]
    names: tuple[str, ...]


def _quantity(label: str, length: int, speed: int, low: float, high: float, names: str) -> Meaning:
    return Meaning(label, length, speed, (low, high), tuple(names.split()))


# Programs name a direction by its velocity (c), its axis (a), its unit vector (e) or its number (n).
_DIRECTIONS = {c: {"c": c, "a": a, "e": e, "n": n} for c, a, e, n in ("uxi1", "vyj2", "wzk3")}
_DEVIATION = "rms|rmse|std|stdev|stddev|sd|sig|sigma|standarddeviation"


def _position(c: str) -> str:
    names = "{a} {a}coordinate coordinate{a} {a}coord {a}position position{a} {a}pos pos{a} points{a}"
    return names.format(**_DIRECTIONS[c])


def _velocity(c: str) -> str:
    names = "{c} u{a} v{a} vel{a} {a}vel {c}vel velocity{a} {a}velocity velocity{c} {c}velocity velocity{e}"
    return f"{names} velocityinstnframe{{c}}".format(**_DIRECTIONS[c])


def _stress(cc: str) -> str:
    (c, a, _, n), (d, b, _, m) = (_DIRECTIONS[c].values() for c in cc)
    return (
        f"{cc} {c}p{d}p r{cc} r{a}{b} r{n}{m} u{a}u{b} u{n}u{m} uprime2{a}{b} {cc}reynoldsstress {cc}stress "
        f"reynoldsstress{cc} reynoldsstress{a}{b} reynoldsstressr{a}{b} resolved{cc}stress "
        f"resolved{cc}reynoldsstress turbulencepropertiesr{a}{b} rs{cc} restress{a}{b}"
    )


def _normal_stress(c: str) -> dict[str, Meaning]:
    variance = f"{_stress(c + c)} {c}2 var{c} {c}var sigma{c}2 sigma2{c} {c}rms2 {c}variance variance{c}"
    deviation = f"{c}prime u{_DIRECTIONS[c]['n']}rms " + " ".join(
        f"{statistic}{name} {name}{statistic}"
        for statistic in _DEVIATION.split("|")
        for name in _velocity(c).split()
    )
    return {
        c + c: _quantity(f"normal stress ⟨{c}²⟩", 0, 2, -0.1, 1, variance),
        f"{c}{c}0": _quantity(f"background ⟨{c}²⟩", 0, 2, 0, 1, f"{c}{c}0 {c}{c}background {c}{c}ambient"),
        f"{c}_rms": _quantity(f"standard deviation of {c}", 0, 1, 0, 1, deviation),
    }


QUANTITIES = {
    "x": _quantity(
        "downstream distance x",
        1, 0, -100, 200,
        f"{_position('u')} station downstream downstreamdistance distance streamwise",
    ),
    "y": _quantity(
        "lateral position y",
        1, 0, -100, 100,
        f"{_position('v')} lateral spanwise lateralposition crossstream",
    ),
    "r": _quantity("radius r", 1, 0, -100, 100, "r radius radial radialposition radialdistance"),
    "z": _quantity("height z", 1, 0, -100, 100, f"{_position('w')} height"),
    "U": _quantity(
        "mean velocity U",
        0, 1, -1, 2,
        f"{_velocity('u')} velocity speed windspeed vel streamwisevelocity axialvelocity "
        "uax uaxial vaxial velocitymagnitude umagnitude umag magu",
    ),
    "deficit": _quantity(
        "velocity deficit", 0, 1, -2, 2, "deficit du deltau velocitydeficit udeficit udef 1-u u0-u u-u0"
    ),
    "k": _quantity(
        "total TKE k",
        0, 2, -0.1, 1,
        "k tke ktotal turbulentkineticenergy turbulencekineticenergy turbkineticenergy",
    ),
    "k_root": _quantity("root of the TKE √k", 0, 1, 0, 1, "sqrtk sqrttke rootk"),
    "k_resolved": _quantity(
        "resolved TKE", 0, 2, -0.1, 1, "kresolved kres tkeresolved tkeres resolvedk resolvedtke"
    ),
    "k_sgs": _quantity(
        "subgrid TKE",
        0, 2, -0.1, 1,
        "ksgs tkesgs sgsk sgstke ksubgrid tkesubgrid subgridk subgridtke kmodelled kmodeled",
    ),
    "k0": _quantity(
        "background TKE k0",
        0, 2, -0.1, 1,
        "k0 tke0 kb kbg kinf kamb kambient kbackground kinflow tkeambient tkebackground backgroundtke "
        "backgroundk ambienttke",
    ),
    "kw": _quantity(
        "wake-added TKE k_w",
        0, 2, -1, 1,
        "kw dk deltak kadd kadded kwake tkew tkeadded addedtke deltatke wakeaddedtke k-k0",
    ),
    "intensity": _quantity(
        "turbulence intensity",
        0, 0, 0, 1.5,
        "ti i intensity turbulenceintensity turbulentintensity turbintensity iuu"
    ),
    "intensity_u": _quantity("streamwise intensity σ_u/U0", 0, 0, 0, 1.5, "iu tiu ix tix"),
    "intensity_v": _quantity("lateral intensity σ_v/U0", 0, 0, 0, 1.5, "iv ivv tiv iy tiy"),
    "intensity_w": _quantity("vertical intensity σ_w/U0", 0, 0, 0, 1.5, "iw iww tiw iz tiz"),
    "intensity0": _quantity("background intensity", 0, 0, 0, 1, "ti0 i0 iu0 tiambient ambientti tiinf"),
    "added_intensity": _quantity(
        "added intensity ΔI", 0, 0, -1, 1, "di deltai deltati dti iadd iadded tiadded addedti addedintensity"
    ),
    **_normal_stress("u"),
    **_normal_stress("v"),
    **_normal_stress("w"),
    "uv": _quantity("shear stress ⟨uv⟩", 0, 2, -1, 1, _stress("uv")),
    "uv0": _quantity("background ⟨uv⟩", 0, 2, -1, 1, "uv0 uvbackground uvambient"),
    "uw": _quantity("shear stress ⟨uw⟩", 0, 2, -1, 1, _stress("uw")),
    "vw": _quantity("shear stress ⟨vw⟩", 0, 2, -1, 1, _stress("vw")),
    "uq2": _quantity("triple correlation ⟨uq²⟩", 0, 3, -1, 1, "uq2 uqq"),
    "vq2": _quantity("triple correlation ⟨vq²⟩", 0, 3, -1, 1, "vq2 vqq"),
    "V": _quantity("lateral velocity V", 0, 1, -1, 1, _velocity("v")),
    "W": _quantity("swirl velocity W", 0, 1, -2, 2, f"{_velocity('w')} swirl utheta"),
    "eps": _quantity(
        "dissipation ε",
        -1, 3, -1, 100,
        "eps epsilon dissipation dissipationrate turbdissrate turbulentdissipationrate "
        "turbulenceeddydissipation",
    ),
}  # fmt: skip
POSITIONS = ("x", "y", "r", "z")
# σ_u/√k_w in the paper's measurements; it turns streamwise fluctuations into TKE.
ALPHA = 0.93
INTENSITIES = {
    "total": "√(2k/3)/U0",
    "total_local": "√(2k/3)/U",
    "streamwise": "σ_u/U0",
    "streamwise_local": "σ_u/U",
}
VELOCITY_SOURCES = ("U", "deficit")
TURBULENCE_SOURCES = (
    "kw", "k", "k_root", "k_resolved", "uu", "u_rms", "intensity", "intensity_u", "added_intensity"
)  # fmt: skip

# A unit's factor to SI, and its powers of length and speed.
_LENGTHS = {
    "m": 1.0,
    "metre": 1.0,
    "meter": 1.0,
    "metres": 1.0,
    "meters": 1.0,
    "cm": 1e-2,
    "mm": 1e-3,
    "km": 1e3,
}
SI_UNITS = {
    **{name: (factor, 1, 0) for name, factor in _LENGTHS.items()},
    **{
        spelling.format(name): (_LENGTHS[name] ** power, length, speed)
        for name in ("m", "cm", "mm")
        for spellings, power, length, speed in (
            ("{}s {}s-1 {}ps", 1, 0, 1),
            ("{}2s2 {}2s-2 {}s2", 2, 0, 2),
            ("{}3s3 {}3s-3", 3, 0, 3),
            ("{}2s3 {}2s-3", 2, -1, 3),
        )
        for spelling in spellings.split()
    },
    **dict.fromkeys(("jkg", "jkg-1"), (1.0, 0, 2)),
    **dict.fromkeys(("wkg", "wkg-1"), (1.0, -1, 3)),
}
_REFERENCE_SPEED = r"u(?:0|o|inf|infty|∞|h|hub|ref)"
_NORMALISED_UNIT = re.compile(
    rf"d|d?{_REFERENCE_SPEED}[23]?d?|-+|1|norm|normali[sz]ed|nd|nondim|dimensionless|diameters|fraction"
)
_SPELT_OUT = str.maketrans(
    {"δ": "delta", "∆": "delta", "σ": "sigma", "ε": "eps", "θ": "theta", "−": "-", "–": "-", "¥": "∞"}
)
_BRACKETED_UNIT = re.compile(r"(.+?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))")
_WORDS_AND_SYMBOL = re.compile(r"(.+?),?\s+[\[(]?([^\s()\[\]]+/[^\s()\[\]]+)[\])]?")
AVERAGE = re.compile(r"mean|average|avg|overline|bar(?![a-z])")
_RADII = r"r0?|radii|radius|rotorradii|rrotor|rtip"
_IN_RADII = re.compile(
    rf"(.+?)(?:\s*/\s*|[\s_](?:over|by|in)[\s_]?|[\s_]|(?<=[a-z])(?=R$))(?i:({_RADII}|r_0|r_tip|r_rotor))"
)
_SQUARE = re.compile(r"\((.+)\)\s*(?:\^|\*\*)?[2²]")
_ROOT = re.compile(r"(?:\\?sqrt|√)\s*[({<⟨]?(.+?)[)}>⟩]?(\s*(?:/[^()]*|\[.*\]))?", re.IGNORECASE)
_HALF_POWER = re.compile(r"(.+?)\s*(?:\^|\*\*)\s*[({]?(?:0?\.5|1/2)[)}]?(\s*(?:/[^()]*|\[.*\]))?")
_STATISTIC = re.compile(rf"({_DEVIATION}|std\.? dev\.?|σ|var)\s*\(([^()]+)\)(.*)", re.IGNORECASE)
_MARKUP = re.compile(r"</?(?:su[bp]|math|i|b)>|\$")  # Tecplot's and LaTeX's
_ABSOLUTE = re.compile(r"(?:velocity )?\|[uv]\|", re.IGNORECASE)
_PRIMED = re.compile(r"\W*(?:\w+[({])?[uvw]_?[xyz]?['′’ʹ´`″\"]", re.IGNORECASE)
_OVER_MEAN = re.compile(r"(.+)/\s*[<⟨]?u[>⟩]?(?:_?(?:mean|avg|local))?", re.IGNORECASE)
_HYPHENATED = re.compile(r"velocity|coord|kinetic|stress|rate|intensity|position")
_DEVIATIONS = {"U": "u_rms", "V": "v_rms", "W": "w_rms"}
_VARIANCES = {"u_rms": "uu", "v_rms": "vv", "w_rms": "ww", "k_root": "k"}
_OVER_VELOCITY = {
    "u_rms": ("intensity", ""),
    "v_rms": ("intensity_v", ""),
    "w_rms": ("intensity_w", ""),
    "U": ("U", NORMALISED),
}
_BY_NAME = {name: key for key, quantity in QUANTITIES.items() for name in quantity.names}


def squeezed(text: str) -> str:
    """Text without case, spaces or punctuation, so that k/U_0^2, K_U02 and k/U₀² all read the same."""
    plain = unicodedata.normalize("NFKD", text).lower().translate(_SPELT_OUT)
    return re.sub(r"[^\w%∞-]|_", "", plain)


def parse_unit(text: str) -> str | None:
    """NORMALISED, PER_CENT, RADII, a key of SI_UNITS, "" for no unit, or None for one that is not known."""
    unit = squeezed(text)
    if unit in ("%", "percent", "pct"):
        return PER_CENT
    if re.fullmatch(_RADII, unit):
        return RADII
    if _NORMALISED_UNIT.fullmatch(unit):
        return NORMALISED
    return unit if unit in SI_UNITS or not unit else None


@lru_cache(maxsize=4096)
def recognise(heading: str) -> tuple[str | None, str]:
    """The quantity that a heading names, if any, and the text of the unit that it states."""
    heading = re.sub(r"^'(.*)'$", r"\1", _MARKUP.sub("", heading.strip()[:200]))
    heading = _ABSOLUTE.sub("Umag", heading)
    if match := _WORDS_AND_SYMBOL.fullmatch(heading):
        by_words, by_symbol = recognise(match[1]), recognise(match[2])
        if by_words[0] and by_words[0] == by_symbol[0]:
            return by_symbol
    if statistic := _statistic(heading):
        return statistic
    if match := _ROOT.fullmatch(heading) or _HALF_POWER.fullmatch(heading):
        variance, unit = recognise(match[1] + (match[2] or ""))
        return next((root for root, square in _VARIANCES.items() if square == variance), None), unit
    if match := _SQUARE.fullmatch(heading):
        deviation, unit = recognise(match[1])
        if deviation in _VARIANCES:
            return _VARIANCES[deviation], unit
    if (match := _BRACKETED_UNIT.fullmatch(heading)) and not match[1].endswith("/"):
        name, bracketed = match[1], match[2] or match[3] or ""
        if re.fullmatch(r"(?i:position|velocity)\[[xyzXYZijk]\]", heading[-11:]):
            return recognise(name + bracketed)
        if not AVERAGE.fullmatch(bracketed.lower()):
            quantity, unit = recognise(name)
            if quantity and parse_unit(bracketed) is None and recognise(bracketed)[0] == quantity:
                bracketed = recognise(bracketed)[1]  # A symbol, as in 'Turbulent Kinetic Energy (k)'.
            return quantity, unit if unit and parse_unit(bracketed) != PER_CENT else bracketed
    if heading.endswith("*"):
        return recognise(heading[:-1])[0], NORMALISED
    return _in_radii(heading) or _fluctuation(heading) or _name_and_unit(heading)


def _in_radii(heading: str) -> tuple[str | None, str] | None:
    if match := re.fullmatch(r"2 ?([xyzr]) ?/ ?d", heading, re.IGNORECASE):
        return match[1].lower(), RADII
    if (match := _IN_RADII.fullmatch(heading)) and (quantity := recognise(match[1])[0]) in (*POSITIONS, None):
        if heading.endswith("_r"):  # It may as well stand for "relative" or "rotated".
            return quantity, "_r?"
        return (quantity, RADII) if quantity or not _name_and_unit(heading)[0] else None
    return None


def _statistic(heading: str) -> tuple[str | None, str] | None:
    """A velocity's deviation or variance, written as a function: std(u), or var(U/U0)."""
    if not (match := _STATISTIC.fullmatch(heading)):
        return None
    velocity, its_unit = recognise(match[2].rstrip("'′"))
    if velocity not in _DEVIATIONS:
        return None
    kind = "var" if match[1].lower() == "var" else "std"
    quantity, unit = recognise(f"{kind}_{velocity}{match[3]}")
    return quantity, unit or (its_unit if kind == "std" or parse_unit(its_unit) == NORMALISED else "")


def _fluctuation(heading: str) -> tuple[str | None, str] | None:
    """A prime makes a velocity its standard deviation: u' is not U, and u'/U is not ⟨uu⟩."""
    if match := _OVER_MEAN.fullmatch(heading):
        return _OVER_VELOCITY.get(recognise(match[1])[0] or "", (None, ""))
    if not _PRIMED.match(heading):
        return None
    quantity, unit = _name_and_unit(heading)
    return _DEVIATIONS.get(quantity or "", quantity), unit


def _name_and_unit(heading: str) -> tuple[str | None, str]:
    # A separator marks where the unit starts: U_U0 is U over U0, and uu0 a background stress.
    for gap in re.finditer(r"[\s_/]", heading):
        name, unit = AVERAGE.sub("", squeezed(heading[: gap.start()])), squeezed(heading[gap.end() :])
        if name in _BY_NAME and re.fullmatch(rf"{_REFERENCE_SPEED}[23]?", unit):
            return _BY_NAME[name], unit
    name = squeezed(heading)
    name = AVERAGE.sub("", re.sub(r"(?<=[a-z])-(?=[a-z])", "", name) if _HYPHENATED.search(name) else name)
    if name in ("wd", "rms"):  # Not W over D, nor r in m/s.
        return None, ""
    for end in range(len(name), 0, -1):
        unit = re.sub(r"^(?:over|by|in(?=[cm]))", "", name[end:])
        # U1 and U_1 number a component, and U_r names one; they do not state a unit.
        if name[:end] in _BY_NAME and unit != "1" and parse_unit(unit) not in (None, RADII):
            return _BY_NAME[name[:end]], unit
    last_word = re.split(r"[\s_/]", heading, maxsplit=1)[-1] if re.search(r"[\s_/]", heading) else ""
    return None, last_word if parse_unit(last_word) and last_word != "1" else ""
