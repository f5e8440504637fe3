"""What an orbit leaves behind for textures and interior shading.

A trail is TRAIL_ROWS rows of a table. Textures have a fading memory: a mean over a whole deep
orbit would be the same for every sample in view.
"""

from qtbrot.kernels.arithmetic import larger, log2, norm, smaller, spread, sqrt, where
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.lanes import Complex, Mask, Real
from qtbrot.kernels.memory import Doubles, load, store
from qtbrot.kernels.rule import Rule
from qtbrot.kernels.wide import two_to

STRIPES, POINT, CROSS, RING = 1, 2, 3, 4
"""Values of Rule.texture."""

# The texture's value, its value a step earlier, and log2 of the least |z|^2.
LATEST, PREVIOUS, LEAST, TRAIL_ROWS = 0, 1, 2, 3

MEMORY = 128
"""After this many steps, an iterate's share of a texture is too small to see."""

_KEPT = 15 / 16
_TINY = 1e-300
_POINT = 1 + 0j  # Escaping orbits pass here at every depth, as they do not pass 0.
_POINT_RADIUS, _LINE_RADIUS = 0.3, 0.06


@inline
def start_trail(table: Doubles, row: int, at: int) -> None:
    store(table, row + LATEST, at, spread(0.0))
    store(table, row + PREVIOUS, at, spread(0.0))
    store(table, row + LEAST, at, spread(64.0))


@helper
def observe(
    rule: Rule, table: Doubles, row: int, at: int, chosen: Mask, z: Complex, e: int
) -> None:
    """Add the iterate z 2^e, which has not escaped, to the trails of some lanes."""
    if rule.texture:
        latest = load(table, row + LATEST, at)
        if rule.texture == STRIPES:
            value = latest * _KEPT + _stripe(z) * (1 - _KEPT)
        else:
            value = larger(_glow(rule.texture, z * two_to(e)), latest * _KEPT)
        store(table, row + PREVIOUS, at, where(chosen, latest, load(table, row + PREVIOUS, at)))
        store(table, row + LATEST, at, where(chosen, value, latest))
    if rule.seeks_least:
        note_least(table, row, at, chosen, log2(norm(z) + _TINY) + 2.0 * e)


@inline
def note_least(table: Doubles, row: int, at: int, chosen: Mask, log_norm: Real) -> None:
    least = load(table, row + LEAST, at)
    store(table, row + LEAST, at, where(chosen, smaller(log_norm, least), least))


@inline
def _stripe(z: Complex) -> Real:
    """cos(6 arg z), from cos(2 arg z)."""
    cosine = (z.real * z.real - z.imag * z.imag) / (norm(z) + _TINY)
    return (cosine * cosine * 4.0 - 3.0) * cosine


@inline
def _glow(trap: int, z: Complex) -> Real:
    """1 on the trap, and a half at its radius."""
    if trap == POINT:
        return spread(1.0) / (norm(z - _POINT) * _POINT_RADIUS**-2 + 1.0)
    away = smaller(abs(z.real), abs(z.imag)) if trap == CROSS else sqrt(norm(z)) - 1.0
    return spread(1.0) / (away * away * _LINE_RADIUS**-2 + 1.0)
