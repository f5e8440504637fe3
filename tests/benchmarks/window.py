"""How the real window keeps up with a flight, as a Markdown table.

    python tests/benchmarks/window.py [--seconds S] [--runs N] [--most-stolen PERCENT]

It starts an Xvfb of its own, holds the left button on a 1280x720 canvas, and moves the pointer 125
times a second. A move's latency runs from when it was due until a view that it steered has been
painted and flushed. A stall is the time between two moves being handled, so at least 8 ms.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
import tomllib
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from pathlib import Path

import numpy as np
from launch import running
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPointF, QSize, Qt, QTimer
from PySide6.QtGui import QImage, QMouseEvent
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
from qtbrot.scene.colouring_catalogue import colouring_named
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


@dataclass
class Record:
    """What happened in one or more flights."""

    seconds: float = 0.0
    cpu_s: float = 0.0
    paints: int = 0
    latencies_s: list = field(default_factory=list)
    stalls_s: list = field(default_factory=list)
    densities: list = field(default_factory=list)
    grabs: list = field(default_factory=list)

    def __add__(self, other):
        return Record(*(mine + vars(other)[name] for name, mine in vars(self).items()))

    def cells(self):
        median_ms, p99_ms = 1000 * np.percentile(self.latencies_s, [50, 99])
        return [
            f"{self.paints / self.seconds:.0f}",
            f"{median_ms:.1f} ms, {p99_ms:.1f} ms",
            f"{1000 * max(self.stalls_s):.0f} ms",
            f"{1000 * self.cpu_s / self.paints:.1f} ms",
            "{:.2f}, {:.2f}".format(*np.percentile(self.densities, [50, 10])),
        ]


class Driver(QObject):
    """Works the window, and notes when pictures reach the screen."""

    def __init__(self):
        super().__init__()
        self.window = window = MainWindow()
        self.record, self.sent, self.steered = Record(), [], []
        self.painted = self.drawn = self.unpainted = self.updating = False
        self.painted_s, self.newest = 0.0, None
        window.canvas.overlays.append(lambda *_: setattr(self, "painted", True))
        window.renderer.drawn.connect(lambda: setattr(self, "drawn", True))
        window.renderer.tile_rendered.connect(self.note_patch)
        window.document.scene_changed.connect(self.note_step)
        self.window.installEventFilter(self)
        self.window.show()

    def note_patch(self, patch):
        in_view = patch.request.scene.view == self.window.document.scene.view
        if in_view or self.window.pointer.flight.active:  # The surroundings lie behind the picture.
            self.newest = patch
        self.unpainted = True

    def note_step(self):
        self.steered += self.sent
        self.sent = []

    def eventFilter(self, watched, event):  # noqa: N802
        if event.type() != QEvent.Type.UpdateRequest or self.updating:
            return False
        self.painted, self.updating = False, True
        QApplication.sendEvent(
            watched, event
        )  # Unlike `event`, it frees the GIL as Qt's loop does.
        self.updating = False
        if self.painted:
            self.painted_s = time.perf_counter()
            self.record.paints += 1
            if self.newest:
                self.record.densities.append(self.density_shown())
            self.record.latencies_s += [self.painted_s - due_s for due_s in self.steered]
            self.steered, self.unpainted = [], False
        return True

    def density_shown(self):
        (scene, grid, _), canvas = self.newest.request, self.window.canvas.grid
        scale = float(scene.view.zoom / self.window.document.scene.view.zoom)
        return self.newest.density * (scale * grid.height / canvas.height) ** 2

    def grab(self):
        """The screen, with its scene in the colours of the picture that it shows."""
        document = self.window.document
        image = self.window.canvas.grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
        pixels = np.array(image.constBits()).reshape(image.height(), image.width(), 3)
        self.record.grabs.append((document.resolved.replace(view=document.scene.view), pixels))

    def resize(self, width, height):
        """Size the window to give the canvas this size."""
        canvas, size = self.window.canvas, QSize(width, height)
        wait(
            lambda: canvas.size() == size,
            lambda: self.window.resize(self.window.size() + size - canvas.size()),
        )

    def until_sharp(self, act):
        """Seconds from an act until the last patch of the full picture is on the screen."""
        self.drawn, started_s = False, time.perf_counter()
        act()
        wait(lambda: self.drawn and not self.unpainted)
        return self.painted_s - started_s

    def show(self, scene):
        return self.until_sharp(lambda: self.window.document.set_scene(scene, "Move"))

    def mouse(self, kind, turn=0.0):
        # A small circle, so that the flight stays among the detail in the middle.
        place = QPointF(640 + 2 * math.cos(turn), 360 + 2 * math.sin(turn))
        button = NONE if kind == QEvent.Type.MouseMove else LEFT
        held = NONE if kind == QEvent.Type.MouseButtonRelease else LEFT
        event = QMouseEvent(kind, place, place, button, held, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(self.window.canvas, event)

    def fly(self, seconds):
        """The record of a flight. The button is still held afterwards."""
        self.mouse(QEvent.Type.MouseButtonPress)
        wait(lambda: self.window.pointer.flight.active)
        self.record = record = Record()
        self.sent, self.steered = [], []
        started_s = due_s = beaten_s = time.perf_counter()
        cpu_s, loop = time.thread_time(), QEventLoop()
        timer = QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer)

        def beat():
            nonlocal due_s, beaten_s
            now_s = time.perf_counter()
            record.stalls_s.append(now_s - beaten_s)
            beaten_s = now_s
            while due_s <= now_s:
                self.sent.append(due_s)
                self.mouse(QEvent.Type.MouseMove, 20 * due_s)
                due_s += MOVE_S
            if now_s - started_s > seconds:
                loop.quit()
            else:
                timer.start(max(math.ceil(1000 * (due_s - time.perf_counter())), 0))

        timer.timeout.connect(beat)
        timer.start(0)
        loop.exec()
        record.seconds += beaten_s - started_s
        record.cpu_s += time.thread_time() - cpu_s
        self.record = Record()
        return record

    def land(self):
        self.mouse(QEvent.Type.MouseButtonRelease)


@contextmanager
def long_orbit(window):
    cusp = View(Point(Decimal("0.25"), Decimal(0)), Decimal("1e3000"))
    scene, ends = Scene(view=cusp, iterations=2_000_000_000), []
    job = window.workers.start(lambda e, job: e.compute(scene, Grid(8, 8), job), ends.append)
    yield
    assert not ends, "the orbit ended too soon"
    job.cancel()
    wait(lambda: ends)


@contextmanager
def export(window):
    with tempfile.TemporaryDirectory() as folder:
        timeline = Timeline.dive_to(scene_at("1e10"), 600)
        window.exporting.exporter.add(
            VideoOrder(timeline, VideoSettings(), Path(folder) / "dive.mp4")
        )
        yield
        assert window.exporting.exporter.running, "the export ended too soon"
        window.exporting.exporter.cancel()
        wait(lambda: not window.exporting.exporter.running)


def headless_s(scene, grid):
    with Engine() as engine:
        started_s = time.perf_counter()
        render_picture(engine, scene, grid, Job())
        return time.perf_counter() - started_s


def stolen_s():
    """The time that a virtual machine's cores have spent waiting for its host."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def trials(count, most_stolen, trial):
    """The results of so many trials, and the percentage of the cores that the host took."""
    kept, stolen = [], []
    while len(kept) < count:
        before_s, started_s = stolen_s(), time.perf_counter()
        result = trial()
        core_s = (time.perf_counter() - started_s) * os.cpu_count()
        if (percent := 100 * (stolen_s() - before_s) / core_s) <= most_stolen:
            kept.append(result)
            stolen.append(percent)
        else:
            print("The host took the cores; repeating.", file=sys.stderr)
    return kept, f"{np.mean(stolen):.1f}%"


