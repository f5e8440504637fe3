"""The choices for an export."""

from collections.abc import Collection
from pathlib import Path

from msgspec.structs import asdict
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QLineEdit, QPushButton, QWidget

from qtbrot.errors import InputError
from qtbrot.export.settings import QUALITIES, VideoSettings
from qtbrot.gui.export.choices import FORMATS, MP4, POSTERS, Format, Size, sizes
from qtbrot.gui.export.extras import VideoExtras
from qtbrot.gui.export.names import absolute, file_dialog, unused_path, with_suffix
from qtbrot.gui.export.orders import Order, StillOrder, VideoOrder
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.keys import travel_s
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.entry import Entry
from qtbrot.gui.widgets.form import Form
from qtbrot.gui.widgets.plain import Label
from qtbrot.gui.wording import clock_text, number_text
from qtbrot.motion.output import Output
from qtbrot.motion.timeline import DIVE_SECONDS, Timeline
from qtbrot.scene.numbers import parse_float, parse_whole


class ExportForm(QWidget):
    """A video plays the timeline or, if there is none, dives to the view.

    The size, frame rate and soundtrack of a timeline's video belong to the project.
    """

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._settings = VideoSettings()
        self._dive_s = float(DIVE_SECONDS)
        self._diving = False
        self._output: Output | None = None
        self.format = Choice("Format", {kind: kind.title for kind in FORMATS}, self.choose_format)
        self.preset = Choice("Size", sizes(MP4.kind), self._set_size)
        self.preset.setPlaceholderText("Custom")
        self.across = Entry("Width in pixels", self._set_width)
        self.down = Entry("Height in pixels", self._set_height)
        self.quality = Choice("Quality", QUALITIES, lambda name: self._change(quality=name))
        self.fps = Entry("Frames in each second", self._set_fps)
        self.length = Entry("Length of the dive in seconds", self._set_length)
        self.extras = VideoExtras(self._change, self)
        self._suggested = unused_path(())
        self.file = QLineEdit(str(self._suggested))
        self.file.setAccessibleName("File")
        self.subject = Label(tone="muted")
        browse = QPushButton("Browse…", autoDefault=False)
        browse.clicked.connect(self._browse)

        self._form = Form(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.add("Format", self.format)
        self._form.add("", self.subject)
        self._form.add("Size", self.preset)
        self._form.add("", self.across, Label("\N{MULTIPLICATION SIGN}", "muted"), self.down)
        self._form.add("Quality", self.quality)
        self._form.add("Frame rate", self.fps)
        self._form.add("Seconds", self.length)
        self.extras.add_to(self._form)
        self._form.add("File", self.file, browse)
        document.timeline_changed.connect(self._follow)
        self.choose_format(MP4)

    def choose_format(self, chosen: Format) -> None:
        """Switch format. Size and frame rate follow, unless the user has set their own."""
        settings = self._settings
        self.format.show_value(chosen)
        self.preset.set_titles(sizes(chosen.kind))
        size = settings.width, settings.height
        if any(size == usual.size for usual in FORMATS) or (
            size in POSTERS and chosen.kind == "video"
        ):
            settings = settings.replace(width=chosen.size[0], height=chosen.size[1])
        output = self._project_output()
        if any(settings.fps == usual.fps for usual in FORMATS):
            settings = settings.replace(fps=float(chosen.fps))
        # A GIF keeps its own small size, unless the project has been given a shape or rate.
        if output and (chosen.sound or output.replace(soundtrack=None) != Output()):
            settings = settings.replace(**asdict(output))
        self._settings, self._output = settings, output
        self.file.setText(with_suffix(self.file.text(), chosen))
        self._show()

    def insist_on_dive(self, diving: bool) -> None:
        """Dive to the view even if there is a timeline, at a pace that is comfortable to watch."""
        self._diving = diving
        if diving:
            dive = Timeline.dive_to(self._document.scene, DIVE_SECONDS)
            self._dive_s = max(travel_s(*(key.scene for key in dive.keys)), DIVE_SECONDS)
        self._follow()

    def order(self) -> Order:
        """What has been chosen, for the document as it is now. Raises InputError."""
        for entry in self.findChildren(Entry):
            entry.finish()
            if entry.problem and entry.isVisibleTo(self):
                raise InputError(entry.problem)
        if not self.file.text().strip():
            raise InputError("give the file a name")
        self.file.setText(with_suffix(self.file.text().strip(), self.format.value))
        path = absolute(self.file.text())
        if self.format.value.kind == "still":
            return StillOrder(self._document.scene, self._settings.grid, path)
        return VideoOrder(*self.video(), path)

    def video(self) -> tuple[Timeline, VideoSettings]:
        """The video as far as it has been chosen, without looking at what is still being typed."""
        timeline, settings = self._document.timeline, self._settings
        if self._dives:
            timeline = Timeline.dive_to(self._document.scene, self._dive_s)
        timeline = Timeline(timeline.keys)  # The settings say the rest.
        return timeline, settings if self.format.value.sound else settings.replace(soundtrack=None)

    def suggest_another_name(self, taken: Collection[Path]) -> None:
        """Move on to the next free name, unless the user has chosen their own."""
        if self.file.text() == with_suffix(str(self._suggested), self.format.value):
            self._suggested = unused_path(taken)
            self.file.setText(with_suffix(str(self._suggested), self.format.value))

    @property
    def _dives(self) -> bool:
        return self._diving or not self._document.timeline.duration

    def _project_output(self) -> Output | None:
        """None unless what is being set up is the video of the project's timeline."""
        timeline = self._document.timeline
        ours = self.format.value.kind == "video" and timeline.keys and not self._diving
        return timeline.output if ours else None

    def _follow(self) -> None:
        output = self._project_output()
        if output and output != self._output:
            self._settings = self._settings.replace(**asdict(output))
        self._output = output
        self._show()

    def _set_size(self, size: Size) -> None:
        self._change(width=size[0], height=size[1])

    def _set_width(self, text: str) -> None:
        self._change(width=parse_whole(text, "width"))

    def _set_height(self, text: str) -> None:
        self._change(height=parse_whole(text, "height"))

    def _set_fps(self, text: str) -> None:
        self._change(fps=parse_float(text, "the frame rate"))

    def _set_length(self, text: str) -> None:
        self._dive_s = Timeline.dive_to(self._document.scene, parse_float(text, "length")).duration
        self._show()

    def _change(self, **fields: object) -> None:
        self._settings = self._settings.replace(**fields)
        if (output := self._project_output()) and fields.keys() & asdict(output).keys():
            shown = {name: getattr(self._settings, name) for name in asdict(output)}
            timeline = self._document.timeline.replace(output=Output(**shown))
            self._document.set_timeline(timeline, "Change Video Settings")
        self._show()

    def _show(self) -> None:
        settings, timeline = self._settings, self._document.timeline
        video = self.format.value.kind == "video"
        self.preset.show_value((settings.width, settings.height))
        self.across.show_value(str(settings.width))
        self.down.show_value(str(settings.height))
        self.quality.show_value(settings.quality)
        self.fps.show_value(number_text(settings.fps))
        self.length.show_value(number_text(self._dive_s))
        self._form.show_row(self.fps, video)
        self._form.show_row(self.length, video and self._dives)
        self.extras.show_settings(settings, self.format.value, self._form)
        if not video:
            self.subject.setText("The present view")
        elif not self._dives:
            self.subject.setText(f"The timeline, {clock_text(timeline.duration, 1)} long")
        else:
            self.subject.setText("A dive to the present view")
        self.changed.emit()

    def _browse(self) -> None:
        chosen = self.format.value
        dialog = file_dialog(self, "Export To", self.file.text(), chosen.title, chosen.suffixes)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)  # Asked on export instead.
        dialog.fileSelected.connect(lambda name: self.file.setText(with_suffix(name, chosen)))
        dialog.open()
