"""The catalogue of formulas, with the user's own first."""

from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPixmap
from PySide6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from qtbrot.files.formula_store import FormulaTexts, SavedFormula
from qtbrot.gui import theme
from qtbrot.gui.widgets.cards import Cards
from qtbrot.gui.widgets.form import TextButton
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.scene.catalogue import catalogue
from qtbrot.scene.formula import FAMILIES, TYPED, Formula, Kind
from qtbrot.scene.scene import Scene

_THUMBNAIL = QSize(176, 99)  # Pixels, at 16:9.
_COLUMNS = 5  # Cards across the dialog as it opens.
_ROWS = 4.3  # Part of a row shows that there is more to scroll to.
_LIMIT = 300  # Enough for a whole set, and spares each thumbnail a search for one.


class Listed(NamedTuple):
    title: str
    about: str
    scene: Scene
    own: bool = False
    draft: FormulaTexts | None = None


class CatalogueDialog(QDialog):
    chosen = Signal(object, bool)
    """A Listed, and whether it is wanted as text."""
    deleted = Signal(str)

    def __init__(self, thumbnails: Thumbnails, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Formulas")
        self._thumbnails, self._listed = thumbnails, list[Listed]()
        self.cards = Cards("Formulas", "Double-click a formula to draw it", _THUMBNAIL, lines=1)
        self.about, self.text = Label(), Label(tone=Tone.MUTED)
        self.delete = TextButton("Delete", "Delete this saved formula")
        self.as_text = TextButton("Open as Text", "Draw this formula, and show it in the editor")
        self.go = TextButton("Open", "Draw this formula")
        words, footer, layout = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for label in self.about, self.text:
            label.setMinimumWidth(1)  # A long formula is cut off, and does not widen the dialog.
            words.addWidget(label)
        footer.addLayout(words, stretch=1)
        for button in self.delete, self.as_text, self.go:
            footer.addWidget(button)
        layout.addWidget(self.cards)
        layout.addLayout(footer)
        self.resize(self.cards.room_for(_COLUMNS, _ROWS))
        self.cards.currentRowChanged.connect(self._describe)
        self.cards.activated.connect(lambda: self._choose(False))
        self.go.clicked.connect(lambda: self._choose(False))
        self.as_text.clicked.connect(lambda: self._choose(True))
        self.delete.clicked.connect(lambda: self.deleted.emit(self._current.title))
        thumbnails.ready.connect(self._show_thumbnail)

    def show_formulas(self, saved: list[SavedFormula]) -> None:
        own = list(map(_own, saved))
        built_in = [_listed(name, "Built in.") for name in FAMILIES if name != TYPED]
        self._listed = [*own, *built_in, *(_listed(k, e.about) for k, e in catalogue().items())]
        blank = QPixmap(_THUMBNAIL)
        blank.fill(QColor(theme.RAISED))
        self.cards.clear()
        for each in self._listed:
            self.cards.add(each.title, each.about, self._unfinished_card() if each.draft else blank)
        # The last to be asked for is the first to be drawn.
        for row, each in reversed(list(enumerate(self._listed))):
            if not each.draft and (image := self._thumbnails.get(each.scene)):
                self.cards.show_picture(row, _pixmap(image))
        self.cards.setCurrentRow(0)

    def _unfinished_card(self) -> QPixmap:
        """In place of a thumbnail, since a draft's scene is that of an earlier formula."""
        ratio = self.devicePixelRatioF()
        card = QPixmap(_THUMBNAIL * ratio)
        card.setDevicePixelRatio(ratio)
        card.fill(QColor(theme.RAISED))
        with QPainter(card) as painter:
            painter.setFont(self.font())
            painter.setPen(QColor(theme.MUTED))
            area = QRect(QPoint(), _THUMBNAIL)
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, "Unfinished")
        return card

    @property
    def _current(self) -> Listed:
        return self._listed[self.cards.currentRow()]

    def _show_thumbnail(self, scene: Scene, image: QImage) -> None:
        for row, each in enumerate(self._listed):
            if each.scene == scene and not each.draft:
                self.cards.show_picture(row, _pixmap(image))

    def _describe(self) -> None:
        formula = self._current.scene.formula
        steps = (self._current.draft or formula).steps or formula.as_texts()[:1]
        self.about.setText(self._current.about)
        self.text.setText(", then ".join(map(str.strip, steps)).replace("\n", "; "))
        self.delete.setVisible(self._current.own)
        self.as_text.setEnabled(formula.kind is not Kind.LYAPUNOV)

    def _choose(self, as_text: bool) -> None:
        self.accept()
        self.chosen.emit(self._current, as_text)


def _own(saved: SavedFormula) -> Listed:
    about = "Yours, and unfinished." if saved.draft else "Yours."
    return Listed(saved.name, about, Scene(saved.formula, saved.view), True, saved.draft)


def _listed(name: str, about: str) -> Listed:
    formula = Formula().renamed(name)
    scene = Scene(formula, formula.home.replace(mirror=formula.inverted), _LIMIT)
    return Listed(formula.title, about, scene)


def _pixmap(image: QImage) -> QPixmap:
    smooth = Qt.TransformationMode.SmoothTransformation
    return QPixmap.fromImage(image.scaled(_THUMBNAIL * 2, mode=smooth))
