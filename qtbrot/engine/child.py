"""Child processes, for work that would hold the GIL and make a window stutter."""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import qtbrot
from qtbrot.paths import cache_folder

APART: dict[str, Any]
"""Popen's options for a child that the terminal's Ctrl-C does not reach, and that has no console.

A session of its own would do that too, but Linux then ignores the priority that it inherits.
"""
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    APART = {"process_group": 0}

_PARENT = "QTBROT_PARENT"
_POLL_SECONDS = 0.05
_STALLED_SECONDS = 20  # A child that does no work for this long is taken to hang.
_LEAST_WORK_SECONDS = 0.2  # The processor time that counts as work, since polling takes some.
_LONGEST_LIFE_SECONDS = 900  # Far longer than any group takes, even on a slow computer.


class Child:
    """Runs one of qtbrot's modules, which should call `leave_with_parent`.

    multiprocessing would import the caller's main script again, and cannot start from a daemon.
    In a bundle, the executable is packaging/bundle/launcher.py, which takes the same arguments.
    """

    def __init__(self, module: str, *arguments: str) -> None:
        search_path = os.pathsep.join([str(Path(qtbrot.__file__).parent.parent), *sys.path[1:]])
        given = {"PYTHONPATH": search_path, "QTBROT_CACHE": str(cache_folder())}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", module, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | given | {_PARENT: str(os.getpid())},
            **APART,
        )
        self._started_s = self._worked_at_s = time.monotonic()
        self._work_s = 0.0

    def is_working(self) -> bool:
        """False once it has ended. One that has stalled, or will not finish, is stopped."""
        if self._process.poll() is not None:
            return False
        now_s = time.monotonic()
        if (work_s := self._processor_seconds()) > self._work_s + _LEAST_WORK_SECONDS:
            self._work_s, self._worked_at_s = work_s, now_s
        stalled = now_s - self._worked_at_s > _STALLED_SECONDS
        if stalled or now_s - self._started_s > _LONGEST_LIFE_SECONDS:
            self.stop()
            return False
        return True

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()

    def _processor_seconds(self) -> float:
        """On Windows, an environment's python.exe only starts the real one."""
        import psutil  # Only a launch that has to compile needs it.

        with suppress(psutil.Error):
            process = psutil.Process(self._process.pid)
            inner = process.children() if sys.platform == "win32" else []
            return sum(sum(each.cpu_times()[:2]) for each in (process, *inner))
        return 0.0


def leave_with_parent() -> None:
    """End this process when the one that made it a Child ends, however that happens.

    It polls, since on Windows a thread that waits on a pipe keeps some DLLs from loading.
    """

    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(int(os.environ[_PARENT]))
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_POLL_SECONDS)
        os._exit(1)

    if _PARENT in os.environ:
        threading.Thread(target=watch, daemon=True).start()
