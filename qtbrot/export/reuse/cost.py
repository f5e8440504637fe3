"""How many samples a frame takes, and whether reusing them is cheaper than rendering it afresh.

Amounts are samples for each pixel of one frame.

See "Frame reuse" in docs/theory.md.
"""

import math

from qtbrot.export.reuse.lattice import STRETCH_STEP, density_of, has_room, stretch_in_plane
from qtbrot.export.reuse.pyramid import tile_side
from qtbrot.export.settings import VideoSettings
from qtbrot.motion.speed import speed_at
from qtbrot.motion.timeline import Moment
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

_IN_A_FRAME = 1.6  # Times the density: what a frame draws on, over a doubling of zoom.
_IN_A_DOUBLING = 2.2  # Times the density: what a dive computes for each doubling.

_KEEPING = {32: 1.5, 64: 2.6, 128: 1.7}
"""How much more a cheap sample costs when it is kept and filtered than when it is used at once.

It is by the side of a tile, since each tile has a cost of its own. The smallest are for films so
small that they are quick either way.
"""


def is_reused(settings: VideoSettings, moment: Moment, scene: Scene) -> bool:
    """Whether a frame is made from kept samples. It is not if few would serve a second frame."""
    if settings.exact or not has_room(scene.view):
        return False
    doublings = abs(speed_at(*moment)) / settings.fps
    kept = _with_border(settings, _IN_A_DOUBLING * doublings, tiles=1)
    return _KEEPING[tile_side(settings.grid, density_of(settings))] * kept < settings.grid.samples


def first_samples(settings: VideoSettings) -> float:
    """Those of a frame that has none to reuse. Its coarser subgrids stick out of it further."""
    return _with_border(settings, _IN_A_FRAME, tiles=2)


def new_samples(settings: VideoSettings, scene: Scene, before: Scene) -> float:
    """Those that a reused frame adds to what the frame before it had."""
    view, last = scene.view, before.view
    if not _share_samples(scene, before) or _stretch_turns(view, last):
        return _with_border(settings, _IN_A_FRAME, tiles=1)
    x, y = view.locate(last.centre)
    moved = abs(x) + abs(y) + abs(last.rotate - view.rotate) / 90
    moved += abs(math.log(view.stretch / last.stretch)) / STRETCH_STEP
    doublings = abs(log2(last.zoom) - log2(view.zoom))
    share = min(_IN_A_DOUBLING * doublings + _IN_A_FRAME * moved, _IN_A_FRAME)
    return _with_border(settings, share, tiles=1)


def _share_samples(scene: Scene, other: Scene) -> bool:
    return scene.formula == other.formula and scene.channel_layout == other.channel_layout


def _stretch_turns(view: View, last: View) -> bool:
    stretched = view.stretch != 1 and last.stretch != 1
    return stretched and stretch_in_plane(view)[1] != stretch_in_plane(last)[1]


def _with_border(settings: VideoSettings, share: float, tiles: float) -> float:
    """A share of the density, and the parts of whole tiles that stick out of the frame."""
    density = density_of(settings)
    border = tiles * tile_side(settings.grid, density) / math.sqrt(density / 2)  # pixels
    return share * density * (1 + border / settings.width) * (1 + border / settings.height)
