"""The timeline's parts, joined up, and the edits that need several of them."""

from functools import partial

from PySide6.QtCore import Qt, Signal

from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.model.document import Document
from qtbrot.gui.timeline.captions import TITLE, CaptionEditor
from qtbrot.gui.timeline.clipboard import copied_keys, copy_keys
from qtbrot.gui.timeline.dragging import Editors
from qtbrot.gui.timeline.frame_guide import CanvasHolder
from qtbrot.gui.timeline.inspector import Inspector
from qtbrot.gui.timeline.julia_panel import JuliaPanel
from qtbrot.gui.timeline.julia_paths import JuliaPaths
from qtbrot.gui.timeline.keys import KeyEditor, differs, same_place
from qtbrot.gui.timeline.panel import TimelinePanel
from qtbrot.gui.timeline.player import Player
from qtbrot.gui.timeline.previews import Previews
from qtbrot.gui.timeline.selection import Selection
from qtbrot.gui.timeline.sound import Sound
from qtbrot.gui.timeline.track import Track
from qtbrot.gui.widgets.action import Feature
from qtbrot.gui.widgets.file_dialogs import soundtrack_dialog
from qtbrot.gui.wording import clock_text, listed
from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.gui.work.workers import Workers
from qtbrot.motion.caption import Caption
from qtbrot.motion.key import TRACKS
from qtbrot.scene.scene import Scene


