"""The inset that shows the Julia set of a point or, from inside one, the way back."""

from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QWidget

from qtbrot.gui.widgets.miniatures import paint_card
from qtbrot.gui.work.latest_job import LatestJobRunner
from qtbrot.gui.work.whole_image import render_image
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

_WIDTH = 240  # Pixels: small, so that the preview follows the pointer.
_HEIGHT = 170  # Pixels.
_MARGIN = 12  # Pixels between the preview and the canvas's edges.


class Preview(QAbstractButton):
    def __init__(self, workers: Workers, canvas: QWidget) -> None:
        super().__init__(canvas)
        self.scene: Scene | None = None
        self.image: QImage | None = None
        self._renders = LatestJobRunner(workers, self._show_image)
        self.setGeometry(_MARGIN, _MARGIN, _WIDTH, _HEIGHT)
        self.setAccessibleName("Julia preview")
        self.setToolTip("Go to what this shows")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)

    def show_scene(self, scene: Scene | None, label: str = "") -> None:
        """Show a scene as soon as it can be rendered, or hide."""
        if scene is None or label != self.text():
            self._renders.cancel()
            self.image = None
        if scene and scene != self.scene:
            size = self.size() * self.devicePixelRatioF()
            self._renders.submit(partial(render_image, scene, Grid(size.width(), size.height(), 2)))
        self.scene = scene
        self.setText(label)
        self.setVisible(scene is not None)

    def paintEvent(self, event: QPaintEvent) -> None:
        area = QRectF(self.rect()).adjusted(1, 1, -1, -1)
        strip = area.adjusted(1, area.height() - self.fontMetrics().height() - 6, -1, -1)
        with QPainter(self) as painter:
            paint_card(painter, area, self.image, selected=self.hasFocus())
            painter.fillRect(strip, self.palette().window())
            painter.drawText(strip, Qt.AlignmentFlag.AlignCenter, self.text())

    def _show_image(self, image: QImage) -> None:
        self.image = image
        self.update()
