"""Saved palettes. A file is named after its contents, so no save can overwrite another's."""

import hashlib
from pathlib import Path

from qtbrot.files import document
from qtbrot.files.atomic import replacing, writing
from qtbrot.files.shelf import load_shelf
from qtbrot.paths import data_folder
from qtbrot.scene.palette import Palette

_KIND = "qtbrot palette"


class PaletteStore:
    """A folder of palettes. Any thread may call any method; failed writes raise QtbrotError."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or data_folder() / "palettes"

    def load(self) -> tuple[dict[Path, Palette], list[str]]:
        """Every readable palette by its file, and a line about each file that was not."""
        return load_shelf(self.folder, _KIND, Palette)

    def save(self, palette: Palette) -> Path:
        data = document.encode(palette, _KIND).encode()
        path = self.folder / f"{hashlib.sha256(data).hexdigest()[:16]}.json"
        with writing(self.folder):
            self.folder.mkdir(parents=True, exist_ok=True)
        with replacing(path) as temporary:
            temporary.write_bytes(data)
        return path

    def delete(self, path: Path) -> None:
        with writing(path):
            path.unlink(missing_ok=True)
