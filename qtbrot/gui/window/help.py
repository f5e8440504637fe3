"""The page that lists every gesture and shortcut."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from qtbrot.gui import theme
from qtbrot.gui.canvas.gestures import GESTURES

Shortcuts = dict[str, list[tuple[str, str]]]
"""For each menu, the keys and title of each of its actions."""


class HelpDialog(QDialog):
    def __init__(self, shortcuts: Shortcuts, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Mouse and Keys")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.page = QTextBrowser()
        self.page.setAccessibleName("Gestures and shortcuts")
        self.page.setToolTip("Gestures and shortcuts")
        self.page.setHtml(f"<table cellpadding=3 width=100%>{_rows(shortcuts)}</table>")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.page)
        layout.addWidget(buttons)
        self.resize(520, 600)


def _rows(shortcuts: Shortcuts) -> str:
    sections = {"Mouse": list(GESTURES.items())}
    for menu, rows in shortcuts.items():
        sections[menu] = [(_native(keys), title) for keys, title in rows if keys]
    return "".join(
        f"<tr><td colspan=2><h3 style='color: {theme.ACCENT}'>{title}</h3></td></tr>"
        + "".join(f"<tr><td>{escape(how)}</td><td>{escape(what)}</td></tr>" for how, what in rows)
        for title, rows in sections.items()
        if rows
    )


def _native(keys: str) -> str:
    form = QKeySequence.SequenceFormat.NativeText
    return " or ".join(QKeySequence(one).toString(form) for one in keys.split())
