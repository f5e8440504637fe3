"""Zooming continuously about a position that can be steered."""

import math
import time

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import ZoomGesture
from qtbrot.gui.model.navigator import magnified
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

_TICK_MS = 15  # Between steps: just under a frame at 60 Hz.
_LEAST_STEP_S = 0.006  # On average. A mouse may report a thousand times a second.
_LONGEST_STEP_S = 0.1  # So that the view does not leap after a stall.
_RUN_UP_S = 0.25  # The time constant with which the speed changes, so that it starts smoothly.
_STALEST_DOUBLINGS = 2  # Of zoom. If pictures lag further behind, their colours suit another place.


class Flight(QObject):
    """Each flight is one undo step. Any other change of the view or formula ends it."""

    stepping = Signal()
    """The last chance to set `aim` and `speed` before a step."""
    ended = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.aim = 0.0, 0.0
        """The screen position that stays still."""
        self.speed = 0.0
        """Doublings a second to work up to; negative outwards."""
        self.factor = 1.0
        """The user's own, on that speed."""
        self._document = document
        self._gesture, self._flown = ZoomGesture(), document.scene
        self._origin = document.scene
        self._pace = self._stepped_s = self._due_s = 0.0
        self._ticker = QTimer(self, interval=_TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._ticker.timeout.connect(self._step)
        document.scene_changed.connect(self._give_way)

    @property
    def active(self) -> bool:
        return self._ticker.isActive()

    def start(self, speed: float) -> None:
        self.speed, self._pace, self._gesture = speed, 0.0, ZoomGesture()
        self._origin = self._flown = self._document.scene
        self._stepped_s = time.monotonic()
        self._ticker.start()
        self._document.begin_motion(self)

    def steer(self, x: float, y: float) -> None:
        """Change the aim, and show it without waiting for the next tick."""
        self.aim = x, y
        if self.active:
            early_s = self._due_s - time.monotonic()
            self._ticker.start(max(math.ceil(1000 * early_s), 0))

    def stop(self) -> None:
        if self.active:
            self._ticker.stop()
            self._keep_colours()
            self._document.end_motion(self)
            self.ended.emit()

    def _keep_colours(self) -> None:
        """Colours trail behind a flight. Fitted afresh where it stops, they would jump."""
        scene, drawn = self._document.scene, self._document.on_canvas
        if scene is not self._flown or scene is self._origin:
            return
        if drawn is None or drawn.formula != scene.formula or drawn.levels.colour_map:
            return
        if abs(log2(drawn.view.zoom) - log2(scene.view.zoom)) > _STALEST_DOUBLINGS:
            return
        if locked := scene.colouring.levels:  # They lack the range of any layer added since.
            levels = locked.with_more_ranges(drawn.levels.ranges)
        else:
            levels = drawn.levels.replace(for_this_view=True)
        colouring = scene.colouring.replace(levels=levels)
        self._document.set_scene(scene.replace(colouring=colouring), "Fly", self._gesture)

    def _step(self) -> None:
        self._ticker.setInterval(_TICK_MS)
        self.stepping.emit()
        if not self.active:
            return
        now_s = time.monotonic()
        step_s, self._stepped_s = min(now_s - self._stepped_s, _LONGEST_STEP_S), now_s
        # A late step does not hold up the next one, or steering would stay behind for good.
        self._due_s = max(self._due_s + _LEAST_STEP_S, now_s)
        self._pace += (self.factor * self.speed - self._pace) * (1 - math.exp(-step_s / _RUN_UP_S))
        scene = self._document.scene
        view = magnified(scene, 2 ** (self._pace * step_s), *self.aim)
        if view.zoom != scene.view.zoom:
            self._flown = scene.replace(view=view)
            self._document.set_scene(self._flown, "Fly", self._gesture)

    def _give_way(self, scene: Scene) -> None:
        if (scene.view, scene.formula) != (self._flown.view, self._flown.formula):
            self.stop()
