"""The Fractalshades half of peers.py, which runs it in Fractalshades's own environment.

Its one argument is a folder with order.json. It leaves an .npz there for each place.
"""

import json
import os
import sys
import time
from decimal import Decimal
from pathlib import Path

import numpy as np
from fractalshades import models

ESCAPED = 1  # Among its reasons for stopping.


def model_for(place, folder):
    """The model, and the options that leave out every derivative."""
    if place["formula"] == "burning-ship":
        return models.Perturbation_burning_ship(folder), {"calc_hessian": False}
    return models.Perturbation_mandelbrot(folder), {
        "calc_dzndc": False,
        "interior_detect": False,  # It costs more than it saves, even at the minibrot.
        "epsilon_stationnary": 1e-3,
    }


def prepare(model, options, place, size, name):
    """Set up a picture. The reference orbit of an earlier one is used again."""
    width, height = size
    zoom, im = Decimal(place["zoom"]), Decimal(place["im"])
    # It measures a view between the centres of the outermost pixels.
    model.zoom(
        precision=zoom.adjusted() + 20,
        x=place["re"],
        y=str(im.copy_negate() if upside_down(place) else im),
        dx=str(4 / zoom * (width - 1) / height),
        nx=width,
        xy_ratio=(width - 1) / (height - 1),
        theta_deg=0.0,
    )
    if model.ny != height:
        sys.exit(f"Fractalshades cannot draw square pixels at {width}x{height}")
    model.calc_std_div(
        calc_name=name,
        subset=None,
        max_iter=place["iterations"],
        M_divergence=float(place["bailout"]),
        BLA_eps=1e-6,
        **options,
    )


def upside_down(place):
    """Its Burning Ship subtracts the imaginary part of c."""
    return place["formula"] == "burning-ship"


def counts_of(model, name):
    counts = np.empty((model.ny, model.nx), np.int32)
    for chunk in model.chunk_slices():
        left, right, top, bottom = chunk
        *_, reasons, stops = model.reload_data(chunk, name)
        found = np.where(reasons == ESCAPED, stops, -1)
        counts[top:bottom, left:right] = found.reshape(bottom - top, right - left)
    return counts


def measure(place, order, folder):
    """The seconds for each number of threads, and the counts."""
    model, options = model_for(place, str(folder))

    def render(name, size, threads):
        os.cpu_count = lambda: threads  # It has no setting for the size of its pool.
        prepare(model, options, place, size, name)
        started_s = time.perf_counter()
        model.calc_raw(name)
        return time.perf_counter() - started_s

    render("compiling", order["tiny"], 1)
    fixed_s = render("fixed", order["tiny"], 1)
    times_s = [render(f"on{n}", order["size"], n) - fixed_s for n in order["threads"]]
    counts = counts_of(model, f"on{order['threads'][-1]}")
    return times_s, counts[::-1] if upside_down(place) else counts


def main():
    folder = Path(sys.argv[1])
    order = json.loads((folder / "order.json").read_text())
    for name, place in order["places"].items():
        print(f"Fractalshades: {name}", file=sys.stderr)
        times_s, counts = measure(place, order, folder / name)
        np.savez(folder / f"{name}.npz", times_s=times_s, counts=counts)


if __name__ == "__main__":
    main()
