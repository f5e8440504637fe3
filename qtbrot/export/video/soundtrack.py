"""Sound for a video. It is placed as the timeline says, and cut or padded with silence to fit."""

import secrets
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.export.video.ffmpeg import Arguments, EncoderError, run_ffmpeg
from qtbrot.export.video.plan import VideoPlan, check_sound_file
from qtbrot.motion.timeline import Timeline
from qtbrot.paths import scratch_folder
from qtbrot.sound.decoding import sound_input, unreadable
from qtbrot.sound.matching import music_for

SAMPLE_RATE = 48_000  # Many players take nothing higher.

_LONGEST_PREVIEW_SECONDS = 3600
_FADE_SECONDS = 0.25  # Enough that a cut does not click.
_SHORTEST_FADE_SECONDS = 0.001  # ffmpeg would take a fade of no samples for one of a second.
_FROM_ZERO = "asetpts=N/SR/TB"  # Stamps each sample with the time since the first.


def movie_streams(plan: VideoPlan) -> Arguments:
    """ffmpeg's flags, to follow a first input of frames, that add the soundtrack if any."""
    if (name := plan.settings.soundtrack) is None:
        return []
    return [
        *sound_input(Path(name)),
        "-map",
        "0:v",
        "-map",
        "1:a:0",
        "-map_chapters",
        "-1",
        *_fit(plan),
    ]


def check_soundtrack(plan: VideoPlan, job: Job) -> None:
    """Decode the sound now, so that a bad file is not found after the last frame. Blocks."""
    if (name := plan.settings.soundtrack) is None:
        return
    _decode(name, [*_fit(plan), "-f", "null", "-"], job)


def with_music(timeline: Timeline, soundtrack: str | None, job: Job) -> Timeline:
    """With the soundtrack's music if it has pulses, so that its frames need no file. Blocks."""
    if soundtrack is None or not timeline.pulses:
        return timeline
    return timeline.replace(music=music_for(Path(soundtrack), timeline.music, job))


def read_sound(name: str, job: Job) -> NDArray[np.int16]:
    """The first hour as [sample, left or right], mapped from a scratch file. Blocks."""
    check_sound_file(name)
    raw = scratch_folder() / f"sound-{secrets.token_hex(8)}"
    form = ["-t", str(_LONGEST_PREVIEW_SECONDS), "-ac", "2", "-ar", str(SAMPLE_RATE), "-f", "s16le"]
    try:
        _decode(name, [*form, raw], job)
        samples = np.memmap(raw, np.int16, "r") if raw.stat().st_size else np.zeros(0, np.int16)
        return samples.reshape(-1, 2)
    finally:
        with suppress(OSError):  # Windows keeps a mapped file, until the folder goes at exit.
            raw.unlink()


def _decode(name: str, output: Arguments, job: Job) -> None:
    try:
        run_ffmpeg([*sound_input(Path(name)), "-map", "0:a:0", *output], job)
    except EncoderError:
        raise unreadable(name) from None


def _fit(plan: VideoPlan) -> Arguments:
    fps, numbers, sound = plan.settings.fps, plan.numbers, plan.timeline.sound
    end = plan.frames / fps
    skipped, delay = max(sound.offset, 0), min(max(-sound.offset, 0), end)
    fade_out = min(max(sound.fade_out, min(_FADE_SECONDS, end / 2)), end)
    # Padding comes first, so that there is something left however much is skipped.
    filters = [_FROM_ZERO, f"apad=whole_dur={skipped + end:f}", f"atrim={skipped:f}", _FROM_ZERO]
    if sound.fade_in >= _SHORTEST_FADE_SECONDS:
        filters.append(f"afade=in:d={sound.fade_in:f}")
    if delay:
        filters += [f"adelay={1000 * delay:f}:all=1", _FROM_ZERO]
    filters += [
        f"afade=out:st={end - fade_out:f}:d={fade_out:f}",
        f"atrim={numbers.start / fps:f}:{numbers.stop / fps:f}",
        _FROM_ZERO,
        f"aresample={SAMPLE_RATE}",
    ]
    return ["-af", ",".join(filters), "-ac", "2"]
