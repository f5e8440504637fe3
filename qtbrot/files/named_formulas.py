"""The formula that the words round a place name, such as "a Nova fractal" or "power = 3"."""

import re
from collections.abc import Iterable
from functools import cache

from qtbrot.scene.catalogue import catalogue
from qtbrot.scene.formula import ESCAPE_FAMILIES, FAMILIES, TYPED, Formula
from qtbrot.scene.numbers import shorten

_OTHER_NAMES = {"mandelbar": "tricorn", "multibrot": "mandelbrot", "lambda": "logistic"}
# Others, such as Spider and Heart, are also what people call places in the Mandelbrot set.
_ONLY_A_FORMULA = re.compile("burningship|tricorn|mandelbar|perpendicular.")
_LABEL = r"(?:formula|fractal|type) ?[:=] ?"
_KIND = r" (?:fractal|set|formula)\b"


def formula_named_in(words: str) -> tuple[Formula, list[str]]:
    """With notices. `words` are in lower case. Where they name none it is the Mandelbrot set."""
    names = _names()
    any_name = _one_of(names)
    sure = _one_of(title for title in names if _ONLY_A_FORMULA.search(title))
    words = re.sub("[-_]", " ", words)
    found = re.findall(
        rf"{_LABEL}({any_name})|({any_name})(?={_KIND})|(?={sure})({any_name})", words
    )
    named = [names[_joined("".join(groups))] for groups in found]
    if name := next((each for each in named if each != "mandelbrot"), None):
        formula = Formula().renamed(name)
        if name in ESCAPE_FAMILIES:
            return formula, []
        return formula, [f"it opens as qtbrot's {formula.title}, and other programs' may differ"]
    if named:
        return Formula(), []
    labelled = re.search(rf"{_LABEL}(?!mandel\b|mandelbrot)(\S[^\n,;]*)", words)
    mentioned = "mandelbrot" not in words and re.search(rf"({any_name}|\bmagnet\b)", words)
    if other := labelled or mentioned:
        return Formula(), [f"it mentions {shorten(other[1])!r}, but opens as the Mandelbrot set"]
    return Formula(), []


@cache
def _names() -> dict[str, str]:
    """Formulas' names, by their names and titles without spaces or hyphens."""
    titles = {each.title: name for name, each in (FAMILIES | catalogue()).items() if name != TYPED}
    spellings = titles | {name: name for name in titles.values()} | _OTHER_NAMES
    return {_joined(spelling): name for spelling, name in spellings.items()}


def _joined(title: str) -> str:
    return re.sub(r"[\W_]", "", title.lower())


def _one_of(titles: Iterable[str]) -> str:
    """A pattern that allows a space anywhere, and prefers Celtic Tricorn to Celtic."""
    longest_first = sorted(titles, key=len, reverse=True)
    return rf"\b(?:{'|'.join(' ?'.join(title) for title in longest_first)})\b"
