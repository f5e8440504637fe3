"""What only a process of its own can show: its imports and its answer to signals."""

import os
import signal
import subprocess
import sys

import pytest


def python(code, folder):
    run = subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout.split()


def test_subcommands_never_import_qt(tmp_path):
    code = """
import sys
from qtbrot.cli.main import main
print(main("render --size 8x8 -o a.png".split()))
print(main("video a.png --size 8x8 --duration 0.1 -o a.gif".split()))
print("PySide6" in sys.modules)
"""
    assert python(code, tmp_path) == ["0", "0", "False"]


def test_the_window_starts_without_the_heavy_imports(tmp_path):
    code = """
import sys, types
sys.modules["qtbrot.gui.app"] = types.SimpleNamespace(run=lambda file: print(file) or 7)
from qtbrot.cli.main import main
print(main([]), main(["."]), *{"cyclopts", "rich", "numba", "numpy"} & set(sys.modules))
"""
    assert python(code, tmp_path) == ["None", ".", "7", "7"]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_cancels_and_leaves_the_older_file(tmp_path, number):
    (tmp_path / "a.mp4").write_text("older")
    command = [sys.executable, "-m", "qtbrot", "video", "--duration=9000", "--size=64x36"]
    live = {**os.environ, "TTY_COMPATIBLE": "1", "TTY_INTERACTIVE": "1", "TERM": "xterm"}
    with subprocess.Popen(
        [*command, "-o", "a.mp4"], cwd=tmp_path, env=live, stderr=subprocess.PIPE
    ) as process:
        seen = b""
        while b"Rendering frames" not in seen and (more := process.stderr.read1()):
            seen += more
        process.send_signal(number)
        assert process.stderr.read().endswith(b"qtbrot: cancelled\n")
    assert process.returncode == 130
    assert [path.read_text() for path in tmp_path.iterdir() if path.is_file()] == ["older"]
