"""The rows of the export form that only videos have, and that most leave alone."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QToolButton, QWidget

from qtbrot.export.settings import parse_frames
from qtbrot.gui import theme
from qtbrot.gui.export.choices import absolute
from qtbrot.gui.export.setup import Setup
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.file_dialogs import soundtrack_dialog
from qtbrot.gui.widgets.form import Form, TextButton
from qtbrot.gui.widgets.text_entry import TextEntry

# The share of a frame's time for which the shutter is open.
_BLURS = {0.0: "None", 0.25: "Light", 0.5: "Natural, as on film", 1.0: "Strong"}
_LOOP_TIP = "Play there and back, unless the video ends where it starts"
_ENDLESS_TIP = "An endless zoom always loops"


class VideoExtras:
    """Calls `change` with the fields of VideoSettings that the user sets."""

    def __init__(self, change: Callable[..., None], parent: QWidget) -> None:
        self._change, self._parent = change, parent
        self.blur = Choice(
            "Motion blur",
            _BLURS,
            lambda share: change(motion_blur=share),
            "Smear fast movement, as a camera's shutter does",
        )
        self.loop = QCheckBox("Seamless loop")
        self.loop.clicked.connect(lambda on: change(loop=on))
        self.exact = QCheckBox("Exact frames")
        self.exact.setToolTip("Compute every frame by itself, which is much slower")
        self.exact.toggled.connect(lambda on: change(exact=on))
        self.frames = TextEntry("Frames to export, counted from 0", self._set_frames)
        self.frames.setPlaceholderText("All, or a range such as 30-59")
        self.soundtrack = TextEntry("An audio file to play with the video", self._set_soundtrack)
        self.soundtrack.setPlaceholderText("None")
        self.browse = TextButton("Choose…", "Pick the audio file")
        self.browse.clicked.connect(self._browse)
        self.scheduler = TextEntry("The address of a Dask scheduler", self._set_scheduler)
        self.scheduler.setPlaceholderText("This computer, or tcp://host:8786")
        self.advanced = QToolButton()
        self.advanced.setCheckable(True)
        self.advanced.setToolTip("Show or hide the frame range, exact frames and the scheduler")
        self.advanced.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.advanced.toggled.connect(lambda: change())

    def add_to(self, form: Form) -> None:
        form.add("Blur", self.blur, self.loop)
        form.add("Sound", self.soundtrack, self.browse)

    def add_advanced_to(self, form: Form) -> None:
        form.addRow("", self.advanced)
        form.add("Frames", self.frames, self.exact)
        form.add("Scheduler", self.scheduler)

    def show_settings(self, setup: Setup, form: Form) -> None:
        settings, chosen = setup.settings, setup.format
        first, last = settings.first_frame, settings.last_frame
        if last is None:
            self.frames.show_value(f"{first}-" if first else "")
        else:
            self.frames.show_value(f"{first}-{last}")
        self.blur.show_value(settings.motion_blur)
        self.soundtrack.show_value(settings.soundtrack or "")
        self.scheduler.show_value(settings.scheduler or "")
        self.loop.setChecked(settings.loop or setup.always_loops)
        self.loop.setEnabled(not setup.always_loops)
        self.loop.setToolTip(_ENDLESS_TIP if setup.always_loops else _LOOP_TIP)
        video, unfolded = chosen.kind == "video", self.advanced.isChecked()
        # What is folded away must not change an export unseen.
        in_use = settings.exact or settings.scheduler or first or last is not None
        self.advanced.setText("Advanced (in use)" if in_use else "Advanced")
        self.advanced.setIcon(theme.icon("chevron-down" if unfolded else "chevron-right"))
        form.show_row(self.blur, video)
        form.setRowVisible(self.advanced, video)
        for entry in self.frames, self.scheduler:
            form.show_row(entry, video and unfolded)
        form.show_row(self.soundtrack, chosen.sound)

    def _set_frames(self, text: str) -> None:
        first, last = parse_frames(text)
        self._change(first_frame=first, last_frame=last)

    def _set_soundtrack(self, text: str) -> None:
        self._change(soundtrack=str(absolute(text.strip())) if text.strip() else None)

    def _set_scheduler(self, text: str) -> None:
        self._change(scheduler=text.strip() or None)

    def _browse(self) -> None:
        dialog = soundtrack_dialog(self._parent, self.soundtrack.text())
        dialog.fileSelected.connect(self._set_soundtrack)
        dialog.open()
