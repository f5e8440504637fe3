"""Correcting the tempo and the bars that were found."""

from collections.abc import Callable
from time import monotonic

from PySide6.QtCore import QObject, Signal

from qtbrot.errors import InputError
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.timeline.player import Player
from qtbrot.gui.wording import counted, sentence
from qtbrot.motion.music import Music
from qtbrot.sound.given_tempo import at_given_tempo
from qtbrot.sound.tapping import FEWEST_TAPS, at_tapped_tempo

_LONGEST_TAP_GAP_S = 2.5  # After a longer pause, a tap begins a new run.


class TempoEditor(QObject):
    """Without music its methods do nothing."""

    told = Signal(str)

    def __init__(self, document: Document, player: Player) -> None:
        super().__init__(document)
        self._document, self._player = document, player
        self._taps: list[float] = []
        """Each a time.monotonic()."""
        self._tapping = Gesture()
        self._origin_s: float | None = None
        player.clocked.connect(self._note_clock)

    def set_tempo(self, tempo: float) -> None:
        """In beats a minute. Raises InputError."""
        self._change("Change Tempo", lambda music: at_given_tempo(music, tempo))

    def halve(self) -> None:
        self._try("Halve Tempo", Music.halved)

    def double(self) -> None:
        self._try("Double Tempo", Music.doubled)

    def set_beats_in_bar(self, count: int) -> None:
        self._try("Change Bars", lambda music: music.with_beats_in_bar(count))

    def move_downbeat(self, beats: int) -> None:
        self._try("Move Downbeat", lambda music: music.with_downbeat_moved(beats))

    def begin_bar_at_playhead(self) -> None:
        time = self._player.time + self._document.timeline.sound.offset
        self._try("Move Downbeat", lambda music: music.with_downbeat_near(time))

    def tap(self) -> None:
        """One run of taps is one undo step. During playback they also say where the beats lie."""
        now_s = monotonic()
        if not self._taps or now_s - self._taps[-1] > _LONGEST_TAP_GAP_S:
            self._taps, self._tapping = [], Gesture()
        self._taps.append(now_s)
        if (missing := FEWEST_TAPS - len(self._taps)) > 0:
            self.told.emit(f"Keep tapping on each beat: {counted(missing, 'more tap')}.")
            return
        in_step, offset = self._origin_s is not None, self._document.timeline.sound.offset
        origin_s = self._taps[0] if self._origin_s is None else self._origin_s
        taps = [tap - origin_s + offset for tap in self._taps]
        self._try(
            "Tap Tempo", lambda music: at_tapped_tempo(music, taps, in_step=in_step), self._tapping
        )

    def _note_clock(self, origin_s: float | None) -> None:
        """After a pause or a jump, earlier taps are no longer in step with the sound."""
        self._origin_s, self._taps = origin_s, []

    def _try(
        self, title: str, change: Callable[[Music], Music], gesture: Gesture | None = None
    ) -> None:
        try:
            self._change(title, change, gesture)
        except InputError as error:
            self.told.emit(sentence(str(error)))

    def _change(
        self, title: str, change: Callable[[Music], Music], gesture: Gesture | None = None
    ) -> None:
        timeline = self._document.timeline
        if timeline.music:
            music = change(timeline.music)
            self._document.set_timeline(timeline.replace(music=music), title, gesture)
            if tempo := music.tempo:
                self.told.emit(f"{tempo:.1f} beats a minute, {music.beats_in_bar} to the bar.")
