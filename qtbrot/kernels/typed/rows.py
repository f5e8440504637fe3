"""The rows of the pool that a typed formula's code shares with the kernel that calls it."""

INDEX, COUNT = 0, 1
"""A sample's place in its patch, and RUNNING until its count is known."""

LAST_Z, GAUGE, LEVEL, CONVERGED = 2, 4, 7, 8
"""What a sample's last step leaves: z, and the comparison that ended the orbit.

That has three rows for its changing side, from two steps before until now; one for its other
side; and 1 if the first fell below the second, or 0 if it rose above.
"""

STATISTICS, PIXEL, STATE = 9, 12, 14
"""Complex numbers take two rows. The state begins with z; the code knows how long it is."""

FRACTION = PIXEL  # The pixel is not needed once an orbit has started.

RUNNING = -3.0
