"""The one undo stack, which holds every change as a value before and a value after."""

import time
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from PySide6.QtGui import QUndoCommand, QUndoStack

T = TypeVar("T")

_BURST_PAUSE_S = 0.6


class Gesture:
    """One drag or slider move. Its changes, while nothing comes between them, are one step."""


class Burst:
    """Groups input that has no beginning or end, such as wheel turns, by the pauses in it."""

    def __init__(self) -> None:
        self._gesture = Gesture()
        self._last_s = 0.0

    def gesture(self) -> Gesture:
        """The same gesture as last time, unless there has been a pause."""
        now_s = time.monotonic()
        if now_s - self._last_s > _BURST_PAUSE_S:
            self._gesture = Gesture()
        self._last_s = now_s
        return self._gesture


class Step(NamedTuple):
    title: str
    gesture: Gesture


class History(QUndoStack):
    open_step: Step | None = None
    """The latest change, if it was a gesture's and has never been undone. More may join it."""

    def change(
        self, title: str, apply: Callable[[T], None], old: T, new: T, gesture: Gesture | None = None
    ) -> None:
        """Call `apply(new)` now, and `apply(old)` on undo."""
        if new != old:
            self.open_step = Step(title, gesture) if gesture else None
            self.push(_Change(title, apply, old, new, gesture))

    def undo(self) -> None:
        self.open_step = None
        super().undo()


class _Change(QUndoCommand, Generic[T]):
    def __init__(
        self, title: str, apply: Callable[[T], None], old: T, new: T, gesture: Gesture | None
    ) -> None:
        super().__init__(title)
        self._apply, self._old, self._new, self._gesture = apply, old, new, gesture

    def redo(self) -> None:
        self._apply(self._new)

    def undo(self) -> None:
        self._apply(self._old)

    def id(self) -> int:
        # Qt offers a merge only between equal ids other than -1.
        return 0 if self._gesture else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Change):
            return False
        if (other._gesture, other._apply) != (self._gesture, self._apply):
            return False
        self._new = other._new
        self.setObsolete(self._new == self._old)
        return True
