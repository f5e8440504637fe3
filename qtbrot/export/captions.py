"""Captions as pixels, for the export and the window's preview alike. Any thread may call these."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache
from itertools import accumulate, takewhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor, ImageDraw, ImageFilter, ImageFont

from qtbrot.errors import InputError
from qtbrot.export.alpha import covered, has_alpha
from qtbrot.export.fonts import FontFile, find_font
from qtbrot.motion.caption import BOX, NO_BACKING, POSITIONS, SHADOW, Caption, safe_area

_MARGIN = 0.05  # Of the frame's shorter side.
# These are in heights of the type.
_LINE = 1.2  # From one line of text to the next.
_EDGE = 0.045  # The width of the dark edge that keeps letters legible on a light picture.
_SHADOW = 0.12  # The radius by which their shadow is blurred.
_DROP = 0.06  # How far below and to the right of its letters a shadow without an edge lies.
_PADDING = 0.3  # From the ends of the lines to the sides of a box. Above and below it is half.

_BOX_OPACITY = 0.7
_LUMA = np.array([0.2126, 0.7152, 0.0722])  # The weights of red, green and blue.
_DARK_LUMA = 0.2  # Type that is darker than this would be lost on black, so it is backed in white.
_SMALLEST = 6  # pixels
_NO_SUCH_LETTER = "\U0010ffff"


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
    def white(self) -> NDArray[np.uint8]:
        """Its colours as greys."""
        return np.asarray(np.rint(self.colours @ _LUMA), np.uint8)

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
        _set(words, caption, _font_or_own(caption.font), width, height)._replace(opacity=opacity)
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
    """Those that their fonts lack, and draw as boxes. Raises InputError if a font is missing."""
    missing = []
    for caption in captions:
        font = find_font(caption.font)
        box = _shape(_NO_SUCH_LETTER, font)
        # In some fonts the box is blank, as a space is.
        letters = (each for each in caption.text if each.isprintable() and each != " ")
        missing += [letter for letter in letters if _shape(letter, font) == box]
    return "".join(dict.fromkeys(missing))


def _font_or_own(name: str) -> FontFile:
    try:
        return find_font(name)
    except InputError:
        return find_font("")


@lru_cache(maxsize=4096)
def _shape(letter: str, font: FontFile) -> bytes:
    image = Image.new("L", (24, 24))
    ImageDraw.Draw(image).text((2, 0), letter, 255, font.sized(16))
    return image.tobytes()


@lru_cache(maxsize=16)
def _set(words: str, caption: Caption, file: FontFile, width: int, height: int) -> Sprite:
    """Type in a caption's place and colour, on its backing."""
    (across, down), room = POSITIONS[caption.position], _room(caption, width, height)
    pixels = max(caption.size / 100 * min(width, height), _SMALLEST)
    lines = _wrapped(words, file.sized(pixels), room.width)
    while len(lines) * _LINE * pixels > room.height and pixels > _SMALLEST:
        pixels = max(pixels * 0.85, _SMALLEST)
        lines = _wrapped(words, file.sized(pixels), room.width)

    font, border = file.sized(pixels), 4 * _SHADOW * pixels
    lengths, tall = [font.getlength(line) for line in lines], len(lines) * _LINE * pixels
    x = room.left + across * (room.width - max(lengths))
    y = room.top + down * max(room.height - tall, 0)
    left, top = max(int(x - border), 0), max(int(y - border), 0)
    right, bottom = min(x + max(lengths) + border, width), min(y + tall + border, height)

    def drawn(edge: float, shift: float) -> Image.Image:
        image = Image.new("L", (max(int(right) - left, 1), max(int(bottom) - top, 1)))
        for row, (line, length) in enumerate(zip(lines, lengths, strict=True)):
            at = x - left + across * (max(lengths) - length), y - top + (row + 0.5) * _LINE * pixels
            shifted = at[0] + shift, at[1] + shift
            ImageDraw.Draw(image).text(shifted, line, 255, font, "lm", stroke_width=edge)
        return image

    letters, block = np.asarray(drawn(0, 0)), _Room(x - left, y - top, max(lengths), tall)
    cover = np.maximum(_backing(caption.backing, drawn, block, pixels), letters)
    return Sprite(left, top, _coloured(letters, cover, caption.colour), cover)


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


def _wrapped(words: str, font: ImageFont.FreeTypeFont, room: float) -> list[str]:
    """Lines break at the last space that fits, or else inside a word."""
    lines = []
    for rest in words.expandtabs(4).splitlines():
        while len(rest) > 1 and font.getlength(rest) > room:
            ends = accumulate(map(font.getlength, rest))
            fitting = max(sum(1 for _ in takewhile(lambda end: end <= room, ends)), 1)
            space = rest.rfind(" ", 1, fitting + 1)
            lines.append(rest[:space] if space > 0 else rest[:fitting])
            rest = rest[space + 1 :] if space > 0 else rest[fitting:]
        lines.append(rest)
    return lines
