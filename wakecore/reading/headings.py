"""What a column's heading says: its quantity, its unit, its sign, and anything that is none of these."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from wakecore.reading.quantities import DEVIATION, POSITIONS, QUANTITIES, SQUARES

NORMALISED, PER_CENT, RADII, PIXELS = "normalised", "%", "R", "pixels"

# A unit's factor to SI, and its powers of length and speed.
_LENGTHS = {
    **dict.fromkeys(("m", "metre", "meter", "metres", "meters"), 1.0),
    **dict.fromkeys(("in", "inch", "inches"), 0.0254),
    **dict.fromkeys(("ft", "feet"), 0.3048),
    "cm": 1e-2,
    "mm": 1e-3,
    "km": 1e3,
}
SI_UNITS = {
    **{name: (factor, 1, 0) for name, factor in _LENGTHS.items()},
    **{
        spelling.format(name): (_LENGTHS[name] ** power, length, speed)
        for name in ("m", "cm", "mm", "ft")
        for spellings, power, length, speed in (
            ("{}s {}s-1 {}ps {}sec", 1, 0, 1),
            ("{}2s2 {}2s-2 {}s2", 2, 0, 2),
            ("{}3s3 {}3s-3", 3, 0, 3),
            ("{}2s3 {}2s-3", 2, -1, 3),
        )
        for spelling in spellings.split()
    },
    **dict.fromkeys((f"{name}{s}persecond" for name in ("metre", "meter") for s in ("", "s")), (1.0, 0, 1)),
    **dict.fromkeys(("kmh", "kmh-1"), (1 / 3.6, 0, 1)),
    **dict.fromkeys(("jkg", "jkg-1"), (1.0, 0, 2)),
    **dict.fromkeys(("wkg", "wkg-1"), (1.0, -1, 3)),
}
_REFERENCE_SPEED = r"u(?:0|o|inf|infty|∞|h|hub|ref)"
_NORMALISED_UNIT = re.compile(
    rf"d|d?{_REFERENCE_SPEED}[23]?d?|-+|1|norm|normali[sz]ed|nd|nondim|dimensionless|(?:rotor)?diameters?"
    r"|fraction|unitless|none"
)
_SPELT_OUT = str.maketrans(
    {"δ": "delta", "∆": "delta", "σ": "sigma", "ε": "eps", "θ": "theta", "−": "-", "–": "-", "¥": "∞"}
)
_BRACKETED_UNIT = re.compile(r"(.+?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))")
_WORDS_AND_SYMBOL = re.compile(r"(.+?),?\s+[\[(]?([^\s()\[\]]+/[^\s()\[\]]+)[\])]?")
AVERAGE = re.compile(r"mean(?:of)?|average|avg|overline|bar(?![a-z])")
_RADII = r"r0?|radii|radius|rotorradii|rrotor|rtip"
_IN_RADII = re.compile(
    rf"(.+?)(?:\s*/\s*|[\s_](?:over|by|in)[\s_]?|[\s_]|(?<=[a-z])(?=R$))(?i:({_RADII}|r_0|r_tip|r_rotor))"
)
_SQUARE = re.compile(r"\((.+)\)\s*(?:\^|\*\*)?[2²]")
_ROOT = re.compile(r"(?:\\?sqrt|√)\s*[({<⟨]?(.+?)[)}>⟩]?(\s*(?:/[^()]*|\[.*\]))?", re.IGNORECASE)
_HALF_POWER = re.compile(r"(.+?)\s*(?:\^|\*\*)\s*[({]?(?:0?\.5|1/2)[)}]?(\s*(?:/[^()]*|\[.*\]))?")
_STATISTIC = re.compile(rf"({DEVIATION}|std\.? dev\.?|σ|var)\s*\(([^()]+)\)(.*)", re.IGNORECASE)
_MARKUP = re.compile(r"</?(?:su[bp]|math|i|b)>|\$")  # Tecplot's and LaTeX's
_ABSOLUTE = re.compile(r"(?:velocity )?\|[uv]\|", re.IGNORECASE)
_PRIMED = re.compile(r"\W*(?:\w+[({])?[uvw]_?[xyz]?['′’ʹ´`″\"]", re.IGNORECASE)
_OVER_MEAN = re.compile(r"(.+)/\s*[<⟨]?u[>⟩]?(?:_?(?:mean|avg|local))?", re.IGNORECASE)
_HYPHENATED = re.compile(r"velocity|coord|kinetic|stress|rate|intensity|position")
_EXTRA_WORD = re.compile(
    r"(?<=[\s_.-])[a-zA-Z]{2,}\d*|^[a-zA-Z]{3,}(?=[\s_.-])"  # U_filtered, local_TI
    r"|(?<=\w)(?:[A-Z][a-z]{2,}|eff|raw|(?:filt|corr|smooth)[a-z]*)"  # UFiltered, Ueff
)
_DEVIATIONS = {"U": "u_rms", "V": "v_rms", "W": "w_rms"}
_ROOTS = {square: root for root, square in SQUARES.items()}
_OVER_VELOCITY = {
    "u_rms": ("intensity", ""),
    "v_rms": ("intensity_v", ""),
    "w_rms": ("intensity_w", ""),
    "U": ("U", NORMALISED),
}
_BY_NAME = {name: key for key, quantity in QUANTITIES.items() for name in quantity.names}

_NEGATED = re.compile(r"([(<⟨]?)(?:[-−–]\s*|(?i:(?:minus|neg)(?:[\s_]+|(?=u))))([^\s-].*)")
_EXPONENT = r"[-−+]?\d{1,2}"
_POWER_OF_TEN = (
    rf"10\s*(?:\^|\*\*)\s*(?:{_EXPONENT}|\({_EXPONENT}\)|\{{{_EXPONENT}\}})|10⁻?[¹²³⁴⁵⁶]|1[eE]{_EXPONENT}"
    r"|10+(?![\d.])|0\.0*1(?!\d)"
)
_TIMES = r"(?:[×·⋅]|(?<!\*)\*(?!\*)|\\?times|\\cdot|(?:scaled|multiplied) by)"
# In the heading of a column that only the user recognises, these may change the numbers too.
_ARITHMETIC = re.compile(
    r"(?<![a-zA-Z])[xX] ?\d[\d.]*(?=>?$)|(?<=[a-zA-Z])/\(?\d[\d.]*"  # k x 50, k/2
    r"|_\de-?\d$|(?<= )e-\d$"  # k_1e3, k e-3
    r"|(?:^|(?<=[\s(<⟨{*]))[-−–](?=[a-zA-Z\\(<⟨])|(?<=\*)-1$"  # tau -uv, uv*-1
    r"|(?<=\w)[-−–+]$|(?<![a-zA-Z])(?i:neg|negated|negative|minus)(?![a-zA-Z])"  # tau-, tau_neg
)
# These would be lost with the punctuation, and may change what a heading means.
_MARK = re.compile(
    r"(?<=.)[+#]|[±∓~≈!?&|†‡°§¬÷]"  # uv+, ~uv, |uv|
    r"|(?:(?<=[\w'′>⟩)\]²])|(?<=[vwVW'′>⟩] ))[-−–]+(?=\s*(?:$|[/\[(]\s*[^\d\s]))"  # uv-, uv- [m2/s2]
    r"|(?<=[uv'′])/(?=[vw]['′]?$)|[/^]$"  # u/v, k/
    rf"|(?<!\*)[*×·⋅](?=\s*(?i:d|{_REFERENCE_SPEED})\W*\d?$)"  # k*U0^2
)
_FACTOR = re.compile(
    rf"^(?:{_POWER_OF_TEN}|[\d.]+)\s*(?:{_TIMES}|x\s)"  # 100*k
    rf"|^(?:{_POWER_OF_TEN})(?:x?(?=\s*[(<⟨kuvwΔTI])|(?=\s*(?:[xyz]|U)/))"  # 100 k, 10 y/D
    r"|^\d[\d.]*(?=\s*[(<⟨kuvwΔT][^/]*/U)"  # 2k/U0^2
    rf"|(?:(?<=\w)[xX](?=100)|[xX ](?=10\^|1[eE]))(?:{_POWER_OF_TEN})$"  # k_x1000, k 10^3
    rf"|{_TIMES}\s*(?:{_POWER_OF_TEN}|\d[\d.]*)"  # k × 2
    rf"|(?:(?<=[\s\d²(\[{{])[xX]|/)\s*(?:{_POWER_OF_TEN})(?!\s*(?:[dD]|R|[cm]?m)(?![\w/^²]))"  # k (x10)
    rf"|(?<=[(\[])(?:{_POWER_OF_TEN})(?:x|(?=[\s)\]]))(?!\s*[dD]\b)"  # k [1e-3 m2/s2]
)


class Heading(NamedTuple):
    """`unit` is the text of the unit, and `unread` any factor, mark or bracket that needs a question."""

    quantity: str | None
    unit: str = ""
    unread: str = ""
    sign: int = 1


def squeezed(text: str) -> str:
    """Strip text of case, spaces and punctuation, so that k/U_0^2, K_U02 and k/U₀² are the same."""
    plain = unicodedata.normalize("NFKD", text).lower().translate(_SPELT_OUT)
    return re.sub(r"[^\w%‰∞-]|_", "", plain)


def parse_unit(text: str) -> str | None:
    """Return NORMALISED, PER_CENT, RADII, PIXELS, a key of SI_UNITS, "" for no unit, or None if unknown."""
    unit = squeezed(text)
    if unit in ("%", "percent", "pct"):
        return PER_CENT
    if re.fullmatch(_RADII, unit):
        return RADII
    if re.fullmatch(r"(?:px|pix|pixels?)2?(?:(?:per)?(?:frame|dt|s)2?)?", unit):
        return PIXELS
    if _NORMALISED_UNIT.fullmatch(unit):
        return NORMALISED
    return unit if unit in SI_UNITS or not unit else None


def factor_in(text: str) -> float | None:
    """Return the number in a factor such as 'x10', '×10^-3' or '1e3'."""
    plain = re.sub(r"^e|10(?=[⁻¹²³⁴⁵⁶])|10\s*(?:\^|\*\*)", "1e", text)
    plain = re.sub(
        r"times|cdot|\w+ed by|[\\\s(){}]", "", unicodedata.normalize("NFKC", plain).replace("−", "-")
    )
    match = re.fullmatch(r"[xX×·⋅*/÷_]?(\d+(?:\.\d+)?(?:[eE][-+]?\d{1,2})?)[x×·⋅*]?", plain)
    return float(match[1]) if match and 1e-12 < float(match[1]) < 1e12 else None


@lru_cache(maxsize=4096)
def recognise(heading: str) -> Heading:
    """Split a heading into its quantity, its unit, its sign, and whatever is none of these."""
    heading = re.sub(r"^'(.*)'$", r"\1", _MARKUP.sub("", heading.strip()[:200]))
    heading = re.sub(r",? in (?:%|per ?cent)$", " [%]", _ABSOLUTE.sub("Umag", heading))
    if match := _NEGATED.fullmatch(heading):
        found = recognise(match[1] + match[2])
        if found.quantity or not match[2][0].isdigit():  # -2D is a station.
            return found._replace(sign=-found.sign)
    if match := _FACTOR.search(heading):
        rest = re.sub(r"\(\s*\)|\[\s*\]", "", heading[: match.start()] + heading[match.end() :])
        return recognise(rest)._replace(unread=match[0].strip())
    if (match := _MARK.search(heading)) and (found := recognise(_MARK.sub("", heading))).quantity:
        return found._replace(unread=match[0].strip())
    if match := _WORDS_AND_SYMBOL.fullmatch(heading):
        by_words, by_symbol = recognise(match[1]), recognise(match[2])
        if by_words.quantity and by_words.quantity == by_symbol.quantity:
            return by_symbol
    if enclosed := _statistic(heading) or _root_or_square(heading) or _with_bracket(heading):
        return enclosed
    if heading.endswith("*"):
        return recognise(heading[:-1])._replace(unit=NORMALISED)
    return _in_radii(heading) or _fluctuation(heading) or _name_and_unit(heading)


def arithmetic_in(heading: str) -> str:
    """Return a factor or a minus sign in a heading that is not recognised, as in 'k/2' or 'tau -uv'."""
    match = _ARITHMETIC.search(heading[:200])
    return match[0].replace("(", "") if match else ""


@lru_cache(maxsize=4096)
def qualified(heading: str) -> tuple[str | None, str]:
    """Return the quantity and the extra word of a heading such as 'U_corrected'."""
    for word in _EXTRA_WORD.finditer(heading[:200]):
        if quantity := recognise((heading[: word.start()] + heading[word.end() :]).strip(" _.-")).quantity:
            return quantity, word[0].lower()
    return None, ""


def _statistic(heading: str) -> Heading | None:
    """Read a velocity's deviation or variance that is written as a function: std(u), or var(U/U0)."""
    match = _STATISTIC.fullmatch(heading)
    if not match or (velocity := recognise(match[2].rstrip("'′"))).quantity not in _DEVIATIONS:
        return None
    kind = "var" if match[1].lower() == "var" else "std"
    found = recognise(f"{kind}_{velocity.quantity}{match[3]}")
    keeps_unit = kind == "std" or parse_unit(velocity.unit) == NORMALISED
    return found._replace(unit=velocity.unit) if keeps_unit and not found.unit else found


