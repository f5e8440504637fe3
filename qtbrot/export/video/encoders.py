"""The video formats: how each stores a segment, and joins the segments into the output.

Every method blocks. A file appears only when it is whole, and no frames are kept in memory.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from pathlib import Path

from PIL import Image

from qtbrot.colour.spaces import Picture
from qtbrot.engine.engine import core_count
from qtbrot.engine.job import Job
from qtbrot.export.settings import FramePattern
from qtbrot.export.video.ffmpeg import (
    Arguments,
    EncoderError,
    check_frames,
    frame_sizes,
    run_ffmpeg,
)
from qtbrot.export.video.h264_level import fitting_level, tagged_level
from qtbrot.export.video.pattern_dither import PatternDither
from qtbrot.export.video.plan import VideoPlan
from qtbrot.export.video.soundtrack import movie_streams
from qtbrot.export.video.writer import Codec, read_frames, write_frames
from qtbrot.files.atomic import move_into_place, replacing

# Left alone, ffmpeg converts by BT.601 and says nothing, while players assume BT.709.
_TAG_BT709 = "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv"
_TO_BT709 = "scale=out_color_matrix=bt709:out_range=tv:flags=area+accurate_rnd+full_chroma_inp"

_FAST_X264 = "subme=1:deblock=0,0:8x8dct=1:cabac=1"
"""On a zoom, these are the tools that pay for their time when added to the fastest preset."""

_SLOW_X264 = "mbtree=1:rc-lookahead=10"
"""Left alone, the slow presets look so far ahead that they hold too many frames."""

_ANY_X264 = "dct-decimate=0:stitchable=1"
"""Dropping faint detail makes gradients blocky, and segments must share their headers."""

# When only colours change, each frame differs from the last by less than an encoder's usual step.
# Blocks would then stand still for a while and jump, and each segment would begin with a pop.
_X264_FINER_FOR_FLOW = 8
_VP9_FINER_FOR_FLOW = 18

_LISTING = "segments.txt"

_VP9_SPEEDS = {"draft": ("realtime", 8), "standard": ("realtime", 6), "best": ("good", 3)}


class Encoder(ABC):
    """Keeps the segments of one plan in a folder, whose path is absolute."""

    def __init__(self, plan: VideoPlan, folder: Path) -> None:
        self.plan, self.folder = plan, folder

    @abstractmethod
    def files(self, segment: range) -> list[Path]:
        """Where a segment is kept."""

    @abstractmethod
    def encode(self, segment: range, pictures: Iterable[Picture], job: Job) -> None:
        """Store a segment. Any thread may iterate `pictures`."""

    @abstractmethod
    def join(self, segments: Sequence[range], path: Path, job: Job) -> None:
        """Make the output from all the segments."""

    def has(self, segment: range, job: Job) -> bool:
        """Whether a segment is there and can be used."""
        return all(file.is_file() for file in self.files(segment))


class _Ffmpeg(Encoder):
    """A segment is a short video that starts with a key frame, in a container with exact times."""

    container = ".mp4"

    @abstractmethod
    def _codec(self, frames: range) -> Codec: ...

    @abstractmethod
    def _finish(self, segments: Sequence[range], output: Path, job: Job) -> None: ...

    def _write(self, path: Path, frames: range, pictures: Iterable[Picture], job: Job) -> None:
        settings = self.plan.settings
        write_frames(path, pictures, settings.grid, settings.fps, self._codec(frames), job)

    def _join_with_sound(self, arguments: Arguments, job: Job) -> None:
        with movie_streams(self.plan, self.folder, job) as streams:
            self._run_on_all([*streams, *arguments], job)

    def _run_on_all(self, flags: Arguments, job: Job) -> None:
        # ffmpeg takes the listing's path for a URL, so a ? or # in a folder's name would cut it.
        run_ffmpeg(["-f", "concat", "-i", _LISTING, *flags], job, folder=self.folder)

    def files(self, segment: range) -> list[Path]:
        return [self.folder / f"{segment[0]}-{segment[-1]}{self.container}"]

    def encode(self, segment: range, pictures: Iterable[Picture], job: Job) -> None:
        with replacing(*self.files(segment)) as file:
            self._write(file, segment, pictures, job)
            check_frames(file, len(segment), job)

    def has(self, segment: range, job: Job) -> bool:
        if not super().has(segment, job):
            return False
        try:
            check_frames(self.files(segment)[0], len(segment), job)
        except EncoderError:
            return False
        return True

    def join(self, segments: Sequence[range], path: Path, job: Job) -> None:
        listing, output = self.folder / _LISTING, self.folder / f"whole{path.suffix.lower()}"
        # Lengths are given in microseconds. Rounding each by itself would let errors add up.
        clock = 1e6 / self.plan.settings.fps
        listing.write_text(
            "".join(
                f"file {self.files(each)[0].name}\n"
                f"duration {round(each.stop * clock) - round(each.start * clock)}us\n"
                for each in segments
            )
        )
        try:
            self._finish(segments, output, job)
            check_frames(output, len(self.plan.numbers), job)
            move_into_place(output, path, precious=True)
        finally:
            output.unlink(missing_ok=True)


class _Mp4(_Ffmpeg):
    def _codec(self, frames: range) -> Codec:
        preset = self.plan.settings.preset
        coarseness, tuning = preset.x264_coarseness, _ANY_X264
        if self.plan.only_colours_change_in(frames):
            coarseness, tuning = coarseness - _X264_FINER_FOR_FLOW, f"{tuning}:deadzone-inter=6"
        if preset.effort == "ultrafast":
            # A constant quantiser needs no look ahead, which would take a quarter of the time.
            # Rendering needs the other cores, and each thread more wastes work on waiting.
            tuning += f":{_FAST_X264}:qp={coarseness}:threads={max(core_count() // 2, 1)}"
        else:
            tuning += f":{_SLOW_X264}:crf={coarseness}"
        rate = ["-preset", preset.effort, "-x264-params", tuning]
        return Codec("libx264", "yuv420p", ["-vf", _TAG_BT709, *rate], "yuv420p")

    def _finish(self, segments: Sequence[range], output: Path, job: Job) -> None:
        flags = ["-c:v", "copy", "-c:a", "aac", "-b:a", "256k", "-movflags", "+faststart"]
        files = [self.files(segment)[0] for segment in segments]
        sizes = [size for file in files for size in frame_sizes(file, job)]
        level = fitting_level(tagged_level(files[0]), sizes, self.plan.settings.fps)
        flags += ["-bsf:v", f"h264_metadata=level={level}"]
        self._join_with_sound([*flags, output], job)


class _ProRes(_Ffmpeg):
    """A master for editors: ProRes 422 HQ, or with alpha ProRes 4444."""

    container = ".mov"

    def _codec(self, frames: range) -> Codec:
        if self.plan.alpha:
            profile, pixels, raw = "4444", "yuva444p10le", "rgba64le"
        else:
            profile, pixels, raw = "hq", "yuv422p10le", "rgb48le"
        conversion = f"{_TO_BT709},format={pixels},{_TAG_BT709}"
        flags = ["-vf", conversion, "-profile:v", profile, "-vendor", "apl0"]
        return Codec("prores_ks", pixels, flags, raw)

    def _finish(self, segments: Sequence[range], output: Path, job: Job) -> None:
        flags = ["-c:v", "copy", "-c:a", "pcm_s16le", "-movflags", "+write_colr"]
        self._join_with_sound([*flags, output], job)


class _WebM(_Ffmpeg):
    def _codec(self, frames: range) -> Codec:
        settings = self.plan.settings
        deadline, speed = _VP9_SPEEDS[settings.quality]
        coarseness = settings.preset.vp9_coarseness
        if self.plan.only_colours_change_in(frames):
            coarseness -= _VP9_FINER_FOR_FLOW
        rate = ["-crf", str(coarseness), "-b:v", "0"]
        effort = ["-deadline", deadline, "-cpu-used", str(speed), "-row-mt", "1"]
        return Codec("libvpx-vp9", "yuv420p", ["-vf", _TAG_BT709, *rate, *effort], "yuv420p")

    def _finish(self, segments: Sequence[range], output: Path, job: Job) -> None:
        flags = ["-c:v", "copy", "-c:a", "libopus", "-b:a", "160k"]
        self._join_with_sound([*flags, output], job)


class _Gif(_Ffmpeg):
    """One palette has to suit every frame, so segments are lossless."""

    container = ".mov"

    def _codec(self, frames: range) -> Codec:
        return Codec("ffv1", "bgr0")

    def _finish(self, segments: Sequence[range], output: Path, job: Job) -> None:
        palette, dithered = self.folder / "palette.nut", self.folder / f"dithered{self.container}"
        job.report("Choosing the GIF's colours")
        self._run_on_all(["-vf", "palettegen", "-c:v", "png", palette], job)
        job.report("Writing the GIF")
        (colours,) = read_frames(palette, job)
        dither = PatternDither(colours.reshape(-1, 3)[:-1])  # The last is for transparency.
        files = (file for segment in segments for file in self.files(segment))
        pictures = (picture for file in files for picture in read_frames(file, job))
        self._write(dithered, self.plan.numbers, map(dither, pictures), job)
        inputs: Arguments = ["-i", dithered, "-i", palette]
        run_ffmpeg([*inputs, "-lavfi", "paletteuse=dither=none", "-loop", "0", output], job)


class _PngFrames(Encoder):
    def files(self, segment: range) -> list[Path]:
        return [self.folder / f"{number}.png" for number in segment]

    def encode(self, segment: range, pictures: Iterable[Picture], job: Job) -> None:
        for path, picture in zip(self.files(segment), pictures, strict=True):
            with replacing(path) as file:
                # Frames are on their way to an editor, so speed matters more than size.
                Image.fromarray(picture).save(file, compress_level=3)

    def join(self, segments: Sequence[range], path: Path, job: Job) -> None:
        job.check()
        pattern, numbers = FramePattern(path), self.plan.numbers
        for number, file in zip(numbers, self.files(numbers), strict=True):
            move_into_place(file, pattern.path(number))


ENCODERS: dict[str, type[Encoder]] = {
    ".mp4": _Mp4,
    ".webm": _WebM,
    ".mov": _ProRes,
    ".gif": _Gif,
    ".png": _PngFrames,
}
