"""The gallery of places and sample timelines."""

from functools import cached_property

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from qtbrot.files.gallery import gallery_entries
from qtbrot.files.project import Project
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.action import MAIN, Action, Feature, MenuTable
from qtbrot.gui.widgets.cards import Cards
from qtbrot.gui.widgets.form import TextButton
from qtbrot.gui.widgets.plain import Label, Tone, present
from qtbrot.gui.wording import clock_text, zoom_text

_THUMBNAIL = QSize(208, 117)  # Pixels, at 16:9.
_COLUMNS = 4  # Cards across the dialog as it opens.
_ROWS = 3.2  # Part of a row shows that there is more to scroll to.


class GalleryFeature(Feature):
    sample_chosen = Signal(object)
    """A Project with a timeline, which would replace the user's."""

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window

    def menus(self) -> MenuTable:
        # fmt: off
        return {"&Bookmarks": [[
            Action("&Gallery…", lambda: present(self.dialog), "G", "view-gallery-outline", MAIN,
                   labelled=True, tip="Visit striking places and sample timelines"),
        ]]}
        # fmt: on

    @cached_property
    def dialog(self) -> "GalleryDialog":
        dialog = GalleryDialog(self._window)
        dialog.chosen.connect(self._visit)
        return dialog

    def _visit(self, project: Project) -> None:
        if project.timeline.keys:
            self.sample_chosen.emit(project)
        else:
            self._document.set_scene(project.scene, "Go to Gallery Place")


class GalleryDialog(QDialog):
    chosen = Signal(object)
    """A Project."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Gallery")
        self._exhibits = gallery_entries()
        self._projects = [gallery_entry.project() for gallery_entry in self._exhibits]
        tip = "Double-click a place, or press Enter, to go there"
        self.cards = Cards("Places and sample timelines", tip, _THUMBNAIL, lines=2)
        self.about, self.credit = Label(), Label(tone=Tone.MUTED)
        self.go = TextButton("Open", "Show this in the main window")
        self._fill()
        self._arrange()
        self.cards.currentRowChanged.connect(self._describe)
        self.cards.activated.connect(self._choose)
        self.go.clicked.connect(self._choose)
        self.cards.setCurrentRow(0)

    def _fill(self) -> None:
        for entry, project in zip(self._exhibits, self._projects, strict=True):
            title = f"{entry.title}\N{LINE SEPARATOR}{_summary(project)}"
            self.cards.add(title, f"{entry.about}\n{entry.credit}", QPixmap(entry.thumbnail))

    def _arrange(self) -> None:
        words, footer, layout = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        words.addWidget(self.about)
        words.addWidget(self.credit)
        footer.addLayout(words, stretch=1)
        footer.addWidget(self.go)
        layout.addWidget(self.cards)
        layout.addLayout(footer)
        self.resize(self.cards.room_for(_COLUMNS, _ROWS))

    def _describe(self, row: int) -> None:
        self.about.setText(self._exhibits[row].about)
        self.credit.setText(self._exhibits[row].credit)

    def _choose(self) -> None:
        self.accept()
        self.chosen.emit(self._projects[self.cards.currentRow()])


def _summary(project: Project) -> str:
    if project.timeline.keys:
        return f"Timeline, {clock_text(project.timeline.duration)}"
    formula = project.scene.formula
    title = "Julia" if formula.julia else formula.title
    return f"{title} at {zoom_text(project.scene.view.zoom)}"
