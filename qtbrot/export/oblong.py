"""Views for pictures whose pixels are not square."""

import cmath
import math
from decimal import Decimal

from qtbrot.scene.numbers import digits
from qtbrot.scene.view import MAX_STRETCH, MAX_ZOOM, MIN_ZOOM, View


def for_oblong_pixels(view: View, aspect: float) -> View:
    """The view as high as before, with each pixel covering `aspect` times as much across."""
    if aspect == 1:
        return view
    # A stretch by e^s along angle a is z -> z cosh s + conj(z) e^(2ia) sinh s. Two in a row make
    # z -> p z + q conj(z), which is a third one and a turn.
    own, added = math.log(view.stretch), math.log(aspect) / 2
    skew = cmath.rect(math.sinh(own), math.radians(2 * (view.stretch_angle % 180)))
    p = math.cosh(own) * math.cosh(added) + skew * math.sinh(added)
    q = math.cosh(own) * math.sinh(added) + skew * math.cosh(added)
    with digits(20):
        zoom = view.zoom / Decimal(aspect).sqrt()
    return view.replace(
        zoom=min(max(zoom, MIN_ZOOM), MAX_ZOOM),
        rotate=view.rotate % 360 + math.degrees(cmath.phase(p)),
        stretch=min(abs(p) + abs(q), MAX_STRETCH),
        stretch_angle=math.degrees(cmath.phase(q / p)) / 2,
    )
