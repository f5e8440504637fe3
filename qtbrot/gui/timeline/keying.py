"""Making keys from the view, and keeping the view, the playhead and the selection together.

The canvas shows the frame at the playhead until the user changes the view. Selecting keys brings
the frame back, so that Update Key can only pass on what was changed after that. Scrubbing away
from the selected keys deselects them, and a new place goes only to a key under the playhead.
"""

from functools import partial

from PySide6.QtCore import QObject, Signal

from qtbrot.gui.model.document import Document
from qtbrot.gui.timeline.keys import KeyEditor, differs, same_place
from qtbrot.gui.timeline.player import Player
from qtbrot.gui.timeline.selection import Parts
from qtbrot.gui.timeline.view_changes import ViewChanges, changed_tracks
from qtbrot.gui.wording import clock_text, counted, listed
from qtbrot.motion.editing import carried
from qtbrot.motion.key import CAMERA, COLOUR, TRACK_FIELDS, TRACKS
from qtbrot.scene.scene import Scene

_NO_KEY_TO_MOVE = (
    "No selected key is at the playhead. Click a key to move it, or press I to add one."
)


class Keying(QObject):
    offered = Signal(str, str, object)
    """As a Feature's."""

    def __init__(self, document: Document, keys: KeyEditor, player: Player) -> None:
        super().__init__(document)
        self._document, self._keys, self._player = document, keys, player
        self._selection = keys.selection
        self.changes = ViewChanges(document, keys.selection, player)
        document.started.connect(self._take_up_playhead)
        document.playhead_restored.connect(self._take_up_playhead)
        document.moment_changed.connect(self._note_playhead)
        player.changed.connect(self._note_playhead)
        player.left.connect(self._offer_to_keep)
        player.scrubbed.connect(self._deselect_if_left)
        keys.added.connect(self.go_to)
        self._selection.picked.connect(self._return_to_film)

    @property
    def unkeyed(self) -> list[str]:
        """The selected tracks on which the view has changes that the keys lack."""
        return [track for track in self.changes.tracks if self._selection.keys(track)]

    def select_all(self) -> None:
        self._selection.select_all(self._index_at_playhead())

    def append(self, scene: Scene | None = None) -> None:
        self._keys.add(scene or self.changes.after)

    def insert(self, *tracks: str) -> None:
        self._keys.add(self.changes.after, self._player.time, tracks or TRACKS)

    def insert_following(self) -> bool:
        """Says whether it could be done."""
        if added := self._keys.add_following(self.changes.after, self._player.time):
            # Such a key does not take the view's centre, so the view has to take the key's.
            self.show_frame(self._player.time)
        return added

    def update(self) -> None:
        """Give the selected keys what the user has changed, and show the result."""
        parts, under = self._selection.parts, self._selected_under_playhead()
        index = self._selection.index if under is None else under
        if index is None:
            return
        before, after, changed = self.changes.before, self.changes.after, self.changes.tracks
        unkeyed = self.unkeyed
        is_moved = CAMERA in unkeyed and not same_place(before, after)
        if is_moved and under is None:
            self._keys.refused.emit(_NO_KEY_TO_MOVE)
            return
        if not self._pass_on(parts, before, after, index):
            return
        goes_to_key = len(parts) == 1 or is_moved
        time = self._keys.timeline.keys[index].time if goes_to_key else self._player.time
        if unkeyed == changed:
            self.show_frame(time)
        else:  # The view has other changes, which may be meant for another key.
            self._player.place(time)
            self.changes.forget(unkeyed)

    def share_palette(self) -> None:
        """Update Key cannot do this, since the view's palette is no change."""
        palette = self.changes.after.colouring.palette

        def recoloured(scene: Scene) -> Scene:
            return scene.replace(colouring=scene.colouring.replace(palette=palette))

        self._keys.change_scenes("palette", COLOUR, recoloured)

    def delete(self) -> None:
        """The canvas goes on showing the film, if there is any left."""
        moment = self._document.moment
        self._keys.delete()
        if moment and self._keys.timeline.keys:
            self.show_frame(self._player.time)

    def show_frame(self, time: float) -> None:
        """With no undo step, so only for a view that the keys now hold."""
        self._player.place(time)
        self._document.show_time(time)

    def go_to(self, time: float) -> None:
        """Put the playhead on a new key. A view that has more than the key took is left alone."""
        if self._keys.timeline.keyed_at(time) == self.changes.after:
            self.show_frame(time)
        else:
            self._player.place(time)

    def _pass_on(self, parts: Parts, before: Scene, after: Scene, own: int | None) -> bool:
        """Give keys the settings that differ between two scenes, each on its own track.

        Keys are at different places on purpose, so a new place goes only to the key at `own`.
        Says whether any key changed.
        """
        keys = self._keys.timeline.keys
        revised, changed = {}, set[str]()
        for index, tracks in parts.items():
            key = keys[index]
            scene = _updated(key.scene, before, after, takes_place=index == own)
            tracks = tuple(track for track in tracks if differs(track, scene, key.scene))
            fields = {name: getattr(scene, name) for t in tracks for name in TRACK_FIELDS[t]}
            if fields:
                revised[index] = key.replace(scene=key.scene.replace(**fields))
                changed.update(tracks)
        if not self._keys.revise("Update Key", revised):
            self._keys.refused.emit(
                "Nothing in the view has changed since these keys were selected."
            )
            return False
        what = listed([track for track in TRACKS if track in changed])
        self._document.history.announced.emit(
            f"Updated the {what} of {counted(len(revised), 'key')}."
        )
        return True

    def _index_at_playhead(self) -> int | None:
        """That of a key there: the one clicked last, or else a selected one, or else any."""
        selection, keys = self._selection, self._keys.timeline.keys
        there = [index for index, key in enumerate(keys) if key.time == self._player.time]
        return max(
            there,
            key=lambda index: (index == selection.index, index in selection.parts, index),
            default=None,
        )

    def _selected_under_playhead(self) -> int | None:
        """The index of a selected key at whose time, or in whose hold, the playhead is."""
        selection, keys = self._selection, self._keys.timeline.keys
        if not selection.parts:
            return None
        time, half_frame_s = self._time_in_film, self._half_frame_s
        under = (
            index
            for index in selection.parts
            if keys[index].time - half_frame_s <= time <= keys[index].departure + half_frame_s
        )
        return max(
            under,
            key=lambda index: (CAMERA in selection.parts[index], index == selection.index, index),
            default=None,
        )

    def _deselect_if_left(self) -> None:
        """Between the first and the last of them, the playhead still shows what they do."""
        if keys := self._selection.keys():
            first, last = keys[0].time, max(key.departure for key in keys)
            if not first - self._half_frame_s <= self._time_in_film <= last + self._half_frame_s:
                self._selection.clear()

    @property
    def _time_in_film(self) -> float:
        """The playhead's. Beyond the keys it shows the first or the last frame."""
        timeline = self._keys.timeline
        return min(max(self._player.time, timeline.keys[0].time), timeline.duration)

    @property
    def _half_frame_s(self) -> float:
        """The playhead moves by whole frames, so it may miss a key by this much."""
        return 0.5 / self._keys.timeline.output.fps

    def _note_playhead(self) -> None:
        self._document.playhead_time = self._player.time

    def _take_up_playhead(self) -> None:
        if moment := self._document.moment:
            self._player.place(moment.time)
            index = self._index_at_playhead()
            self._selection.select({} if index is None else self._selection.whole(index))

    def _return_to_film(self) -> None:
        if (key := self._selection.key) and not self._document.moment:
            is_alone = len(self._selection.parts) == 1
            self._player.seek(key.time if is_alone else self._player.time)

    def _offer_to_keep(self, shown: Scene, changed: Scene, time: float) -> None:
        """The playhead has left a key whose look the user had changed, but not keyed."""
        tracks, timeline = changed_tracks(shown, changed), self._keys.timeline
        there = [
            index
            for index, key in enumerate(timeline.keys)
            if key.time <= time <= key.departure
            and {*changed_tracks(timeline.scene_of(key), changed)} & {*tracks} & {*key.tracks}
        ]
        if there and same_place(shown, changed):
            parts = self._selection.parts
            parts = parts if parts.keys() >= {*there} else self._selection.whole(*there)
            keep = partial(self._pass_on, parts, shown, changed, None)
            words = f"Your change of {listed(tracks)} at {clock_text(time, 1)} was not keyed."
            self.offered.emit(words, "Key It", keep)


def _updated(own: Scene, before: Scene, after: Scene, *, takes_place: bool) -> Scene:
    """A key's scene with the settings that differ between two others."""
    scene = carried(before.for_any_view(), after.for_any_view(), own)
    if same_place(before, after):
        return scene
    scene = scene.replace(view=(after if takes_place else own).view)
    if takes_place and not (scene.colouring.levels or after.colouring.is_locked):
        # The colours that a flight stopped on go with the place where it stopped.
        return scene.replace(colouring=scene.colouring.replace(levels=after.colouring.levels))
    return scene
