"""The video formats.

An encoder yields a function to call with each frame in turn. The output appears only when the
block ends normally, and no encoder keeps frames in memory.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from itertools import count
from pathlib import Path

from PIL import Image

from qtbrot.engine.job import Job
from qtbrot.export.ffmpeg import Write, run_ffmpeg, streaming
from qtbrot.export.pattern import FramePattern
from qtbrot.export.picture import Picture
from qtbrot.export.plan import VideoPlan
from qtbrot.files.atomic import move_into_place, replacing, scratch_folder, writing

Encoder = Callable[[Path, VideoPlan, Job], AbstractContextManager[Write]]

# Left alone, ffmpeg converts by BT.601 and says nothing, while players assume BT.709.
_TO_BT709 = (
    "scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int,format=yuv420p,"
    "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv"
)

# An ordered dither stays put from frame to frame; error diffusion would shimmer.
_TO_PALETTE = "paletteuse=dither=bayer:bayer_scale=4"


@contextmanager
def _mp4(path: Path, plan: VideoPlan, job: Job) -> Iterator[Write]:
    preset = plan.settings.preset
    flags = ["-vf", _TO_BT709, "-crf", str(preset.crf), "-preset", preset.effort]
    flags += ["-movflags", "+faststart"]
    with (
        replacing(path) as mp4,
        streaming(mp4, plan, job, codec="libx264", output_params=flags) as write,
    ):
        yield write


@contextmanager
def _gif(path: Path, plan: VideoPlan, job: Job) -> Iterator[Write]:
    """One palette has to suit every frame, so frames wait on disk until all have been seen."""
    with replacing(path) as gif, scratch_folder(path) as scratch:
        frames, palette = scratch / "frames.mkv", scratch / "palette.nut"
        with streaming(frames, plan, job, codec="ffv1", pixelformat="bgr0") as write:
            yield write
        job.report("Choosing the GIF's colours")
        run_ffmpeg(["-i", frames, "-vf", "palettegen", "-c:v", "png", palette], job)
        job.report("Writing the GIF")
        run_ffmpeg(["-i", frames, "-i", palette, "-lavfi", _TO_PALETTE, "-loop", "0", gif], job)


@contextmanager
def _png_frames(path: Path, plan: VideoPlan, job: Job) -> Iterator[Write]:
    pattern, numbers = FramePattern(path), count()
    with writing(path):
        path.parent.mkdir(exist_ok=True)
    with scratch_folder(path) as scratch:

        def write(picture: Picture) -> None:
            # Frames are on their way to an editor, so speed matters more than size.
            Image.fromarray(picture).save(scratch / f"{next(numbers)}.png", compress_level=3)

        yield write
        job.check()
        for number in range(plan.frames):
            move_into_place(scratch / f"{number}.png", pattern.path(number))


ENCODERS: dict[str, Encoder] = {".mp4": _mp4, ".gif": _gif, ".png": _png_frames}
