"""A still's size, in pixels or as a print: on a paper, or in a length at a resolution. No numba."""

import math
import re
from typing import NamedTuple, Self

from qtbrot.errors import InputError
from qtbrot.scene.grid import MAX_SIDE, Grid
from qtbrot.scene.numbers import check_range, parse_whole, shorten
from qtbrot.scene.value import Value

PIXELS = "px"
DEFAULT_DPI = 300  # What printers usually ask for.
MAX_DPI = 9600  # More than any printer lays down.
MM_PER_INCH = 25.4

_PER_INCH = {"mm": MM_PER_INCH, "cm": MM_PER_INCH / 10, "in": 1.0}
_DECIMALS = 3  # Of a converted length. That is finer than a pixel at any usual resolution.
_SPELLINGS = {
    PIXELS: r"px|pixels?",
    "mm": r"mm|millimet(?:re|er)s?",
    "cm": r"cm|centimet(?:re|er)s?",
    "in": 'inch(?:es)?|in|"|\N{DOUBLE PRIME}|\N{RIGHT DOUBLE QUOTATION MARK}',
}
_SIDE = rf"\s*([-+\d.,_e]+)\s*({'|'.join(_SPELLINGS.values())})?\s*"
_SIDES = re.compile(rf"{_SIDE}[x\N{{MULTIPLICATION SIGN}}]{_SIDE}")
_ORIENTATION = re.compile(r"[-\s,:_]*(portrait|landscape)[-\s,:_]*")


class Paper(NamedTuple):
    short_side: float
    long_side: float
    unit: str


def _halvings(series: str, short_mm: int, long_mm: int) -> dict[str, Paper]:
    """ISO 216 makes each size from half of the one before, rounded down to a millimetre."""
    papers = {}
    for number in range(7):
        papers[f"{series}{number}"] = Paper(short_mm, long_mm, "mm")
        short_mm, long_mm = long_mm // 2, short_mm
    return papers


PAPERS = {
    **_halvings("A", 841, 1189),
    "A3+": Paper(329, 483, "mm"),
    **_halvings("B", 1000, 1414),
    "Letter": Paper(8.5, 11, "in"),
    "Legal": Paper(8.5, 14, "in"),
    "Tabloid": Paper(11, 17, "in"),
}


class PictureSize(Value, frozen=True):
    """`dpi` is in pixels to the inch. A size that is not in pixels must have one."""

    width: float
    height: float
    unit: str = PIXELS
    dpi: int | None = None

    def __post_init__(self) -> None:
        if self.dpi is not None:
            check_range(self.dpi, 1, MAX_DPI, "the resolution in dpi")
        if not self.is_print:
            Grid(*self.pixels)  # A Grid checks its own size.
            return
        if self.unit not in _PER_INCH or self.dpi is None:
            raise InputError("a print needs a resolution, and a size in mm, cm or inches")
        asked = f"{self.width:g}x{self.height:g} {self.unit} at {self.dpi} dpi"
        sides = [side * self._pixels_per_unit for side in (self.width, self.height)]
        if not all(side >= 0.5 for side in sides):
            raise InputError(f"{asked} is less than a pixel across")
        if max(sides) >= MAX_SIDE + 0.5:
            raise InputError(f"{asked} has a side of over {MAX_SIDE} pixels; lower the resolution")

    @classmethod
    def of_paper(cls, paper: Paper, dpi: int | None, *, landscape: bool) -> Self:
        size = cls(paper.short_side, paper.long_side, paper.unit, dpi or DEFAULT_DPI)
        return size.turned(landscape=landscape)

    @property
    def is_print(self) -> bool:
        return self.unit != PIXELS

    @property
    def pixels(self) -> tuple[int, int]:
        scale = self._pixels_per_unit
        return math.floor(self.width * scale + 0.5), math.floor(self.height * scale + 0.5)

    @property
    def paper(self) -> Paper | None:
        """The named one that it is, in whatever unit and either way up."""
        if not self.is_print:
            return None
        upright = self.turned(landscape=False)
        for paper in PAPERS.values():
            scale = _PER_INCH[paper.unit] / _PER_INCH[self.unit]
            if math.dist((upright.width * scale, upright.height * scale), paper[:2]) < 0.02:
                return paper
        return None

    def turned(self, *, landscape: bool) -> Self:
        width, height = sorted((self.width, self.height), reverse=landscape)
        return self.replace(width=width, height=height)

    def in_unit(self, unit: str) -> Self:
        """The same picture, measured in another way."""
        if unit == self.unit:
            return self
        if unit == PIXELS:
            return type(self)(*self.pixels, PIXELS, self.dpi)
        dpi = self.dpi or DEFAULT_DPI
        scale = _PER_INCH[unit] / _PER_INCH.get(self.unit, dpi)
        width, height = (round(side * scale, _DECIMALS) for side in (self.width, self.height))
        return type(self)(width, height, unit, dpi)

    @property
    def _pixels_per_unit(self) -> float:
        return self.dpi / _PER_INCH[self.unit] if self.dpi and self.is_print else 1


def parse_picture_size(text: str, dpi: int | None = None) -> PictureSize:
    """Read a size such as 1920x1080, A2, A2-landscape, 60x40cm or 24x36in."""
    if dpi is not None:
        check_range(dpi, 1, MAX_DPI, "the resolution in dpi")
    words = text.strip().lower()
    orientation = _ORIENTATION.search(words)
    words = _ORIENTATION.sub("", words, count=1)
    if paper := next((PAPERS[name] for name in PAPERS if name.lower() == words), None):
        size = PictureSize.of_paper(paper, dpi, landscape=False)
    elif sides := _SIDES.fullmatch(words):
        size = _from_sides(sides, dpi)
    else:
        raise InputError(
            "size must look like 1920x1080, 60x40cm, 24x36in or A2-landscape, not "
            f"{shorten(text)!r}; the papers are A0 to A6, A3+, B0 to B6, Letter, Legal and Tabloid"
        )
    return size.turned(landscape=orientation[1] == "landscape") if orientation else size


def parse_side(text: str, unit: str, what: str) -> float:
    """A length may have a decimal comma, unless that could be a comma between thousands."""
    if unit == PIXELS:
        return parse_whole(text, what)
    if not re.fullmatch(r"\d+(\.\d*|,\d\d?)?|\.\d+", text.strip()):
        raise InputError(f"{what} must be a number such as 29.7, not {shorten(text)!r}")
    return float(text.replace(",", "."))


def _from_sides(sides: re.Match[str], dpi: int | None) -> PictureSize:
    units = {
        unit
        for unit, spelling in _SPELLINGS.items()
        if any(re.fullmatch(spelling, written or "") for written in (sides[2], sides[4]))
    }
    if len(units) > 1:
        raise InputError(f"give the width and height in one unit, not {shorten(sides[0])!r}")
    unit = units.pop() if units else PIXELS
    width, height = parse_side(sides[1], unit, "width"), parse_side(sides[3], unit, "height")
    return PictureSize(width, height, unit, dpi if unit == PIXELS else dpi or DEFAULT_DPI)
