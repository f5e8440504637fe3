"""What effects and layers cost: to render, against a plain picture, and to recolour 1920x1080.

    python tests/benchmarks/colourings.py [--runs N] [--size 1280x720]

Each is the best of the runs, on all cores, with kernels compiled and reference orbits kept.
"""

import argparse
import timeit
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from qtbrot.colour.shader import Shader
from qtbrot.engine.engine import Engine, core_count
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.export.picture import render_picture
from qtbrot.files.flags import SceneFlags, parse_size
from qtbrot.scene.effects import Effects
from qtbrot.scene.grid import Grid
from qtbrot.scene.layer import Layer

SEAHORSE = {
    "re": "-0.743643887037158704752191506114774",
    "im": "0.131825904205311970493132056385139",
}
LIMITS = {"1e3": "2000", "1e25": "50000"}
MODES = {
    "Plain": Effects(),
    "Dither": Effects(dither=True),
    "Outline": Effects(outline=1),
    "Lighting": Effects(lighting=1),
    "Stripes": Effects(texture="stripes"),
    "Ring trap": Effects(texture="ring"),
    "Interior shading": Effects(interior_shading=1),
    "All effects": Effects(
        lighting=1, outline=1, texture="stripes", interior_shading=1, dither=True
    ),
}
_TRAP, _TOTAL = "least(min(|re(z)|, |im(z) - 0.1|), 12)", "total(exp(-|z|))"
STACKS = {
    "A trap over the last 12 iterates": [_TRAP],
    "A total over the whole orbit": [_TOTAL],
    "A least over the whole orbit": ["least(|z - 0.3 - 0.4i|)"],
    "Four layers": [_TRAP, "arg(z)", "mean(sin(5 arg(z)), 30)", "most(re(z - previous), 8)"],
}


def variants(scene):
    """Each effect and each stack at a place, by its title."""
    stacks = {
        title: scene.with_layers(Layer(text, opacity=0.5) for text in texts)
        for title, texts in STACKS.items()
    }
    return {title: scene.with_effects(effects) for title, effects in MODES.items()} | stacks


def best(work, runs):
    return min(timeit.repeat(work, number=1, repeat=runs))


def recolouring(engine, scene, runs):
    """Seconds to shade kept tiles, as the window does."""
    fields = []
    engine.run(
        scene,
        Grid(1920, 1080),
        RenderOptions.for_still(scene),
        Job(),
        lambda _, field: fields.append(field),
    )
    with ThreadPoolExecutor(core_count()) as pool:
        return best(lambda: list(pool.map(Shader(scene).shade, fields)), runs)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--size", type=parse_size, default="1280x720")
    arguments = parser.parse_args()
    grid, runs, plain = Grid(*arguments.size), arguments.runs, None
    print(f"| Effect | {' | '.join(LIMITS)} | Recolour (ms) |\n|---|--:|--:|--:|")
    with Engine() as engine:
        places = [
            engine.resolve(SceneFlags(**SEAHORSE, zoom=zoom, iter=limit).apply(), Job())
            for zoom, limit in LIMITS.items()
        ]
        for title in [*MODES, *STACKS]:
            scenes = [engine.resolve(variants(place)[title], Job()) for place in places]
            times = [best(partial(render_picture, engine, s, grid, Job()), runs) for s in scenes]
            plain = plain or times
            cells = [f"{t:.3f} s, x{t / base:.1f}" for t, base in zip(times, plain, strict=True)]
            shading = recolouring(engine, scenes[0], runs)
            print(f"| {title} | {' | '.join(cells)} | {shading * 1000:.0f} |", flush=True)


if __name__ == "__main__":
    main()
