"""How large a sample's offsets may be at each row of the references, for each way of stepping.

The cheaper a kind of step is, the smaller the radius within which it is exact. All radii here are
logarithms to base two, and -inf allows no offset at all. See "Three kinds of step" and "Skipping"
in docs/theory.md.
"""

import numpy as np

from qtbrot.engine.typed.linear import Array, Maps
from qtbrot.engine.typed.orbit_rows import OrbitRows
from qtbrot.engine.typed.rounding import log_sizes
from qtbrot.kernels.derived.layout import Integers

_STEPS_FOR_SMOOTHING = 2
"""So many steps before a sample's last must be full ones too, for its smooth count."""

_LOG_TINY = -64
"""log2 of an offset whose square is far below anything that a count could show."""


class Radii:
    """`rows` has some orbits one after another, from their `first_rows` to their `last_rows`.

    Samples come to the `entry_rows` from other orbits. `log_entries` has each base's distance of
    entry, and `log_pixel` bounds the pixel's offset, if the steps read that.
    """

    def __init__(
        self,
        rows: OrbitRows,
        maps: Maps,
        first_rows: Integers,
        last_rows: Integers,
        entry_rows: Integers,
        log_entries: Array,
        log_pixel: float,
    ) -> None:
        self._rows, self._maps, self._log_pixel = rows, maps, log_pixel
        self.log_gains = maps.A.log_most()
        self.log_pixel_shifts = maps.B.log_most() + log_pixel
        self.smooth = self._unless_pixel_is_beyond(rows.log_smooth_radii)

        self.leaving = rows.log_leaving_radii.copy()
        self.leaving[entry_rows] = np.inf  # Samples that have just come must take a step.
        self.leaving[last_rows] = -np.inf

        self.offset_step = self._before_full_steps(last_rows, log_entries)
        # Those radii rest on slopes, which at a base tell nothing except of tiny offsets.
        self.wide_offset_step = np.minimum(self.offset_step, _LOG_TINY)
        self.offset_step[first_rows] = -np.inf

    def for_skips(self, log_tolerance: float) -> Array:
        """Within these, each step is its derivatives, apart from a relative error."""
        rows = self._rows
        with np.errstate(invalid="ignore"):
            by_curvature = log_tolerance + self._maps.A.of_z().log_least() - rows.log_curvatures
        # The curvature may happen to vanish, so the third derivative is allowed for as well.
        by_third_order = log_tolerance / 2 + np.minimum(self.smooth, rows.log_leaving_radii)
        least = np.min(
            [self.offset_step, rows.log_fold_radii, by_curvature, by_third_order], axis=0
        )
        return self._unless_pixel_is_beyond(least)

    def _before_full_steps(self, last_rows: Integers, log_entries: Array) -> Array:
        """Within these a sample can neither end nor leave, at a row or in the next few steps.

        Leaving for a base does not count there, since no orbit ends soon after a base.
        """
        rows = self._rows
        radii = np.minimum(self.smooth, self.leaving)
        # The index -1, for no base, picks the -inf at the end.
        log_entry_by_row = np.append(log_entries, -np.inf)[rows.nearest_bases]
        is_beside_base = log_sizes(rows.gaps).max(1) < log_entry_by_row
        later = np.where(is_beside_base, self.smooth, radii)
        for _ in range(_STEPS_FOR_SMOOTHING):
            with np.errstate(invalid="ignore"):
                later = np.append(later[1:], np.inf) - self.log_gains
            later[last_rows] = np.inf  # The next row is another orbit's.
            radii = np.fmin(radii, later)
        return radii

    def _unless_pixel_is_beyond(self, log_radii: Array) -> Array:
        """The pixel's offset must be within a radius too."""
        return np.where(log_radii > self._log_pixel, log_radii, -np.inf)
