"""One frame of a timeline: its takes, their motion blur, and the captions over them."""

from collections.abc import Callable
from concurrent.futures import Future
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from qtbrot.colour.precolouring import Precolouring
from qtbrot.colour.spaces import Picture, mixed, new_picture
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.engine.waiting import result_of
from qtbrot.export.alpha import WORKING_BITS, in_8_bits, mixed_by_opacity, new_rgba
from qtbrot.export.bands import start_bands
from qtbrot.export.captions import captioned, sprites
from qtbrot.export.picture import render_resolved
from qtbrot.export.reuse.cost import is_reused
from qtbrot.export.reuse.lattice import Bearing, density_of, fineness, place, stepped_stretch
from qtbrot.export.reuse.painter import painter, painter_with_alpha
from qtbrot.export.reuse.pyramid import ANCESTORS, LevelSource, Pyramid
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.blur import smearer, smears
from qtbrot.film.spans import palette_is_still
from qtbrot.film.steady_scenes import SteadyScenes, anchors_at
from qtbrot.motion.dissolve import takes
from qtbrot.motion.key import CAMERA
from qtbrot.motion.timeline import Moment, Shot, Timeline
from qtbrot.scene.grid import Tile
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

_BAND_HEIGHT = 256  # Pixels. It is fixed, so that a frame is cut alike on every computer.


class Frame(NamedTuple):
    """A picture that the engine's executor is still filling in, and what is then done to it."""

    picture: Picture
    parts: list[Future[None]]
    last_touches: tuple[Callable[[Picture], Picture], ...] = ()

    def with_touch(self, touch: Callable[[Picture], Picture]) -> "Frame":
        return self._replace(last_touches=(*self.last_touches, touch))

    def finish(self) -> Picture:
        for part in self.parts:
            result_of(part)
        picture = self.picture
        for touch in self.last_touches:
            picture = touch(picture)
        return picture


class _TakeMemory:
    """What one take leaves to the next frame."""

    def __init__(self, pyramid: Pyramid) -> None:
        self.pyramid = pyramid
        self.last: tuple[tuple[Scene, bool], Frame] | None = None
        """The last frame, after its scene and whether it was made from kept samples."""


def bearing_of(shot: Timeline) -> Bearing:
    """One for the whole shot, since other samples would make the grain of a dense place jump."""
    return Bearing.of(shot.tracks[CAMERA][-1].scene.view)


