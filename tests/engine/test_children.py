"""Compiling in children, which may stall or die, and waiting for other threads."""

import os
import subprocess
import sys
import threading
from concurrent.futures import Future

import psutil
import pytest

from qtbrot.engine import child, compiler, warmup
from qtbrot.engine.job import Job
from qtbrot.engine.waiting import result_of

_PARENT = """
import sys
from qtbrot.engine.child import Child
kept = Child("watching", sys.argv[1])
sys.stdin.read()
"""
_WATCHING = """
import os, pathlib, sys, time
from qtbrot.engine.child import leave_with_parent
leave_with_parent()
assert sys.stdin.read() == ""  # A thread that waited here would hang Windows' loader.
pathlib.Path(sys.argv[1], str(os.getpid())).touch()
time.sleep(600)
"""


@pytest.fixture
def module(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path)])
    return lambda name, code: (tmp_path / f"{name}.py").write_text(code)


@pytest.mark.parametrize(
    ("code", "limit"),
    [
        ("import time; time.sleep(600)", "_STALLED_SECONDS"),
        ("while True: pass", "_LONGEST_LIFE_SECONDS"),
        ("import os; os._exit(3)", None),
    ],
)
def test_a_child_that_stalls_or_dies_is_not_waited_for(module, tmp_path, monkeypatch, code, limit):
    module("stuck", code)
    started = []
    if limit:
        monkeypatch.setattr(child, limit, 0.5)
    monkeypatch.setattr(warmup, "marker", lambda group: tmp_path / "never")
    monkeypatch.setattr(
        compiler, "Child", lambda *_: started.append(child.Child("stuck")) or started[0]
    )
    compiler.Compiler().require(Job(), "shallow")
    assert started[0]._process.poll() is not None


def test_a_child_that_cannot_start_is_done_without(tmp_path, monkeypatch):
    monkeypatch.setattr(warmup, "marker", lambda group: tmp_path / "never")
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    compiling = compiler.Compiler()
    compiling.require(Job(), "shallow")
    assert "shallow" in compiling._ready


def test_a_child_leaves_with_a_parent_that_is_killed(module, tmp_path):
    module("watching", _WATCHING)
    (notes := tmp_path / "notes").mkdir()
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    command = [sys.executable, "-c", _PARENT, notes]
    with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE) as parent:
        while not (written := list(notes.iterdir())):
            assert parent.poll() is None
            threading.Event().wait(0.05)
        watcher = psutil.Process(int(written[0].name))
        parent.kill()
    for _ in range(1200):
        if not _is_alive(watcher):
            break
        threading.Event().wait(0.05)
    assert not _is_alive(watcher)


def _is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_no_wait_for_a_result_is_endless(monkeypatch):
    future, timeouts = Future(), []

    def wait(event, timeout=None):
        timeouts.append(timeout)
        if len(timeouts) == 3:
            future.set_result(7)

    monkeypatch.setattr(threading.Event, "wait", wait)
    assert result_of(future) == 7
    assert len(timeouts) == 3
    assert all(timeouts)
