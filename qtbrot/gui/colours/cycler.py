"""Colour cycling: the palette's offset, moved on with the clock."""

from PySide6.QtCore import QElapsedTimer, QObject, QTimer, Signal

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.work.renderer import Renderer

_TICK_MS = 33  # About 30 pictures a second.
_CYCLE_MS = 8000  # For one round of the palette: slow enough to follow.


class Cycler(QObject):
    """Any other change stops it, so that a run is one undo step and never splits a drag's."""

    toggled = Signal(bool)

    def __init__(self, document: Document, renderer: Renderer) -> None:
        super().__init__(document)
        self._document = document
        self._gesture = Gesture()
        self._ticking = self._drawing = False
        self._clock = QElapsedTimer()
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        document.history.indexChanged.connect(self._note_change)
        renderer.started.connect(self._note_start)
        renderer.progressed.connect(self._note_progress)

    @property
    def running(self) -> bool:
        return self._timer.isActive()

    def toggle(self) -> None:
        if self.running:
            self._timer.stop()
        else:
            self._gesture = Gesture()
            self._clock.start()
            self._timer.start()
        self.toggled.emit(self.running)

    def _note_change(self) -> None:
        if self.running and not self._ticking:
            self.toggle()

    def _note_start(self) -> None:
        self._drawing = True

    def _note_progress(self, progress: object) -> None:
        self._drawing = self._drawing and progress is not None

    def _tick(self) -> None:
        if self._drawing:  # Overtaking a picture would throw its unfinished tiles away.
            return
        scene = self._document.scene
        offset = round((scene.colouring.offset + self._clock.restart() / _CYCLE_MS) % 1, 4)
        scene = scene.replace(colouring=scene.colouring.replace(offset=offset))
        self._ticking = True
        self._document.set_scene(scene, "Cycle Colours", self._gesture)
        self._ticking = False
