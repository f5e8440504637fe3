"""The one undo stack, which holds every change as a value before and a value after."""

import time
from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

T = TypeVar("T")

_BURST_PAUSE_S = 0.6  # Like edits that are closer together than this make one undo step.


class Gesture:
    """One drag or slider move. Its changes, while nothing comes between them, are one step."""


class ZoomGesture(Gesture):
    """One that magnifies the view, by hand or by autopilot."""


class Burst:
    """Groups input that has no beginning or end, such as wheel turns, by the pauses in it."""

    def __init__(self, kind: type[Gesture] = Gesture) -> None:
        self._gesture = kind()
        self._last_s = 0.0

    def gesture(self) -> Gesture:
        """The same gesture as last time, unless there has been a pause."""
        now_s = time.monotonic()
        if now_s - self._last_s > _BURST_PAUSE_S:
            self._gesture = type(self._gesture)()
        self._last_s = now_s
        return self._gesture


class UndoStep(NamedTuple):
    title: str
    gesture: Gesture


class History(QUndoStack):
    """A gesture's changes are joined here, since PySide never frees a command that Qt merges."""

    announced = Signal(str)
    """What the step that was just made has deleted or replaced. The user is offered its undoing."""

    def __init__(self, parent: QObject | None = None, **properties: Any) -> None:
        super().__init__(parent, **properties)
        self._open: _Change[Any] | None = None
        self.indexChanged.connect(self._close)

    @property
    def open_step(self) -> UndoStep | None:
        """The latest step, if it is a gesture's and has never been undone. More may join it."""
        return self._open.step if self._open else None

    def change(
        self, title: str, apply: Callable[[T], None], old: T, new: T, gesture: Gesture | None = None
    ) -> None:
        """Call `apply(new)` now, and `apply(old)` on undo."""
        if new == old:
            return
        latest = self._open
        if latest and latest.step and (latest.step.gesture, latest.apply) == (gesture, apply):
            latest.new = new
            latest.redo()
            if new == latest.old:
                latest.setObsolete(True)
                self.undo()  # Which only drops an obsolete command.
        else:
            self._open = change = _Change(title, apply, old, new, gesture)
            self.push(change)
            self._open = change  # Pushing closed it.

    def _close(self) -> None:
        self._open = None


class _Change(QUndoCommand, Generic[T]):
    def __init__(
        self, title: str, apply: Callable[[T], None], old: T, new: T, gesture: Gesture | None
    ) -> None:
        super().__init__(title)
        self.apply, self.old, self.new = apply, old, new
        self.step = UndoStep(title, gesture) if gesture else None

    def redo(self) -> None:
        self.apply(self.new)

    def undo(self) -> None:
        self.apply(self.old)
