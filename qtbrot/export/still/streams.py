"""Writing a picture's rows as they come, which Pillow and numpy cannot. Any thread may call these.

A strip is some whole rows. The strips run from the top, and together fill the grid.
"""

import struct
import zlib
from collections.abc import Iterable
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray
from PIL.PngImagePlugin import putchunk

from qtbrot.colour.spaces import Picture
from qtbrot.export.still.picture_size import MM_PER_INCH
from qtbrot.files.png import scene_chunks
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

DEFLATE_LEVEL = 4  # Higher levels would take longer than rendering a shallow view does.

_PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_PNG_RGB = 2
_PNG_RGBA = 6
_PNG_METHODS = bytes(3)  # Deflate, filtered by row, not interlaced.
_PNG_SUB_FILTER = 1
_PNG_PER_METRE = 1


class StillHeader(NamedTuple):
    """What a file says ahead of its pixels, which have alpha if the scene may be transparent."""

    grid: Grid
    scene: Scene
    bit_depth: int = 8
    dpi: int | None = None


def stream_npy(file: BinaryIO, grid: Grid, strips: Iterable[NDArray[np.int32]]) -> None:
    shape, kind = (grid.height, grid.width), np.dtype(np.int32).str
    npy.write_array_header_1_0(file, {"descr": kind, "fortran_order": False, "shape": shape})
    file.writelines(strip.data for strip in strips)


def stream_ppm(file: BinaryIO, grid: Grid, strips: Iterable[NDArray[np.uint8]]) -> None:
    file.write(f"P6\n{grid.width} {grid.height}\n255\n".encode())
    file.writelines(strip.data for strip in strips)


def stream_png(file: BinaryIO, header: StillHeader, strips: Iterable[Picture]) -> None:
    """The scene goes before the pixels, so that it can be read without them."""
    grid, scene, bit_depth, dpi = header
    file.write(_PNG_SIGNATURE)
    size = grid.width.to_bytes(4) + grid.height.to_bytes(4)
    colour_type = _PNG_RGBA if scene.colouring.may_be_transparent else _PNG_RGB
    putchunk(file, b"IHDR", size, bytes([bit_depth, colour_type]), _PNG_METHODS)
    for name, data, _ in scene_chunks(scene).chunks:
        putchunk(file, name, data)
    if dpi:
        per_metre = round(dpi * 1000 / MM_PER_INCH)
        putchunk(file, b"pHYs", struct.pack(">IIB", per_metre, per_metre, _PNG_PER_METRE))
    deflater = zlib.compressobj(DEFLATE_LEVEL)
    for strip in strips:
        if data := deflater.compress(_filtered(strip).data):
            putchunk(file, b"IDAT", data)
    putchunk(file, b"IDAT", deflater.flush())
    putchunk(file, b"IEND")


def _filtered(strip: Picture) -> NDArray[np.uint8]:
    """PNG's rows: the filter's number, then each pixel less the one to its left."""
    big_endian = strip.astype(strip.dtype.newbyteorder(">"), copy=False)
    pixel = strip.shape[-1] * strip.itemsize
    flat = big_endian.reshape(len(strip), -1).view(np.uint8)
    rows = np.insert(flat, 0, _PNG_SUB_FILTER, axis=1)
    rows[:, 1 + pixel :] -= flat[:, :-pixel]
    return rows
