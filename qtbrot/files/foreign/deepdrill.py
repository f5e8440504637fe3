"""DeepDrill's .ini and .loc. Keys may hold colons, which configparser would misread.

Its maps run downwards, but its shaders turn them over, so its pictures are not mirrored.
"""

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign.fields import Fields, split_pairs
from qtbrot.files.foreign.places import place
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import View

_COLOURING = "palette", "colors", "texture", "lighting", "overlay"


def read(text: str, _name: str) -> Contents:
    sections: dict[str, list[str]] = {}
    lines: list[str] = []
    for line in text.lower().split("\n"):
        line = "".join(line.partition("#")[0].replace('"', "").split())
        if line.startswith("["):
            lines = sections.setdefault(line.strip("[]"), [])
        else:
            lines.append(line)
    fields = Fields(split_pairs(sections.get("location", []), "="))
    if not fields.keys() & {"real", "imag", "zoom"}:
        raise InputError("it has no DeepDrill [location]")
    return place(
        Formula(),
        View(fields.point("real", "imag", 0), fields.decimal("zoom", 1)),
        fields.whole("depth", 800),
        radius=fields.number("escape") or None,
        ignored=[name for name in _COLOURING if name in sections],
    )
