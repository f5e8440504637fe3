"""FILE and the scene flags, with a line on standard error for whatever a file loses."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from qtbrot.cli.messages import say
from qtbrot.files.flags import SceneFlags
from qtbrot.files.opening import open_file, open_palette
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene


def read_scene(file: Path | None, flags: SceneFlags) -> Scene:
    return flags.apply(open_file(file, say).scene if file else None, palette_finder())


def palette_finder() -> Callable[[str], Palette]:
    """It reads and reports each file once, however many keys ask for it."""
    return cache(partial(open_palette, tell=say))
