"""`qtbrot render`: pictures, or scenes as files."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from cyclopts import Parameter

from qtbrot.cli.batch import is_for_many, items_of
from qtbrot.cli.options import (
    NO_FLAGS,
    File,
    Flags,
    OptionalText,
    Output,
    OutputText,
    Threads,
    palette_finder,
    read_project,
    say_notices,
)
from qtbrot.cli.terminal import say
from qtbrot.errors import InputError, QtbrotError
from qtbrot.export.project import PROJECT_SUFFIXES, check_project, export_project
from qtbrot.export.settings import DEFAULT_JPEG_QUALITY, DEFAULT_STILL, SUFFIXES, check_still
from qtbrot.export.still.picture_size import parse_picture_size
from qtbrot.files import collection
from qtbrot.files.atomic import writing
from qtbrot.files.flags import SceneFlags
from qtbrot.files.opening import opening
from qtbrot.files.project import Project
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import parse_whole
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine
    from qtbrot.engine.job import Job

_SUFFIXES = (*SUFFIXES["still"], *PROJECT_SUFFIXES)


def render(
    file: File = None,
    /,
    *more: Annotated[Path, Parameter(help="More files, each to make a picture of.")],
    output: Output,
    size: OutputText = f"{DEFAULT_STILL.width}x{DEFAULT_STILL.height}",
    dpi: OptionalText = None,
    samples: OutputText = str(DEFAULT_STILL.samples),
    quality: OutputText = str(DEFAULT_JPEG_QUALITY),
    bit_depth: OutputText = "8",
    threads: Threads = None,
    flags: Flags = NO_FLAGS,
) -> None:
    """Render pictures, or save a place or palette. Flags override what FILE says.

    ```
    qtbrot render --julia-re -0.8 --julia-im 0.156 --palette ember -o julia.png
    qtbrot render julia.png --size 3840x2160 --samples 16 -o wallpaper.jpg
    qtbrot render julia.png --size A2-landscape --dpi 300 -o print.tif
    qtbrot render julia.png -o colours.map
    qtbrot render one.kfr two.par favourites.qtbrots -o pictures
    ```

    Args:
        output: A .png, .jpg, .tif or .ppm picture; .exr for linear light and raw data; .npy for
            escape counts; .qtbrot or .kfr for the place; or .map for the palette. For every place
            in the files, give a folder, or a name with {name} in it.
        size: Width and height in pixels, or a print's size such as A2, A2-landscape, letter,
            60x40cm or 24x36in.
        dpi: Pixels to the inch; for a print's size, 300 by default.
        samples: Samples in each pixel.
        quality: JPEG quality, from 1 to 100.
        bit_depth: Bits for each of red, green and blue: 8, or 16 in a .png or a .tif.
    """
    measured = parse_picture_size(size, None if dpi is None else parse_whole(dpi, "the resolution"))
    saving = _Saving(
        Grid(*measured.pixels, parse_whole(samples, "samples")),
        parse_whole(quality, "quality"),
        parse_whole(bit_depth, "the bit depth"),
        measured.dpi,
    )
    if file and (more or is_for_many(output) or _is_collection_to_folder(file, output)):
        _render_all([file, *more], output, flags, saving, threads)
        return
    project = read_project(file, flags)
    saving.check(project, output)
    # Imported late, so that help and refusals do not wait for numba.
    from qtbrot.cli.running import rendering

    with rendering(threads) as (engine, job):
        saving.save(project, output, engine, job)


class _Saving(NamedTuple):
    grid: Grid
    jpeg_quality: int
    bit_depth: int
    dpi: int | None

    def check(self, project: Project, output: Path) -> None:
        suffix = output.suffix.lower()
        if suffix not in _SUFFIXES:
            known = ", ".join(_SUFFIXES)
            raise InputError(f"cannot write {output}: its name must end in one of {known}")
        if suffix in PROJECT_SUFFIXES:
            check_project(project.scene, output)
        else:
            check_still(output, self.grid, self.bit_depth)
        say_notices(project.scene)

    def save(self, project: Project, output: Path, engine: "Engine", job: "Job") -> None:
        from qtbrot.export.still.saving import export_still

        if output.suffix.lower() in PROJECT_SUFFIXES:
            notices = export_project(project, output, partial(engine.resolve, job=job))
        else:
            grid, quality, bits, dpi = self
            notices = export_still(engine, project.scene, grid, output, job, quality, bits, dpi)
        for notice in notices:
            say(notice)


def _is_collection_to_folder(file: Path, output: Path) -> bool:
    return file.suffix.lower() == collection.SUFFIX and not output.suffix


def _render_all(
    files: list[Path], output: Path, flags: SceneFlags, saving: _Saving, threads: str | None
) -> None:
    """One that fails does not keep the others from being made."""
    from qtbrot.cli.running import rendering

    items, find_palette, failures = list(items_of(files, output)), palette_finder(), []
    if all(isinstance(item, InputError) for item in items):
        raise InputError("; ".join(map(str, items)))
    with rendering(threads) as (engine, job):
        for done, item in enumerate(items):
            try:
                if isinstance(item, InputError):
                    raise item
                with opening(item.source):
                    contents = item.entry.read()
                for notice in contents.notices:
                    say(f"{item.source}: {notice}")
                project = contents.over(Scene())
                project = project.replace(scene=flags.apply(project.scene, find_palette))
                with writing(item.output):
                    item.output.parent.mkdir(parents=True, exist_ok=True)
                saving.check(project, item.output)
                job.report(f"Rendering {done + 1} of {len(items)}", done / len(items))
                saving.save(project, item.output, engine, job.part())
            except QtbrotError as error:
                job.check()
                say(str(error))
                failures.append(error)
        job.report("Rendering", 1)
    if failures:
        kind = InputError if all(isinstance(each, InputError) for each in failures) else QtbrotError
        raise kind(f"{len(failures)} of {len(items)} could not be made")
