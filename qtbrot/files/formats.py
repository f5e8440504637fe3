"""The table of the text formats that open. A new format is one module and one row."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from qtbrot.files import collection
from qtbrot.files.contents import Reader, single, whole
from qtbrot.files.foreign import (
    deepdrill,
    fractint,
    fraktaler,
    gimp,
    gnofract,
    kalles,
    maps,
    rust_fractal,
    ultra,
    ultra_places,
    xaos,
)
from qtbrot.files.palettes import ase, cpt
from qtbrot.files.project import SUFFIX, decode_project
from qtbrot.files.tiff import TIFF_SUFFIXES

_SIGN_REACH = 2**20  # Characters that are searched for a sign. It bounds the time.


class FileFormat(NamedTuple):
    """`sign` matches the start of some line, which tells the format where no suffix does.

    `colours` reads only the palettes, so that a formula which qtbrot lacks does not bar them.
    `in_folder` gives the reader for a file that may name others near it. A format that
    `needs_suffix` has a sign that other tables of numbers have too.
    """

    title: str
    suffixes: str
    sign: str
    read: Reader
    colours: Reader | None = None
    own: bool = False
    in_folder: Callable[[Path], Reader] | None = None
    needs_suffix: bool = False

    def recognises(self, text: str) -> bool:
        return bool(re.search(rf"(?im)^[ \t]*+(?:{self.sign})", text[:_SIGN_REACH]))


_project = single(lambda text, _: whole(decode_project(text)))


def _all_of(*lines: str) -> str:
    """The sign of a text that has each of these lines, in any order."""
    return r"\A" + "".join(rf"(?=(?s:.*)^{line}$)" for line in lines)


# Anything looser than what these programs write is free text.
_KALLES = "(FractalType|Colors) *:|" + _all_of(
    *(rf"{key}: *[-+\d.e]+" for key in ("Re", "Im", "Zoom"))
)
_RUST_FRACTAL = r"palette *= *\[|" + _all_of(
    *(rf"""{key} *= *["'].*""" for key in ("real", "imag"))
)

# fmt: off
FORMATS = (
    FileFormat("qtbrot project", SUFFIX, r'.*"qtbrot project"', _project, own=True),
    FileFormat("qtbrot bookmarks", collection.SUFFIX, r'.*"qtbrot bookmarks"', collection.read,
           own=True),
    FileFormat("Gnofract 4D", ".fct", "gnofract4d parameter", single(gnofract.read),
           single(gnofract.read_palette)),
    FileFormat("GIMP gradient", ".ggr", "GIMP Gradient", single(gimp.read)),
    FileFormat("Kalles Fraktaler", ".kfr", _KALLES, single(kalles.read),
           single(kalles.read_palette)),
    FileFormat("Kalles Fraktaler palette", ".kfp", "Colors *:", single(kalles.read_palette)),
    FileFormat("Fraktaler 3", ".toml", fraktaler.SIGN, single(fraktaler.read)),
    FileFormat("DeepDrill", ".ini .loc", r"\[location\]", single(deepdrill.read)),
    FileFormat("rust-fractal", ".toml", _RUST_FRACTAL, single(rust_fractal.read)),
    FileFormat("XaoS", ".xpf", rf"\((initstate|view|formula)|.*{xaos.LINK}", single(xaos.read)),
    FileFormat("Ultra Fractal", ".upr .ufr", ultra_places.SIGN, ultra_places.read,
           ultra_places.read_palettes),
    FileFormat("Ultra Fractal gradients", ".ugr .gradient", "gradient:", ultra.read),
    FileFormat("Fractint", ".par", ".*(center-mag|corners|reset)=", fractint.read,
           fractint.read_palettes, in_folder=lambda folder: partial(fractint.read, folder=folder)),
    FileFormat("Fractint formula", ".frm", fractint.FORMULA_SIGN, fractint.read_formulas),
    FileFormat("GIMP palette", ".gpl", "GIMP Palette", single(maps.read_gimp_palette)),
    FileFormat("GMT colour table", ".cpt", cpt.SIGN, single(cpt.read)),
    FileFormat("Fractint map", ".map", maps.SIGN, single(maps.read), needs_suffix=True),
)
# fmt: on

FREE_TEXT_SUFFIX = ".txt"
"""File dialogs offer it too, though free text is read whatever its suffix."""

PALETTE_SUFFIXES = (
    *(ase.SUFFIX, ".css", ".csv", ".tsv", ".hex", ".pal", ".rgb"),
    *(".jpg", ".jpeg", ".webp", ".gif", ".bmp", ".avif"),
)
"""They offer these too, for swatches, lists of colours and photographs."""

SUFFIXES = (
    *dict.fromkeys(s for each in FORMATS for s in each.suffixes.split()),
    ".png",
    ".exr",
    *TIFF_SUFFIXES,
)


def formats_for(suffix: str) -> list[FileFormat]:
    return [each for each in FORMATS if suffix.lower() in each.suffixes.split()]
