"""Where a video's pictures come from. Encoders see only the iterator that this module gives."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from decimal import Decimal
from functools import partial
from typing import NamedTuple

import numpy as np

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job, Progress
from qtbrot.export.picture import Picture, render_picture
from qtbrot.export.reuse.lattice import density_of, fineness, has_room, place
from qtbrot.export.reuse.painter import painter
from qtbrot.export.reuse.pyramid import ANCESTORS, Pyramid, Source
from qtbrot.export.video.blur import smearer, smears
from qtbrot.export.video.plan import VideoPlan
from qtbrot.scene.grid import Tile
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View
from qtbrot.steady_scenes import SteadyScenes

_STAGE = "Rendering frames"
_FRAMES_AHEAD = 2
_BAND_HEIGHT = 256


def render_frames(engine: Engine, plan: VideoPlan, numbers: range, job: Job) -> Iterator[Picture]:
    """Some or all of a video's frames, each the same whichever others are asked for.

    A picture may be yielded twice, so leave it unchanged. Iterate from outside the engine's
    executor.
    """
    done = 0

    def report(progress: Progress) -> None:
        if progress.fraction is None:  # Such as compiling, which is no part of any one frame.
            job.report(*progress)
        else:
            job.report(_STAGE, done / len(numbers))

    maker = _FrameMaker(engine, plan, job.part(report))
    started: deque[_Frame] = deque()
    try:
        for done in range(len(numbers)):
            for number in numbers[done + len(started) : done + 1 + _FRAMES_AHEAD]:
                job.check()
                started.append(maker.start(number))
            picture = started[0].finish()
            started.popleft()
            job.report(_STAGE, (done + 1) / len(numbers))
            yield picture
    finally:
        wait([part for frame in started for part in frame.parts if not part.cancel()])


class _Frame(NamedTuple):
    """A picture that the engine's executor is still filling in."""

    picture: Picture
    parts: list[Future[None]]

    def finish(self) -> Picture:
        for part in self.parts:
            part.result()
        return self.picture


class _FrameMaker:
    def __init__(self, engine: Engine, plan: VideoPlan, job: Job) -> None:
        self._engine, self._plan, self._job = engine, plan, job
        self._grid, self._density = plan.settings.grid, density_of(plan.settings)
        self._scenes = SteadyScenes(engine, plan.timeline, job)
        self._pyramid = Pyramid(engine, self._grid, self._density, job)
        if plan.settings.motion_blur or not plan.settings.exact:
            engine.compile("video", job)
        self._last: tuple[Scene, _Frame] | None = None

    def start(self, number: int) -> _Frame:
        time = self._plan.time_of(number)
        scene = self._scenes.at(time)
        if not self._last or self._last[0] != scene:  # A hold is made once.
            reuse = not self._plan.settings.exact and has_room(scene.view)
            self._last = scene, (self._resampled if reuse else self._exact)(scene, time)
        frame = self._last[1]
        return self._blurred(frame, scene.view, time) if self._plan.settings.motion_blur else frame

    def _exact(self, scene: Scene, time: float) -> _Frame:
        engine = self._engine.anchored(*self._scenes.anchors(time))
        return _Frame(render_picture(engine, scene, self._grid, self._job), [])

    def _resampled(self, scene: Scene, time: float) -> _Frame:
        grid, density = self._grid, self._density
        placement = place(scene.view, grid, density)
        anchors = self._scenes.anchors(time)

        def source_at(level: int) -> Source:
            first = level - fineness(View(zoom=Decimal(1)), grid, density)
            limit = scene.iterations
            if scene.formula.escapes:
                limit = self._scenes.highest_limit(time, first, first + ANCESTORS + 1)
            return Source(scene.replace(view=View(), iterations=limit).uncoloured(), anchors)

        layer_samples = self._pyramid.layers(placement, source_at)
        return self._in_bands(painter(placement, layer_samples, scene, density))

    def _blurred(self, frame: _Frame, view: View, time: float) -> _Frame:
        timeline = self._plan.timeline
        exposure = self._plan.settings.motion_blur / self._plan.settings.fps
        taps = smears(view, self._grid, lambda moment: timeline.at(time + moment * exposure).view)
        if len(taps) == 1:
            return frame
        return self._in_bands(smearer(frame.finish(), taps))

    def _in_bands(self, fill: Callable[[Tile, Picture], None]) -> _Frame:
        picture = np.empty((self._grid.height, self._grid.width, 3), np.uint8)
        width, height = self._grid.width, self._grid.height
        parts = [
            Tile(0, top, width, min(_BAND_HEIGHT, height - top))
            for top in range(0, height, _BAND_HEIGHT)
        ]
        return _Frame(
            picture, [self._engine.submit(partial(fill, part, picture)) for part in parts]
        )
