"""Joining what the camera, colour and formula tracks each do into one scene."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from qtbrot.motion.blend import blend
from qtbrot.motion.easing import ease
from qtbrot.motion.gliding_formula import has_moving_numbers, julia_progress, with_gliding_formula
from qtbrot.motion.gliding_numbers import GlidingMove
from qtbrot.motion.julia_path import on_path
from qtbrot.motion.key import Key
from qtbrot.motion.move import Move, move_between, steady_move
from qtbrot.motion.route import Route
from qtbrot.motion.travel import Travel
from qtbrot.scene.formula import Formula
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View


class Section(NamedTuple):
    """What one track does from `begin` to `finish`: go from `start` to `end`, or else rest.

    The steady camera's sections also have the `view` at `start`, and in a move its `travel`.
    Beside that camera, the formula's section `glides` if its numbers may pass through a key.
    """

    begin: float
    finish: float
    start: Key
    end: Key | None = None
    before: Key | None = None
    after: Key | None = None
    view: View | None = None
    travel: Travel | None = None
    glides: bool = False

    @classmethod
    def around(cls, keys: Sequence[Key], time: float) -> Self:
        """The section of a track's keys that a time lies in."""
        reached = bisect_right(keys, time, key=lambda key: key.time)
        if not reached:
            return cls(-math.inf, keys[0].time, keys[0])
        start = keys[reached - 1]
        if reached == len(keys):
            return cls(start.time, math.inf, start)
        end = keys[reached]
        if time < start.departure:
            return cls(start.time, min(start.departure, end.time), start)
        before = keys[reached - 2] if reached > 1 else None
        after = keys[reached + 1] if reached + 1 < len(keys) else None
        return cls(start.departure, end.time, start, end, before, after)

    @classmethod
    def on_route(cls, route: Route, time: float) -> Self:
        """The steady camera's section that a time lies in."""
        section, index = cls.around(route.keys, time), route.index_at(time)
        travel = route.travel(index) if section.end else None
        return section._replace(view=route.view(index), travel=travel)

    @classmethod
    def of_gliding_formula(cls, keys: Sequence[Key], time: float) -> Self:
        """The section of the formula's keys that a time lies in, beside the steady camera."""
        section = cls.around(keys, time)
        has_neighbour = section.before or section.after
        if section.end and has_neighbour and has_moving_numbers(section.start, section.end):
            return section._replace(glides=True)
        return section

    @property
    def keys(self) -> list[Key]:
        """Its own keys, and their neighbours."""
        return [key for key in (self.before, self.start, self.end, self.after) if key]

    @property
    def views(self) -> tuple[View, View]:
        """Where the camera comes from, and where it is going."""
        if self.travel:
            return self.travel.path.start, self.travel.path.end
        first = self.view or self.start.scene.view
        return first, self.end.scene.view if self.end else first

    def move_at(self, time: float) -> tuple[Move, float]:
        """As the camera takes it, gliding through its keys."""
        if self.end is None or time <= self.begin:
            scene = self.start.scene.replace(view=self.view) if self.view else self.start.scene
            return Move(scene, scene, self.start.hold), 0.0
        if self.travel:
            return steady_move(self.start, self.end, self.travel, time)
        return move_between(self.before, self.start, self.end, self.after, time)

    def field_at(self, name: str, time: float) -> Any:
        """One field of the scene, where this track does not keep step with the camera."""
        first = getattr(self.start.scene, name)
        if self.end is None:
            return first
        last, progress = getattr(self.end.scene, name), self.progress_at(time)
        mixed = first if first == last else blend(first, last, progress)
        if isinstance(mixed, Formula):
            mixed = on_path(mixed, first, last, self.start.via, progress)
            if self.glides and (move := self.gliding_at(time)):
                return with_gliding_formula(mixed, move)
        return mixed

    def gliding_at(self, time: float) -> GlidingMove | None:
        if self.end is None or time >= self.finish:
            return None
        return GlidingMove.at(self.before, self.start, self.end, self.after, time)

    def julia_progress_at(self, time: float) -> float:
        """The share of its path that the Julia constant has covered, if it goes by itself."""
        move = self.gliding_at(time) if self.glides else None
        progress = julia_progress(move) if move else None
        return self.progress_at(time) if progress is None else progress

    def progress_at(self, time: float) -> float:
        return ease(self.start.easing, (time - self.begin) / (self.finish - self.begin))

    def follows(self, camera: "Section") -> bool:
        """Whether it lies between the camera's own keys, and so keeps step with it.

        A camera that stays where it is has no speed to share with a formula that glides.
        """
        if self.glides and camera.views[0] == camera.views[1]:
            return False
        return self.start is camera.start and self.end is camera.end


class Passage(NamedTuple):
    """A span with no key on any track inside it. It is used as a Move is; its progress is time."""

    begin: float
    finish: float
    camera: Section
    colour: Section
    formula: Section

    @property
    def seconds(self) -> float:
        return self.finish - self.begin

    @property
    def start(self) -> Scene:
        return self.at(0)

    @property
    def end(self) -> Scene:
        return self.at(1)

    @property
    def views(self) -> tuple[View, View]:
        """Where the camera comes from, and where it is going, perhaps beyond this passage."""
        return self.camera.views

    def at(self, progress: float) -> Scene:
        time = min(self.begin + progress * self.seconds, self.finish)
        return _joined(
            self.camera, self.colour, self.formula, time if progress < 1 else self.finish
        )


def under_way(
    camera: Section, colour: Section, formula: Section, time: float
) -> tuple[Move | Passage, float]:
    """What the three tracks do together at a time, and its progress from 0 to 1."""
    sections = camera, colour, formula
    if colour.follows(camera) and formula.follows(camera):
        return camera.move_at(time)
    if not any(section.end for section in sections):
        scene = _joined(*sections, time)
        return Move(scene, scene, 0.0), 0.0
    begin = max(section.begin for section in sections)
    finish = min(section.finish for section in sections)
    return Passage(begin, finish, *sections), (time - begin) / (finish - begin)


def _joined(camera: Section, colour: Section, formula: Section, time: float) -> Scene:
    move, progress = camera.move_at(time)
    others = ("colouring", colour), ("formula", formula)
    fields = {name: each.field_at(name, time) for name, each in others if not each.follows(camera)}
    scene = move.at(progress)
    if "colouring" in fields and scene.view != colour.start.scene.view:
        fields["colouring"] = fields["colouring"].for_any_view()
    return scene.replace(**fields)
