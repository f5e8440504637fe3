"""Deep hybrids beside Fraktaler 3, as a Markdown table: whole commands, at one sample a pixel.

python tests/benchmarks/hybrids.py FRAKTALER PLACE.f3.toml ...
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import qtbrot

WIDTH, HEIGHT = 640, 360
SETTINGS = f"image.width = {WIDTH}\nimage.height = {HEIGHT}\nimage.subframes = 1\n"
RUNS = 2


def seconds(command, folder):
    started = time.perf_counter()
    subprocess.run(command, cwd=folder, capture_output=True, check=True)
    return time.perf_counter() - started


def main(fraktaler, *places):
    print("| Place | Zoom | qtbrot | Fraktaler 3 |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "size.toml").write_text(SETTINGS)
        for place in (Path(each).resolve() for each in places):
            flags = "--size", f"{WIDTH}x{HEIGHT}", "--samples", "1", "-o", "a.png"
            commands = (
                [sys.executable, "-m", "qtbrot", "render", place, *flags],
                [Path(fraktaler).resolve(), "--no-persistence", "--batch", place, "size.toml"],
            )
            ours, theirs = (min(seconds(each, folder) for _ in range(RUNS)) for each in commands)
            name, zoom = place.name.partition(".")[0], qtbrot.load(place).scene.view.zoom
            print(f"| {name} | {zoom:.0e} | {ours:.1f} s | {theirs:.1f} s |")


if __name__ == "__main__":
    main(*sys.argv[1:])
