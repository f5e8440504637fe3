"""Colours, style and icons. The chrome is dark and quiet, so that the picture stands out."""

import os

from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from qtbrot.paths import resource

# qtawesome would otherwise pick PyQt where that is installed too.
os.environ["QT_API"] = "pyside6"
import qtawesome

WINDOW = "#22252b"
BASE = "#16181d"
RAISED = "#30343d"
BUTTON = "#272a31"  # Fusion lightens it.
LINE = "#3d424d"
TEXT = "#e3e6ec"
MUTED = "#9aa1af"
DISABLED = "#636975"
ACCENT = "#f5b544"
SELECTION = "#35608f"
ERROR = "#ff8078"

_Role = QPalette.ColorRole
_ROLES = {
    _Role.Window: WINDOW,
    _Role.Base: BASE,
    _Role.AlternateBase: WINDOW,
    _Role.Button: BUTTON,
    _Role.ToolTipBase: RAISED,
    _Role.PlaceholderText: MUTED,
    _Role.Highlight: SELECTION,
    _Role.HighlightedText: TEXT,
    _Role.Accent: ACCENT,
    _Role.Link: ACCENT,
}
_TEXT_ROLES = _Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText

_STYLE = f"""
QMainWindow::separator {{ background: {BASE}; width: 3px; height: 3px; }}
QMainWindow::separator:hover {{ background: {SELECTION}; }}
QMainWindow > QToolBar {{ border-bottom: 1px solid {BASE}; padding: 2px 4px; }}
QToolBar {{ border: none; spacing: 2px; }}
QToolBar::separator {{ background: {LINE}; width: 1px; margin: 5px 6px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 3px; }}
QToolButton:hover {{ background: {RAISED}; }}
QToolButton:focus {{ border-color: {SELECTION}; }}
QToolButton:pressed, QToolButton:checked {{ background: {SELECTION}; }}
QDockWidget {{ color: {MUTED}; font-weight: bold; }}
QDockWidget::title {{ background: {WINDOW}; padding: 6px 10px 2px; }}
QLineEdit {{ background: {BASE}; border: 1px solid {LINE}; border-radius: 3px; padding: 3px; }}
QLineEdit:focus {{ border-color: {ACCENT}; }}
QLineEdit:disabled {{ background: {WINDOW}; border-color: {RAISED}; }}
QLineEdit[invalid="true"] {{ border-color: {ERROR}; color: {ERROR}; }}
QCheckBox::indicator:unchecked {{
    width: 12px; height: 12px; background: {BASE}; border: 1px solid {DISABLED}; border-radius: 2px;
}}
QLabel[tone="muted"] {{ color: {MUTED}; }}
QLabel[tone="error"] {{ color: {ERROR}; }}
QProgressBar {{ background: {BASE}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {ACCENT}; border-radius: 3px; }}
QStatusBar {{ border-top: 1px solid {BASE}; }}
QStatusBar::item {{ border: none; }}
"""


def apply_theme(application: QApplication) -> None:
    palette = QPalette(QColor(RAISED), QColor(WINDOW))
    for role, colour in _ROLES.items():
        palette.setColor(role, QColor(colour))
    for role in _TEXT_ROLES:
        palette.setColor(role, QColor(TEXT))
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(DISABLED))
    application.setStyle("Fusion")
    application.setPalette(palette)
    application.setStyleSheet(_STYLE)
    application.setWindowIcon(QIcon(str(resource("icon.svg"))))


def icon(name: str) -> QIcon:
    """A Material Design icon in the theme's colours."""
    drawn: QIcon = qtawesome.icon(f"mdi6.{name}", color=TEXT, color_disabled=DISABLED)
    return drawn
