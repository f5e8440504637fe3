"""Fractint's .map and GIMP's .gpl: a line of red, green and blue for each colour."""

import re

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign.colours import even_palette, sampled
from qtbrot.scene.numbers import shorten
from qtbrot.scene.palette import MAX_STOPS
from qtbrot.scene.scene import Scene

SIGN = r"(\d{1,3}[ \t]+){2}\d{1,3}\b(?!\.\d)"

_COLOURS = 256  # In a Fractint map, as in a VGA palette.
_LINE = re.compile(r"(\d{1,3})[\s,;]+(\d{1,3})[\s,;]+(\d{1,3})(?!\d|\.\d)")


def read(text: str, name: str) -> Contents:
    colours = _colours(text, _COLOURS)
    extra = len(colours) > _COLOURS
    notices = (f"as in Fractint, only the first {_COLOURS} colours are used",) if extra else ()
    return Contents(None, even_palette(name, colours[:_COLOURS]), notices)


def read_gimp_palette(text: str, name: str) -> Contents:
    return Contents(None, even_palette(name, _colours(text, MAX_STOPS)))


def _colours(text: str, most_used: int) -> list[list[int]]:
    colours: list[list[int]] = []
    for number, line in enumerate(text.split("\n"), 1):
        if found := _LINE.match(line):
            colours.append([int(level) for level in found.groups()])
        elif re.match(r"-?\d", line) and len(colours) < most_used:
            raise InputError(f"line {number} must be three levels to 255, not {shorten(line)!r}")
    return colours


def write(scene: Scene) -> str:
    colours = sampled(scene.colouring.palette, _COLOURS)
    return "".join(f"{red:3} {green:3} {blue:3}\n" for red, green, blue in colours)


def left_out(scene: Scene) -> list[str]:
    """It is only meant to hold a palette, so only what has to do with palettes is named."""
    colouring = scene.colouring
    present = {
        "the layers' palettes": colouring.layers,
        "the palette's opacity": any(opacity < 1 for _, opacity in colouring.palette.opacities),
    }
    return [name for name, is_there in present.items() if is_there]
