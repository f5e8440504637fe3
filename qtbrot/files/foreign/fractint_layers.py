"""Fractint's inside and outside colourings as layers. Each computes the number of a colour.

In their texts `m` is Fractint's count, which is `ahead` fewer than qtbrot's.
"""

import math
import re

from qtbrot.files.foreign.colours import Levels, colour
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.layers import LAST_ITERATE, PaletteRing, flat_layer, last_where
from qtbrot.scene.layer import Layer
from qtbrot.scene.palette import Palette

# It looks at no iterate before its own first, which in a Mandelbrot set is z_2.
_FMOD = last_where("(k > unseen and norm(z) < proximity)", "norm(z)") + " * colours / proximity"
_ATAN = "|arg({})| * half_turn / pi"

INSIDES = {
    "maxiter": "limit",
    "-1": "limit",
    "zmag": f"norm({LAST_ITERATE}) * floor(limit / 2) + 1",
    "bof60": "75 * least(|z|)",
    "bof61": "when_least(|z|) + 1 - ahead",
    "epsiloncross": "limit",
    "period": "period > 0 ? period : limit",
    "atan": _ATAN.format(LAST_ITERATE),
    "fmod": _FMOD,
}
OUTSIDES = {
    "iter": "m",
    "real": "m + trunc(re(z)) + 7",
    "imag": "m + trunc(im(z)) + 7",
    "mult": "m * re(z) / im(z)",
    "summ": "m + trunc(re(z) + im(z))",
    "atan": _ATAN.format("z"),
    "fmod": _FMOD,
    "tdis": "total(k > unseen ? |z - previous| : 0)",
}

_SECTOR = "floor(sectors * mod(arg(z) / (2pi), 1)) + (colours > sectors)"
_NEAR_AN_AXIS = "k > unseen and min(|re(z)|, |im(z)|) < proximity"
_CROSS = f"first({_NEAR_AN_AXIS}, |re(z)| < proximity ? 2 : 6)"
_BIOMORPH = "min(|re(z)|, |im(z)|) < bailout"
_LOGARITHM = "u = v - lowest\nv = u <= 1 ? 1 : (u <= pace * log(u) ? u : floor(pace * log(u)) + 1)"
_OLD_LOGARITHM = "v = floor(pace * log(max(v, 1))) + 1"
_ROOT = "u = v - lowest\nv = u <= 0 ? 1 : (u <= pace^2 ? u : floor(pace * sqrt(u))) + 1"
_LOGMAP_WORDS = {"y": 1, "yes": 1, "n": 0, "no": 0, "o": -1, "old": -1}
_AUTOMATIC_LOGMAP = 2  # Its lowest count comes from the picture's edges.
_LAST_WITH_180_ANGLES = 2002  # A version. Later ones spread half a turn over every colour.


def is_colour_number(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,3}", text))


def logmap_of(fields: Fields) -> int | None:
    """0 if there is none, and None for one that depends on the picture."""
    text = fields.text("logmap", 0)
    number = _LOGMAP_WORDS[text] if text in _LOGMAP_WORDS else fields.whole("logmap")
    return None if abs(number) == _AUTOMATIC_LOGMAP else number


def colours_in_half_turn(fields: Fields, colours: int) -> int:
    return colours if fields.number("reset") > _LAST_WITH_180_ANGLES else 180


class FractintLayers:
    """For one entry. `palette` is its `table` without the first colour."""

    def __init__(
        self, fields: Fields, table: list[Levels], palette: Palette, ahead: int, is_julia: bool
    ) -> None:
        self._table, self._ring = table, PaletteRing(palette, 1, len(palette.stops))
        self._numbers = {
            "ahead": ahead,
            "unseen": 0 if is_julia else ahead,
            "limit": fields.whole("maxiter", 150),
            "colours": len(table),
            "half_turn": colours_in_half_turn(fields, len(table)),
            "proximity": abs(fields.number("proximity", 0.01)),
            "sectors": fields.whole("decomp 1"),
        }
        self._mapping = self._read_logmap(logmap_of(fields) or 0)

    def inside(self, name: str) -> Layer:
        """Clear for colour 0, which is not in the palette and must be the interior's own."""
        return self._layer(f"Inside: {name}", f"v = floor({INSIDES[name]})", "inside")

    def outside(self, name: str) -> list[Layer]:
        steps = f"m = max(n - ahead, 1)\nv = floor({OUTSIDES[name]})"
        if name == "fmod":
            return [self.flat("Colour 0", 0), self._layer("Outside: fmod", steps)]
        if name != "iter":
            steps += "\nv = v < 1 or v > limit ? 1 : v"
        return [self._layer("Logarithmic map" if name == "iter" else f"Outside: {name}", steps)]

    def decomposition(self) -> Layer:
        return self._layer("Decomposition", f"v = {_SECTOR}")

    def cross(self) -> Layer:
        """An orbit stops at an axis even if it would have escaped."""
        return self._ring.layer("Epsilon cross", _CROSS, self._numbers, "both")

    def biomorph(self, number: int) -> Layer:
        return self.flat("Biomorph", number, _BIOMORPH)

    def flat(self, name: str, number: int, condition: str = "n >= 0") -> Layer:
        return flat_layer(name, colour(self._table[number % len(self._table)]), condition, {})

    def _layer(self, name: str, steps: str, region: str = "outside") -> Layer:
        text = "\n".join(filter(None, [steps, self._mapping, "v < 1 ? clear : v"]))
        return self._ring.layer(name, text, self._numbers, region)

    def _read_logmap(self, logmap: int) -> str:
        """The lines that squeeze every count up to the limit into one round of the colours."""
        if not logmap:
            return ""
        limit, colours = max(self._numbers["limit"], 2), len(self._table)
        lowest = min(abs(logmap), limit - 2) if abs(logmap) > 1 else 0
        if logmap < -1:
            text, pace = _ROOT, (colours - 2) / math.sqrt(limit - lowest)
        else:
            text = _LOGARITHM if logmap > 0 else _OLD_LOGARITHM
            pace = (colours - (2 if lowest else 1)) / math.log(limit - lowest)
        self._numbers |= {"lowest": lowest, "pace": pace}
        return f"v = min(v, limit)\n{text}"
