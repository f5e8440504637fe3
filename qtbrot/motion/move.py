"""The passage from one key to the next, and how it joins the passages around it."""

from functools import lru_cache
from typing import NamedTuple

from qtbrot.motion.blend import blend
from qtbrot.motion.camera import view_between
from qtbrot.motion.easing import GLIDING, ease, end_slopes
from qtbrot.motion.glide import Edge, Glide, Velocity, compromise, end_velocities
from qtbrot.motion.julia_path import on_path
from qtbrot.motion.key import Key
from qtbrot.motion.mixing import switch
from qtbrot.motion.travel import Travel
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View


class Move(NamedTuple):
    """The passage from one key's scene to the next. A hold is a move that goes nowhere.

    The steady camera has a `travel`. Otherwise the camera takes the plain path, with a `glide`.
    """

    start: Scene
    end: Scene
    seconds: float
    glide: Glide = Glide()
    via: tuple[Point, ...] = ()
    travel: Travel | None = None

    @property
    def views(self) -> tuple[View, View]:
        """Where the camera comes from, and where it is going."""
        return self.start.view, self.end.view

    def at(self, progress: float) -> Scene:
        scene = blend(self.start, self.end.replace(view=self.start.view), progress)
        ends = self.start.formula, self.end.formula
        return scene.replace(
            formula=on_path(scene.formula, *ends, self.via, progress),
            view=self.view_at(progress),
        )

    def view_at(self, progress: float) -> View:
        if self.travel:
            return self.travel.view_at(progress)
        start, end = self.views
        if start == end or not 0 < progress < 1:
            return switch(start, end, progress)
        return self.glide.steer(view_between(start, end, progress), start, end, progress)


class CameraMove(NamedTuple):
    """The camera's part in a move. Gliding needs to know nothing else about the keys."""

    start: View
    end: View
    seconds: float
    easing: str

    def velocities(self) -> tuple[Velocity, Velocity]:
        """For each second, at the start and at the end, if progress were even."""
        leaving, arriving = end_velocities(self.start, self.end)
        return leaving.times(1 / self.seconds), arriving.times(1 / self.seconds)


def move_between(
    before: Key | None, start: Key, end: Key, after: Key | None, time: float
) -> tuple[Move, float]:
    """The move from `start` to `end`, and its progress at a time when it is under way."""
    camera = _camera_move(start, end)
    assert camera is not None
    elapsed = (time - start.departure) / camera.seconds
    if camera.easing != GLIDING:
        move = Move(start.scene, end.scene, camera.seconds, via=start.via)
        return move, ease(camera.easing, elapsed)
    glide = _glide(
        _camera_move(before, start) if before and not start.hold else None,
        camera,
        _camera_move(end, after) if after and not end.hold else None,
    )
    return Move(start.scene, end.scene, camera.seconds, glide, start.via), glide.progress(elapsed)


def steady_move(start: Key, end: Key, travel: Travel, time: float) -> tuple[Move, float]:
    """As `move_between`, for the steady camera."""
    first, last = (
        start.scene.replace(view=travel.path.start),
        end.scene.replace(view=travel.path.end),
    )
    move = Move(first, last, travel.seconds, via=start.via, travel=travel)
    return move, travel.progress((time - start.departure) / travel.seconds)


def _camera_move(start: Key, end: Key) -> CameraMove | None:
    """None for a cut."""
    seconds = end.time - start.departure
    if seconds <= 0:
        return None
    return CameraMove(start.scene.view, end.scene.view, seconds, start.easing)


@lru_cache(maxsize=16)
def _glide(before: CameraMove | None, camera: CameraMove, after: CameraMove | None) -> Glide:
    def edge(wanted: Velocity, own: Velocity, seconds: float) -> Edge:
        return Edge.meeting(wanted.times(seconds), own.times(seconds))

    leaving, arriving = camera.velocities()
    return Glide(
        edge(_at_join(before, camera), leaving, camera.seconds) if before else Edge(),
        edge(_at_join(camera, after), arriving, -camera.seconds) if after else Edge(),
    )


def _at_join(first: CameraMove, second: CameraMove) -> Velocity:
    """A move with another easing keeps its own velocity, so the gliding one has to match it."""
    (_, arriving), (departing, _) = first.velocities(), second.velocities()
    if first.easing != GLIDING:
        return arriving.times(end_slopes(first.easing)[1])
    if second.easing != GLIDING:
        return departing.times(end_slopes(second.easing)[0])
    return compromise(arriving, departing, second.start)
