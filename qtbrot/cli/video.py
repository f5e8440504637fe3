"""`qtbrot video`: a file's timeline, or a dive to a scene."""

from functools import partial
from typing import Annotated

from cyclopts import Parameter

from qtbrot.cli.caption_flags import CaptionFlags
from qtbrot.cli.endless import EndlessRequest
from qtbrot.cli.motion_flags import MotionFlags
from qtbrot.cli.music_flags import MusicFlags
from qtbrot.cli.options import (
    MOTION,
    MUSIC,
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
from qtbrot.export.settings import SHAPES, VideoSettings, check_output, parse_frames
from qtbrot.export.video.plan import holds_sound, own_soundtrack, plan_video
from qtbrot.files.flags import SceneFlags, parse_size
from qtbrot.files.opening import open_file
from qtbrot.files.project import Project
from qtbrot.motion.editing import suited_dive_s
from qtbrot.motion.key import CAMERA
from qtbrot.motion.opening import opening_stretch
from qtbrot.motion.speed import zoom_move
from qtbrot.motion.timeline import DIVE_SECONDS, Timeline
from qtbrot.scene.numbers import parse_small, parse_whole

_DEFAULTS = VideoSettings()
_FASTEST_WATCHABLE = 6  # Doublings a second. A shape then crosses the screen in half a second.

_NO_MOTION = MotionFlags()
_NO_CAPTION = CaptionFlags()
_NO_MUSIC = MusicFlags()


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
    endless: Switch = False,
    frames: OptionalText = None,
    soundtrack: OptionalText = None,
    scheduler: OptionalText = None,
    threads: Threads = None,
    motion: Annotated[MotionFlags, SPREAD, Parameter(group=MOTION)] = _NO_MOTION,
    caption: Annotated[CaptionFlags, SPREAD, Parameter(group=MOTION)] = _NO_CAPTION,
    music: Annotated[MusicFlags, SPREAD, Parameter(group=MUSIC)] = _NO_MUSIC,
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
            A .mov and frames keep any transparency.
        size: Width and height in pixels, or landscape, portrait or square. By default
            the project's, or 1920x1080.
        fps: Frames in each second. By default the project's, or 30.
        quality: draft, standard or best.
        samples: Samples in each pixel; by default the quality decides.
        exact: Compute every frame by itself.
        motion_blur: The share of each frame's time for which the shutter is open, 0 to 1.
        loop: Make the last frame lead into the first, by playing there and back if need be.
        endless: Zoom for ever into the spiral or branch point nearest the centre, as a loop
            with no seam.
        frames: Only these frames, counted from 0, such as 30-59.
        soundtrack: An audio file to play with an MP4, WebM or MOV, and for pulses to follow
            in any format. By default the project's.
        scheduler: Render on the Dask cluster at this address, such as tcp://host:8786.
    """
    first_frame, last_frame = parse_frames(frames or "")
    project = open_file(file, say) if file else None
    request = None
    if endless:  # Its keys are found later, since that takes the engine.
        scene = flags.apply(project.scene if project else None, palette_finder())
        request = EndlessRequest.from_flags(scene, motion)
        timeline = project.timeline if project else Timeline()
    else:
        timeline = _timeline(project, flags, motion)
    timeline = music.apply(caption.apply(timeline))
    saved = timeline.output
    if soundtrack is None:
        soundtrack = own_soundtrack(timeline, output)
    music.check(timeline, soundtrack, holds_sound(output))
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
    if request:
        check_output(output, "video")
    else:
        plan_video(timeline, settings, output)
    is_unpaced = not (project or request or motion.sets_length)
    haste = _haste_notices(timeline) if is_unpaced else []

    # Imported late, so that help and refusals do not wait for numba.
    from qtbrot.cli.running import rendering, tell_estimate, tell_resuming
    from qtbrot.export.video.saving import export_video
    from qtbrot.export.video.soundtrack import with_music

    with rendering(threads) as (engine, job):
        if request:
            timeline = request.keyed_into(timeline, engine, job)
        if timeline.pulses:
            timeline = music.with_tempo(with_music(timeline, soundtrack, job))
        plan = plan_video(timeline, settings, output)
        for notice in (*plan.notices, *haste):
            say(notice)
        on_start = partial(tell_resuming, plan)
        export_video(engine, timeline, settings, output, job, on_start, tell_estimate, say)


def _timeline(project: Project | None, flags: SceneFlags, motion: MotionFlags) -> Timeline:
    if project and project.timeline.duration:
        return motion.apply(_with_flags(project.timeline, flags))
    dive = _dive(project, flags)
    if project and not motion.sets_length:
        first, last = motion.apply(dive).keys  # The --from flags change how deep it goes.
        seconds = suited_dive_s(first.scene, last.scene)
        dive = dive.changed(1, dive.keys[1].replace(time=seconds))
    return motion.apply(dive)


def _with_flags(timeline: Timeline, flags: SceneFlags) -> Timeline:
    """Camera flags say where the video ends; the other flags apply all the way."""
    palettes = palette_finder()
    last, elsewhere = timeline.tracks[CAMERA][-1], flags.without_camera()
    return timeline.with_keys(
        key.replace(scene=(flags if key is last else elsewhere).apply(key.scene, palettes))
        for key in timeline.keys
    )


def _dive(project: Project | None, flags: SceneFlags) -> Timeline:
    end = flags.apply(project.scene if project else None, palette_finder())
    dive = Timeline.dive_to(end, DIVE_SECONDS)
    if flags.cycle_length is not None:  # A file's own suits only its place, but this was asked for.
        first = dive.keys[0]
        colouring = end.colouring.unlocked().replace(offset=end.colouring.offset)
        dive = dive.changed(0, first.replace(scene=first.scene.replace(colouring=colouring)))
    if project and flags.stretch is None:
        first = dive.keys[0]
        view = first.scene.view.replace(stretch=opening_stretch(end.view))
        dive = dive.changed(0, first.replace(scene=first.scene.replace(view=view)))
    if project:
        saved = project.timeline
        dive = dive.replace(captions=saved.captions, flow=saved.flow)
        dive = dive.replace(fade_in=saved.fade_in, fade_out=saved.fade_out)
        dive = dive.replace(pulses=saved.pulses, music=saved.music, sound=saved.sound)
    return dive


def _haste_notices(dive: Timeline) -> list[str]:
    move = zoom_move(dive, 0)
    if move is None or move.speed <= _FASTEST_WATCHABLE:
        return []
    speed = f"{move.speed:.0f} doublings a second"
    return [f"This dive zooms at {speed}, which is hard to watch; try --speed 1.5 or a --duration."]
