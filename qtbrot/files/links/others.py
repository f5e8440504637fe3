"""Links of viewers that are not known, put into the words that free text uses for a place."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from qtbrot.files.links.link import WebLink, links_in

_NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?"
_CENTRE = r"(?:c|cent(?:er|re)|pos(?:ition)?|offset)?[_.-]?"
# A key takes the first meaning that is still free, so `i` is the limit if `im` is there too.
_KEYS = (
    ("re", rf"{_CENTRE}(?:x|re|real)|x(?:0|c|cent(?:er|re)|pos)"),
    ("im", rf"{_CENTRE}(?:y|im|imag|imaginary)|y(?:0|c|cent(?:er|re)|pos)"),
    ("re", "c?r"),
    ("im", "c?i"),
    ("xmin", "x_?min|min_?x"),
    ("xmax", "x_?max|max_?x"),
    ("ymin", "y_?min|min_?y"),
    ("ymax", "y_?max|max_?y"),
    ("zoom", r"zoom(?:_?(?:factor|level))?"),
    ("zoom", "z"),
    ("height", "height"),
    ("size", "size|span|width|w|diameter"),
    ("radius", "radius|r"),
    ("scale", "scale"),
    ("magnification", "magnification|magn?"),
    ("iterations", r"(?:max[_-]?)?(?:iter(?:ation)?s?|its?)|limit"),
    ("iterations", "i"),
    ("power", "power|pow|exponent|exp|degree"),
    ("rotation", "rotation|rotate|angle"),
    ("formula", "formula|fractal|type|set"),
)
_POINT_KEY = re.compile(r"c|cent(?:er|re)|pos(?:ition)?|loc(?:ation)?|lookat|xy")
_POINT = re.compile(rf"[(\[]?({_NUMBER})(?:[, _] ?|(?=[+-]))({_NUMBER})[ij]?[)\]]?")
_IN_PATH = re.compile(rf"[@#/?]({_NUMBER})[,/;]({_NUMBER})((?:[,/;]{_NUMBER})*+)")
_SIZES = {"zoom", "height", "size", "radius", "scale", "magnification"}


class LinkInWords(NamedTuple):
    words: str
    notices: list[str]


def links_in_words(text: str) -> Iterator[LinkInWords]:
    """Each link that has a centre."""
    return filter(None, map(_in_words, links_in(text)))


def _in_words(link: WebLink) -> LinkInWords | None:
    meant: dict[str, str] = {}
    used, notices = set(), []
    for key, value in link.values.items():
        if not meant and _POINT_KEY.fullmatch(key) and (point := _POINT.fullmatch(value)):
            meant |= {"re": point[1], "im": point[2]}
            used.add(key)
    for meaning, pattern in _KEYS:
        for key, value in link.values.items():
            is_one_value = meaning == "formula" or re.fullmatch(r"[-+.\de^]+x?", value)
            if (
                meaning not in meant
                and key not in used
                and re.fullmatch(pattern, key)
                and is_one_value
            ):
                meant[meaning] = value
                used.add(key)
    if not (meant.keys() >= {"re", "im"} or meant.keys() >= {"xmin", "xmax", "ymin", "ymax"}):
        points = (each for each in _IN_PATH.finditer(link.rest) if "." in each[1] + each[2])
        if not (point := next(points, None)):
            return None
        meant |= {"re": point[1], "im": point[2]}
        if point[3]:
            notices.append(
                f"ignored in the link, since their meaning is not known: {point[3][1:80]}"
            )
    if meant.keys() & _SIZES:
        notices.append(
            "each viewer counts zoom in its own way, so this view may be nearer or further"
        )
    words = "\n".join(f"{meaning} = {value}" for meaning, value in meant.items())
    return LinkInWords(words, [*notices, *link.unused(used)])
