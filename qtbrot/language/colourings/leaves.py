"""The names of the numbers that the kernels and a colouring's routines share.

Each is a real number for each sample, and a variable of the routines, unless it says otherwise.
"""

from qtbrot.language.perturbation.terms import Graph, Term
from qtbrot.language.program import Op

MANTISSA = "the mantissa"
"""An input, and complex: the iterate that is being observed is this times SCALE."""
EXPONENT = "the exponent"
"""log2 of SCALE. It holds even where an iterate is too small for a double."""
SCALE = "the scale"
NUMBER = "the iterate's number"
"""k, for the iterate z_k."""

NEXT = "the next number"
"""That of the first iterate that has not been observed. A kernel may show an earlier one again."""
UNTIL = "the first unwanted number"
"""The iterates from this one on are no part of the sample's orbit."""
READY = "the least final number"
"""An interior sample must be iterated at least this far."""

PIXEL = "the pixel's real part", "the pixel's imaginary part"
PERIOD = "the period"
"""That of an interior sample's cycle, or 0 if none was found."""

# These are known only once an orbit has ended.
COUNT = "the count"
FRACTION = "the fraction"
LAST_Z = "the last real part", "the last imaginary part"
LOG2_DISTANCE = "log2 of the distance"
UPHILL = "the slope's real part", "the slope's imaginary part"

NOT_A_NUMBER = "not a number"
"""An input, since a program's constants cannot be NaN."""

NEVER = 1e300
"""It stands for infinity where differences are taken, since those must stay numbers."""


def variable(graph: Graph, name: str) -> Term:
    return graph.leaf(Op.VARIABLE, name).re


def complex_variable(graph: Graph, names: tuple[str, str]) -> Term:
    return graph.make(Op.PAIR, *(variable(graph, name) for name in names))
