"""The strip on which keys lie in time."""

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import (
    QDragEnterEvent,
    QDropEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from qtbrot.gui.model.scene_drag import dragged_scene
from qtbrot.gui.timeline.dragging import Carry, Editors, TrackDrag
from qtbrot.gui.timeline.lanes import BEATS, CAPTIONS, Lanes, least_height
from qtbrot.gui.timeline.music.lanes import MusicDrag, MusicLanes
from qtbrot.gui.timeline.music.magnets import Magnets
from qtbrot.gui.timeline.painting import Painting, paint_box, paint_marks, paint_playhead
from qtbrot.gui.timeline.pictures import Pictures
from qtbrot.gui.timeline.ruler import GUTTER, HEIGHT, TimeRuler
from qtbrot.gui.timeline.selection import joined, without
from qtbrot.gui.timeline.sound import Sound
from qtbrot.gui.wording import CTRL
from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.motion.key import Key

_RESTYLING = (
    QEvent.Type.Resize,
    QEvent.Type.PaletteChange,
    QEvent.Type.FontChange,
    QEvent.Type.DevicePixelRatioChange,
)
_ZOOM_PER_NOTCH = 1.4  # The magnification of the track: two notches about double it.
_STRETCH_STEP = 1.05  # Times the selection's length, for one key press.
_TIP = (
    "<p>Drag the ruler to scrub, a key to move it, or a box to select several. "
    "A diamond is one track of a key. Double-click in the Captions lane to add a title, "
    "or in the Beats lane to add a marker. "
    "The wheel zooms, and with Shift it scrolls.</p>"
    f"<p>Left and Right step by a frame. With Shift they select more keys, with {CTRL} they move "
    "the keys, and with both they stretch them. Up and Down zoom.</p>"
)


class Track(QWidget):
    """It fits the whole timeline until it is zoomed. All but the playhead is painted once."""

    picked = Signal()
    """The user has clicked a key or a caption."""
    opened = Signal(float)
    """The user has double-clicked in the captions' lane, at a time."""

    def __init__(self, editors: Editors, thumbnails: Thumbnails, sound: Sound) -> None:
        super().__init__()
        self.editors, (self._keys, _, self._player) = editors, editors
        self.magnets = Magnets(self._keys, self._player)
        self._music: MusicLanes | None = None
        self._selection = editors.keys.selection
        self._pictures, self._sound = Pictures(thumbnails, self), sound
        self._unkeyed = False
        self.ready: list[tuple[float, float]] = []
        """The stretches of time that play at full quality."""
        self._drag: TrackDrag | MusicDrag | None = None
        self._zoomed: TimeRuler | None = None
        self._backdrop: QPixmap | None = None
        self.setAccessibleName("Keys")
        self.setToolTip(_TIP)
        self.setAcceptDrops(True)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for signal in self._selection.changed, self._pictures.changed, sound.changed:
            signal.connect(self._redraw)
        self._player.changed.connect(self._follow_playhead)
        self._redraw()

    @property
    def ruler(self) -> TimeRuler:
        return self._drag.lanes.scale if self._drag else self._zoomed or self._fitting

    @property
    def lanes(self) -> Lanes:
        return Lanes(self._keys.timeline, self.ruler, QRectF(self.rect()), self._selection.index)

    def show_music(self, music: MusicLanes) -> None:
        """Let it draw the beats, markers and pulses, and answer presses on them."""
        self._music = music
        music.changed.connect(self._redraw)

    def card(self, key: Key) -> QRectF:
        """Where a key's picture is drawn."""
        return self.lanes.card(key)

    def zoom(self, factor: float, time: float | None = None) -> None:
        """Magnify the ruler about a time, by default the playhead's."""
        scale = self.ruler.zoomed(factor, self._player.time if time is None else time)
        self._zoomed = scale if scale.pixels_per_s > self._fitting.pixels_per_s * 1.001 else None
        self._redraw()

    def step(self, direction: int, *, extend: bool = False) -> None:
        """Select and show the previous (-1) or next (1) key; to `extend` keeps the others."""
        selection = self._selection
        if (index := selection.neighbour(self._player.time, direction)) is not None:
            selection.select(
                joined(selection.parts if extend else {}, selection.whole(index)), index
            )
            self._player.seek(selection.timeline.keys[index].time)

    def show_ready(self, stretches: list[tuple[float, float]]) -> None:
        self.ready = stretches
        self.update(0, 0, self.width(), HEIGHT)

    def mark_unkeyed(self, unkeyed: bool) -> None:
        """Put a dot on the selected key, while the view has changes that it lacks."""
        if unkeyed != self._unkeyed:
            self._unkeyed = unkeyed
            self._redraw()

    def event(self, event: QEvent) -> bool:
        if event.type() in _RESTYLING:
            self._backdrop = None
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        *held, name = QKeySequence(event.keyCombination()).toString().replace("Num+", "").split("+")
        way = 1 if name in ("Right", "Up", "End") else -1
        match held, name:
            case [], "Left" | "Right":
                self._player.step(way)
            case [], "Home" | "End":
                self._player.scrub(way * self._keys.timeline.duration)
            case [], "Up" | "Down":
                self.zoom(_ZOOM_PER_NOTCH**way)
            case ["Shift"], "Left" | "Right":
                self.step(way, extend=True)
            case ["Ctrl"], "Left" | "Right":
                self._keys.nudge(way)
            case ["Ctrl", "Shift"], "Left" | "Right" if self._selection.parts:
                self._keys.stretch(_STRETCH_STEP**way)
            case [], "Esc" if not self._selection.empty:
                self._selection.clear()
            case [], "Esc" if self._music and self._music.editor.has_highlight:
                self._music.editor.clear_highlight()
            case _:
                super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._scroll(-(turn.x() or turn.y()))
        else:
            self.zoom(_ZOOM_PER_NOTCH ** (turn.y() / 120), self.ruler.time(event.position().x()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        place, lanes = event.position(), self.lanes
        carry = Carry(lanes, self.magnets, place)
        of_music = self._music.press(carry) if self._music else None
        if event.button() == Qt.MouseButton.LeftButton:
            self._drag = of_music or TrackDrag(self.editors, carry, event.modifiers())
        elif of_music:
            return  # It is highlighted, for the context menu.
        elif (index := lanes.caption_at(place)) is not None:
            self._selection.select_caption(index)
        elif without(part := lanes.part_at(place), self._selection.parts):
            self._selection.select(part)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        place, lanes = event.position(), self.lanes
        if self._keys.timeline.keys and lanes.is_in(CAPTIONS, place):
            self.opened.emit(self.magnets.dragged_to(lanes, place.x()))
        elif self._music and lanes.is_in(BEATS, place) and lanes.marker_at(place) is None:
            self._music.editor.add_marker(self.magnets.pointed_at(lanes, place.x()))
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self._drag.move(event.position())
            return
        place, lanes = event.position(), self.lanes
        grips = (grip for _, grip in lanes.handles(self._selection.parts))
        on_end = lanes.bar_end_at(place) or lanes.marker_at(place) is not None
        if on_end or any(grip.contains(place) for grip in grips):
            self.setCursor(Qt.CursorShape.SizeHorCursor)
        else:
            self.unsetCursor()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if drag:
            drag.release()
            if not (drag.scrubbing or self._selection.empty):
                self.picked.emit()
            self._redraw()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(dragged_scene(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if scene := dragged_scene(event.mimeData()):
            beat = self.magnets.on_music(self.lanes, x := event.position().x())
            time = round(self.ruler.time(x), 1) if beat is None else self.magnets.heard_at(beat)
            self._keys.add(scene, time if self._keys.timeline.keys else 0.0)
            event.acceptProposedAction()

    def paintEvent(self, event: QPaintEvent) -> None:
        self._backdrop = self._backdrop or self._paint_backdrop()
        accent = self.palette().accent().color()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.ruler.paint_ready(painter, self.ready)
            if self.hasFocus():
                painter.fillRect(0, 0, 2, self.height(), accent)
            if self._drag and self._drag.box:
                paint_box(painter, self._drag.box, accent)
            if self._player.marks != (None, None):
                left, right = map(self.ruler.x, self._player.span)
                paint_marks(painter, left, right, self.size(), accent)
            if self._keys.timeline.keys:
                paint_playhead(painter, self.ruler.x(self._player.time), self.height(), accent)

    @property
    def _fitting(self) -> TimeRuler:
        return TimeRuler.fitting(self._keys.timeline.duration, self.width())

    def _paint_backdrop(self) -> QPixmap:
        backdrop = QPixmap(self.size() * self.devicePixelRatioF())
        backdrop.setDevicePixelRatio(self.devicePixelRatioF())
        backdrop.fill(self.palette().base().color())
        with QPainter(backdrop) as painter:
            painter.setFont(self.font())
            if self._music:
                self._music.paint(painter, self.palette(), self.lanes)
            painting = Painting(painter, self.palette(), self.lanes, self._selection, self._unkeyed)
            painting.paint(self._sound, self._pictures)
        return backdrop

    def _scroll(self, pixels: float) -> None:
        if self._zoomed:
            self._zoomed = self._zoomed.scrolled(pixels, self._keys.timeline.duration)
            self._redraw()

    def _follow_playhead(self) -> None:
        x = self.ruler.x(self._player.time)
        if not self._drag and not GUTTER <= x <= self.width():
            self._scroll(x - self.width() / 4)
        self.update()

    def _redraw(self) -> None:
        if not self._keys.timeline.keys:
            self._zoomed = None
        self.setMinimumHeight(least_height(self._keys.timeline))
        self._backdrop = None
        self.update()
