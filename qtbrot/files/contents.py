"""What reading any file gives."""

from collections.abc import Callable
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.project import Project
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene

MAX_ENTRIES = 20_000  # In one file. It bounds the time and memory of listing them.


class Contents(NamedTuple):
    """A place, a palette or both, with a line about each thing in the file that was left out.

    `keeps_colours` is for pasted coordinates, which move the view as typed ones do.
    """

    scene: Scene | None = None
    palette: Palette | None = None
    notices: tuple[str, ...] = ()
    timeline: Timeline = Timeline()
    playhead: float | None = None
    keeps_colours: bool = False

    def over(self, base: Scene) -> Project:
        """The project. A palette alone recolours `base`, but a place takes nothing from it."""
        scene = self.scene or base
        colouring = base.colouring.refitted() if self.keeps_colours else scene.colouring
        if self.palette:
            colouring = colouring.replace(palette=self.palette)
        return Project(scene.replace(colouring=colouring), self.timeline, self.playhead)


class FileEntry(NamedTuple):
    """One of the things in a file. Each is read, or refused with InputError, on its own."""

    name: str
    read: Callable[[], Contents]
    tags: tuple[str, ...] = ()


Reader = Callable[[str, str], list[FileEntry]]
"""Takes a file's text, and the name for whatever in it has none of its own."""


def check_entries(count: int) -> None:
    if count > MAX_ENTRIES:
        raise InputError(f"it has more than {MAX_ENTRIES} entries")


def single(read: Callable[[str, str], Contents]) -> Reader:
    """The reader of a format that holds one thing."""
    return lambda text, name: [FileEntry(name, lambda: read(text, name))]


def whole(project: Project) -> Contents:
    scene = project.scene
    return Contents(scene, scene.colouring.palette, (), project.timeline, project.playhead)
