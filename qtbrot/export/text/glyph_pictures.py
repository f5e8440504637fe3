"""Shaped glyphs as pixels. Any thread may call these."""

import math
from collections.abc import Iterable
from contextlib import suppress
from io import BytesIO
from typing import NamedTuple

import numpy as np
import uharfbuzz as hb
from numpy.typing import NDArray
from PIL import Image

from qtbrot.export.text.shaping import Glyph

_LARGEST_GLYPH = 16  # Heights of the type. A font that claims more is damaged.


class PlacedGlyph(NamedTuple):
    """Its origin is in pixels from a picture's top left."""

    glyph: Glyph
    x: float
    y: float


def outlines(glyphs: Iterable[PlacedGlyph], pixels: float, size: tuple[int, int]) -> Image.Image:
    """The cover of those that have no colours of their own, in type so many pixels high."""
    drawing = hb.RasterDraw()
    drawing.extents = hb.RasterExtents(0, 0, *size, 0)
    for glyph, x, y in glyphs:
        if not _has_colour(glyph):
            drawing.transform = _transform(glyph, pixels, x, y)
            drawing.draw_glyph(glyph.font, glyph.number)
    return _image_of(drawing.render(), "L", "L")


def emoji(
    glyphs: Iterable[PlacedGlyph], pixels: float, size: tuple[int, int]
) -> Image.Image | None:
    """Those that have colours of their own, in RGBA, or None if there are none."""
    coloured = [placed for placed in glyphs if _has_colour(placed.glyph)]
    if not coloured:
        return None
    image = Image.new("RGBA", size)
    for glyph, x, y in coloured:
        box = _box_of(glyph, pixels, x, y)
        if 0 < min(box.width, box.height) <= max(box.width, box.height) < _LARGEST_GLYPH * pixels:
            with suppress(OSError):  # A damaged bitmap is left out.
                picture = _coloured(PlacedGlyph(glyph, x, y), pixels, box)
                image.alpha_composite(picture, (box.x_origin, box.y_origin))
    return image


def widened(cover: Image.Image, radius: float) -> Image.Image:
    """With every shape grown outwards by so many pixels."""
    whole, values = math.floor(radius), np.asarray(cover)
    less, more = (Image.fromarray(_dilated(values, each)) for each in (whole, whole + 1))
    return Image.blend(less, more, radius - whole)


def _dilated(cover: NDArray[np.uint8], radius: int) -> NDArray[np.uint8]:
    """The most within a disc. Its rows are taken from the shortest, each grown from the last."""
    height, rows, reach = len(cover), np.pad(cover, ((radius, radius), (0, 0))), 0
    most = cover.copy()
    for down in range(radius, -1, -1):
        while reach < round(math.sqrt(radius**2 - down**2)):
            rows[:, 1:] = np.maximum(rows[:, 1:], rows[:, :-1])
            rows[:, :-1] = np.maximum(rows[:, :-1], rows[:, 1:])
            reach += 1
        for top in radius - down, radius + down:
            np.maximum(most, rows[top : top + height], out=most)
    return most


def _has_colour(glyph: Glyph) -> bool:
    face = glyph.font.face
    return bool(
        face.glyph_has_color_paint(glyph.number)
        or face.get_glyph_color_layers(glyph.number)
        or (face.has_color_png and glyph.font.get_glyph_color_png(glyph.number).data)
    )


def _transform(glyph: Glyph, pixels: float, x: float, y: float) -> tuple[float, ...]:
    """A font's y runs up and a picture's down."""
    scale = pixels / glyph.font.face.upem
    return scale, 0, 0, -scale, x, y


def _box_of(glyph: Glyph, pixels: float, x: float, y: float) -> hb.RasterExtents:
    ink = glyph.font.get_glyph_extents(glyph.number) or hb.GlyphExtents(0, 0, 0, 0)
    scale = pixels / glyph.font.face.upem
    left, top = x + ink.x_bearing * scale, y - ink.y_bearing * scale
    width, height = math.ceil(ink.width * scale), math.ceil(-ink.height * scale)
    return hb.RasterExtents(round(left), round(top), width, height, 0)


def _coloured(placed: PlacedGlyph, pixels: float, box: hb.RasterExtents) -> Image.Image:
    """HarfBuzz paints layers and gradients, but leaves a bitmap to others."""
    glyph, x, y = placed
    if png := glyph.font.get_glyph_color_png(glyph.number).data:
        with Image.open(BytesIO(png), formats=["PNG"]) as bitmap:
            return bitmap.convert("RGBA").resize((box.width, box.height), Image.Resampling.LANCZOS)
    painting = hb.RasterPaint()
    painting.transform, painting.extents = _transform(glyph, pixels, x, y), box
    painting.paint_glyph(glyph.font, glyph.number)
    return _image_of(painting.render(), "RGBA", "BGRa")


def _image_of(raster: hb.RasterImage | None, mode: str, raw_mode: str) -> Image.Image:
    if raster is None:
        raise MemoryError
    size = raster.extents.width, raster.extents.height
    return Image.frombytes(mode, size, raster.buffer, "raw", raw_mode, raster.extents.stride)
