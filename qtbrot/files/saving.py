"""Writing a scene for other programs. Any thread may call these."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.atomic import replacing
from qtbrot.files.foreign import kalles_writer, maps
from qtbrot.files.project import Project, encode_project
from qtbrot.scene.scene import Scene


class SceneWriter(NamedTuple):
    """`left_out` names the parts of a scene that a user would expect in the text, but are not."""

    write: Callable[[Scene], str]
    left_out: Callable[[Scene], list[str]]


WRITERS = {
    ".kfr": SceneWriter(kalles_writer.write, kalles_writer.left_out),
    ".map": SceneWriter(maps.write, maps.left_out),
}


def export_scene(scene: Scene, path: Path, tell: Callable[[str], object] | None = None) -> None:
    """Write the format that the suffix names, or raise QtbrotError.

    `tell` hears of whatever was left out.
    """
    writer = WRITERS[path.suffix.lower()]
    text = writer.write(scene)
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="ascii", newline="\r\n")
    if tell and (names := writer.left_out(scene)):
        tell(f"{path.name} leaves out: {', '.join(names)}. A .qtbrot keeps everything.")


def location_text(scene: Scene) -> str:
    """A place as text to paste: the lines that other programs read too, if they can say it."""
    try:
        return kalles_writer.write_place(scene)
    except InputError:
        return encode_project(Project(scene))
