"""Which names a file can have."""

import re
import sys
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from qtbrot.errors import InputError

_LONGEST_STEM = 100  # in bytes


def check_name(path: Path, platform: str = sys.platform) -> None:
    """Windows takes some names to mean a device or a hidden stream, so trying would not tell."""
    if platform != "win32":
        return
    from pathvalidate import is_valid_filename

    plain = re.sub(r"[^\0-\x7f]|^ +", "x", path.name)  # The library counts bytes, not letters.
    if not is_valid_filename(plain, "Windows", max_len=255):
        raise InputError(
            f'cannot write {path}: a name on Windows has none of < > : " | ? *, '
            "has at most 255 letters, and is not a device's, such as CON"
        )


def stem_for(title: str) -> str:
    """The start of a name that every system allows, as near as may be to a title."""
    from pathvalidate import sanitize_filename

    stem = sanitize_filename(title, "-", "universal", max_len=_LONGEST_STEM)
    return stem.strip(". ") or "untitled"


def numbered(path: Path) -> Iterator[Path]:
    """The path, and then endless others like it: a.png, a (2).png, a (3).png."""
    return (with_number(path, number) for number in count(1))


def with_number(path: Path, number: int) -> Path:
    """The first of a name has no number."""
    return path.with_stem(f"{path.stem} ({number})") if number > 1 else path
