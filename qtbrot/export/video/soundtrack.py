"""Sound for a video. It starts at frame 0, and is cut or padded with silence to fit."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.errors import InputError
from qtbrot.export.video.ffmpeg import Arguments, EncoderError, run_ffmpeg
from qtbrot.export.video.plan import VideoPlan, check_sound_file

_SAMPLES_PER_PEAK = 40
_LONGEST_WAVEFORM_SECONDS = 3600
_FADE_SECONDS = 0.25  # Enough that a cut does not click.


def movie_streams(plan: VideoPlan) -> Arguments:
    """ffmpeg's flags, to follow a first input of frames, that add the soundtrack if any."""
    if (name := plan.settings.soundtrack) is None:
        return []
    return [*_source(name), "-map", "0:v", "-map", "1:a:0", "-map_chapters", "-1", *_fit(plan)]


def check_soundtrack(plan: VideoPlan, job: Job) -> None:
    """Decode the sound now, so that a bad file is not found after the last frame. Blocks."""
    if (name := plan.settings.soundtrack) is None:
        return
    _decode(name, [*_fit(plan), "-f", "null", "-"], job)


def read_peaks(name: str, per_second: int, job: Job) -> NDArray[np.float32]:
    """The loudest sample, from 0 to 1, in each short slice of a sound's first hour. Blocks."""
    check_sound_file(name)
    rate, longest = str(per_second * _SAMPLES_PER_PEAK), str(_LONGEST_WAVEFORM_SECONDS)
    with TemporaryDirectory(prefix="qtbrot-") as folder:
        raw = Path(folder) / "sound"
        _decode(name, ["-t", longest, "-ac", "1", "-ar", rate, "-f", "s16le", raw], job)
        samples = np.fromfile(raw, "<i2")
    whole = len(samples) - len(samples) % _SAMPLES_PER_PEAK
    slices = samples[:whole].reshape(-1, _SAMPLES_PER_PEAK)
    peaks = np.maximum(slices.max(axis=1), -slices.min(axis=1).astype(np.float32))
    return np.asarray(peaks / 2**15, np.float32)


def _decode(name: str, output: Arguments, job: Job) -> None:
    try:
        run_ffmpeg([*_source(name), "-map", "0:a:0", *output], job)
    except EncoderError:
        raise InputError(f"cannot read the soundtrack {name}: it is damaged or not sound") from None


def _source(name: str) -> Arguments:
    # A playlist could otherwise send ffmpeg out on the network. An absolute path cannot be
    # taken for a flag or a protocol.
    return ["-protocol_whitelist", "file", "-i", Path(name).absolute()]


def _fit(plan: VideoPlan) -> Arguments:
    fps, numbers = plan.settings.fps, plan.numbers
    end = plan.frames / fps
    fade = min(_FADE_SECONDS, end / 2)
    filters = (
        f"asetpts=N/SR/TB,apad=whole_dur={end:f},afade=out:st={end - fade:f}:d={fade:f},"
        f"atrim={numbers.start / fps:f}:{numbers.stop / fps:f},asetpts=N/SR/TB"
    )
    return ["-af", filters, "-ac", "2"]
