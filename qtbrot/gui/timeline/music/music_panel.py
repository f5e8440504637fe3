"""The Music panel: the soundtrack, its tempo and bars, its place in the film, and fitting to it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QBoxLayout, QSizePolicy, QWidget

from qtbrot.gui.timeline.music.editor import MusicEditor
from qtbrot.gui.timeline.music.fitting import SongFitter
from qtbrot.gui.timeline.music.listening import Listener
from qtbrot.gui.timeline.music.tempo import TempoEditor
from qtbrot.gui.timeline.time_entry import parse_time
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.form import TextButton, button_row
from qtbrot.gui.widgets.meter import Meter
from qtbrot.gui.widgets.panels import FormPanel
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import clock_text, counted, number_text
from qtbrot.scene.numbers import parse_float

_USUAL_BARS = range(2, 8)  # The beats in a bar that the list offers.
_INVITATION = "Choose a soundtrack, or drop one on the window."


def button(text: str, tip: str, run: Callable[[], object]) -> TextButton:
    made = TextButton(text, tip)
    made.clicked.connect(lambda: run())
    return made


class MusicPanel(FormPanel):
    def __init__(
        self,
        editor: MusicEditor,
        tempo: TempoEditor,
        listener: Listener,
        fitter: SongFitter,
        choose_soundtrack: Callable[[], None],
    ) -> None:
        super().__init__()
        self._editor, self._listener, self._fitter = editor, listener, fitter
        self._add_soundtrack_rows(choose_soundtrack)
        self._add_beat_rows(tempo)
        self._add_placement_rows()
        self._add_fitting_rows()
        for signal in editor.changed, listener.changed, fitter.task.changed:
            signal.connect(self._show)
        self._show()

    def _add_soundtrack_rows(self, choose_soundtrack: Callable[[], None]) -> None:
        self.name = Label()
        # A long name is cut short, and does not widen the panel.
        self.name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.choose = button("Choose…", "Choose the soundtrack", choose_soundtrack)
        self.status = Label(tone=Tone.MUTED)
        self.status.setWordWrap(True)
        self.find_beats = button(
            "Find Beats", "Listen again, and give up any corrections", self._listener.find_afresh
        )
        self.meter = Meter(QBoxLayout.Direction.TopToBottom)
        self.cancel = button("Cancel", "Stop this work", self._cancel)
        self._meter_row = button_row(self.meter, self.cancel)
        for row in button_row(self.name, self.choose), self._meter_row:
            row.setStretch(0, 1)
            self._form.addRow(row)
        self._form.addRow(self.status)

    def _add_beat_rows(self, tempo: TempoEditor) -> None:
        self.tempo = TextEntry(
            "The tempo in beats a minute. Typing one makes the beats even",
            lambda text: tempo.set_tempo(parse_float(text, "the tempo")),
        )
        self.halve = button("Halve", "Keep every other beat", tempo.halve)
        self.double = button("Double", "Add a beat between each two", tempo.double)
        self.tap = TextButton("Tap", "Tap on each beat while the film plays (Shift+T)")
        self.tap.pressed.connect(tempo.tap)  # A tap is when the button goes down.
        self.beats_in_bar = Choice[int]("The beats in a bar", {}, tempo.set_beats_in_bar)
        move = tempo.move_downbeat
        self.earlier = button("Earlier", "Begin each bar a beat earlier", partial(move, -1))
        self.later = button("Later", "Begin each bar a beat later", partial(move, 1))
        self.here = button(
            "Here", "Begin a bar at the beat nearest the playhead", tempo.begin_bar_at_playhead
        )
        self._form.add("Tempo", self.tempo, self.find_beats)
        self._form.add("", self.halve, self.double, self.tap)
        self._form.add("Bar", self.beats_in_bar)
        self._form.add("Downbeat", self.earlier, self.later, self.here)

    def _add_placement_rows(self) -> None:
        def entry(name: str, title: str, field: str) -> TextEntry:
            def commit(text: str) -> None:
                self._editor.place_sound(title, **{field: parse_time(text.strip() or "0")})

            return TextEntry(name, commit)

        self.offset = entry(
            "The time in the sound at which the film begins. Below 0, it begins in silence",
            "Change Sound's Offset",
            "offset",
        )
        self.fade_in = entry("Seconds in which the sound fades in", "Fade Sound In", "fade_in")
        self.fade_out = entry("Seconds in which the sound fades out", "Fade Sound Out", "fade_out")
        self._form.add("Offset", self.offset, Label("s into the sound", Tone.MUTED))
        self._form.add("Fade in", self.fade_in, Label("out", Tone.MUTED), self.fade_out)

    def _add_fitting_rows(self) -> None:
        self.fit = button(
            "Fit to Song",
            "Make the film as long as the song, and land the dive on its last bar",
            self._fitter.fit_to_song,
        )
        self.fit_within = button(
            "Fit Within Length",
            "Keep the film's length, and land the dive on the last bar within it",
            self._fitter.fit_within_length,
        )
        self._form.addRow(button_row(self.fit, self.fit_within))

    def _cancel(self) -> None:
        (self._listener if self._listener.task.progress else self._fitter).task.cancel()

    def _show(self) -> None:
        timeline = self._editor.timeline
        music, soundtrack, sound = timeline.music, timeline.output.soundtrack, timeline.sound
        tempo = music.tempo if music else None
        self.name.setText(Path(soundtrack).name if soundtrack else "No soundtrack")
        self.name.setToolTip(soundtrack or "")
        self._show_status()
        self.tempo.show_value(number_text(round(tempo, 2)) if tempo else "")
        counts = sorted({*_USUAL_BARS, *([music.beats_in_bar] if music else [])})
        if len(counts) != self.beats_in_bar.count() or len(counts) > len(_USUAL_BARS):
            self.beats_in_bar.set_titles({count: counted(count, "beat") for count in counts})
        self.beats_in_bar.show_value(music.beats_in_bar if music and tempo else None)
        self.offset.show_value(number_text(sound.offset))
        self.fade_in.show_value(number_text(sound.fade_in))
        self.fade_out.show_value(number_text(sound.fade_out))
        _enable(soundtrack, self.find_beats)
        _enable(soundtrack or music, self.offset, self.fade_in, self.fade_out)
        _enable(music, self.tempo, self.tap, self.fit)
        _enable(music and timeline.duration, self.fit_within)
        _enable(tempo, self.halve, self.double, self.beats_in_bar)
        _enable(tempo, self.earlier, self.later, self.here)

    def _show_status(self) -> None:
        progress = self._listener.task.progress or self._fitter.task.progress
        self.meter.show_progress(progress)
        self._form.setRowVisible(self._meter_row, progress is not None)
        self._form.setRowVisible(self.status, progress is None)
        if notice := self._listener.notice:
            self.status.say(notice, Tone.ACCENT)
        elif music := self._editor.timeline.music:
            words = f"{clock_text(music.seconds)}, {counted(len(music.bars), 'bar')}"
            self.status.say(words, Tone.MUTED)
        else:
            self.status.say(_INVITATION, Tone.MUTED)


def _enable(condition: object, *controls: QWidget) -> None:
    for control in controls:
        control.setEnabled(bool(condition))
