"""`qtbrot video --endless`: a loop that zooms for ever into a spiral near the scene's centre."""

from dataclasses import fields
from typing import TYPE_CHECKING, NamedTuple

from qtbrot.cli.motion_flags import MotionFlags
from qtbrot.cli.terminal import say
from qtbrot.engine.job import Job
from qtbrot.errors import InputError
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.numbers import parse_float, parse_small
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

_FLAGS_THAT_LOOP = "duration", "speed", "flow", "steady"


class EndlessRequest(NamedTuple):
    scene: Scene
    seconds: float | None
    speed: float | None
    flow: float | None

    @classmethod
    def from_flags(cls, scene: Scene, motion: MotionFlags) -> "EndlessRequest":
        """Raises InputError for a flag that would break the loop."""
        for name in (each.name for each in fields(motion)):
            value = getattr(motion, name)
            is_harmless = name in _FLAGS_THAT_LOOP or (name, value) == ("easing", "linear")
            if value is not None and not is_harmless:
                flag = name.replace("_", "-")
                raise InputError(f"--{flag} would put a seam in an endless zoom; leave it out")
        if motion.duration is not None and motion.speed is not None:
            raise InputError("give either duration or speed, not both")
        return cls(
            scene,
            None if motion.duration is None else parse_float(motion.duration, "duration"),
            None if motion.speed is None else parse_small(motion.speed, "speed"),
            None if motion.flow is None else parse_small(motion.flow, "flow"),
        )

    def keyed_into(self, timeline: Timeline, engine: "Engine", job: Job) -> Timeline:
        """A timeline's captions and music, with the loop's keys in place of its own."""
        from qtbrot.film.endless import endless_zoom  # Imports numba.

        scene = self.scene
        zoom = endless_zoom(engine, scene, scene.view.centre, job, self.seconds, self.speed)
        for notice in zoom.notices:
            say(notice)
        seconds = zoom.timeline.duration
        wanted = timeline.flow if self.flow is None else self.flow
        flow = round(wanted * seconds) / seconds
        if abs(flow - wanted) > 1e-9:
            say(f"The flow becomes {flow:.3g}, so that the palette turns whole cycles in a loop.")
        return timeline.steadied().replace(
            keys=zoom.timeline.keys, endless=True, flow=flow, fade_in=0.0, fade_out=0.0
        )
