"""Keys in time order, and the scene at any time."""

from bisect import bisect_right
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from typing import Self

from qtbrot.errors import InputError
from qtbrot.motion.key import MAX_SECONDS, Key
from qtbrot.motion.move import Move as Move
from qtbrot.motion.move import move_between
from qtbrot.scene.numbers import check_range
from qtbrot.scene.scene import Scene
from qtbrot.scene.value import Value

MAX_KEYS = 10_000
MIN_SECONDS = 0.001
DIVE_SECONDS = 10.0


class Timeline(Value, frozen=True):
    """An animation that starts at time 0. Any thread may call any method.

    A hold that reaches the next key ends there with a cut, as do two keys at one time.
    """

    keys: tuple[Key, ...] = ()

    def __post_init__(self) -> None:
        check_range(len(self.keys), 0, MAX_KEYS, "the number of keys")
        if any(first.time > second.time for first, second in pairwise(self.keys)):
            raise InputError("a timeline's keys must be in order of time")

    @classmethod
    def dive(cls, start: Scene, end: Scene, duration: float, easing: str = "smooth") -> Self:
        """One move that lasts `duration` seconds."""
        _check_duration(duration)
        return cls((Key(0.0, start, easing), Key(duration, end, easing)))

    @classmethod
    def dive_to(cls, end: Scene, duration: float, easing: str = "smooth") -> Self:
        """A dive from the same centre and angle at zoom 1."""
        start = end.replace(view=end.view.replace(zoom=Decimal(1)))
        return cls.dive(start, end, duration, easing)

    @property
    def duration(self) -> float:
        """Seconds until the last key's hold ends."""
        return self.keys[-1].time + self.keys[-1].hold if self.keys else 0.0

    @property
    def closed(self) -> bool:
        """Whether it ends on the picture that it starts with."""
        return bool(self.keys) and _unwound(self.keys[0].scene) == _unwound(self.keys[-1].scene)

    def at(self, time: float) -> Scene:
        """The scene at a time. Before the first key and after the last, it is theirs."""
        move, progress = self.move_at(time)
        return move.at(progress)

    def move_at(self, time: float) -> tuple[Move, float]:
        """The move that is under way at a time, and its eased progress from 0 to 1."""
        if not self.keys:
            raise InputError("the timeline has no keys")
        reached = bisect_right(self.keys, time, key=lambda key: key.time)
        key = self.keys[max(reached - 1, 0)]
        departure = key.time + key.hold
        if time <= departure or reached == len(self.keys):
            return Move(key.scene, key.scene, key.hold), 0.0
        before = self.keys[reached - 2] if reached > 1 else None
        after = self.keys[reached + 1] if reached + 1 < len(self.keys) else None
        return move_between(before, key, self.keys[reached], after, time)

    def added(self, key: Key) -> Self:
        """With one more key, which goes after any others at its time."""
        return self._sorted((*self.keys, key))

    def removed(self, index: int) -> Self:
        keys = list(self.keys)
        del keys[index]
        return self._sorted(keys)

    def changed(self, index: int, key: Key) -> Self:
        """With a key replaced. It moves to another index if its new time asks for that."""
        keys = list(self.keys)
        keys[index] = key
        return self._sorted(keys)

    def lasting(self, duration: float) -> Self:
        """Played faster or slower so that it takes `duration` seconds."""
        _check_duration(duration)
        if not self.duration:
            raise InputError("the timeline has no length to stretch")
        return self._sorted(
            key.replace(
                time=key.time / self.duration * duration, hold=key.hold / self.duration * duration
            )
            for key in self.keys
        )

    def _sorted(self, keys: Iterable[Key]) -> Self:
        return self.replace(keys=tuple(sorted(keys, key=lambda key: key.time)))


def _unwound(scene: Scene) -> Scene:
    """Without whole turns of the view or of the palette, or the rounding that adding one leaves."""
    return scene.replace(
        view=scene.view.replace(rotate=round(scene.view.rotate % 360, 6) % 360),
        colouring=scene.colouring.replace(offset=round(scene.colouring.offset % 1, 9) % 1),
    )


def _check_duration(duration: float) -> None:
    check_range(duration, MIN_SECONDS, MAX_SECONDS, "the duration in seconds")
