"""Showing that points of the Mandelbrot set are interior, without waiting for their orbits.

Inside a minibrot an orbit closes in on a cycle by only a bit or so in each period, so it takes
some eighty periods to come back to itself in doubles. Newton's method finds the cycle in about
four. If the cycle attracts, it attracts the orbit of 0, and so the point never escapes.

See "Frame reuse" in docs/theory.md.
"""

from qtbrot.kernels.jit import inline
from qtbrot.kernels.vector.arithmetic import broadcast, join, largest, norm, square_plus, where
from qtbrot.kernels.vector.lanes import Complex, Mask, Real
from qtbrot.kernels.vector.memory import bits

_NEWTON_STEPS = 7

_SETTLED = 1 / 16
"""The multiplier is known once a step moves it by less than this share of its distance from 1.

Just outside a cusp there is no cycle to find, and each step moves it by half of that distance.
"""


@inline
def has_attracting_cycle(z: Complex, c: Complex, wanted: Mask, longest: int) -> Mask:
    """Those of some lanes for which z^2 + c was shown to have one, of a period up to `longest`.

    `z` is a late point of each orbit, which is where the search starts.
    """
    periods = where(wanted, _nearest_return(c, longest), 0.0)
    point, last_multiplier = z, join(2.0, 0.0)
    shown, trying = wanted & ~wanted, wanted
    for _ in range(_NEWTON_STEPS):
        image, multiplier = _after_periods(point, c, where(trying, periods, 0.0))
        slope = multiplier - (1 + 0j)
        # Near the unit circle this is the multiplier's distance from it, and further in it is less.
        room = (broadcast(1.0) - norm(multiplier)) * 0.5
        change = norm(multiplier - last_multiplier)
        shown |= trying & (room > 0.0) & (change < room * room * _SETTLED**2)
        repels = (room < 0.0) & (change < room * room * _SETTLED**2)
        trying &= ~shown & ~repels & (norm(image) < 4.0)
        if not bits(trying):
            break
        point -= (image - point) * join(slope.real, -slope.imag) * (broadcast(1.0) / norm(slope))
        last_multiplier = multiplier
    return shown


@inline
def _nearest_return(c: Complex, longest: int) -> Real:
    """The step at which the orbit of 0 comes nearest to 0. Inside, that is a whole period."""
    z, nearest, period = c, norm(c), broadcast(1.0)
    for n in range(2, longest + 1):
        z = square_plus(z, c)
        nearer = norm(z) < nearest
        nearest, period = where(nearer, norm(z), nearest), where(nearer, n, period)
    return period


@inline
def _after_periods(start: Complex, c: Complex, periods: Real) -> tuple[Complex, Complex]:
    """Where each lane is after its own number of steps, and the derivative of that by the start."""
    z, derivative = start, join(1.0, 0.0)
    image, multiplier, done = z, derivative, 0
    while bits(periods > done):
        # Lanes mostly share one period, so the steps up to the next that ends need no tests.
        until = int(-largest(where(periods > done, -periods, -1e18)))
        for _ in range(until - done):
            derivative, z = derivative * (z + z), square_plus(z, c)
        ended = periods > done  # Those with longer periods are overwritten in a later round.
        image = join(where(ended, z.real, image.real), where(ended, z.imag, image.imag))
        multiplier = join(
            where(ended, derivative.real, multiplier.real),
            where(ended, derivative.imag, multiplier.imag),
        )
        done = until
    return image, multiplier
