"""Writing a TIFF as its rows come. Any thread may call this."""

import zlib
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import BinaryIO

import numpy as np
import tifffile

from qtbrot.colour.spaces import Picture
from qtbrot.export.still.srgb_profile import srgb_profile
from qtbrot.export.still.streams import DEFLATE_LEVEL, StillHeader
from qtbrot.files.project import Project, encode_project

_ROWS_PER_STRIP = 16  # Readers unpack a strip at a time, so even a poster's must be small.
# Offsets in a plain TIFF end at 4 GiB. This leaves room for tags, and for noise that grows.
_MOST_PLAIN_BYTES = 4_000_000_000


def stream_tiff(file: BinaryIO, header: StillHeader, strips: Iterable[Picture]) -> None:
    """The strips are as in `streams`. The scene is the picture's description."""
    grid, scene, bit_depth, dpi = header
    channels = 4 if scene.colouring.may_be_transparent else 3
    is_big = grid.width * grid.height * channels * bit_depth // 8 > _MOST_PLAIN_BYTES
    with tifffile.TiffWriter(file, bigtiff=is_big) as writer:
        writer.write(
            _compressed(strips),
            shape=(grid.height, grid.width, channels),
            dtype=f"uint{bit_depth}",
            photometric="rgb",
            planarconfig="contig",
            extrasamples=["unassalpha"] if channels == 4 else None,
            rowsperstrip=_ROWS_PER_STRIP,
            compression="adobe_deflate",
            predictor="horizontal",
            resolution=(dpi, dpi) if dpi else None,
            resolutionunit="inch" if dpi else None,
            iccprofile=srgb_profile(),
            description=encode_project(Project(scene)).encode(),
            software="qtbrot",
            metadata=None,
        )


def _compressed(strips: Iterable[Picture]) -> Iterator[bytes]:
    """tifffile compresses only a picture that is all in memory, but takes finished strips."""
    rows = chain.from_iterable(strips)
    while some := list(islice(rows, _ROWS_PER_STRIP)):
        strip = np.stack(some)
        strip[:, 1:] = np.diff(strip, axis=1)  # The horizontal predictor.
        yield zlib.compress(strip.data, DEFLATE_LEVEL)
