"""What Windows and macOS need of the window, as far as any system can show it."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenuBar

import qtbrot.gui
from qtbrot.gui.work.pool import new_pool

_FROM_FINDER = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication, QMessageBox
from qtbrot.cli.main import window
from qtbrot.gui.window.window import MainWindow

def look(self):
    print(*(box.text() for box in self.findChildren(QMessageBox)), sep="\\n")
    QApplication.sendEvent(QApplication.instance(), QFileOpenEvent("place.txt"))
    print(self.document.scene.view.zoom)
    QApplication.exit()

MainWindow.compile_after_first_picture = lambda self: QTimer.singleShot(0, lambda: look(self))
sys.argv[1:] = ["missing.kfr"]
window()
"""


def test_with_no_console_the_window_reports_a_bad_file_and_takes_finders(tmp_path):
    (tmp_path / "place.txt").write_text("Re: -0.75\nIm: 0.1\nZoom: 250")
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    command = [sys.executable, "-c", _FROM_FINDER]
    out = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    refusal, zoom = out.strip().splitlines()
    assert "missing.kfr" in refusal
    assert float(zoom) > 100


def test_a_native_menu_bar_has_no_key_twice(launch, monkeypatch):
    monkeypatch.setattr(QMenuBar, "isNativeMenuBar", lambda _: True)
    menus = launch().window.menus
    keys = [k.toString() for m in menus.menus.values() for a in m.actions() for k in a.shortcuts()]
    assert "Ctrl+S" in keys
    assert "Ctrl+C" not in keys
    assert len(keys) == len(set(keys))
    for title in "Copy Location", "Copy Keys":
        assert menus.actions[title].shortcut() == QKeySequence("Ctrl+C")


def test_no_sentence_names_ctrl_outright():
    named = [
        node.value
        for source in Path(qtbrot.gui.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(source.read_bytes()))
        if isinstance(node, ast.Constant) and "Ctrl" in str(node.value) and source.stem != "wording"
    ]
    assert [text for text in named if not re.fullmatch(r"([A-Z]\w*[+ ]?)+", text)] == []


def test_pool_threads_have_room_to_load_kernels(qapp):
    assert new_pool(qapp).stackSize() >= 8 << 20
