"""Samples that were computed earlier, cached for recolouring, panning and going back.

Iterating costs far more than colouring, and many requests need samples that an earlier one had.
So recent fields are cached, whatever their colours. A request that is a pan by whole pixels from
one of them starts with a copy of the overlap, and only the rest is iterated. A field may have more
channels than a request needs, as shared_channels.py explains.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.caches import SizedCache
from qtbrot.gui.work.picture_request import PictureRequest
from qtbrot.gui.work.shared_channels import bare, has_channels_for, narrowed, on_both_sides
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Tile
from qtbrot.scene.measures import Channels

_MAX_BYTES = 300_000_000  # Room for about 18 fields of a Full HD canvas.
_MAX_FIELDS = 64  # However small they are, since every request searches them all.
_MIN_FIELDS = 3  # One view's picture, surroundings and anti-aliasing, however large.
_ALIGNMENT_PIXELS = 1e-4  # A pan this close to whole pixels moves no sample visibly.


class CachedField:
    """The samples of a request at one iteration limit, as far as they are known.

    Pool threads may work on separate tiles at once.
    """

    def __init__(self, request: PictureRequest, limit: int | None) -> None:
        self.scene, self.grid, self.limit = request.scene.uncoloured(), request.grid, limit
        self.seconds_per_pixel = math.inf
        """What a pixel of it took to iterate, or infinity if that was not measured."""
        self._bare, self._layout = bare(self.scene), self.scene.channel_layout
        size = self.grid.height, self.grid.width
        self._field = Field.empty(self.grid.samples, *size, request.scene.channels)
        self._known = np.zeros(size, np.bool_)

    @property
    def bytes(self) -> int:
        return sum(part.nbytes for part in self._field)

    @property
    def missing_pixels(self) -> int:
        return self._known.size - int(np.count_nonzero(self._known))

    @property
    def counts(self) -> NDArray[np.int32]:
        return self._field.counts

    def cut(self, tile: Tile, layout: Channels) -> Field:
        """A tile's samples, with the channels of a scene that this field can serve."""
        whole = Field._make(part[..., *tile.slices] for part in self._field)
        return narrowed(whole, self._layout, layout)

    def paste(self, tile: Tile, field: Field) -> None:
        self._field.paste(tile, field)
        self._known[tile.slices] = True

    def gap(self, tile: Tile) -> Tile | None:
        """The smallest rectangle that holds all of a tile's unknown pixels, if it has any."""
        known = self._known[tile.slices]
        count = np.count_nonzero(known)
        if count == known.size:
            return None
        if count == 0:
            return tile
        rows, columns = (np.flatnonzero(~known.all(axis)).tolist() for axis in (1, 0))
        width, height = columns[-1] - columns[0] + 1, rows[-1] - rows[0] + 1
        return Tile(tile.left + columns[0], tile.top + rows[0], width, height)

    def shift_to(self, bare_request: PictureRequest) -> tuple[int, int] | None:
        """The columns and rows of the pan to a request, if they overlap pixel on pixel."""
        view, grid, centre = self.scene.view, self.grid, bare_request.scene.view.centre
        panned = PictureRequest(self._bare.replace(view=view.replace(centre=centre)), grid)
        if bare_request != panned:
            return None
        x, y = view.locate(centre)
        across, down = x * grid.height, -y * grid.height
        overlaps = abs(across) < grid.width - 1 and abs(down) < grid.height - 1
        if not overlaps:
            return None
        shift = round(across), round(down)
        return shift if math.dist(shift, (across, down)) < _ALIGNMENT_PIXELS else None

    def copy_overlap(self, other: "CachedField", across: int, down: int) -> None:
        """Copy what another field knows, given its shift to this one."""
        size = self.grid.width - abs(across), self.grid.height - abs(down)
        source = Tile(max(across, 0), max(down, 0), *size)
        target = Tile(max(-across, 0), max(-down, 0), *size)
        self.seconds_per_pixel = other.seconds_per_pixel
        self._field.paste(target, other.cut(source, self._layout))
        self._known[target.slices] = other._known[source.slices]


class CacheOverlap(NamedTuple):
    """A cached field, and the columns and rows of the pan from it to a request."""

    field: CachedField
    shift: tuple[int, int]


class SampleCache:
    """The most recently used fields, up to a total size. One job thread at a time may call."""

    def __init__(self, max_bytes: int = _MAX_BYTES) -> None:
        self._fields = SizedCache[CachedField](_MIN_FIELDS, _MAX_FIELDS, max_bytes)
        self._temporary: CachedField | None = None

    def nearest(self, request: PictureRequest) -> CacheOverlap | None:
        """The field that is the shortest pan from a request, at whatever iteration limit."""
        wanted = on_both_sides(request.scene)
        bare_request = PictureRequest(bare(wanted), request.grid)
        overlaps = [
            CacheOverlap(field, shift)
            for field in self._fields.latest_first()
            if (shift := field.shift_to(bare_request)) and has_channels_for(field.scene, wanted)
        ]

        def cost(overlap: CacheOverlap) -> tuple[float, bool]:
            return math.hypot(*overlap.shift), overlap.field.missing_pixels > 0

        return min(overlaps, key=cost, default=None)

    def get(
        self, request: PictureRequest, limit: int | None, *, temporary: bool = False
    ) -> CachedField:
        """A request's field, with all the samples that can be carried over.

        A `temporary` field is dropped when the next field is made, so that the many steps of a
        drag do not evict everything else. Asking for it again without that flag makes it stay.
        """
        overlap = self.nearest(request)
        if overlap and overlap.field.limit != limit:
            overlap = None
        if overlap and overlap.shift == (0, 0):
            field = overlap.field
            if field is self._temporary and not temporary:
                self._temporary = None
        else:
            field = CachedField(request._replace(scene=on_both_sides(request.scene)), limit)
            if overlap:
                field.copy_overlap(overlap.field, *overlap.shift)
            self._fields.pop(self._temporary, None)
            self._temporary = field if temporary else None
        return self._fields.keep(field, field)

    @property
    def bytes(self) -> int:
        return self._fields.bytes
