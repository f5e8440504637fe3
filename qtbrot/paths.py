"""Where qtbrot's own files live."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parent


def resource(name: str) -> Path:
    """A file or folder of resources/: inside the package in a wheel, beside it in a checkout."""
    installed = _PACKAGE / "resources"
    return (installed if installed.is_dir() else _PACKAGE.parent / "resources") / name


def data_folder() -> Path:
    """The folder for bookmarks and settings. It may not exist yet."""
    return Path(os.environ.get("QTBROT_DATA") or platformdirs.user_data_path("qtbrot", False))


def cache_folder() -> Path:
    """The folder for what can be made again, such as compiled kernels. It may not exist yet."""
    return Path(os.environ.get("QTBROT_CACHE") or platformdirs.user_cache_path("qtbrot", False))
