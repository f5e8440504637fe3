"""The public Python API, which `qtbrot` exports.

Calls block and use every core. Any thread may call them. Bad input raises InputError before any
rendering, and other failures raise QtbrotError.
"""

import numbers
from collections.abc import Callable, Iterable
from decimal import Decimal
from os import PathLike, fspath
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.direct import Direct
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.tiles import compute_tile
from qtbrot.errors import InputError
from qtbrot.errors import QtbrotError as QtbrotError
from qtbrot.export.picture import render_counts, render_picture, render_values
from qtbrot.export.project import export_project
from qtbrot.export.settings import DEFAULT_JPEG_QUALITY, DEFAULT_STILL, VideoSettings
from qtbrot.export.still.picture_size import PictureSize, parse_picture_size
from qtbrot.export.still.saving import export_still
from qtbrot.export.video.plan import own_soundtrack
from qtbrot.export.video.saving import export_video
from qtbrot.files.flags import SceneFlags
from qtbrot.files.opening import open_file
from qtbrot.files.project import Project
from qtbrot.motion.caption import Caption as Caption
from qtbrot.motion.key import Key as Key
from qtbrot.motion.pulse import Pulse as Pulse
from qtbrot.motion.timeline import DIVE_SECONDS, Timeline
from qtbrot.scene.advice import advice_on
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.layer import Layer as Layer
from qtbrot.scene.numbers import check_range, parse_coordinate, parse_decimal, parse_whole
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.view import Point, View, view_from_corner
from qtbrot.sound.analysis import analyse

FilePath = str | PathLike[str]
Number = float | Decimal | str
Size = tuple[int, int]
OnProgress = Callable[[str, float | None], None]

_SIZE = DEFAULT_STILL.width, DEFAULT_STILL.height
_VIDEO = VideoSettings()


def make_scene(base: Scene | None = None, /, **flags: object) -> Scene:
    """A scene from the command line's scene flags, such as `julia_re=-0.8`.

    They change `base`, or else the formula's home view. Give long numbers as text or Decimal,
    because a float holds only 17 digits. `layers` replaces the scene's layers, lowest first.
    """
    layers = flags.pop("layers", None)
    scene = SceneFlags.from_mapping(flags).apply(base)
    if layers is None:
        return scene
    if not isinstance(layers, Iterable) or isinstance(layers, str):
        raise InputError("layers must be a list of Layers")
    return scene.with_layers(layers)


def from_corner(
    scene: Scene, corner: complex | tuple[Number, Number], step: Number, size: Size
) -> Scene:
    """The scene moved so that, at `size`, pixels run from `corner` at the top left by `step`.

    For more digits than a complex number holds, give the corner as (re, im).
    """
    exact_step = parse_decimal(str(step), "the step")
    view = view_from_corner(_point(corner, "the corner"), exact_step, _grid(size, 1))
    return scene.replace(view=view)


def depth(c: complex, limit: int) -> int:
    """The first i below `limit` with |z_i| > 2, where z_0 = 0 and z -> z^2 + c; otherwise 0."""
    limit = parse_whole(str(limit), "the limit")
    check_range(limit, 1, MAX_ITERATIONS, "the limit")
    # An Engine would start threads for each call, and callers loop over this.
    method, pixel = Direct(Formula(bailout=2), View(_point(c, "c")), limit - 1), Grid(1, 1)
    field, _ = compute_tile(method, pixel, pixel.tiles()[0], Job())
    return max(int(field.counts.item()), 0)


def dive(
    scene: Scene,
    duration: float = DIVE_SECONDS,
    *,
    start: Scene | None = None,
    easing: str = "smooth",
) -> Timeline:
    """A timeline that moves to a scene from `start`, or from the same centre at zoom 1."""
    if start is None:
        return Timeline.dive_to(scene, duration, easing)
    return Timeline.dive(start, scene, duration, easing)


def beats(path: FilePath) -> list[float]:
    """The times of a sound file's beats, in seconds. There are none if it has no steady beat."""
    return list(analyse(Path(path), Job()).beats)


def load(path: FilePath, *, notify: Callable[[str], object] | None = None) -> Project:
    """The scene and timeline in any file that qtbrot opens. FILE#NAME picks one of its entries.

    `notify` is called with a line about whatever in the file was left out, and about a typed
    formula that is probably not what was meant.
    """
    project = open_file(Path(path), notify)
    if notify:
        for line in advice_on(project.scene, *(key.scene for key in project.timeline.keys)):
            notify(f"{Path(path).name}: {line}")
    return project


def save(project: Project, path: FilePath) -> list[str]:
    """Write a project file, or its scene as a .kfr, or its palette as a .map.

    Returns a notice for whatever the format could not hold.
    """
    with Engine() as engine:
        return export_project(project, Path(path), lambda scene: engine.resolve(scene, Job()))


