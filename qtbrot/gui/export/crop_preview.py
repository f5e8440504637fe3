"""The picture, or a frame of the film, in the shape and colours that it will be exported in."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from qtbrot.engine.job import Job
from qtbrot.export.settings import VideoSettings
from qtbrot.gui.export.setup import Setup
from qtbrot.gui.images import to_image
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.miniatures import paint_card
from qtbrot.gui.work.latest_job import LatestJobRunner
from qtbrot.gui.work.picture_request import PictureRequest
from qtbrot.gui.work.whole_image import render_image
from qtbrot.gui.work.workers import Workers
from qtbrot.motion.timeline import Moment
from qtbrot.scene.grid import Grid

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

_ROOM = QSize(256, 256)  # Pixels. It is square, so that tall and wide pictures both fit.
_SAMPLES = 3  # In a pixel. With one, so small a picture would be noisy.


class CropPreview(QWidget):
    def __init__(self, setup: Setup, document: Document, workers: Workers) -> None:
        super().__init__()
        self.image: QImage | None = None
        self._setup, self._document = setup, document
        self._subject: tuple[PictureRequest, Moment | None] | None = None
        self._renders = LatestJobRunner(workers, self._show)
        self.setAccessibleName("What the export will show")
        self.setFixedSize(_ROOM)
        setup.changed.connect(self._refresh)
        document.scene_noted.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        area = QRectF(0, 0, self._shape.width(), self._shape.height())
        area.moveLeft((self.width() - area.width()) / 2)
        with QPainter(self) as painter:
            paint_card(painter, area.adjusted(0.5, 0.5, -0.5, -0.5), self.image, selected=False)

    @property
    def _shape(self) -> QSize:
        size = QSize(self._setup.settings.width, self._setup.settings.height)
        return size.scaled(_ROOM, Qt.AspectRatioMode.KeepAspectRatio).expandedTo(QSize(4, 4))

    def _refresh(self) -> None:
        size = self._shape * self.devicePixelRatioF()
        if not self.isVisible():
            return
        moment = self._moment() if self._setup.format.kind == "video" else None
        scene = moment.timeline.at(moment.time) if moment else self._document.picture
        request = PictureRequest(scene, Grid(size.width(), size.height(), _SAMPLES))
        if (request, moment) != self._subject:
            if self._subject and request.grid != self._subject[0].grid:
                self._show(None)
            self._subject = request, moment
            self._renders.cancel()
            # A deep film's colours take seconds to fit, so its still is shown meanwhile.
            if not moment or self.image is None:
                self._renders.submit(partial(render_image, request.scene, request.grid))
            if moment:
                self._renders.submit(partial(_render_frame, moment, request.grid))

    def _moment(self) -> Moment:
        """The playhead's frame of a timeline, or else the last frame; but none in a fade."""
        timeline, framed = self._setup.video()[0], self._document.framed
        time = framed.time if framed and not self._setup.dives else timeline.duration
        lit = min(max(time, timeline.fade_in), timeline.duration - timeline.fade_out)
        return Moment(timeline, max(lit, 0.0))

    def _show(self, image: QImage | None) -> None:
        self.image = image
        self.update()


def _render_frame(moment: Moment, grid: Grid, engine: "Engine", job: Job) -> QImage:
    from qtbrot.export.video.frame_maker import FrameMaker  # Imports numba.

    settings = VideoSettings(grid.width, grid.height, samples=grid.samples, exact=True)
    return to_image(FrameMaker(engine, settings, job).start(moment).finish())
