"""Telling builds of qtbrot apart, so that frames drawn by two are never joined."""

import hashlib
import importlib.metadata
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
_DRAWING = "colour", "engine", "export", "film", "kernels", "language", "motion", "scene"
_LIBRARIES = "imageio-ffmpeg", "uharfbuzz"


def version() -> str:
    return importlib.metadata.version("qtbrot")


@cache
def drawing_version() -> str:
    """The version, and a digest of the code that decides a segment's pixels and their encoding."""
    sources = [path for name in _DRAWING for path in (_PACKAGE / name).rglob("*.py")]
    digest = hashlib.sha256(" ".join(map(importlib.metadata.version, _LIBRARIES)).encode())
    for path in sorted(sources, key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{version()}+{digest.hexdigest()[:12]}"
