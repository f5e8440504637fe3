"""One picture in a file."""

from pathlib import Path

import numpy as np
from PIL import Image

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.export.picture import render_counts, render_picture
from qtbrot.export.settings import DEFAULT_JPEG_QUALITY, check_output
from qtbrot.files.atomic import replacing
from qtbrot.files.png import scene_chunks
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import check_range
from qtbrot.scene.scene import Scene


def export_still(
    engine: Engine,
    scene: Scene,
    grid: Grid,
    path: Path,
    job: Job,
    quality: int = DEFAULT_JPEG_QUALITY,
) -> None:
    """Render to a file of the kind that its suffix names. `quality` is for JPEG.

    Blocks; call it from outside the engine's executor. If it fails or is cancelled, an older
    file stays as it was.
    """
    check_range(quality, 1, 100, "JPEG quality")
    check_output(path, "still")
    with replacing(path) as temporary:
        if path.suffix.lower() == ".npy":
            np.save(temporary, render_counts(engine, scene, grid, job))
        else:
            image = Image.fromarray(render_picture(engine, scene, grid, job))
            job.report("Saving")
            # Pillow goes by the suffix, and each of its writers takes only its own options.
            # Filaments are a pixel wide, so JPEG must keep colour at full resolution.
            image.save(temporary, pnginfo=scene_chunks(scene), quality=quality, subsampling=0)
        job.check()
