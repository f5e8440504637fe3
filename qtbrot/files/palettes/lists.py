"""Lists of colours: hexadecimal, in CSS's functions or by name, and links that spell them out."""

import re
from collections.abc import Sequence
from itertools import pairwise
from urllib.parse import unquote

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign.colours import check_count
from qtbrot.files.palettes.building import (
    FULL_LEVEL,
    SharedColour,
    as_positions,
    is_numbering,
    is_rising,
    ring_of,
)
from qtbrot.files.palettes.notation import FUNCTION, css_colour, in_srgb, is_css_colour
from qtbrot.scene.numbers import shorten

_HEX = "[0-9a-f]"
_LONG_HEX = rf"(?:{_HEX}{{8}}|{_HEX}{{6}})"
# After a word, as in "Palette #123", a few digits are a number.
_SHORT_HEX = rf"(?!(?<=[a-z] #)\d++\b){_HEX}{{3,4}}"
_MARKED = re.compile(rf"(?<!&)#(?:{_LONG_HEX}|{_SHORT_HEX})\b|\b0x{_LONG_HEX}\b|{FUNCTION}")
_MISTYPED = re.compile(rf"#(?={_HEX}*+[g-z]?{_HEX}*+\b)(?=[a-z]*+\d)(?!{_LONG_HEX}\b)\w{{5,9}}\b")
_BARE = re.compile(rf"(?<![\w.]){_LONG_HEX}(?!\w|\.\w)")
_LINK = re.compile(r"(?:https?://|\b(?:coolors|colorhunt)\.co)\S++")
_IN_LINK = re.compile(
    rf"(?<![\w.])(?:#?{_HEX}{{6}}[-,_]){{1,4096}}#?{_HEX}{{6}}(?![\w.])"
    rf"|(?<=/palette/)(?:{_HEX}{{6}}){{2,}}\b"
)
_COMMENT_LINE = re.compile(r"^(?:;|//|# |#$).*", re.MULTILINE)
_POSITION = re.compile(r"(?<![\w.-])(\d++\.?\d*+|\.\d++)(%?)(?![\w.])")
_LABELLED_POSITION = re.compile(rf"""\b(?:offset|position|pos)["' :=]++{_POSITION.pattern}""")
_SEPARATORS = re.compile(r"""[\s,;|"'\[\](){}-]++""")
_OPAQUE = "ff"


def read_link(text: str, name: str) -> Contents | None:
    """As of Coolors and Color Hunt. The link is only read, and never visited."""
    for link in _LINK.findall(text.lower()):
        if found := _IN_LINK.search(unquote(link)):
            return _read_words(re.findall(rf"{_HEX}{{6}}", found[0]), name)
    return None


def read_marked(text: str, name: str) -> Contents | None:
    """Colours that a # or a function marks as such, among any other words."""
    text = _without_comments(text)
    found = list(_MARKED.finditer(text))
    if not found:
        return None
    check_count(len(found))
    if len(words := _only_colours(text)) > len(found):  # Some are names, or bare digits.
        return _read_words(words, name)
    if len(found) == 1 and _SEPARATORS.sub("", _MISTYPED.sub("", _MARKED.sub("", text))):
        return None
    if mistyped := _MISTYPED.search(text):
        raise InputError(f"{mistyped[0]!r} is not a colour; write six digits, as in #2a9d8f")
    found = _without_restatements(found)
    return _read_words([each[0] for each in found], name, _positions_beside(found))


def read_unmarked(text: str, name: str) -> Contents | None:
    """Bare hexadecimal digits or colours' names, perhaps below a title."""
    text = _without_comments(text)
    if len(words := _only_colours(text)) > 1:
        return _read_words(words, name)
    lines = [line for line in text.split("\n") if _SEPARATORS.sub("", line)]
    first = next((k for k, line in enumerate(lines) if _BARE.search(line)), len(lines))
    words = _BARE.findall("\n".join(lines))
    others = [line for line in lines[first:] if not _BARE.search(line)]
    if len(words) < 2 or len(others) >= len(words) or all(word.isdigit() for word in words):
        return None
    for line in others:
        if re.search(r"\d", line) and len(_SEPARATORS.split(line.strip())) == 1:
            raise InputError(f"{shorten(line)!r} is not a colour; write six digits, as in 2a9d8f")
    return _read_words(words, name)


