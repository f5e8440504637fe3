"""How the steady camera travels along one path, and meets the moves on either side of it.

Two moves agree on the speed of zoom and of turn at the key between them, and each ramps from there
to its own cruising speed. What then differs in their pans is made up by a short swerve. Within a
run that aims at one point, nothing does.
"""

import math
from collections.abc import Callable
from enum import IntEnum
from functools import lru_cache, partial
from typing import NamedTuple

from qtbrot.motion.dive import CENTRING_DOUBLINGS, MIN_DIVE_DOUBLINGS
from qtbrot.motion.easing import GLIDING, STEADY_EASINGS, ease, end_slopes
from qtbrot.motion.glide import (
    MOST_PACE,
    PROBE_DOUBLINGS,
    Edge,
    Velocity,
    compromise,
    hermite,
    inverse,
    kept_between,
    velocity_between,
)
from qtbrot.motion.path import Path
from qtbrot.motion.ramps import Ramps, cruising_s
from qtbrot.scene.view import View

_MOST_RAMPED_PACE = 1e6  # A ramp from any faster would be over within a small part of a frame.
_LEAST_SWERVE = 1e-4  # Heights a second. Less is only the error of measuring a velocity.


class _MoveEnd(IntEnum):
    """Each has the value of a move's progress there."""

    START = 0
    FINISH = 1


class MoveOutline(NamedTuple):
    """A move as its neighbours see it. `stops` counts the ends at which it is at rest."""

    path: Path
    seconds: float
    easing: str
    stops: int

    @property
    def is_cubic(self) -> bool:
        """A smooth pan or turn has no speed of zoom to keep, so it eases all the way."""
        return self.easing == GLIDING and self.path.doublings < MIN_DIVE_DOUBLINGS

    def own_pace(self, end: _MoveEnd) -> float:
        """The slope of its progress at an end, if it had nothing to meet there."""
        if self.easing not in STEADY_EASINGS:
            return end_slopes(self.easing)[end]
        if self.is_cubic:
            return 1.0
        return self.seconds / cruising_s(self.seconds, self.stops)

    def velocity(self, end: _MoveEnd, pace: float, turning: float) -> Velocity:
        """For each second, at an end where progress and the turn have these slopes."""
        path, fastest = self.path, max(pace, turning)
        if not fastest or path.start == path.end:
            return Velocity()
        step = PROBE_DOUBLINGS / max(path.doublings, 1)
        view, elapsed = (path.start, step) if end == _MoveEnd.START else (path.end, -step)
        # Measured with the faster slope at 1, the step is the same however slow the move is.
        pace, turning = pace / fastest, turning / fastest
        near = path.view_at(end + pace * elapsed, end + turning * elapsed)
        turn = turning * math.radians(path.end.rotate - path.start.rotate)
        return velocity_between(view, near, elapsed, turn).times(fastest / self.seconds)

    def own_velocities(self) -> tuple[Velocity, Velocity]:
        """At its start and at its finish, if it had nothing to meet there."""
        leaving, arriving = (
            self.velocity(end, self.own_pace(end), self.own_pace(end)) for end in _MoveEnd
        )
        return leaving, arriving

    def edge(self, end: _MoveEnd, wanted: Velocity) -> Edge:
        """The slopes that bring an end as near as may be to a velocity."""
        if self.easing not in STEADY_EASINGS:
            return Edge(self.own_pace(end), self.own_pace(end))
        most = MOST_PACE if self.is_cubic else _MOST_RAMPED_PACE
        return Edge.meeting(wanted, self.velocity(end, 1.0, 1.0), most)._replace(pan=0j)


class Travel(NamedTuple):
    """A path with its timing. The `pan` of the last edge has time reversed, as in a Glide."""

    path: Path
    seconds: float
    easing: str
    is_cubic: bool
    start: Edge
    end: Edge

    def progress(self, elapsed: float) -> float:
        """The share of the path that is behind when a share of the time has elapsed."""
        return self._curve(self.start.pace, self.end.pace)(elapsed)

    def view_at(self, progress: float) -> View:
        path, start, end = self.path, self.start, self.end
        if progress <= 0 or path.start == path.end:
            return path.start
        if progress >= 1:
            return path.end
        turns_apart = (start.pace, end.pace) != (start.turning, end.turning)
        if not (start.pan or end.pan or (turns_apart and path.start.rotate != path.end.rotate)):
            return path.view_at(progress, progress)
        elapsed = inverse(self._curve(start.pace, end.pace), progress)
        view = path.view_at(progress, self._curve(start.turning, end.turning)(elapsed))
        # A swerve ends within the first few doublings, like the centring of a target.
        haste = path.doublings / CENTRING_DOUBLINGS
        pan = start.swerve(elapsed, haste) + end.swerve(1 - elapsed, haste)
        view = view.panned(pan.real, pan.imag)
        if path.dive and not path.dive.is_pan:
            return view  # Its target may well lie beyond both keys' centres.
        return kept_between(view, path.start, path.end)

    def _curve(self, start_slope: float, end_slope: float) -> Callable[[float], float]:
        if self.easing not in STEADY_EASINGS:
            return partial(ease, self.easing)
        if self.is_cubic:
            return partial(hermite, first_slope=start_slope, last_slope=end_slope)
        return Ramps.lasting(self.seconds, start_slope, end_slope).progress


def plan_travel(
    before: MoveOutline | None, outline: MoveOutline, after: MoveOutline | None
) -> Travel:
    """A move between its neighbours. Where it has none, it starts or ends at rest."""
    start = end = Edge()
    if outline.easing in STEADY_EASINGS:
        start = _edges_at_key(before, outline)[1] if before else start
        end = _edges_at_key(outline, after)[0] if after else end
    return Travel(outline.path, outline.seconds, outline.easing, outline.is_cubic, start, end)


@lru_cache(maxsize=256)  # Both moves ask, and ask again after an edit elsewhere.
def _edges_at_key(first: MoveOutline, second: MoveOutline) -> tuple[Edge, Edge]:
    """How the first move arrives, and how the second leaves."""

    def agreed(arriving: Velocity, leaving: Velocity) -> Velocity:
        """A move with another easing keeps its own velocity, so the steady one has to match it."""
        if first.easing not in STEADY_EASINGS:
            return arriving
        if second.easing not in STEADY_EASINGS:
            return leaving
        return compromise(arriving, leaving, second.path.start)

    first_pace, second_pace = first.own_pace(_MoveEnd.FINISH), second.own_pace(_MoveEnd.START)
    wanted = agreed(
        first.velocity(_MoveEnd.FINISH, first_pace, first_pace),
        second.velocity(_MoveEnd.START, second_pace, second_pace),
    )
    arrival, departure = first.edge(_MoveEnd.FINISH, wanted), second.edge(_MoveEnd.START, wanted)

    arriving = first.velocity(_MoveEnd.FINISH, arrival.pace, arrival.turning)
    leaving = second.velocity(_MoveEnd.START, departure.pace, departure.turning)
    if abs(arriving.pan - leaving.pan) < _LEAST_SWERVE:
        return arrival, departure
    pan = agreed(arriving, leaving).pan
    return (
        arrival._replace(pan=(arriving.pan - pan) * first.seconds),
        departure._replace(pan=(pan - leaving.pan) * second.seconds),
    )
