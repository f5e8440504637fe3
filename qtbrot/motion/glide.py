"""Passing through a key without a stop or a jerk.

The moves on either side of a key agree on one velocity there. Each meets the zoom in it by its
timing alone, a monotone cubic, so scale never steps back. The angle has such a cubic of its own.
What is then missing in pan is made up by a short swerve. That is measured on the screen, so it is
the same at any depth. Nothing overshoots: what rests or turns round at a key has no speed there.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, Self

from qtbrot.motion.camera import doublings_between, path_doublings, view_between
from qtbrot.motion.mixing import between, linear
from qtbrot.scene.view import Point, View

MOST_PACE = 3.0  # Beyond this a cubic would go backwards.
PROBE_DOUBLINGS = 1e-5  # The short step along a path over which a velocity is measured.
_PAN_ROOM = 0.75  # A swerve strays by at most 4/27 of this: a ninth of the picture's height.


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
    step = PROBE_DOUBLINGS / max(path_doublings(start, end), 1)
    turn = math.radians(end.rotate - start.rotate)
    return (
        velocity_between(start, view_between(start, end, step), step, turn),
        velocity_between(end, view_between(start, end, 1 - step), -step, turn),
    )


def velocity_between(view: View, near: View, elapsed: float, turn: float) -> Velocity:
    """The velocity at a view, from another that is a moment away. The rate of turn is known."""
    zoom = doublings_between(view, near) * math.log(2)
    return Velocity(complex(*view.locate(near.centre)) / elapsed, zoom / elapsed, turn)


def compromise(a: Velocity, b: Velocity, view: View) -> Velocity:
    """The velocity at a key's view between two moves."""
    right, up = view.axes()
    before, after = (each.pan.real * right + each.pan.imag * up for each in (a, b))
    pan = complex(harmonic_mean(before.real, after.real), harmonic_mean(before.imag, after.imag))
    on_screen = complex((pan.conjugate() * up).imag, (right.conjugate() * pan).imag)
    return Velocity(
        -on_screen if view.mirror else on_screen,
        harmonic_mean(a.zoom, b.zoom),
        harmonic_mean(a.turn, b.turn),
    )


def harmonic_mean(a: float, b: float) -> float:
    """A mean that favours the slower of two speeds, and is 0 unless they agree in sign."""
    return 2 * a * b / (a + b) if a * b > 0 else 0.0


class Edge(NamedTuple):
    """How a move leaves a key; or, with time reversed, arrives. By default, from rest.

    `pace` is the slope of its progress, `turning` that of its share of the angle, and `pan` the
    velocity of its swerve.
    """

    pace: float = 0.0
    turning: float = 0.0
    pan: complex = 0j

    @classmethod
    def meeting(cls, wanted: Velocity, own: Velocity, most_pace: float = MOST_PACE) -> Self:
        """The edge that gives a path a wanted velocity. The unit of time is the whole move."""
        if not own.speed:
            return cls()
        along = (wanted.pan * own.pan.conjugate()).real + wanted.turn * own.turn
        pace = wanted.zoom / own.zoom if own.zoom else along / own.speed / own.speed
        pace = between(pace, 0.0, most_pace)
        turning = between(wanted.turn / own.turn, 0.0, most_pace) if own.turn else 0.0
        return cls(pace, turning, wanted.pan - pace * own.pan)

    def swerve(self, elapsed: float, haste: float = 1.0) -> complex:
        """The pan to add, a share of the move's time away from the key. It ends by 1 / haste."""
        return self.pan * _bump(elapsed, max(abs(self.pan) / _PAN_ROOM, haste))


class Glide(NamedTuple):
    """The camera's timing and swerves in one move. By default it starts and stops gently."""

    start: Edge = Edge()
    end: Edge = Edge()

    def progress(self, elapsed: float) -> float:
        """The share of the path that is behind when a share of the time has elapsed."""
        return hermite(elapsed, self.start.pace, self.end.pace)

    def steer(self, view: View, first: View, last: View, progress: float) -> View:
        """A view on the plain path between two others, moved aside by the swerves and turned."""
        if not 0 < progress < 1 or self == Glide():
            return view
        elapsed = inverse(self.progress, progress)
        pan = self.start.swerve(elapsed) + self.end.swerve(1 - elapsed)
        view = kept_between(view.panned(pan.real, pan.imag), first, last)
        turned = hermite(elapsed, self.start.turning, self.end.turning)
        return view.replace(rotate=linear(first.rotate, last.rotate, turned))


def inverse(curve: Callable[[float], float], value: float) -> float:
    """Where a curve that rises from (0, 0) to (1, 1) reaches a value."""
    found = 0.0
    for bit in range(1, 53):
        if curve(later := found + 0.5**bit) <= value:
            found = later
    return found


def kept_between(view: View, first: View, last: View) -> View:
    """A view whose centre does not overshoot those of two others."""
    if _lie(first) != _lie(last):  # The path itself then swings round its target.
        return view
    centre = Point(
        between(view.centre.re, first.centre.re, last.centre.re),
        between(view.centre.im, first.centre.im, last.centre.im),
    )
    return view.replace(centre=centre)


def _lie(view: View) -> tuple[float, float, float]:
    return view.rotate, view.stretch, view.stretch_angle


def hermite(t: float, first_slope: float, last_slope: float) -> float:
    """The cubic from (0, 0) to (1, 1) with these slopes."""
    return t * t * (3 - 2 * t) + t * (1 - t) * (first_slope * (1 - t) - last_slope * t)


def _bump(elapsed: float, haste: float) -> float:
    """Leaves 0 with a slope of 1, and settles back by 1 / haste, or by 1 if that is sooner."""
    return elapsed * max(1 - elapsed * max(haste, 1), 0) ** 2
