"""The timeline's panel: buttons, the time and the length, the flow and the track."""

from collections.abc import Callable

from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolBar, QVBoxLayout, QWidget

from qtbrot.gui.timeline.time_entry import TimeEntry
from qtbrot.gui.timeline.track import Track
from qtbrot.gui.widgets.plain import DispensableLabel, Label, Tone
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import number_text
from qtbrot.motion.speed import speed_at
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.numbers import parse_small


class TimelinePanel(QWidget):
    """Its buttons and the track's context menu are filled from the actions."""

    def __init__(self, track: Track, set_flow: Callable[[float], None]) -> None:
        super().__init__()
        self.track = track
        self.toolbar = QToolBar()
        self.toolbar.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self._player = track.editors.player
        self.time = TimeEntry("The playhead's time", self._player.scrub)
        self.length = TimeEntry(
            "The film's length. Another one stretches the keys and captions", self._set_length
        )
        self.speed = DispensableLabel(tone=Tone.MUTED)
        # In a narrow window this gives way first, and then the buttons go into a menu.
        self.speed.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.flow = TextEntry(
            "Flow of the palette through the whole film, in cycles a second",
            lambda text: set_flow(parse_small(text.strip() or "0", "the flow")),
        )
        self.flow.setFixedWidth(self.fontMetrics().horizontalAdvance("-0.00000"))

        header = QHBoxLayout()
        header.setContentsMargins(6, 0, 8, 0)
        header.setSpacing(4)
        header.addWidget(self.toolbar)
        header.addWidget(self.time)
        header.addWidget(Label("/", Tone.MUTED))
        header.addWidget(self.length)
        header.addWidget(self.speed, stretch=1)
        header.addWidget(Label("Flow", Tone.MUTED))
        header.addWidget(self.flow)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(header)
        layout.addWidget(track, stretch=1)

    def show_time(self, now: float, timeline: Timeline) -> None:
        # Playing would overwrite what is being typed.
        if not (self._player.playing and self.time.hasFocus()):
            self.time.show_time(now)
        self.time.setEnabled(bool(timeline.keys))
        self.length.show_time(timeline.duration)
        self.length.setEnabled(bool(timeline.duration))
        words = ""
        if timeline.keys and (speed := round(speed_at(timeline, now), 2)):
            words = f"{abs(speed):.2f} doublings/s {'in' if speed > 0 else 'out'}"
        self.speed.setText(words)
        self.flow.setEnabled(bool(timeline.keys))
        self.flow.show_value(number_text(timeline.flow))

    def _set_length(self, seconds: float) -> None:
        selection = self.track.editors.keys.selection
        selection.frozen = True  # Every key changes, so all would be selected.
        try:
            self._player.stretch_film(seconds)
        finally:
            selection.frozen = False
