"""The frame guide: the part of the canvas that a video or a print of a given shape will show.

In a vertical video's frame it also marks the safe area.
"""

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from qtbrot.motion.caption import safe_area

_SHADE = QColor(0, 0, 0, 170)  # It lies on the picture, so it is the same in every theme.
_DASHES = QColor(255, 255, 255, 220)  # Round the safe area.


class CanvasHolder(QWidget):
    """Holds the canvas.

    A view fixes the picture's height, so a frame is always as high as the canvas. Where the frame
    would then be too wide to see, the canvas is made lower.
    """

    def __init__(self, canvas: QWidget) -> None:
        super().__init__()
        self._canvas = canvas
        self._aspect: float | None = None
        self._film_aspect: float | None = None
        self._print_aspect: float | None = None
        self._guide = _Guide(canvas)
        canvas.setParent(self)
        self.setMinimumSize(canvas.minimumSize())
        canvas.setMinimumSize(1, 1)
        self.setFocusProxy(canvas)

    @property
    def frame(self) -> QRect | None:
        """In the canvas's coordinates."""
        return self._guide.frame if self._aspect else None

    @property
    def safe_area(self) -> QRect | None:
        """The part of the frame that a player leaves clear."""
        return self._guide.safe_area if self._aspect else None

    def show_frame(self, aspect: float | None) -> None:
        """Mark a frame whose width is so many times its height, or none."""
        self._film_aspect = aspect
        self._show_chosen_frame()

    def show_print_frame(self, aspect: float | None) -> None:
        """As `show_frame`. While there is one, it takes the place of the film's."""
        self._print_aspect = aspect
        self._show_chosen_frame()

    def _show_chosen_frame(self) -> None:
        shown = self._print_aspect or self._film_aspect, self._print_aspect is None
        if shown != (self._aspect, self._guide.is_for_film):
            self._aspect, self._guide.is_for_film = shown
            self._arrange()

    def sizeHint(self) -> QSize:
        return self._canvas.sizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        width, height = self.width(), self.height()
        if self._aspect:
            height = max(min(height, int(width / self._aspect)), 1)
            across = min(round(height * self._aspect), width)
            self._guide.frame = QRect((width - across) // 2, 0, across, height)
        self._canvas.setGeometry(0, (self.height() - height) // 2, width, height)
        self._guide.resize(width, height)
        has_sides = width - self._guide.frame.width() > 2
        self._guide.setVisible(bool(self._aspect) and (has_sides or self.safe_area != self.frame))
        self._guide.update()


class _Guide(QWidget):
    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)
        self.frame = QRect()
        self.is_for_film = True
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.lower()
        self.hide()

    @property
    def safe_area(self) -> QRect:
        if not self.is_for_film:  # Nothing covers a print's edges.
            return self.frame
        width, height = self.frame.width(), self.frame.height()
        left, top, right, bottom = safe_area(width, height)
        area = QRectF(left * width, top * height, (right - left) * width, (bottom - top) * height)
        return area.toRect().translated(self.frame.topLeft())

    def paintEvent(self, event: QPaintEvent) -> None:
        left, right, height = self.frame.left(), self.frame.right() + 1, self.height()
        with QPainter(self) as painter:
            painter.fillRect(0, 0, left, height, _SHADE)
            painter.fillRect(right, 0, self.width() - right, height, _SHADE)
            for x in left - 1, right:
                painter.fillRect(x, 0, 1, height, self.palette().placeholderText())
            if self.safe_area != self.frame:
                # Light dashes on a dark line show on any picture.
                for pen in QPen(_SHADE), QPen(_DASHES, 1, Qt.PenStyle.DashLine):
                    painter.setPen(pen)
                    painter.drawRect(self.safe_area)
