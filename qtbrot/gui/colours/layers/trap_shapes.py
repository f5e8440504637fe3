"""Where a trap lies in the z plane, and the lines along which it catches orbits best."""

import cmath
import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from qtbrot.scene.colouring_catalogue import colouring_with_text
from qtbrot.scene.layer import Layer

Line = NDArray[np.complex128]

_POINTS = 241  # Along a curve.
_SPIRAL_CORE = 0.5  # The radius within which a spiral catches nothing.
_FAR = 8.0  # In the z plane. A line without end is drawn this far each way.


class TrapPose(NamedTuple):
    shape: str
    centre: complex
    size: float
    angle: float
    """In degrees."""

    @classmethod
    def of(cls, layer: Layer) -> Self | None:
        """None unless it is a trap. One whose text was edited has no known shape."""
        values = {each.name: complex(each) for each in layer.measure.parameters}
        if not values.keys() >= {"centre", "size", "angle"}:
            return None
        entry = colouring_with_text(layer.text)
        shape = entry.trap.shape if entry and entry.trap else ""
        return cls(shape, values["centre"], values["size"].real, values["angle"].real)

    @property
    def direction(self) -> complex:
        return cmath.rect(1, math.radians(self.angle % 360))

    def lines(self) -> list[Line]:
        lines = _lines_of(self.shape, min(max(abs(self.size), 1e-3), _FAR))
        return [self.centre + self.direction * line for line in lines]


def _lines_of(shape: str, size: float) -> list[Line]:
    """About 0, and not turned. A shape that has no lines of its own gets a circle of its size."""
    turn, along = np.linspace(0, 2 * np.pi, _POINTS), np.linspace(-_FAR, _FAR, 4 * _POINTS) + 0j
    circle, corners = size * np.exp(1j * turn), size * np.array([1, 1j, -1, -1j, 1])
    match shape:
        case "cross":
            return [along, 1j * along]
        case "hyperbola":
            across = np.geomspace(size * size / _FAR, _FAR, _POINTS)
            branch = np.asarray(across + 1j * size * size / across, np.complex128)
            return [branch, -branch]
        case "diamond":
            return [corners]
        case "box":
            return [corners * (1 + 1j)]
        case "lines":
            return [along + 1j * size, along - 1j * size]
        case "waves":
            wave = along - 0.25j * size * np.sin(4 * along.real / size)
            return [wave + 1j * size, wave - 1j * size]
        case "flower":
            return [circle / (1 - 0.3 * np.sin(5 * turn))]
        case "star":
            cos, sin = np.cos(turn), np.sin(turn)
            return [size * (cos * np.abs(cos) ** 3 + 1j * sin * np.abs(sin) ** 3)]
        case "spiral":
            turns = np.linspace(np.log(_SPIRAL_CORE / size), np.log(_FAR / size), 4 * _POINTS)
            return [size * np.exp(turns * (1 + 2j * np.pi))]
        case "heart":
            lift = 0.8 * np.sqrt(size * np.abs(circle.real))
            return [circle.real + 1j * (circle.imag + lift) / 1.2]
    return [circle]
