"""Editing the timeline's keys, and which of them is selected."""

from PySide6.QtCore import QObject, Signal

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.motion.blend import blend
from qtbrot.motion.key import MAX_SECONDS, Key
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

_DOUBLINGS_PER_S = 1.5
_SHORTEST_MOVE_S = 3


class KeyEditor(QObject):
    changed = Signal()
    """The keys or the selection changed."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._keys = document.timeline.keys
        self.index: int | None = None
        document.timeline_changed.connect(self._follow)

    @property
    def timeline(self) -> Timeline:
        return self._document.timeline

    @property
    def selected(self) -> Key | None:
        return None if self.index is None else self._keys[self.index]

    def select(self, index: int | None) -> None:
        self.index = index
        self.changed.emit()

    def add(self, scene: Scene | None = None, time: float | None = None) -> None:
        """Add a key. By default it shows the view, a comfortable time after the last key."""
        scene = scene or self._document.scene
        if time is None:
            time = min(self.timeline.duration + self._travel_s(scene), MAX_SECONDS)
        self._document.set_timeline(self.timeline.added(Key(time, scene)), "Add Key")

    def delete(self) -> None:
        if self.index is not None:
            self._document.set_timeline(self.timeline.removed(self.index), "Delete Key")

    def change(self, title: str, gesture: Gesture | None = None, **fields: object) -> None:
        """Set fields of the selected key, or raise InputError."""
        if self.index is not None:
            key = self._keys[self.index].replace(**fields)
            self._document.set_timeline(self.timeline.changed(self.index, key), title, gesture)

    def take_view(self) -> None:
        """Make the selected key show what the canvas shows."""
        self.change("Update Key", scene=self._document.scene)

    def neighbour(self, time: float, step: int) -> int | None:
        """The index of the key before (-1) or after (1) the selected one, or else a time."""
        if not self._keys:
            return None
        if self.index is not None:
            index = self.index + step
        elif step > 0:
            index = sum(key.time <= time for key in self._keys)
        else:
            index = sum(key.time < time for key in self._keys) - 1
        return min(max(index, 0), len(self._keys) - 1)

    def _travel_s(self, scene: Scene) -> float:
        return travel_s(self._keys[-1].scene, scene) if self._keys else 0.0

    def _follow(self, timeline: Timeline) -> None:
        """Select the key that was added or changed, also by undo, wherever it now sorts."""
        known = {id(key) for key in self._keys}
        self._keys = timeline.keys
        self.select(next((i for i, key in enumerate(self._keys) if id(key) not in known), None))


def travel_s(start: Scene, end: Scene) -> float:
    """Whole seconds in which a move between two scenes is comfortable to watch."""
    half_way = blend(start, end, 0.5)  # Far-apart views fly out and back in.
    first, middle, last = (log2(scene.view.zoom) for scene in (start, half_way, end))
    doublings = abs(middle - first) + abs(last - middle)
    return float(min(max(round(doublings / _DOUBLINGS_PER_S), _SHORTEST_MOVE_S), MAX_SECONDS))
