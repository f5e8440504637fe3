"""Ultra Fractal's .ugr: named gradients, each a ring of 400 places."""

import re
from functools import partial

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents, FileEntry
from qtbrot.files.foreign.blocks import blocks
from qtbrot.files.foreign.colours import check_count, colour, paced_palette, with_opacities
from qtbrot.files.foreign.ultra_settings import sections_of, settings_of
from qtbrot.files.foreign.unused_settings import naming_unused
from qtbrot.scene.numbers import parse_whole

STOP_KEYS = (
    *("index", "color", "gradient.index", "gradient.color"),
    *("opacity.index", "opacity.opacity", "alpha.index", "alpha.alpha"),
)
"""The settings that `read_gradient` reads. Each comes once for every stop."""

_RING = 400  # Positions in one round of an Ultra Fractal gradient.
_STOP = re.compile(r"index *= *(\S{1,20}+)\s++color *= *(\S+)")
_OPACITY_STOP = re.compile(r"index *= *(\S{1,20}+)\s++(?:opacity|alpha) *= *(\S+)")


def read(text: str, _name: str) -> list[FileEntry]:
    return [FileEntry(name, partial(_entry, body, name)) for name, body in blocks(text)]


def _entry(body: str, name: str) -> Contents:
    fields = settings_of(sections_of(body))
    fields.mark_used(*STOP_KEYS)
    return naming_unused(read_gradient(body, name), fields, "ultra")


def read_gradient(body: str, name: str) -> Contents:
    text = re.sub(r'"[^"\n]*"', "", body).lower().replace("alpha:", "opacity:")
    colours, _, opacity = text.partition("opacity:")
    found = _STOP.findall(colours)
    check_count(len(found))
    if len(found) != colours.count("index"):
        raise InputError("one of its indexes has no colour")
    stops = []
    for index, packed in found:
        levels = (parse_whole(packed, "a colour") & 0xFFFFFF).to_bytes(3, "little")
        stops.append((_position(index), colour(levels)))
    palette = paced_palette(name, sorted(stops, key=lambda stop: stop[0]))
    opacities = [
        (_position(index), min(max(parse_whole(level, "an opacity") / 255, 0), 1))
        for index, level in _OPACITY_STOP.findall(opacity)
    ]
    return Contents(None, with_opacities(palette, opacities))


def _position(index: str) -> float:
    return parse_whole(index, "an index") % _RING / _RING