class FrameMaker:
    """Use it from one thread, outside the engine's executor."""

    def __init__(
        self,
        engine: Engine,
        settings: VideoSettings,
        job: Job,
        bit_depth: int = 8,
        alpha: bool = False,
    ) -> None:
        self._engine, self._settings, self._job, self._alpha = engine, settings, job, alpha
        self._bit_depth = WORKING_BITS if alpha else bit_depth
        self._final_bit_depth = bit_depth
        self._grid, self._density = settings.grid, density_of(settings)
        self._scenes = SteadyScenes(engine, job)
        self._kept: dict[int, list[_TakeMemory]] = {}
        """For each shot in the last frame, by its number in the film."""
        engine.compile("video" if self._bit_depth == 8 else "16-bit", job)

    def start(self, moment: Moment) -> Frame:
        (timeline, time), size = moment, (self._grid.width, self._grid.height)
        frames, weights, kept = list[Frame](), list[float](), {}
        for shot, share in timeline.shots_at(time):
            number, own = shot.number if isinstance(shot, Shot) else 0, takes(Moment(shot, time))
            kept[number] = self._memories(number, len(own))
            for take, memory in zip(own, kept[number], strict=True):
                frames.append(self._take(shot, take.moment, memory))
                weights.append(share * take.weight)
        self._kept = kept
        frame = frames[0] if len(frames) == 1 else self._dissolved(frames, weights)
        if timeline.captions:
            over = sprites(timeline.captions, time, timeline.at(time).view.zoom, *size)
            frame = frame.with_touch(partial(captioned, over=over))
        if self._final_bit_depth < self._bit_depth:
            frame = frame.with_touch(partial(in_8_bits, dither=timeline.at(time).effects.dither))
        return frame

    def _memories(self, shot_number: int, count: int) -> list[_TakeMemory]:
        """One for each of a shot's takes."""
        kept = self._kept.setdefault(shot_number, [])
        while len(kept) < count:
            kept.append(_TakeMemory(Pyramid(self._engine, self._grid, self._density, self._job)))
        return kept[-count:]  # The last take of a dissolve is the one that goes on.

    def _take(self, shot: Timeline, moment: Moment, kept: _TakeMemory) -> Frame:
        scene = self._scenes.at(moment, shot)
        reused = is_reused(self._settings, moment, scene)
        if not kept.last or kept.last[0] != (scene, reused):  # A hold is made once.
            if reused:
                kept.last = (scene, reused), self._resampled(scene, moment, shot, kept.pyramid)
            else:
                kept.last = (scene, reused), self._exact(scene, moment)
        frame = kept.last[1]
        return self._blurred(frame, scene.view, moment) if self._settings.motion_blur else frame

    def _exact(self, scene: Scene, moment: Moment) -> Frame:
        engine, grid, job = self._engine, self._grid, self._job
        options = RenderOptions.for_frame(anchors_at(moment))
        resolved = engine.resolve(scene, job, anchors=options.anchors)
        picture = render_resolved(
            engine, resolved, grid, options, job, bit_depth=self._bit_depth, alpha=self._alpha
        )
        return Frame(picture, [])

    def _resampled(self, scene: Scene, moment: Moment, shot: Timeline, pyramid: Pyramid) -> Frame:
        grid, density = self._grid, self._density
        first, last = moment.timeline.section(CAMERA, moment.time).views
        stretch = stepped_stretch(scene.view.stretch, first.stretch, last.stretch)
        placement = place(scene.view, grid, density, bearing_of(shot), stretch)
        anchors = anchors_at(moment)
        # Packed colours are fine enough for 8 bits, but not for a master.
        is_still = self._bit_depth == 8 and palette_is_still(shot, moment.time, scene.formula)
        precolouring = Precolouring.of(scene, palette_is_still=is_still)

        def source_at(level: int) -> LevelSource:
            first = level - fineness(View(zoom=Decimal(1)), grid, density)
            limit = scene.iterations
            if scene.formula.escapes:
                limit = self._scenes.highest_limit(moment, first, first + ANCESTORS + 1)
            unplaced = scene.replace(view=View(), iterations=limit).uncoloured()
            return LevelSource(unplaced, anchors, precolouring)

        subgrid_samples = pyramid.subgrids(placement, source_at)
        paint = partial(painter, scene, grid, placement, subgrid_samples, density, self._bit_depth)
        if self._alpha:
            return self._in_bands(painter_with_alpha(paint(), paint(matte=True), grid))
        return self._in_bands(paint())

    def _blurred(self, frame: Frame, view: View, moment: Moment) -> Frame:
        (timeline, time), exposure = moment, self._settings.motion_blur / self._settings.fps
        taps = smears(view, self._grid, lambda share: timeline.at(time + share * exposure).view)
        return frame if len(taps) == 1 else self._in_bands(smearer(frame.finish(), taps))

    def _dissolved(self, frames: list[Frame], weights: list[float]) -> Frame:
        pictures = [frame.finish() for frame in frames]
        mix = mixed_by_opacity if self._alpha else mixed

        def fill(band: Tile, picture: Picture) -> None:
            picture[band.slices] = mix([each[band.slices] for each in pictures], weights)

        return self._in_bands(fill)

    def _in_bands(self, fill: Callable[[Tile, Picture], None]) -> Frame:
        new = new_rgba if self._alpha else new_picture
        picture = new(self._grid.width, self._grid.height, self._bit_depth)
        tasks = start_bands(
            self._engine, self._grid.bands(_BAND_HEIGHT), lambda band: fill(band, picture)
        )
        return Frame(picture, list(tasks))
