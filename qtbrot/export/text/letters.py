"""What Unicode says about a text. A letter is what a reader takes for one: a grapheme cluster."""

import re
import unicodedata
from collections.abc import Container
from functools import lru_cache

import bidi
import regex
import uharfbuzz as hb

_LETTER = regex.compile(r"\X")
_NEEDS_NO_GLYPH = regex.compile(r"[\p{Default_Ignorable_Code_Point}\p{Cc}\p{Zl}\p{Zp}]")
_EMOJI = regex.compile(r"(?!.*\uFE0E)(?:\p{Emoji_Presentation}|.*[\uFE0F\p{Emoji_Modifier}])")
_NEEDS_SHAPING = regex.compile(
    r"[^\p{Latin}\p{Greek}\p{Cyrillic}\p{Common}]"
    r"|[\p{M}\p{Default_Ignorable_Code_Point}\p{Bidi_Class=AL}\p{Bidi_Class=AN}]"
)
_LANGUAGES = {
    "ja": regex.compile(r"[\p{Hiragana}\p{Katakana}]"),
    "ko": regex.compile(r"\p{Hangul}"),
    "zh": regex.compile(r"\p{Han}"),
}
_LEVEL = re.compile(r"Level\(\s*(\d+)")


def letters_of(text: str) -> list[str]:
    return _LETTER.findall(text)


def is_covered(letter: str, code_points: Container[int]) -> bool:
    """HarfBuzz composes or decomposes a letter to suit its font, so either form will do."""
    visible = _NEEDS_NO_GLYPH.sub("", letter)
    forms = visible, unicodedata.normalize("NFC", visible), unicodedata.normalize("NFD", visible)
    return any(all(ord(each) in code_points for each in form) for form in forms)


def is_emoji(letter: str) -> bool:
    """Whether it is meant to be a picture in colour."""
    return bool(_EMOJI.match(letter))


def needs_shaping(text: str) -> bool:
    """Whether it takes more than one glyph for each character, from left to right."""
    return bool(_NEEDS_SHAPING.search(text))


@lru_cache(maxsize=4096)
def script_of(letter: str) -> str | None:
    """Its ISO 15924 code, or None for what all scripts share, such as digits and spaces."""
    buffer = hb.Buffer()
    buffer.add_str(letter)
    buffer.guess_segment_properties()
    return buffer.script or None


def language_of(text: str) -> str:
    """As far as it decides the forms of Han characters. HarfBuzz would ask the computer."""
    return next((name for name, sign in _LANGUAGES.items() if sign.search(text)), "und")


def runs_right_to_left(paragraph: str) -> bool:
    return bool(paragraph and bidi.get_base_level(paragraph))


def bidi_levels(line: str, *, right_to_left: bool) -> list[int]:
    """For each character, by Unicode's bidirectional algorithm. Odd levels run right to left."""
    # python-bidi gives its levels only in a report, which has one for each byte of UTF-8.
    report = bidi.get_display(line, base_dir="R" if right_to_left else "L", debug=True)
    by_byte = _LEVEL.findall(report.rpartition("levels: [")[2])
    starts = (at for at, byte in enumerate(line.encode()) if not 0x80 <= byte < 0xC0)
    return [int(by_byte[at]) for at in starts]
