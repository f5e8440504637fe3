"""The strip on which keys lie in time."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QDragEnterEvent,
    QDropEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPolygonF,
)
from PySide6.QtWidgets import QApplication, QWidget

from qtbrot.gui import theme
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.model.keys import KeyEditor
from qtbrot.gui.model.library import dragged_scene
from qtbrot.gui.model.player import Player
from qtbrot.gui.timeline import ruler
from qtbrot.gui.timeline.ruler import Ruler
from qtbrot.gui.widgets.cards import paint_card
from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.motion.key import Key

_CARD_WIDTH, _CARD_HEIGHT = 80, 45
_GAP = 6
_CLOSEST_CARDS = 8
_HINT = "Press K to add the view as a key, or drag a bookmark here."


class _Drag(NamedTuple):
    """The ruler is frozen meanwhile, or the last key would run away from the pointer."""

    ruler: Ruler
    start_x: float
    key: Key | None
    gesture: Gesture


class Track(QWidget):
    """Dragging a key moves it, clicking one shows it, and dragging elsewhere scrubs."""

    def __init__(self, keys: KeyEditor, player: Player, thumbnails: Thumbnails) -> None:
        super().__init__()
        self._keys, self._player, self._thumbnails = keys, player, thumbnails
        self._drag: _Drag | None = None
        self._key_moved = False
        self.setAccessibleName("Keys")
        self.setAcceptDrops(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setMinimumHeight(ruler.HEIGHT + _CARD_HEIGHT + 2 * _GAP)
        for signal in keys.changed, player.changed, thumbnails.ready:
            signal.connect(self._redraw)

    @property
    def ruler(self) -> Ruler:
        if self._drag:
            return self._drag.ruler
        return Ruler.fitting(self._keys.timeline.duration, self.width())

    def card(self, key: Key) -> QRectF:
        """Where a key is drawn."""
        left = round(self.ruler.x(key.time) - _CARD_WIDTH / 2)
        return QRectF(left, ruler.HEIGHT + _GAP, _CARD_WIDTH, _CARD_HEIGHT)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        place = event.position()
        under = [i for i, key in self._back_to_front() if self.card(key).contains(place)]
        if under or place.y() > ruler.HEIGHT:
            self._keys.select(under[-1] if under else None)
        if event.button() == Qt.MouseButton.LeftButton:
            key = self._keys.selected if under else None
            self._drag, self._key_moved = _Drag(self.ruler, place.x(), key, Gesture()), False
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            return
        scale, start_x, key, gesture = self._drag
        x = event.position().x()
        if key is None:
            self._player.seek(scale.time(x))
        elif self._key_moved or abs(x - start_x) >= QApplication.startDragDistance() / 2:
            self._key_moved = True
            time = round(scale.time(scale.x(key.time) + x - start_x), 1)
            self._keys.change("Move Key", gesture, time=time)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag and self._drag.key and not self._key_moved:
            self._player.seek(self._drag.key.time)
        self._drag = None
        self.update()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(dragged_scene(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if scene := dragged_scene(event.mimeData()):
            first = not self._keys.timeline.keys
            self._keys.add(scene, 0.0 if first else round(self.ruler.time(event.position().x()), 1))
            event.acceptProposedAction()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(theme.BASE))
            self.ruler.paint(painter, self.width())
            if self._keys.timeline.keys:
                self._paint_keys(painter)
                self._paint_playhead(painter)
            else:
                painter.setPen(QColor(theme.MUTED))
                lane = self.rect().adjusted(0, ruler.HEIGHT, 0, 0)
                painter.drawText(lane, Qt.AlignmentFlag.AlignCenter, _HINT)

    def _paint_keys(self, painter: QPainter) -> None:
        timeline, scale = self._keys.timeline, self.ruler
        y = ruler.HEIGHT + _GAP + _CARD_HEIGHT / 2
        painter.setPen(QPen(QColor(theme.SELECTION), 3))
        painter.drawLine(QLineF(scale.x(timeline.keys[0].time), y, scale.x(timeline.duration), y))
        for key in timeline.keys:
            hold = QRectF(scale.x(key.time), y - 9, key.hold * scale.pixels_per_s, 18)
            painter.fillRect(hold, QColor(theme.SELECTION))
        for index, key in self._back_to_front():
            image = self._thumbnails.get(key.scene)
            paint_card(painter, self.card(key), image, selected=index == self._keys.index)

    def _paint_playhead(self, painter: QPainter) -> None:
        x = round(self.ruler.x(self._player.time)) + 0.5
        painter.setPen(QColor(theme.ACCENT))
        painter.setBrush(QColor(theme.ACCENT))
        painter.drawLine(QLineF(x, 0, x, self.height()))
        painter.drawPolygon(QPolygonF([QPointF(x - 5, 0), QPointF(x + 5, 0), QPointF(x, 7)]))

    def _back_to_front(self) -> list[tuple[int, Key]]:
        """The keys to draw, with their indexes. Of a crowd, only some show; the selected on top."""
        shown, last_x = [], -float(_CARD_WIDTH)
        for index, key in enumerate(self._keys.timeline.keys):
            x = self.ruler.x(key.time)
            if index != self._keys.index and x - last_x >= _CLOSEST_CARDS:
                shown.append((index, key))
                last_x = x
        if self._keys.index is not None and self._keys.selected:
            shown.append((self._keys.index, self._keys.selected))
        return shown

    def _redraw(self) -> None:
        self.update()
