"""What a user chooses for an export, and the checks that come before any rendering. No numba."""

from pathlib import Path
from typing import Literal, NamedTuple

from qtbrot.errors import InputError
from qtbrot.export.pattern import FramePattern
from qtbrot.files.atomic import check_writable
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.value import Value

MIN_FPS, MAX_FPS = 0.1, 1000
DEFAULT_STILL = Grid(1920, 1080, samples=4)
DEFAULT_JPEG_QUALITY = 95

Kind = Literal["still", "video"]

SUFFIXES: dict[Kind, tuple[str, ...]] = {
    "still": (".png", ".jpg", ".jpeg", ".ppm", ".npy"),
    "video": (".mp4", ".gif", ".png"),
}


class Preset(NamedTuple):
    """What a quality means: samples per pixel, and x264's rate factor and effort."""

    title: str
    samples: int
    crf: int
    effort: str


PRESETS = {
    "draft": Preset("Draft", 1, 23, "veryfast"),
    "standard": Preset("Standard", 4, 18, "veryfast"),
    "best": Preset("Best", 16, 14, "medium"),
}

QUALITIES = {name: preset.title for name, preset in PRESETS.items()}


class VideoSettings(Value, frozen=True):
    """`samples` overrides the quality's own. `exact` asks that no frame borrow from another.

    `motion_blur` is the share of each frame's time for which the shutter is open.
    """

    width: int = 1920
    height: int = 1080
    fps: float = 30.0
    quality: str = "standard"
    samples: int | None = None
    exact: bool = False
    motion_blur: float = 0.0

    def __post_init__(self) -> None:
        if self.quality not in QUALITIES:
            known = ", ".join(QUALITIES)
            raise InputError(f"unknown quality {shorten(self.quality)!r}; choose from {known}")
        check_range(self.fps, MIN_FPS, MAX_FPS, "the frame rate")
        check_range(self.motion_blur, 0, 1, "motion blur")
        _ = self.grid  # A Grid checks its own size.

    @property
    def preset(self) -> Preset:
        return PRESETS[self.quality]

    @property
    def grid(self) -> Grid:
        samples = self.preset.samples if self.samples is None else self.samples
        return Grid(self.width, self.height, samples)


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
