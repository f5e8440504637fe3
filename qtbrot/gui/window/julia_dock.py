"""When the Julia panel comes and goes."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.window.arrangement import Arrangement
from qtbrot.gui.window.docks import Docks


class JuliaDock(QObject):
    """Gives the panel a tab while there is a constant to move, behind the tab that is in front.

    Once the user has closed it, it stays closed until the user opens it, even after a restart.
    """

    def __init__(
        self,
        panel: QWidget,
        document: Document,
        docks: Docks,
        arrangement: Arrangement,
        preferences: Preferences,
    ) -> None:
        super().__init__(panel)
        self._panel, self._document, self._docks = panel, document, docks
        self._arrangement, self._preferences = arrangement, preferences
        self._followed = self._situation()
        docks.keep_away_until(panel, self._is_needed)
        docks.dock_of(panel).installEventFilter(self)
        for signal in document.scene_noted, document.timeline_changed, arrangement.changed:
            signal.connect(self._follow)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Hiding a panel, as full screen does, is not closing it.
        if event.type() == QEvent.Type.Close:
            self._preferences.set("julia_panel", "closed")
        elif event.type() == QEvent.Type.Show and self._preferences.julia_panel_is_closed:
            self._preferences.set("julia_panel", "open")
        return False

    def _is_needed(self) -> bool:
        """A film's constants can be moved from any frame whose formula has Julia sets."""
        formula, keys = self._document.scene.formula, self._document.timeline.keys
        if formula.julia:
            return True
        return formula.escapes and any(key.scene.formula.julia for key in keys)

    def _situation(self) -> tuple[bool, bool]:
        return self._is_needed(), self._document.scene.formula.escapes

    def _follow(self) -> None:
        """Only a change counts, so that a panel that was opened by hand stays."""
        if self._arrangement.full_screen or self._situation() == self._followed:
            return
        self._followed = self._situation()
        if not self._is_needed():
            self._docks.put_away(self._panel)
        elif not self._preferences.julia_panel_is_closed:
            self._docks.open_behind(self._panel)
