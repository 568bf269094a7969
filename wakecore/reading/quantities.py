"""The quantities that a column can hold, and the names that they go by."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Meaning:
    """What a column means. Its scale is D^length · U0^speed, and `limits` are what a wake can reach in it."""

    label: str
    length: int
    speed: int
    limits: tuple[float, float]
    names: tuple[str, ...]

    @property
    def is_ratio(self) -> bool:
        return self.length == self.speed == 0


def _quantity(label: str, length: int, speed: int, low: float, high: float, names: str) -> Meaning:
    return Meaning(label, length, speed, (low, high), tuple(names.split()))


# Programs name a direction by its velocity (c), its axis (a), its unit vector (e) or its number (n).
_DIRECTIONS = {c: {"c": c, "a": a, "e": e, "n": n} for c, a, e, n in ("uxi1", "vyj2", "wzk3")}
DEVIATION = "rms|rmse|std|stdev|stddev|sd|sig|sigma|standarddeviation"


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
        for statistic in DEVIATION.split("|")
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
        "uax uaxial vaxial velocitymagnitude umagnitude umag magu wseff",
    ),
    "U_in": _quantity("inflow speed U_in", 0, 1, 0, 2, ""),  # Its names count only in vertical profiles.
    "deficit": _quantity(
        "velocity deficit", 0, 1, -2, 2, "deficit du deltau velocitydeficit udeficit udef 1-u u0-u u-u0"
    ),
    "k": _quantity(
        "total TKE k",
        0, 2, -0.1, 1,
        "k tke ktotal turbulentkineticenergy turbulencekineticenergy turbkineticenergy turbulencepropertiesk",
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
        "ti i intensity turbulenceintensity turbulentintensity turbintensity iuu tieff",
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
        "turbulenceeddydissipation turbulencepropertiesepsilon",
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
NORMAL_STRESSES = ("uu", "vv", "ww")
SQUARES = {"u_rms": "uu", "v_rms": "vv", "w_rms": "ww", "k_root": "k"}
VELOCITY_SOURCES = ("U", "deficit")
TURBULENCE_SOURCES = (
    "kw", "k", "k_root", "k_resolved", "uu", "u_rms", "intensity", "intensity_u", "added_intensity"
)  # fmt: skip