def _root_or_square(heading: str) -> Heading | None:
    if match := _ROOT.fullmatch(heading) or _HALF_POWER.fullmatch(heading):
        inner = recognise(match[1] + (match[2] or ""))
        return inner._replace(quantity=_ROOTS.get(inner.quantity or ""))
    if match := _SQUARE.fullmatch(heading):
        if (inner := recognise(match[1])).quantity in SQUARES:
            return inner._replace(quantity=SQUARES[inner.quantity])
        if inner.unit:  # Without its brackets, (U/U0)^2 would pass for U over U0².
            return Heading(None, inner.unit, unread="squared")
    return None


def _with_bracket(heading: str) -> Heading | None:
    """Read a last bracket as a unit, a component or a symbol. Anything else in it is left unread."""
    match = _BRACKETED_UNIT.fullmatch(heading)
    if not match or match[1].endswith("/"):
        return None
    name, bracket = match[1], match[2] or match[3] or ""
    if re.fullmatch(r"(?i).*(?:position|velocity) ?\[[xyzijk]\]", heading):
        return recognise(name + bracket)
    found = recognise(name)
    if AVERAGE.fullmatch(bracket.lower()):
        return found
    if found.quantity and parse_unit(bracket) is None and recognise(bracket).quantity == found.quantity:
        bracket = recognise(bracket).unit  # A symbol, as in 'Turbulent Kinetic Energy (k)'.
    return with_unit(found, bracket)


