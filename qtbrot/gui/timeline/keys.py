"""Editing the timeline's keys. An edit acts on the highlighted tracks, and on nothing else."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Burst, Gesture
from qtbrot.gui.timeline.selection import Parts, Selection
from qtbrot.gui.wording import counted, listed
from qtbrot.motion import editing
from qtbrot.motion.key import CAMERA, DISSOLVE, MAX_SECONDS, TRACK_FIELDS, TRACKS, Key
from qtbrot.motion.music import frame_hearing
from qtbrot.motion.speed import ZoomMove, at_speed, zoom_move
from qtbrot.motion.timeline import MAX_KEYS, Timeline
from qtbrot.scene.scene import Scene

Edit = Callable[[Timeline, Sequence[int]], Timeline]
"""Changes the keys at some indexes."""


class KeyEditor(QObject):
    refused = Signal(str)
    """Why a change was not made."""
    added = Signal(float)
    """The time of the first of some new keys."""

    def __init__(self, document: Document, selection: Selection) -> None:
        super().__init__(document)
        self._document, self.selection = document, selection
        self._burst = Burst()
        self.snapping = True

    @property
    def timeline(self) -> Timeline:
        return self._document.timeline

    def snapped(self, time: float) -> float:
        timeline = self.timeline
        if not self.snapping:
            return round(time, 3)
        if time in timeline.markers or time in timeline.beats:  # The playhead has snapped to it.
            return frame_hearing(time, timeline.output.fps) / timeline.output.fps
        return timeline.output.snapped(time)

    def edit(
        self,
        title: str,
        edit: Edit,
        gesture: Gesture | None = None,
        start: tuple[Timeline, Parts] | None = None,
    ) -> None:
        """Edit the selection; or during a drag, what was selected at its `start`."""
        timeline, parts = start or (self.timeline, self.selection.parts)
        if not parts:
            return
        basis, chosen = editing.isolated(timeline, parts)
        if self._has_room(len(basis.keys) - len(self.timeline.keys)):
            edited = edit(basis, chosen)
            self.selection.basis = None if edited == basis else basis
            self._document.set_timeline(timeline if edited == basis else edited, title, gesture)
            self.selection.basis = None

    def put_selecting(self, title: str, timeline: Timeline, keys: Sequence[Key]) -> None:
        """Take another timeline, and select some of its keys whatever else has changed."""
        self.selection.wanted = keys
        self._document.set_timeline(timeline, title)
        self.selection.wanted = None

    def change_film(self, title: str, **fields: object) -> None:
        """Set fields of the timeline itself, or raise InputError."""
        self._document.set_timeline(self.timeline.replace(**fields), title)

    def revise(self, title: str, revised: dict[int, Key], gesture: Gesture | None = None) -> bool:
        """Replace keys by others at the same times, keeping the selection. Says if any differed."""
        before = self.timeline
        keys = (revised.get(index, key) for index, key in enumerate(before.keys))
        self._set_keeping_selection(before.with_keys(keys), title, gesture)
        return self.timeline is not before

    def add(
        self,
        scene: Scene | None = None,
        time: float | None = None,
        tracks: tuple[str, ...] = TRACKS,
    ) -> None:
        """Add a key. By default it shows the view, a comfortable time after the last key."""
        scene, cameras = scene or self._document.scene, self.timeline.tracks[CAMERA]
        if time is None:
            time = (
                self.timeline.duration + editing.travel_s(cameras[-1].scene, scene)
                if cameras
                else 0
            )
        if all(key.time != time for key in self.timeline.keys):  # One may lie between frames.
            time = self.snapped(time)
        key = Key(min(time, MAX_SECONDS), scene, tracks=tracks, transition=DISSOLVE)
        if self._has_room(1):
            self._put("Add Key", editing.inserted(self.timeline, key), [key])

    def add_following(self, scene: Scene, time: float) -> bool:
        """Add a camera key that follows the dive. If that cannot be, say why and return False."""
        cameras = self.timeline.tracks[CAMERA]
        if not self.timeline.steady_camera:
            self.refused.emit("Turn on Timeline > Steady Camera first.")
            return False
        if not cameras[0].time < self.snapped(time) < cameras[-1].time:
            self.refused.emit("Put the playhead between the first and the last key of the camera.")
            return False
        if not self._has_room(1):
            return False
        easing = self.timeline.section(CAMERA, time).start.easing
        key = Key(self.snapped(time), scene, easing, 0.0, (CAMERA,), DISSOLVE, follows_dive=True)
        self._put("Add Key", editing.inserted(self.timeline, key), [key])
        return True

    def paste(self, copied: Timeline, time: float) -> None:
        """Keys that begin a film bring their own timeline's camera, colours and flow."""
        keys, timeline = list(copied.keys), self.timeline
        if not timeline.keys:
            kept = "output", "captions", "music", "sound", "markers", "pulses"
            timeline = copied.replace(keys=(), **{name: getattr(timeline, name) for name in kept})
        if self._has_room(len(keys)):
            time = min(self.snapped(time), MAX_SECONDS - (keys[-1].time - keys[0].time))
            self._put("Paste Keys", editing.pasted(timeline, keys, time), keys)

    def delete(self) -> None:
        parts, keys = self.selection.parts, self.timeline.keys
        what = counted(len(parts), "key")
        if any(tracks != keys[index].tracks for index, tracks in parts.items()):
            what = f"the {listed([t for t in TRACKS if self.selection.keys(t)])} of {what}"
        self.edit("Delete Key", partial(editing.rewritten, change=lambda _: []))
        self.selection.clear()
        if parts:
            self._announce(f"Deleted {what}.")

    def change(self, title: str, gesture: Gesture | None = None, **fields: object) -> None:
        """Set fields of every selected key, or raise InputError."""
        edit = partial(editing.rewritten, change=lambda key: [key.replace(**fields)])
        self.edit(title, edit, gesture)

    def change_scenes(self, what: str, track: str, change: Callable[[Scene], Scene]) -> None:
        """Change a setting in each key that has its track selected, or raise InputError."""
        keys = self.timeline.keys
        revised = {
            index: keys[index].replace(scene=change(keys[index].scene))
            for index, tracks in self.selection.parts.items()
            if track in tracks
        }
        if self.revise(f"Change {what.title()} of Keys", revised):
            self._announce(f"Changed the {what} of {counted(len(revised), 'key')}.")

    def move_to(self, time: float) -> None:
        """Put the key that was clicked last at a time, and the rest with it. Raises InputError."""
        if key := self.selection.key:
            seconds = key.replace(time=time).time - key.time
            before = self.timeline
            self.edit("Move Key", partial(editing.shifted, seconds=seconds))
            if _order(self.timeline) != _order(before):
                self._announce("That has put the keys in another order.")

    def nudge(self, frames: int) -> None:
        if key := self.selection.key:
            seconds = self.snapped(key.time + frames / self.timeline.output.fps) - key.time
            self.edit("Move Key", partial(editing.shifted, seconds=seconds), self._burst.gesture())

    def stretch(self, factor: float) -> None:
        """About the first selected key. Snapping would swallow a small step, so there is none."""
        first, _ = editing.extent(self.timeline, self.selection.parts)
        spread = partial(editing.stretched, pivot=first, factor=factor, snap=False)
        self.edit("Stretch Keys", spread, self._burst.gesture())

    def separate(self) -> None:
        if self._has_room(sum(len(tracks) for tracks in self.selection.parts.values())):
            self.edit("Separate Tracks", editing.separated)

    def even_zoom_speed(self) -> None:
        """Among the selected keys if there are several, or else among all."""
        parts = self.selection.parts
        chosen = parts if len(parts) > 2 else range(len(self.timeline.keys))
        self._document.set_timeline(editing.evened(self.timeline, chosen), "Even Zoom Speed")

    def selected_move(self) -> ZoomMove | None:
        """The move that leaves the key that was clicked last, if it zooms."""
        key, index = self.selection.key, self.selection.index
        if key is None or index is None or CAMERA not in self.selection.parts[index]:
            return None
        timeline = self.selection.timeline  # During an edit, the document's is a step ahead.
        return zoom_move(timeline, timeline.route.index_of(key))

    def set_speed(self, speed: float) -> None:
        """Retime the moves that leave the selected keys, or raise InputError."""
        indexes = [self.timeline.route.index_of(key) for key in self._selected_cameras().values()]
        self._set_keeping_selection(at_speed(self.timeline, speed, indexes), "Change Speed")

    def inner_cameras(self) -> dict[int, Key]:
        """The selected keys that can follow the dive, by index."""
        cameras = self.selection.timeline.tracks[CAMERA]
        if not self.selection.timeline.steady_camera:
            return {}
        return {
            index: key
            for index, key in self._selected_cameras().items()
            if key is not cameras[0] and key is not cameras[-1]
        }

    def set_following(self, follows: bool) -> None:
        revised = {
            index: editing.with_dive_followed(self.timeline, key, follows)
            for index, key in self.inner_cameras().items()
        }
        self.revise("Follow the Dive" if follows else "Pin the Centre", revised)

    def _selected_cameras(self) -> dict[int, Key]:
        keys, parts = self.selection.timeline.keys, self.selection.parts
        return {index: keys[index] for index, tracks in parts.items() if CAMERA in tracks}

    def _set_keeping_selection(
        self, timeline: Timeline, title: str, gesture: Gesture | None = None
    ) -> None:
        """For an edit that leaves each key at its index."""
        self.selection.frozen = True
        self._document.set_timeline(timeline, title, gesture)
        self.selection.frozen = False

    def _put(self, title: str, timeline: Timeline, new: list[Key]) -> None:
        """Take a timeline that has new keys."""

        def parts(keys: Sequence[Key]) -> int:
            return sum(len(key.tracks) for key in keys)

        before = self.timeline
        self._document.set_timeline(timeline, title)
        if self.timeline is not before and parts(timeline.keys) < parts(before.keys) + parts(new):
            self._announce("Replaced what was keyed at that time.")
        if self.timeline is not before and (selected := self.selection.keys()):
            self.added.emit(selected[0].time)

    def _announce(self, words: str) -> None:
        self._document.history.announced.emit(words)

    def _has_room(self, more: int) -> bool:
        """If not, the user is told."""
        fits = len(self.timeline.keys) + more <= MAX_KEYS
        if not fits:
            self.refused.emit(f"A timeline can have at most {MAX_KEYS:,} keys.")
        return fits


def _order(timeline: Timeline) -> list[list[Scene]]:
    return [[key.scene for key in keys] for keys in timeline.tracks.values()]


def same_place(first: Scene, second: Scene) -> bool:
    return (first.view.centre, first.view.zoom) == (second.view.centre, second.view.zoom)


def differs(track: str, first: Scene, second: Scene) -> bool:
    return any(getattr(first, name) != getattr(second, name) for name in TRACK_FIELDS[track])
