"""Removing the compiled kernels of other versions, which would otherwise pile up for ever."""

import os
import re
import shutil
import time
from contextlib import suppress
from pathlib import Path

NAME_LENGTH = 16
"""The hexadecimal digits in the name of a folder of compiled kernels."""

UNUSED_SECONDS = 30 * 24 * 3600
"""A month, so that someone who goes back and forth between two versions keeps both."""


def remove_unused_beside(folder: Path) -> None:
    """Note that a folder of kernels is in use, and remove those beside it that long have not been.

    A folder's time of modification says when it was last used. Failures are ignored, since another
    process may be doing the same.
    """
    with suppress(OSError):
        os.utime(folder)
        for other in folder.parent.iterdir():
            if _holds_kernels(other) and _is_long_unused(other):
                shutil.rmtree(other, ignore_errors=True)


def _holds_kernels(folder: Path) -> bool:
    return re.fullmatch(f"[0-9a-f]{{{NAME_LENGTH}}}", folder.name) is not None


def _is_long_unused(folder: Path) -> bool:
    return time.time() - folder.lstat().st_mtime > UNUSED_SECONDS
