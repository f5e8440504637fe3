"""What the user has changed in the view, as against what the playhead put there."""

from PySide6.QtCore import QObject, Signal

from qtbrot.gui.model.document import Document
from qtbrot.gui.timeline.keys import differs
from qtbrot.gui.timeline.player import Player
from qtbrot.gui.timeline.selection import Parts, Selection
from qtbrot.motion.editing import carried
from qtbrot.motion.faded_palettes import without_spare_stops
from qtbrot.motion.key import TRACK_FIELDS, TRACKS
from qtbrot.motion.timeline import Moment
from qtbrot.scene.scene import Scene


class ViewChanges(QObject):
    """Changes are counted from when keys were last selected, or the playhead last set the view."""

    changed = Signal()

    def __init__(self, document: Document, selection: Selection, player: Player) -> None:
        super().__init__(document)
        self._document, self._selection, self._player = document, selection, player
        self._baseline = document.scene
        self._parts: Parts = {}
        self._frame: tuple[Moment, Scene] | None = None
        document.started.connect(self._forget_frame)
        document.moment_changed.connect(self._note_frame)
        document.scene_noted.connect(self.changed)
        selection.changed.connect(self._note_selection)

    @property
    def before(self) -> Scene:
        """The view from which the changes are counted, as a key would hold it."""
        return self.as_keyed(self._baseline)

    @property
    def after(self) -> Scene:
        """The present view, as a key would hold it."""
        return self.as_keyed(self._document.scene)

    @property
    def tracks(self) -> list[str]:
        """Those on which there are changes."""
        return changed_tracks(self._baseline, self._document.scene)

    def as_keyed(self, scene: Scene) -> Scene:
        """Without what the flow, the pulses and the fades put into the playhead's last frame."""
        unflowed = self._player.unflowed(scene)
        if not self._frame:
            return unflowed
        (timeline, time), shown = self._frame
        keyed, shown = timeline.keyed_at(time), self._player.unflowed(shown)
        # A setting that is still as the frame had it goes back to what the keys say there.
        scene = unflowed if shown == keyed else carried(shown, unflowed, keyed)
        return without_spare_stops(scene, keyed, timeline)

    def forget(self, tracks: list[str]) -> None:
        """Count the changes on some tracks afresh."""
        names = (name for track in tracks for name in TRACK_FIELDS[track])
        fields = {name: getattr(self._document.scene, name) for name in names}
        self._baseline = self._baseline.replace(**fields)
        self.changed.emit()

    def _note_frame(self) -> None:
        self._baseline = self._document.scene
        if moment := self._document.moment:
            self._frame = moment, self._document.scene
        self.changed.emit()

    def _forget_frame(self) -> None:
        self._frame = None

    def _note_selection(self) -> None:
        if self._selection.parts != self._parts:
            self._parts, self._baseline = self._selection.parts, self._document.scene
        self.changed.emit()


def changed_tracks(before: Scene, after: Scene) -> list[str]:
    before, after = before.for_any_view(), after.for_any_view()
    return [track for track in TRACKS if differs(track, before, after)]
