"""The size and quality that the user last chose, which are kept from one start to the next."""

from contextlib import suppress

import msgspec
from PySide6.QtCore import QByteArray, QObject, Signal

from qtbrot.errors import InputError
from qtbrot.export.settings import VideoSettings
from qtbrot.export.still.picture_size import PictureSize
from qtbrot.gui.export.choices import FORMATS, GIF, PNG, ExportFormat
from qtbrot.gui.model.preferences import Preferences
from qtbrot.scene.value import Value


class ExportHabit(Value, frozen=True):
    """`size` is None until one is chosen. `format` is the title of the last still's."""

    size: PictureSize | None = None
    quality: str = VideoSettings().quality
    format: str = ""

    def __post_init__(self) -> None:
        VideoSettings(quality=self.quality)  # Those check it.


class ExportHabits(QObject):
    """Stills, GIFs and other videos each have their own, since a size for one suits no other."""

    changed = Signal()

    def __init__(self, preferences: Preferences, parent: QObject) -> None:
        super().__init__(parent)
        self._preferences = preferences
        self._habits = {name: self._read(name) for name in map(_name_for, FORMATS)}

    @property
    def still_format(self) -> ExportFormat:
        stills = (each for each in FORMATS if each.kind == "still")
        return next((each for each in stills if each.title == self.of(PNG).format), PNG)

    @property
    def still_size(self) -> PictureSize:
        return self.of(PNG).size or PictureSize(*PNG.size)

    def of(self, chosen: ExportFormat) -> ExportHabit:
        return self._habits[_name_for(chosen)]

    def note(self, chosen: ExportFormat, **fields: object) -> None:
        """Set fields of a format's habit."""
        name, habit = _name_for(chosen), self.of(chosen).replace(**fields)
        if habit != self._habits[name]:
            self._habits[name] = habit
            self._preferences.set(name, QByteArray(msgspec.json.encode(habit)))
            self.changed.emit()

    def _read(self, name: str) -> ExportHabit:
        """One that is damaged reads as none."""
        with suppress(msgspec.MsgspecError, InputError):
            return msgspec.json.decode(self._preferences.blob(name).data(), type=ExportHabit)
        return ExportHabit()


def _name_for(chosen: ExportFormat) -> str:
    return "export_gif" if chosen == GIF else f"export_{chosen.kind}"
