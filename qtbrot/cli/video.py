"""`qtbrot video`: a file's timeline, or a dive to a scene."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

from cyclopts import Parameter

from qtbrot.cli.options import (
    MOTION,
    NO_FLAGS,
    SPREAD,
    File,
    Flags,
    OptionalText,
    Output,
    OutputText,
    Switch,
    Threads,
    palette_finder,
)
from qtbrot.cli.terminal import say
from qtbrot.errors import InputError
from qtbrot.export.settings import SHAPES, VideoSettings, parse_frames
from qtbrot.export.video.plan import holds_sound, plan_video
from qtbrot.files.flags import SceneFlags, parse_size
from qtbrot.files.opening import open_file
from qtbrot.files.project import Project
from qtbrot.motion.caption import Caption
from qtbrot.motion.key import CAMERA
from qtbrot.motion.timeline import DIVE_SECONDS, Timeline
from qtbrot.scene.numbers import parse_float, parse_small, parse_whole
from qtbrot.scene.scene import Scene

_DEFAULTS = VideoSettings()


@dataclass(frozen=True, kw_only=True)
class MotionFlags:
    """Changes to a timeline. The docstrings are the flags' help."""

    duration: str | None = None
    """Length in seconds: 10 for a dive, or else the timeline's own."""
    easing: str | None = None
    """linear, smooth, ease-in, ease-out or cruise; or a curve such as cubic-bezier(0.4,0,0.2,1)."""
    transition: str | None = None
    """cut or dissolve, for what cannot be blended between two keys, such as their formulas."""
    caption: str | None = None
    """Text over the whole video. {zoom} becomes each frame's zoom."""
    from_re: str | None = None
    """Real part of the centre at the start."""
    from_im: str | None = None
    """Imaginary part of the centre at the start."""
    from_zoom: str | None = None
    """Zoom at the start; 1 for a dive."""
    from_rotate: str | None = None
    """Rotation at the start, in degrees."""

    def apply(self, timeline: Timeline) -> Timeline:
        first = timeline.tracks[CAMERA][0]
        start = first.replace(scene=self._start(first.scene))
        timeline = timeline.with_keys(start if key is first else key for key in timeline.keys)
        if self.easing is not None:
            timeline = timeline.with_keys(key.replace(easing=self.easing) for key in timeline.keys)
        if (transition := self.transition) is not None:
            timeline = timeline.with_keys(k.replace(transition=transition) for k in timeline.keys)
        if self.caption is not None:
            timeline = timeline.replace(captions=(*timeline.captions, Caption(self.caption)))
        if self.duration is not None:
            timeline = timeline.lasting(parse_float(self.duration, "duration"))
        return timeline

    def _start(self, scene: Scene) -> Scene:
        camera = SceneFlags(
            re=self.from_re, im=self.from_im, zoom=self.from_zoom, rotate=self.from_rotate
        )
        try:
            return camera.apply(scene)
        except InputError as error:
            raise InputError(f"in the --from flags, {error}") from None


_NO_MOTION = MotionFlags()


def video(
    file: File = None,
    /,
    *,
    output: Output,
    size: OptionalText = None,
    fps: OptionalText = None,
    quality: OutputText = _DEFAULTS.quality,
    samples: OptionalText = None,
    exact: Switch = False,
    motion_blur: OutputText = f"{_DEFAULTS.motion_blur:g}",
    loop: Switch = False,
    frames: OptionalText = None,
    soundtrack: OptionalText = None,
    scheduler: OptionalText = None,
    threads: Threads = None,
    motion: Annotated[MotionFlags, SPREAD, Parameter(group=MOTION)] = _NO_MOTION,
    flags: Flags = NO_FLAGS,
) -> None:
    """Play FILE's timeline, or dive to a scene. Flags override what FILE says.

    If an export is stopped, the same command goes on from where it was.

    ```
    qtbrot video --re -0.743643887 --im 0.131825904 --zoom 1e6 -o dive.mp4
    qtbrot video tour.qtbrot --size 480x270 --fps 25 -o tour.gif
    ```

    Args:
        output: An .mp4, a .webm, a ProRes .mov, a .gif, or frames such as frames/%05d.png.
        size: Width and height in pixels, or landscape, portrait or square. By default
            the project's, or 1920x1080.
        fps: Frames in each second. By default the project's, or 30.
        quality: draft, standard or best.
        samples: Samples in each pixel; by default the quality decides.
        exact: Compute every frame by itself.
        motion_blur: The share of each frame's time for which the shutter is open, 0 to 1.
        loop: Make the last frame lead into the first, by playing there and back if need be.
        frames: Only these frames, counted from 0, such as 30-59.
        soundtrack: An audio file to play with an MP4, WebM or MOV. By default the project's.
        scheduler: Render on the Dask cluster at this address, such as tcp://host:8786.
    """
    first_frame, last_frame = parse_frames(frames or "")
    timeline = motion.apply(_timeline(open_file(file, say) if file else None, flags))
    saved = timeline.output
    if soundtrack is None and holds_sound(output):
        soundtrack = saved.soundtrack
    shape = saved.width, saved.height
    settings = VideoSettings(
        *(shape if size is None else SHAPES.get(size.lower()) or parse_size(size)),
        fps=saved.fps if fps is None else parse_small(fps, "fps"),
        quality=quality,
        samples=None if samples is None else parse_whole(samples, "samples"),
        exact=exact,
        motion_blur=parse_small(motion_blur, "motion blur"),
        loop=loop,
        first_frame=first_frame,
        last_frame=last_frame,
        soundtrack=soundtrack,
        scheduler=scheduler,
    )
    plan = plan_video(timeline, settings, output)

    # Imported late, so that help and refusals do not wait for numba.
    from qtbrot.cli.running import forecast, rendering
    from qtbrot.export.video.saving import export_video

    with rendering(threads) as (engine, job):
        for notice in plan.notices:
            say(notice)
        export_video(engine, timeline, settings, output, job, partial(forecast, engine, plan, job))


def _timeline(project: Project | None, flags: SceneFlags) -> Timeline:
    """Camera flags say where the video ends; the other flags apply all the way."""
    palettes = palette_finder()
    if project is None or not project.timeline.duration:
        end = flags.apply(project.scene if project else None, palettes)
        captions = project.timeline.captions if project else ()
        return Timeline.dive_to(end, DIVE_SECONDS).replace(captions=captions)
    last, elsewhere = project.timeline.tracks[CAMERA][-1], flags.without_camera()
    return project.timeline.with_keys(
        key.replace(scene=(flags if key is last else elsewhere).apply(key.scene, palettes))
        for key in project.timeline.keys
    )
