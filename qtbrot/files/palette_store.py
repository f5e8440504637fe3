"""Saved palettes. A file is named after its contents, so no save can overwrite another's."""

import hashlib
from pathlib import Path

from qtbrot.files import document
from qtbrot.files.value_folder import ValueFolder
from qtbrot.paths import data_folder
from qtbrot.scene.palette import Palette

_KIND = "qtbrot palette"


class PaletteStore:
    """A folder of palettes. Any thread may call any method; failed writes raise QtbrotError."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or data_folder() / "palettes"
        self._values = ValueFolder(self.folder, _KIND, Palette)

    def load(self) -> tuple[dict[Path, Palette], list[str]]:
        """Every readable palette by its file, and a line about each file that was not."""
        listing = self._values.read()
        return {
            self._values.path(stem): each for stem, each in listing.values.items()
        }, listing.problems

    def save(self, palette: Palette) -> Path:
        stem = hashlib.sha256(document.encode(palette, _KIND).encode()).hexdigest()[:16]
        self._values.save(stem, palette)
        return self._values.path(stem)

    def delete(self, path: Path) -> None:
        self._values.delete(path.stem)
