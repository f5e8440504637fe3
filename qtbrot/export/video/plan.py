"""What a video will be, once its format has had its say. Quick, and no numba."""

import os
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.export.captions import missing_letters
from qtbrot.export.settings import FramePattern, VideoSettings, check_output
from qtbrot.export.video.pulse_notices import pulse_notices
from qtbrot.motion.key import COLOUR, MAX_SECONDS
from qtbrot.motion.music import frame_hearing
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.advice import advice_on
from qtbrot.scene.numbers import shorten
from qtbrot.scene.scene import Scene

MAX_GIF_FPS = 50  # Browsers show a frame of less than 20 ms for 100 ms.
MAX_MOVIE_SIDE = 16_384  # The most that x264 and VP9 players take.

_BEATS_APART_S = 1e-6  # Between beats that share a frame, which must stay in order.

_MOVIES = {".mp4": "MP4", ".webm": "WebM", ".mov": "ProRes"}
_MASTER = ".mov"
_WITH_ALPHA = _MASTER, ".png"
# What H.264 level 5.2 allows, which is as far as most players' hardware goes.
_COMMON_SIDE = 4096  # Pixels along either side.
_COMMON_PIXELS = 4096 * 2304  # In a frame.
_COMMON_PIXELS_PER_S = 4096 * 2160 * 60  # 4K at 60 frames a second.


class VideoPlan(NamedTuple):
    """Settings that the format can meet, and a line for the user about each change to them.

    `frames` counts the whole video, of which `numbers` are exported. `bit_depth` is the frames',
    and `alpha` whether they have that channel.
    """

    timeline: Timeline
    settings: VideoSettings
    frames: int
    notices: list[str]
    bit_depth: int = 8
    alpha: bool = False

    @property
    def numbers(self) -> range:
        last = self.settings.last_frame
        return range(self.settings.first_frame, self.frames if last is None else last + 1)

    def time_of(self, frame: float) -> float:
        """The first frame is at the very start of the timeline and the last at its very end.

        In a loop, the frame after the last would be the first again.
        """
        if not self.settings.loop:
            return self.timeline.duration * (frame / max(self.frames - 1, 1))
        frame %= self.frames
        if not self.timeline.closed:
            frame = 2 * min(frame, self.frames - frame)
        return self.timeline.duration * (frame / self.frames)

    def only_colours_change_in(self, frames: range) -> bool:
        """Whether any of some frames differs from the one before in its colours alone.

        That includes a cross-fade between two shots that both rest.
        """
        for before, after in pairwise(map(self._shots_in, frames)):
            places = [
                [(scene.view, scene.formula) for scene, _ in each] for each in (before, after)
            ]
            colours = [
                [(scene.colouring, share) for scene, share in each] for each in (before, after)
            ]
            if places[0] == places[1] and colours[0] != colours[1]:
                return True
        return False

    def _shots_in(self, frame: int) -> list[tuple[Scene, float]]:
        """The scene of each, with its share of the picture."""
        time = self.time_of(frame)
        shots = self.timeline.shots_at(time)
        if len(shots) == 1:
            return [(self.timeline.at(time), 1.0)]
        return [(shot.at(time), share) for shot, share in shots]


def plan_video(timeline: Timeline, settings: VideoSettings, path: Path) -> VideoPlan:
    """Check an export and learn its notices. Raises InputError if it could not work."""
    check_output(path, "video")
    suffix = path.suffix.lower()
    _check_soundtrack(settings.soundtrack, suffix, timeline)
    plan = plan_frames(timeline, settings, suffix)
    if suffix == ".png" and os.path.lexists(older := FramePattern(path).path(plan.frames)):
        plan.notices.append(f"{older} and any later frames are older, and stay as they are.")
    return plan


def holds_sound(path: Path) -> bool:
    return path.suffix.lower() in _MOVIES


def own_soundtrack(timeline: Timeline, path: Path) -> str | None:
    """The timeline's soundtrack, if a video can hold it or its pulses have yet to hear it."""
    is_needed = holds_sound(path) or (timeline.pulses and not timeline.music)
    return timeline.output.soundtrack if is_needed else None


