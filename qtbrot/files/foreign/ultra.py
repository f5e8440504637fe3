"""Ultra Fractal's .ugr: named gradients, each a ring of 400 places."""

import re
from functools import partial

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents, FileEntry
from qtbrot.files.foreign.blocks import blocks
from qtbrot.files.foreign.colours import check_count, colour, paced_palette, with_opacities
from qtbrot.scene.numbers import parse_whole

_RING = 400  # Positions in one round of an Ultra Fractal gradient.
_STOP = re.compile(r"index *= *(\S{1,20}+)\s++color *= *(\S+)")
_OPACITY_STOP = re.compile(r"index *= *(\S{1,20}+)\s++opacity *= *(\S+)")


def read(text: str, _name: str) -> list[FileEntry]:
    return [FileEntry(name, partial(read_gradient, body, name)) for name, body in blocks(text)]


def read_gradient(body: str, name: str) -> Contents:
    colours, _, opacity = re.sub(r'"[^"\n]*"', "", body).lower().partition("opacity:")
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
