"""`qtbrot render`: one picture."""

from qtbrot.cli.messages import say
from qtbrot.cli.options import NO_FLAGS, File, Flags, Output, OutputText, Threads
from qtbrot.cli.source import read_scene
from qtbrot.export.settings import DEFAULT_JPEG_QUALITY, DEFAULT_STILL, check_still
from qtbrot.files.flags import parse_size
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import parse_whole


def render(
    file: File = None,
    /,
    *,
    output: Output,
    size: OutputText = f"{DEFAULT_STILL.width}x{DEFAULT_STILL.height}",
    samples: OutputText = str(DEFAULT_STILL.samples),
    quality: OutputText = str(DEFAULT_JPEG_QUALITY),
    threads: Threads = None,
    flags: Flags = NO_FLAGS,
) -> None:
    """Render one picture. Flags override what FILE says.

    ```
    qtbrot render --julia-re -0.8 --julia-im 0.156 --palette ember -o julia.png
    qtbrot render julia.png --size 3840x2160 --samples 16 -o wallpaper.jpg
    ```

    Args:
        output: A .png, .jpg or .ppm picture, or .npy for escape counts.
        size: Width and height in pixels.
        samples: Samples in each pixel.
        quality: JPEG quality, from 1 to 100.
    """
    scene = read_scene(file, flags)
    grid = Grid(*parse_size(size), parse_whole(samples, "samples"))
    jpeg_quality = parse_whole(quality, "quality")
    check_still(output, grid)
    if scene.precision_notice:
        say(scene.precision_notice)

    # Imported late, so that help and refusals do not wait for numba.
    from qtbrot.cli.running import rendering
    from qtbrot.export.still import export_still

    with rendering(threads) as (engine, job):
        export_still(engine, scene, grid, output, job, jpeg_quality)