def render(
    scene: Scene, size: Size = _SIZE, *, samples: int = DEFAULT_STILL.samples
) -> NDArray[np.uint8]:
    """A picture of (width, height) pixels, as sRGB indexed by [row, column, channel]."""
    with Engine() as engine:
        return render_picture(engine, scene, _grid(size, samples), Job())


def escape_counts(scene: Scene, size: Size = _SIZE) -> NDArray[np.int32]:
    """The escape count at each pixel, indexed by [row, column]; -1 where it did not escape."""
    with Engine() as engine:
        return render_counts(engine, scene, _grid(size, 1), Job())


def measure(scene: Scene, text: str, size: Size = _SIZE) -> NDArray[np.float64]:
    """A colouring's value at each pixel's centre, indexed by [row, column]. It may be NaN."""
    layer, grid = Layer(text, region="both"), _grid(size, 1)
    with Engine() as engine:
        return render_values(engine, scene, layer, grid, Job())


def save_image(
    scene: Scene,
    path: FilePath,
    size: Size | str = _SIZE,
    *,
    samples: int = DEFAULT_STILL.samples,
    quality: int = DEFAULT_JPEG_QUALITY,
    progress: OnProgress | None = None,
    bit_depth: int = 8,
    dpi: int | None = None,
) -> list[str]:
    """Write a .png, .jpg, .tif, .exr, .ppm or .npy file.

    `size` may be a print's, such as "A2-landscape" or "60x40cm", and then `dpi` is by default 300.
    `progress(stage, fraction)` runs on any thread.
    Returns a notice if the format cannot keep the scene's transparency.
    """
    dpi = None if dpi is None else parse_whole(str(dpi), "the resolution")
    if isinstance(size, str):
        measured = parse_picture_size(size, dpi)
    else:
        grid = _grid(size, 1)
        measured = PictureSize(grid.width, grid.height, dpi=dpi)
    grid, bits = _grid(measured.pixels, samples), parse_whole(str(bit_depth), "the bit depth")
    with Engine() as engine:
        return export_still(
            engine, scene, grid, Path(path), _job(progress), quality, bits, measured.dpi
        )


def save_video(
    timeline: Timeline,
    path: FilePath,
    size: Size | None = None,
    *,
    fps: float | None = None,
    quality: str = _VIDEO.quality,
    samples: int | None = None,
    exact: bool = False,
    motion_blur: float = 0.0,
    loop: bool = False,
    frames: range | None = None,
    soundtrack: FilePath | None = None,
    scheduler: str | None = None,
    progress: OnProgress | None = None,
) -> list[str]:
    """Write an .mp4, a .webm, a .mov, a .gif or frames such as frames/%05d.png.

    The size, frame rate and soundtrack are by default the timeline's. Returns a notice for each
    setting that the format could not meet, for a typed formula that is probably mistaken, for a
    pulse that does nothing, and for flashing that can cause seizures.
    """
    saved, path = timeline.output, Path(path)
    if soundtrack is None:
        soundtrack = own_soundtrack(timeline, path)
    size = (saved.width, saved.height) if size is None else size
    grid = _grid(size, 1 if samples is None else samples)
    samples = None if samples is None else grid.samples
    if frames is not None and (not isinstance(frames, range) or not frames or frames.step != 1):
        raise InputError("frames must be a range of consecutive frames, such as range(30, 60)")
    settings = VideoSettings(
        width=grid.width,
        height=grid.height,
        fps=saved.fps if fps is None else fps,
        quality=quality,
        samples=samples,
        exact=exact,
        motion_blur=motion_blur,
        loop=loop,
        first_frame=frames[0] if frames else 0,
        last_frame=frames[-1] if frames else None,
        soundtrack=None if soundtrack is None else fspath(soundtrack),
        scheduler=scheduler,
    )
    job, warnings = _job(progress), list[str]()
    with Engine() as engine:
        notices = export_video(engine, timeline, settings, path, job, on_flashing=warnings.append)
    return notices + warnings


def _grid(size: Size, samples: int) -> Grid:
    """Callers compute sizes, so 640.0 is welcome and 640.5 gets a clear error."""
    if np.shape(size) != (2,):
        raise InputError("size must be a width and a height, such as (1920, 1080)")
    named = zip((*size, samples), ("width", "height", "samples"), strict=True)
    return Grid(*(parse_whole(str(number), what) for number, what in named))


def _point(place: complex | tuple[Number, Number], what: str) -> Point:
    parts: object = (place.real, place.imag) if isinstance(place, numbers.Complex) else place
    if not isinstance(parts, tuple | list) or len(parts) != 2:
        raise InputError(f"{what} must be a complex number, or its real and imaginary parts")
    return Point(*(parse_coordinate(str(part), what) for part in parts))


def _job(progress: OnProgress | None) -> Job:
    return Job(
        None if progress is None else lambda report: progress(str(report.stage), report.fraction)
    )