def plan_frames(timeline: Timeline, settings: VideoSettings, suffix: str) -> VideoPlan:
    """The part of plan_video that looks at no file."""
    settings, notices = _fitted(settings, suffix)
    if timeline.endless and timeline.closed:  # Its last frame would otherwise repeat its first.
        settings = settings.replace(loop=True)
    notices += dict.fromkeys(filter(None, (key.scene.precision_notice for key in timeline.keys)))
    notices += advice_on(*(key.scene for key in timeline.keys))
    notices += _beyond_players(settings, suffix)
    if timeline.captions and (letters := missing_letters(timeline.captions)):
        notices.append(f"Every font at hand lacks {shorten(letters)}, which will show as boxes.")
    frames = round(timeline.duration * settings.fps)
    if not frames:
        raise InputError(f"{timeline.duration:g} s at {settings.fps:g} fps is less than one frame")
    if settings.loop and not timeline.closed:
        frames *= 2
        notices.append("The loop plays there and back, since it does not end where it starts.")
    notices += pulse_notices(timeline, settings)
    if (latest := max(settings.first_frame, settings.last_frame or 0)) >= frames:
        raise InputError(f"there is no frame {latest}; this video has frames 0 to {frames - 1}")
    bit_depth = 16 if suffix == _MASTER else 8
    alpha = any(key.scene.colouring.may_be_transparent for key in timeline.tracks[COLOUR])
    if alpha and suffix not in _WITH_ALPHA:
        alpha = False
        notices.append(
            f"qtbrot writes no alpha in {suffix}, so what is transparent shows black; "
            "a .mov or PNG frames keep it."
        )
    # A timeline's `output` only suggests settings, so it must not tell two plans apart.
    plan = VideoPlan(timeline.without_output(), settings, frames, notices, bit_depth, alpha)
    return plan._replace(timeline=_with_beats_on_frames(plan))


def _with_beats_on_frames(plan: VideoPlan) -> Timeline:
    """With each beat moved to the time that is shown by the frame in which the beat is heard.

    The frames reach from the first key to the last, so their times drift by a frame against the
    sound. A pulse would otherwise be early or late, and weaker the longer before a frame it began.
    """
    timeline, music, offset = plan.timeline, plan.timeline.music, plan.timeline.sound.offset
    if not (music and timeline.pulses and plan.frames > 1):
        return timeline
    frame_s, beats = plan.time_of(1), list[float]()
    for beat in music.beats:
        frame = frame_hearing(beat - offset, plan.settings.fps)
        moved = frame * frame_s + offset if 0 <= frame < plan.frames else beat
        if frame >= plan.frames:  # It is never heard, though the last frame may show its time.
            moved = max(beat, plan.frames * frame_s + offset)
        beats.append(max(moved, beats[-1] + _BEATS_APART_S if beats else 0.0))
    kept = tuple(beat for beat in beats if beat <= MAX_SECONDS)
    return timeline.replace(music=music.replace(beats=kept))


def _beyond_players(settings: VideoSettings, suffix: str) -> list[str]:
    width, height, fps = settings.width, settings.height, settings.fps
    large = max(width, height) > _COMMON_SIDE or width * height > _COMMON_PIXELS
    if suffix not in _MOVIES or suffix == _MASTER:
        return []
    if not (large or width * height * fps > _COMMON_PIXELS_PER_S):
        return []
    asked = f"{width}x{height}" if large else f"{width}x{height} at {fps:g} fps"
    return [f"Many players cannot decode {asked}; 4K at 60 fps is the most that is common."]


def _fitted(settings: VideoSettings, suffix: str) -> tuple[VideoSettings, list[str]]:
    width, height, movie = settings.width, settings.height, _MOVIES.get(suffix)
    if movie and max(width, height) > MAX_MOVIE_SIDE:
        raise InputError(f"{movie} can be at most {MAX_MOVIE_SIDE} pixels wide and high")
    if movie and (width % 2 or height % 2):
        settings = settings.replace(width=width + width % 2, height=height + height % 2)
        even = f"{settings.width}x{settings.height}"
        return settings, [f"{movie} needs an even size, so {width}x{height} becomes {even}."]
    if suffix == ".gif" and settings.fps > MAX_GIF_FPS:
        notice = f"GIF plays at most {MAX_GIF_FPS} fps, so that replaces {settings.fps:g}."
        return settings.replace(fps=float(MAX_GIF_FPS)), [notice]
    return settings, []


def _check_soundtrack(name: str | None, suffix: str, timeline: Timeline) -> None:
    if name is None:
        return
    if suffix not in _MOVIES and not timeline.pulses:
        raise InputError("only MP4, WebM and MOV can hold a soundtrack, and no pulse follows it")
    check_sound_file(name)


def check_sound_file(name: str) -> None:
    """Raise InputError unless a soundtrack's path leads to a file."""
    if not os.path.isfile(name):  # noqa: PTH113 - Path's raises for a name that is too long.
        raise InputError(f"cannot read the soundtrack {name}: there is no such file")


def rough_time(seconds: float) -> str:
    """Such as "about 40 seconds" or "about 2.5 hours"."""
    if seconds < 7.5:
        return "a few seconds"
    if seconds < 90:
        return f"about {round(seconds / 5) * 5} seconds"
    if seconds < 90 * 60:
        return f"about {round(seconds / 60)} minutes"
    return f"about {round(seconds / 1800) / 2:g} hours"
