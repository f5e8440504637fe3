"""The widget that shows the picture."""

import math
import time
from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QRegion, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from qtbrot.gui.canvas.picture_stack import PictureStack
from qtbrot.gui.canvas.wait_notice import WaitNotice
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.fractal_identity import are_same_fractal
from qtbrot.gui.work.picture_request import PictureRequest, RenderedTile
from qtbrot.gui.work.renderer import Renderer
from qtbrot.motion.dissolve import takes
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.numbers import log2
from qtbrot.scene.view import View

_EASE_S = 0.14  # A step of the wheel is shown as a movement this long, so the eye can follow.

_FRAME_MS = 15  # Between paints of that movement: just under a frame at 60 Hz.
_PAUSE_MS = 250  # When playback has stopped this long, its compressed frame is rendered afresh.
_TILES_MS = 80  # Between paints of tiles. Each paint takes time from those still to come.


class Ease:
    """The view on its way to the document's. Rendering aims at the end from the start."""

    def __init__(self) -> None:
        self._target: View | None = None
        self._factor, self._place, self._started_s = 1.0, (0.0, 0.0), 0.0

    def begin(self, before: View, target: View, factor: float, x: float, y: float) -> None:
        """`target` is `before` magnified about a screen position."""
        self._factor = factor * self._left(before)
        self._target, self._place, self._started_s = target, (x, y), time.monotonic()

    def shown(self, view: View) -> View:
        """What to show now for a view; that very object unless it is being eased to."""
        left = self._left(view)
        return view if left == 1 else view.zoomed(1 / left, *self._place)

    def _left(self, view: View) -> float:
        share = 1 - (time.monotonic() - self._started_s) / _EASE_S
        return float(self._factor ** (share * share)) if share > 0 and view == self._target else 1.0


