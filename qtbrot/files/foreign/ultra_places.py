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
from qtbrot.files.foreign.ultra import read_gradient
from qtbrot.files.text import MAX_FOREIGN_BYTES, check_size, decode_foreign_text
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits
from qtbrot.scene.view import View

SIGN = r"mapping:|::[a-z\d+/]{20}"

_SECTION = re.compile(r"^[ \t]*+(\w++):", re.MULTILINE)
_SETTING = re.compile(r'(?<!\w)(\w++)=(?:"([^"]*+)"|(\S*+))')
_FORMULAS = {"mandelbrot": False, "fastmandel": False, "julia": True, "fastjulia": True}
_CHECKSUM_BYTES = 4  # They come before the compressed data of an entry.
_WIDTH = 4  # In the plane. At magnification 1, a picture is at least this wide,
_HEIGHT = 3  # and at least this high.


def read(text: str, _name: str) -> list[FileEntry]:
    return [FileEntry(name, partial(_place, body, name)) for name, body in blocks(text)]


def read_palettes(text: str, _name: str) -> list[FileEntry]:
    def palette(body: str, name: str) -> Contents:
        return read_gradient(_gradient(_sections(_expanded(body))), name)

    return [FileEntry(name, partial(palette, body, name)) for name, body in blocks(text)]


def _place(body: str, name: str) -> Contents:
    sections = _sections(_expanded(body))
    picture, mapping, settings = (
        _fields(sections.get(each, "")) for each in ("fractal", "mapping", "formula")
    )
    if "transform" in sections and mapping.whole("transforms"):
        raise lacking("plane mapping", _fields(sections["transform"]).text("entry", "transform"))
    formula = _formula(settings)
    width, height = picture.whole("width", _WIDTH), picture.whole("height", _HEIGHT)
    with digits(20):
        tall = max(Decimal(_HEIGHT), Decimal(_WIDTH * height) / max(width, 1))
        zoom = zoom_for(tall) * mapping.decimal("magn", 1)
    view = View(mapping.point("center 1", "center 2"), zoom, mapping.number("angle"))
    gradient = _gradient(sections)
    ignored = ["its colouring algorithm"]
    if picture.whole("layers", 1) > 1:
        ignored.append("other layers")
    unframed = mapping.number("stretch", 1) != 1 or mapping.number("skew")
    return place(
        formula,
        view,
        settings.whole("maxiter", 100),
        radius=settings.radius("p_bailout"),
        palette=read_gradient(gradient, name).palette if gradient else None,
        ignored=ignored,
        notices=["its stretch and skew are left out"] if unframed else [],
    )


def _gradient(sections: dict[str, str]) -> str:
    """As a .ugr has it. Without colours it is empty."""
    colours = sections.get("gradient", "")
    return f"{colours} opacity: {sections.get('opacity', '')}" if "index" in colours else ""


def _formula(settings: Fields) -> Formula:
    entry, file = settings.text("entry"), settings.text("filename", "Standard.ufm")
    if file.lower() != "standard.ufm" or entry.lower() not in _FORMULAS:
        raise lacking("formula", f"{entry} of {file}")
    exponent = complex(settings.number("p_power 1", 2), settings.number("p_power 2"))
    formula = Formula(power=whole_power(entry, exponent))
    if _FORMULAS[entry.lower()]:
        return formula.replace(julia=settings.point("p_seed 1", "p_seed 2"))
    return started_at(formula, settings.point("p_start 1", "p_start 2", 0))


def _sections(body: str) -> dict[str, str]:
    """The first of each name, so those of the first layer."""
    _, *parts = _SECTION.split(body)
    return dict(reversed(list(zip(map(str.lower, parts[::2]), parts[1::2], strict=True))))


def _fields(section: str) -> Fields:
    """The parts of a complex value are also under its name and their number."""
    fields = Fields()
    for key, quoted, bare in _SETTING.findall(section):
        fields[key.lower()] = quoted or bare
        fields.update((f"{key.lower()} {k}", each) for k, each in enumerate(bare.split("/")[:2], 1))
    return fields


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
