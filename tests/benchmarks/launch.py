"""Seconds from starting `qtbrot` to its window and to its picture, as seen on the screen.

    python tests/benchmarks/launch.py [--runs N]

It starts an Xvfb of its own and watches its pixels, so the program needs no hooks. Each run is a
first launch, with an empty kernel cache, and then a later one with the cache that the first left.
"""

import argparse
import os
import signal
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from PIL import ImageGrab

COMMAND = Path(sysconfig.get_path("scripts")) / "qtbrot"
SCREEN = "1366x768x24"
MIDDLE = 400, 200, 800, 420  # Inside the canvas, round its caption.
POLL_S = 0.03
GIVE_UP_S = 120
TARGETS_S = {("first", "window"): 2, ("first", "picture"): 10, ("later", "picture"): 2}


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            # A compiler that was left running would slow the next launch.
            for child in children(process.pid):
                with suppress(ProcessLookupError):
                    os.kill(child, signal.SIGKILL)
            process.terminate()


def children(pid):
    listing = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True)
    return [int(child) for child in listing.stdout.split()]


@contextmanager
def black_screen():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", SCREEN, "-br", "-noreset"]
    with running(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{server.stdout.readline().strip()}"


def showing(display):
    """What the middle of the screen holds: nothing, the window, a caption or the picture."""
    pixels = np.asarray(ImageGrab.grab(MIDDLE, xdisplay=display))[::2, ::2]
    if (np.ptp(pixels, axis=2) > 60).mean() > 0.1:
        return "picture"
    if pixels.max() > 150:
        return "caption"
    return "window" if pixels.any() else None


def launch(folder):
    """The seconds until each thing first showed."""
    seen = {}
    with black_screen() as display:
        settings = {
            "DISPLAY": display,
            "QT_QPA_PLATFORM": "xcb",
            "QTBROT_CACHE": f"{folder}/cache",
            "QTBROT_DATA": f"{folder}/data",
        }
        started_s = time.perf_counter()
        with running([COMMAND], env=os.environ | settings) as app:
            while "picture" not in seen:
                time.sleep(POLL_S)
                thing, elapsed_s = showing(display), time.perf_counter() - started_s
                if app.poll() is not None or elapsed_s > GIVE_UP_S:
                    sys.exit("qtbrot showed no picture")
                if thing:
                    seen = {"window": elapsed_s, thing: elapsed_s} | seen
    return seen


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=3)
    times = {}
    for _ in range(parser.parse_args().runs):
        with tempfile.TemporaryDirectory() as folder:
            for kind in "first", "later":
                for thing, seconds in launch(folder).items():
                    times.setdefault((kind, thing), []).append(seconds)

    print(f"{'launch':8}{'until':9}{'median':>7}{'worst':>7}{'target':>8}")
    for (kind, thing), seconds in times.items():
        median, target = statistics.median(seconds), TARGETS_S.get((kind, thing), "")
        print(f"{kind:8}{thing:9}{median:7.2f}{max(seconds):7.2f}{target:>8}")
    on_time = all(statistics.median(times[what]) <= limit for what, limit in TARGETS_S.items())
    return 0 if on_time and ("first", "caption") in times else 1


if __name__ == "__main__":
    sys.exit(main())
