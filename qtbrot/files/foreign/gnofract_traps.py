"""The orbit traps of Gnofract 4D's standard.ucl: a shape, a pick of iterates, and a value.

In the texts, `w` is an iterate as the trap sees it, and `d` its distance from the shape. Each table
is in the order of that program's choices, since a file gives their numbers.
"""

from typing import NamedTuple

from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.layers import Numbers, last_where
from qtbrot.scene.numbers import parse_float

TURNS = "mod(arg({}) / (2pi), 1)"


class GnofractIndex(NamedTuple):
    """A colouring's text and its numbers. It is clear where that program shows a solid colour."""

    text: str
    numbers: Numbers

    @property
    def may_be_solid(self) -> bool:
        return "clear" in self.text

    @property
    def has_total(self) -> bool:
        """Inside the set qtbrot adds up one cycle, where that program goes on to the limit."""
        return "total(" in self.text


_FRAME = """u = (z - centre) * exp(i * angle * pi / 180)
x = re(u); y = aspect * im(u); w = (x, y)"""

_SHAPES = {
    "point": "|w|",
    "ring": "abs(|w| - size)",
    "ring 2": "abs(norm(w) - size^2)",
    "egg": "(|w - (0, 2 * size)| + |w| * order / 2) / 4",
    "hyperbola": "abs(x * y - size)",
    "hypercross": "abs(x * y)",
    "cross": "min(|x|, |y|)",
    "astroid": "(|x|^order + |y|^order)^(order < 0 ? -1 : 1)",
    "diamond": "|x| + |y|",
    "rectangle": "max(|x|, |y|)",
    "box": "abs(max(|x|, |y|) - size)",
    "lines": "abs(|y| - size)",
    "waves": "abs(abs(y + sin(x * frequency) * order / 4) - size)",
    "mirrored waves": "abs(|y| - size + sin(x * frequency) * order / 4)",
    "mirrored waves 2": "abs(|y| - abs(size - sin(x * frequency) * order / 4))",
    "radial waves": "abs(|w| * (1 - sin(arg(w) * frequency) * order / 8) - size)",
}

# Each is given a term, and gives 0 if it picks no iterate.
_PICKS = {
    "closest": "at_least(d, {0})",
    "farthest": "(caught ? at_most(d < threshold ? d : -1, {0}) : 0)",
    "first": "(caught ? first(d < threshold, {0}) : 0)",
    "last": last_where("d < threshold", "{0}"),
    "sum": "total(d < threshold ? {0} : 0)",
    "average": "(total(d < threshold ? {0} : 0) / max(total(d < threshold), 1))",
}
_IN_THRESHOLDS = _PICKS["first"], _PICKS["last"]  # These measure a distance against the threshold.
_SUMS = _PICKS["sum"], _PICKS["average"]

_VALUES = {
    "distance": "{d}",
    "magnitude": "abs({w})",
    "real": "abs(re({w}))",
    "imaginary": "abs(im({w}))",
    "angle to trap": TURNS.format("{w}"),
    "angle to trap 2": TURNS.format("{z} - centre"),
    "angle to origin": TURNS.format("{z}"),
    "angle to origin 2": "arg(fold({z})) * 3.6 / pi",
    "iteration": "{k} / limit",
}


def orbit_trap(given: Fields) -> GnofractIndex | None:
    """None for a choice that qtbrot lacks."""
    shape, pick = enum_choice(given, "trapshape", _SHAPES), enum_choice(given, "traptype", _PICKS)
    value = enum_choice(given, "trapcolor", _VALUES)
    if not (shape and pick and value):
        return None
    picked = {name: pick.format(name) for name in "dwzk"}
    if pick in _IN_THRESHOLDS:
        picked["d"] += " / threshold"
    if pick in _SUMS:
        picked["k"] = _PICKS["last"].format("k")
    index = value.format(**picked)
    if given.switch("solidcolor"):
        index = f"caught ? {index} : clear"
    text = "\n".join([_FRAME, f"d = {shape}", "caught = least(d) < threshold", index])
    return GnofractIndex(text, _numbers(given))


def enum_choice(given: Fields, key: str, table: dict[str, str]) -> str | None:
    """What a table has for a parameter, which is a choice's name or its number."""
    numbered = {str(number): each for number, each in enumerate(table.values())}
    return (numbered | table).get(given.text(key, 0))


def _numbers(given: Fields) -> Numbers:
    re, _, im = given.text("trapcenter", 0).strip("()").partition(",")
    return {
        "centre": complex(parse_float(re, "trapcenter"), parse_float(im or "0", "trapcenter")),
        "angle": given.number("angle"),
        "aspect": given.number("aspect", 1),
        "size": given.number("diameter", 1),
        "order": given.number("traporder", 4),
        "frequency": given.number("trapfreq", 1),
        "threshold": given.number("threshold", 0.25),
    }
