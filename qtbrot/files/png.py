"""The scene that a PNG carries, as a project's text in a chunk of its own."""

from pathlib import Path

from PIL.PngImagePlugin import PngImageFile, PngInfo

from qtbrot.errors import InputError
from qtbrot.files.project import Project, encode_project
from qtbrot.scene.scene import Scene

_KEYWORD = "qtbrot"


def scene_chunks(scene: Scene) -> PngInfo:
    """The metadata to save a picture with."""
    chunks = PngInfo()
    chunks.add_text(_KEYWORD, encode_project(Project(scene)))
    return chunks


def read_png_text(path: Path) -> str:
    """The place that qtbrot or Kalles Fraktaler wrote into a PNG.

    No pixel is decoded, so a poster opens as fast as a thumbnail.
    """
    with path.open("rb") as file:
        try:
            chunks = PngImageFile(file).info
        except (OSError, SyntaxError, ValueError) as error:  # Pillow raises all three for bad data.
            if "MAX_TEXT" in str(error):
                raise InputError("its text unpacks to more than 1 MB") from None
            raise InputError("it is damaged, or not a PNG picture") from None
    comments = (text for text in chunks.values() if isinstance(text, str) and "Zoom:" in text)
    text = chunks.get(_KEYWORD) or next(comments, None)
    if not isinstance(text, str):
        raise InputError("it carries no scene; only a PNG from qtbrot or Kalles Fraktaler does")
    return str(text)
