"""A window for a larger copy of a control that is aimed on."""

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QMainWindow, QVBoxLayout, QWidget

from qtbrot.gui.widgets.aiming import AIMING_HINT
from qtbrot.gui.widgets.form import TextButton
from qtbrot.gui.widgets.plain import Label, Tone, present

_WIDTH_SHARE = 0.4  # Of the picture, most of which must stay in sight to judge the aim by.
_HEIGHT_SHARE = 0.65  # Likewise.
_LEAST_SIZE = QSize(360, 340)  # Pixels. Any smaller would be no gain on a panel.
_MARGIN = 12  # Pixels from the picture's corner.


class EnlargedWindow(QDialog):
    """It opens in a corner of the picture, clear of the panels. Shortcuts still work from it."""

    def __init__(self, owner: QWidget, title: str, control: QWidget, reset: TextButton) -> None:
        super().__init__(owner, Qt.WindowType.Tool)
        self.setWindowTitle(title)
        self.setSizeGripEnabled(True)
        self._owner, self._is_placed = owner, False
        self.dismiss = TextButton("Close", "Close this window")
        self.dismiss.clicked.connect(self.close)
        hint, footer, layout = Label(AIMING_HINT, Tone.MUTED), QHBoxLayout(), QVBoxLayout(self)
        hint.setWordWrap(True)
        footer.addWidget(hint, stretch=1)
        footer.addWidget(reset)
        footer.addWidget(self.dismiss)
        layout.addWidget(control, stretch=1)
        layout.addLayout(footer)

    def appear(self) -> None:
        """After the first time, it is where the user left it."""
        if not self._is_placed and (picture := _picture_beside(self._owner)):
            self._is_placed = True
            width, height = picture.width() * _WIDTH_SHARE, picture.height() * _HEIGHT_SHARE
            size = QSize(round(width), round(height)).expandedTo(_LEAST_SIZE)
            corner = QPoint(_MARGIN, picture.height() - size.height() - _MARGIN)
            self.setGeometry(*picture.mapToGlobal(corner).toTuple(), size.width(), size.height())
        present(self)


def _picture_beside(control: QWidget) -> QWidget | None:
    """By way of its parents, since a panel that floats is a window of its own."""
    owner: QWidget | None = control
    while owner and not isinstance(owner, QMainWindow):
        owner = owner.parentWidget()
    return owner.centralWidget() if isinstance(owner, QMainWindow) else None