def _without_comments(text: str) -> str:
    return _LINK.sub("", _COMMENT_LINE.sub("", text.lower()))


def _only_colours(text: str) -> list[str]:
    """The words of a text, if every one is a colour."""
    words = re.findall(rf"{FUNCTION}|#?[^\s,;|\"'\[\](){{}}#-]++", text)
    return words if all(map(_is_colour, dict.fromkeys(words))) else []


def _is_colour(word: str) -> bool:
    if _BARE.fullmatch(word) or _MARKED.fullmatch(word):
        return True
    return word.isalpha() and is_css_colour(word)


def _without_restatements(found: list[re.Match[str]]) -> list[re.Match[str]]:
    """A line may give its colour twice, as in "Teal: #008080, rgb(0, 128, 128)"."""
    kept = found[:1]
    for before, each in pairwise(found):
        on_one_line = "\n" not in each.string[before.end() : each.start()]
        is_other_notation = on_one_line and before[0][0] != each[0][0]
        if not (is_other_notation and _is_same(before[0], each[0])):
            kept.append(each)
    return kept


def _is_same(first: str, second: str) -> bool:
    """Up to the rounding of a hue and two percentages, which is a few levels."""
    pairs = zip(_colour(first).levels, _colour(second).levels, strict=True)
    return all(abs(a - b) <= FULL_LEVEL / 64 for a, b in pairs)


def _positions_beside(found: list[re.Match[str]]) -> Sequence[float] | None:
    """If a number stands before every colour or after every one, and they are positions."""
    text = found[0].string
    edges = [
        text.rfind("\n", 0, found[0].start()) + 1,
        *(edge for each in found for edge in each.span()),
        (text + "\n").index("\n", found[-1].end()),
    ]
    position = _LABELLED_POSITION if _LABELLED_POSITION.search(text) else _POSITION
    gaps = [position.findall(text[a:b]) for a, b in zip(edges[::2], edges[1::2], strict=True)]
    for beside in gaps[:-1], gaps[1:]:
        if all(len(numbers) == 1 for numbers in beside):
            values = [float(number) / (100 if percent else 1) for ((number, percent),) in beside]
            # Other numbers, such as the 100 to 900 of a design's shades, are only names.
            spans_gradient = values[0] == 0 or values[-1] <= 1
            if is_rising(values) and spans_gradient and not is_numbering(values):
                return as_positions(values)
    return None


def _read_words(words: list[str], name: str, positions: Sequence[float] | None = None) -> Contents:
    check_count(len(words))
    notices: tuple[str, ...] = ()
    if _has_opacity_first(words):
        words = [word[-6:] + word[-8:-6] if _eight_digits(word) else word for word in words]
        notices = ("its colours of eight digits were read as AARRGGBB, since all begin with FF",)
    return Contents(None, ring_of(name, [_colour(word) for word in words], positions), notices)


def _eight_digits(word: str) -> str:
    found = re.fullmatch(rf"(?:#|0x)?({_HEX}{{8}})", word)
    return found[1] if found else ""


def _has_opacity_first(words: list[str]) -> bool:
    """CSS puts the opacity last. Android, Qt and Paint.NET put it first."""
    long = [digits for word in words if (digits := _eight_digits(word))]
    if all(digits.endswith(_OPAQUE) for digits in long):
        return False
    is_css = all(word.startswith("#") for word in words if _eight_digits(word))
    if all(digits.startswith(_OPAQUE) for digits in long):
        # Among colours of six digits, one of eight is there to be translucent.
        return not is_css or len(long) == len(words)
    if not is_css:
        raise InputError(
            "its colours of eight digits could be RRGGBBAA or AARRGGBB; write them as #RRGGBBAA"
        )
    return False


def _colour(word: str) -> SharedColour:
    digits = word.removeprefix("0x")
    return in_srgb(css_colour(f"#{digits}" if _BARE.fullmatch(digits) else word))
