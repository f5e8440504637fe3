"""How the real window keeps up with a flight, as a Markdown table.

    python tests/benchmarks/window.py [--seconds S]

It starts an Xvfb of its own, holds the left button on a 1280x720 canvas, and moves the pointer 125
times a second. A move's latency runs from when it was due until a view that it steered has been
painted and flushed. A stall is the time between two beats of a 4 ms timer.
"""

import argparse
import math
import os
import statistics
import subprocess
import tempfile
import time
import tomllib
from contextlib import contextmanager, nullcontext
from decimal import Decimal
from pathlib import Path

import numpy as np
from launch import running
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPointF, QSize, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from qtbrot.engine import warmup
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.export.picture import render_picture
from qtbrot.export.settings import VideoSettings
from qtbrot.gui.export.orders import VideoOrder
from qtbrot.gui.theme import apply_theme
from qtbrot.gui.window.window import MainWindow
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

PLACES = tomllib.loads(Path(__file__).with_name("places.toml").read_text())
DEPTHS = {"1e3": "seahorse-1e10", "1e10": "seahorse-1e10", "1e100": "1e1000"}
MOVE_S = 0.008
LEFT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton


def scene_at(zoom):
    place = PLACES[DEPTHS[zoom]]
    return Scene(view=View(Point(Decimal(place["re"]), Decimal(place["im"])), Decimal(zoom)))


def wait(condition, each_beat=lambda: None):
    loop = QEventLoop()
    beat = QTimer(interval=4, timerType=Qt.TimerType.PreciseTimer)
    beat.timeout.connect(lambda: loop.quit() if condition() else each_beat())
    beat.start()
    loop.exec()
    beat.stop()


