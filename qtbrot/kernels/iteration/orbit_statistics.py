"""Orbit statistics: what textures and interior shading need to know of a whole orbit.

They take STATISTICS_ROWS rows of a table. Textures have a fading memory: a mean over a whole deep
orbit would be the same for every sample in view.

See "Effects" in docs/theory.md.
"""

import math
from typing import NamedTuple

from qtbrot.kernels.iteration.floatexp import rough_log2, two_to
from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    join,
    larger,
    largest,
    log2,
    norm,
    smaller,
    sqrt,
    where,
)
from qtbrot.kernels.vector.lanes import Complex, Mask, Real
from qtbrot.kernels.vector.memory import Doubles, load, store
from qtbrot.kernels.vector.row_counter import RowCounter

# The values of Rule.texture, which is 0 for none. They are plain integers, since kernels test them.
STRIPES = 1  # A wave in the angle of z.
POINT = 2  # The nearness of z to _POINT.
CROSS = 3  # Its nearness to either axis.
RING = 4  # Its nearness to the unit circle.

_rows = RowCounter()
PREVIOUS = _rows.real()  # The texture's value a step ago.
LATEST = _rows.real()  # Its value now.
LEAST = _rows.real()  # log2 of the least |z|^2. A series fits this row and the last as a pair.
STATISTICS_ROWS = _rows.used

_KEPT = 15 / 16  # The share of a texture's value that outlasts each iteration.
_MEMORY = 256  # After this many steps, an iterate's share of a texture is too small to see.
_TINY = 1e-300  # Added to |z|^2, so that 0 has a logarithm and can be divided by.
_UNSET = 64.0  # LEAST before the first iterate, which is all but sure to be below it.
_POINT = 1 + 0j  # Escaping orbits pass here at every depth, as they do not pass 0.
_POINT_RADIUS = 0.3  # The distance in the plane at which the point trap has half its strength.
_LINE_RADIUS = 0.06  # The same for the cross and the ring, which orbits come near far more often.


class Summary(NamedTuple):
    """The statistics that a run of the reference's iterates has by itself."""

    previous: float
    latest: float
    least: float


@inline
def start_statistics(table: Doubles, row: int, at: int) -> None:
    store(table, row + LATEST, at, broadcast(0.0))
    store(table, row + PREVIOUS, at, broadcast(0.0))
    store(table, row + LEAST, at, broadcast(_UNSET))


@helper
def observe(
    rule: Rule, table: Doubles, row: int, at: int, chosen: Mask, z: Complex, e: int
) -> None:
    """Add the iterate z 2^e, which has not escaped, to the statistics of some lanes."""
    if rule.texture:
        observe_texture(rule, table, row, at, chosen, z, e)
    if rule.seeks_least:
        note_least(table, row, at, chosen, log2(norm(z) + _TINY) + 2.0 * e)


@inline
def observe_texture(
    rule: Rule, table: Doubles, row: int, at: int, chosen: Mask, z: Complex, e: int
) -> None:
    latest = load(table, row + LATEST, at)
    value = _blended(rule, latest * _KEPT, _share(rule, z, e))
    store(table, row + PREVIOUS, at, where(chosen, latest, load(table, row + PREVIOUS, at)))
    store(table, row + LATEST, at, where(chosen, value, latest))


@helper
def add_summary(
    rule: Rule, table: Doubles, row: int, chosen: Mask, summary: Summary, length: int
) -> None:
    """Add `length` iterates, in which the lanes are as good as on the reference."""
    note_least(table, row, 0, chosen, broadcast(summary.least))
    if rule.texture and length:
        latest = load(table, row + LATEST, 0)
        faded = latest * _fading(length - 1)
        previous = _blended(rule, faded, broadcast(summary.previous))
        store(table, row + PREVIOUS, 0, where(chosen, previous, load(table, row + PREVIOUS, 0)))
        value = _blended(rule, faded * _KEPT, broadcast(summary.latest))
        store(table, row + LATEST, 0, where(chosen, value, latest))


@inline
def note_least(table: Doubles, row: int, at: int, chosen: Mask, log_norm: Real) -> None:
    least = load(table, row + LEAST, at)
    store(table, row + LEAST, at, where(chosen, smaller(log_norm, least), least))


@inline
def no_summary() -> Summary:
    return Summary(0.0, 0.0, _UNSET)


@inline
def with_iterate(rule: Rule, summary: Summary, Z: complex, e: int) -> Summary:
    """The summary and then Z 2^e. Its least modulus is rough unless the rule seeks it."""
    Z_norm = Z.real**2 + Z.imag**2 + _TINY
    least = 2.0 * e + (math.log2(Z_norm) if rule.seeks_least else rough_log2(Z_norm))
    if not rule.texture:
        return Summary(0.0, 0.0, min(summary.least, least))
    share = largest(_share(rule, join(Z.real, Z.imag), e))
    return followed_by(rule, summary, Summary(0.0, share, least), 1)


@helper
def followed_by(rule: Rule, first: Summary, second: Summary, length: int) -> Summary:
    """Two summaries as one. `length` is that of the second."""
    least = min(first.least, second.least)
    if not (rule.texture and length):
        return Summary(first.previous, first.latest, least)
    faded = first.latest * _fading(length - 1)
    if rule.texture == STRIPES:
        return Summary(faded + second.previous, faded * _KEPT + second.latest, least)
    return Summary(max(faded, second.previous), max(faded * _KEPT, second.latest), least)


@inline
def _fading(steps: int) -> float:
    return float(_KEPT**steps) if steps < _MEMORY else 0.0


@inline
def _share(rule: Rule, z: Complex, e: int) -> Real:
    """What the iterate z 2^e brings to the texture."""
    if rule.texture == STRIPES:
        return _stripe(z) * (1 - _KEPT)
    return _glow(rule.texture, z * two_to(e))


@inline
def _blended(rule: Rule, faded: Real, new: Real) -> Real:
    return faded + new if rule.texture == STRIPES else larger(new, faded)


@inline
def _stripe(z: Complex) -> Real:
    """cos(6 arg z), from cos(2 arg z)."""
    cosine = (z.real * z.real - z.imag * z.imag) / (norm(z) + _TINY)
    return (cosine * cosine * 4.0 - 3.0) * cosine


@inline
def _glow(trap: int, z: Complex) -> Real:
    """1 on the trap, and a half at its radius."""
    if trap == POINT:
        return broadcast(1.0) / (norm(z - _POINT) * _POINT_RADIUS**-2 + 1.0)
    away = smaller(abs(z.real), abs(z.imag)) if trap == CROSS else sqrt(norm(z)) - 1.0
    return broadcast(1.0) / (away * away * _LINE_RADIUS**-2 + 1.0)
