"""Where qtbrot's own files live."""

import atexit
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parent


def resource(name: str) -> Path:
    """A file or folder of resources/: inside the package in a wheel, beside it in a checkout."""
    installed = _PACKAGE / "resources"
    return (installed if installed.is_dir() else _PACKAGE.parent / "resources") / name


def manual_folder() -> Path:
    installed = _PACKAGE / "manual"
    return installed if installed.is_dir() else _PACKAGE.parent / "docs"


def data_folder() -> Path:
    """The folder for bookmarks and settings. It may not exist yet."""
    return Path(os.environ.get("QTBROT_DATA") or platformdirs.user_data_path("qtbrot", False))


def formula_folder() -> Path:
    """Where the user's own formulas are, and any of Fractint's formula files."""
    return data_folder() / "formulas"


def cache_folder() -> Path:
    """The folder for what can be made again, such as compiled kernels. It can be written to."""
    folder = Path(os.environ.get("QTBROT_CACHE") or platformdirs.user_cache_path("qtbrot", False))
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return scratch_folder()


@cache
def scratch_folder() -> Path:
    """A private folder that lasts as long as this process, for a user with no cache."""
    import shutil  # Few launches need these two.
    import tempfile

    folder = tempfile.mkdtemp(prefix="qtbrot-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
