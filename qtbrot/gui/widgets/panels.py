"""The bases of the panels of settings."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.form import Form
from qtbrot.scene.scene import Scene

_WIDTH_IN_DIGITS = 43  # A panel's width. It is in digits, so that it follows the font.
_SHORT_IN_DIGITS = 8  # The width of a field for a short number.


class FormPanel(QScrollArea):
    """A form that scrolls if it is given less room than it asks for."""

    def __init__(self) -> None:
        super().__init__()
        self._body = QWidget()
        self._form = Form(self._body)
        self._form.setContentsMargins(10, 4, 10, 8)
        self.setWidget(self._body)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def sizeHint(self) -> QSize:
        scrolling = self._body.minimumSizeHint() + self.verticalScrollBar().sizeHint()
        width = max(self._digits_wide(_WIDTH_IN_DIGITS), scrolling.width())
        return QSize(width, self._body.sizeHint().height())

    def _shorten(self, control: QWidget) -> QWidget:
        control.setFixedWidth(self._digits_wide(_SHORT_IN_DIGITS))
        return control

    def _digits_wide(self, count: int) -> int:
        return self.fontMetrics().horizontalAdvance("0" * count)


class ScenePanel(FormPanel):
    """One that follows the document's scene."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        document.scene_noted.connect(self.show_scene)

    def show_scene(self, scene: Scene) -> None:
        """Make the controls show a scene, without changing the document."""
        raise NotImplementedError
