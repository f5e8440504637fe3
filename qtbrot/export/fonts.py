"""Finding a caption's font, and taking it to another computer. Any thread may call these."""

import difflib
import os
import sys
from contextlib import suppress
from functools import cache, lru_cache
from importlib.resources import files
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from PIL import ImageFont

from qtbrot.errors import InputError
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.numbers import shorten

OWN_FAMILY = "Source Sans Pro"

_OWN_FOLDER = Path(str(files("font_source_sans_pro"))) / "files"
_OWN_FILE = _OWN_FOLDER / "SourceSansPro-Semibold.ttf"
_SUFFIXES = ".ttf", ".otf", ".ttc", ".otc"
_PLAIN_STYLES = "regular", "book", "roman", "normal", "medium"  # The best for a family first.
_MOST_BYTES = 256 * 2**20  # More than the largest collections of Chinese type.
_TRIAL_PIXELS = 17  # A size that fonts of bitmaps lack, so that they fail at once.


class FontFile(NamedTuple):
    """Of a collection, the first font is meant. The time tells a changed file from the old one."""

    path: Path
    modified_ns: int

    def sized(self, pixels: float) -> ImageFont.FreeTypeFont:
        return _sized(self, pixels)


class _InstalledFont(NamedTuple):
    family: str
    style: str
    path: Path


def font_families() -> list[str]:
    """Those that a caption can name here, in order. The first call reads every installed font."""
    return sorted({font.family for font in _installed()}, key=str.casefold)


def find_font(name: str) -> FontFile:
    """By a file's path, or a family's name, which a style may follow. Empty means qtbrot's own.

    Raises InputError if there is no such font.
    """
    if name.casefold() in ("", OWN_FAMILY.casefold()):
        path = _OWN_FILE
    elif name.lower().endswith(_SUFFIXES) or "/" in name or os.sep in name:
        path = Path(name)
    else:
        path = _path_of_family(name)
    shown = shorten(name, 200)
    if not os.path.isfile(path):  # noqa: PTH113 - Path's raises for a name that is too long.
        raise InputError(f"cannot read the font {shown}: there is no such file")
    try:
        status = path.stat()
        if status.st_size > _MOST_BYTES:
            raise InputError(f"cannot read the font {shown}: it is too large to be one")
        font = FontFile(path, status.st_mtime_ns)
        font.sized(_TRIAL_PIXELS)
    except OSError as error:
        reason = error.strerror or "it is not a TrueType or OpenType font that can be scaled"
        raise InputError(f"cannot read the font {shown}: {reason}") from None
    return font


def fonts_of(timeline: Timeline) -> dict[str, bytes]:
    """The file of each font that its captions name."""
    names = {caption.font for caption in timeline.captions if caption.font}
    return {name: _contents(find_font(name)) for name in names}


def with_fonts(timeline: Timeline, fonts: dict[str, bytes], folder: Path) -> Timeline:
    """With captions that use those files, written into a folder, whatever is installed here."""
    paths = {"": ""}
    for number, (name, data) in enumerate(fonts.items()):
        path = folder / f"font-{number}.ttf"
        path.write_bytes(data)
        paths[name] = str(path)
    captions = (caption.replace(font=paths[caption.font]) for caption in timeline.captions)
    return timeline.replace(captions=tuple(captions))


@lru_cache(maxsize=8)
def _contents(font: FontFile) -> bytes:
    return font.path.read_bytes()


@lru_cache(maxsize=16)
def _sized(font: FontFile, pixels: float) -> ImageFont.FreeTypeFont:
    """The basic layout needs no system library, so every machine sets the same pixels."""
    data = BytesIO(_contents(font))
    return ImageFont.truetype(data, pixels, layout_engine=ImageFont.Layout.BASIC)


def _path_of_family(name: str) -> Path:
    if path := _paths_by_name().get(name.casefold()):
        return path
    similar = difflib.get_close_matches(name.title(), font_families(), n=1)
    advice = f"did you mean {similar[0]!r}?" if similar else "install it, or give its file"
    raise InputError(f"there is no font called {shorten(name)!r} on this computer; {advice}")


@cache
def _paths_by_name() -> dict[str, Path]:
    def plainness(font: _InstalledFont) -> tuple[int, int]:
        style = font.style.casefold()
        rank = _PLAIN_STYLES.index(style) if style in _PLAIN_STYLES else len(_PLAIN_STYLES)
        return rank, len(style)

    paths: dict[str, Path] = {}
    for font in sorted(_installed(), key=plainness):
        for name in font.family, f"{font.family} {font.style}":
            paths.setdefault(name.casefold(), font.path)
    return paths


@cache
def _installed() -> list[_InstalledFont]:
    fonts = []
    for folder in _OWN_FOLDER, *_font_folders():
        for path in sorted(folder.rglob("*")):
            if path.suffix.lower() in _SUFFIXES:
                with suppress(OSError, UnicodeError):  # A damaged font must not hide the others.
                    family, style = ImageFont.FreeTypeFont(path, _TRIAL_PIXELS).getname()
                    if family and not family.startswith("."):  # Those are macOS's private ones.
                        fonts.append(_InstalledFont(family, style or "", path))
    return fonts


def _font_folders() -> list[Path]:
    """The user's, and then the system's."""
    home, setting = Path.home(), os.environ.get
    if sys.platform == "win32":
        local = Path(setting("LOCALAPPDATA") or home / "AppData/Local")
        return [local / "Microsoft/Windows/Fonts", Path(setting("WINDIR") or "C:/Windows", "Fonts")]
    if sys.platform == "darwin":
        return [home / "Library/Fonts", Path("/Library/Fonts"), Path("/System/Library/Fonts")]
    own = setting("XDG_DATA_HOME") or home / ".local/share"
    shared = (setting("XDG_DATA_DIRS") or "/usr/local/share:/usr/share").split(":")
    return [home / ".fonts", *(Path(folder, "fonts") for folder in (own, *shared) if folder)]
