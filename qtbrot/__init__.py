"""Explore fractals at any depth, keep bookmarks and export zoom videos.

The names in `__all__` are the public API; everything else may change. They are imported on first
use, so that starting the window does not wait for numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Caption",
    "InputError",
    "Key",
    "Layer",
    "Project",
    "Pulse",
    "QtbrotError",
    "Scene",
    "Timeline",
    "beats",
    "depth",
    "dive",
    "escape_counts",
    "from_corner",
    "load",
    "make_scene",
    "measure",
    "render",
    "save",
    "save_image",
    "save_video",
]

if TYPE_CHECKING:
    from qtbrot.api import (
        beats,
        depth,
        dive,
        escape_counts,
        from_corner,
        load,
        make_scene,
        measure,
        render,
        save,
        save_image,
        save_video,
    )
    from qtbrot.errors import InputError, QtbrotError
    from qtbrot.files.project import Project
    from qtbrot.motion.caption import Caption
    from qtbrot.motion.key import Key
    from qtbrot.motion.pulse import Pulse
    from qtbrot.motion.timeline import Timeline
    from qtbrot.scene.layer import Layer
    from qtbrot.scene.scene import Scene
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'qtbrot' has no attribute {name!r}")
        return getattr(import_module("qtbrot.api"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
