"""A project: the scene in view and a timeline, in one file."""

from pathlib import Path

from qtbrot.files import document
from qtbrot.motion.key import MAX_SECONDS
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.numbers import check_range
from qtbrot.scene.scene import Scene
from qtbrot.scene.value import Value

SUFFIX = ".qtbrot"

_KIND = "qtbrot project"


class Project(Value, frozen=True):
    """What opening any file gives. Formats that hold only a place leave the timeline empty.

    `playhead` is the time at which the window opens the timeline, if one was saved.
    """

    scene: Scene
    timeline: Timeline = Timeline()
    playhead: float | None = None

    def __post_init__(self) -> None:
        check_range(self.playhead or 0, 0, MAX_SECONDS, "the playhead's time in seconds")


def encode_project(project: Project) -> str:
    return document.encode(project, _KIND)


def decode_project(text: str) -> Project:
    return document.decode(text, _KIND, Project)


def save_project(project: Project, path: Path) -> None:
    """Write a project, replacing an older file only once the new one is whole. Any thread."""
    document.save(project, _KIND, path)
