"""The rows in which an export is set up."""

from collections.abc import Collection
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QLineEdit, QWidget

from qtbrot.errors import InputError
from qtbrot.export.settings import QUALITIES
from qtbrot.gui.export.choices import (
    FORMATS,
    MP4,
    PRESETS,
    ExportFormat,
    ExportPreset,
    absolute,
    format_of,
    unused_path,
    with_suffix,
)
from qtbrot.gui.export.extras import VideoExtras
from qtbrot.gui.export.habits import ExportHabits
from qtbrot.gui.export.orders import Order, StillOrder, VideoOrder
from qtbrot.gui.export.print_frame import PrintFrame
from qtbrot.gui.export.setup import Setup
from qtbrot.gui.export.size_rows import SizeRows
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.file_dialogs import file_dialog
from qtbrot.gui.widgets.form import Form, TextButton
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import clock_text, number_text, speed_text
from qtbrot.scene.numbers import parse_float, parse_small


class ExportForm(QWidget):
    """Shows `setup`, and adds the file's name to it."""

    refused = Signal(str)
    """Why a choice from a list could not be had."""

    def __init__(
        self, document: Document, preferences: Preferences, habits: ExportHabits, frame: PrintFrame
    ) -> None:
        super().__init__()
        self._document, self._preferences = document, preferences
        self.setup = Setup(document, habits, self)
        presets = {preset: preset.title for preset in PRESETS}
        self.preset = Choice("Preset", presets, self._choose_preset, "Settings for a purpose")
        self.preset.setPlaceholderText("Custom")
        formats = {kind: kind.title for kind in FORMATS}
        self.format = Choice("Format", formats, self.choose_format, "The kind of picture or video")
        self.size_rows = rows = SizeRows(self.setup, frame, self._refuse)
        self.sizes, self.across, self.down = rows.sizes, rows.across, rows.down
        self.quality = Choice(
            "Quality", QUALITIES, self._set_quality, "Better is smoother and slower"
        )
        self.fps = TextEntry("Frames in each second", self._set_fps)
        self.length = TextEntry("Length of the whole video in seconds", self._set_length)
        self.speed = TextEntry("Speed of the dive in doublings of zoom a second", self._set_speed)
        self.flow = TextEntry("Flow of the palette in cycles a second", self._set_flow)
        self.extras = VideoExtras(self.setup.change, self)
        self._suggested = unused_path(preferences.export_folder, document.path, ())
        self.file = QLineEdit(str(self._suggested))
        self.file.setAccessibleName("File")
        self.file.setToolTip("Where the export is written")
        self.file.textEdited.connect(self._follow_suffix)
        self.subject = Label(tone=Tone.MUTED)
        browse = TextButton("Browse…", "Pick the folder and the name")
        browse.clicked.connect(self._browse)

        self._form = Form(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.add("", self.subject)
        self._form.add("Preset", self.preset)
        self._form.add("Format", self.format)
        self.size_rows.add_to(self._form)
        self._form.add("Quality", self.quality)
        self._form.add("Frame rate", self.fps)
        self._form.add("Seconds", self.length)
        self._form.add("Speed", self.speed, Label("doublings a second", Tone.MUTED))
        self._form.add("Flow", self.flow, Label("palette cycles a second", Tone.MUTED))
        self.extras.add_to(self._form)
        self._form.add("File", self.file, browse)
        self.extras.add_advanced_to(self._form)
        self.setup.changed.connect(self._show)
        document.scene_noted.connect(self._follow_scene)
        self.choose_format(MP4)

    def choose_format(self, chosen: ExportFormat) -> None:
        self.file.setText(with_suffix(self.file.text(), chosen))
        self.setup.choose_format(chosen)

    def order(self) -> Order:
        """What has been chosen, for the document as it is now. Raises InputError."""
        self.finish_typing()
        if not self.file.text().strip():
            raise InputError("give the file a name")
        self._take_name(self.file.text().strip())
        path = absolute(self.file.text())
        if self.setup.format.kind == "still":
            grid, bit_depth = self.setup.settings.grid, self.setup.format.bit_depth
            return StillOrder(self._document.picture, grid, path, bit_depth, self.setup.size.dpi)
        return VideoOrder(*self.setup.video(), path)

    def finish_typing(self) -> None:
        """Take whatever is being typed, or raise InputError."""
        for entry in self.findChildren(TextEntry):
            entry.finish()
            if entry.problem and entry.isVisibleTo(self):
                raise InputError(entry.problem)

    def suggest_another_name(self, taken: Collection[Path]) -> None:
        """Move on to the next free name, unless the user has chosen their own."""
        if self.file.text() == with_suffix(str(self._suggested), self.setup.format):
            self._suggest_name(taken)

    def forget_project(self, taken: Collection[Path]) -> None:
        """Start afresh for another project, with a name that is not taken."""
        self.setup.forget_project()
        self._suggest_name(taken)

    def _suggest_name(self, taken: Collection[Path]) -> None:
        self._suggested = unused_path(self._preferences.export_folder, self._document.path, taken)
        self.file.setText(with_suffix(str(self._suggested), self.setup.format))

    def _refuse(self, error: InputError) -> None:
        self._show()
        self.refused.emit(str(error))

    def _choose_preset(self, preset: ExportPreset) -> None:
        self.file.setText(with_suffix(self.file.text(), preset.format))
        self.setup.choose_preset(preset)

    def _follow_suffix(self, name: str) -> None:
        if (meant := format_of(name.strip(), self.setup.format)) != self.setup.format:
            self.setup.choose_format(meant)

    def _take_name(self, name: str) -> None:
        self._follow_suffix(name)
        self.file.setText(with_suffix(name, self.setup.format))

    def _set_quality(self, quality: str) -> None:
        self.setup.change(quality=quality)

    def _set_fps(self, text: str) -> None:
        self.setup.change(fps=parse_small(text, "the frame rate"))

    def _set_length(self, text: str) -> None:
        self.setup.set_dive_length(parse_float(text, "length"))

    def _set_speed(self, text: str) -> None:
        self.setup.set_dive_speed(parse_small(text, "the speed"))

    def _set_flow(self, text: str) -> None:
        self.setup.set_dive_flow(parse_small(text.strip() or "0", "the flow"))

    def _follow_scene(self) -> None:
        if self.isVisible():
            self._show_dive()

    def _show_dive(self) -> None:
        setup = self.setup
        dives = setup.format.kind == "video" and setup.dives
        for entry in self.length, self.speed, self.flow:
            self._form.show_row(entry, dives)
        if dives:
            speed = setup.dive_speed
            self.length.show_value(number_text(round(setup.dive_s, 3)))
            self.speed.show_value(speed_text(speed or 0))
            self.speed.setEnabled(speed is not None)
            self.flow.show_value(number_text(setup.dive_flow))

    def _show(self) -> None:
        settings, timeline = self.setup.settings, self._document.timeline
        video = self.setup.format.kind == "video"
        self.format.show_value(self.setup.format)
        holding = (each for each in PRESETS if each.holds(self.setup.format, settings))
        self.preset.show_value(next(holding, None))
        self._form.show_row(self.preset, video)
        self.size_rows.show_size(self._form)
        self.quality.show_value(settings.quality)
        self.fps.show_value(number_text(settings.fps))
        self._form.show_row(self.fps, video)
        self._show_dive()
        self.extras.show_settings(self.setup, self._form)
        if not video:
            self.subject.setText("The present view")
        elif not self.setup.dives:
            self.subject.setText(f"The timeline, {clock_text(timeline.duration, 1)} long")
        else:
            self.subject.setText("A dive to the present view")

    def _browse(self) -> None:
        chosen = self.setup.format
        dialog = file_dialog(self, "Export To", self.file.text(), chosen.title, chosen.suffixes)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)  # Asked on export instead.
        dialog.fileSelected.connect(self._take_name)
        dialog.open()
