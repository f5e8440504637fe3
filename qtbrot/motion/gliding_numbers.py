"""Carrying the numbers of the colours through a key without a stop, as the camera is carried.

A number that goes on the same way after a key has one speed on both sides of it. One that rests or
turns round there has none, so nothing overshoots.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from qtbrot.motion.easing import GLIDING, STEADY_EASINGS, end_slopes
from qtbrot.motion.glide import MOST_PACE, harmonic_mean, hermite
from qtbrot.motion.key import Key
from qtbrot.motion.mixing import geometric, linear
from qtbrot.motion.ramps import Ramps
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.setting import Animation, NumberSetting, settings_of
from qtbrot.scene.value import Value

V = TypeVar("V", bound=Value)

_MIXES = {Animation.LINEAR: linear, Animation.GEOMETRIC: geometric}


class _Neighbour(NamedTuple):
    """The move before or after. Its `slope` at the shared key is None if it glides there too."""

    seconds: float
    slope: float | None

    @classmethod
    def between(cls, start: Key | None, end: Key | None, shared: Key) -> "_Neighbour | None":
        if not (start and end) or shared.hold or end.time <= start.departure:
            return None
        if start.easing in STEADY_EASINGS:
            return cls(end.time - start.departure, None)
        return cls(end.time - start.departure, end_slopes(start.easing)[shared is end])

    def pace(self, change: float, own_speed: float) -> float:
        """The slope of progress that meets it, given how much the number changes in it."""
        speed = change / self.seconds
        wanted = harmonic_mean(speed, own_speed) if self.slope is None else speed * self.slope
        return min(max(wanted / own_speed, 0.0), MOST_PACE)


class GlidingMove(NamedTuple):
    """A time in a move. `keys` are the one before, the start, the end and the one after.

    Where there is no key before or after, the nearer end stands in for it.
    """

    keys: tuple[Key, Key, Key, Key]
    seconds: float
    easing: str
    elapsed: float
    before: _Neighbour | None
    after: _Neighbour | None

    @classmethod
    def at(
        cls, earlier: Key | None, start: Key, end: Key, later: Key | None, time: float
    ) -> "GlidingMove | None":
        """None if nothing can glide then."""
        if time <= start.departure or start.easing not in STEADY_EASINGS:
            return None
        before = _Neighbour.between(earlier, start, start)
        after = _Neighbour.between(end, later, end)
        if not (before or after):
            return None
        keys, seconds = (earlier or start, start, end, later or end), end.time - start.departure
        return cls(keys, seconds, start.easing, (time - start.departure) / seconds, before, after)

    def applied(self, mixed: V, keyed: Sequence[V]) -> V:
        """`keyed` has the values at the key before, the start, the end and the key after."""
        changes = {}
        for name, setting in settings_of(type(mixed)).items():
            numbers = [getattr(each, name) for each in keyed]
            if numbers[1] == numbers[2] or None in numbers:
                continue
            if isinstance(setting, NumberSetting) and setting.animation in _MIXES:
                is_geometric = setting.animation is Animation.GEOMETRIC
                progress = self.progress([*map(math.log, numbers)] if is_geometric else numbers)
                if progress is not None:
                    changes[name] = _MIXES[setting.animation](numbers[1], numbers[2], progress)
        return mixed.replace(**changes) if changes else mixed

    def progress(
        self, numbers: Sequence[float], kept: tuple[float, float] = (1.0, 1.0)
    ) -> float | None:
        """That of a number with these values at the four keys, or None if it stops at both ends.

        `kept` has the shares of its speed that it keeps at the start and at the end.
        """
        earlier, first, last, later = numbers
        if not (speed := (last - first) / self.seconds):
            return None
        leaving = kept[0] * self.before.pace(first - earlier, speed) if self.before else 0.0
        arriving = kept[1] * self.after.pace(later - last, speed) if self.after else 0.0
        if not (leaving or arriving):
            return None
        if self.easing == GLIDING:
            return hermite(self.elapsed, leaving, arriving)
        return Ramps.lasting(self.seconds, leaving, arriving).progress(self.elapsed)


def with_gliding_numbers(mixed: Colouring, move: GlidingMove) -> Colouring:
    """Colours that were eased from rest to rest, with those numbers put right."""
    keyed = [key.scene.colouring for key in move.keys]
    if keyed[1] == keyed[2]:
        return mixed
    effects = move.applied(mixed.effects, [each.effects for each in keyed])
    layers = mixed.layers
    if all(_stack(each) == _stack(mixed) for each in keyed):
        stacks = zip(mixed.layers, *(each.layers for each in keyed), strict=True)
        layers = tuple(move.applied(layer, at_keys) for layer, *at_keys in stacks)
    return move.applied(mixed, keyed).replace(effects=effects, layers=layers)


def _stack(colouring: Colouring) -> list[tuple[str, bool]]:
    """Layers are matched by their places only where none comes, goes or is hidden."""
    return [(layer.text, layer.visible) for layer in colouring.layers]
