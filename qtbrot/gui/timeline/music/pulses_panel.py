"""The Pulses panel: starters, the list of pulses, and the settings of one."""

import math
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QSizePolicy, QWidget

from qtbrot.errors import InputError
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.pulse_notices import pulse_notices
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.timeline.music.editor import MusicEditor, pulse_title
from qtbrot.gui.timeline.music.music_panel import button
from qtbrot.gui.timeline.music.starters import STARTERS, Starter
from qtbrot.gui.timeline.time_entry import parse_time
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.form import button_row
from qtbrot.gui.widgets.panels import FormPanel
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.widgets.slider import Slider
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import clock_text, number_text
from qtbrot.motion.pulse import SOURCES, Pulse
from qtbrot.motion.pulse_targets import settings_in, target_of
from qtbrot.scene.numbers import parse_small

_STARTERS_IN_ROW = 3
_LIST_ROWS = 4  # In sight at once. More would push the settings out of a panel of usual height.
_AMOUNT_REACH = 3  # The slider goes this many times a setting's usual amount, either way.
_QUICKEST_DECAY_S = 0.03  # The slider's ends. A decay beyond them can be typed.
_SLOWEST_DECAY_S = 3.0
_LIST_LETTERS = 12  # The least width of the list of settings, whose longest title would not fit.
_INVITATION = "A pulse moves a setting with the music. Add one above, and then change it."


