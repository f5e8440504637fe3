"""The scene that a PNG carries, as a project's text in a chunk of its own."""

from pathlib import Path

from PIL.PngImagePlugin import PngImageFile, PngInfo

from qtbrot.errors import InputError
from qtbrot.files.project import Project, decode_project, encode_project
from qtbrot.scene.scene import Scene

_KEYWORD = "qtbrot"


def scene_chunks(scene: Scene) -> PngInfo:
    """The metadata to save a picture with."""
    chunks = PngInfo()
    chunks.add_text(_KEYWORD, encode_project(Project(scene)))
    return chunks


def read_png(path: Path) -> Project:
    """The project in a PNG. No pixel is decoded, so a poster opens as fast as a thumbnail."""
    with path.open("rb") as file:
        try:
            text = PngImageFile(file).info.get(_KEYWORD)
        except (OSError, SyntaxError, ValueError):  # Pillow raises all three for bad data.
            raise InputError("it is damaged, or not a PNG picture") from None
    if not isinstance(text, str):
        raise InputError("it carries no scene; only a PNG that qtbrot saved does")
    return decode_project(str(text))
