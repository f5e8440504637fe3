"""The widget that shows the picture."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import QWidget

from qtbrot.engine.job import Progress
from qtbrot.gui.canvas.ease import Ease
from qtbrot.gui.canvas.layers import Layers
from qtbrot.gui.model.document import Document
from qtbrot.gui.wording import sentence
from qtbrot.gui.work.patch import Patch, Shot
from qtbrot.gui.work.renderer import Renderer
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import log2
from qtbrot.scene.view import View

_RESHAPING = QEvent.Type.Show, QEvent.Type.Resize, QEvent.Type.DevicePixelRatioChange
_COMPILING = "Compiling for this computer. This happens only once."
_STOPPED = "Stopped. F5 resumes drawing."
_UNEXPLAINED_MS = 1000
_FRAME_MS = 15
_TILES_MS = 50  # Each paint of tiles takes time from those still to come.


class Canvas(QWidget):
    """Paints what is already known of the scene at once, and asks the renderer for better."""

    def __init__(self, document: Document, renderer: Renderer) -> None:
        super().__init__()
        self.caption = ""
        self._document, self._renderer = document, renderer
        self.overlays: list[Callable[[QPainter, View], None]] = []
        """Each paints over the picture of a view, in the widget's coordinates."""
        self._layers, self._ease = Layers(), Ease()
        self._stale = QRegion()
        # Tiles come far more often than a screen can show them.
        self._frame = QTimer(self, singleShot=True)
        self._frame.setTimerType(Qt.TimerType.PreciseTimer)
        self._frame.timeout.connect(lambda: self.update(self._stale))
        self._box: QRectF | None = None
        self._progress: Progress | None = None
        self._overdue = False
        self._wait = QTimer(self, singleShot=True, interval=_UNEXPLAINED_MS)
        self._wait.timeout.connect(self._become_overdue)
        self.setAccessibleName("Picture")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(160, 120)
        document.scene_changed.connect(self._refresh)
        renderer.patched.connect(self._add)
        renderer.progressed.connect(self._explain_wait)
        renderer.failed.connect(self._explain_failure)
        renderer.started.connect(self._begin_wait)
        renderer.stopped.connect(self._explain_stop)
        renderer.drawn.connect(self.update)

    @property
    def grid(self) -> Grid:
        """The canvas's size in device pixels."""
        size = self.size() * self.devicePixelRatioF()
        return Grid(size.width(), size.height())

    def position(self, point: QPointF) -> tuple[float, float]:
        """The screen position, as View takes it, of a point of the widget."""
        ratio = self.devicePixelRatioF()
        return self.grid.position(point.x() * ratio, point.y() * ratio)

    def snapped(self, x: float, y: float) -> tuple[float, float]:
        """A step on the screen in whole pixels, so that a pan by it can reuse samples."""
        height = self.grid.height
        return round(x * height) / height, round(y * height) / height

    def attend(self, point: QPointF | None) -> None:
        """Have refinement start at a point of the widget, or else in the middle."""
        self._renderer.focus = (0.0, 0.0) if point is None else self.position(point)

    def ease_from(self, before: View, x: float, y: float) -> None:
        """Show the zoom about a screen position that has just been made as a movement."""
        view = self._document.scene.view
        self._ease.begin(before, view, 2 ** (log2(view.zoom) - log2(before.zoom)), x, y)

    def show_box(self, box: QRectF | None) -> None:
        """Outline a rectangle, or stop doing so."""
        if box != self._box:
            self._box = box
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(960, 540)

    def event(self, event: QEvent) -> bool:
        if event.type() in _RESHAPING:
            self._refresh()
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        view = self._ease.shown(self._document.scene.view)
        if view is not self._document.scene.view:
            self._stale = QRegion(self.rect())
            self._frame.start(_FRAME_MS)
        elif (self._stale - event.region()).isEmpty():
            self._stale = QRegion()
            self._frame.stop()
        with QPainter(self) as painter:
            painter.save()
            painter.scale(1 / self.devicePixelRatioF(), 1 / self.devicePixelRatioF())
            self._layers.paint(painter, view, self.grid, self.palette().base())
            painter.restore()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for overlay in self.overlays:
                overlay(painter, view)
            if self._box:
                painter.setPen(self.palette().highlight().color())
                painter.setBrush(QColor(255, 255, 255, 40))
                painter.drawRect(self._box)
            if self.caption:
                self._paint_caption(painter)

    def _paint_caption(self, painter: QPainter) -> None:
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        text: QRect = painter.boundingRect(self.rect().adjusted(32, 0, -32, 0), flags, self.caption)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self.palette().window())
        painter.drawRoundedRect(text.adjusted(-16, -10, 16, 10), 8, 8)
        painter.setPen(self.palette().windowText().color())
        painter.drawText(text, flags, self.caption)

    def _refresh(self) -> None:
        if self.isVisible():
            self._renderer.request(Shot(self._document.scene, self.grid))
            self.update()

    def _add(self, patch: Patch) -> None:
        self._layers.add(patch)
        self._end_wait()
        area, (scene, grid) = self.rect(), patch.shot
        if scene.view == self._document.scene.view and grid.replace(samples=1) == self.grid:
            ratio = self.devicePixelRatioF()
            area = QRectF(*(part / ratio for part in patch.tile)).toAlignedRect() & area
        self._stale = self._stale.united(area)
        if not self._frame.isActive():
            whole = (patch.tile.width, patch.tile.height) == (grid.width, grid.height)
            self._frame.start(0 if whole else _TILES_MS)

    def _begin_wait(self) -> None:
        """A picture is on its way. If none comes soon, the old one must not be taken for it."""
        if not (self._wait.isActive() or self._overdue):
            self._wait.start()
            self._set_caption("")

    def _become_overdue(self) -> None:
        self._overdue = True
        self._explain_wait(self._progress or Progress("Drawing", None))

    def _end_wait(self) -> None:
        self._wait.stop()
        self._overdue, self._progress = False, None
        self._set_caption("")

    def _explain_wait(self, progress: Progress | None) -> None:
        self._progress = progress
        if progress is None:
            self._end_wait()
        elif progress.stage.startswith("Compiling"):
            self._set_caption(_COMPILING)
        elif self._overdue:
            # A bar would seem to stand still through the longest orbits.
            share = "" if progress.fraction is None else f", {progress.fraction:.2%}"
            self._set_caption(f"{progress.stage}{share}. Esc stops it.")
        else:
            self._set_caption("")

    def _explain_stop(self) -> None:
        self._set_caption(_STOPPED)

    def _explain_failure(self, message: str) -> None:
        self._set_caption(sentence(message))

    def _set_caption(self, text: str) -> None:
        if text != self.caption:
            self.caption = text
            self.update()
