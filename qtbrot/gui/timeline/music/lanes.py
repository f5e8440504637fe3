"""What the pointer does to the markers and the pulses on the track."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QPointF, Signal
from PySide6.QtGui import QPainter, QPalette

from qtbrot.gui.model.history import Gesture
from qtbrot.gui.timeline.dragging import Carry
from qtbrot.gui.timeline.lanes import Lanes
from qtbrot.gui.timeline.music.editor import MusicEditor
from qtbrot.gui.timeline.music.painting import MusicPainting
from qtbrot.gui.timeline.player import Player


class MusicDrag:
    """A drag of a marker or a pulse. To the track it looks like a TrackDrag."""

    box = None
    scrubbing = False

    def __init__(
        self, carry: Carry, on_move: Callable[[QPointF], None], on_click: Callable[[], None]
    ) -> None:
        self.lanes = carry.lanes
        self._carry, self._on_move, self._on_click = carry, on_move, on_click
        self._moved = False

    def move(self, place: QPointF) -> None:
        self._moved |= self._carry.is_far(place)
        if self._moved:
            self._on_move(place)

    def release(self) -> None:
        if not self._moved:
            self._on_click()


class MusicLanes(QObject):
    changed = Signal()
    """They need painting again."""
    pulse_clicked = Signal()

    def __init__(self, editor: MusicEditor, player: Player) -> None:
        super().__init__(editor)
        self.editor, self._player = editor, player
        self.notice = ""
        """Why the Beats lane has no beats."""
        editor.changed.connect(self.changed)

    def say(self, notice: str) -> None:
        if notice != self.notice:
            self.notice = notice
            self.changed.emit()

    def paint(self, painter: QPainter, palette: QPalette, lanes: Lanes) -> None:
        painter.save()
        MusicPainting(painter, palette, lanes, self.editor).paint(self.notice)
        painter.restore()

    def press(self, carry: Carry) -> MusicDrag | None:
        """Highlight the marker or the pulse under the pointer, and return a drag of it."""
        if (time := carry.lanes.marker_at(carry.start)) is not None:
            self.editor.highlight_marker(time)
            move = partial(self._move_marker, carry, time, Gesture())
            return MusicDrag(carry, move, partial(self._player.scrub, time))
        if (index := carry.lanes.pulse_at(carry.start)) is not None:
            self.editor.highlight_pulse(index)
            move = partial(self._move_pulse, carry, index, Gesture())
            return MusicDrag(carry, move, self.pulse_clicked.emit)
        self.editor.clear_highlight()
        return None

    def _move_marker(self, carry: Carry, time: float, gesture: Gesture, place: QPointF) -> None:
        lanes, magnets, x = carry.lanes, carry.magnets, carry.x(time, place)
        if (moved := magnets.on_beat(lanes, x)) is None:
            moved = magnets.heard_at(lanes.scale.time(x))
        others = tuple(each for each in lanes.timeline.markers if each != time)
        self.editor.put_marker(others, moved, "Move Marker", gesture)

    def _move_pulse(self, carry: Carry, index: int, gesture: Gesture, place: QPointF) -> None:
        time, seconds = carry.span(carry.lanes.timeline.pulses[index], place)
        self.editor.change_pulse(gesture, time=time, seconds=seconds)
