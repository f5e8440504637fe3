"""Converting between gmpy2's numbers and the rows of limbs in kernels/reference/limbs.py."""

from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray


def write_limbs(limbs: NDArray[np.float64], width: int, x: Any) -> None:
    """Set all of `limbs` to a real number, cut off after the last."""
    length = len(limbs)
    fraction_bits = width * (length - 1)
    numerator, denominator = x.as_integer_ratio()
    whole = (abs(numerator) << fraction_bits) // denominator
    fraction = gmpy2.unpack(gmpy2.f_mod_2exp(whole, fraction_bits), width)
    limbs[:] = 0
    limbs[length - len(fraction) :] = [int(limb) for limb in reversed(fraction)]
    limbs[0] = int(whole >> fraction_bits)
    carries = limbs[1:] >= 1 << (width - 1)  # They leave limbs of half their base.
    limbs[1:] -= carries * (1 << width)
    limbs[:-1] += carries
    limbs *= -1 if numerator < 0 else 1


def read_limbs(limbs: NDArray[np.float64], width: int) -> Any:
    """A real number, at the precision of gmpy2's present context."""
    whole = gmpy2.mpz(0)
    for limb in limbs.astype(np.int64).tolist():
        whole = (whole << width) + limb
    return gmpy2.div_2exp(gmpy2.mpfr(whole, 0), width * (len(limbs) - 1))