def flight(driver, zoom, load, seconds):
    """A flight's record and, with no load, the times to sharpen it and to render it headless."""
    window = driver.window
    with (load or nullcontext)(window):
        driver.show(scene_at(zoom))
        record = driver.fly(seconds)
        if load:
            driver.land()
            return record, None
    window_s = driver.until_sharp(driver.land)
    window.renderer.pause()
    return record, (window_s, headless_s(window.document.scene, window.canvas.grid))


def flight_psnr(driver, zoom, seconds):
    """The mean, in dB, of frames grabbed in flight against stills of 16 samples."""
    driver.show(scene_at(zoom))
    grabbing = QTimer(interval=370)
    grabbing.timeout.connect(driver.grab)
    grabbing.start()
    grabs = driver.fly(seconds).grabs
    grabbing.stop()
    driver.until_sharp(driver.land)
    driver.window.renderer.pause()
    grid = driver.window.canvas.grid.replace(samples=16)
    with Engine() as engine:
        errors = [
            np.mean((render_picture(engine, scene, grid, Job()).astype(float) - pixels) ** 2)
            for scene, pixels in grabs
        ]
    return np.mean(10 * np.log10(255**2 / np.maximum(errors, 1e-3)))


def four_layers():
    blends = {
        "stripes": "overlay",
        "triangle": "soft-light",
        "count": "multiply",
        "ring-trap": "normal",
    }
    return [colouring_named(name).layer(blend=blend) for name, blend in blends.items()]


