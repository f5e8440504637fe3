"""The timing of a steady move: a ramp to its cruising speed, a cruise, and a ramp from it."""

from typing import NamedTuple, Self

_RAMP_S = 1.0  # The time to reach the cruising speed, or to stop from it.
_MOST_RAMP_SHARE = 1 / 3  # Of a move's time, so that even a short move cruises for a third of it.
_MOST_BORROWED = 1 / 3  # The share of a path that a much faster neighbour's speed may use up.


def cruising_s(seconds: float, stops: int) -> float:
    """How long a move would take at its cruising speed, if it is at rest at `stops` of its ends."""
    return seconds - stops * _ramp_s(seconds) / 2


def with_ramps_s(cruising: float, stops: int) -> float:
    """The inverse of `cruising_s`."""
    return min(cruising + stops * _RAMP_S / 2, cruising / (1 - stops * _MOST_RAMP_SHARE / 2))


def _ramp_s(seconds: float) -> float:
    return min(_RAMP_S, seconds * _MOST_RAMP_SHARE)


class SpeedRamp(NamedTuple):
    """One end of a move. `pace` is the slope of progress there, `share` its part of the time."""

    pace: float
    share: float

    def progress(self, elapsed: float, cruise: float) -> float:
        """The share of the path that is covered in a share of the time, counted from this end."""
        ramping = min(elapsed, self.share)
        reached = self.pace + (cruise - self.pace) * ramping / self.share
        return ramping * (self.pace + reached) / 2 + (elapsed - ramping) * cruise


class Ramps(NamedTuple):
    """`cruise` is the pace between the two ramps."""

    start: SpeedRamp
    cruise: float
    end: SpeedRamp

    @classmethod
    def lasting(cls, seconds: float, start_pace: float, end_pace: float) -> Self:
        """For a move that leaves and arrives at given paces. A pace of 1 is its mean speed."""

        def ramp(pace: float) -> SpeedRamp:
            share = _ramp_s(seconds) / seconds
            return SpeedRamp(pace, min(share, 2 * _MOST_BORROWED / pace) if pace else share)

        start, end = ramp(start_pace), ramp(end_pace)
        borrowed = (start.pace * start.share + end.pace * end.share) / 2
        return cls(start, (1 - borrowed) / (1 - (start.share + end.share) / 2), end)

    def progress(self, elapsed: float) -> float:
        """The share of the path that is behind when a share of the time has elapsed."""
        if elapsed > 0.5:  # Measured from the nearer end, it is exact at both.
            return 1 - self.end.progress(1 - elapsed, self.cruise)
        return self.start.progress(elapsed, self.cruise)
