"""The drop-down list of a caption's fonts."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFileDialog

from qtbrot.errors import InputError
from qtbrot.export.fonts import OWN_FAMILY, find_font, font_families
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.file_dialogs import file_dialog
from qtbrot.gui.widgets.plain import warn
from qtbrot.gui.work.workers import Outcome, Workers

_SUFFIXES = ".ttf", ".otf", ".ttc", ".otc"
_LEAST_LETTERS = 6  # The list's width. A long name must not widen the panel.


class FontPicker(Choice[str]):
    """Lists qtbrot's own font, the installed ones, and the one shown if it is neither."""

    def __init__(self, workers: Workers, on_choose: Callable[[str], None]) -> None:
        super().__init__("The caption's font", {"": OWN_FAMILY}, on_choose)
        self._workers, self._on_choose = workers, on_choose
        self._families: list[str] | None = None
        self._shown = ""
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(_LEAST_LETTERS)

    def show_value(self, value: str | None) -> None:
        if (value or "") != self._shown:
            self._shown = value or ""
            self._fill()

    def choose_file(self) -> None:
        dialog = file_dialog(self.window(), "Font", "", "Fonts", _SUFFIXES)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(self._take_file)
        dialog.open()

    def showEvent(self, event: QShowEvent) -> None:
        if self._families is None:  # Reading them takes a while, and few films have captions.
            self._families = []
            self._workers.start(lambda *_: font_families(), self._take_families)
        super().showEvent(event)

    def _take_families(self, outcome: Outcome[list[str]]) -> None:
        self._families = outcome.value or []
        self._fill()

    def _take_file(self, name: str) -> None:
        path = str(Path(name).absolute())  # The project may be opened from another folder.
        try:
            find_font(path)
            self._on_choose(path)
        except InputError as error:
            warn(self.window(), str(error))

    def _fill(self) -> None:
        titles = {"": OWN_FAMILY}
        titles |= {family: family for family in self._families or () if family != OWN_FAMILY}
        titles.setdefault(self._shown, Path(self._shown).name)
        self.set_titles(titles)
        super().show_value(self._shown)
