"""The bookmarks, as a list model that has each change written straight to disk."""

from bisect import bisect
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from cachetools import LRUCache
from PySide6.QtCore import (
    QAbstractListModel,
    QMimeData,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QImage

from qtbrot.errors import QtbrotError
from qtbrot.files.bookmarks import Bookmark, BookmarkStore, age, oldest_first
from qtbrot.gui.bookmarks.sync import BookmarkSync, Changes
from qtbrot.gui.images import to_png
from qtbrot.gui.model.history import History
from qtbrot.gui.model.saved_formulas import SavedFormulas
from qtbrot.gui.model.scene_drag import SCENE_TYPE, scene_data
from qtbrot.gui.wording import zoom_text
from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.scene.scene import Scene

Index = QModelIndex | QPersistentModelIndex

_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_MAX_IMAGES = 400  # Thumbnails in memory: more than a screen shows.


class Library(QAbstractListModel):
    """Its rows are the bookmarks that match the search, oldest first."""

    failed = Signal(str)

    def __init__(
        self,
        store: BookmarkStore,
        history: History,
        thumbnails: Thumbnails,
        formulas: SavedFormulas,
    ) -> None:
        super().__init__(history)
        self.store, self._history, self._thumbnails = store, history, thumbnails
        self._formulas = formulas
        self.bookmarks: list[Bookmark] = []
        self.shown: list[Bookmark] = []
        self._search = ""
        self._images = LRUCache[str, QImage | None](_MAX_IMAGES)
        thumbnails.ready.connect(self._keep_thumbnail)
        self._sync = BookmarkSync(store, self)
        self._sync.loaded.connect(self._replace_all)
        self._sync.failed.connect(self.failed)
        self._sync.load()

    @property
    def loading(self) -> bool:
        return self._sync.loading

    @property
    def problems(self) -> list[str]:
        """A line about each bad file met so far. `failed` tells of later ones."""
        return self._sync.problems

    def add(self, scene: Scene) -> QModelIndex:
        """Bookmark a scene under a name that describes it."""
        title = "Julia" if scene.formula.julia else scene.formula.title
        if name := self._formulas.name_of(scene.formula):
            title = f"{name} Julia" if scene.formula.julia and "Julia" not in name else name
        bookmark = Bookmark.new(f"{title} at {zoom_text(scene.view.zoom)}", scene)
        self._change("Add Bookmark", bookmark.id, None, bookmark)
        self._image(bookmark)
        return self.index(self.shown.index(bookmark)) if bookmark in self.shown else _ROOT

    def adopt(self, imported: Sequence[Bookmark]) -> None:
        """Make an import one step of the history."""
        new: Changes = {bookmark.id: bookmark for bookmark in imported}
        self._history.change("Import Bookmarks", self._apply, dict.fromkeys(new), new)

    def search(self, text: str) -> None:
        self.beginResetModel()
        self._search = text
        self.shown = [bookmark for bookmark in self.bookmarks if bookmark.matches(text)]
        self.endResetModel()

    def catch_up(self) -> None:
        """Take in what another window has added, changed or deleted."""
        self._sync.load()

    def tag(self, id: str, text: str) -> None:
        """Give a bookmark the tags in a text, which commas separate."""
        old = next((bookmark for bookmark in self.bookmarks if bookmark.id == id), None)
        if old is None:  # Another window has deleted it meanwhile.
            return
        words = (word.strip().removeprefix("#") for word in text.split(","))
        tagged = old.replace(tags=tuple(dict.fromkeys(filter(None, words))))
        self._change("Tag Bookmark", id, old, tagged)

    def delete(self, row: int) -> None:
        bookmark = self.shown[row]
        self._change("Delete Bookmark", bookmark.id, bookmark, None)
        self._history.announced.emit(f"Deleted the bookmark {bookmark.name}.")

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable | Qt.ItemFlag.ItemIsDragEnabled

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        bookmark = self.shown[index.row()]
        if role in (_Role.DisplayRole, _Role.EditRole):
            return bookmark.name
        if role == _Role.UserRole:
            return ", ".join(bookmark.tags)
        return self._image(bookmark) if role == _Role.DecorationRole else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        """Rename. A blank name is refused."""
        old, name = self.shown[index.row()], str(value).strip()
        if role != _Role.EditRole or not name:
            return False
        self._change("Rename Bookmark", old.id, old, old.replace(name=name))
        return True

    def mimeTypes(self) -> list[str]:
        return [SCENE_TYPE]

    def mimeData(self, indexes: Sequence[QModelIndex]) -> QMimeData:
        return scene_data(self.shown[indexes[0].row()].scene)

    def _change(self, title: str, id: str, old: Bookmark | None, new: Bookmark | None) -> None:
        self._history.change(title, self._apply, {id: old}, {id: new})

    def _apply(self, changes: Changes) -> None:
        bookmarks = oldest_first({**{each.id: each for each in self.bookmarks}, **changes})
        if len(changes) > 1:
            self._replace_all(bookmarks)
            self._sync.write(changes)
            return
        ((id, bookmark),) = changes.items()
        self.bookmarks = bookmarks
        self._show(id, bookmark)
        self._sync.write(changes)
        if bookmark:
            self._save_thumbnail(id)

    def _replace_all(self, bookmarks: list[Bookmark]) -> None:
        if bookmarks != self.bookmarks:
            self.bookmarks = bookmarks
            self.search(self._search)

    def _show(self, id: str, bookmark: Bookmark | None) -> None:
        """One that is being edited stays in sight, even if it no longer matches the search."""
        row = next((row for row, old in enumerate(self.shown) if old.id == id), None)
        if row is not None and bookmark:
            self.shown[row] = bookmark
            self.dataChanged.emit(self.index(row), self.index(row))
        elif row is not None:
            self.beginRemoveRows(_ROOT, row, row)
            del self.shown[row]
            self.endRemoveRows()
        elif bookmark and bookmark.matches(self._search):
            row = bisect(self.shown, age(bookmark), key=age)
            self.beginInsertRows(_ROOT, row, row)
            self.shown.insert(row, bookmark)
            self.endInsertRows()

    def _image(self, bookmark: Bookmark) -> QImage | None:
        """The thumbnail, read or rendered only once it is wanted."""
        if bookmark.id not in self._images:
            stored = QImage.fromData(self.store.thumbnail(bookmark.id) or b"")
            self._images[bookmark.id] = None if stored.isNull() else stored
        if not self._images[bookmark.id] and (image := self._thumbnails.get(bookmark.scene)):
            self._images[bookmark.id] = image
            self._save_thumbnail(bookmark.id)
        return self._images[bookmark.id]

    def _keep_thumbnail(self, scene: Scene) -> None:
        for row, bookmark in enumerate(self.shown):
            if bookmark.id in self._images and bookmark.scene == scene and self._image(bookmark):
                self.dataChanged.emit(self.index(row), self.index(row), [_Role.DecorationRole])

    def _save_thumbnail(self, id: str) -> None:
        if image := self._images.get(id):
            with suppress(QtbrotError):  # It can be rendered again.
                self.store.save_thumbnail(id, to_png(image))
