"""Opening any file that holds a scene. Any thread may call these."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.png import read_png
from qtbrot.files.project import SUFFIX, Project, read_project
from qtbrot.scene.palette import Palette, builtin_palette, builtin_palettes


class Format(NamedTuple):
    """A kind of file. `read` raises OSError, or InputError with a reason that omits the path."""

    title: str
    read: Callable[[Path], Project]


FORMATS = {
    SUFFIX: Format("qtbrot project", read_project),
    ".png": Format("Picture saved by qtbrot", read_png),
}


def open_file(path: Path) -> Project:
    """The project in a file, or InputError that names the file and the reason."""
    try:
        path.stat()  # That a file is missing matters more than what its suffix is.
        if path.suffix.lower() not in FORMATS:
            raise InputError(f"its name must end in one of {', '.join(FORMATS)}")
        return FORMATS[path.suffix.lower()].read(path)
    except OSError as error:
        raise InputError(f"cannot open {path}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"cannot open {path}: {error}") from error


def open_palette(name_or_path: str | Path) -> Palette:
    """A built-in palette, or the palette of a file."""
    name = os.fspath(name_or_path)
    if name in builtin_palettes() or not Path(name).suffix:
        return builtin_palette(name)
    return open_file(Path(name)).scene.colouring.palette
