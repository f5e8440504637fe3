"""What the steady camera makes of a whole track of keys: targets, places and stops.

A key is pinned unless it follows the dive, and the first and last keys of a shot always are.
Between two pinned keys lies one dive or one flight. A dive aims at the centre of the last key of
its run: the pinned keys of its shot that go on zooming in, as long as each shows that point.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property

from qtbrot.motion.camera import doublings_between, oriented_between, shows
from qtbrot.motion.dive import Dive
from qtbrot.motion.easing import STEADY_EASINGS, end_slopes
from qtbrot.motion.glide import Velocity
from qtbrot.motion.key import Key
from qtbrot.motion.path import Path
from qtbrot.motion.travel import MoveOutline, Travel, plan_travel
from qtbrot.scene.view import View

_LONGEST_CUT_S = 1e-9  # A move no longer than this is a cut, whatever rounding did.


class Route:
    """Move `index` leads from that key to the next. Any thread may call any method."""

    def __init__(self, keys: Sequence[Key], lead_in_finish: float | None = None) -> None:
        """A move that is over by `lead_in_finish` aims no further than its own end."""
        self.keys, self._lead_in_finish = keys, lead_in_finish
        self._shot_ends = {i for i, key in enumerate(keys[:-1]) if key.ends_shot}
        ends = {0, len(keys) - 1, *self._shot_ends, *(i + 1 for i in self._shot_ends)}
        self._pinned = [i for i, key in enumerate(keys) if not key.follows_dive or i in ends]
        self._views: dict[int, View] = {}
        self._paths: dict[int, Path] = {}
        self._travels: dict[int, Travel] = {}

    def index_at(self, time: float) -> int:
        """That of the last key that has been reached by a time, or else of the first."""
        return max(bisect_right(self.keys, time, key=lambda key: key.time) - 1, 0)

    def index_of(self, key: Key) -> int:
        """That of one of its keys, which may be equal to others."""
        first = bisect_left(self.keys, key.time, key=lambda each: each.time)
        return next(index for index in range(first, len(self.keys)) if self.keys[index] is key)

    def view(self, index: int) -> View:
        """What the camera shows at a key."""
        if not self.keys[index].follows_dive:
            return self._own_view(index)
        if index not in self._views:
            self._views[index] = self._following_view(index)
        return self._views[index]

    def seconds(self, index: int) -> float:
        """How long a move takes. It is 0 for a cut, and where there is no such move."""
        if not 0 <= index < len(self.keys) - 1:
            return 0.0
        return max(self.keys[index + 1].time - self.keys[index].departure, 0.0)

    def is_move(self, index: int) -> bool:
        """Whether the camera travels to the next key, as it does not in a cut or between shots."""
        return self._takes_time(index) and index not in self._shot_ends

    def path(self, index: int) -> Path:
        if index not in self._paths:
            self._paths[index] = self._find_path(index)
        return self._paths[index]

    def stops(self, index: int) -> int:
        """At how many of its two ends a move has to ramp from rest, or to rest."""
        if self.keys[index].easing not in STEADY_EASINGS:
            return 0
        zooms = any(self.path(index).zoom_directions)
        passes = self._zooms_through if zooms else self._joins_moves
        return sum(not (passes(key) or self._carries_on(key)) for key in (index, index + 1))

    def own_velocities(self, index: int) -> tuple[Velocity, Velocity]:
        """With which a move would leave and arrive, if it had nothing to meet.

        A dive's pan is left out, since that only brings its target to the middle.
        """
        leaving, arriving = self._outline(index).own_velocities()
        if (dive := self.path(index).dive) and dive.is_pan:
            return leaving, arriving
        return leaving._replace(pan=0j), arriving._replace(pan=0j)

    def travel(self, index: int) -> Travel:
        """The path and the timing of a move that is not a cut."""
        if index not in self._travels:
            before = self._outline(index - 1) if self._joins_moves(index) else None
            after = self._outline(index + 1) if self._joins_moves(index + 1) else None
            self._travels[index] = plan_travel(before, self._outline(index), after)
        return self._travels[index]

    def keys_near(self, index: int) -> list[Key]:
        """Enough keys for a route that is the same as this one from a key until the next.

        A move meets the speeds of its two neighbours, which depend on where theirs stop them.
        """
        first, last = max(index - 2, 0), min(index + 3, len(self.keys) - 1)
        before, after = self._pinned_around(first)[0], self._pinned_around(last)[1]
        targets = self._targets_behind[before], self._targets_ahead[after]
        return [self.keys[i] for i in sorted({*range(first, last + 1), before, after, *targets})]

    def _takes_time(self, index: int) -> bool:
        """Retiming can leave a cut with a length of a rounding error."""
        return self.seconds(index) > _LONGEST_CUT_S

    def _carries_on(self, index: int) -> bool:
        """Whether the camera passes a key into its shot's tail, or out of its lead-in."""
        beside = (i for i in (index - 1, index) if i in self._shot_ends)
        return not self.keys[index].hold and any(map(self._takes_time, beside))

    def _own_view(self, index: int) -> View:
        return self.keys[index].scene.view

    def _pinned_around(self, index: int) -> tuple[int, int]:
        """The nearest pinned key on each side of a key. For a pinned key, both are itself."""
        pinned = self._pinned
        return pinned[bisect_right(pinned, index) - 1], pinned[bisect_left(pinned, index)]

    @cached_property
    def _targets_ahead(self) -> dict[int, int]:
        return self._run_ends(self._pinned)

    @cached_property
    def _targets_behind(self) -> dict[int, int]:
        """Zooming out is a dive played backwards, so its target is an earlier key's centre."""
        return self._run_ends(self._pinned[::-1])

    def _run_ends(self, order: Sequence[int]) -> dict[int, int]:
        """For each of some keys, the last one of the run that goes on from it in their order."""
        ends: dict[int, int] = {}
        end = later_index = order[-1]
        later = final = self._own_view(end)
        for index in reversed(order):
            view = self._own_view(index)
            changes_shot = min(index, later_index) in self._shot_ends
            if changes_shot or view.zoom > later.zoom or not shows(view, final.centre):
                end, final = index, view
            ends[index], later, later_index = end, view, index
        return ends

    def _span(self, first: int, last: int) -> tuple[View, View, Dive | None]:
        """The wider and the deeper view of two pinned keys, and the dive from one to the other."""
        start, end = self._own_view(first), self._own_view(last)
        if start.zoom <= end.zoom:
            wide, deep, final = start, end, self._targets_ahead[last]
            if self._lead_in_finish is not None and self.keys[last].time <= self._lead_in_finish:
                final = last
        else:
            wide, deep, final = end, start, self._targets_behind[first]
        return wide, deep, Dive.between(wide, deep, self._own_view(final).centre)

    def _following_view(self, index: int) -> View:
        own, (first, last) = self._own_view(index), self._pinned_around(index)
        if first == last:
            return own
        wide, deep, dive = self._span(first, last)
        if dive is None:
            # Only the flight's way down to its deeper key passes a zoom above the wider key's.
            return own.replace(centre=deep.centre) if own.zoom > wide.zoom else own
        if dive.is_pan:
            return own
        depth = doublings_between(wide, own) / dive.doublings
        shape = oriented_between(wide, deep, min(max(depth, 0.0), 1.0))
        stretched = own.replace(stretch=shape.stretch, stretch_angle=shape.stretch_angle)
        return dive.place(stretched, depth)

    def _find_path(self, index: int) -> Path:
        start, end = self.view(index), self.view(index + 1)
        first, last = self._pinned_around(index)[0], self._pinned_around(index + 1)[1]
        wide, _, dive = self._span(first, last)
        if dive and not dive.is_pan:
            depths = (doublings_between(wide, view) / dive.doublings for view in (start, end))
            return Path(start, end, dive, *depths)
        if start.zoom <= end.zoom:
            return Path(start, end, Dive.between(start, end, end.centre), 0.0, 1.0)
        return Path(start, end, Dive.between(end, start, start.centre), 1.0, 0.0)

    def _joins_moves(self, index: int) -> bool:
        """Whether one move arrives at a key just as another leaves it."""
        return self.is_move(index - 1) and self.is_move(index) and not self.keys[index].hold

    def _zooms_through(self, index: int) -> bool:
        """Whether the zoom passes a key without coming to rest."""
        if not self._joins_moves(index):
            return False
        for easing, end in (self.keys[index - 1].easing, 1), (self.keys[index].easing, 0):
            if easing not in STEADY_EASINGS and not end_slopes(easing)[end]:
                return False
        return self.path(index - 1).zoom_directions[1] * self.path(index).zoom_directions[0] > 0

    def _outline(self, index: int) -> MoveOutline:
        easing = self.keys[index].easing
        return MoveOutline(self.path(index), self.seconds(index), easing, self.stops(index))
