"""Fractint's inside and outside colourings as layers. Each computes the number of a colour.

In their texts `m` is Fractint's count, which is `ahead` fewer than qtbrot's, and `w` is its last z.
"""

import math
import re
from typing import NamedTuple

from qtbrot.files.foreign.colours import Levels, colour
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.fractint_settings import limit_of, release_of
from qtbrot.files.foreign.layers import LAST_ITERATE, PaletteRing, flat_layer, last_where
from qtbrot.scene.layer import Layer
from qtbrot.scene.palette import Palette

# It looks at no iterate before its own first, which in a Mandelbrot set is z_2.
_FMOD = last_where("(k > unseen and SIZE < proximity)", "SIZE") + " * colours / proximity"
# What stands for SIZE there, by the shape of the bailout test.
_SIZES = {
    "real": "re(z)^2",
    "imag": "im(z)^2",
    "or": "max(re(z)^2, im(z)^2)",
    "manh": "(|re(z)| + |im(z)|)^2",
    "manr": "(re(z) + im(z))^2",
}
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
# Old versions measured only the first iterate in the types whose own step does not measure z.
_OF_THE_FIRST_ITERATE = {"bof60": "75 * first(k > 0, |z|)", "bof61": "2"}
_WITHOUT_SIZES = "formula", "mandelfn", "lambdafn"
OUTSIDES = {
    "iter": "m",
    "real": "m + trunc(re(w)) + 7",
    "imag": "m + trunc(im(w)) + 7",
    "mult": "im(w) == 0 ? m : m * re(w) / im(w)",
    "summ": "m + trunc(re(w) + im(w))",
    "atan": _ATAN.format("w"),
    "fmod": _FMOD,
    "tdis": "total(k > unseen ? |z - previous| : 0)",
}

_SECTOR = "floor(sectors * mod(arg(w) / (2pi), 1)) + first_sector"
_POTENTIAL = """height = sqrt(max(log(norm(w)), 0)) * exp(-(m + 2) * log(2) / 2)
v = floor(min(max(top - height * steepness - 1, 1), colours - 1))"""
_OLD_HALVES = "(re(w) * im(w) < 0) + first_sector"
_ROOT_NUMBER = "mod(round(arg(z) * roots / (2pi)), roots)"
_NEAR_AN_AXIS = "k > unseen and min(|re(z)|, |im(z)|) < proximity"
_CROSS = f"first({_NEAR_AN_AXIS}, |re(z)| < proximity ? 2 : 6)"
_BIOMORPH = "min(|re(z)|, |im(z)|) < bailout"
_LOGARITHM = """u = v - lowest
v = u <= 1 ? 1 : (u <= pace * log(u) ? u + lift : floor(pace * log(u)) + 1)"""
_OLD_LOGARITHM = "v = floor(pace * log(max(v, 1))) + 1"
_ROOT = "u = v - lowest\nv = u <= 0 ? 1 : (u <= pace^2 ? u : floor(pace * sqrt(u))) + 1"
_LOGMAP_WORDS = {"y": 1, "yes": 1, "n": 0, "no": 0, "o": -1, "old": -1}
_AUTOMATIC_LOGMAP = 2  # Its lowest count comes from the picture's edges.
_LAST_WITH_180_ANGLES = 2002  # A version. Later ones spread half a turn over every colour.
_FIRST_WITH_FRESH_SIZES = 1826  # The version that measured every iterate for bof60 and bof61.
_FIRST_WITH_HALF_PLANES = 1827  # Before this version, decomp=2 coloured alternate quadrants.
_LAST_WITH_LOGMAP_TABLE = 1920  # Up to this version, a logmap left colour 0 as it was.
_FIRST_WITHOUT_COLOUR_0 = 1961  # Before this version, a number out of range gave colour 0.
_FIRST_WITH_EVEN_LOGMAP = 2002  # Before this version, a logmap's first steps were one higher.
_FINEST_SECTORS = 256  # Only exactly this number gives as many. Any larger one gives half.


class Counting(NamedTuple):
    """How Fractint's count and last z follow from qtbrot's."""

    radius: float
    ahead: int = 0
    unseen: int = 0
    """How many of qtbrot's first iterates it does not look at."""
    step: str = ""
    """For a built-in formula, the step from #. qtbrot may end its orbits before Fractint looks."""
    has_first_band: bool = False
    """Whether orbits are in view that end within `ahead` steps, which all count as 1."""
    attracted: str = ""
    """The condition that an orbit has ended at an attractor, if there is one."""
    roots: int = 0
    """For Newton's basins, where a root's number takes the place of the count."""
    is_striped: bool = False


def is_colour_number(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,3}", text))


def logmap_of(fields: Fields) -> int | None:
    """0 if there is none, and None for one that depends on the picture."""
    text = fields.text("logmap", 0)
    number = _LOGMAP_WORDS[text] if text in _LOGMAP_WORDS else fields.whole("logmap")
    return None if abs(number) == _AUTOMATIC_LOGMAP else number


def colours_in_half_turn(fields: Fields, colours: int) -> int:
    return colours if release_of(fields) > _LAST_WITH_180_ANGLES else 180


