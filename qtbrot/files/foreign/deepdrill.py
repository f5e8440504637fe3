"""DeepDrill's .ini and .loc. Keys may hold colons, which configparser would misread.

Its maps run downwards, but its shaders turn them over, so its pictures are not mirrored.
"""

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign.fields import Fields, split_pairs
from qtbrot.files.foreign.places import place
from qtbrot.files.foreign.unused_settings import naming_unused
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import View


def read(text: str, _name: str) -> Contents:
    fields = _fields(text)
    location = fields.section("location.")
    if not location.keys() & {"real", "imag", "zoom"}:
        raise InputError("it has no DeepDrill [location]")
    contents = place(
        Formula(),
        View(location.point("real", "imag", 0), location.decimal("zoom", 1)),
        location.whole("depth", 800),
        radius=location.number("escape") or None,
    )
    return naming_unused(contents, fields, "deepdrill")


def _fields(text: str) -> Fields:
    """Values under `section.key`."""
    fields, section = Fields(), ""
    for line in text.lower().split("\n"):
        line = "".join(line.partition("#")[0].replace('"', "").split())
        if line.startswith("["):
            section = line.strip("[]") + "."
        elif "=" in line or section == "location.":
            fields.update((section + key, value) for key, value in split_pairs([line], "="))
    return fields
