"""Passing through a key without a stop or a jerk.

The moves on either side of a key agree on one velocity there. Each meets the zoom in it by its
timing alone, a monotone cubic, so scale never steps back. What is then missing in pan and turn is
made up by a short swerve. That is measured on the screen, so it is the same at any depth.
"""

import math
from functools import lru_cache
from typing import NamedTuple, Self

from qtbrot.motion.camera import path_doublings, view_between
from qtbrot.motion.mixing import between
from qtbrot.scene.numbers import digits, log2
from qtbrot.scene.view import View

_MOST_PACE = 3.0  # Beyond this a cubic would go backwards.
_PROBE_DOUBLINGS = 1e-5
# A swerve strays by at most 4/27 of these: a ninth of the picture's height, and four degrees.
_PAN_ROOM, _TURN_ROOM = 0.75, 0.5


class Velocity(NamedTuple):
    """In heights of the screen, natural logarithms of zoom, and radians, which look alike."""

    pan: complex = 0j
    zoom: float = 0.0
    turn: float = 0.0

    @property
    def speed(self) -> float:
        return math.hypot(abs(self.pan), self.zoom, self.turn)

    def times(self, factor: float) -> Self:
        return type(self)(self.pan * factor, self.zoom * factor, self.turn * factor)


@lru_cache(maxsize=1024)  # Retiming keys asks again for the same paths.
def end_velocities(start: View, end: View) -> tuple[Velocity, Velocity]:
    """How a path leaves and how it arrives, if all of it takes one unit of time."""
    if start == end:
        return Velocity(), Velocity()
    step = _PROBE_DOUBLINGS / max(path_doublings(start, end), 1)

    def measure(view: View, near: View, elapsed: float) -> Velocity:
        with digits(30):
            zoom = log2(near.zoom / view.zoom) * math.log(2)
        pan = complex(*view.locate(near.centre))
        return Velocity(pan / elapsed, zoom / elapsed, math.radians(end.rotate - start.rotate))

    return (
        measure(start, view_between(start, end, step), step),
        measure(end, view_between(start, end, 1 - step), -step),
    )


def compromise(a: Velocity, b: Velocity) -> Velocity:
    """The velocity at a key between two moves. Like a harmonic mean, it favours the slower."""
    if not (a.speed and b.speed):
        return Velocity()
    share = b.speed / (a.speed + b.speed)
    return Velocity(
        a.pan * share + b.pan * (1 - share),
        2 * a.zoom * b.zoom / (a.zoom + b.zoom) if a.zoom * b.zoom > 0 else 0.0,
        a.turn * share + b.turn * (1 - share),
    )


class Edge(NamedTuple):
    """How a move leaves a key; or, with time reversed, arrives. By default, from rest.

    `pace` is the slope of its progress, and `pan` and `turn` are the velocity of its swerve.
    """

    pace: float = 0.0
    pan: complex = 0j
    turn: float = 0.0
    turn_room: float = _TURN_ROOM

    @classmethod
    def meeting(cls, wanted: Velocity, own: Velocity) -> Self:
        """The edge that gives a path a wanted velocity. The unit of time is the whole move."""
        if not own.speed:
            return cls()
        along = (wanted.pan * own.pan.conjugate()).real + wanted.turn * own.turn
        pace = wanted.zoom / own.zoom if own.zoom else along / own.speed / own.speed
        pace = between(pace, 0.0, _MOST_PACE)
        pan, turn = wanted.pan - pace * own.pan, wanted.turn - pace * own.turn
        return cls(pace, pan, turn, max(2 * abs(own.turn), _TURN_ROOM))

    def swerve(self, elapsed: float) -> tuple[complex, float]:
        """The pan and turn to add, a share of the move's time away from the key."""
        return (
            self.pan * _bump(elapsed, abs(self.pan) / _PAN_ROOM),
            self.turn * _bump(elapsed, abs(self.turn) / self.turn_room),
        )


class Glide(NamedTuple):
    """The camera's timing and swerves in one move. By default it starts and stops gently."""

    start: Edge = Edge()
    end: Edge = Edge()

    def progress(self, elapsed: float) -> float:
        """The share of the path that is behind when a share of the time has elapsed."""
        t, rest = elapsed, 1 - elapsed
        return t * t * (3 - 2 * t) + t * rest * (self.start.pace * rest - self.end.pace * t)

    def steer(self, view: View, progress: float) -> View:
        """A view on the plain path, moved aside by the swerves."""
        if not 0 < progress < 1 or not any(edge.pan or edge.turn for edge in self):
            return view
        elapsed = self._elapsed(progress)
        (pan, turn), (late_pan, late_turn) = (
            self.start.swerve(elapsed),
            self.end.swerve(1 - elapsed),
        )
        pan += late_pan
        return view.panned(pan.real, pan.imag).rotated(math.degrees(turn + late_turn))

    def _elapsed(self, progress: float) -> float:
        found = 0.0
        for bit in range(1, 53):
            if self.progress(later := found + 0.5**bit) <= progress:
                found = later
        return found


def _bump(elapsed: float, haste: float) -> float:
    """Leaves 0 with a slope of 1, and settles back by 1 / haste, or by 1 if that is sooner."""
    return elapsed * max(1 - elapsed * max(haste, 1), 0) ** 2
