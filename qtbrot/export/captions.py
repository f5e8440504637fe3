"""Captions as pixels, for the export and the window's preview alike. Any thread may call these."""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from importlib.resources import files
from io import BytesIO
from itertools import accumulate, takewhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from qtbrot.export.alpha import covered, has_alpha
from qtbrot.motion.caption import POSITIONS, Caption

_FONT = "font_source_sans_pro", "files/SourceSansPro-Semibold.ttf"
_MARGIN = 0.05  # Of the frame's shorter side.
# These are in heights of the type.
_LINE = 1.2  # From one line of text to the next.
_EDGE = 0.045  # The width of the dark edge that keeps letters legible on a light picture.
_SHADOW = 0.12  # The radius by which their shadow is blurred.

_SMALLEST = 6  # pixels
_NO_SUCH_LETTER = "\U0010ffff"


class Sprite(NamedTuple):
    """Pixels to lay over a frame at a corner: `white` and `cover` are shares of 255."""

    left: int
    top: int
    white: NDArray[np.uint8]
    cover: NDArray[np.uint8]
    opacity: float = 1.0


def sprites(
    captions: Iterable[Caption], time: float, zoom: Decimal, width: int, height: int
) -> list[Sprite]:
    """Those of the captions that show at a time, for a frame of a zoom and a size."""
    return [
        _set(words, caption.position, caption.size, width, height)._replace(opacity=opacity)
        for caption in captions
        if (opacity := caption.opacity(time)) and (words := caption.words(zoom)).strip()
    ]


def captioned(picture: NDArray[Any], over: list[Sprite]) -> NDArray[Any]:
    """A picture of any bit depth with sprites on it. The one given is left as it is."""
    if not over:
        return picture
    picture, full = picture.copy(), np.iinfo(picture.dtype).max
    for left, top, white, cover, opacity in over:
        area = picture[top : top + cover.shape[0], left : left + cover.shape[1]]
        scale = np.float32(opacity / 255)
        white, cover = white[..., None], cover[..., None]
        if has_alpha(picture):
            area[:] = covered(area, white * scale, cover * scale)
        else:
            area[:] = area * (1 - cover * scale) + (white * (scale * full) + 0.5)
    return picture


def missing_letters(captions: Iterable[Caption]) -> str:
    """Those that the font lacks, and draws as boxes."""
    letters = dict.fromkeys(letter for caption in captions for letter in caption.text)
    box = _shape(_NO_SUCH_LETTER)
    return "".join(letter for letter in letters if letter.isprintable() and _shape(letter) == box)


def _shape(letter: str) -> bytes:
    image = Image.new("L", (24, 24))
    ImageDraw.Draw(image).text((2, 0), letter, 255, _font(16))
    return image.tobytes()


@lru_cache(maxsize=16)
def _set(words: str, position: str, size: float, width: int, height: int) -> Sprite:
    """White type with a dark edge and a soft shadow, which can be read over any fractal."""
    (across, down), margin = POSITIONS[position], _MARGIN * min(width, height)
    room, room_down = width - 2 * margin, height - 2 * margin
    pixels = max(size / 100 * min(width, height), _SMALLEST)
    lines = _wrapped(words, _font(pixels), room)
    while len(lines) * _LINE * pixels > room_down and pixels > _SMALLEST:
        pixels = max(pixels * 0.85, _SMALLEST)
        lines = _wrapped(words, _font(pixels), room)

    font, border = _font(pixels), 4 * _SHADOW * pixels
    lengths, tall = [font.getlength(line) for line in lines], len(lines) * _LINE * pixels
    x, y = margin + across * (room - max(lengths)), margin + down * max(room_down - tall, 0)
    left, top = max(int(x - border), 0), max(int(y - border), 0)
    right, bottom = min(x + max(lengths) + border, width), min(y + tall + border, height)

    def drawn(edge: float) -> Image.Image:
        image = Image.new("L", (max(int(right) - left, 1), max(int(bottom) - top, 1)))
        for row, (line, length) in enumerate(zip(lines, lengths, strict=True)):
            at = x - left + across * (max(lengths) - length), y - top + (row + 0.5) * _LINE * pixels
            ImageDraw.Draw(image).text(at, line, 255, font, "lm", stroke_width=edge)
        return image

    white, edged = np.asarray(drawn(0)), drawn(max(_EDGE * pixels, 1))
    shadow = np.asarray(edged.filter(ImageFilter.GaussianBlur(_SHADOW * pixels)), np.float32)
    cover = 255 - (255 - 0.75 * np.asarray(edged)) * (1 - shadow * (0.8 / 255))
    return Sprite(left, top, white, np.maximum(cover.astype(np.uint8), white))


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


@lru_cache(maxsize=8)
def _font(pixels: float) -> ImageFont.FreeTypeFont:
    """The basic layout needs no system library, so every machine sets the same pixels."""
    data = BytesIO(files(_FONT[0]).joinpath(_FONT[1]).read_bytes())
    return ImageFont.truetype(data, pixels, layout_engine=ImageFont.Layout.BASIC)
