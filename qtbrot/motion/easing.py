"""How a move's progress follows its time. Every curve rises steadily from (0, 0) to (1, 1)."""

from collections.abc import Callable

from qtbrot.errors import InputError
from qtbrot.scene.numbers import shorten

GLIDING = "smooth"
"""The easing that carries the camera through a key that has no hold."""

_RAMP = 0.15  # The share of a cruise that is spent speeding up, and again slowing down.


def _cruise(t: float) -> float:
    if t > 0.5:
        return 1 - _cruise(1 - t)
    return (t * t / (2 * _RAMP) if t < _RAMP else t - _RAMP / 2) / (1 - _RAMP)


_CURVES: dict[str, tuple[str, Callable[[float], float]]] = {
    "linear": ("Linear", lambda t: t),
    "smooth": ("Smooth", lambda t: t * t * (3 - 2 * t)),
    "ease-in": ("Ease in", lambda t: t * t),
    "ease-out": ("Ease out", lambda t: t * (2 - t)),
    "cruise": ("Cruise", _cruise),
}

EASINGS = {name: title for name, (title, _) in _CURVES.items()}


def check_easing(name: str) -> None:
    """Refuse a name that is not in EASINGS."""
    if name not in EASINGS:
        raise InputError(f"unknown easing {shorten(name)!r}; choose from {', '.join(EASINGS)}")


def ease(name: str, elapsed: float) -> float:
    """A move's progress when a share of its time has elapsed."""
    _, curve = _CURVES[name]
    return curve(elapsed)


def end_slopes(name: str) -> tuple[float, float]:
    """How fast progress rises at the start and at the end of a move."""
    step = 1e-7
    return round(ease(name, step) / step, 4), round((1 - ease(name, 1 - step)) / step, 4)
