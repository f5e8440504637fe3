"""Whether the canvas marks the shape of the still that will be exported."""

from PySide6.QtCore import QObject, Signal

from qtbrot.gui.export.habits import ExportHabits


class PrintFrame(QObject):
    changed = Signal(object)
    """The frame's width in heights, or None if it is not shown."""

    def __init__(self, habits: ExportHabits, parent: QObject) -> None:
        super().__init__(parent)
        self.is_shown = False
        self._habits = habits
        habits.changed.connect(self._tell)

    def set_shown(self, shown: bool) -> None:
        if shown != self.is_shown:
            self.is_shown = shown
            self._tell()

    def _tell(self) -> None:
        width, height = self._habits.still_size.pixels
        self.changed.emit(width / height if self.is_shown else None)
