"""Keeping background work from delaying the GUI thread."""

import gc
import os
import sys
import threading
from contextlib import suppress
from functools import cache

_NICENESS = 10
_SWITCH_INTERVAL_S = 0.001
_FEW_CORES = 4


def step_back() -> None:
    """Put the calling thread, and the processes that it starts, behind the GUI thread."""
    # Elsewhere a priority belongs to the whole process.
    if sys.platform == "linux":
        with suppress(OSError):
            own = os.getpriority(os.PRIO_PROCESS, os.getpid())
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), own + _NICENESS)


def share_interpreter() -> None:
    """Shorten the wait for the GIL, which the GUI thread meets again after most calls into Qt."""
    sys.setswitchinterval(_SWITCH_INTERVAL_S)


def paint_alone() -> None:
    """Keep Qt from sharing a paint among threads that would have to wait for a core."""
    if (os.cpu_count() or 1) <= _FEW_CORES:
        os.environ.setdefault("QT_NO_GUI_THREADPOOL", "1")


@cache
def exempt_imports() -> None:
    """Spare the collector from walking numba's objects, which would stop every thread."""
    gc.freeze()
