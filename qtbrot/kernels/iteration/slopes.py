"""The slope of the smooth count, from the derivative of each sample's last iterate.

Far out, an iterate z has the potential log |z|, so the count's gradient follows from z and its
derivative by the pixel. That holds for the formulas without folds, which are analytic.
See "Effects" in docs/theory.md.
"""

import math

from qtbrot.kernels.iteration.patch import DERIVATIVE_EXPONENT, Patch
from qtbrot.kernels.jit import kernel
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    join,
    larger,
    log2,
    norm,
    size,
    smaller,
    sqrt,
    transformed,
    where,
)
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.kernels.vector.memory import Floats, read, write

_LARGEST = 1e300
_SMALLEST = 1e-300


@kernel
def find_slopes(patch: Patch, right: complex, up: complex, channels: Floats, first: int) -> None:
    """Fill three channels: log2 of the distance to the set, and the unit vector towards it.

    The patch's samples begin at the column `first`. A gradient of 1 is given as `right`, and one of
    i as `up`, which takes out the view's stretch.
    """
    end = first + patch.counts.size
    for at in range(0, patch.counts.size, LANES):
        z = join(read(patch.last[0], at), read(patch.last[1], at))
        derivative = join(read(patch.derivatives[0], at), read(patch.derivatives[1], at))
        # Both may be near the limits of doubles, so their sizes are kept apart.
        z_size, derivative_size = size(z), size(derivative)
        has_slope = (derivative_size < _LARGEST) & (z_size < _LARGEST) & (z_size > 0.0)
        z_size = where(has_slope, z_size, 2.0)
        derivative_size = larger(smaller(derivative_size, _LARGEST), _SMALLEST)
        z *= broadcast(1.0) / z_size
        derivative *= broadcast(1.0) / derivative_size
        z_norm = where(has_slope, norm(z), 1.0)
        uphill = transformed(join(-derivative.real, derivative.imag) * z, right, up)
        length = sqrt(where(has_slope, larger(norm(uphill), _SMALLEST), 1.0))
        potential = larger(log2(z_size) + log2(z_norm) * 0.5, 1e-9) * math.log(2)
        distance = log2(potential * z_norm * z_size / length) - log2(derivative_size)
        distance -= read(patch.derivatives[DERIVATIVE_EXPONENT], at)
        write(channels[0, first:end], at, distance)
        write(channels[1, first:end], at, where(has_slope, uphill.real / length, 0.0))
        write(channels[2, first:end], at, where(has_slope, uphill.imag / length, 0.0))
