"""Captions as pixels, for the export and the window's preview alike. Any thread may call these."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor, ImageDraw, ImageFilter

from qtbrot.errors import InputError
from qtbrot.export.alpha import covered, has_alpha
from qtbrot.export.text.fallback import Fonts, fonts_for, lacking_letters
from qtbrot.export.text.shaping import Line
from qtbrot.export.text.typesetters import PlacedLine, Typesetter, composed, typesetter_for
from qtbrot.export.text.wrapping import wrapped
from qtbrot.motion.caption import BOX, NO_BACKING, POSITIONS, SHADOW, Caption, safe_area

_MARGIN = 0.05  # Of the frame's shorter side.
# These are in heights of the type.
_EDGE = 0.045  # The width of the dark edge that keeps letters legible on a light picture.
_SHADOW = 0.12  # The radius by which their shadow is blurred.
_DROP = 0.06  # How far below and to the right of its letters a shadow without an edge lies.
_PADDING = 0.3  # From the ends of the lines to the sides of a box. Above and below it is half.

_BOX_OPACITY = 0.7
_LUMA = np.array([0.2126, 0.7152, 0.0722])  # The weights of red, green and blue.
_DARK_LUMA = 0.2  # Type that is darker than this would be lost on black, so it is backed in white.
_SMALLEST = 6  # pixels
_SHRINKING = 0.85  # From one size of type that is tried to the next.


class Sprite(NamedTuple):
    """Pixels to lay over a frame at a corner, in shares of 255.

    `cover` is their opacity, and `colours` their red, green and blue times that.
    """

    left: int
    top: int
    colours: NDArray[np.uint8]
    cover: NDArray[np.uint8]
    opacity: float = 1.0

    @property
    def argb(self) -> NDArray[np.uint32]:
        """Each pixel as one premultiplied 0xAARRGGBB."""
        red, green, blue = np.moveaxis(self.colours.astype(np.uint32), -1, 0)
        return np.ascontiguousarray(
            self.cover.astype(np.uint32) << 24 | red << 16 | green << 8 | blue
        )


class _Room(NamedTuple):
    """The part of a frame that text may fill, in pixels."""

    left: float
    top: float
    width: float
    height: float


def sprites(
    captions: Iterable[Caption], time: float, zoom: Decimal, width: int, height: int
) -> list[Sprite]:
    """Those of the captions that show at a time, for a frame of a zoom and a size.

    qtbrot's own font stands in for a missing one, so that a preview can be drawn. An export is
    refused before that, by `missing_letters`.
    """
    return [
        _set(words, caption, _fonts_or_own(caption), width, height)._replace(opacity=opacity)
        for caption in captions
        if (opacity := caption.opacity(time)) and (words := caption.words(zoom)).strip()
    ]


def captioned(picture: NDArray[Any], over: list[Sprite]) -> NDArray[Any]:
    """A picture of any bit depth with sprites on it. The one given is left as it is."""
    if not over:
        return picture
    picture, full = picture.copy(), np.iinfo(picture.dtype).max
    for left, top, colours, cover, opacity in over:
        area = picture[top : top + cover.shape[0], left : left + cover.shape[1]]
        scale, cover = np.float32(opacity / 255), cover[..., None]
        if has_alpha(picture):
            area[:] = covered(area, colours * scale, cover * scale)
        else:
            area[:] = area * (1 - cover * scale) + (colours * (scale * full) + 0.5)
    return picture


def missing_letters(captions: Iterable[Caption]) -> str:
    """Those that no font has, which are drawn as boxes. Raises InputError if a font is missing."""
    return "".join(dict.fromkeys(each for caption in captions for each in lacking_letters(caption)))


def _fonts_or_own(caption: Caption) -> Fonts:
    try:
        return fonts_for(caption)
    except InputError:
        return fonts_for(caption.replace(font=""))


@lru_cache(maxsize=16)
def _set(words: str, caption: Caption, fonts: Fonts, width: int, height: int) -> Sprite:
    """Type in a caption's place and colour, on its backing."""
    (across, down), room = POSITIONS[caption.position], _room(caption, width, height)
    pixels = max(caption.size / 100 * min(width, height), _SMALLEST)
    typesetter, lines = _fitted(composed(words, fonts), fonts, pixels, room)
    pixels, spacing = typesetter.pixels, typesetter.spacing(lines)

    lengths, tall = [typesetter.length(line) for line in lines], len(lines) * spacing * pixels
    x = room.left + across * (room.width - max(lengths))
    y = room.top + down * max(room.height - tall, 0)
    border = 4 * _SHADOW * pixels
    left, top = max(int(x - border), 0), max(int(y - border), 0)
    right, bottom = min(x + max(lengths) + border, width), min(y + tall + border, height)
    size = max(int(right) - left, 1), max(int(bottom) - top, 1)

    def placed(shift: float) -> list[PlacedLine]:
        return [
            PlacedLine(
                line,
                x - left + across * (max(lengths) - length) + shift,
                y - top + (row + 0.5) * spacing * pixels + shift,
            )
            for row, (line, length) in enumerate(zip(lines, lengths, strict=True))
        ]

    def drawn(edge: float, shift: float) -> Image.Image:
        return typesetter.cover(placed(shift), size, edge)

    letters, block = np.asarray(drawn(0, 0)), _Room(x - left, y - top, max(lengths), tall)
    cover = np.maximum(_backing(caption.backing, drawn, block, pixels), letters)
    sprite = Sprite(left, top, _coloured(letters, cover, caption.colour), cover)
    emoji = typesetter.emoji(placed(0), size)
    return _beneath(emoji, sprite) if emoji else sprite


