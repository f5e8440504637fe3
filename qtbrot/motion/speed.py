"""The speed of zoom, in doublings a second: reading it, and retiming keys to set it."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from qtbrot.errors import InputError
from qtbrot.motion.camera import doublings_between, path_doublings
from qtbrot.motion.key import CAMERA, MAX_SECONDS, Key
from qtbrot.motion.ramps import cruising_s, with_ramps_s
from qtbrot.motion.timeline import MIN_SECONDS, Timeline
from qtbrot.scene.numbers import check_range

MIN_SPEED = 0.001  # Doublings a second. One doubling then takes a quarter of an hour.
MAX_SPEED = 10_000  # Doublings a second. The deepest possible dive then takes half a minute.

_PROBE_S = 1e-4  # Speed is measured this long either side of a time: well within a frame.
_EVENING_STEPS = 60  # Halvings of the range of paces, which is more than a float can tell apart.


class ZoomMove(NamedTuple):
    """A move of the camera that zooms. It ramps from or to rest at `stops` of its two ends."""

    doublings: float
    seconds: float
    stops: int

    @property
    def speed(self) -> float:
        """Its cruising speed; or if it does not cruise, its mean speed."""
        return self.doublings / cruising_s(self.seconds, self.stops)

    def seconds_at(self, speed: float) -> float:
        return with_ramps_s(self.doublings / speed, self.stops)


def zoom_move(timeline: Timeline, index: int) -> ZoomMove | None:
    """The move that leaves one of the camera's keys. None if it is a cut, or does not zoom."""
    route = timeline.route
    if not route.is_move(index):
        return None
    seconds = route.seconds(index)
    if timeline.steady_camera:
        move = ZoomMove(route.path(index).doublings, seconds, route.stops(index))
    else:
        start, end = (key.scene.view for key in route.keys[index : index + 2])
        move = ZoomMove(path_doublings(start, end), seconds, 0)
    return move if move.doublings else None


def zoom_moves(timeline: Timeline, indexes: Collection[int]) -> dict[int, ZoomMove]:
    """Those that leave some of the camera's keys, by index."""
    return {index: move for index in indexes if (move := zoom_move(timeline, index))}


def speed_at(timeline: Timeline, time: float) -> float:
    """How fast the zoom is changing at a time. It is negative when zooming out."""
    section = timeline.section(CAMERA, time)
    if section.end is None:
        return 0.0
    early, late = max(time - _PROBE_S, section.begin), min(time + _PROBE_S, section.finish)
    first, last = (move.view_at(at) for move, at in map(section.move_at, (early, late)))
    return doublings_between(first, last) / (late - early)


def even_speed(moves: Collection[ZoomMove]) -> float:
    """The one speed at which some moves would take as long, together, as they do now."""
    seconds = sum(move.seconds for move in moves)
    ramped = [move for move in moves if move.stops]
    unramped_doublings = sum(move.doublings for move in moves if not move.stops)
    low = sum(move.doublings for move in moves) / seconds
    high = 2 * low  # Ramps never cost a move half of its time.
    for _ in range(_EVENING_STEPS if ramped else 0):
        speed = (low + high) / 2
        taken = unramped_doublings / speed + sum(move.seconds_at(speed) for move in ramped)
        low, high = (speed, high) if taken > seconds else (low, speed)
    return low


def at_speed(timeline: Timeline, speed: float, indexes: Collection[int] | None = None) -> Timeline:
    """With the moves that leave some of the camera's keys, or all, retimed to cruise at a speed.

    All that comes later is shifted, and all that lies within a move keeps its place in it.
    """
    check_range(speed, MIN_SPEED, MAX_SPEED, "the speed in doublings a second")
    moves = zoom_moves(timeline, range(len(timeline.route.keys)) if indexes is None else indexes)
    if not moves:
        raise InputError("there is no zoom to set the speed of")
    lengths = {index: max(move.seconds_at(speed), MIN_SECONDS) for index, move in moves.items()}
    return retimed(timeline, lengths)


def retimed(timeline: Timeline, lengths: Mapping[int, float]) -> Timeline:
    """With new lengths in seconds for some of the camera's moves, by index."""
    cameras, times, delays = timeline.route.keys, list[float](), [0.0]
    for index in sorted(lengths):
        times += cameras[index].departure, cameras[index + 1].time
        delays += delays[-1], delays[-1] + lengths[index] - timeline.route.seconds(index)
    if timeline.duration + delays[-1] > MAX_SECONDS:
        raise InputError(f"at that speed the film would last more than {MAX_SECONDS:,} seconds")
    known_times, known_delays = np.array(times), np.array(delays[1:])

    def delay(time: float) -> float:
        return float(np.interp(time, known_times, known_delays))

    def start(time: float) -> float:
        return min(max(time + delay(time), 0.0), MAX_SECONDS)

    def length(time: float, seconds: float) -> float:
        return min(max(seconds + (delay(time + seconds) - delay(time)), 0.0), MAX_SECONDS)

    def moved(key: Key) -> Key:
        hold = key.hold if CAMERA in key.tracks else length(key.time, key.hold)
        return key.replace(time=start(key.time), hold=hold)

    captions = (
        each.replace(
            time=start(each.time), seconds=each.seconds and length(each.time, each.seconds)
        )
        for each in timeline.captions
    )
    return timeline.with_keys(map(moved, timeline.keys)).replace(captions=tuple(captions))
