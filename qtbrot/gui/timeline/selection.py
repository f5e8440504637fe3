"""What is highlighted on the timeline: some tracks of some keys, or else one caption."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QObject, Signal

from qtbrot.gui.model.document import Document
from qtbrot.motion.caption import Caption
from qtbrot.motion.key import TRACKS, Key
from qtbrot.motion.timeline import Timeline

Parts = Mapping[int, tuple[str, ...]]
"""The indexes of keys, each with some or all of its tracks."""


class Selection(QObject):
    """`index` is the key that was clicked last. Whatever an edit or an undo makes is selected."""

    changed = Signal()
    """The timeline or the selection changed."""
    picked = Signal()
    """It was the user who selected keys, and not an edit."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.timeline = document.timeline
        self.parts: Parts = {}
        self.index: int | None = None
        self.caption_index: int | None = None
        self.basis: Timeline | None = None
        """Set during an edit that begins by dividing keys: what it makes is new beside this."""
        self.wanted: Sequence[Key] | None = None
        """Set during an edit that also moves other keys: it is these that are then selected."""
        self.frozen = False
        """Set during an edit that leaves each key at its index."""
        document.timeline_changed.connect(self._follow)

    @property
    def key(self) -> Key | None:
        return None if self.index is None else self.timeline.keys[self.index]

    @property
    def caption(self) -> Caption | None:
        return None if self.caption_index is None else self.timeline.captions[self.caption_index]

    @property
    def empty(self) -> bool:
        return not self.parts and self.caption_index is None

    def keys(self, track: str | None = None) -> list[Key]:
        """In order of time, with only their selected tracks; or those that have one selected."""
        return [
            self.timeline.keys[index].replace(tracks=tracks)
            for index, tracks in sorted(self.parts.items())
            if track in (None, *tracks)
        ]

    def whole(self, *indexes: int) -> Parts:
        return {index: self.timeline.keys[index].tracks for index in indexes}

    def select(self, parts: Parts, index: int | None = None) -> None:
        self._set(parts, index)
        self.picked.emit()

    def select_all(self, index: int | None = None) -> None:
        self.select(
            self.whole(*range(len(self.timeline.keys))), self.index if index is None else index
        )

    def select_caption(self, index: int) -> None:
        self.parts, self.index, self.caption_index = {}, None, index
        self.changed.emit()

    def clear(self) -> None:
        self.select({})

    def neighbour(self, time: float, step: int) -> int | None:
        """The index of the key before (-1) or after (1) the selected one, or else a time."""
        keys = self.timeline.keys
        if not keys:
            return None
        if self.index is not None:
            index = self.index + step
        elif step > 0:
            index = sum(key.time <= time for key in keys)
        else:
            index = sum(key.time < time for key in keys) - 1
        return min(max(index, 0), len(keys) - 1)

    def _set(self, parts: Parts, index: int | None) -> None:
        self.parts, self.caption_index = parts, None
        self.index = index if index in parts else min(parts, default=None)
        self.changed.emit()

    def _follow(self, timeline: Timeline) -> None:
        before, self.timeline = self.basis or self.timeline, timeline
        if self.frozen:
            self.changed.emit()
        elif self.wanted is not None:
            known = {*map(id, self.wanted)}
            indexes = (index for index, key in enumerate(timeline.keys) if id(key) in known)
            self._set(self.whole(*indexes), self.index)
        elif timeline.keys is not before.keys:
            self._set(self.whole(*_made(before.keys, timeline.keys)), self.index)
        elif timeline.captions is not before.captions:
            known = {*map(id, before.captions)}
            new = [index for index, each in enumerate(timeline.captions) if id(each) not in known]
            if new:
                self.select_caption(new[0])
            else:
                self.clear()
        else:
            self.changed.emit()


def joined(first: Parts, second: Parts) -> Parts:
    both = {index: {*first.get(index, ()), *second.get(index, ())} for index in {*first, *second}}
    return {index: tuple(t for t in TRACKS if t in tracks) for index, tracks in both.items()}


def without(parts: Parts, others: Parts) -> Parts:
    left = {
        i: tuple(t for t in tracks if t not in others.get(i, ())) for i, tracks in parts.items()
    }
    return {index: tracks for index, tracks in left.items() if tracks}


def _made(before: tuple[Key, ...], after: tuple[Key, ...]) -> list[int]:
    """The keys that were added or changed, wherever they now sort."""
    known = {*map(id, before)}
    new = [index for index, key in enumerate(after) if id(key) not in known]
    scenes = {id(key.scene) for key in before}
    if not any(id(key.scene) in scenes for key in after):
        return new[:1]  # Another project: Delete must not be aimed at all of it.
    if len(after) < len(before):
        return []
    if len(after) == len(before):
        return new
    # A key that only gave up a track, or some of its path, to a new one is not being worked on.
    old = {(key.time, id(key.scene)) for key in before}
    return [index for index in new if (after[index].time, id(after[index].scene)) not in old] or new
