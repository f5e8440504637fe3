"""Ripple edits: a hold or a move gets another length, and all that comes after it goes along.

Markers and pulses stay where they are, because they belong to the music.
"""

from collections.abc import Collection

from qtbrot.errors import InputError
from qtbrot.motion.editing import Chosen, at_time
from qtbrot.motion.key import MAX_SECONDS, TRACKS, Key
from qtbrot.motion.timeline import Timeline


class Ripple:
    """Makes such edits to one timeline. Its `keys` keep their indexes, wherever they now sort."""

    def __init__(self, timeline: Timeline) -> None:
        self._original = timeline
        self.keys = list(timeline.keys)
        self._captions = list(timeline.captions)

    @property
    def timeline(self) -> Timeline:
        return self._original.with_keys(self.keys).replace(captions=tuple(self._captions))

    def set_holds(self, chosen: Chosen, hold: float) -> None:
        """The moves after the chosen keys keep their lengths. Raises InputError."""
        later: Key | None = None
        for index in sorted(chosen, reverse=True):
            key = self.keys[index]
            held = key.replace(hold=hold)
            # Keys that are at one time on different tracks hold together, so they push only once.
            if not (later and later.time == key.time and not _share_a_track(key, later)):
                cuts = [other for other in self._on_its_tracks_at_its_time(index) if other > index]
                self._push(key.time, key.departure, hold - key.hold, cuts)
            self.keys[index], later = held, key

    def set_time(self, index: int, time: float) -> None:
        """Lengthen or shorten the move that arrives at a key. Raises InputError."""
        key = self.keys[index]
        earlier = (each for each in self.keys[:index] if _share_a_track(each, key))
        begin = min(max((each.departure for each in earlier), default=0.0), key.time)
        if time < begin:
            raise InputError(f"the move to this key begins at {begin:g} s, so it cannot end sooner")
        self._arrive(index, begin, time)

    def set_moves(self, chosen: Chosen, seconds: float) -> None:
        """Give a length to the move that leaves each chosen key. Raises InputError."""
        if seconds < 0:
            raise InputError("a move cannot take less than 0 seconds")
        for index in sorted(chosen, reverse=True):
            if (following := next_index(self._original, index)) is not None:
                departure = self.keys[index].departure
                begin = min(departure, self.keys[following].time)
                self._arrive(following, begin, departure + seconds)

    def _arrive(self, index: int, begin: float, time: float) -> None:
        """Bring a key to a time, with those beside it. All up to `begin` stays."""
        before = self.keys[index].time
        cut_from = {other for other in self._on_its_tracks_at_its_time(index) if other < index}
        there = {other for other, each in enumerate(self.keys) if each.time == before}
        self._push(begin, before, time - before, there - cut_from)

    def _on_its_tracks_at_its_time(self, index: int) -> list[int]:
        key = self.keys[index]
        return [
            other
            for other, each in enumerate(self.keys)
            if each.time == key.time and _share_a_track(each, key)
        ]

    def _push(self, begin: float, finish: float, seconds: float, pushed: Collection[int]) -> None:
        """Add seconds to the time between two others. What lies within keeps its place in it.

        Where the two are one, it is `pushed` that says which keys at that time go along.
        """

        def delay(time: float) -> float:
            if time <= begin:
                return 0.0
            return seconds if time >= finish else seconds * (time - begin) / (finish - begin)

        if max(key.time for key in self.keys) + seconds > MAX_SECONDS:
            raise InputError(f"the film would last more than {MAX_SECONDS:,} seconds")
        for index, key in enumerate(self.keys):
            if shift := seconds if index in pushed else delay(key.time):
                # Rounding must not take a key back past the one that the move leaves.
                self.keys[index] = at_time(self._original, key, max(key.time + shift, begin))
        for index, caption in enumerate(self._captions):
            if shift := delay(caption.time):
                time = min(max(caption.time + shift, begin), MAX_SECONDS)
                self._captions[index] = caption.replace(time=time)


def next_index(timeline: Timeline, index: int, tracks: tuple[str, ...] = ()) -> int | None:
    """That of the next key on the first of some tracks, which by default are the key's own."""
    keys = timeline.keys
    track = min(tracks or keys[index].tracks, key=TRACKS.index)
    return next((i for i in range(index + 1, len(keys)) if track in keys[i].tracks), None)


def _share_a_track(first: Key, second: Key) -> bool:
    return not set(first.tracks).isdisjoint(second.tracks)
