"""Reading and writing bookmarks a few files at a time, so that thousands never stall the window."""

from collections.abc import Iterator, Mapping
from itertools import islice

from PySide6.QtCore import QCoreApplication, QObject, QTimer, Signal

from qtbrot.errors import QtbrotError
from qtbrot.files.bookmarks import Bookmark, BookmarkStore, oldest_first
from qtbrot.files.value_folder import Listing

Changes = Mapping[str, Bookmark | None]
"""Bookmarks by id. None removes one."""

# Steps of reading between two looks at events, so that the window stays responsive.
_READS_A_TURN = 12
_WRITES_A_TURN = 4  # Files written between two such looks. Writing is the slower.
_PAUSE_MS = 2  # Between turns, so that input and painting get theirs.
_LISTED = 10  # Problems named in one message. More would not fit on a screen.


class BookmarkSync(QObject):
    """Each call takes its first turn at once, so a few files are done before it returns.

    A change that cannot be written is reported and holds until closing. Use it on the UI thread.
    """

    loaded = Signal(object)
    """Every bookmark, oldest first."""
    failed = Signal(str)

    def __init__(self, store: BookmarkStore, parent: QObject) -> None:
        super().__init__(parent)
        self.problems: list[str] = []
        self._store = store
        self._reading: Iterator[Listing[Bookmark]] | None = None
        self._listing = Listing[Bookmark]({}, [])
        self._waiting: dict[str, Bookmark | None] = {}
        self._unwritten: dict[str, Bookmark | None] = {}
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._take_turn)
        if application := QCoreApplication.instance():
            application.aboutToQuit.connect(self.flush)

    @property
    def loading(self) -> bool:
        return self._reading is not None

    def load(self) -> None:
        """Begin again. Only the files that have changed are read."""
        self._begin_reading()
        self._take_turn()

    def write(self, changes: Changes) -> None:
        for id, bookmark in changes.items():
            self._unwritten.pop(id, None)
            self._waiting.pop(id, None)
            if bookmark is None or not self._store.holds(bookmark):
                self._waiting[id] = bookmark
        if self.loading:  # What it has read so far may be out of date.
            self._begin_reading()
        self._take_turn()

    def flush(self) -> None:
        """Write all that is waiting."""
        self._write_some(len(self._waiting))

    def _begin_reading(self) -> None:
        self._report(self._listing.problems)  # A damaged file is met only once.
        self._reading = self._store.reading()

    def _take_turn(self) -> None:
        self._write_some(_WRITES_A_TURN)
        if self._reading and not self._waiting:
            *_, self._listing = islice(self._reading, _READS_A_TURN)
            if self._listing.complete:
                self._reading = None
                self.loaded.emit(oldest_first(self._listing.values | self._unwritten))
                self._report(self._listing.problems)
        if self._reading or self._waiting:
            self._timer.start()

    def _write_some(self, count: int) -> None:
        try:
            for id, bookmark in list(islice(self._waiting.items(), count)):
                if bookmark is None:
                    self._store.delete(id)
                else:
                    self._store.save(bookmark)
                del self._waiting[id]
        except QtbrotError as error:  # The rest would fail too, each with a message.
            self._unwritten |= self._waiting
            self._waiting.clear()
            self.failed.emit(f"The change will last only until qtbrot closes: {error}")

    def _report(self, problems: list[str]) -> None:
        heard = set(self.problems)
        if news := [problem for problem in problems if problem not in heard]:
            self.problems += news
            lines = news[:_LISTED]
            if len(news) > _LISTED:
                lines.append(f"and {len(news) - _LISTED} more")
            self.failed.emit("\n".join(lines))
