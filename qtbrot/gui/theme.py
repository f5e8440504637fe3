"""Colours, style and icons. The chrome is quiet, so that the picture stands out. GUI thread only.

Read a colour, such as `theme.ACCENT`, when painting: it changes with the theme.
"""

import os
from enum import Enum
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from qtbrot.paths import resource

# qtawesome would otherwise pick PyQt where that is installed too.
os.environ["QT_API"] = "pyside6"
import qtawesome


class ThemeColours(NamedTuple):
    WINDOW: str
    BASE: str
    RAISED: str
    BUTTON: str  # Fusion lightens it.
    LINE: str
    SEAM: str
    TEXT: str
    MUTED: str
    DISABLED: str
    ACCENT: str
    SELECTION: str
    ERROR: str
    FUNCTION: str


# fmt: off
DARK = ThemeColours(
    WINDOW="#22252b", BASE="#16181d", RAISED="#30343d", BUTTON="#272a31", LINE="#3d424d",
    SEAM="#16181d", TEXT="#e3e6ec", MUTED="#9aa1af", DISABLED="#636975", ACCENT="#f5b544",
    SELECTION="#35608f", ERROR="#ff8078", FUNCTION="#7fb8f5",
)
LIGHT = ThemeColours(
    WINDOW="#f1f2f5", BASE="#ffffff", RAISED="#dfe2e8", BUTTON="#eceef2", LINE="#c2c7d0",
    SEAM="#d5d8df", TEXT="#1c1f26", MUTED="#565d6b", DISABLED="#9aa0ab", ACCENT="#a85400",
    SELECTION="#a9c9ef", ERROR="#b3261e", FUNCTION="#1c5fae",
)
# fmt: on


class ThemeChoice(Enum):
    """What the user can choose. The values are saved in the preferences."""

    SYSTEM = "system"
    LIGHT = "light"
    DARK = "dark"


_SCHEMES = {
    ThemeChoice.SYSTEM: Qt.ColorScheme.Unknown,
    ThemeChoice.LIGHT: Qt.ColorScheme.Light,
    ThemeChoice.DARK: Qt.ColorScheme.Dark,
}

_Role = QPalette.ColorRole
_TEXT_ROLES = _Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText

_STYLE = """
QMainWindow::separator {{ background: {SEAM}; width: 3px; height: 3px; }}
QMainWindow::separator:hover {{ background: {SELECTION}; }}
QMainWindow > QToolBar {{ border-bottom: 1px solid {SEAM}; padding: 2px 4px; }}
QToolBar {{ border: none; spacing: 2px; }}
QToolBar::separator {{ background: {LINE}; width: 1px; margin: 5px 2px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 3px; }}
QToolButton:hover {{ background: {RAISED}; }}
QToolButton:focus {{ border-color: {ACCENT}; }}
QToolButton:pressed, QToolButton:checked {{ background: {SELECTION}; }}
QToolButton#qt_toolbar_ext_button {{ padding: 0; background: {DISABLED}; }}
QDockWidget {{ color: {MUTED}; font-weight: bold; }}
QDockWidget::title {{ background: {WINDOW}; padding: 6px 10px 2px; }}
QLineEdit, CodeEdit {{ background: {BASE}; border: 1px solid {LINE}; border-radius: 3px; }}
QLineEdit {{ padding: 3px; }}
QLineEdit:focus, CodeEdit:focus {{ border-color: {ACCENT}; }}
QLineEdit:disabled, CodeEdit:disabled {{ background: {WINDOW}; border-color: {RAISED}; }}
QLineEdit[invalid="true"] {{ border-color: {ERROR}; color: {ERROR}; }}
QCheckBox::indicator:unchecked {{
    width: 12px; height: 12px; background: {BASE}; border: 1px solid {DISABLED}; border-radius: 2px;
}}
QSlider::groove:horizontal {{ background: {LINE}; height: 4px; border-radius: 2px; }}
QSlider::handle:horizontal {{
    background: {MUTED}; width: 12px; margin: -4px 0; border-radius: 6px;
}}
QSlider::handle:horizontal:hover {{ background: {TEXT}; }}
QSlider::handle:horizontal:focus {{ background: {ACCENT}; }}
QSlider::handle:horizontal:disabled {{ background: {LINE}; }}
QSlider:horizontal {{ min-height: 18px; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QLabel[tone="muted"] {{ color: {MUTED}; }}
QLabel[tone="accent"] {{ color: {ACCENT}; }}
QLabel[tone="error"] {{ color: {ERROR}; }}
QProgressBar {{ background: {SEAM}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {ACCENT}; border-radius: 3px; }}
QStatusBar {{ border-top: 1px solid {SEAM}; }}
QStatusBar::item {{ border: none; }}
"""

_choice = ThemeChoice.SYSTEM
_colours = DARK
# Icons are drawn afresh at each paint, so changing these in place recolours them all.
_ink = QColor(DARK.TEXT)
_faint_ink = QColor(DARK.DISABLED)


def __getattr__(name: str) -> str:
    """The colour of that name in the theme in use."""
    if name not in ThemeColours._fields:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    colour: str = getattr(_colours, name)
    return colour


def apply_theme(application: QApplication, choice: ThemeChoice = ThemeChoice.SYSTEM) -> None:
    """Style the application, once. From then on it follows `choose` and the system."""
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(resource("icon.svg"))))
    application.styleHints().colorSchemeChanged.connect(follow_system)
    choose(choice)


def chosen() -> ThemeChoice:
    return _choice


def choose(choice: ThemeChoice) -> None:
    global _choice
    _choice = choice
    hints = QApplication.styleHints()
    hints.setColorScheme(_SCHEMES[choice])  # For the title bar and the system's own dialogs.
    follow_system(hints.colorScheme())


def follow_system(scheme: Qt.ColorScheme) -> None:
    """Take the system's scheme unless the user chose one. Where it has none, dark is used."""
    global _colours
    if _choice is not ThemeChoice.SYSTEM:
        scheme = _SCHEMES[_choice]
    _colours = LIGHT if scheme == Qt.ColorScheme.Light else DARK
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if (style := _STYLE.format(**_colours._asdict())) != application.styleSheet():
        _ink.setRgb(QColor(_colours.TEXT).rgb())
        _faint_ink.setRgb(QColor(_colours.DISABLED).rgb())
        application.setPalette(_palette(_colours))
        application.setStyleSheet(style)


def icon(name: str) -> QIcon:
    """A Material Design icon that follows the theme's colours."""
    drawn: QIcon = qtawesome.icon(f"mdi6.{name}", color=_ink, color_disabled=_faint_ink)
    return drawn


def _palette(colours: ThemeColours) -> QPalette:
    palette = QPalette(QColor(colours.RAISED), QColor(colours.WINDOW))
    roles = {
        _Role.Window: colours.WINDOW,
        _Role.Base: colours.BASE,
        _Role.AlternateBase: colours.WINDOW,
        _Role.Button: colours.BUTTON,
        _Role.ToolTipBase: colours.RAISED,
        _Role.PlaceholderText: colours.MUTED,
        _Role.Highlight: colours.SELECTION,
        _Role.HighlightedText: colours.TEXT,
        _Role.Accent: colours.ACCENT,
        _Role.Link: colours.ACCENT,
    }
    for role, colour in roles.items():
        palette.setColor(role, QColor(colour))
    for role in _TEXT_ROLES:
        palette.setColor(role, QColor(colours.TEXT))
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(colours.DISABLED))
    return palette