def recolouring_s(driver):
    wait(lambda: not driver.window.renderer.busy)
    scene = driver.window.document.scene
    offset = (scene.colouring.offset + 0.125) % 1
    return driver.show(scene.replace(colouring=scene.colouring.replace(offset=offset)))


def measure(driver, seconds, runs, most_stolen):
    driver.resize(1280, 720)
    driver.show(scene_at("1e100").replace(iterations=5000))  # Loads the kernels.
    titles = (
        "Paints/s",
        "Latency: median, p99",
        "Longest stall",
        "GUI CPU a paint",
        "Samples a pixel: median, p10",
    )
    row("Flying from", "Meanwhile", *titles, "Sharp after stopping / headless", "Stolen")
    row(*["---"] * 9)
    row("Target", "", "60", "16 ms", "50 ms", "", "p10 0.5", "1.3", "")
    for title, load in ("", None), ("Reference orbit", long_orbit), ("Export", export):
        for zoom in DEPTHS:
            flown, stolen = trials(runs, most_stolen, partial(flight, driver, zoom, load, seconds))
            records, stops = zip(*flown, strict=True)
            sharp = ""
            if not load:
                window_s, alone_s = np.median(stops, axis=0)
                sharp = f"{window_s:.3f} s / {alone_s:.3f} s = {window_s / alone_s:.2f}"
            row(zoom, title, *sum(records, Record()).cells(), sharp, stolen)

    psnrs = (f"{flight_psnr(driver, zoom, seconds):.1f} dB from {zoom}" for zoom in DEPTHS)
    print("\nFrames in flight against stills:", ", ".join(psnrs))
    driver.resize(1920, 1080)
    driver.show(scene_at("1e3"))
    times_s, _ = trials(9, most_stolen, partial(recolouring_s, driver))
    print(f"\nRecolouring 1920x1080: {1000 * np.median(times_s):.0f} ms (target 30 ms)")
    driver.show(scene_at("1e3").with_layers(four_layers()))
    times_s, _ = trials(9, most_stolen, partial(recolouring_s, driver))
    print(f"With four layers: {1000 * np.median(times_s):.0f} ms (target 60 ms)")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=3, help="the length of each flight")
    parser.add_argument("--runs", type=int, default=5, help="how many flights make a row")
    parser.add_argument("--most-stolen", type=float, default=100, help="repeat trials above this")
    arguments = parser.parse_args()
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
            measure(driver, arguments.seconds, arguments.runs, arguments.most_stolen)
        finally:
            driver.window.shut_down()
            application.shutdown()


if __name__ == "__main__":
    main()
