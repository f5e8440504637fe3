"""Starting the window. Qt is imported only once it is known to be able to run."""

import signal
import sys
from pathlib import Path

from qtbrot.errors import QtbrotError
from qtbrot.files.opening import open_file
from qtbrot.gui.system import usable_display


def run(file: Path | None) -> int:
    """Show the window until it is closed, and return the exit status. Main thread only."""
    opened = (open_file(file), file) if file else None
    with usable_display():
        try:
            from PySide6.QtWidgets import QApplication
        except ImportError as error:
            raise QtbrotError(
                f"Qt cannot be loaded ({error}); install the system library that this names, "
                "or run: pip install --force-reinstall PySide6-Essentials"
            ) from error
        application = QApplication(sys.argv[:1])

    from qtbrot.gui.theme import apply_theme
    from qtbrot.gui.window.window import MainWindow

    application.setApplicationName("qtbrot")
    application.setDesktopFileName("qtbrot")
    apply_theme(application)
    # Python's own handler cannot run while Qt's loop waits, so Ctrl+C would seem to be ignored.
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    window = MainWindow()
    if opened:
        window.parts.document.load(*opened)
        window.parts.document.history.clear()
    window.parts.compile_after_first_picture()
    window.show()
    try:
        return application.exec()
    finally:
        window.parts.close()
