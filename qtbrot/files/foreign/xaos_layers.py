"""XaoS's inside and outside colourings as layers. Each computes an entry of its palette."""

from qtbrot.files.foreign.layers import LAST_ITERATE, PaletteRing
from qtbrot.scene.layer import Layer

_NAMES = "m = n - ahead; w = {}; x = re(w); y = im(w)"
_LAST = {"outside": "z", "inside": LAST_ITERATE}
_ANGLE = "(arg({}) / (2pi) + 0.75) * 78.125"
_FROM_UP, _FROM_RIGHT = _ANGLE.format("(y, x)"), _ANGLE.format("w")
_PRODUCT = "x * y * re(c) * im(c)"

OUTSIDES = {
    "3": ("Count + real / imaginary", "m + x / y"),
    "4": ("Count + all parts", "m + x + y + x / y"),
    "5": ("Binary decomposition", "y > 0 ? limit - m : m"),
    "6": ("Biomorphs", "min(|x|, |y|) < 2 ? limit - m : m"),
    "7": ("Potential", "16 * sqrt(log(norm(w)) / max(m, 1))"),
    "8": ("Angle", _FROM_UP),
}
"""By its number: a name, and a text in which `m` is XaoS's count and the last z is w = x + iy."""

INSIDES = {
    "1": ("Modulus", "norm(w) * floor(limit / 2) + 1"),
    "2": ("Angle", _FROM_UP),
    "3": ("Real / imaginary", "100/256 + 10 * x / y"),
    "4": ("Distance from c", "limit/256 + 64 * (abs(abs(im(c)) - |x|) + abs(im(c) - |y|))"),
    "5": (
        "Rings",
        f"256 * (mod(floor(10 * norm(w)), 2) > 0 ? cos({_PRODUCT}) : sin({_PRODUCT}))",
    ),
    "6": ("Modulus and cosine", "256 * norm(w) * cos(x^2)"),
    "7": ("Sine", "256 * sin(x^2 - y^2)"),
    "8": ("Arctangent", f"64 * arg((1, {_PRODUCT}))"),
    "9": (
        "Squares",
        f"mod(floor(40 * |x|) + floor(40 * |y|), 2) > 0 ? {_FROM_UP} : {_FROM_RIGHT}",
    ),
}


def xaos_layers(
    outside: str, inside: str, ring: PaletteRing, limit: int, ahead: int
) -> tuple[Layer, ...]:
    """For those of the two numbers that it knows. XaoS's counts are `ahead` fewer than qtbrot's."""
    chosen = {"outside": OUTSIDES.get(outside), "inside": INSIDES.get(inside)}
    numbers = {"limit": limit, "ahead": ahead}
    return tuple(
        ring.layer(found[0], f"{_NAMES.format(_LAST[region])}\n{found[1]}", numbers, region)
        for region, found in chosen.items()
        if found
    )
