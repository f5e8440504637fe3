"""What the canvas says when its picture is late, given up or impossible."""

from PySide6.QtCore import QObject, QRect, Qt, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget

from qtbrot.engine.job import Progress, Stage
from qtbrot.gui.model.document import Document
from qtbrot.gui.wording import sentence
from qtbrot.gui.work.renderer import Renderer

_COMPILING = "Compiling for this computer. This happens only once."
_STOPPED = "Stopped. F5 resumes drawing."
_UNEXPLAINED_MS = 1000  # A shorter wait needs no explanation.


class WaitNotice(QObject):
    def __init__(self, canvas: QWidget, document: Document, renderer: Renderer) -> None:
        super().__init__(canvas)
        self.text = ""
        self._canvas, self._document = canvas, document
        self._progress: Progress | None = None
        self._overdue = False
        self._wait = QTimer(self, singleShot=True, interval=_UNEXPLAINED_MS)
        self._wait.timeout.connect(self._become_overdue)
        renderer.started.connect(self._begin_wait)
        renderer.tile_rendered.connect(self._end_wait)
        renderer.progressed.connect(self._explain_wait)
        renderer.failed.connect(lambda message: self._say(sentence(message)))
        renderer.paused.connect(lambda: self._say(_STOPPED))
        document.scene_noted.connect(self._review)

    def paint(self, painter: QPainter) -> None:
        if not self.text:
            return
        room, palette = self._canvas.rect().adjusted(32, 0, -32, 0), self._canvas.palette()
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        box: QRect = painter.boundingRect(room, flags, self.text)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(palette.window())
        painter.drawRoundedRect(box.adjusted(-16, -10, 16, 10), 8, 8)
        painter.setPen(palette.windowText().color())
        painter.drawText(box, flags, self.text)

    def _begin_wait(self) -> None:
        """A picture is on its way. If none comes soon, the old one must not be taken for it."""
        if not (self._wait.isActive() or self._overdue):
            self._wait.start()
            self._say("")

    @property
    def _is_film_playing(self) -> bool:
        """Then a late frame is only dropped, and words would spoil the film."""
        return self._document.in_motion and self._document.moment is not None

    def _review(self) -> None:
        """Playing may have begun or ended during the wait."""
        if self._overdue:
            self._become_overdue()

    def _become_overdue(self) -> None:
        self._overdue = True
        self._explain_wait(self._progress or Progress("Drawing", None))

    def _end_wait(self) -> None:
        self._wait.stop()
        self._overdue, self._progress = False, None
        self._say("")

    def _explain_wait(self, progress: Progress | None) -> None:
        self._progress = progress
        if progress is None:
            self._end_wait()
        elif progress.stage is Stage.COMPILING:
            self._say(_COMPILING)
        elif self._overdue and not self._is_film_playing:
            # A bar would seem to stand still through the longest orbits.
            share = "" if progress.fraction is None else f", {progress.fraction:.2%}"
            self._say(f"{progress.stage}{share}. Esc stops it.")
        else:
            self._say("")

    def _say(self, text: str) -> None:
        if text != self.text:
            self.text = text
            self._canvas.update()
