"""What iteration measures for the effects, and which channels of a Field each measure fills.

None depends on the view, so the frames of a video can share them.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import Formula

Values = NDArray[np.floating[Any]]
"""One number for each sample."""

_SMALL_BAILOUT = 12.0  # A radius. Beyond it, the parts of the last z are scaled down to it.
_JULIA_FLOOR = -10.0  # If 0 attracts, the least |z| depends only on when iteration stopped.


class Statistics(NamedTuple):
    """A texture's value a step before escape and at it, and log2 of the orbit's least |z|^2."""

    previous: Values
    latest: Values
    least: Values


class Iterated(Protocol):
    """Some samples that have just been iterated."""

    @property
    def formula(self) -> Formula: ...
    @property
    def fractions(self) -> Values: ...
    @property
    def statistics(self) -> Statistics: ...
    @property
    def effects(self) -> Effects: ...
    @property
    def last(self) -> NDArray[np.complexfloating[Any, Any]]:
        """z as each orbit ended, or 0 if it did not."""

    def gradient(self) -> tuple[NDArray[np.complexfloating[Any, Any]], float]:
        """How much the smooth count rises over a short run, and log2 of that run's length."""


class Measure(NamedTuple):
    """`settings` gives the fields of Effects that decide its values: none if it is not needed."""

    channels: int
    settings: Callable[[Effects], dict[str, object]]
    compute: Callable[[Iterated], Sequence[Values]]
    needs_statistics: bool = False


def _texture(samples: Iterated) -> list[Values]:
    """Where the count steps up, the latest value becomes the previous one."""
    previous, latest, _ = samples.statistics
    return [previous + (latest - previous) * samples.fractions.clip(0, 1)]


def _interior(samples: Iterated) -> list[Values]:
    """log2 of the orbit's least |z|."""
    floor = _JULIA_FLOOR if samples.formula.julia else -np.inf
    return [np.maximum(samples.statistics.least / 2, floor)]


def _slope(samples: Iterated) -> list[Values]:
    """log2 of the distance to the set, and x and y of the unit vector towards it.

    They are in the plane as it is before the view's stretch.
    """
    gradient, log_run = samples.gradient()
    rise = np.maximum(abs(gradient), 1e-30)
    distance = log_run - np.log2(rise * math.log(samples.formula.degree))
    return [distance, gradient.real / rise, gradient.imag / rise]


def _last(samples: Iterated) -> list[Values]:
    """In cycles of the palette; or for a part of z, in iterations."""
    z, source = np.nan_to_num(samples.last, posinf=1e300, neginf=-1e300), samples.effects.colour_by
    if source in ("real", "imaginary"):
        if samples.formula.bailout > _SMALL_BAILOUT:  # Its parts would only be noise.
            z = z * (_SMALL_BAILOUT / np.maximum(abs(z), _SMALL_BAILOUT))
        return [np.clip(z.real if source == "real" else z.imag, -1e6, 1e6)]
    turns = np.angle(z) / (2 * math.pi)
    return [{"angle": turns, "unsigned-angle": 2 * abs(turns)}.get(source, (turns < 0) / 2)]


# fmt: off
MEASURES = {
    "texture": Measure(1, lambda e: {"texture": e.texture} if e.has_texture else {},
                       _texture, needs_statistics=True),
    "interior": Measure(1, lambda e: {"interior_shading": 1.0} if e.interior_shading else {},
                        _interior, needs_statistics=True),
    "slope": Measure(3, lambda e: {"lighting": 1.0} if e.lighting or e.outline else {}, _slope),
    "last": Measure(1, lambda e: {"colour_by": e.colour_by} if e.colour_by != "count" else {},
                    _last),
}
# fmt: on


@lru_cache(maxsize=64)
def channels_of(effects: Effects) -> dict[str, range]:
    """The channels of each measure that some effects need. The others take no room."""
    found, first = {}, 0
    for name, measure in MEASURES.items():
        if measure.settings(effects):
            found[name] = range(first, first + measure.channels)
            first += measure.channels
    return found


@lru_cache(maxsize=64)
def as_measured(effects: Effects) -> Effects:
    """The one value that stands for all effects that need the same Field."""
    settings = (measure.settings(effects) for measure in MEASURES.values())
    return Effects().replace(**{name: value for each in settings for name, value in each.items()})
