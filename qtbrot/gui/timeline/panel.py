"""The timeline's panel: buttons, the clock, the flow and the track."""

from collections.abc import Callable

from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolBar, QVBoxLayout, QWidget

from qtbrot.gui.timeline.track import Track
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import clock_text, number_text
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
        self.clock = Label(tone=Tone.MUTED)
        # In a narrow window this gives way first, and then the buttons go into a menu.
        self.clock.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.flow = TextEntry(
            "Flow of the palette through the whole film, in cycles a second",
            lambda text: set_flow(parse_small(text.strip() or "0", "the flow")),
        )
        self.flow.setFixedWidth(self.fontMetrics().horizontalAdvance("-0.00000"))

        header = QHBoxLayout()
        header.setContentsMargins(6, 0, 8, 0)
        header.addWidget(self.toolbar)
        header.addWidget(self.clock, stretch=1)
        header.addWidget(Label("Flow", Tone.MUTED))
        header.addWidget(self.flow)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(header)
        layout.addWidget(track, stretch=1)

    def show_time(self, now: float, timeline: Timeline) -> None:
        words = f"{clock_text(now, 2)} / {clock_text(timeline.duration, 2)}"
        if timeline.keys and (speed := round(speed_at(timeline, now), 2)):
            words += f"  ·  {abs(speed):.2f} doublings/s {'in' if speed > 0 else 'out'}"
        self.clock.setText(words)
        self.flow.setEnabled(bool(timeline.keys))
        self.flow.show_value(number_text(timeline.flow))
