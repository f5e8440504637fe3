"""GMT's .cpt: a row for each stretch, with a position and a colour for each of its two ends.

The rows B, F and N colour values that lie outside the table or are missing. A ring has none.
"""

import re
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign.colours import check_count
from qtbrot.files.palettes.building import FULL_LEVEL, SharedColour, ring_of, stretched
from qtbrot.files.palettes.notation import css_colour, from_model, in_srgb
from qtbrot.scene.numbers import check_range, parse_small, shorten

_POSITION = r"[-+]?[\d.]++(?:e[-+]?\d++)?"
_JOINED_LEVELS = r"[\d.]++(?:[/-][\d.]++){2,3}"
# Rows of eight numbers have no sign of their own. They are told from other tables by that count.
SIGN = "|".join(
    [
        r"# *color_model\b",
        rf"(?:{_POSITION}[ \t]++{_JOINED_LEVELS}\b[ \t]*+){{2}}",
        rf"{_POSITION}\s++[a-z]\w++\s++(?P<end>{_POSITION})\s++[a-z].*+\n(?P=end)\s++[a-z]",
        r"b[ \t]++[\w#].*+\nf[ \t]++[\w#]",
    ]
)

_MODEL = re.compile(r"color_model\s*=\s*\+?(\w+)")
_NOT_A_ROW = re.compile(r"#|[bfn]\s|[\s,;]*$")
_ANNOTATION = re.compile(r"(?:\s[lub])?\s*(?:;.*|\s#\s.*)?$")
_CHANNELS = {"rgb": 3, "hsv": 3, "cmyk": 4}
_PERCENT = 100
_HUE_STEP = 30  # Degrees between the stops that follow a stretch round the hues.


class _CptColour(NamedTuple):
    model: str
    channels: list[float]
    opacity: float = 1.0

    def shared(self) -> SharedColour:
        if self.model == "rgb":
            for level in self.channels:
                check_range(level, 0, FULL_LEVEL + 1, "a level")
            return SharedColour(self.channels, self.opacity)
        scale = _PERCENT if self.model == "cmyk" else 1
        levels = from_model(self.model, [each / scale for each in self.channels]).levels
        return SharedColour(levels, self.opacity)


def read(text: str, name: str) -> Contents:
    text = text.lower()
    model = found[1] if (found := _MODEL.search(text)) else "rgb"
    if model not in _CHANNELS:
        raise InputError(f"its colour model must be RGB, HSV or CMYK, not {shorten(model)!r}")
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if not _NOT_A_ROW.match(line)]
    check_count(len(lines))
    stops: list[tuple[float | None, SharedColour]] = []
    for number, line in lines:
        try:
            stops += _stops(line, model)
        except InputError as error:
            raise InputError(f"in line {number}, {error}") from None
    positions = [position for position, _ in stops if position is not None]
    if 0 < len(positions) < len(stops):
        raise InputError("some of its rows have two colours and others one; is it cut short?")
    colours = [colour for _, colour in stops]
    return Contents(None, ring_of(name, colours, stretched(positions) if positions else None))


def _stops(line: str, model: str) -> list[tuple[float | None, SharedColour]]:
    """A row of a table of categories has a key and one colour, and so no position."""
    words = _ANNOTATION.sub("", " ".join(line.split())).replace(", ", " ").split()
    if len(words) == 1:
        words = words[0].split(",")
    if len(words) == 2:
        return [(None, _colour(words[1:], model).shared())]
    if len(words) not in (4, 2 + 2 * _CHANNELS[model]):
        raise InputError(f"{shorten(line)!r} must be a position and a colour, twice")
    middle = len(words) // 2
    start, end = (parse_small(words[k], "a position") for k in (0, middle))
    if end < start:
        raise InputError(f"{shorten(line)!r} must end at a higher position than it starts")
    first, last = _colour(words[1:middle], model), _colour(words[middle + 1 :], model)
    between = _round_hues(first, last) if model == first.model == last.model == "hsv" else []
    colours = [first, *between, last]
    step = (end - start) / (len(colours) - 1)
    positions = [*(start + k * step for k in range(len(colours) - 1)), end]
    return [(at, colour.shared()) for at, colour in zip(positions, colours, strict=True)]


def _colour(words: list[str], model: str) -> _CptColour:
    """Levels in columns, or one word: r/g/b, h-s-v, c/m/y/k, a grey, #rrggbb or a name."""
    if len(words) > 1:
        return _CptColour(model, _numbers(words))
    word, _, transparency = words[0].partition("@")
    opacity = 1 - parse_small(transparency or "0", "a transparency") / _PERCENT
    if re.fullmatch(_JOINED_LEVELS, word):
        channels = _numbers(re.split("[/-]", word))
        written = "cmyk" if len(channels) == _CHANNELS["cmyk"] else "hsv" if "-" in word else "rgb"
        return _CptColour(written, channels, opacity)
    if word == "-":  # The stretch is not painted.
        return _CptColour("rgb", [0, 0, 0], 0)
    if re.fullmatch(_POSITION, word):
        return _CptColour("rgb", _numbers([word] * 3), opacity)
    if grey := re.fullmatch(r"gr[ae]y(\d{1,3})", word):
        return _CptColour("rgb", [FULL_LEVEL * int(grey[1]) / _PERCENT] * 3, opacity)
    return _CptColour("rgb", list(in_srgb(css_colour(word)).levels), opacity)


def _numbers(words: list[str]) -> list[float]:
    return [parse_small(word, "a level") for word in words]


def _round_hues(first: _CptColour, last: _CptColour) -> list[_CptColour]:
    """The colours on the way from one hue to another, which may be most of a rainbow."""
    for end in first, last:
        check_range(end.channels[0], -360, 720, "a hue")
    steps = round(abs(last.channels[0] - first.channels[0]) / _HUE_STEP)
    ends = list(zip([*first.channels, first.opacity], [*last.channels, last.opacity], strict=True))
    mixes = ([a + (b - a) * k / steps for a, b in ends] for k in range(1, steps))
    return [_CptColour("hsv", mix[:-1], mix[-1]) for mix in mixes]
