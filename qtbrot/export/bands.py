"""Sharing work on one picture among the engine's threads, in bands of whole rows."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from functools import partial

from qtbrot.engine.engine import Engine, core_count
from qtbrot.scene.grid import Grid, Tile

_BANDS_FOR_A_CORE = 2  # With more than one, a core that finishes early can take another.

FillBand = Callable[[Tile], None]


def bands_for_cores(grid: Grid, most_pixels: float = math.inf, multiple: int = 1) -> list[Tile]:
    """Just enough bands to keep every core busy, since each costs time with the GIL.

    Each has about `most_pixels` at most, and its height is rounded up to a `multiple`.
    """
    rows = min(grid.height / (_BANDS_FOR_A_CORE * core_count()), most_pixels / grid.width)
    return grid.bands(multiple * math.ceil(rows / multiple))


def start_bands(engine: Engine, bands: Sequence[Tile], fill: FillBand) -> dict[Future[None], Tile]:
    """Queue a task for each band. The caller must see each to its end."""
    return {engine.submit(partial(fill, band)): band for band in bands}


def fill_bands_now(engine: Engine, bands: Sequence[Tile], fill: FillBand) -> None:
    """Fill every band, without waiting behind whatever else the engine has queued.

    The calling thread takes back, from the last, each band that no other thread has begun.
    """
    tasks = start_bands(engine, bands, fill)
    try:
        for task, band in reversed(tasks.items()):
            if task.cancel():
                fill(band)
    finally:  # Even after a failure, no task may outlive the picture that it writes to.
        begun = [task for task in tasks if not task.cancel()]
        for task in wait(begun).done:
            task.result()
