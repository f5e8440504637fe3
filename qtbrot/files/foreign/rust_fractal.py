"""rust-fractal's .toml: a place, a palette or both."""

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign.colours import even_palette, triples
from qtbrot.files.foreign.fields import Fields, flattened, parse_toml
from qtbrot.files.foreign.places import Cycle, place
from qtbrot.files.foreign.unused_settings import naming_unused
from qtbrot.scene.formula import Formula
from qtbrot.scene.palette import Palette
from qtbrot.scene.view import Point, View

_ASSUMED = "rust-fractal files do not name their formula, so this is drawn as Mandelbrot"


def read(text: str, name: str) -> Contents:
    table = parse_toml(text)
    fields, levels = flattened(table), table.get("palette", [])
    if not isinstance(levels, list) or not all(isinstance(level, int) for level in levels):
        raise InputError("palette must be a list of whole numbers")
    palette = even_palette(name, triples(levels)) if levels else None
    fields.mark_used("palette")
    return naming_unused(_place(fields, palette), fields, "rust_fractal")


def _place(fields: Fields, palette: Palette | None) -> Contents:
    if not fields.keys() & {"real", "imag", "zoom"}:
        if palette is None:
            raise InputError("it has no Fraktaler 3 or rust-fractal place, and no palette")
        return Contents(None, palette)
    fields.check_both("real", "imag")
    centre = Point(fields.decimal("real", "-0.75"), fields.decimal("imag", 0))
    view = View(centre, fields.decimal("zoom", 1), fields.number("rotate"), mirror=True)
    limit = fields.whole("iterations", 1000)
    if palette is None:
        return place(Formula(), view, limit, notices=[_ASSUMED])
    span = fields.number("palette_iteration_span", 100)
    colouring = Cycle(span, span * fields.number("palette_offset")).colouring()
    return place(Formula(), view, limit, palette=palette, colouring=colouring, notices=[_ASSUMED])