class PulsesPanel(FormPanel):
    def __init__(self, document: Document, editor: MusicEditor) -> None:
        super().__init__()
        self._document, self._editor = document, editor
        self._settings: list[str] = []
        self._add_list_rows()
        self._rows = self._add_pulse_rows()
        self.notice = Label()
        self.notice.setWordWrap(True)
        self._form.addRow(self.notice)
        editor.changed.connect(self._show)
        document.scene_noted.connect(self._show_setting)
        self._show()

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _add_list_rows(self) -> None:
        self.starters = {
            each.title: button(
                each.title, f"Add a pulse: {each.tip.lower()}", partial(self.add, each)
            )
            for each in STARTERS
        }
        buttons = list(self.starters.values())
        for first in range(0, len(buttons), _STARTERS_IN_ROW):
            self._form.addRow(button_row(*buttons[first : first + _STARTERS_IN_ROW]))
        self.pulses = QListWidget()
        self.pulses.setAccessibleName("Pulses")
        self.pulses.setToolTip("The film's pulses. Click one to change it")
        self.pulses.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.pulses.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.pulses.setFixedHeight(_LIST_ROWS * (self.fontMetrics().height() + 2) + 4)
        self.pulses.currentRowChanged.connect(self._pick)
        self.pulses.pressed.connect(lambda index: self._pick(index.row()))
        self._form.addRow(self.pulses)

    def _add_pulse_rows(self) -> list[QWidget]:
        change = self._editor.change_pulse
        self.setting = Choice[str]("What the pulse moves", {}, self._set_setting)
        self.setting.setSizeAdjustPolicy(
            Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.setting.setMinimumContentsLength(_LIST_LETTERS)
        sources = {source: source.capitalize() for source in SOURCES}
        self.source = Choice("What the pulse follows", sources, lambda name: change(source=name))
        self.amount = TextEntry(
            "What the pulse adds at its height",
            lambda text: change(amount=parse_small(text, "the amount")),
        )
        self.amount_slider = Slider("Amount", -_AMOUNT_REACH, _AMOUNT_REACH, self._slide_amount)
        self.decay = TextEntry(
            "Seconds in which the pulse falls to about a third",
            lambda text: change(decay=parse_small(text, "the decay")),
        )
        self.decay_slider = Slider(
            "Decay",
            math.log(_QUICKEST_DECAY_S),
            math.log(_SLOWEST_DECAY_S),
            lambda log, gesture: change(gesture, decay=round(math.exp(log), 2)),
        )
        self.start = TextEntry("When the pulse begins", self._set_start)
        self.end = TextEntry("When the pulse ends", self._set_end)
        self.end.setPlaceholderText("The end")
        self.remove = button("Remove", "Delete this pulse", self._editor.delete_pulse)
        self._form.add("Moves", self.setting)
        self._form.add("Follows", self.source, self.remove)
        self._form.add("Amount", self.amount_slider, self._shorten(self.amount))
        self._form.add("Decay", self.decay_slider, self._shorten(self.decay))
        self._form.add("From", self.start, Label("to", Tone.MUTED), self.end)
        return [self.setting, self.source, self.amount, self.decay, self.start]

    def add(self, starter: Starter) -> None:
        self._editor.add_pulse(starter.pulse_for(self._editor.timeline.music))

    def _pick(self, row: int) -> None:
        if row >= 0:
            self._editor.highlight_pulse(row)

    def _set_setting(self, name: str) -> None:
        """Settings have different units, so the amount starts afresh."""
        if (pulse := self._editor.pulse) and name != pulse.setting:
            self._editor.change_pulse(setting=name, amount=target_of(name).usual_amount)

    def _slide_amount(self, times_usual: float, gesture: Gesture) -> None:
        if pulse := self._editor.pulse:
            amount = round(times_usual, 2) * target_of(pulse.setting).usual_amount
            self._editor.change_pulse(gesture, amount=float(f"{amount:.2g}"))

    def _set_start(self, text: str) -> None:
        if pulse := self._editor.pulse:
            self._set_span(parse_time(text.strip() or "0"), _end_of(pulse))

    def _set_end(self, text: str) -> None:
        if pulse := self._editor.pulse:
            self._set_span(pulse.time, parse_time(text) if text.strip() else None)

    def _set_span(self, first: float, last: float | None) -> None:
        if last is not None and last <= first:
            raise InputError("a pulse must end after it begins")
        self._editor.change_pulse(time=first, seconds=None if last is None else last - first)

    def _show(self) -> None:
        pulse = self._editor.pulse
        self._show_list()
        for control in self._rows:
            self._form.show_row(control, pulse is not None)
        self._show_notice()
        if pulse:
            self._show_setting()
            self.source.show_value(pulse.source)
            self.amount.show_value(number_text(pulse.amount))
            self.amount_slider.show_value(pulse.amount / target_of(pulse.setting).usual_amount)
            self.decay.show_value(number_text(pulse.decay))
            self.decay_slider.show_value(math.log(pulse.decay))
            self.start.show_value(clock_text(pulse.time, 2))
            self.end.show_value("" if (end := _end_of(pulse)) is None else clock_text(end, 2))

    def _show_list(self) -> None:
        titles = [pulse_title(pulse) for pulse in self._editor.timeline.pulses]
        index = self._editor.pulse_index
        with QSignalBlocker(self.pulses):
            if titles != [self.pulses.item(row).text() for row in range(self.pulses.count())]:
                self.pulses.clear()
                self.pulses.addItems(titles)
            self.pulses.setCurrentRow(-1 if index is None else index)
        self._form.setRowVisible(self.pulses, bool(titles))

    def _show_setting(self) -> None:
        """It offers the numbers that the view has, which include its layers' and parameters."""
        if not (self.isVisible() and (pulse := self._editor.pulse)):
            return
        settings = list(dict.fromkeys([*settings_in(self._document.scene), pulse.setting]))
        if settings != self._settings:
            self._settings = settings
            self.setting.set_titles({name: target_of(name).title for name in settings})
        self.setting.show_value(pulse.setting)

    def _show_notice(self) -> None:
        timeline = self._editor.timeline
        if not timeline.pulses:
            self.notice.say(_INVITATION, Tone.MUTED)
        elif not timeline.duration:
            self.notice.say("Pulses show once the timeline has a film to play.", Tone.ACCENT)
        elif self.isVisible():  # Finding them can mean looking at every key.
            settings = VideoSettings(soundtrack=timeline.output.soundtrack)
            self.notice.say("\n".join(pulse_notices(timeline, settings)), Tone.ACCENT)


def _end_of(pulse: Pulse) -> float | None:
    return None if pulse.seconds is None else pulse.time + pulse.seconds
