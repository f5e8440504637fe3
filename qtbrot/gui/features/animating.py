"""Previewing and editing the timeline."""

from typing import TYPE_CHECKING

from qtbrot.gui.export.extras import soundtrack_dialog
from qtbrot.gui.timeline.clipboard import copied_keys, copy_keys
from qtbrot.gui.timeline.frame_guide import CanvasHolder

if TYPE_CHECKING:
    from qtbrot.gui.window.parts import Parts


class Animating:
    """The frame guide shows while `guided` is set and there are keys."""

    def __init__(self, parts: "Parts") -> None:
        self._parts = parts
        self.guided = True
        parts.window.takeCentralWidget()
        self.holder = CanvasHolder(parts.canvas)
        parts.window.setCentralWidget(self.holder)
        parts.document.timeline_changed.connect(self._show_frame)
        parts.renderer.moment = parts.player.moment
        parts.keys.refused.connect(parts.status.tell)

    def toggle_guide(self) -> None:
        self.guided = not self.guided
        self._show_frame()
        self._parts.state.changed.emit()

    def append_key(self) -> None:
        """The playhead follows, or the next key made there would replace one of the earlier."""
        keys = self._parts.keys
        before = keys.timeline
        keys.add()
        if keys.timeline is not before and keys.selected:
            self._parts.player.place(keys.selected.time)

    def add_key(self, track: str) -> None:
        """On one track, at the playhead."""
        self._parts.keys.add(time=self._parts.player.time, tracks=(track,))

    def copy(self) -> None:
        if keys := self._parts.keys.selection:
            copy_keys(keys)

    def cut(self) -> None:
        self.copy()
        self._parts.keys.delete()

    def paste(self) -> None:
        if keys := copied_keys():
            self._parts.keys.paste(keys, self._parts.player.time)
        else:
            self._parts.status.tell("There are no keys on the clipboard.")

    def choose_soundtrack(self) -> None:
        name = self._parts.document.timeline.output.soundtrack
        dialog = soundtrack_dialog(self._parts.window, name or "")
        dialog.fileSelected.connect(self.set_soundtrack)
        dialog.open()

    def set_soundtrack(self, name: str | None) -> None:
        timeline = self._parts.document.timeline
        timeline = timeline.replace(output=timeline.output.replace(soundtrack=name))
        self._parts.document.set_timeline(timeline, "Change Soundtrack")

    def _show_frame(self) -> None:
        timeline = self._parts.document.timeline
        aspect = timeline.output.width / timeline.output.height
        self.holder.show_frame(aspect if self.guided and timeline.keys else None)
