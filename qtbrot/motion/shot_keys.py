"""Sharing out a film's keys among its shots.

The colour and formula tracks are cut with the camera's if they have a key where the next shot's
first is. Otherwise they carry on through the change, and both shots have their nearby keys.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from qtbrot.motion.black_fade import BlackFade
from qtbrot.motion.key import CAMERA, DISSOLVE, FORMULA, THROUGH_BLACK, TRACKS, Key
from qtbrot.motion.overlap import Overlap
from qtbrot.motion.route import Route


class ShotChange(NamedTuple):
    """From the shot whose last camera key is `last` to the one whose first is `first`."""

    last: Key
    first: Key
    overlap: Overlap

    @property
    def is_through_black(self) -> bool:
        return self.last.transition == THROUGH_BLACK

    @property
    def takes_time(self) -> bool:
        return self.overlap.begin < self.overlap.finish


def shot_changes(route: Route, steady_camera: bool) -> list[ShotChange]:
    return [
        ShotChange(key, route.keys[index + 1], Overlap.after(route, index, steady_camera))
        for index, key in enumerate(route.keys[:-1])
        if key.ends_shot
    ]


def black_fades(opening: ShotChange | None, closing: ShotChange | None) -> list[BlackFade]:
    """Those of the shot between two changes."""
    fades = []
    if opening and opening.is_through_black:
        fades.append(BlackFade(opening.overlap.middle, opening.overlap.finish))
    if closing and closing.is_through_black:
        fades.append(BlackFade(closing.overlap.middle, closing.overlap.begin))
    return fades


class ShotCutter:
    """Gives the keys of any shot of one film."""

    def __init__(self, keys: Sequence[Key]) -> None:
        self._keys = keys
        # Keys may be equal, so each is known by its index among all of the film's.
        self._tracks = {
            track: [index for index, key in enumerate(keys) if track in key.tracks] or [0]
            for track in TRACKS
        }

    def keys_between(self, opening: ShotChange | None, closing: ShotChange | None) -> list[Key]:
        """With the lead-in and the tail, in order of time."""
        tracks_of: dict[int, tuple[str, ...]] = defaultdict(tuple)
        for track in TRACKS:
            start = self._start(track, opening) if opening else 0
            stop = self._stop(track, closing) if closing else None
            own = self._tracks[track][start:stop] or self._tracks[track][start:][:1]
            for index in own:
                tracks_of[index] += (track,)
        keys = [self._keys[index].replace(tracks=tracks_of[index]) for index in sorted(tracks_of)]
        if closing:
            keys = self._with_tail(keys, closing)
        if opening:
            keys = _with_lead_in(keys, opening)
        return sorted(keys, key=lambda key: key.time)

    def _cut(self, track: str, change: ShotChange) -> int | None:
        """The place in a track of the key with which the next shot begins, if it has one."""
        indexes = self._tracks[track]
        first = bisect_left(indexes, change.first.time, key=self._time_of)
        stop = bisect_right(indexes, change.first.time, key=self._time_of)
        there = {place: self._keys[indexes[place]] for place in range(first, stop)}
        itself = [place for place, key in there.items() if key is change.first]
        others = [place for place, key in there.items() if key is not change.last]
        return next(iter(itself or others), None)

    def _start(self, track: str, opening: ShotChange) -> int:
        if (cut := self._cut(track, opening)) is not None:
            return cut
        reached = bisect_right(self._tracks[track], opening.overlap.begin, key=self._time_of)
        return max(reached - 1, 0)

    def _stop(self, track: str, closing: ShotChange) -> int:
        if (cut := self._cut(track, closing)) is not None:
            return cut
        return bisect_left(self._tracks[track], closing.overlap.finish, key=self._time_of) + 1

    def _time_of(self, index: int) -> float:
        return self._keys[index].time

    def _with_tail(self, keys: list[Key], closing: ShotChange) -> list[Key]:
        place = max(place for place, key in enumerate(keys) if CAMERA in key.tracks)
        overlap, before, after = closing.overlap, keys[:place], keys[place + 1 :]
        last = keys[place].replace(transition=DISSOLVE, follows_dive=False)
        if not closing.takes_time:
            return [*before, last, *after]
        ended = tuple(t for t in last.tracks if not any(t in key.tracks for key in after))
        last = last.replace(easing=overlap.easing, via=() if FORMULA in ended else last.via)
        end = Key(overlap.finish, last.scene.replace(view=overlap.tail_end), tracks=ended)
        return [*before, last, *after, end]


def _with_lead_in(keys: list[Key], opening: ShotChange) -> list[Key]:
    place = min(place for place, key in enumerate(keys) if CAMERA in key.tracks)
    overlap, before, after = opening.overlap, keys[:place], keys[place + 1 :]
    first = keys[place].replace(follows_dive=False)
    if not opening.takes_time:
        return [*before, first, *after]
    scene = first.scene.replace(view=overlap.lead_in_start)
    return [*before, Key(overlap.begin, scene, overlap.easing, tracks=first.tracks), first, *after]
