"""File names as the export dialog suggests, reads and browses for them."""

from collections.abc import Collection
from itertools import count
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from qtbrot.errors import InputError
from qtbrot.gui.export.choices import FORMATS, ExportFormat


def with_suffix(name: str, chosen: ExportFormat) -> str:
    """A file name that ends as the format needs, in place of another format's ending."""
    if not name or name.lower().endswith(chosen.suffixes):
        return name
    known = tuple(suffix for other in FORMATS for suffix in other.suffixes)
    stem = name.rpartition(".")[0] if name.lower().endswith(known) else name
    return stem + chosen.suffixes[0]


def unused_path(queued: Collection[Path]) -> Path:
    """A name that no other export has, in the user's pictures or else at home."""
    folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.PicturesLocation))
    folder = folder if folder.is_dir() else Path.home()
    taken = {path.stem for path in queued}
    stems = (stem for number in count(1) if (stem := f"fractal-{number}") not in taken)
    return folder / next(stem for stem in stems if not any(folder.glob(f"{stem}.*")))


def absolute(name: str) -> Path:
    try:
        return Path(name).expanduser().absolute()
    except RuntimeError:
        raise InputError(f"cannot find {name}: there is no such home folder") from None


def file_dialog(
    parent: QWidget, title: str, start: str, kind: str, suffixes: Collection[str]
) -> QFileDialog:
    """A dialog for one kind of file, still to be opened."""
    patterns = " ".join(f"*{suffix}" for suffix in suffixes)
    dialog = QFileDialog(parent, title, start, f"{kind} ({patterns})")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return dialog
