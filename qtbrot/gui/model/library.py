"""The bookmarks, as a list model that writes each change straight to disk."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import (
    QAbstractListModel,
    QMimeData,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QImage

from qtbrot.errors import InputError, QtbrotError
from qtbrot.files.bookmarks import Bookmark, BookmarkStore
from qtbrot.files.project import Project, decode_project, encode_project
from qtbrot.gui.images import to_png
from qtbrot.gui.model.history import History
from qtbrot.gui.wording import zoom_text
from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.scene.formula import FAMILIES
from qtbrot.scene.scene import Scene

Index = QModelIndex | QPersistentModelIndex

_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_SCENE_TYPE = "application/x-qtbrot-scene"


class Library(QAbstractListModel):
    """Oldest first. A change that cannot be written is reported and holds until closing."""

    failed = Signal(str)

    def __init__(self, store: BookmarkStore, history: History, thumbnails: Thumbnails) -> None:
        super().__init__(history)
        self._store, self._history, self._thumbnails = store, history, thumbnails
        self.bookmarks, self.problems = store.load()
        self._images: dict[str, QImage | None] = {}
        thumbnails.ready.connect(self._keep_thumbnail)

    def add(self, scene: Scene) -> QModelIndex:
        """Bookmark a scene under a name that describes it."""
        title = "Julia" if scene.formula.julia else FAMILIES[scene.formula.name].title
        bookmark = Bookmark.new(f"{title} at {zoom_text(scene.view.zoom)}", scene)
        self._history.change("Add Bookmark", partial(self._put, bookmark.id), None, bookmark)
        self._image(bookmark)
        return self.index(self.bookmarks.index(bookmark))

    def delete(self, row: int) -> None:
        bookmark = self.bookmarks[row]
        self._history.change("Delete Bookmark", partial(self._put, bookmark.id), bookmark, None)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.bookmarks)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable | Qt.ItemFlag.ItemIsDragEnabled

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        bookmark = self.bookmarks[index.row()]
        if role in (_Role.DisplayRole, _Role.EditRole):
            return bookmark.name
        return self._image(bookmark) if role == _Role.DecorationRole else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        """Rename. A blank name is refused."""
        old, name = self.bookmarks[index.row()], str(value).strip()
        if role != _Role.EditRole or not name:
            return False
        renamed = old.replace(name=name)
        self._history.change("Rename Bookmark", partial(self._put, old.id), old, renamed)
        return True

    def mimeTypes(self) -> list[str]:
        return [_SCENE_TYPE]

    def mimeData(self, indexes: Sequence[QModelIndex]) -> QMimeData:
        project = Project(self.bookmarks[indexes[0].row()].scene)
        data = QMimeData()
        data.setData(_SCENE_TYPE, encode_project(project).encode())
        return data

    def _put(self, id: str, bookmark: Bookmark | None) -> None:
        """Make `bookmark` the one with this id; None removes it."""
        row = next((row for row, old in enumerate(self.bookmarks) if old.id == id), None)
        if row is not None and bookmark:
            self.bookmarks[row] = bookmark
            self.dataChanged.emit(self.index(row), self.index(row))
        elif row is not None:
            self.beginRemoveRows(_ROOT, row, row)
            del self.bookmarks[row]
            self.endRemoveRows()
        elif bookmark:
            row = sum(old.created <= bookmark.created for old in self.bookmarks)
            self.beginInsertRows(_ROOT, row, row)
            self.bookmarks.insert(row, bookmark)
            self.endInsertRows()
        try:
            if bookmark is None:
                self._store.delete(id)
            else:
                self._store.save(bookmark)
                self._save_thumbnail(id)
        except QtbrotError as error:
            self.failed.emit(f"The change will last only until qtbrot closes: {error}")

    def _image(self, bookmark: Bookmark) -> QImage | None:
        """The thumbnail, read or rendered only once it is wanted."""
        if bookmark.id not in self._images:
            stored = QImage.fromData(self._store.thumbnail(bookmark.id) or b"")
            self._images[bookmark.id] = None if stored.isNull() else stored
        if not self._images[bookmark.id] and (image := self._thumbnails.get(bookmark.scene)):
            self._images[bookmark.id] = image
            self._save_thumbnail(bookmark.id)
        return self._images[bookmark.id]

    def _keep_thumbnail(self, scene: Scene) -> None:
        for row, bookmark in enumerate(self.bookmarks):
            if bookmark.scene == scene and self._image(bookmark):
                self.dataChanged.emit(self.index(row), self.index(row), [_Role.DecorationRole])

    def _save_thumbnail(self, id: str) -> None:
        if image := self._images.get(id):
            with suppress(QtbrotError):  # It can be rendered again.
                self._store.save_thumbnail(id, to_png(image))


def dragged_scene(data: QMimeData) -> Scene | None:
    """The scene of a bookmark that is being dragged, perhaps from another window."""
    try:
        return decode_project(bytes(data.data(_SCENE_TYPE).data()).decode(errors="replace")).scene
    except InputError:
        return None
