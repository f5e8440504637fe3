"""Counting what is in memory, so that a leak shows by name."""

import ctypes
import gc
import sys
from collections import Counter
from typing import NamedTuple

import numpy as np
import psutil
from PySide6.QtCore import QObject
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid, ownedByPython

from qtbrot.engine import summaries
from qtbrot.scene.colouring import Plateau


class Census(NamedTuple):
    """`objects` counts qtbrot's by class. Buffers are those of arrays and images.

    The resident size says little: it includes freed memory that each thread's allocator keeps.
    """

    objects: Counter
    qt_objects: int
    buffer_mb: float
    other_heap_mb: float
    resident_mb: float


class _Mallinfo(ctypes.Structure):
    _fields_ = (("counts", ctypes.c_size_t * 10),)


def take_census(window):
    _empty_bounded_caches()
    collect_garbage()
    alive = _alive()
    buffers = _buffer_bytes(alive)
    own = (each for each in alive if str(type(each).__module__).startswith("qtbrot"))
    return Census(
        # Like quantiles, plateaus count as part of their Levels, which bounds their number.
        Counter(type(each).__name__ for each in own if type(each) is not Plateau),
        len(window.findChildren(QObject)) + len(QApplication.topLevelWidgets()),
        buffers / 2**20,
        max(_heap_bytes() - buffers, 0) / 2**20,
        psutil.Process().memory_info().rss / 2**20,
    )


def collect_garbage():
    """Free what the collector was told to save. Any thread may run it, so no QObject may be there.

    One that was destroyed on a worker would have its timers stopped from the wrong thread.
    """
    flags = gc.get_debug()
    gc.collect()
    # Not isinstance, which raises an error for a weak proxy whose object has gone.
    qobjects = (each for each in gc.garbage if issubclass(type(each), QObject))
    strays = [type(each) for each in qobjects if isValid(each) and ownedByPython(each)]
    gc.set_debug(0)
    gc.garbage.clear()
    gc.collect()
    gc.set_debug(flags)
    assert strays == [], f"these need a parent: {strays}"


def _empty_bounded_caches():
    with summaries._lock:
        summaries._kept.clear()  # Its keys hold colourings' programs.
    for name, module in list(sys.modules.items()):
        for value in vars(module).values() if name.startswith("qtbrot") else ():
            if hasattr(type(value), "cache_info") and value.cache_info().maxsize:
                value.cache_clear()


def _alive():
    """The collector lists only what can be part of a cycle. The rest hangs from that."""
    found, fresh = {}, gc.get_objects()
    while fresh:
        found.update((id(each), each) for each in fresh)
        held = gc.get_referents(*fresh)
        fresh = [each for each in held if not gc.is_tracked(each) and id(each) not in found]
    return list(found.values())


def _heap_bytes():
    """What is allocated and not freed, Qt's share included. Only glibc tells; elsewhere it is 0."""
    if sys.platform != "linux" or not (ask := getattr(ctypes.CDLL(None), "mallinfo2", None)):
        return 0
    ask.restype = _Mallinfo
    counts = ask().counts
    return counts[4] + counts[7]  # In mapped blocks, and in arenas.


def _buffer_bytes(alive):
    arrays = (each for each in alive if type(each) is np.ndarray)
    owners = (each.base if type(each.base) is np.ndarray else each for each in arrays)
    images = sum(each.sizeInBytes() for each in alive if type(each) is QImage)
    return images + sum({id(each): each.nbytes for each in owners}.values())
