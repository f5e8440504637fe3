"""The path between far-apart views: out, across and back in.

This is the shortest path of van Wijk and Nuij, "Smooth and efficient zooming and panning" (2003),
with their symbols and rho^2 = 2. It is rearranged so that nothing cancels, and computed in MPFR
because sizes such as 1e-5000 are beyond floats.
"""

import math
from decimal import Decimal

import gmpy2

from qtbrot.motion.mixing import between
from qtbrot.scene.numbers import digits
from qtbrot.scene.view import MAX_ZOOM, MIN_ZOOM, Point, View

_BITS = 100  # Of precision: about twice a double's, as room for cancellation.


class ZoomPanPath:
    """The path between two views whose centres differ. Any thread may use one."""

    def __init__(self, start: View, end: View) -> None:
        self._start, self._end = start, end
        with gmpy2.context(precision=_BITS):
            self._w0 = w0 = gmpy2.mpfr(str(start.height))
            self._w1 = w1 = gmpy2.mpfr(str(end.height))
            self._distance = d = gmpy2.mpfr(str(_distance(start, end)))
            self._r0 = -gmpy2.asinh((w1**2 - w0**2 + 4 * d**2) / (4 * w0 * d))
            self._r1 = -gmpy2.asinh((w1**2 - w0**2 - 4 * d**2) / (4 * w1 * d))

    @property
    def doublings(self) -> float:
        """The path's length. Zoom doubles or halves at most this many times along it."""
        return (float(self._r1) - float(self._r0)) / math.log(2)

    @property
    def zoom_directions(self) -> tuple[int, int]:
        """At its start and at its end: 1 if it is zooming in, -1 if out, and 0 if neither."""
        return gmpy2.sign(self._r0), gmpy2.sign(self._r1)

    def place(self, view: View, t: float) -> View:
        """A view given the centre and zoom that lie `t` of the way along."""
        with gmpy2.context(precision=_BITS):
            span = self._r1 - self._r0
            cosh_r = gmpy2.cosh(self._r0 + t * span)
            magnified = Decimal(str(cosh_r / gmpy2.cosh(self._r0)))
            gone = self._w0 * gmpy2.sinh(t * span) / (2 * cosh_r * self._distance)
            left = self._w1 * gmpy2.sinh((1 - t) * span) / (2 * cosh_r * self._distance)
            share = Decimal(str(min(gone, left)))
        with digits(17):
            view = view.replace(zoom=between(self._start.zoom * magnified, MIN_ZOOM, MAX_ZOOM))
        # Measured from the nearer end, the offset is small beside the view, and so is its error.
        near, far = self._start.centre, self._end.centre
        if left < gone:
            near, far = far, near
        with digits(view.places + 40):
            re = round(near.re + share * (far.re - near.re), view.places).normalize()
            im = round(near.im + share * (far.im - near.im), view.places).normalize()
        return view.replace(centre=Point(re, im))


def _distance(start: View, end: View) -> Decimal:
    """How far apart the centres are, as it looks through whichever stretch makes it longer."""
    with digits(30):
        re, im = end.centre.re - start.centre.re, end.centre.im - start.centre.im
        length = (re * re + im * im).sqrt()
        direction = complex(float(re / length), float(im / length))
        looks = (
            math.hypot(*((axis.conjugate() * direction).imag for axis in view.axes()))
            for view in (start, end)
        )
        return length * Decimal(max(looks))
