"""Ultra Fractal's .upr: named pictures, each of layers, and often compressed."""

import base64
import re
import zlib
from decimal import Decimal
from functools import partial

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents, FileEntry
from qtbrot.files.foreign.blocks import blocks
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.places import lacking, place, whole_power, zoom_for
from qtbrot.files.foreign.steps import started_at
from qtbrot.files.foreign.ultra import STOP_KEYS, read_gradient
from qtbrot.files.foreign.ultra_settings import at_first_key, is_animated, sections_of, settings_of
from qtbrot.files.foreign.unused_settings import naming_unused
from qtbrot.files.text import MAX_FOREIGN_BYTES, check_size, decode_foreign_text
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits
from qtbrot.scene.view import View

SIGN = r"mapping:|::[a-z\d+/]{20}"

_FORMULAS = {"mandelbrot": False, "fastmandel": False, "julia": True, "fastjulia": True}
_CHECKSUM_BYTES = 4  # They come before the compressed data of an entry.
_WIDTH = 4  # In the plane. At magnification 1, a picture is at least this wide,
_HEIGHT = 3  # and at least this high.


def read(text: str, _name: str) -> list[FileEntry]:
    return [FileEntry(name, partial(_place, body, name)) for name, body in blocks(text)]


def read_palettes(text: str, _name: str) -> list[FileEntry]:
    def palette(body: str, name: str) -> Contents:
        return read_gradient(_gradient(_first_layer(sections_of(_expanded(body)))), name)

    return [FileEntry(name, partial(palette, body, name)) for name, body in blocks(text)]


def _place(body: str, name: str) -> Contents:
    every_section = sections_of(_expanded(body))
    sections = _first_layer(every_section)
    fields = settings_of(sections.items())
    picture, mapping, settings = map(fields.section, ("fractal.", "mapping.", "formula."))
    if "transform" in sections:
        raise lacking("plane mapping", fields.text("transform.entry", "transform"))
    formula = _formula(settings)
    width, height = picture.whole("width", _WIDTH), picture.whole("height", _HEIGHT)
    with digits(20):
        tall = max(Decimal(_HEIGHT), Decimal(_WIDTH * height) / max(width, 1))
        zoom = zoom_for(tall) * mapping.decimal("magn", 1)
    view = View(mapping.point("center 1", "center 2"), zoom, mapping.number("angle"))
    gradient = _gradient(sections)
    ignored = ["its colouring algorithm"]
    layers = [name for name, _ in every_section].count("layer")
    if max(layers, picture.whole("layers"), picture.whole("numlayers")) > 1:
        ignored.append("other layers")
    notices = []
    stretch, skew = mapping.number("stretch", 1), mapping.number("skew")
    if stretch != 1 or skew:
        notices.append("its stretch and skew are left out")
    if any(map(is_animated, sections.values())):
        notices.append("it is animated, and this is its first key")
    fields.mark_used(*STOP_KEYS)
    contents = place(
        formula,
        view,
        settings.whole("maxiter", 100),
        radius=settings.radius("p_bailout"),
        palette=read_gradient(gradient, name).palette if gradient else None,
        ignored=ignored,
        notices=notices,
    )
    return naming_unused(contents, fields, "ultra")


def _gradient(sections: dict[str, str]) -> str:
    """As a .ugr has it. Without colours it is empty."""
    colours = sections.get("gradient", "")
    opacities = sections.get("opacity") or sections.get("alpha", "")
    return at_first_key(f"{colours} opacity: {opacities}") if "index" in colours else ""


def _formula(settings: Fields) -> Formula:
    entry, file = settings.text("entry"), settings.text("filename", "Standard.ufm")
    if file.lower() != "standard.ufm" or entry.lower() not in _FORMULAS:
        raise lacking("formula", f"{entry} of {file}")
    exponent = complex(settings.number("p_power 1", 2), settings.number("p_power 2"))
    formula = Formula(power=whole_power(entry, exponent))
    if _FORMULAS[entry.lower()]:
        return formula.replace(julia=settings.point("p_seed 1", "p_seed 2"))
    return started_at(formula, settings.point("p_start 1", "p_start 2", 0))


def _first_layer(sections: list[tuple[str, str]]) -> dict[str, str]:
    """The sections before the second layer, by name."""
    found: dict[str, str] = {}
    for name, text in sections:
        if name == "layer" and "layer" in found:
            break
        found.setdefault(name, text)
    return found


def _expanded(body: str) -> str:
    """Compressed, it is a checksum and a zlib stream, in base 64 with the lowest bits first."""
    if not body.lstrip().startswith("::"):
        return body
    letters = re.sub(r"[^A-Za-z0-9+/]", "", body)
    data = base64.b64decode((letters + "A" * (-len(letters) % 4))[::-1])[::-1]
    stream = zlib.decompressobj()
    try:
        expanded = stream.decompress(data[_CHECKSUM_BYTES:], MAX_FOREIGN_BYTES + 1)
    except zlib.error:
        raise InputError("its compressed text is damaged") from None
    check_size(len(expanded), MAX_FOREIGN_BYTES)
    if not stream.eof:
        raise InputError("its compressed text is cut short")
    return decode_foreign_text(expanded).replace("\\\n", "")
