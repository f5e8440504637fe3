"""The fonts in which a caption is set: its own, then others for the letters that it lacks.

Any thread may call these. The first letter that needs another font reads every installed one.
"""

from collections import defaultdict
from collections.abc import Container, Iterable
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import uharfbuzz as hb

from qtbrot.export.fonts import FontFile, find_fonts, font_paths, is_closed_set
from qtbrot.export.text.letters import is_covered, is_emoji, letters_of, script_of
from qtbrot.motion.caption import COUNTER, Caption

Fonts = tuple[FontFile, ...]

_COUNTER_LETTERS = "0123456789.e-"
_DRAWABLE_TABLES = {"glyf", "CFF ", "CFF2", "CBDT", "sbix"}
_EAST_ASIAN_SCRIPTS = "Hani", "Hira", "Kana", "Hang", "Bopo"  # They are mixed in one sentence.
_USUAL_WIDTH = 100  # Per cent.
# PANOSE describes a design in ten digits, within the OS/2 table.
_PANOSE_SERIF_AT = 33
_PANOSE_SPACING_AT = 35
_PANOSE_SANS = range(11, 16)
_PANOSE_MONOSPACED = 9


class FontTraits(NamedTuple):
    code_points: Container[int]
    has_colour: bool
    is_sans: bool
    is_called_sans: bool
    is_monospaced: bool
    is_italic: bool
    width: float
    weight: float


def fonts_for(caption: Caption) -> Fonts:
    """They are the same in every frame. Raises InputError if the caption's font is missing."""
    named = find_fonts(caption.font)
    return named if is_closed_set(caption.font) else _with_fallbacks(named[0], _text_of(caption))


@lru_cache(maxsize=4096)
def font_of_letter(letter: str, fonts: Fonts) -> FontFile | None:
    """The first that has it, or for an emoji the first that has it in colour."""
    having = [font for font in fonts if is_covered(letter, traits_of(font).code_points)]
    coloured = (font for font in having if traits_of(font).has_colour and is_emoji(letter))
    return next(coloured, having[0] if having else None)


def lacking_letters(caption: Caption) -> list[str]:
    """Those that no font has. Raises InputError if the caption's font is missing."""
    fonts, letters = fonts_for(caption), letters_of(_text_of(caption))
    # HarfBuzz makes any kind of space from the plain one.
    return [each for each in letters if not (each.isspace() or font_of_letter(each, fonts))]


@lru_cache(maxsize=64)
def traits_of(font: FontFile) -> FontTraits:
    return _traits(font.face())


def _text_of(caption: Caption) -> str:
    return caption.text.replace(COUNTER, _COUNTER_LETTERS)


@lru_cache(maxsize=1024)
def _with_fallbacks(first: FontFile, text: str) -> Fonts:
    """A script gets as few fonts as will do, so that its letters match one another."""
    by_script = defaultdict[str | None, list[str]](list)
    for letter in dict.fromkeys(letters_of(text)):
        if not (letter.isspace() or _serves(traits_of(first), letter)):
            script = script_of(letter)
            by_script["Hani" if script in _EAST_ASIAN_SCRIPTS else script].append(letter)
    fonts = [first]
    # Punctuation and symbols come last, since the font of their script probably has them.
    for script in sorted(by_script, key=lambda script: script is None):
        while best := _best_for(_unserved(by_script[script], fonts), traits_of(first), fonts):
            fonts.append(best)
    return tuple(fonts)


def _serves(font: FontTraits, letter: str) -> bool:
    return is_covered(letter, font.code_points) and (font.has_colour or not is_emoji(letter))


def _unserved(letters: Iterable[str], fonts: list[FontFile]) -> list[str]:
    return [each for each in letters if not any(_serves(traits_of(font), each) for font in fonts)]


def _best_for(letters: list[str], like: FontTraits, chosen: list[FontFile]) -> FontFile | None:
    """The installed font that serves most of them. An emoji without colour is better than none."""
    if not letters:
        return None
    absent = [letter for letter in letters if not font_of_letter(letter, tuple(chosen))]

    def gain(font: FontTraits) -> tuple[int, int]:
        served = sum(_serves(font, letter) for letter in letters)
        return served, sum(is_covered(letter, font.code_points) for letter in absent)

    others = [(font, traits) for font, traits in _candidates() if font not in chosen]
    others.sort(key=lambda other: _unlikeness(other[1], like))
    best = max(others, key=lambda other: gain(other[1]), default=None)
    return best[0] if best and any(gain(best[1])) else None


def _unlikeness(font: FontTraits, like: FontTraits) -> tuple[float, ...]:
    """What matters most comes first."""
    return (
        font.has_colour,
        font.is_italic != like.is_italic,
        font.is_monospaced != like.is_monospaced,
        font.is_sans != like.is_sans,
        abs(font.width - _USUAL_WIDTH),
        abs(font.weight - like.weight),
        font.is_called_sans != like.is_called_sans,  # Noto Sans Arabic, rather than Noto Kufi.
    )


@cache
def _candidates() -> list[tuple[FontFile, FontTraits]]:
    found = []
    for path in font_paths():
        with suppress(OSError, UnicodeError, hb.HarfBuzzError):  # One must not hide the others.
            face = hb.Face(hb.Blob.from_file_path(path))
            if _DRAWABLE_TABLES & set(face.table_tags) and not _has_only_boxes(path):
                found.append((FontFile(path, path.stat().st_mtime_ns), _traits(face)))
    return found


def _has_only_boxes(path: Path) -> bool:
    """macOS has a font that claims every character, and draws a labelled box for each."""
    return path.stem.casefold().startswith("lastresort")


def _traits(face: hb.Face) -> FontTraits:
    style, os2 = hb.Font(face).get_style_value, face.reference_table("OS/2").data
    has_panose = len(os2) > _PANOSE_SPACING_AT
    is_called_sans = "Sans" in (face.get_name(hb.OTNameIdPredefined.FONT_FAMILY, "en") or "")
    return FontTraits(
        code_points=face.unicodes,
        has_colour=face.has_color_png or face.has_color_layers or face.has_color_paint,
        is_sans=is_called_sans or (has_panose and os2[_PANOSE_SERIF_AT] in _PANOSE_SANS),
        is_called_sans=is_called_sans,
        is_monospaced=has_panose and os2[_PANOSE_SPACING_AT] == _PANOSE_MONOSPACED,
        is_italic=bool(style(hb.StyleTag.ITALIC) or style(hb.StyleTag.SLANT_ANGLE)),
        width=style(hb.StyleTag.WIDTH),
        weight=style(hb.StyleTag.WEIGHT),
    )