def with_unit(heading: Heading, text: str) -> Heading:
    """Return the heading with a further text that may be its unit. A second unit is left unread."""
    own, new = parse_unit(heading.unit), parse_unit(text)
    if own == "" or (own, new) == (NORMALISED, PER_CENT):
        return heading._replace(unit=text)
    if new == "" or (new and new == own) or (new == NORMALISED and own in (RADII, PER_CENT)):
        return heading
    unit, unread = (heading.unit, text) if own else (text, heading.unit)
    return heading._replace(unit=unit, unread=heading.unread or unread)


def _in_radii(heading: str) -> Heading | None:
    if match := re.fullmatch(r"2 ?([xyzr]) ?/ ?d|([xyzr])/\((?:d/2|0\.5 ?d)\)", heading, re.IGNORECASE):
        return Heading((match[1] or match[2]).lower(), RADII)
    match = _IN_RADII.fullmatch(heading)
    if not match or (quantity := recognise(match[1]).quantity) not in (*POSITIONS, None):
        return None
    if heading.endswith("_r"):  # It may as well stand for "relative" or "rotated".
        return Heading(quantity, unread="_r")
    return Heading(quantity, RADII) if quantity or not _name_and_unit(heading).quantity else None


def _fluctuation(heading: str) -> Heading | None:
    """Read a primed velocity as its standard deviation, and u'/U as an intensity."""
    if match := _OVER_MEAN.fullmatch(heading):
        return Heading(*_OVER_VELOCITY.get(recognise(match[1]).quantity or "", (None, "")))
    if not _PRIMED.match(heading):
        return None
    found = _name_and_unit(heading)
    return found._replace(quantity=_DEVIATIONS.get(found.quantity or "", found.quantity))


