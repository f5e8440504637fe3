"""Finding the font that a caption names. Any thread may call these."""

import difflib
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, lru_cache
from importlib.resources import files
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import uharfbuzz as hb
from PIL import ImageFont

from qtbrot.errors import InputError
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

    def face(self) -> hb.Face:
        return hb.Face(self.contents())

    def contents(self) -> bytes:
        """Raises InputError if the file has gone."""
        try:
            return _contents(self)
        except OSError as error:
            raise InputError(f"cannot read the font {self.path}: {error.strerror}") from None


class _InstalledFont(NamedTuple):
    family: str
    style: str
    path: Path


def font_families() -> list[str]:
    """Those that a caption can name here, in order. The first call reads every installed font."""
    return sorted({font.family for font in _installed()}, key=str.casefold)


def find_font(name: str) -> FontFile:
    """By a file's path, or a family's name, which a style may follow. Empty means qtbrot's own.

    Of a folder, the first is meant. Raises InputError if there is no such font.
    """
    if name.casefold() in ("", OWN_FAMILY.casefold()):
        path = _OWN_FILE
    elif is_closed_set(name):
        path = _fonts_in_folder(name)[0]
    elif _is_path(name):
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


def is_closed_set(name: str) -> bool:
    """Whether a caption's font is a folder. Then only the fonts in it are used."""
    return _is_path(name) and os.path.isdir(name)  # noqa: PTH112 - This one never raises.


def find_fonts(name: str) -> tuple[FontFile, ...]:
    """As find_font, but all of a folder's, in the order of their names."""
    others = _fonts_in_folder(name)[1:] if is_closed_set(name) else []
    return find_font(name), *(FontFile(path, path.stat().st_mtime_ns) for path in others)


def font_paths() -> list[Path]:
    """The files of qtbrot's fonts, and then of all that are installed."""
    folders = _OWN_FOLDER, *_font_folders()
    return [path for folder in folders for path in _fonts_among(folder.rglob("*"))]


def _is_path(name: str) -> bool:
    return name.lower().endswith(_SUFFIXES) or "/" in name or os.sep in name


def _fonts_in_folder(name: str) -> list[Path]:
    if paths := _fonts_among(Path(name).glob("*")):
        return paths
    raise InputError(f"cannot read the font {shorten(name, 200)}: that folder has no font in it")


def _fonts_among(paths: Iterable[Path]) -> list[Path]:
    fonts = (path for path in paths if path.suffix.lower() in _SUFFIXES)
    return sorted(filter(os.path.isfile, fonts))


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
    for path in font_paths():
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