def _fitted(words: str, fonts: Fonts, pixels: float, room: _Room) -> tuple[Typesetter, list[Line]]:
    """Type of so many pixels, or smaller if its lines would not fit."""
    while True:
        typesetter = typesetter_for(words, fonts, pixels)
        lines = wrapped(words, typesetter, room.width)
        if len(lines) * typesetter.spacing(lines) * pixels <= room.height or pixels <= _SMALLEST:
            return typesetter, lines
        pixels = max(pixels * _SHRINKING, _SMALLEST)


def _room(caption: Caption, width: int, height: int) -> _Room:
    margin = _MARGIN * min(width, height)
    if not caption.in_safe_area:
        return _Room(margin, margin, width - 2 * margin, height - 2 * margin)
    area = safe_area(width, height)
    left, top = max(area.left * width, margin), max(area.top * height, margin)
    right, bottom = max((1 - area.right) * width, margin), max((1 - area.bottom) * height, margin)
    return _Room(left, top, width - (left + right), height - (top + bottom))


def _backing(
    kind: str, drawn: Callable[[float, float], Image.Image], block: _Room, pixels: float
) -> NDArray[np.uint8]:
    """Its opacity. `drawn` gives the letters with an edge and a shift, and they fill `block`."""
    if kind == NO_BACKING:
        return np.asarray(drawn(0, 0))
    if kind == BOX:
        image, pad = Image.new("L", drawn(0, 0).size), _PADDING * pixels
        left, top, width, height = block
        corners = left - pad, top - pad / 2, left + width + pad, top + height + pad / 2
        ImageDraw.Draw(image).rectangle(corners, round(255 * _BOX_OPACITY))
        return np.asarray(image)
    edge, blur = max(_EDGE * pixels, 1), ImageFilter.GaussianBlur(_SHADOW * pixels)
    if kind == SHADOW:
        return np.asarray(drawn(edge, _DROP * pixels).filter(blur))
    edged = drawn(edge, 0)
    shadow = np.asarray(edged.filter(blur), np.float32)
    cover = 255 - (255 - 0.75 * np.asarray(edged)) * (1 - shadow * (0.8 / 255))
    return np.asarray(cover.astype(np.uint8))


def _coloured(
    letters: NDArray[np.uint8], cover: NDArray[np.uint8], colour: str
) -> NDArray[np.uint8]:
    ink = np.array(ImageColor.getrgb(colour)) / 255
    colours = letters[..., None] * ink
    if ink @ _LUMA < _DARK_LUMA:
        colours += (cover - letters)[..., None]
    return np.asarray(np.rint(colours), np.uint8)


def _beneath(emoji: Image.Image, sprite: Sprite) -> Sprite:
    over, under = np.asarray(emoji.convert("RGBa")), np.dstack([sprite.colours, sprite.cover])
    both = np.rint(over + under * (1 - over[..., 3:] / 255)).astype(np.uint8)
    return sprite._replace(colours=both[..., :3], cover=both[..., 3])
