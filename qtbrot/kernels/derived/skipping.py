"""Taking BLA steps. engine/typed/bla.py makes them."""

from qtbrot.kernels.derived import layout, wide
from qtbrot.kernels.derived.layout import OFFSET_ROWS, PIXEL_ROW, Context, Integers
from qtbrot.kernels.iteration.orbit_statistics import (
    Summary,
    add_summary,
    followed_by,
    no_summary,
    with_iterate,
)
from qtbrot.kernels.iteration.rule import Rule, keeps_statistics
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.typed.rows import STATISTICS
from qtbrot.kernels.vector.arithmetic import join, larger, largest, transformed, where
from qtbrot.kernels.vector.memory import Doubles, load_pair, mask_of, store_pair

_SHORTEST_FLAT = 8  # Fewer steps than this are quicker to take one by one, if doubles will do.


@helper
def skip(
    context: Context, batch: Doubles, registers: Doubles, row: int, live: int, top: float, most: int
) -> tuple[int, int]:
    """Go as far as BLA allows offsets below 2^top. Returns the steps, and how many skips."""
    skips, done, taken = context.skips, 0, 0
    while True:
        at, level, found = row + done, 0, -1
        while level < len(skips.levels) - 1 and done + (1 << level) <= most:
            entry = skips.levels[level] + (at >> level)
            if entry >= skips.levels[level + 1] or not top < skips.steps[entry, layout.LOG_RADIUS]:
                break
            found, level = entry, level + 1
            if at >> (level - 1) & 1:
                break
        length = 1 << level >> 1
        slow = top < context.log_floor or context.rows[at, layout.KIND] != layout.FLAT
        if found < 0 or (length < _SHORTEST_FLAT and not (slow or at % _SHORTEST_FLAT)):
            return done, taken
        _apply(context, batch, registers, found)
        if keeps_statistics(context.rule):
            summary = _summary_at(skips.summaries, found)
            add_summary(context.rule, batch, STATISTICS, mask_of(live), summary, length)
        sizes = wide.log_sizes(batch, OFFSET_ROWS, context.code.variables)
        top, done, taken = (
            largest(where(mask_of(live), sizes, wide.NOTHING)),
            done + length,
            taken + 1,
        )


@helper
def _apply(context: Context, batch: Doubles, registers: Doubles, entry: int) -> None:
    steps, count = context.skips.steps, context.code.variables
    for k in range(0, 3 * count, 3):
        wide.copy_normal(registers, k, batch, OFFSET_ROWS + k)
    e = wide.exponent_at(registers, 0)
    for k in range(3, 3 * count, 3):
        e = larger(wide.exponent_at(registers, k), e)
    for k in range(0, 3 * count if count > 1 else 0, 3):
        scale = wide.two_to(wide.exponent_at(registers, k) - e)
        store_pair(registers, k, 0, load_pair(registers, k, 0) * scale)
    width = 2 * count + 2
    for j in range(count):
        re, total = layout.MATRICES + 2 * j * width, join(0.0, 0.0)
        for k in range(count):
            right, up = _columns(steps, entry, re + 2 * k, width)
            total += transformed(load_pair(registers, 3 * k, 0), right, up)
        right, up = _columns(steps, entry, re + 2 * count, width)
        moved = transformed(load_pair(batch, PIXEL_ROW, 0), right, up)
        a_e = e + steps[entry, layout.A_EXPONENT]
        b_e = wide.exponent_at(batch, PIXEL_ROW) + steps[entry, layout.B_EXPONENT]
        wide.put_sum(batch, OFFSET_ROWS + 3 * j, total, a_e, moved, b_e)


@inline
def _columns(steps: Doubles, entry: int, at: int, width: int) -> tuple[complex, complex]:
    re, im = at, at + width
    right = complex(steps[entry, re], steps[entry, im])
    return right, complex(steps[entry, re + 1], steps[entry, im + 1])


@inline
def _summary_at(summaries: Doubles, entry: int) -> Summary:
    return Summary(summaries[entry, 0], summaries[entry, 1], summaries[entry, 2])


@kernel
def summarise(rule: Rule, z: Doubles, levels: Integers, summaries: Doubles) -> None:
    """Fill in the orbit statistics of each BLA step, from the wide z of each row."""
    for level in range(len(levels) - 1):
        for k in range(levels[level + 1] - levels[level]):
            if level:
                below = levels[level - 1] + 2 * k
                first, second = _summary_at(summaries, below), _summary_at(summaries, below + 1)
                found = followed_by(rule, first, second, 1 << level >> 1)
            else:
                found = with_iterate(rule, no_summary(), complex(z[k, 0], z[k, 1]), int(z[k, 2]))
            for part in range(3):
                summaries[levels[level] + k, part] = found[part]
