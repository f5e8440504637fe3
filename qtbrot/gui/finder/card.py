"""The finder's card, which lies in the corner of the picture that is furthest from its minibrot."""

from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from qtbrot.gui.finder.finder import Finder
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.floating import BOTTOM, FloatingCard
from qtbrot.gui.widgets.form import Form
from qtbrot.gui.widgets.meter import Meter
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.wording import sentence
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.numbers import MAX_DIGITS, format_decimal

_HINT = "Click the middle of a pattern to find its minibrot."
_WIDTH = 300  # Pixels. It is fixed, so that the card does not jump as its words change.
_LARGE = 12  # A minibrot is large in a view less than this many times its size.


class FinderCard(FloatingCard):
    def __init__(self, finder: Finder, document: Document, canvas: QWidget) -> None:
        super().__init__(canvas, BOTTOM)
        self._finder, self._document = finder, document
        self.setFixedWidth(_WIDTH)
        self.message = Label()
        self.message.setWordWrap(True)
        self.meter = Meter(QBoxLayout.Direction.TopToBottom)
        self._facts = QWidget()
        self._form = Form(self._facts)
        self._form.setContentsMargins(0, 0, 0, 0)
        self.period, self.re, self.im, self.extent = map(
            self._add_fact, ("Period", "Real", "Imaginary", "Size")
        )
        self.there, self.halfway = QPushButton("Go There"), QPushButton("Go Halfway")
        self.halfway.setToolTip("Half of the way in depth, where the pattern doubles")
        self.there.setToolTip("Show the whole minibrot")
        self.dismiss = QPushButton("Close")
        self.dismiss.setToolTip("Put the finder away (Esc)")
        self.there.clicked.connect(finder.go_there)
        self.halfway.clicked.connect(finder.go_halfway)
        self.dismiss.clicked.connect(finder.close)
        self._arrange()
        finder.changed.connect(self._show_search)
        document.scene_noted.connect(self._keep_off)

    def _add_fact(self, title: str) -> QLineEdit:
        field = QLineEdit(readOnly=True, maxLength=2 * MAX_DIGITS)
        field.setAccessibleName(f"Minibrot: {title}")
        self._form.add(title, field)
        return field

    def _arrange(self) -> None:
        buttons = QHBoxLayout()
        buttons.addWidget(self.there)
        buttons.addWidget(self.halfway)
        buttons.addStretch()
        buttons.addWidget(self.dismiss)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 12, 14, 12)
        for widget in self.message, self.meter, self._facts:
            layout.addWidget(widget)
        layout.addLayout(buttons)

    def _show_search(self) -> None:
        aiming, progress, found, error = self._finder.search
        if aiming or (not self._finder.open and self.isAncestorOf(self.window().focusWidget())):
            self._canvas.setFocus()
        self.message.say(sentence(error) if error else _HINT, Tone.ERROR if error else Tone.PLAIN)
        self.message.setVisible(bool(aiming or error))
        self.meter.show_progress(progress)
        self.meter.setVisible(progress is not None)
        for widget in self.there, self.halfway:
            widget.setVisible(found is not None)
        if found:
            self._show_facts(found)
        self.dismiss.setText("Cancel" if aiming or progress else "Close")
        self._keep_off()

    def _keep_off(self) -> None:
        """Once the minibrot fills the picture, its facts are in the panels and make way."""
        found, view = self._finder.search.found, self._document.scene.view
        if found:  # The card takes the corner that is furthest from the minibrot.
            x, y = view.locate(found.nucleus)
            self.anchor = (1.0 if x < 0 else 0.0), (1.0 if y >= 0 else 0.0)
        else:
            self.anchor = BOTTOM
        self._facts.setVisible(bool(found and found.size * _LARGE < view.height))
        if self._finder.open:
            self.appear()
        else:
            self.hide()

    def _show_facts(self, found: Minibrot) -> None:
        self.period.setText(str(found.period))
        numbers = {self.re: found.nucleus.re, self.im: found.nucleus.im, self.extent: found.size}
        for field, number in numbers.items():
            field.setText(format_decimal(number))
            field.setCursorPosition(0)