class Editing(Feature):
    """The frame guide shows while `guided` is set and there are keys."""

    highlighted = Signal()
    """Something on the timeline is selected."""

    def __init__(
        self, document: Document, canvas: Canvas, thumbnails: Thumbnails, workers: Workers
    ) -> None:
        super().__init__(document)
        self._document = document
        self.guided = True
        self._key_count, self._in_julia = 0, False
        self.selection = selection = Selection(document)
        self.keys, self.player = KeyEditor(document, selection), Player(document)
        self.captions, self.sound = CaptionEditor(document, selection, canvas), Sound(workers, self)
        self.paths = JuliaPaths(self.keys, workers, document.history.announced.emit)
        self.track = Track(Editors(self.keys, self.captions, self.player), thumbnails, self.sound)
        self.previews = Previews(document, self.player, canvas, workers)
        self.previews.changed.connect(self.track.show_ready)
        self.panel, self.holder = TimelinePanel(self.track, self.set_flow), CanvasHolder(canvas)
        self.inspector = Inspector(self.keys, self.captions)
        self.julia_panel = JuliaPanel(document, self.paths, workers)
        self._connect()

    def select_all(self) -> None:
        self.selection.select_all()
        self.wanted.emit(self.inspector)

    def toggle_guide(self) -> None:
        self.guided = not self.guided
        self._show_timeline()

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
        """The playhead follows, or the next key made there would replace one of the earlier."""
        before = self.keys.timeline
        self.keys.add(scene or self._view_to_key())
        if self.keys.timeline is not before and (key := self.selection.key):
            self.player.place(key.time)

    def insert_key(self, *tracks: str) -> None:
        self.keys.add(self._view_to_key(), self.player.time, tracks or TRACKS)
        self.player.place(self.keys.snapped(self.player.time))

    def insert_following_key(self) -> None:
        if self.keys.add_following(self._view_to_key(), self.player.time):
            self._show_key_on_dive(self.keys.snapped(self.player.time))
            self.wanted.emit(self.inspector)

    def update_keys(self) -> None:
        """With what the user has changed; or, if that is nothing, a lone key takes the frame."""
        scene, key, parts = self._view_to_key(), self.selection.key, self.selection.parts
        if key:
            before = self.player.unflowed(self.player.shown) if self.player.shown else key.scene
            before = key.scene if before == scene and len(parts) == 1 else before
            # A view of the user's own stays, but the playhead's frame goes along with it.
            go_to = self.player.seek if self._document.framed else self.player.place
            self.keys.update(parts, before, scene, self.selection.index)
            if len(parts) == 1 and key.time != self.player.time:
                go_to(key.time)
            else:
                self.player.place(self.player.time)
            if key.follows_dive and len(parts) == 1:
                self._show_key_on_dive(key.time)

    def delete(self) -> bool:
        """Whatever is highlighted. Says whether there was anything."""
        empty = self.selection.empty
        (self.captions if self.selection.caption else self.keys).delete()
        return not empty

    def copy(self) -> None:
        if keys := self.selection.keys():
            copy_keys(keys, self.keys.timeline)

    def cut(self) -> None:
        self.copy()
        self.keys.delete()

    def paste(self) -> None:
        if (copied := copied_keys()).keys:
            self.keys.paste(copied, self.player.time)
        else:
            self.told.emit("There are no keys on the clipboard.")

    def add_title(self, time: float | None = None) -> None:
        """At the playhead, or sooner if the film would end before the title does."""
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
            self.inspector.text.setFocus()
            self.inspector.text.selectAll()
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
        document.started.connect(self._offer_to_steady, Qt.ConnectionType.QueuedConnection)
        document.scene_noted.connect(self._show_scene)
        document.moment_changed.connect(self._mark_unkeyed)
        self.selection.changed.connect(self._show_selection)
        self.keys.refused.connect(self.told)
        self.sound.failed.connect(self.told)
        player.changed.connect(self._show_playhead)
        player.clocked.connect(self.sound.follow)
        player.left.connect(self._offer_to_keep)
        self.track.picked.connect(partial(self.wanted.emit, self.inspector))
        self.track.opened.connect(self._open_caption)
        self.inspector.update_keys.clicked.connect(self.update_keys)
        self._show_playhead()

    def _view_to_key(self) -> Scene:
        return self.player.unflowed(self._document.scene)

    def _show_key_on_dive(self, time: float) -> None:
        """Such a key does not take the view's centre, so the view has to take the key's."""
        self.player.place(time)
        self._document.show_time(time)

    def _offer_to_steady(self) -> None:
        if self._document.timeline.is_outdated:
            words = "This film can have a steadier camera, and colours that stay on their shapes."
            self.offered.emit(words, "Use Them", self._steady)

    def _steady(self) -> None:
        self._document.set_timeline(self._document.timeline.steadied(), "Steady the Film")
        self._document.history.announced.emit("Turned on Steady Camera and Fixed Colours.")

    def _open_caption(self, time: float) -> None:
        if not self.edit_caption():
            self.add_title(time)

    def _show_timeline(self) -> None:
        timeline = self._document.timeline
        aspect = timeline.output.width / timeline.output.height
        self.holder.show_frame(aspect if self.guided and timeline.keys else None)
        self.sound.load(timeline.output.soundtrack)
        if len(timeline.keys) > self._key_count:
            self.wanted.emit(self.panel)
        if timeline.keys and not self._key_count:
            self.wanted.emit(self.inspector)
            if self._in_julia:
                self.wanted.emit(self.julia_panel)
        self._key_count = len(timeline.keys)

    def _show_scene(self, scene: Scene) -> None:
        was_outside, self._in_julia = not self._in_julia, scene.formula.julia is not None
        if self._in_julia and was_outside and not self._document.moment:
            self.wanted.emit(self.julia_panel)
        self._mark_unkeyed()

    def _show_selection(self) -> None:
        if not self.selection.empty:
            self.highlighted.emit()
        self._mark_unkeyed()
        self.changed.emit()

    def _show_playhead(self) -> None:
        self.panel.show_time(self.player.time, self.keys.timeline)
        if not self._document.in_motion:
            self.changed.emit()

    def _unkeyed(self, shown: Scene | None, scene: Scene) -> list[str]:
        if not shown:
            return []
        shown, scene = shown.for_any_view(), scene.for_any_view()
        return [track for track in TRACKS if differs(track, shown, scene)]

    def _mark_unkeyed(self) -> None:
        tracks = self._unkeyed(self.player.shown, self._document.scene)
        tracks = [track for track in tracks if self.selection.keys(track)]
        self.inspector.show_unkeyed(tracks)
        self.track.mark_unkeyed(bool(tracks))

    def _offer_to_keep(self, shown: Scene, changed: Scene, time: float) -> None:
        """The playhead has left a key whose look the user had changed, but not keyed."""
        tracks, timeline = self._unkeyed(shown, changed), self.keys.timeline
        there = [
            index
            for index, key in enumerate(timeline.keys)
            if key.time <= time <= key.departure
            and set(self._unkeyed(timeline.scene_of(key), changed)) & set(tracks) & set(key.tracks)
        ]
        if there and same_place(shown, changed):
            parts = self.selection.parts
            parts = parts if parts.keys() >= {*there} else self.selection.whole(*there)
            keep = partial(self.keys.update, parts, shown, changed, None)
            words = f"Your change of {listed(tracks)} at {clock_text(time, 1)} was not keyed."
            self.offered.emit(words, "Key It", keep)
