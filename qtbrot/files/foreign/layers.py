"""Layers that stand for other programs' colourings."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from qtbrot.scene.layer import Layer
from qtbrot.scene.palette import Palette
from qtbrot.scene.parameter import Parameter

Numbers = Mapping[str, complex]
"""Parameters by name. With these kept out of its text, every file shares a colouring's kernel."""

LAST_ITERATE = "at_most(k, z)"
"""Inside the set other programs colour by this, where qtbrot's z would be a point of the cycle.

It is the iterate before the limit, so a reader may have to raise that.
"""


def last_where(condition: str, value: str) -> str:
    """As `last`, but inside the set it too looks as far as the limit. It is 0 if none is found."""
    return f"at_most({condition} ? k : 0, {condition} ? {value} : 0)"


class PaletteRing(NamedTuple):
    """A palette that begins at the value `start`, and repeats after a `length`."""

    palette: Palette
    start: float
    length: float

    def layer(self, name: str, text: str, numbers: Numbers, region: str = "outside") -> Layer:
        return Layer(
            text,
            self.palette.replace(pace=1.0),  # The file has said how fast it runs.
            parameters=parameters_in(text, numbers),
            region=region,
            low=self.start,
            high=self.start + self.length,
            name=name,
        )


def flat_layer(
    name: str, colour: str, condition: str, numbers: Numbers, region: str = "outside"
) -> Layer:
    """One colour wherever a condition holds."""
    ring = PaletteRing(Palette(name, ((0.0, colour),)), 0.0, 1.0)
    return ring.layer(name, f"({condition}) ? 0 : clear", numbers, region)


def parameters_in(text: str, numbers: Numbers) -> tuple[Parameter, ...]:
    """Those that a text names."""
    words = set(re.findall(r"\w+", text))
    return tuple(_parameter(name, value) for name, value in numbers.items() if name in words)


def _parameter(name: str, value: complex) -> Parameter:
    im = Decimal(repr(value.imag)) if isinstance(value, complex) else None
    return Parameter(name, Decimal(repr(value.real)), im)
