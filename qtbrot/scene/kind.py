"""The kinds of fractal, each of which is computed in its own way."""

from enum import Enum, auto


class Kind(Enum):
    """What is measured at each sample."""

    ESCAPE = auto()
    NEWTON = auto()
    LYAPUNOV = auto()
