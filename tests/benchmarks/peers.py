"""qtbrot beside Fractalshades on the places of places.toml, as a Markdown table.

    python tests/benchmarks/peers.py [PLACE ...] [--size 1280x720] [--runs 3]

Times are for escape counts alone, at one sample a pixel, less the time of a tiny picture of the
same place; so they hold no start-up, compiling, reference orbit or colouring. qtbrot's is the best
of some runs. Fractalshades, which takes far longer, runs once.

The first run installs Fractalshades from PyPI into qtbrot's cache folder. Where there is no wheel,
that needs a C compiler and, on Debian, libgmp-dev, libmpfr-dev and libmpc-dev.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

import numpy as np
from peer_qtbrot import TINY, measure, start_up_s

from qtbrot.paths import cache_folder

HERE = Path(__file__).parent
PLACES = tomllib.loads((HERE / "places.toml").read_text())
VERSION = "1.2.1"
THREADS = 1, 2
LEAST_EQUAL = 0.5  # Rounding alone changes the counts of pixels that lie very near the boundary.
COLUMNS = (
    "Place",
    "Threads",
    "qtbrot start-up (s)",
    "qtbrot reference (s)",
    "qtbrot pixels (s)",
    "Fractalshades pixels (s)",
    "Ratio",
    "Equal counts",
)


def peer_python():
    """The interpreter of Fractalshades's environment, which is made if need be."""
    home = cache_folder() / "peers" / f"fractalshades-{VERSION}"
    python = home / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    if not (home / "ready").exists():
        venv.create(home, with_pip=True, symlinks=sys.platform != "win32")
        install = [python, "-m", "pip", "install", f"fractalshades=={VERSION}", "numpy==2.2.*"]
        if subprocess.run(install, stdout=sys.stderr).returncode:
            sys.exit("Fractalshades could not be installed; --help says what it needs")
        (home / "ready").touch()
    return python


def measure_peer(python, places, size, folder):
    """Leave Fractalshades's results in a folder. One process does all, so that it compiles less."""
    order = {"places": places, "size": size, "tiny": TINY, "threads": THREADS}
    (folder / "order.json").write_text(json.dumps(order))
    command = [python, "-I", HERE / "peer_fractalshades.py", folder]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def print_row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def size_of(text):
    width, height = map(int, text.split("x"))
    return width, height


def main():
    form = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=form)
    parser.add_argument("places", nargs="*", metavar="PLACE", help=", ".join(PLACES))
    parser.add_argument("--size", type=size_of, default="1280x720")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    if unknown := set(options.places) - set(PLACES):
        parser.error(f"unknown place {min(unknown)!r}; choose from {', '.join(PLACES)}")

    usual = [name for name, place in PLACES.items() if not place.get("costly")]
    places = {name: PLACES[name] for name in options.places or usual}
    with tempfile.TemporaryDirectory() as folder:
        measure_peer(peer_python(), places, options.size, Path(folder))
        results = {name: dict(np.load(Path(folder, f"{name}.npz"))) for name in places}
        starting_s = start_up_s(folder)

    print_row(*COLUMNS)
    print_row("---", *["---:"] * (len(COLUMNS) - 1))
    shares = []
    for name, peer in results.items():
        for threads, peer_s in zip(THREADS, peer["times_s"], strict=True):
            own = measure(places[name], options.size, threads, options.runs)
            shares.append((own.counts == peer["counts"]).mean())
            seconds = (f"{s:.3f}" for s in (starting_s, own.reference_s, own.pixels_s, peer_s))
            print_row(name, threads, *seconds, f"{peer_s / own.pixels_s:.1f}", f"{shares[-1]:.2%}")
    return "the two did not draw the same pictures" if min(shares) < LEAST_EQUAL else 0


if __name__ == "__main__":
    sys.exit(main())
