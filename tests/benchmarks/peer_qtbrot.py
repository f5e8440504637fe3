"""The qtbrot half of peers.py: timings through the Engine, in this process."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import partial
from typing import NamedTuple

import numpy as np

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

TINY = 16, 9


class Timing(NamedTuple):
    reference_s: float
    pixels_s: float
    counts: np.ndarray


def scene_of(place):
    return Scene(
        formula=Formula(place["formula"], bailout=float(place["bailout"])),
        view=View(Point(Decimal(place["re"]), Decimal(place["im"])), Decimal(place["zoom"])),
        iterations=place["iterations"],
    )


def timed(work, *arguments):
    started_s = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - started_s, result


def measure(place, size, threads, runs):
    """The best of some runs, each with a new engine, so that no orbit is known beforehand."""
    scene, references_s, pixels_s = scene_of(place), [], []
    with Engine() as engine:
        engine.compute(scene, Grid(*TINY), Job())  # Loads the kernels.
    for _ in range(runs):
        with ThreadPoolExecutor(threads) as pool, Engine(pool) as engine:
            first_s, _ = timed(engine.compute, scene, Grid(*TINY), Job())
            fixed_s, _ = timed(engine.compute, scene, Grid(*TINY), Job())
            whole_s, field = timed(engine.compute, scene, Grid(*size), Job())
        references_s.append(first_s - fixed_s)
        pixels_s.append((whole_s, whole_s - fixed_s))
    return Timing(max(min(references_s), 0), min(pixels_s)[1], field.escape_counts())


def start_up_s(folder):
    """Seconds for a whole `qtbrot render` of a tiny deep picture with a short orbit."""
    flags = ["--re=0", "--im=1", "--zoom=1e20", "--iter=100", "--size=16x9", "--samples=1"]
    command = [sys.executable, "-m", "qtbrot", "render", *flags, "-o", f"{folder}/tiny.npy"]
    run = partial(subprocess.run, command, check=True, capture_output=True)
    return min(timed(run)[0] for _ in range(2))
