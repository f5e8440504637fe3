"""Small fonts whose glyphs are blocks, so that a picture shows which were drawn, and where."""

from contextlib import contextmanager
from io import BytesIO
from unittest.mock import patch

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import newTable
from fontTools.ttLib.tables.sbixGlyph import Glyph
from fontTools.ttLib.tables.sbixStrike import Strike
from PIL import Image

from qtbrot.export import fonts
from qtbrot.export.text import fallback


def write_font(path, heights, features="", layered=None, bitmap=None):
    """`heights` has tenths of the type's height, by a character or the name of another glyph.

    A character's glyph is named as u05D0 is. `layered` is one that is green, and `bitmap` red.
    """
    names = {key: f"u{ord(key):04X}" if len(key) == 1 else key for key in heights}
    glyphs = {".notdef": _block(1)} | {names[key]: _block(each) for key, each in heights.items()}
    builder = FontBuilder(1000)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(key): name for key, name in names.items() if len(key) == 1})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (500, 100)))
    builder.setupHorizontalHeader(ascent=900, descent=-100)
    builder.setupNameTable({"familyName": path.stem, "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    if features:
        builder.addOpenTypeFeatures(features)
    if layered:
        builder.setupCOLR({names[layered]: [(names[layered], 0)]})
        builder.setupCPAL([[(0, 1, 0, 1)]])
    if bitmap:
        Image.new("RGBA", (8, 8), "red").save(png := BytesIO(), "png")
        strike, table = Strike(ppem=20), newTable("sbix")
        name, data = names[bitmap], png.getvalue()
        strike.glyphs[name] = Glyph(name, graphicType="png ", imageData=data)
        table.strikes[20], builder.font["sbix"] = strike, table
    builder.save(path)


@contextmanager
def only_fonts_in(folder):
    """As if they were all that this computer has, besides qtbrot's own."""
    _forget_fonts()
    try:
        with patch.object(fonts, "_font_folders", lambda: [folder]):
            yield
    finally:
        _forget_fonts()


def _forget_fonts():
    for cached in fonts._installed, fonts._paths_by_name:
        cached.cache_clear()
    for cached in fallback._candidates, fallback._with_fallbacks:
        cached.cache_clear()


def _block(tenths):
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0))
    for corner in (100, 100 * tenths), (400, 100 * tenths), (400, 0):
        pen.lineTo(corner)
    pen.closePath()
    return pen.glyph()
