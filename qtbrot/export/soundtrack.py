"""Sound for a video. It starts at frame 0, and is cut or padded with silence to fit."""

from pathlib import Path

from qtbrot.engine.job import Job
from qtbrot.errors import InputError
from qtbrot.export.ffmpeg import Arguments, EncoderError, run_ffmpeg
from qtbrot.export.plan import VideoPlan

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
    try:
        run_ffmpeg([*_source(name), "-map", "0:a:0", *_fit(plan), "-f", "null", "-"], job)
    except EncoderError:
        raise InputError(f"cannot read the soundtrack {name}: it is damaged or not sound") from None


def _source(name: str) -> Arguments:
    # A playlist could otherwise send ffmpeg out on the network.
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
