"""The formats, sizes and file names that the export dialog offers."""

import os
from collections.abc import Collection
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QStandardPaths

from qtbrot.errors import InputError
from qtbrot.export.settings import SHAPES, Kind, VideoSettings, is_frame_pattern
from qtbrot.export.still.picture_size import PAPERS, Paper

Size = tuple[int, int]


class ExportFormat(NamedTuple):
    """A kind of output, and the size and frame rate that suit it. The first suffix is usual."""

    title: str
    kind: Kind
    suffixes: tuple[str, ...]
    size: Size
    fps: int = 30
    sound: bool = False
    bit_depth: int = 8


PNG = ExportFormat("PNG picture", "still", (".png",), (1920, 1080))
JPEG = ExportFormat("JPEG picture", "still", (".jpg", ".jpeg"), (1920, 1080))
MP4 = ExportFormat("MP4 video", "video", (".mp4",), (1920, 1080), sound=True)
WEBM = ExportFormat("WebM video", "video", (".webm",), (1920, 1080), sound=True)
GIF = ExportFormat("Animated GIF", "video", (".gif",), (480, 270), fps=25)
DEEP_PNG = PNG._replace(title="PNG picture, 16 bits", bit_depth=16)
TIFF = ExportFormat("TIFF picture", "still", (".tif", ".tiff"), (1920, 1080))
DEEP_TIFF = TIFF._replace(title="TIFF picture, 16 bits", bit_depth=16)
EXR = ExportFormat("OpenEXR picture, with raw data", "still", (".exr",), (1920, 1080))
PRORES = ExportFormat("ProRes master", "video", (".mov",), (1920, 1080), sound=True)
FRAMES = ExportFormat("PNG frames", "video", (".png",), (1920, 1080))
FORMATS = PNG, DEEP_PNG, JPEG, TIFF, DEEP_TIFF, EXR, MP4, WEBM, PRORES, GIF, FRAMES


_USUAL_RATES = 23.976, 24, 25, 29.97, 30, 48, 50, 59.94, 60  # Frames a second.


class ExportPreset(NamedTuple):
    title: str
    format: ExportFormat
    size: Size
    loop: bool = False
    quality: str = "standard"

    def fields(self, fps: float) -> dict[str, object]:
        """What it sets in VideoSettings. A film keeps its frame rate, if that is a usual one."""
        return {
            "width": self.size[0],
            "height": self.size[1],
            "fps": fps if round(fps, 3) in _USUAL_RATES else float(self.format.fps),
            "loop": self.loop,
            "quality": self.quality,
        }

    def holds(self, chosen: ExportFormat, settings: VideoSettings) -> bool:
        return chosen == self.format and settings == settings.replace(**self.fields(settings.fps))


PRESETS = (
    ExportPreset("YouTube 1080p", MP4, (1920, 1080)),
    ExportPreset("YouTube 4K", MP4, (3840, 2160)),
    ExportPreset("Vertical short", MP4, SHAPES["portrait"]),
    ExportPreset("Looping GIF", GIF, GIF.size, loop=True),
    ExportPreset("Master for an editor", PRORES, (1920, 1080)),
)

_NUMBERED = f"{os.sep}%05d"

_SIZE_NAMES = {
    (480, 270): "Small",
    (854, 480): "480p",
    (1280, 720): "HD",
    (1920, 1080): "Full HD",
    (2560, 1440): "Quad HD",
    (3840, 2160): "4K",
    (7680, 4320): "8K",
    SHAPES["square"]: "Square",
    (480, 480): "Small square",
    SHAPES["portrait"]: "Portrait",
    (270, 480): "Small portrait",
}
_POSTERS = {(20000, 20000): "Poster", (20000, 14142): "Wide poster", (14142, 20000): "Tall poster"}
"""Sizes that only a still can have."""


def sizes(kind: Kind) -> dict[Size | Paper, str]:
    names = _SIZE_NAMES | _POSTERS if kind == "still" else _SIZE_NAMES
    titles: dict[Size | Paper, str] = {
        (width, height): f"{name}, {width} \N{MULTIPLICATION SIGN} {height}"
        for (width, height), name in names.items()
    }
    for name, paper in PAPERS.items() if kind == "still" else ():
        short, long, unit = paper
        titles[paper] = f"{name}, {short:g} \N{MULTIPLICATION SIGN} {long:g} {unit}"
    return titles


def format_of(name: str, chosen: ExportFormat) -> ExportFormat:
    """The format that a name's ending asks for. That is the chosen one if it can be."""
    fitting = [each for each in (chosen, *FORMATS) if name.lower().endswith(each.suffixes)]
    if FRAMES in fitting and chosen.kind == "video" and is_frame_pattern(Path(name)):
        return FRAMES
    return fitting[0] if fitting else chosen


def with_suffix(name: str, chosen: ExportFormat) -> str:
    """A file name that ends as the format needs, in place of another format's ending."""
    known = tuple(suffix for other in FORMATS for suffix in other.suffixes)
    stem = name.rpartition(".")[0] if name.lower().endswith(known) else name
    suffix = name[len(stem) :] if name.lower().endswith(chosen.suffixes) else chosen.suffixes[0]
    if chosen != FRAMES:
        stem = stem.removesuffix(_NUMBERED)
    elif not is_frame_pattern(Path(stem)):
        stem += _NUMBERED
    return name and stem + suffix


def unused_path(folder: Path | None, project: Path | None, queued: Collection[Path]) -> Path:
    """A name that no other export has, after the project's if there is one.

    The folder is by default the project's, or else the user's pictures, or home.
    """
    home = folder or (project.parent if project else _pictures_folder())
    base = project.stem.replace(".", "-") if project else "fractal"
    taken = {name for path in queued for name in (path.stem, path.parent.name)}
    with suppress(OSError):
        taken |= {path.name.partition(".")[0] for path in home.iterdir()}
    return home / next(stem for number in count(1) if (stem := f"{base}-{number}") not in taken)


def _pictures_folder() -> Path:
    pictures = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.PicturesLocation)
    return Path(pictures) if Path(pictures).is_dir() else Path.home()


def absolute(name: str) -> Path:
    try:
        return Path(name).expanduser().absolute()
    except RuntimeError:
        raise InputError(f"cannot find {name}: there is no such home folder") from None
