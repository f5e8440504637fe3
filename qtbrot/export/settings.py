"""What a user chooses for an export, and the checks that come before any rendering. No numba."""

import os
import re
from pathlib import Path
from typing import Literal, NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.atomic import check_writable
from qtbrot.files.tiff import TIFF_SUFFIXES
from qtbrot.motion.output import MAX_FPS, MIN_FPS
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.scene import Scene
from qtbrot.scene.value import Value

DEFAULT_STILL = Grid(1920, 1080, samples=4)
DEFAULT_JPEG_QUALITY = 95
MAX_JPEG_MEGAPIXELS = 100  # Pillow needs all of a JPEG in memory, and this many fit in 1 GB.
MAX_EXR_MEGAPIXELS = 40  # So does OpenEXR, at up to 28 bytes a pixel. An 8K picture has 33.

Kind = Literal["still", "video"]

SUFFIXES: dict[Kind, tuple[str, ...]] = {
    "still": (".png", ".jpg", ".jpeg", *TIFF_SUFFIXES, ".ppm", ".exr", ".npy"),
    "video": (".mp4", ".webm", ".mov", ".gif", ".png"),
}

_STILLS_WITH_ALPHA = ".png", *TIFF_SUFFIXES, ".exr"
_STILLS_WITH_16_BITS = ".png", *TIFF_SUFFIXES, ".exr"

_ADDRESS = re.compile(r"([a-z]+://)?([\w.-]+|\[[\da-fA-F:.]+\]):\d{1,5}")

_NUMBER = re.compile(r"%(?:0(\d{1,2}))?d")


class Preset(NamedTuple):
    """What a quality means: samples per pixel, and how x264 and VP9 are to encode.

    `x264_coarseness` is a constant quantiser if `effort` is ultrafast, and otherwise a rate factor.
    """

    title: str
    samples: int
    x264_coarseness: int
    effort: str
    vp9_coarseness: int


PRESETS = {
    "draft": Preset("Draft", 1, 23, "ultrafast", 30),
    "standard": Preset("Standard", 4, 21, "ultrafast", 29),
    "best": Preset("Best", 16, 14, "medium", 24),
}

SHAPES = {"landscape": (1920, 1080), "portrait": (1080, 1920), "square": (1080, 1080)}

QUALITIES = {name: preset.title for name, preset in PRESETS.items()}


class VideoSettings(Value, frozen=True):
    """`samples` overrides the quality's own. `exact` asks that no frame borrow from another.

    `motion_blur` is the share of each frame's time for which the shutter is open. `loop`
    makes the last frame lead into the first. Only `first_frame` to `last_frame`, counted from 0
    and inclusive, are exported. `soundtrack` is a file's path and `scheduler` a Dask address.
    """

    width: int = 1920
    height: int = 1080
    fps: float = 30.0
    quality: str = "standard"
    samples: int | None = None
    exact: bool = False
    motion_blur: float = 0.0
    loop: bool = False
    first_frame: int = 0
    last_frame: int | None = None
    soundtrack: str | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.quality not in QUALITIES:
            known = ", ".join(QUALITIES)
            raise InputError(f"unknown quality {shorten(self.quality)!r}; choose from {known}")
        check_range(self.fps, MIN_FPS, MAX_FPS, "the frame rate")
        check_range(self.motion_blur, 0, 1, "motion blur")
        if self.first_frame < 0:
            raise InputError("frames are counted from 0")
        if self.last_frame is not None and self.last_frame < self.first_frame:
            raise InputError("the last frame cannot come before the first")
        if self.scheduler is not None and not _ADDRESS.fullmatch(self.scheduler):
            got = shorten(self.scheduler)
            raise InputError(f"a scheduler's address looks like tcp://host:8786, not {got!r}")
        _ = self.grid  # A Grid checks its own size.

    @property
    def preset(self) -> Preset:
        return PRESETS[self.quality]

    @property
    def grid(self) -> Grid:
        samples = self.preset.samples if self.samples is None else self.samples
        return Grid(self.width, self.height, samples)


def parse_frames(text: str) -> tuple[int, int | None]:
    """The first and last frame of a range such as 30-59, 30-, -59 or 30. Blank is all."""
    found = re.fullmatch(r"(\d{0,9}) *(?:([-\N{EN DASH}]) *(\d{0,9}))?", text.strip())
    if not found:
        raise InputError(f"frames must be a range such as 30-59, not {shorten(text)!r}")
    last = found[3] if found[2] else found[1]
    return int(found[1] or 0), int(last) if last else None


def check_still(path: Path, grid: Grid, bit_depth: int = 8) -> None:
    """Raise InputError unless a picture of this size can be written to `path`."""
    if bit_depth not in (8, 16):
        raise InputError(f"the bit depth must be 8 or 16, not {bit_depth}")
    if bit_depth > 8 and path.suffix.lower() not in _STILLS_WITH_16_BITS:
        raise InputError(f"cannot write {path}: only a .png, a .tif or an .exr can have 16 bits")
    jpeg = path.suffix.lower() in (".jpg", ".jpeg")
    if jpeg and grid.width * grid.height > MAX_JPEG_MEGAPIXELS * 10**6:
        raise InputError(
            f"a JPEG can have at most {MAX_JPEG_MEGAPIXELS} megapixels; "
            f"save {grid.width}x{grid.height} as .png or .tif"
        )
    if path.suffix.lower() == ".exr" and grid.width * grid.height > MAX_EXR_MEGAPIXELS * 10**6:
        raise InputError(
            f"an EXR can have at most {MAX_EXR_MEGAPIXELS} megapixels; "
            f"save {grid.width}x{grid.height} as a .png of 16 bits"
        )
    check_output(path, "still")


def still_has_alpha(scene: Scene, suffix: str) -> bool:
    return scene.colouring.may_be_transparent and suffix.lower() in _STILLS_WITH_ALPHA


def still_notices(scene: Scene, suffix: str) -> list[str]:
    """A line for the user about what a kind of picture cannot hold."""
    suffix = suffix.lower()
    if not scene.colouring.may_be_transparent or suffix in (*_STILLS_WITH_ALPHA, ".npy"):
        return []
    return [f"A {suffix} has no alpha, so what is transparent shows black; a .png keeps it."]


def check_output(path: Path, kind: Kind) -> None:
    """Raise InputError unless a still or a video can be written to `path`. Leaves no trace."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES[kind]:
        known = ", ".join(SUFFIXES[kind])
        raise InputError(f"cannot write {path}: its name must end in one of {known}")
    if kind == "video" and suffix == ".png":
        FramePattern(path).check_writable()
    else:
        check_writable(path)


def is_frame_pattern(path: Path) -> bool:
    return bool(_NUMBER.search(path.name))


class FramePattern:
    """A path whose last part has one %d or %05d. Any other percent sign is plain text."""

    def __init__(self, pattern: Path) -> None:
        self._pattern = pattern
        numbers = list(_NUMBER.finditer(pattern.name))
        if len(numbers) != 1:
            raise InputError(
                f"cannot write {pattern}: PNG frames need one number in their name,"
                " as in frames/%05d.png"
            )
        self._width = int(numbers[0][1] or 0)

    def path(self, index: int) -> Path:
        return self._pattern.with_name(_NUMBER.sub(f"{index:0{self._width}}", self._pattern.name))

    def check_writable(self) -> None:
        """Raise InputError unless the frames' folder can be written to, or made."""
        folder = self._pattern.parent
        check_writable(self.path(0) if os.path.lexists(folder) else folder)
