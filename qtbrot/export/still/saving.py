"""One picture in a file. A poster is rendered and written a band of rows at a time."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import BinaryIO, TypeVar

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.spaces import Picture
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job, Progress, Stage
from qtbrot.engine.options import RenderOptions
from qtbrot.export.alpha import WORKING_BITS
from qtbrot.export.picture import counts_in_rows, render_resolved
from qtbrot.export.settings import DEFAULT_JPEG_QUALITY, check_still, still_has_alpha, still_notices
from qtbrot.export.still.image_format import ImageFormat
from qtbrot.export.still.raw_channels import render_raw_channels
from qtbrot.export.still.streams import StillHeader, stream_npy, stream_png, stream_ppm
from qtbrot.files.atomic import replacing
from qtbrot.files.tiff import TIFF_SUFFIXES
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import check_range
from qtbrot.scene.scene import Scene

T = TypeVar("T", bound=np.generic)

BAND_PIXELS = 1 << 25
"""The most that are rendered at once. An 8K picture is one band."""

_STRIP_PIXELS = 1 << 20  # The most that are written between two looks for a cancel.


def export_still(
    engine: Engine,
    scene: Scene,
    grid: Grid,
    path: Path,
    job: Job,
    quality: int = DEFAULT_JPEG_QUALITY,
    bit_depth: int = 8,
    dpi: int | None = None,
) -> list[str]:
    """Render to a file of the kind that its suffix names, and return its still_notices.

    `quality` is for JPEG. `dpi` is written into a PNG, a JPEG or a TIFF. Blocks; call it from
    outside the engine's executor. If it fails or is cancelled, an older file stays as it was.
    """
    check_range(quality, 1, 100, "JPEG quality")
    check_still(path, grid, bit_depth)
    suffix, options = path.suffix.lower(), RenderOptions.for_still(scene)
    alpha = still_has_alpha(scene, suffix)
    is_poster = grid.width * grid.height > BAND_PIXELS
    with replacing(path, precious=True) as temporary, temporary.open("wb") as file:
        # Escape counts have no use for colour levels, which take a survey to find.
        resolved = scene if suffix == ".npy" and scene.iterations else engine.resolve(scene, job)
        if suffix == ".npy":
            counts = _strips(
                counts_in_rows, engine, resolved, grid.replace(samples=1), options, job
            )
            stream_npy(file, grid, counts)
        elif suffix == ".ppm":
            stream_ppm(file, grid, _strips(render_resolved, engine, resolved, grid, options, job))
        elif suffix == ".exr":
            _save_exr(file, engine, scene, resolved, grid, job)
        elif suffix in TIFF_SUFFIXES or (suffix == ".png" and (bit_depth > 8 or is_poster)):
            render = partial(render_resolved, bit_depth=bit_depth, alpha=alpha)
            strips = _strips(render, engine, resolved, grid, options, job)
            _stream_for(suffix)(file, StillHeader(grid, scene, bit_depth, dpi), strips)
        else:
            picture = render_resolved(engine, resolved, grid, options, job, alpha=alpha)
            job.report("Saving")
            ImageFormat(suffix, quality, dpi).write(file, picture, scene)
        job.check()
    return still_notices(scene, suffix)


def _stream_for(suffix: str) -> Callable[[BinaryIO, StillHeader, Iterable[Picture]], None]:
    if suffix == ".png":
        return stream_png
    from qtbrot.export.still.tiff import stream_tiff  # Few launches need tifffile.

    return stream_tiff


def _save_exr(
    file: BinaryIO, engine: Engine, scene: Scene, resolved: Scene, grid: Grid, job: Job
) -> None:
    """The raw data is measured apart, at one sample a pixel, so the colours are those of a PNG."""
    from qtbrot.export.still.exr import light_channels, write_exr  # Few launches need OpenEXR.

    assert resolved.iterations is not None
    options, samples = RenderOptions.for_still(scene), grid.samples + 1
    raw = render_raw_channels(engine, resolved, grid, options, _share_of(job, range(1), samples))
    render = partial(render_resolved, bit_depth=WORKING_BITS, alpha=still_has_alpha(scene, ".exr"))
    colour_job = _share_of(job, range(1, samples), samples)
    light = light_channels(grid, _strips(render, engine, resolved, grid, options, colour_job))
    job.report("Saving")
    write_exr(file, light | raw, scene, resolved.iterations)


def _strips(
    render: Callable[[Engine, Scene, Grid, RenderOptions, Job, range], NDArray[T]],
    engine: Engine,
    scene: Scene,
    grid: Grid,
    options: RenderOptions,
    job: Job,
) -> Iterator[NDArray[T]]:
    """The whole picture from the top, a few rows at a time."""
    step = _STRIP_PIXELS // grid.width
    for rows in _bands(grid):
        band = render(engine, scene, grid, options, _share_of(job, rows, grid.height), rows)
        if rows.stop == grid.height:
            job.report("Saving")
        for top in range(0, len(rows), step):
            job.check()
            yield band[top : top + step].copy()  # A view would keep the whole band alive.
        del band  # Before the next one is made.


def _bands(grid: Grid) -> list[range]:
    """Runs of rows that end where tiles do, so the pixels are those of a render in one piece."""
    if grid.width * grid.height <= BAND_PIXELS:
        return [range(grid.height)]
    side = grid.tiles()[0].height
    height = max(BAND_PIXELS // (grid.width * side), 1) * side
    return [range(top, min(top + height, grid.height)) for top in range(0, grid.height, height)]


def _share_of(job: Job, part: range, whole: int) -> Job:
    """A job for some rows or samples, which reports its rendering as a share of all of them."""

    def report(progress: Progress) -> None:
        stage, fraction = progress
        if stage is Stage.RENDERING and fraction is not None:
            job.report(stage, (part.start + fraction * len(part)) / whole)
        elif part.start == 0:
            job.report(stage, fraction)

    return job.part(report)
