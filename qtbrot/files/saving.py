"""Writing a scene for other programs. Any thread may call these."""

from collections.abc import Callable
from pathlib import Path

from qtbrot.errors import InputError
from qtbrot.files.atomic import replacing
from qtbrot.files.foreign import kalles_writer, maps
from qtbrot.files.project import Project, encode_project
from qtbrot.scene.scene import Scene

WRITERS: dict[str, Callable[[Scene], str]] = {".kfr": kalles_writer.write, ".map": maps.write}


def export_scene(scene: Scene, path: Path) -> None:
    """Write the format that the suffix names, or raise QtbrotError."""
    text = WRITERS[path.suffix.lower()](scene)
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="ascii", newline="\r\n")


def location_text(scene: Scene) -> str:
    """A place as text to paste: the lines that other programs read too, if they can say it."""
    try:
        return kalles_writer.write_place(scene)
    except InputError:
        return encode_project(Project(scene))
