import gc
import threading

import pytest
from gui.census import collect_garbage
from gui.user import User
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication

from qtbrot.gui.export import choices
from qtbrot.gui.theme import apply_theme
from qtbrot.gui.timeline import previews
from qtbrot.gui.window.window import MainWindow
from qtbrot.gui.work import renderer


def pytest_itemcollected(item):
    # The offscreen platform has no window manager, and says so. Any other warning fails a test.
    item.add_marker(pytest.mark.qt_log_ignore("^This plugin does not support", extend=True))


@pytest.fixture(scope="session")
def themed(qapp):
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    apply_theme(qapp)


@pytest.fixture
def launch(qtbot, themed, tmp_path, tmp_path_factory, monkeypatch):
    """Opens windows. Afterwards, closing them must leave no thread at work."""
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))  # Qt's file dialog writes here.
    pictures = tmp_path_factory.mktemp("pictures")  # Exports go here until a test names a folder.
    monkeypatch.setattr(choices, "_pictures_folder", lambda: pictures)
    # On a slow machine, a settled picture would otherwise gain samples in the middle of a test.
    monkeypatch.setattr(renderer, "_IDLE_REFINE_DELAY_MS", 3_600_000)
    monkeypatch.setattr(previews, "_IDLE_MS", 3_600_000)
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: True)
    threads_before, windows = _job_threads(), []

    def open_window():
        window = MainWindow()
        windows.append(window)
        window.resize(900, 660)
        with qtbot.waitExposed(window):
            window.show()
        return User(qtbot, window)

    yield open_window
    for window in windows:
        window.shut_down()
        assert window.workers.tiles.active_threads == 0
        window.deleteLater()
    QApplication.clipboard().clear()  # Offscreen, Qt would free it after Python has gone.
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert _job_threads() == threads_before


@pytest.fixture(autouse=True)
def no_strays():
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    yield
    try:
        collect_garbage()
    finally:
        gc.set_debug(0)


@pytest.fixture
def user(launch):
    return launch()


def _job_threads():
    return {thread for thread in threading.enumerate() if thread.name.startswith("qtbrot-")}
