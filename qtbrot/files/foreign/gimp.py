"""GIMP's .ggr: segments, each with its own curve between two colours."""

import colorsys
import math
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign.colours import Levels, check_count, even_palette, with_opacities
from qtbrot.scene.numbers import check_range, parse_float, parse_whole
from qtbrot.scene.palette import Palette

_FIELDS = 13  # Numbers in a segment's line: three positions, two RGBA colours and two modes.
_TINY = 1e-9  # A share of the gradient. It keeps an empty segment from dividing by 0.

# Each takes the place in the segment, its midpoint, and the straight blend through that midpoint.
_CURVES: dict[float, Callable[[float, float, float], float]] = {
    0: lambda t, middle, straight: straight,
    1: lambda t, middle, straight: math.pow(t, math.log(0.5) / math.log(middle)),
    2: lambda t, middle, straight: (1 - math.cos(math.pi * straight)) / 2,
    3: lambda t, middle, straight: math.sqrt(1 - (straight - 1) ** 2),
    4: lambda t, middle, straight: 1 - math.sqrt(1 - straight**2),
    5: lambda t, middle, straight: float(t >= middle),
}


class _Segment(NamedTuple):
    left: float
    middle: float
    right: float
    first: list[float]
    last: list[float]
    curve: float
    space: float

    def _share_at(self, position: float) -> float:
        """How much of its last colour there is."""
        width = max(self.right - self.left, _TINY)
        t = min(max((position - self.left) / width, 0), 1)
        middle = min(max((self.middle - self.left) / width, _TINY), 1 - _TINY)
        straight = t / middle / 2 if t <= middle else 1 - (1 - t) / (1 - middle) / 2
        return _CURVES[self.curve](t, middle, straight)

    def opacity_at(self, position: float) -> float:
        return _mix(self.first, self.last, self._share_at(position))[3]

    def levels_at(self, position: float) -> Levels:
        share = self._share_at(position)
        if not self.space:
            return [255 * level for level in _mix(self.first[:3], self.last[:3], share)]
        first, last = (list(colorsys.rgb_to_hsv(*end[:3])) for end in (self.first, self.last))
        way = 1 if self.space == 1 else -1
        last[0] = first[0] + way * ((way * (last[0] - first[0])) % 1 or 1)
        hue, saturation, value = _mix(first, last, share)
        return [255 * level for level in colorsys.hsv_to_rgb(hue % 1, saturation, value)]


def read(text: str, name: str) -> Contents:
    return Contents(None, read_gradient(text, name))


def read_gradient(text: str, name: str) -> Palette:
    lines = [line for line in text.split("\n") if line]
    if len(lines) < 3 or lines.pop(0).lower() != "gimp gradient":
        raise InputError("it is not a GIMP gradient")
    if lines[0].lower().startswith("name:"):
        name = lines.pop(0).partition(":")[2].strip() or name
    count = parse_whole(lines.pop(0), "the number of segments")
    check_count(count)
    if len(lines) < count:
        raise InputError(f"it is cut short: it has {len(lines)} of {count} segments")
    segments: list[_Segment] = []
    for line in lines[:count]:
        segments.append(_segment(line, segments[-1] if segments else None))
    ends = [segment.right for segment in segments[:-1]]
    samples = 256 if count <= 64 else 1024
    places = [(k / samples, segments[bisect_right(ends, k / samples)]) for k in range(samples)]
    palette = even_palette(name, [segment.levels_at(at) for at, segment in places])
    return with_opacities(palette, [(at, segment.opacity_at(at)) for at, segment in places])


def _segment(line: str, before: _Segment | None) -> _Segment:
    row = [parse_float(word, "a segment's field") for word in line.split()[:_FIELDS]]
    if line.startswith("+") and before:  # Gnofract 4D leaves out what the last segment said.
        row = [before.right, *row[:2], *before.last, *row[2:]]
    if len(row) < _FIELDS:
        raise InputError(f"a segment needs {_FIELDS} numbers, not {len(row)}")
    if row[11] not in _CURVES or row[12] not in (0, 1, 2):
        raise InputError(f"a segment has the unknown blend {row[11]:g} {row[12]:g}")
    for position in row[:3]:
        check_range(position, -0.01, 1.01, "a segment's position")
    levels = [min(max(level, 0), 1) for level in row[3:11]]
    return _Segment(row[0], row[1], row[2], levels[:4], levels[4:], row[11], row[12])


def _mix(first: list[float], last: list[float], share: float) -> list[float]:
    return [a + (b - a) * share for a, b in zip(first, last, strict=True)]
