"""Starting on machines that lack something, and what starting costs."""

import os
import subprocess
import sys

import pytest
from PySide6.QtCore import QObject, Signal

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems need no checks")


def refusal(**settings):
    """What the real command says, in an environment with no display but these settings."""
    unset = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    command = [sys.executable, "-m", "qtbrot"]
    result = subprocess.run(
        command, env=environment | settings, capture_output=True, text=True, timeout=60
    )
    assert result.returncode == 1
    assert len(result.stderr.splitlines()) == 1
    return result.stderr


@linux_only
def test_no_display():
    assert "no display to open the window on" in refusal()


@linux_only
def test_a_wayland_socket_that_cannot_be_looked_at_leaves_x11_to_try(tmp_path):
    message = refusal(XDG_RUNTIME_DIR=str(tmp_path), WAYLAND_DISPLAY="w" * 300)
    assert "no display to open the window on" in message


@linux_only
def test_a_display_that_does_not_answer():
    message = refusal(DISPLAY="not a display")
    assert "does not answer" in message or "apt-get install" in message


@linux_only
def test_every_missing_library_is_named_with_its_package(tmp_path):
    # The loader stops at the first file of the right name, and cannot load an empty one.
    for library in "libxcb-icccm.so.4", "libxcb-keysyms.so.1":
        (tmp_path / library).touch()
    packages = refusal(DISPLAY="not a display", LD_LIBRARY_PATH=str(tmp_path)).split("install")[-1]
    assert {"libxcb-icccm4", "libxcb-keysyms1"} <= set(packages.split())
    assert "libegl1" not in packages


def test_qt_that_cannot_be_imported(tmp_path):
    (tmp_path / "PySide6.py").write_text("raise ImportError('libfoo.so.1: cannot open')")
    message = refusal(QT_QPA_PLATFORM="offscreen", PYTHONPATH=str(tmp_path))
    assert "libfoo.so.1" in message
    assert "pip install" in message


def test_the_window_can_be_built_without_numba():
    code = "import sys, qtbrot.gui.app, qtbrot.gui.window.window; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_pyside_keeps_its_references_to_none_and_true(qapp):
    """Version 6.12.0 loses one for each call, and in the end crashes Python 3.11."""

    class Sender(QObject):
        sent = Signal()

    sender, calls = Sender(), 400
    before = sys.getrefcount(None), sys.getrefcount(True)
    for _ in range(calls):
        sender.setObjectName("sender")
        sender.sent.emit()
    assert sys.getrefcount(None) > before[0] - calls // 2
    assert sys.getrefcount(True) > before[1] - calls // 2
