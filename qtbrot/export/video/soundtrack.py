"""Sound for a video. It is placed as the timeline says, and cut or padded with silence to fit."""

import secrets
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.export.video.ffmpeg import Arguments
from qtbrot.export.video.plan import VideoPlan
from qtbrot.files.atomic import writing
from qtbrot.motion.timeline import Timeline
from qtbrot.paths import scratch_folder
from qtbrot.sound.decoding import Blocks, SampleFormat, sound_blocks
from qtbrot.sound.matching import music_for

SAMPLE_RATE = 48_000  # Many players take nothing higher.

_STEREO = SampleFormat(SAMPLE_RATE, 2)
_FULL_SCALE = 2**15  # Of a 16-bit sample.
_LONGEST_PREVIEW_SECONDS = 3600
_FADE_SECONDS = 0.25  # Enough that a cut does not click.
_SHORTEST_FADE_SECONDS = 0.001  # ffmpeg would take a fade of no samples for one of a second.
_FROM_ZERO = "asetpts=N/SR/TB"  # Stamps each sample with the time since the first.


@contextmanager
def movie_streams(plan: VideoPlan, folder: Path, job: Job) -> Iterator[Arguments]:
    """ffmpeg's flags, to follow a first input of frames, that add the soundtrack if any.

    They name a decoded copy in `folder`, since ffmpeg would start its fades and cuts again
    wherever a file changes its sample rate. Blocks.
    """
    if (name := plan.settings.soundtrack) is None:
        yield []
        return
    raw = folder.absolute() / ".sound"
    try:
        with raw.open("wb") as file, closing(_heard(name, plan, job)) as blocks:
            file.writelines(block.tobytes() for block in blocks)
        form = ["-f", "f32le", "-ar", str(SAMPLE_RATE), "-ac", "2"]
        yield [*form, "-i", raw, "-map", "0:v", "-map", "1:a", *_fit(plan)]
    finally:
        raw.unlink(missing_ok=True)


def check_soundtrack(plan: VideoPlan, job: Job) -> None:
    """Decode the sound now, so that a bad file is not found after the last frame. Blocks."""
    if (name := plan.settings.soundtrack) is not None:
        for _ in _heard(name, plan, job):
            pass


def with_music(timeline: Timeline, soundtrack: str | None, job: Job) -> Timeline:
    """With the soundtrack's music if it has pulses, so that its frames need no file. Blocks."""
    if soundtrack is None or not timeline.pulses:
        return timeline
    return timeline.replace(music=music_for(Path(soundtrack), timeline.music, job))


def read_sound(name: str, job: Job) -> NDArray[np.int16]:
    """The first hour as [sample, left or right], mapped from a scratch file. Blocks."""
    raw = scratch_folder() / f"sound-{secrets.token_hex(8)}"
    blocks = sound_blocks(Path(name), _STEREO, _LONGEST_PREVIEW_SECONDS, job.part())
    try:
        with writing(raw), raw.open("wb") as file, closing(blocks):
            for block in blocks:
                scaled = np.rint(block * _FULL_SCALE).clip(-_FULL_SCALE, _FULL_SCALE - 1)
                file.write(scaled.astype(np.int16).tobytes())
        samples = np.memmap(raw, np.int16, "r") if raw.stat().st_size else np.zeros(0, np.int16)
        return samples.reshape(-1, 2)
    finally:
        with suppress(OSError):  # Windows keeps a mapped file, until the folder goes at exit.
            raw.unlink()


def _heard(name: str, plan: VideoPlan, job: Job) -> Blocks:
    """The sound from the timeline's offset to the film's end, and then a moment of silence."""
    skipped, end = max(plan.timeline.sound.offset, 0), plan.frames / plan.settings.fps
    to_skip = round(skipped * SAMPLE_RATE)
    with closing(sound_blocks(Path(name), _STEREO, skipped + end, job.part())) as blocks:
        for block in blocks:
            yield block[to_skip:]
            to_skip = max(to_skip - len(block), 0)
    yield np.zeros((1, 2), np.float32)  # So that there is something to pad.


def _fit(plan: VideoPlan) -> Arguments:
    fps, numbers, sound = plan.settings.fps, plan.numbers, plan.timeline.sound
    end = plan.frames / fps
    delay = min(max(-sound.offset, 0), end)
    fade_out = min(max(sound.fade_out, min(_FADE_SECONDS, end / 2)), end)
    filters = [f"apad=whole_dur={end:f}"]
    if sound.fade_in >= _SHORTEST_FADE_SECONDS:
        filters.append(f"afade=in:d={sound.fade_in:f}")
    if delay:
        filters += [f"adelay={1000 * delay:f}:all=1", _FROM_ZERO]
    filters += [
        f"afade=out:st={end - fade_out:f}:d={fade_out:f}",
        f"atrim={numbers.start / fps:f}:{numbers.stop / fps:f}",
        _FROM_ZERO,
    ]
    return ["-af", ",".join(filters)]
