"""The timeline's parts, joined up, and the edits that need several of them."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal

from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.model.document import Document
from qtbrot.gui.timeline.captions import TITLE, CaptionEditor
from qtbrot.gui.timeline.clipboard import copied_keys, copy_keys
from qtbrot.gui.timeline.dives import Dives
from qtbrot.gui.timeline.dragging import Editors
from qtbrot.gui.timeline.frame_guide import CanvasHolder
from qtbrot.gui.timeline.inspector import Inspector
from qtbrot.gui.timeline.julia_panel import JuliaPanel
from qtbrot.gui.timeline.julia_paths import JuliaPaths
from qtbrot.gui.timeline.keying import Keying
from qtbrot.gui.timeline.keys import KeyEditor
from qtbrot.gui.timeline.panel import TimelinePanel
from qtbrot.gui.timeline.player import Player
from qtbrot.gui.timeline.previews import Previews
from qtbrot.gui.timeline.selection import Selection
from qtbrot.gui.timeline.sound import Sound
from qtbrot.gui.timeline.timing import KeyTiming
from qtbrot.gui.timeline.track import Track
from qtbrot.gui.widgets.action import Feature
from qtbrot.gui.widgets.file_dialogs import soundtrack_dialog
from qtbrot.gui.widgets.plain import warn
from qtbrot.gui.wording import counted
from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.gui.work.workers import Workers
from qtbrot.motion.caption import Caption
from qtbrot.motion.key import COLOUR
from qtbrot.scene.scene import Scene


class Editing(Feature):
    """The frame guide shows while `guided` is set, there are keys and their panel is open."""

    highlighted = Signal()
    """Something on the timeline is selected."""

    def __init__(
        self, document: Document, canvas: Canvas, thumbnails: Thumbnails, workers: Workers
    ) -> None:
        super().__init__(document)
        self._document = document
        self.guided = True
        self._is_panel_open = True
        self._key_count = 0
        self._unkeyed: list[str] = []
        self._has_suggested = False
        self.selection = selection = Selection(document)
        self.keys, self.player = KeyEditor(document, selection), Player(document)
        self.keying = Keying(document, self.keys, self.player)
        self.timing = KeyTiming(document, self.keys)
        self.dives = Dives(document, self.keys, self.keying, workers)
        self.captions, self.sound = CaptionEditor(document, selection, canvas), Sound(workers, self)
        self.paths = JuliaPaths(self.keys, workers, document.history.announced.emit)
        self.track = Track(Editors(self.keys, self.captions, self.player), thumbnails, self.sound)
        self.previews = Previews(document, self.player, canvas, workers)
        self.previews.changed.connect(self.track.show_ready)
        self.panel, self.holder = TimelinePanel(self.track, self.set_flow), CanvasHolder(canvas)
        self.inspector = Inspector(self.keys, self.timing, self.captions, workers)
        self.julia_panel = JuliaPanel(document, self.paths, workers)
        self._connect()

    def select_all(self) -> None:
        self.keying.select_all()
        self.wanted.emit(self.inspector)

    def toggle_guide(self) -> None:
        self.guided = not self.guided
        self._show_guide()

    def set_panel_open(self, is_open: bool) -> None:
        self._is_panel_open = is_open
        self._show_guide()

    def toggle_snapping(self) -> None:
        self.keys.snapping = not self.keys.snapping

    def toggle_steady_camera(self) -> None:
        timeline = self._document.timeline
        timeline = timeline.replace(steady_camera=not timeline.steady_camera)
        self._document.set_timeline(timeline, "Change Camera")

    def toggle_fixed_colours(self) -> None:
        timeline = self._document.timeline
        timeline = timeline.replace(fixed_colours=not timeline.fixed_colours)
        self._document.set_timeline(timeline, "Change Colour Fitting")

    def set_flow(self, flow: float) -> None:
        """In palette cycles a second. Raises InputError."""
        self._document.set_timeline(self._document.timeline.replace(flow=flow), "Change Flow")

    def append_key(self, scene: Scene | None = None) -> None:
        self.keying.append(scene)

    def insert_following_key(self) -> None:
        if self.keying.insert_following():
            self.wanted.emit(self.inspector)

    def delete(self) -> bool:
        """Whatever is highlighted. Says whether there was anything."""
        empty = self.selection.empty
        (self.captions if self.selection.caption else self.keying).delete()
        return not empty

    def copy(self) -> None:
        if keys := self.selection.keys():
            copy_keys(keys, self.keys.timeline)

    def cut(self) -> None:
        self.copy()
        self.keying.delete()

    def paste(self) -> None:
        if (copied := copied_keys()).keys:
            self.keys.paste(copied, self.player.time)
        else:
            self.told.emit("There are no keys on the clipboard.")

    def add_title(self, time: float | None = None) -> None:
        """At the playhead, or sooner if the film would end before the title does.

        If there is no film yet, the automatic dive is keyed first, and the title opens it.
        """
        if not self.keys.timeline.keys:
            self.dives.add()
            time = 0.0
        latest = self.keys.timeline.duration - (TITLE.seconds or 0)
        time = max(min(self.player.time if time is None else time, latest), 0)
        self.add_caption(TITLE.replace(time=self.keys.snapped(time)))
        self.edit_caption()

    def add_caption(self, caption: Caption) -> None:
        """The playhead goes to where it shows in full."""
        self.captions.add(caption)
        in_full = caption.opacity(self.player.time) == 1
        self.player.seek(self.player.time if in_full else caption.time + caption.fade)
        self.wanted.emit(self.inspector)

    def edit_caption(self) -> bool:
        """Put the keyboard in the highlighted caption's text. Says whether there is one."""
        if self.selection.caption:
            self.wanted.emit(self.inspector)
            self.inspector.caption.text.setFocus()
            self.inspector.caption.text.selectAll()
        return self.selection.caption is not None

    def choose_soundtrack(self) -> None:
        name = self._document.timeline.output.soundtrack
        dialog = soundtrack_dialog(self.panel.window(), name or "")
        dialog.fileSelected.connect(self.set_soundtrack)
        dialog.open()

    def set_soundtrack(self, name: str | None) -> None:
        output = (timeline := self._document.timeline).output
        timeline = timeline.replace(output=output.replace(soundtrack=name))
        self._document.set_timeline(timeline, "Change Soundtrack")
        if output.soundtrack not in (None, name):
            deed = "Replaced" if name else "Removed"
            self._document.history.announced.emit(f"{deed} the soundtrack.")

    def _connect(self) -> None:
        document, player = self._document, self.player
        document.timeline_changed.connect(self._show_timeline)
        # Queued, because whatever else opening does to the history would take the offer away.
        document.started.connect(self._offer_on_opening, Qt.ConnectionType.QueuedConnection)
        self.keying.changes.changed.connect(self._mark_unkeyed)
        self.selection.changed.connect(self._show_selection)
        self.keys.refused.connect(self.told)
        self.sound.failed.connect(self.told)
        player.changed.connect(self._show_playhead)
        player.clocked.connect(self.sound.follow)
        self.keying.offered.connect(self.offered)
        self.timing.offered.connect(self.offered)
        self.dives.told.connect(self.told)
        self.dives.failed.connect(self._warn)
        self.track.picked.connect(partial(self.wanted.emit, self.inspector))
        self.track.opened.connect(self._open_caption)
        self.inspector.update_keys.clicked.connect(self.keying.update)
        self._show_playhead()

    def _offer_on_opening(self) -> None:
        document = self._document
        if document.timeline.is_outdated:
            words = "This film can have a steadier camera, and colours that stay on their shapes."
            self.offered.emit(words, "Use Them", self._steady)
        elif scene := document.view_set_aside:
            words = "This is the frame at the playhead. You were last looking at another view."
            self.offered.emit(words, "Show It", partial(document.set_scene, scene, "Show View"))

    def _steady(self) -> None:
        self._document.set_timeline(self._document.timeline.steadied(), "Steady the Film")
        self._document.history.announced.emit("Turned on Steady Camera and Fixed Colours.")

    def _warn(self, message: str) -> None:
        warn(self.holder.window(), message)

    def _open_caption(self, time: float) -> None:
        if not self.edit_caption():
            self.add_title(time)

    def _show_guide(self) -> None:
        timeline = self._document.timeline
        aspect = timeline.output.width / timeline.output.height
        is_wanted = self.guided and self._is_panel_open and timeline.keys
        self.holder.show_frame(aspect if is_wanted else None)

    def _show_timeline(self) -> None:
        timeline = self._document.timeline
        self._show_guide()
        self.sound.load(timeline.output.soundtrack)
        if len(timeline.keys) > self._key_count:
            self.wanted.emit(self.panel)
        if timeline.keys and not self._key_count:
            self.wanted.emit(self.inspector)
        self._key_count = len(timeline.keys)

    def _show_selection(self) -> None:
        if not self.selection.empty:
            self.highlighted.emit()
        self.changed.emit()

    def _show_playhead(self) -> None:
        self.panel.show_time(self.player.time, self.keys.timeline)
        if not self._document.in_motion:
            self.changed.emit()

    def _mark_unkeyed(self) -> None:
        tracks = self.keying.unkeyed
        if tracks == [COLOUR] != self._unkeyed:
            # Later, because the view also changes just before another project replaces the keys.
            QTimer.singleShot(0, self, self._suggest_updating)
        elif self._has_suggested and tracks != [COLOUR]:
            self._has_suggested = False
            self.told.emit("")  # The suggestion no longer holds.
        self._unkeyed = tracks
        self.inspector.show_unkeyed(tracks)
        self.track.mark_unkeyed(bool(tracks))

    def _suggest_updating(self) -> None:
        """The inspector says so too, but the colours' panel may hide it."""
        if self._unkeyed == [COLOUR]:
            keys = counted(len(self.selection.keys(COLOUR)), "key")
            self.told.emit(f"Press U to give this change to {keys}.")
            self._has_suggested = True
