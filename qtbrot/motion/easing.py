"""How a move's progress follows its time. Every curve rises steadily from (0, 0) to (1, 1)."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.scene.numbers import check_range, parse_small, shorten

GLIDING = "smooth"
"""The easing that carries the camera through a key that has no hold."""

STEADY_EASINGS = GLIDING, "cruise"
"""The easings with which the steady camera keeps one speed, also through a key with no hold."""

_RAMP = 0.15  # The share of a cruise that is spent speeding up, and again slowing down.
_BEZIER = re.compile(r"cubic-bezier\(([^,]*),([^,]*),([^,]*),([^,]*)\)")


def smoothstep(x: float) -> float:
    """Rises from 0 to 1 as x does, with no slope at either end, and is level beyond them."""
    x = min(max(x, 0.0), 1.0)
    return x * x * (3 - 2 * x)


def _cruise(t: float) -> float:
    if t > 0.5:
        return 1 - _cruise(1 - t)
    return (t * t / (2 * _RAMP) if t < _RAMP else t - _RAMP / 2) / (1 - _RAMP)


class Bezier(NamedTuple):
    """A cubic's two inner control points, as CSS gives them."""

    x1: float
    y1: float
    x2: float
    y2: float

    def __str__(self) -> str:
        return f"cubic-bezier({', '.join(f'{number:.3g}' for number in self)})"

    def at(self, x: float) -> float:
        if not 0 < x < 1:
            return min(max(x, 0.0), 1.0)
        t = 0.0
        for bit in range(1, 53):
            if _cubic(self.x1, self.x2, later := t + 0.5**bit) <= x:
                t = later
        return min(_cubic(self.y1, self.y2, t), 1.0)


def _cubic(first: float, second: float, t: float) -> float:
    return t * (3 * (1 - t) * (first * (1 - t) + second * t) + t * t)


_CURVES: dict[str, tuple[str, Callable[[float], float], Bezier]] = {
    "linear": ("Linear", lambda t: t, Bezier(1 / 3, 1 / 3, 2 / 3, 2 / 3)),
    "smooth": ("Smooth", smoothstep, Bezier(1 / 3, 0, 2 / 3, 1)),
    "ease-in": ("Ease in", lambda t: t * t, Bezier(1 / 3, 0, 2 / 3, 1 / 3)),
    "ease-out": ("Ease out", lambda t: t * (2 - t), Bezier(1 / 3, 2 / 3, 2 / 3, 1)),
    "cruise": ("Cruise", _cruise, Bezier(0.16, 0, 0.84, 1)),
}

EASINGS = {name: title for name, (title, *_) in _CURVES.items()}


def check_easing(name: str) -> None:
    """Refuse all but a name in EASINGS and the text of a Bezier."""
    if name not in EASINGS:
        bezier_of(name)


@lru_cache(maxsize=256)
def bezier_of(name: str) -> Bezier:
    """The curve that a text spells out; or for a name, the nearest to that easing."""
    if name in _CURVES:
        return _CURVES[name][2]
    if not (found := _BEZIER.fullmatch(name)):
        known = ", ".join([*EASINGS, "cubic-bezier(x1, y1, x2, y2)"])
        raise InputError(f"unknown easing {shorten(name)!r}; choose from {known}")
    numbers = [parse_small(text, "a number of an easing curve") for text in found.groups()]
    for number in numbers:  # Beyond these, values would overshoot their keys.
        check_range(number, 0, 1, "a number of an easing curve")
    return Bezier(*numbers)


def ease(name: str, elapsed: float) -> float:
    """A move's progress when a share of its time has elapsed."""
    return _CURVES[name][1](elapsed) if name in _CURVES else bezier_of(name).at(elapsed)


def end_slopes(name: str) -> tuple[float, float]:
    """How fast progress rises at the start and at the end of a move."""
    step = 1e-7
    return round(ease(name, step) / step, 4), round((1 - ease(name, 1 - step)) / step, 4)
