"""An OpenEXR still: linear light, and the raw data that Kalles Fraktaler and Fraktaler 3 share.

See "EXR" in docs/formats.md.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, BinaryIO

import numpy as np
import OpenEXR
from numpy.typing import NDArray

from qtbrot.colour.spaces import Picture, decoding
from qtbrot.errors import InputError
from qtbrot.export.alpha import WORKING_BITS, has_alpha, premultiplied_light
from qtbrot.export.still.raw_channels import BIAS, NOT_ESCAPED, NamedChannels
from qtbrot.files.exr import KALLES_ATTRIBUTE, OWN_ATTRIBUTE
from qtbrot.files.foreign import kalles_writer
from qtbrot.files.project import Project, encode_project
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene


def light_channels(grid: Grid, strips: Iterable[Picture]) -> NamedChannels:
    """From rows of 16 bits. With alpha the light is premultiplied, as the format asks."""
    channels: NamedChannels = {}
    top = 0
    for strip in strips:
        light = premultiplied_light(strip) if has_alpha(strip) else decoding(WORKING_BITS)[strip]
        for name, plane in zip("RGBA", np.moveaxis(light, -1, 0), strict=False):
            if name not in channels:
                channels[name] = np.empty((grid.height, grid.width), np.float16)
            channels[name][top : top + len(strip)] = plane
        top += len(strip)
    return channels


def write_exr(file: BinaryIO, channels: NamedChannels, scene: Scene, limit: int) -> None:
    """`limit` is the one that the scene was iterated to. Any thread may call this."""
    limit = max(limit, _highest_count(channels["N"]) + 1)  # Thin detail may have overrun it.
    header: dict[str, Any] = {
        "type": OpenEXR.scanlineimage,
        "compression": OpenEXR.ZIP_COMPRESSION,
        "Iterations": limit,
        "IterationsBias": BIAS,
        OWN_ATTRIBUTE: encode_project(Project(scene)),
    }
    with suppress(InputError):  # It lacks many formulas.
        text = kalles_writer.write(scene.replace(iterations=limit))
        header[KALLES_ATTRIBUTE] = text.replace("\n", "\r\n")
    OpenEXR.File(header, dict(channels)).write(file)


def _highest_count(biased: NDArray[np.uint32]) -> int:
    return int(biased.max(where=biased != NOT_ESCAPED, initial=BIAS)) - BIAS
