"""Editing the markers, the pulses and the sound's placing, and which of them is highlighted."""

from PySide6.QtCore import QObject, Signal

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.timeline.selection import Selection
from qtbrot.gui.wording import clock_text
from qtbrot.motion.pulse import MAX_PULSES, Pulse
from qtbrot.motion.pulse_targets import target_of
from qtbrot.motion.timeline import MAX_KEYS, Timeline


def pulse_title(pulse: Pulse) -> str:
    return f"{target_of(pulse.setting).title} on the {pulse.source}"


class MusicEditor(QObject):
    """One marker or one pulse can be highlighted, and then no key or caption is.

    `pulse_index` is the pulse whose settings are shown. It stays when something else is clicked.
    """

    changed = Signal()
    """The timeline, the highlight or `pulse_index` changed."""
    highlighted = Signal()
    refused = Signal(str)
    """Why a change was not made."""

    def __init__(self, document: Document, selection: Selection) -> None:
        super().__init__(document)
        self.marker: float | None = None
        """The time of the one that is highlighted."""
        self.pulse_index: int | None = None
        self.is_pulse_highlighted = False
        self._document, self._selection = document, selection
        self._pulses = document.timeline.pulses
        document.timeline_changed.connect(self._follow)
        document.started.connect(self.clear_highlight)
        selection.changed.connect(self._give_way)

    @property
    def timeline(self) -> Timeline:
        return self._document.timeline

    @property
    def pulse(self) -> Pulse | None:
        return None if self.pulse_index is None else self._pulses[self.pulse_index]

    @property
    def has_highlight(self) -> bool:
        return self.marker is not None or self.is_pulse_highlighted

    def highlight_marker(self, time: float) -> None:
        self.marker, self.is_pulse_highlighted = time, False
        self._take_highlight()

    def highlight_pulse(self, index: int) -> None:
        self.marker, self.is_pulse_highlighted, self.pulse_index = None, True, index
        self._take_highlight()

    def clear_highlight(self) -> None:
        if self.has_highlight:
            self.marker, self.is_pulse_highlighted = None, False
            self.changed.emit()

    def delete(self) -> bool:
        """The marker or the pulse that is highlighted. Says whether there was one."""
        if (time := self.marker) is not None:
            self._set_markers({*self.timeline.markers} - {time}, "Delete Marker")
            self._document.history.announced.emit(f"Deleted the marker at {clock_text(time, 2)}.")
        elif self.is_pulse_highlighted:
            self.delete_pulse()
        else:
            return False
        return True

    def add_marker(self, time: float) -> None:
        if len(self.timeline.markers) >= MAX_KEYS:
            self.refused.emit(f"A timeline can have at most {MAX_KEYS:,} markers.")
        else:
            self.put_marker(self.timeline.markers, time, "Add Marker")

    def put_marker(
        self, others: tuple[float, ...], time: float, title: str, gesture: Gesture | None = None
    ) -> None:
        """Have one at a time, highlighted, and besides it only the `others`."""
        self._set_markers({*others, time}, title, gesture)
        self.highlight_marker(time)

    def clear_markers(self) -> None:
        self._set_markers(set(), "Delete Markers")
        self._document.history.announced.emit("Deleted all the markers.")

    def add_pulse(self, pulse: Pulse) -> None:
        if len(self._pulses) >= MAX_PULSES:
            self.refused.emit(f"A timeline can have at most {MAX_PULSES} pulses.")
        else:
            self._set_pulses([*self._pulses, pulse], "Add Pulse")
            self.highlight_pulse(len(self._pulses) - 1)

    def change_pulse(self, gesture: Gesture | None = None, **fields: object) -> None:
        """Set fields of the pulse that is shown, or raise InputError."""
        if (index := self.pulse_index) is not None:
            pulses = list(self._pulses)
            pulses[index] = pulses[index].replace(**fields)
            self._set_pulses(pulses, "Change Pulse", gesture)

    def delete_pulse(self) -> None:
        if (index := self.pulse_index) is not None:
            pulses = list(self._pulses)
            title = pulse_title(pulses.pop(index))
            self._set_pulses(pulses, "Delete Pulse")
            self._document.history.announced.emit(f"Deleted the pulse {title}.")

    def place_sound(self, title: str, **fields: float) -> None:
        """Set the offset or a fade, or raise InputError."""
        sound = self.timeline.sound.replace(**fields)
        self._document.set_timeline(self.timeline.replace(sound=sound), title)

    def _set_markers(self, times: set[float], title: str, gesture: Gesture | None = None) -> None:
        timeline = self.timeline.replace(markers=tuple(sorted(times)))
        self._document.set_timeline(timeline, title, gesture)

    def _set_pulses(self, pulses: list[Pulse], title: str, gesture: Gesture | None = None) -> None:
        self._document.set_timeline(self.timeline.replace(pulses=tuple(pulses)), title, gesture)

    def _take_highlight(self) -> None:
        if not self._selection.empty:
            self._selection.clear()
        self.highlighted.emit()
        self.changed.emit()

    def _give_way(self) -> None:
        if not self._selection.empty:
            self.clear_highlight()

    def _follow(self, timeline: Timeline) -> None:
        """The pulse that an edit or an undo has changed is the one to show."""
        before, self._pulses = self._pulses, timeline.pulses
        if self.marker not in timeline.markers:
            self.marker = None
        if self._pulses != before:
            pairs = enumerate(zip(before, self._pulses, strict=False))
            first_changed = next((i for i, (old, new) in pairs if old != new), len(before))
            self.pulse_index = min(first_changed, len(self._pulses) - 1) if self._pulses else None
            if len(self._pulses) != len(before):
                self.is_pulse_highlighted = False
        self.changed.emit()