def sectors_of(fields: Fields) -> int:
    """Of its decomposition, or 0. It halves the circle as often as the given number allows."""
    given = fields.whole("decomp 1")
    if given <= 0 or given in (2, _FINEST_SECTORS):
        return max(given, 0)
    return min(max(1 << given.bit_length() - 1, 4), _FINEST_SECTORS // 2)


class FractintLayers:
    """For one entry. `palette` is its `table` without the first colour."""

    def __init__(
        self, fields: Fields, table: list[Levels], palette: Palette, counting: Counting
    ) -> None:
        self._table, self._ring = table, PaletteRing(palette, 1, len(palette.stops))
        self.counting, self._release = counting, release_of(fields)
        is_old = self._release < _FIRST_WITH_FRESH_SIZES
        self._keeps_first_size = is_old and fields.get("type") in _WITHOUT_SIZES
        self._size = _SIZES.get(fields.text("bailoutest", "mod"), "norm(z)")
        self._numbers: dict[str, float] = {
            "ahead": counting.ahead,
            "unseen": counting.unseen,
            "roots": counting.roots,
            "limit": limit_of(fields),
            "colours": len(table),
            "half_turn": colours_in_half_turn(fields, len(table)),
            "proximity": abs(fields.number("proximity", 0.01)),
            "sectors": sectors_of(fields),
            "first_sector": int(len(table) > fields.whole("decomp 1")),
            "top": int(fields.number("potential 1")),
            "steepness": fields.number("potential 2"),
            "out_of_range": int(self._release >= _FIRST_WITHOUT_COLOUR_0),
        }
        self._mapping = self._read_logmap(logmap_of(fields) or 0)

    def inside(self, name: str) -> Layer:
        """Clear for colour 0, which is not in the palette and must be the interior's own."""
        value = (_OF_THE_FIRST_ITERATE if self._keeps_first_size else {}).get(name, INSIDES[name])
        return self._layer(f"Inside: {name}", f"v = floor({value})", "inside")

    def outside(self, name: str) -> list[Layer]:
        """By one of OUTSIDES, "decomp" or "potential". Colour 0 lies beneath, if it can occur."""
        if name == "decomp":
            title, has_colour_0 = "Decomposition", not self._numbers["first_sector"]
        elif name == "potential":
            title, has_colour_0 = "Potential", False
        elif name == "iter":
            title, has_colour_0 = "Roots" if self.counting.roots else "Logarithmic map", False
        else:
            title = f"Outside: {name}"
            has_colour_0 = name == "fmod" or not self._numbers["out_of_range"]
        beneath = [self.flat("Colour 0", 0)] if has_colour_0 else []
        return [*beneath, self._layer(title, self._outside_steps(name))]

    def first_band(self, name: str) -> list[Layer]:
        """What the scene's own colours get wrong: the orbits that end before Fractint counts 1."""
        if not self.counting.has_first_band:
            return []
        return [self._layer("First band", f"{self._outside_steps(name)}\nv = n > ahead ? 0 : v")]

    def fixed_outside(self, number: int) -> list[Layer]:
        """Orbits that end at an attractor keep the colours of their counts."""
        if not self.counting.attracted:
            return [self.flat("Outside", number)]
        counted = self.outside("iter") if self._mapping else []
        return [*counted, self.flat("Outside", number, f"not ({self.counting.attracted})")]

    def cross(self) -> Layer:
        """An orbit stops at an axis even if it would have escaped."""
        return self._ring.layer("Epsilon cross", _CROSS, self._numbers, "both")

    def biomorph(self, number: int) -> Layer:
        return self.flat("Biomorph", number, _BIOMORPH)

    def flat(self, name: str, number: int, condition: str = "n >= 0") -> Layer:
        return flat_layer(name, colour(self._table[number % len(self._table)]), condition, {})

    def _outside_steps(self, name: str) -> str:
        if name == "decomp":
            is_old = self._numbers["sectors"] == 2 and self._release < _FIRST_WITH_HALF_PLANES
            return f"{self._last_z()}\nv = {_OLD_HALVES if is_old else _SECTOR}"
        if name == "iter":
            return f"v = {self._count()}"
        known = f"m = {self._count()}\n{self._last_z()}"
        if name == "potential":
            return f"{known}\n{_POTENTIAL}"
        steps = f"{known}\nv = floor({OUTSIDES[name]})"
        return steps if name == "fmod" else f"{steps}\nv = v < 1 or v > limit ? out_of_range : v"

    def _count(self) -> str:
        if self.counting.is_striped:
            return f"1 + mod({_ROOT_NUMBER}, 8) + 8 * mod(n, 2)"
        return f"1 + {_ROOT_NUMBER}" if self.counting.roots else "max(n - ahead, 1)"

    def _last_z(self) -> str:
        """A built-in orbit that ended too early is given the steps that Fractint would take."""
        if not (self.counting.has_first_band and self.counting.step):
            return "w = z"
        stepped = self.counting.step.replace("#", "w")
        return f"w = z\nw = n > 0 ? w : {stepped}\nw = n > unseen or unseen < 1 ? w : {stepped}"

    def _layer(self, name: str, steps: str, region: str = "outside") -> Layer:
        steps = steps.replace("SIZE", self._size)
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
        lift = int(lowest > 0 and self._release < _FIRST_WITH_EVEN_LOGMAP)
        self._numbers |= {"lowest": lowest, "pace": pace, "lift": lift}
        if self._release <= _LAST_WITH_LOGMAP_TABLE:
            return f"given = v\nv = min(v, limit)\n{text}\nv = given < 1 ? 0 : v"
        return f"v = min(v, limit)\n{text}"
