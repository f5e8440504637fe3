"""Starting the window. Qt is imported only once it is known to be able to run."""

import os
import signal
import sys
import threading
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path

from qtbrot.errors import QtbrotError
from qtbrot.files.look_store import LOOK_SUFFIX, read_look
from qtbrot.files.opening import is_photograph, open_file, split_choice
from qtbrot.files.project import SUFFIX
from qtbrot.gui.system import usable_display

_LEAVING_S = 0.7  # How long closing waits for work that cannot be cancelled.


def run(file: Path | None, *, console: bool = True) -> int:
    """Show the window until it is closed, and return the exit status. Main thread only.

    With no `console`, it is the window that says why a file does not open.
    """
    opened = None
    notices: list[str] = []
    with nullcontext() if console else suppress(QtbrotError):
        if file and file.suffix.lower() == LOOK_SUFFIX:
            _check_look(file)  # The window lays it over the last view.
        elif file and not is_photograph(file):  # That gives its colours to the last view.
            opened = open_file(file, notices.append), file
    with usable_display():
        try:
            from qtbrot.gui.application import Application
        except ImportError as error:
            raise QtbrotError(
                f"Qt cannot be loaded ({error}); install the system library that this names, "
                "or run: pip install --force-reinstall PySide6-Essentials"
            ) from error
        application = Application(sys.argv[:1])

    from PySide6.QtCore import QTimer

    from qtbrot.gui.model.preferences import Preferences
    from qtbrot.gui.theme import apply_theme
    from qtbrot.gui.window.window import MainWindow

    application.setApplicationName("qtbrot")
    application.setDesktopFileName("qtbrot")
    apply_theme(application, Preferences().theme)
    # Python's own handler cannot run while Qt's loop waits, so Ctrl+C would seem to be ignored.
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    window = MainWindow()
    window.resume(opened)
    if file and notices:  # The first of many entries is shown before any is chosen.
        notices = [each.removeprefix(f"{file.name}: ") for each in notices]
        window.exchange.notices.note(str(split_choice(file)[0]), f"Opened {file.name}", notices)
    application.file_given.connect(window.files.open)
    if file and not (opened and file.suffix.lower() == SUFFIX):
        # Again, now that its notices can be shown and one of its entries can be chosen.
        QTimer.singleShot(0, window, partial(window.files.open, file))
    window.leaving.connect(_limit_leaving)
    window.compile_after_first_picture()
    window.show()
    try:
        return application.exec()
    finally:
        window.shut_down()


def _check_look(file: Path) -> None:
    try:
        read_look(file)
    except OSError as error:
        raise QtbrotError(f"cannot open {file}: {error.strerror}") from error


def _limit_leaving() -> None:
    """Jobs stop when cancelled, but the compiler cannot be interrupted and is not waited for."""
    timer = threading.Timer(_LEAVING_S, os._exit, [0])
    timer.daemon = True
    timer.start()
