"""The table of BLA steps for a typed formula's references."""

import numpy as np

from qtbrot.engine.typed.linear import Array, Maps
from qtbrot.kernels.derived.layout import Integers


def new_table(maps: Maps, log_radii: Array, log_pixel: float) -> tuple[Array, Integers]:
    """Steps of each power of two, and where each power's begin.

    It takes single steps, with how large an offset each allows, and how large the pixel's can be.
    """
    levels = []
    while count := len(log_radii):
        matrices = np.concatenate([maps.A.mantissas, maps.B.mantissas], axis=2).reshape(count, -1)
        levels.append(np.column_stack([log_radii, maps.A.e, maps.B.e, matrices]))
        if count == 1:
            break
        earlier, later = slice(0, count - 1, 2), slice(1, None, 2)
        first, allowed = maps.cut(earlier), log_radii[later]
        with np.errstate(all="ignore"):
            left = allowed + np.log2(1 - np.exp2(first.B.log_most() + log_pixel - allowed))
            before = np.nan_to_num(left - first.A.log_most(), nan=-np.inf)
        maps, log_radii = first.then(maps.cut(later)), np.minimum(log_radii[earlier], before)
    return np.concatenate(levels), np.cumsum([0, *map(len, levels)], dtype=np.int64)
