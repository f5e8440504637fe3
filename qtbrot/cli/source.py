"""FILE and the scene flags, with a line on standard error for whatever a file loses."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from qtbrot.cli.messages import say
from qtbrot.files.flags import SceneFlags
from qtbrot.files.opening import open_file, open_palette
from qtbrot.files.project import Project
from qtbrot.scene.palette import Palette


def read_project(file: Path | None, flags: SceneFlags) -> Project:
    """The flags change its scene, and leave its timeline alone."""
    if file is None:
        return Project(flags.apply(None, palette_finder()))
    project = open_file(file, say)
    return project.replace(scene=flags.apply(project.scene, palette_finder()))


def palette_finder() -> Callable[[str], Palette]:
    """It reads and reports each file once, however many keys ask for it."""
    return cache(partial(open_palette, tell=say))
