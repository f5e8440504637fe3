"""Typing the times, holds, moves and transitions of the selected keys."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QObject, Signal

from qtbrot.gui.model.document import Document
from qtbrot.gui.timeline.keys import KeyEditor
from qtbrot.gui.timeline.selection import Parts
from qtbrot.gui.wording import number_text
from qtbrot.motion import editing
from qtbrot.motion.key import CAMERA, CROSS_FADE, TRANSITIONS, Key
from qtbrot.motion.next_dive import CROSS_FADE_S, flies_back
from qtbrot.motion.ripple import Ripple, next_index
from qtbrot.motion.timeline import Timeline

_LONG_CHANGE_S = 5.0  # A change of shot that lasts longer has probably kept a flight's length.


class KeyTiming(QObject):
    """While `rippling`, a typed time or hold pushes the later keys. Setters raise InputError."""

    offered = Signal(str, str, object)
    """As a Feature's."""

    def __init__(self, document: Document, keys: KeyEditor) -> None:
        super().__init__(document)
        self._document, self._keys, self._selection = document, keys, keys.selection
        self.rippling = False
        keys.added.connect(self._offer_cross_fade)

    def set_time(self, time: float) -> None:
        """That of the key that was clicked last. The other selected keys move with it."""
        if not (key := self._selection.key):
            return
        if not self.rippling:
            self._keys.move_to(time)
            return
        seconds = key.replace(time=time).time - key.time

        def move(ripple: Ripple, chosen: Sequence[int]) -> None:
            ripple.set_time(chosen[0], ripple.keys[chosen[0]].time + seconds)

        self._ripple("Move Keys", move)

    def set_hold(self, hold: float) -> None:
        if self.rippling:
            self._hold_and_push(hold)
            return
        before, parts = self._keys.timeline, self._selection.parts
        self._keys.change("Change Hold", hold=hold)
        if _cuts(self._keys.timeline) > _cuts(before):
            words = "The hold reaches the next key, which leaves no time for the move."
            self.offered.emit(words, "Push Later Keys", partial(self._push_instead, parts, hold))

    def set_move(self, seconds: float) -> None:
        """The length of the move that leaves each selected key. The later keys always go along."""
        self._ripple("Change Move", lambda ripple, chosen: ripple.set_moves(chosen, seconds))

    def moves(self) -> list[tuple[Key, Key]]:
        """Each selected key that has a next one, with that."""
        timeline, found = self._selection.timeline, []
        for index, tracks in self._selection.parts.items():
            if (following := next_index(timeline, index, tracks)) is not None:
                found.append(
                    (timeline.keys[index].replace(tracks=tracks), timeline.keys[following])
                )
        return found

    def set_transition(self, name: str) -> None:
        self._keys.change("Change Transition", transition=name)
        lengths = [end.time - start.departure for start, end in self.moves() if start.ends_shot]
        if (longest := max(lengths, default=0)) > _LONG_CHANGE_S:
            words = f"{TRANSITIONS[name]} takes all {number_text(round(longest, 1))} s of the move."
            shorten = partial(self._shorten, self._selection.parts)
            self.offered.emit(words, f"Make It {CROSS_FADE_S:g} s", shorten)

    def cross_fade(self) -> None:
        """Put a short cross-fade in place of the move that leaves each selected key."""
        self._ripple("Cross-fade", _cross_fade)

    def _shorten(self, parts: Parts) -> None:
        self._selection.select(parts)
        self.set_move(CROSS_FADE_S)

    def _hold_and_push(self, hold: float) -> None:
        self._ripple("Change Hold", lambda ripple, chosen: ripple.set_holds(chosen, hold))

    def _push_instead(self, parts: Parts, hold: float) -> None:
        """The offer goes with the next step in the history, so the hold is still the last."""
        self._document.history.undo()
        self._selection.select(parts)
        self._hold_and_push(hold)

    def _offer_cross_fade(self, _time: float) -> None:
        """For the move that arrives at a key that has just been added."""
        timeline, key = self._keys.timeline, self._selection.key
        cameras = timeline.tracks[CAMERA]
        if len(cameras) > 1 and key is cameras[-1] and flies_back(*cameras[-2:]):
            words = "To get there, the camera will fly back out through the zoom."
            self.offered.emit(words, "Cross-fade Instead", self._cross_fade_to_last)

    def _cross_fade_to_last(self) -> None:
        timeline = self._keys.timeline
        cameras = [index for index, key in enumerate(timeline.keys) if CAMERA in key.tracks]
        ripple = Ripple(timeline)
        _cross_fade(ripple, cameras[-2:-1])
        self._keys.put_selecting("Cross-fade", ripple.timeline, [ripple.keys[cameras[-1]]])

    def _ripple(self, title: str, change: Callable[[Ripple, Sequence[int]], None]) -> None:
        if not self._selection.parts:
            return
        basis, chosen = editing.isolated(self._keys.timeline, self._selection.parts)
        ripple = Ripple(basis)
        change(ripple, chosen)
        if ripple.timeline != basis:
            self._keys.put_selecting(title, ripple.timeline, [ripple.keys[i] for i in chosen])


def _cross_fade(ripple: Ripple, indexes: Sequence[int]) -> None:
    for index in indexes:
        ripple.keys[index] = ripple.keys[index].replace(transition=CROSS_FADE)
    ripple.set_moves(indexes, CROSS_FADE_S)


def _cuts(timeline: Timeline) -> int:
    """How many of its moves, on all tracks, have no time."""
    return sum(
        start.departure >= end.time
        for keys in timeline.tracks.values()
        for start, end in pairwise(keys)
    )
