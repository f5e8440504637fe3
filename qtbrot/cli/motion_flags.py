"""The flags of `qtbrot video` that change a timeline's motion."""

from dataclasses import dataclass
from typing import Annotated

from cyclopts import Parameter

from qtbrot.errors import InputError
from qtbrot.files.flags import SceneFlags
from qtbrot.motion.key import CAMERA
from qtbrot.motion.speed import at_speed
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.numbers import parse_float, parse_small
from qtbrot.scene.scene import Scene


@dataclass(frozen=True, kw_only=True)
class MotionFlags:
    """Changes to a timeline. The docstrings are the flags' help."""

    duration: str | None = None
    """Length in seconds. By default the timeline's, or one that suits FILE's depth, or 10."""
    speed: str | None = None
    """Doublings of zoom in each second, in place of a duration."""
    easing: str | None = None
    """linear, smooth, ease-in, ease-out or cruise; or a curve such as cubic-bezier(0.4,0,0.2,1)."""
    transition: str | None = None
    """From each key to the next. With cut or dissolve the camera travels, and what cannot be
    blended switches or is mixed. With cross-fade or through-black, each key begins a new shot."""
    fade_in: str | None = None
    """Seconds in which the picture comes from black."""
    fade_out: str | None = None
    """Seconds in which the picture goes to black, at the video's end."""
    flow: str | None = None
    """Cycles of the palette in each second, on top of what the keys say."""
    steady: Annotated[bool, Parameter(negative=(), show_default=False)] = False
    """Play a timeline from an older qtbrot with the steady camera and fixed colours."""
    from_re: str | None = None
    """Real part of the centre at the start."""
    from_im: str | None = None
    """Imaginary part of the centre at the start."""
    from_zoom: str | None = None
    """Zoom at the start; 1 for a dive."""
    from_rotate: str | None = None
    """Rotation at the start, in degrees."""

    @property
    def sets_length(self) -> bool:
        return self.duration is not None or self.speed is not None

    def apply(self, timeline: Timeline) -> Timeline:
        if self.duration is not None and self.speed is not None:
            raise InputError("give either duration or speed, not both")
        if self.steady:
            timeline = timeline.steadied()
        if self.flow is not None:
            timeline = timeline.replace(flow=parse_small(self.flow, "flow"))
        first = timeline.tracks[CAMERA][0]
        start = first.replace(scene=self._start(first.scene))
        timeline = timeline.with_keys(start if key is first else key for key in timeline.keys)
        if self.easing is not None:
            timeline = timeline.with_keys(key.replace(easing=self.easing) for key in timeline.keys)
        if (transition := self.transition) is not None:
            timeline = timeline.with_keys(k.replace(transition=transition) for k in timeline.keys)
        if self.duration is not None:
            timeline = timeline.lasting(parse_float(self.duration, "duration"))
        if self.speed is not None:
            timeline = at_speed(timeline, parse_small(self.speed, "speed"))
        # These come after retiming, which would stretch them.
        if self.fade_in is not None:
            timeline = timeline.replace(fade_in=parse_float(self.fade_in, "the fade-in"))
        if self.fade_out is not None:
            timeline = timeline.replace(fade_out=parse_float(self.fade_out, "the fade-out"))
        return timeline

    def _start(self, scene: Scene) -> Scene:
        camera = SceneFlags(
            re=self.from_re, im=self.from_im, zoom=self.from_zoom, rotate=self.from_rotate
        )
        try:
            return camera.apply(scene)
        except InputError as error:
            raise InputError(f"in the --from flags, {error}") from None