class Driver(QObject):
    """Works the window, and notes when pictures reach the screen."""

    def __init__(self):
        super().__init__()
        self.window = MainWindow()
        self.parts = parts = self.window.parts
        self.sent, self.steered, self.latencies, self.paints, self.heights = [], [], [], [], []
        self.painted = self.drawn = False
        self.sharp_s = None
        parts.canvas.overlays.append(lambda *_: setattr(self, "painted", True))
        parts.renderer.drawn.connect(lambda: setattr(self, "drawn", True))
        parts.renderer.patched.connect(lambda patch: self.heights.append(patch.shot.grid.height))
        parts.document.scene_changed.connect(self.note_step)
        self.window.installEventFilter(self)
        self.window.show()

    def note_step(self):
        self.steered += self.sent
        self.sent = []

    def eventFilter(self, watched, event):  # noqa: N802
        if event.type() != QEvent.Type.UpdateRequest:
            return False
        self.painted = False
        watched.event(event)
        if self.painted:
            self.paints.append(now_s := time.perf_counter())
            self.latencies += [now_s - due_s for due_s in self.steered]
            self.steered = []
            if self.drawn and self.sharp_s is None:
                self.sharp_s = now_s
        return True

    def resize(self, width, height):
        """Size the window to give the canvas this size."""
        canvas, size = self.parts.canvas, QSize(width, height)
        wait(
            lambda: canvas.size() == size,
            lambda: self.window.resize(self.window.size() + size - canvas.size()),
        )

    def until_sharp(self, act):
        self.drawn, self.sharp_s, started_s = False, None, time.perf_counter()
        act()
        wait(lambda: self.sharp_s)
        return self.sharp_s - started_s

    def show(self, scene):
        return self.until_sharp(lambda: self.parts.document.set_scene(scene, "Move"))

    def mouse(self, kind, turn=0.0):
        # A small circle, so that the flight stays among the detail in the middle.
        place = QPointF(640 + 2 * math.cos(turn), 360 + 2 * math.sin(turn))
        button = NONE if kind == QEvent.Type.MouseMove else LEFT
        held = NONE if kind == QEvent.Type.MouseButtonRelease else LEFT
        event = QMouseEvent(kind, place, place, button, held, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(self.parts.canvas, event)

    def fly(self, seconds):
        """The table's cells for a flight. The button is still held afterwards."""
        self.mouse(QEvent.Type.MouseButtonPress)
        wait(lambda: self.parts.pointer.flight.active)
        self.sent, self.steered, self.latencies, self.paints, self.heights = [], [], [], [], []
        beats, cpu_s = [time.perf_counter()], time.thread_time()
        due_s = beats[0]

        def beat():
            nonlocal due_s
            beats.append(time.perf_counter())
            while due_s <= beats[-1]:
                self.sent.append(due_s)
                self.mouse(QEvent.Type.MouseMove, 20 * due_s)
                due_s += MOVE_S

        wait(lambda: beats[-1] - beats[0] > seconds, beat)
        spent_s, cpu_s = beats[-1] - beats[0], time.thread_time() - cpu_s
        return [
            f"{len(self.paints) / spent_s:.0f}",
            f"{1000 * np.percentile(self.latencies, 99):.1f} ms",
            f"{1000 * np.diff(beats).max():.0f} ms",
            f"{1000 * cpu_s / len(self.paints):.1f} ms",
            f"{len(self.heights) / spent_s:.0f} of {statistics.median(self.heights or [0]):.0f}p",
        ]

    def land(self):
        self.mouse(QEvent.Type.MouseButtonRelease)


@contextmanager
def long_orbit(parts):
    cusp = View(Point(Decimal("0.25"), Decimal(0)), Decimal("1e3000"))
    scene, ends = Scene(view=cusp, iterations=2_000_000_000), []
    job = parts.workers.start(lambda e, job: e.compute(scene, Grid(8, 8), job), ends.append)
    yield
    assert not ends, "the orbit ended too soon"
    job.cancel()
    wait(lambda: ends)


@contextmanager
def export(parts):
    with tempfile.TemporaryDirectory() as folder:
        timeline = Timeline.dive_to(scene_at("1e10"), 120)
        parts.exporter.add(VideoOrder(timeline, VideoSettings(), Path(folder) / "dive.mp4"))
        yield
        assert parts.exporter.running, "the export ended too soon"
        parts.exporter.cancel()
        wait(lambda: not parts.exporter.running)


def headless_s(scene, grid):
    with Engine() as engine:
        started_s = time.perf_counter()
        render_picture(engine, scene, grid, Job())
        return time.perf_counter() - started_s


def row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def measure(driver, seconds):
    parts = driver.parts
    driver.resize(1280, 720)
    driver.show(scene_at("1e100"))  # Loads the kernels.
    titles = "Paints/s", "Input to paint, p99", "Longest stall", "GUI CPU a paint", "New pictures/s"
    row("Flying from", "Meanwhile", *titles, "Sharp after stopping / headless")
    row(*["---"] * 8)
    row("Target", "", "60", "16 ms", "50 ms", "", "", "1.3")
    for title, load in ("", nullcontext), ("Reference orbit", long_orbit), ("Export", export):
        with load(parts):
            for zoom in DEPTHS:
                driver.show(scene_at(zoom))
                cells, sharp = driver.fly(seconds), ""
                if title:
                    driver.land()
                else:
                    window_s = driver.until_sharp(driver.land)
                    parts.renderer.stop()
                    alone_s = headless_s(parts.document.scene, parts.canvas.grid)
                    sharp = f"{window_s:.2f} s / {alone_s:.2f} s = {window_s / alone_s:.2f}"
                row(zoom, title, *cells, sharp)

    driver.resize(1920, 1080)
    driver.show(scene := scene_at("1e3"))
    times_s = []
    for step in range(1, 8):
        wait(lambda: not parts.renderer.busy)
        times_s.append(
            driver.show(scene.replace(colouring=scene.colouring.replace(offset=step / 8)))
        )
    print(f"\nRecolouring 1920x1080: {1000 * statistics.median(times_s):.0f} ms (target 30 ms)")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=3, help="the length of each flight")
    seconds = parser.parse_args().seconds
    with Engine() as engine:
        for group in warmup.GROUPS:
            engine.compile(group, Job())
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "2880x1620x24"]
    with (
        running(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server,
        tempfile.TemporaryDirectory() as data,
    ):
        display = f":{server.stdout.readline().strip()}"
        os.environ.update(DISPLAY=display, QT_QPA_PLATFORM="xcb", QTBROT_DATA=data)
        application = QApplication([])
        apply_theme(application)
        driver = Driver()
        try:
            measure(driver, seconds)
        finally:
            driver.parts.close()
            application.shutdown()


if __name__ == "__main__":
    main()
