"""Filling the channels that a scene's effects and layers need, on top of any way of iterating.

slopes.py finds the slope, and watched.py the colourings. The latter is imported where it is needed,
since it brings in the formula language.
"""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from qtbrot.engine.job import Job
from qtbrot.engine.method import Method, Needs, patch_for
from qtbrot.engine.slopes import (
    SlopeFinder,
    has_derivative,
    has_low_bailout,
    with_room_for_derivatives,
)
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.vector.memory import Bytes, Floats
from qtbrot.scene.formula import Kind
from qtbrot.scene.measures import SLOPE_CHANNELS
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.watched import InsideColourings, OutsideColourings

_MOST_RECORDED = 1 << 19
"""Doubles. A patch whose samples' records would take more is filled in parts, to stay in cache."""

_ROWS_TOGETHER = 16  # The kernels fit series to blocks of this side.


class MethodMakers(NamedTuple):
    """Each makes a Method that only iterates a scene."""

    whole: Callable[[Scene, Needs], Method]
    """For whole patches, with whatever the render's options add."""
    chosen: Callable[[Scene, Needs], Method]
    """For the chosen samples of a patch. The scene is one of an escape-time formula."""
    is_selective: bool
    """Whether those of `whole` can compute only the chosen samples too."""


class Measuring:
    """A Method that adds a scene's measures."""

    def __init__(self, scene: Scene, makers: MethodMakers, job: Job) -> None:
        self._layout, self._escapes = scene.channel_layout, scene.formula.escapes
        has_slope = self._layout.slope is not None and scene.formula.kind is not Kind.LYAPUNOV
        self._tracks = has_slope and has_derivative(scene) and not has_low_bailout(scene)
        self._outside: OutsideColourings | None = None
        self._inside: InsideColourings | None = None
        self._for_orbits: Method | None = None
        """For Newton's fractal, whose own kernel shows no iterates."""
        needs = self._set_up_colourings(scene, makers, job) if self._layout.measures else Needs()
        self._main = makers.whole(scene, needs._replace(derivative=self._tracks))
        self.centre, self.right, self.up = self._main.centre, self._main.right, self._main.up
        self.channels, self.patience = self._layout.total, self._main.patience
        self._slopes = None
        if has_slope:
            is_watched = needs.observer is not None
            self._slopes = SlopeFinder(
                scene, self._main, is_watched, makers.whole, makers.is_selective
            )

    def _set_up_colourings(self, scene: Scene, makers: MethodMakers, job: Job) -> Needs:
        """Returns what they need of the main Method."""
        from qtbrot.engine.typed.newton import as_typed_scene
        from qtbrot.engine.watched import InsideColourings, OutsideColourings

        kind, sides = scene.formula.kind, [each.sides for each in self._layout.measures.values()]
        iterated = as_typed_scene(scene) if kind is Kind.NEWTON else scene
        if any(True in each for each in sides) and kind is not Kind.LYAPUNOV:
            self._inside = InsideColourings(
                scene, lambda needs: makers.chosen(iterated, needs), job
            )
        if not any(False in each for each in sides):
            return Needs()
        self._outside = OutsideColourings(scene, job)
        needs = self._outside.needs(self._outside.observer)
        if kind is Kind.NEWTON:
            self._for_orbits = makers.chosen(iterated, needs)
        return needs if self._escapes else Needs()

    def fill(self, patch: Patch, stop: Bytes) -> int:
        patch.extras[0 if self._escapes else 1 :] = np.nan
        parts = self._parts_of(patch)
        return sum(self._fill_part(part, patch.extras, first, stop) for part, first in parts)

    def _parts_of(self, patch: Patch) -> Iterator[tuple[Patch, int]]:
        """Each is some rows, with the place of its first sample. Its extras hold only regions."""
        watching = (each for each in (self._outside, self._inside) if each)
        length = max((each.observer.record_length for each in watching), default=1)
        count = -(-patch.counts.size * length // _MOST_RECORDED)
        height = -(-patch.height // count // _ROWS_TOGETHER) * _ROWS_TOGETHER
        for top in range(0, patch.height, height):
            rows = min(height, patch.height - top)
            samples = slice(top * patch.width, (top + rows) * patch.width)
            part = patch._replace(
                top=patch.top + top,
                height=rows,
                counts=patch.counts[samples],
                fractions=patch.fractions[samples],
                extras=np.zeros((self._main.channels, rows * patch.width), np.float32),
                norms=patch.norms[samples],
            )
            yield part, samples.start

    def _fill_part(self, patch: Patch, channels: Floats, first: int, stop: Bytes) -> int:
        if self._tracks:
            patch = with_room_for_derivatives(patch)
        if self._outside and not self._for_orbits:
            patch = self._outside.prepared(patch, self._main)
        work = self._main.fill(patch, stop)
        if stop[0]:
            return work
        channels[: len(patch.extras), first : first + patch.counts.size] = patch.extras
        self._fill_slopes(patch, channels, first, stop)
        if self._outside or self._inside:
            work += self._fill_colourings(patch, channels, first, stop)
        return work

    def _fill_slopes(self, patch: Patch, channels: Floats, first: int, stop: Bytes) -> None:
        if self._slopes and (slope := self._layout.slope) is not None:
            self._slopes.fill(patch, channels[slope : slope + SLOPE_CHANNELS], first, stop)

    def _fill_colourings(self, patch: Patch, channels: Floats, first: int, stop: Bytes) -> int:
        from qtbrot.engine.watched import Target

        target, work = Target(channels, first), 0
        if self._outside:
            method, watched = self._main, patch
            if self._for_orbits:
                method = self._for_orbits
                watched = self._outside.prepared(patch_for(method, patch, self._main), method)
                work += method.fill(watched, stop)
            if not stop[0] and (again := self._outside.finish(watched, target)).size:
                work += method.fill(watched._replace(chosen=again), stop)
                if self._tracks:
                    self._fill_slopes(patch, channels, first, stop)
                if not stop[0]:
                    self._outside.finish(watched, target)
        if self._inside and not stop[0]:
            work += self._inside.fill(patch, self._main, target, stop)
        return work
