"""Single colours in any notation of CSS, and in other colour models, as ColorAide reads them."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from qtbrot.errors import InputError
from qtbrot.files.palettes.building import FULL_LEVEL, SharedColour
from qtbrot.scene.numbers import shorten

if TYPE_CHECKING:
    from coloraide import Color

FUNCTION = r"\b(?:rgba?|hsla?|hwb|(?:ok)?l(?:ab|ch)|color)\([^()]{1,200}\)"
"""Matches a colour that is written as a function, in lower case."""

_LARGEST_CHANNEL = 1e6  # Far beyond any model's range, and small enough that no power overflows.


def css_colour(text: str) -> "Color":
    from coloraide import Color  # Few launches need it.

    try:
        parsed = Color(text)
    except (ValueError, OverflowError):
        raise InputError(f"{shorten(text)!r} is not a colour") from None
    _check_channels(parsed.coords(nans=False))
    return parsed


def is_css_colour(text: str) -> bool:
    try:
        css_colour(text)
    except InputError:
        return False
    return True


def in_srgb(colour: "Color") -> SharedColour:
    """A colour that sRGB cannot show is clipped, as browsers do."""
    shown = colour.convert("srgb").clip()
    levels = [FULL_LEVEL * level for level in shown.coords(nans=False)]
    return SharedColour(levels, shown.alpha(nans=False))


def from_model(model: str, channels: Sequence[float]) -> SharedColour:
    """`model` is cmyk, with inks from 0 to 1, or the name of one of ColorAide's spaces."""
    from coloraide import Color

    _check_channels(channels)
    if model == "cmyk":  # With no printer's profile to go by, inks are taken to be ideal.
        *inks, black = channels
        model, channels = "srgb", [(1 - ink) * (1 - black) for ink in inks]
    return in_srgb(Color(model, list(channels)))


def _check_channels(channels: Sequence[float]) -> None:
    if not all(math.isfinite(each) and abs(each) < _LARGEST_CHANNEL for each in channels):
        raise InputError("one of its colours is far out of range")