def _name_and_unit(heading: str) -> Heading:
    """Read a heading as one of a quantity's names, followed by a unit or by nothing."""
    # A separator marks where the unit starts: U_U0 is U over U0, and uu0 a background stress.
    for gap in re.finditer(r"[\s_/]", heading):
        name, unit = AVERAGE.sub("", squeezed(heading[: gap.start()])), squeezed(heading[gap.end() :])
        if name in _BY_NAME and re.fullmatch(rf"{_REFERENCE_SPEED}[23]?", unit):
            return Heading(_BY_NAME[name], unit)
    name = squeezed(heading)
    name = AVERAGE.sub("", re.sub(r"(?<=[a-z])-(?=[a-z])", "", name) if _HYPHENATED.search(name) else name)
    if name in ("wd", "rms"):  # Not W over D, nor r in m/s.
        return Heading(None)
    for end in range(len(name), 0, -1):
        unit = re.sub(r"^(?:over|by|in(?=[cm]))", "", name[end:])
        # U1, U_1 and U_r are components, and U_in is the inflow: none of them states a unit.
        if name[:end] in _BY_NAME and unit not in ("1", "in") and parse_unit(unit) not in (None, RADII):
            return Heading(_BY_NAME[name[:end]], unit)
    last_word = re.split(r"[\s_/]", heading, maxsplit=1)[-1] if re.search(r"[\s_/]", heading) else ""
    return Heading(None, last_word if parse_unit(last_word) and last_word not in ("1", "in") else "")
