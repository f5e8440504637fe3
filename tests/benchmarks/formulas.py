"""Typed formulas: the wait from an edit to a picture, and their speed beside XaoS's.

python tests/benchmarks/formulas.py
"""

import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import qtbrot
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.export.picture import render_picture
from qtbrot.scene.catalogue import catalogue
from qtbrot.scene.grid import Grid

GRID = Grid(1920, 1080)
TYPED = """(formula 'user)(usrform "{}")(usrformInit "{}")(bailout 2500)(view {} 0.04 0.04)"""
PLACES = {
    "Magnet, built into XaoS": "(formula 'magnet)(view 1.3 1.5 0.4 0.4)",
    "`z^3 - z + c`": TYPED.format("z^3-z+c", "0.57735", "0.5 0.39"),
    "`c*sin(z)`": TYPED.format("c*sin(z)", "1.5708", "1.5 0.82"),
}


def edits(engine):
    """Parsing, compiling, the survey, and a first picture of a quarter of 1280x720's side."""
    waits = {}
    for name in catalogue():
        started = time.perf_counter()
        render_picture(engine, qtbrot.make_scene(formula=name), Grid(320, 180), Job())
        waits[name] = time.perf_counter() - started
    ordered = sorted(waits, key=waits.get)
    for name in ordered[len(ordered) // 2], *ordered[-3:]:
        print(f"{name}: {waits[name]:.2f} s")


def xaos_seconds(folder, size):
    """For one frame, which it writes as a PNG."""
    command = ["xaos", "-render", "a.xaf", "-size", size, "-threads", str(os.cpu_count())]
    started, environment = time.perf_counter(), os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
    assert list(folder.glob("anim*.png"))
    return time.perf_counter() - started


def beside_xaos(folder):
    print("| Formula | qtbrot | XaoS |\n|---|--:|--:|")
    for title, commands in PLACES.items():
        (place := folder / "a.xaf").write_text(
            f"(initstate)\n{commands}(maxiter 1000)(usleep 1000)"
        )
        scene, started = qtbrot.load(place).scene, time.perf_counter()
        qtbrot.save_image(scene, folder / "a.png", (GRID.width, GRID.height), samples=1)
        ours = time.perf_counter() - started
        theirs = xaos_seconds(folder, f"{GRID.width}x{GRID.height}") - xaos_seconds(folder, "32x18")
        print(f"| {title} | {ours:.2f} s | {theirs:.2f} s |")


if __name__ == "__main__":
    with Engine() as engine, tempfile.TemporaryDirectory() as folder:
        render_picture(engine, qtbrot.make_scene(step="z^2 + c + 0"), Grid(8, 8), Job())
        edits(engine)
        if shutil.which("xaos"):
            beside_xaos(Path(folder))
