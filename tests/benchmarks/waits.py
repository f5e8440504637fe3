"""What a user waits for at the places of places.toml, as a Markdown table.

    python tests/benchmarks/waits.py [PLACE ...] [--runs 3] [--peer COMMAND]

Each time is the best of some runs at 1280x720 and one sample a pixel, on two threads, with no orbit
known beforehand. "Command" is all of `qtbrot render` to a PNG, and "Memory" is its peak.

A peer is run as `COMMAND PLACE.json 1280 720 2`, for Mandelbrot places. The file holds
{"place": {"re", "im", "zoom", "iter"}}, and it must print {"reference_s", "pixels_s"}.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from peer_qtbrot import TINY, scene_of, timed

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.scene.grid import Grid

PLACES = tomllib.loads((Path(__file__).parent / "places.toml").read_text())
GRID, THREADS = Grid(1280, 720), 2


def own_seconds(place):
    """For the orbit with its table, and for the counts."""
    scene = scene_of(place)
    with ThreadPoolExecutor(THREADS) as pool, Engine(pool) as engine:
        orbit_s, _ = timed(
            engine.run, scene, GRID, RenderOptions.for_still(scene), Job(), print, []
        )
        return orbit_s, timed(engine.compute, scene, GRID, Job())[0]


def peer_seconds(command, place, folder):
    order = {key: place[key] for key in ("re", "im", "zoom")} | {"iter": str(place["iterations"])}
    (path := folder / "place.json").write_text(json.dumps({"place": order}))
    found = subprocess.check_output([command, path, *map(str, (GRID.width, GRID.height, THREADS))])
    return tuple(json.loads(found)[key] for key in ("reference_s", "pixels_s"))


def command_cost(place, folder):
    """Seconds and megabytes. The launcher keeps this process's memory from being counted."""
    flags = [f"--{key}={place[key]}" for key in ("formula", "re", "im", "zoom", "bailout")]
    flags += [f"--iter={place['iterations']}", f"--size={GRID.width}x{GRID.height}", "--samples=1"]
    render = [sys.executable, "-m", "qtbrot", "render", *flags, "-o", folder / "out.png"]
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    seconds, peak = subprocess.check_output([sys.executable, "-c", launcher, *render]).split()
    return float(seconds), int(peak) / (1e6 if sys.platform == "darwin" else 1e3)


def main():
    form = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=form)
    parser.add_argument("places", nargs="*", metavar="PLACE", help=", ".join(PLACES))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--peer", metavar="COMMAND")
    options = parser.parse_args()
    if unknown := set(options.places) - set(PLACES):
        parser.error(f"unknown place {min(unknown)!r}; choose from {', '.join(PLACES)}")
    with Engine() as engine:  # Loads the kernels.
        engine.compute(scene_of(PLACES["seahorse-1e25"]), Grid(*TINY), Job())

    print("| Place | Orbit + pixels (s) | Peer (s) | Ratio | Command (s) | Memory (MB) |")
    print("|---|--:|--:|--:|--:|--:|")
    runs = range(options.runs)
    with tempfile.TemporaryDirectory() as folder:
        for name in options.places or PLACES:
            place, compared = PLACES[name], " | "
            own = min((own_seconds(place) for _ in runs), key=sum)
            if options.peer and place["formula"] == "mandelbrot":
                peer = min((peer_seconds(options.peer, place, Path(folder)) for _ in runs), key=sum)
                compared = f"{peer[0]:.2f} + {peer[1]:.2f} | {sum(peer) / sum(own):.1f}"
            seconds, peak = min(command_cost(place, Path(folder)) for _ in runs)
            cells = f"{own[0]:.2f} + {own[1]:.2f} | {compared} | {seconds:.1f} | {peak:.0f}"
            print(f"| {name} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
