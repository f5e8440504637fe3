"""XaoS's palettes: colours a fixed number of iterations apart, which a file gives by a seed."""

import math
from collections.abc import Callable, Iterator
from colorsys import hsv_to_rgb
from itertools import islice, pairwise
from typing import NamedTuple

from qtbrot.files.foreign.colours import Levels, colour, even_palette, hex_levels, triples
from qtbrot.files.foreign.places import Cycle
from qtbrot.scene.numbers import check_range
from qtbrot.scene.palette import MAX_STOPS, Palette

_DEFAULT = """
    000000 7877ee 180719 c5421c 1d120b 872e47 181b0d f1e680 111f18 f0a28b 0b041e 6a57bd 1d150e
    0c8c76 0a061d 32904d 160018 94bcf3 042007 e7920e 0a0d14 b89344 0d1c03 a9f898 040022 3e5330
    071516 9861b8 08030c f75ceb 1f2010
"""
_BLACK = (0, 0, 0)
_WHITE = (255, 255, 255)
_LEAST_GAP = 8  # Entries of XaoS's palette from one stop to the next.
_ENTRIES = 65536  # In XaoS's whole palette.
_FEWEST_STOPS = 12  # Kept of a random palette, however low the iteration limit.
_ENOUGH_STOPS = 1024  # Stops are put between its own until there are about this many.
_RANGE = 0xFFFFFF  # Its random numbers have 24 bits.

Numbers = Iterator[int]


class Stops(NamedTuple):
    """A ring of colours, `gap` iterations apart, of which the first is also the interior's."""

    colours: list[Levels]
    gap: int = _LEAST_GAP

    def laid(self, name: str, first: int, limit: int) -> tuple[Palette, Cycle]:
        """For counts up to a limit, of which 0 is `first` iterations round the ring.

        A ring that is longer than they reach is cut down to what they do.
        """
        start, shift = divmod(first, self.gap)
        needed = min(max(math.ceil((limit + shift) / self.gap) + 1, _FEWEST_STOPS), MAX_STOPS)
        ring = len(self.colours)
        colours = [self.colours[(start + k) % ring] for k in range(min(needed, ring))]
        interior = colour(self.colours[0])
        cycle = Cycle(len(colours) * self.gap, shift, False, interior)
        return even_palette(name, _joined_by_lines(colours, self.gap)), cycle


def _joined_by_lines(colours: list[Levels], gap: int) -> list[Levels]:
    """With stops in between, since qtbrot would join these by curves."""
    parts = min(max(_ENOUGH_STOPS // len(colours), 1), gap)
    return [
        [a + (b - a) * part / parts for a, b in zip(first, second, strict=True)]
        for first, second in pairwise([*colours, colours[0]])
        for part in range(parts)
    ]


def listed(text: str) -> Stops:
    """From hexadecimal colours, or with none the default palette."""
    return Stops(triples(hex_levels(text or _DEFAULT)))


def generated(algorithm: int, seed: int) -> Stops:
    check_range(algorithm, 0, len(_ALGORITHMS), "a palette's algorithm")
    if not algorithm:
        return listed("")
    numbers = _random(seed)
    seed, light = next(numbers), bool(next(numbers) % 2)
    dice = sum(int(each / _RANGE * 89) for each in islice(numbers, 4))
    gap = max(abs(dice // 2 - 82), _LEAST_GAP)
    length = min((_ENTRIES + gap - 5) // gap, MAX_STOPS)
    numbers, pick = _random(seed), _ALGORITHMS[algorithm - 1]
    return Stops([pick(k, light, numbers) for k in range(length)], gap)


def _random(state: int) -> Numbers:
    """The C standard's example generator, cut to 24 bits."""
    while True:
        yield (state := (state * 1103515245 + 12345) & _RANGE)


def _any(numbers: Numbers, below: int = 256) -> Levels:
    return [each % below for each in islice(numbers, 3)]


def _dark_and_bright(k: int, light: bool, numbers: Numbers) -> Levels:
    if light and not k:
        return _WHITE
    return _any(numbers, 35 if k % 2 == light else 256)


def _between_black_and_white(k: int, light: bool, numbers: Numbers) -> Levels:
    if k % 3 == 1:
        return _any(numbers)
    return _WHITE if (k % 3 == 2) == light else _BLACK


def _cool_and_warm(k: int, _light: bool, numbers: Numbers) -> Levels:
    if not k % 3:
        return _WHITE if k % 6 else _BLACK
    saturation, hue, value = next(numbers) % 256, next(numbers) % 96, next(numbers) % 128
    dim = k % 6 in (1, 5)
    hue, value = (hue + 58, value) if dim else (hue + 186, value + 192)
    rgb = hsv_to_rgb(hue % 256 / 256, saturation / 256, value)
    return [int(level) % 256 for level in rgb]  # Its brightest overflow, and that is how they look.


_ALGORITHMS: tuple[Callable[[int, bool, Numbers], Levels], ...] = (
    _dark_and_bright,
    _between_black_and_white,
    _cool_and_warm,
)
