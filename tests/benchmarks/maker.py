"""Seconds that `qtbrot maker` takes over Mandelbrot Maker's default job, in each mode.

    python tests/benchmarks/maker.py [--runs N] [--scales 1 10]

Render and save are the times that the command reports. Total is the whole process, with its
start-up. Each is the median of the runs, with the kernels already compiled.
"""

import argparse
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from qtbrot.export.maker.settings import MODES, MakerSettings


def measure(out, scale, mode):
    command = [sys.executable, "-m", "qtbrot", "maker", f"-scale={scale}", f"-mode={mode}"]
    started = time.perf_counter()
    run = subprocess.run([*command, f"-out={out}"], check=True, capture_output=True, text=True)
    total = time.perf_counter() - started
    render, save = map(float, re.findall(r" in ([\d.]+) s$", run.stderr, re.MULTILINE))
    return render, save, total


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--scales", type=int, nargs="+", default=[1, 10])
    arguments = parser.parse_args()
    print("| Size | Mode | Render (s) | Save PNG (s) | Total (s) |\n|---|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "mandelbrot.png"
        measure(out, 1, "seq")  # Fills the kernel cache.
        for scale in arguments.scales:
            grid = MakerSettings(scale=scale).grid
            for mode in MODES:
                runs = [measure(out, scale, mode) for _ in range(arguments.runs)]
                times = (f"{statistics.median(each):.3f}" for each in zip(*runs, strict=True))
                print(f"| {grid.width}x{grid.height} | {mode} | {' | '.join(times)} |", flush=True)


if __name__ == "__main__":
    main()
