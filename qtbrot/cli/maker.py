"""`qtbrot maker`: Mandelbrot Maker's command line."""

import re
import time
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from qtbrot.cli.terminal import say
from qtbrot.export.maker.settings import JPEG_QUALITY, MakerSettings
from qtbrot.export.still.image_format import ImageFormat
from qtbrot.files.atomic import check_writable, replacing
from qtbrot.scene.numbers import parse_whole

_DEFAULT = MakerSettings()
_GO_FLAG = re.compile(r"-[A-Za-z]{2,}(=.*)?", re.DOTALL)

Text = Annotated[str, Parameter(allow_leading_hyphen=True)]


def with_two_dashes(arguments: list[str]) -> list[str]:
    """Go's `-width` as `--width`."""
    return [f"-{each}" if _GO_FLAG.fullmatch(each) else each for each in arguments]


def maker(
    *,
    out: Annotated[Path, Parameter(alias="-o", allow_leading_hyphen=True)] = Path("mandelbrot.png"),
    width: Text = str(_DEFAULT.width),
    height: Text = str(_DEFAULT.height),
    scale: Text = str(_DEFAULT.scale),
    iter: Text = str(_DEFAULT.iterations),
    threshold: Text = f"{_DEFAULT.threshold:g}",
    zoom: Text = str(_DEFAULT.zoom),
    offset_x: Annotated[Text, Parameter(name="--offsetX")] = str(_DEFAULT.offset_x),
    offset_y: Annotated[Text, Parameter(name="--offsetY")] = str(_DEFAULT.offset_y),
    hue: Text = f"{_DEFAULT.hue:g}",
    quality: Text = str(JPEG_QUALITY),
    mode: Text = _DEFAULT.mode,
    workers: Text = str(_DEFAULT.workers),
) -> None:
    """Draw what Mandelbrot Maker draws, from its flags. They take one dash or two.

    ```
    qtbrot maker -threshold 1000 -zoom 1000 -offsetX 0.7435 -offsetY -0.1315 -hue 200
    qtbrot maker -scale 10 -mode workers -workers 8 -out poster.jpg
    ```

    Args:
        out: A .png, .jpg or .gif picture.
        width: Width in pixels.
        height: Height in pixels.
        scale: A whole number that multiplies the width and the height.
        iter: Iteration limit.
        threshold: The square of the escape radius.
        zoom: Both sides of the picture span 2 / zoom.
        offset_x: Minus the real part of the centre.
        offset_y: Minus the imaginary part of the centre.
        hue: Degrees to add to each hue.
        quality: JPEG quality, from 1 to 100.
        mode: How the work is split: seq, pixel, row or workers.
        workers: Threads for the mode workers.
    """
    settings = MakerSettings.parse(
        {"width": width, "height": height, "scale": scale, "iterations": iter}
        | {"threshold": threshold, "zoom": zoom, "offsetX": offset_x, "offsetY": offset_y}
        | {"hue": hue, "mode": mode, "workers": workers}
    )
    encoding = ImageFormat(out.suffix.lower(), parse_whole(quality, "quality"))
    check_writable(out)

    # Imported late, so that help and refusals do not wait for numba.
    from qtbrot.cli.running import rendering
    from qtbrot.colour.maker import COMMAND_FINISH
    from qtbrot.export.maker.rendering import render_maker

    with rendering(None) as (_, job), replacing(out, precious=True) as temporary:
        started = time.perf_counter()
        picture = render_maker(settings, COMMAND_FINISH, job)
        rendered = time.perf_counter()
        job.report("Saving")
        temporary.write_bytes(encoding.encode(picture, settings.scene))
        job.check()
    saved = time.perf_counter()
    say(f"rendered {settings.grid.width}x{settings.grid.height} in {rendered - started:.3f} s")
    say(f"saved {out} in {saved - rendered:.3f} s")