class Canvas(QWidget):
    """Paints what is already known of the scene at once, and asks the renderer for better."""

    resized = Signal()

    def __init__(self, document: Document, renderer: Renderer) -> None:
        super().__init__()
        self._document, self._renderer = document, renderer
        self.overlays: list[Callable[[QPainter, View], None]] = []
        """Each paints over the picture of a view, in the widget's coordinates."""
        self.ready_frame: Callable[[Moment, Grid], QImage | None] = lambda *_: None
        """Gives a timeline's frame if it has been rendered already."""
        self._pictures, self._ease = PictureStack(), Ease()
        self._notice = WaitNotice(self, document, renderer)
        self._formula = document.scene.formula  # The pictures may stand in for this one's.
        self._film: Timeline | None = None  # That of the last request, if it was for a frame.
        self._box: QRectF | None = None
        self._painted_view: View | None = None
        self._ratio = self.devicePixelRatioF()
        # Tiles come far more often than a screen can show them, so they wait here for a frame.
        self._stale: QRegion | None = None
        self._frame = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._frame.timeout.connect(self._flush)
        self._ready: PictureRequest | None = None
        self._paused = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._paused.timeout.connect(self._draw_afresh)
        self.setAccessibleName("Picture")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(160, 120)
        document.scene_changed.connect(self._refresh)
        document.moment_changed.connect(self._refresh)
        renderer.tile_rendered.connect(self._add)
        renderer.drawn.connect(self._flush)

    @property
    def notice(self) -> str:
        return self._notice.text

    @property
    def grid(self) -> Grid:
        """The canvas's size in device pixels; rounded up, since Qt rounds each edge by itself."""
        ratio = self.devicePixelRatioF()
        return Grid(math.ceil(self.width() * ratio), math.ceil(self.height() * ratio))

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

    def keep_picture_for(self, formula: Formula) -> None:
        """Let the picture stay until that of an edited formula comes, or typing would flicker."""
        self._formula = formula

    def show_box(self, box: QRectF | None) -> None:
        """Outline a rectangle, or stop doing so."""
        if box != self._box:
            self._box = box
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(960, 540)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._stale = None  # All is repainted, and a part left outside would stay stale for good.
        self._document.homes.aspect = self.width() / max(self.height(), 1)
        self._refresh()
        self.resized.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._ratio != self.devicePixelRatioF():  # The window is on another screen.
            self._ratio = self.devicePixelRatioF()
            self._refresh()
        view = self._ease.shown(self._document.scene.view)
        self._painted_view = view
        if view is not self._document.scene.view:
            self._stale = QRegion(self.rect())
            self._frame.start(_FRAME_MS)
        elif self._stale is not None and (self._stale - event.region()).isEmpty():
            self._stale = None
            self._frame.stop()
        with QPainter(self) as painter:
            painter.save()
            painter.scale(1 / self._ratio, 1 / self._ratio)
            if self._pictures.empty:
                painter.fillRect(0, 0, self.grid.width, self.grid.height, self.palette().base())
            self._pictures.paint(painter, view, self.grid, in_motion=self._document.in_motion)
            painter.restore()
            self._paint_over(painter, view)

    def _paint_over(self, painter: QPainter, view: View) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for overlay in self.overlays:
            overlay(painter, view)
        if self._box:
            painter.setPen(self.palette().highlight().color())
            painter.setBrush(QColor(255, 255, 255, 40))
            painter.drawRect(self._box)
        self._notice.paint(painter)

    def _refresh(self) -> None:
        if self.isVisible():
            moment = self._document.moment
            self._forget_other_fractal(moment)
            mix = tuple(weight for _, weight in takes(moment)) if moment else ()
            scene = moment.timeline.at(moment.time) if moment else self._document.picture
            request = PictureRequest(scene, self.grid, mix if len(mix) > 1 else ())
            if not (moment and self._show_ready(request, moment)):
                self._ready = None
                self._renderer.request(request, moment, self._document.in_motion)
            if self._document.scene.view != self._painted_view:
                self.update()
            else:  # The same pictures would show, unless one has come meanwhile.
                self._flush()

    def _forget_other_fractal(self, moment: Moment | None) -> None:
        """Its picture would pass for the new one's, for as long as that is late or impossible.

        Within a film one frame stands in for the next, even across a cut.
        """
        before, self._formula = self._formula, self._document.scene.formula
        film, self._film = self._film, moment.timeline if moment else None
        is_within_film = film is not None and film is self._film
        if not (is_within_film or are_same_fractal(before, self._formula)):
            self._renderer.clear()  # Or the running job could still deliver one.
            self._pictures.forget()
            self._ready = None
            self.update()

    def _show_ready(self, request: PictureRequest, moment: Moment) -> bool:
        if request != self._ready:
            if (image := self.ready_frame(moment, request.grid)) is None:
                return False
            self._ready, whole = request, Tile(0, 0, request.grid.width, request.grid.height)
            self._renderer.clear()
            self._add(RenderedTile(request, whole, image))
            self._paused.start()
        return True

    def _draw_afresh(self) -> None:
        """A ready frame is compressed, and has no samples to recolour or to pan over."""
        if self._ready and self._document.in_motion:
            self._paused.start()
        elif self._ready:
            self._renderer.request(self._ready, self._document.moment)

    def _add(self, rendered: RenderedTile) -> None:
        self._pictures.add(rendered)
        self._document.on_canvas = rendered.resolved
        area, (scene, grid, _) = self.rect(), rendered.request
        if scene.view == self._document.scene.view and grid.replace(samples=1) == self.grid:
            area &= QRectF(*(part / self._ratio for part in rendered.tile)).toAlignedRect()
        self._stale = QRegion(area) if self._stale is None else self._stale.united(area)
        # In motion, the next step will show it.
        if rendered.whole and not self._document.in_motion:
            self._flush()
        elif not self._frame.isActive():
            self._frame.start(_TILES_MS)

    def _flush(self) -> None:
        if self._stale is not None:
            self.update(self._stale)
