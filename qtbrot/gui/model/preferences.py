"""What is remembered from one start to the next."""

import os
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QByteArray, QObject, QSettings

from qtbrot.gui.theme import ThemeChoice
from qtbrot.paths import data_folder

_MAX_RECENT = 9  # Files: few enough for a short menu.
_MOST_SPEED = 100  # Times the usual flying speed. A higher value is taken to be damaged.


class Preferences:
    """Qt merges the changes of several programs. A damaged value reads as its default."""

    def __init__(self, parent: QObject | None = None) -> None:
        path = str(data_folder() / "window.ini")
        self._settings = QSettings(path, QSettings.Format.IniFormat, parent)

    @property
    def theme(self) -> ThemeChoice:
        with suppress(ValueError):
            return ThemeChoice(str(self._settings.value("theme")))
        return ThemeChoice.SYSTEM

    @property
    def unskewing(self) -> bool:
        return bool(self._settings.value("unskewing") != "manual")

    @property
    def julia_panel_is_closed(self) -> bool:
        return bool(self._settings.value("julia_panel") == "closed")

    @property
    def flying_speed(self) -> float:
        """As a multiple of the usual."""
        with suppress(ValueError):
            if 0 < (speed := float(str(self._settings.value("flying_speed")))) <= _MOST_SPEED:
                return speed
        return 1.0

    @property
    def export_folder(self) -> Path | None:
        name = self._settings.value("export_folder")
        return Path(name) if isinstance(name, str) and os.path.isdir(name) else None  # noqa: PTH112

    @property
    def last_project(self) -> Path | None:
        """The file of the project that was open last, if it had one."""
        name = self._settings.value("last_project")
        return Path(name) if isinstance(name, str) and name else None

    @property
    def recent(self) -> list[Path]:
        """The files last opened or saved, in any window, newest first."""
        return [Path(name) for name in self.texts("recent")]

    def add_recent(self, path: Path) -> None:
        paths = dict.fromkeys([path.absolute(), *self.recent])
        self.set("recent", [str(each) for each in paths][:_MAX_RECENT])

    def texts(self, name: str) -> list[str]:
        """A list, as any window last wrote it."""
        self._settings.sync()
        texts = self._settings.value(name, [], list)
        return [str(text) for text in texts if text] if isinstance(texts, list) else []

    def blob(self, name: str) -> QByteArray:
        value = self._settings.value(name)
        return value if isinstance(value, QByteArray) else QByteArray()

    def set(self, name: str, value: str | list[str] | QByteArray) -> None:
        self._settings.setValue(name, value)
        self._settings.sync()
