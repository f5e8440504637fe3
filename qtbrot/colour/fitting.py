"""Laying a palette once over a picture."""

from qtbrot.colour.ramps import ramp_of
from qtbrot.scene.colouring import MAX_DENSITY, MIN_DENSITY, Colouring
from qtbrot.scene.scene import Scene

_CYCLES = 0.8  # The rest of the ring is left for the set's edge.


def fitted(scene: Scene) -> Colouring:
    """A resolved scene's colouring, with the palette laid from its lowest counts to its highest.

    A ruler or a cycle length is dropped, because it ties the palette to something else.
    """
    levels, palette = scene.colouring.levels, scene.colouring.palette.replace(ruler=None)
    assert levels is not None
    plain = scene.colouring.replace(palette=palette, density=1.0, offset=0.0, cycle_length=None)
    ramp = ramp_of(scene.replace(colouring=plain), levels)
    if not ramp.wraps:  # Such a ramp spans the picture already.
        return plain
    # The last share of the picture is the set's edge, where counts have no bound.
    first, *_, last, _ = (
        levels.doublings(count) * ramp.scale / ramp.length
        for count in levels.spelled_out().quantiles
    )
    if last <= first:
        return plain
    density = float(f"{min(max(_CYCLES / (last - first), MIN_DENSITY), MAX_DENSITY):.3g}")
    return plain.replace(density=density, offset=round(-first * density % 1, 4))
