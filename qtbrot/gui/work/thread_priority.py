"""Keeping background work from delaying the GUI thread.

Rendering fills every core, and the GUI thread then waits in four ways: for a core, for the GIL, for
Qt's painting threads and for the garbage collector. Each function here shortens one of those waits.
"""

import gc
import os
import sys
import threading
from contextlib import suppress
from functools import cache

_NICENESS = 10  # Added to the process's. Linux then gives the GUI thread nine times the share.
_SWITCH_INTERVAL_S = 0.001  # Python's default, 5 ms, is a third of a frame.
_FEW_CORES = 4  # With no more than these, Qt's painting threads would find none free.


def lower_thread_priority() -> None:
    """Put the calling job or pool thread, and any process it starts, behind the GUI thread."""
    # Elsewhere a priority belongs to the whole process.
    if sys.platform == "linux":
        with suppress(OSError):
            own = os.getpriority(os.PRIO_PROCESS, os.getpid())
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), own + _NICENESS)


def shorten_gil_turns() -> None:
    """Shorten the wait for the GIL, which the GUI thread meets again after most calls into Qt.

    Any thread may call.
    """
    sys.setswitchinterval(_SWITCH_INTERVAL_S)


def disable_threaded_painting() -> None:
    """Keep Qt from sharing a paint among threads that would have to wait for a core.

    Call it on the GUI thread, before the first paint.
    """
    if (os.cpu_count() or 1) <= _FEW_CORES:
        os.environ.setdefault("QT_NO_GUI_THREADPOOL", "1")


@cache
def exempt_imports_from_gc() -> None:
    """Spare the collector from walking numba's objects, which would stop every thread.

    Any thread may call, once numba is imported. Only the first call has an effect.
    """
    gc.freeze()
