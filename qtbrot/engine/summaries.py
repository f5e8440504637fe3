"""What the iterates that each BLA step skips add to a picture's colourings.

Within a step a sample is as good as on the reference, so the reference's iterates stand for its
own. Their terms are joined into a *summary* once, for all samples. See "Colourings" in
docs/theory.md.
"""

import threading
import weakref
from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
from cachetools import LRUCache
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.engine.observer import Observer
from qtbrot.kernels.vector.memory import Doubles
from qtbrot.language.colourings import leaves
from qtbrot.language.colourings.planning import PREVIOUS, Assignments
from qtbrot.language.operations.in_numpy import IN_REAL_OR_COMPLEX_ARRAYS
from qtbrot.language.program import Node, Op

Integers = NDArray[np.int64]

_KEPT_BYTES = 200_000_000  # Or one table of summaries, however large.
_ITERATES_AT_ONCE = 1 << 15  # Their terms then stay in the processor's cache.


class SkippedRuns(NamedTuple):
    """A reference's iterates, as mantissas times two to exponents, and some runs of them."""

    mantissas: NDArray[np.complex128]
    exponents: Doubles
    firsts: Integers
    """No run begins with the first iterate, so each has one before it."""
    lengths: Integers


_kept = LRUCache[Hashable, tuple[Any, Doubles]](
    _KEPT_BYTES, lambda entry: min(max(entry[1].nbytes, _KEPT_BYTES // 64), _KEPT_BYTES)
)
_lock = threading.Lock()


def summaries_for(
    observer: Observer,
    pixel: complex,
    steps: NDArray[Any],
    runs: Callable[[], SkippedRuns],
    job: Job,
) -> Doubles:
    """A row for each of a table of BLA `steps`, kept while that table is."""
    if not observer.plan.summarising.starts:
        return np.zeros((0, 0))
    key = observer, id(steps), pixel if leaves.PIXEL[0] in observer.plan.carried_reads else None
    with _lock:
        table, summaries = _kept.get(key, (None, np.zeros(0)))
    if table is None or table() is not steps:
        summaries = _summarise(observer, pixel, runs(), job)
        with _lock:
            _kept[key] = weakref.ref(steps), summaries
    return summaries


def _summarise(observer: Observer, pixel: complex, runs: SkippedRuns, job: Job) -> Doubles:
    """Each run is joined from pieces whose lengths are powers of two, which all runs share."""
    pieces = [_of_each_iterate(observer, pixel, runs, job)]
    while pieces[-1].shape[1] > 1 and 1 << len(pieces) <= runs.lengths.max(initial=0):
        job.check()
        pairs = pieces[-1][:, : pieces[-1].shape[1] // 2 * 2]
        pieces.append(_joined(observer, pairs[:, ::2], pairs[:, 1::2]))
    starts = np.array([start for _, start in observer.plan.summarising.starts], np.float64)
    summaries = np.repeat(starts[:, None], len(runs.firsts), axis=1)
    places, ends = runs.firsts.copy(), runs.firsts + runs.lengths

    def take(level: int, chosen: NDArray[np.bool_]) -> None:
        job.check()
        at = np.flatnonzero(chosen & (places + (1 << level) <= ends))
        summaries[:, at] = _joined(
            observer, summaries[:, at], pieces[level][:, places[at] >> level]
        )
        places[at] += 1 << level

    # A piece begins at a multiple of its length. So they lengthen up to a run's middle, and then
    # shorten towards its end.
    for level in range(len(pieces)):
        take(level, places >> level & 1 == 1)
    for level in reversed(range(len(pieces))):
        take(level, places % (1 << level) == 0)
    return np.ascontiguousarray(summaries.T)


def _of_each_iterate(observer: Observer, pixel: complex, runs: SkippedRuns, job: Job) -> Doubles:
    of_one = observer.plan.summarising.of_one
    states = np.zeros((len(of_one), len(runs.mantissas)))
    for first in range(1, len(runs.mantissas), _ITERATES_AT_ONCE):
        job.check()
        part = slice(first - 1, first + _ITERATES_AT_ONCE)
        mantissas, exponents = runs.mantissas[part], runs.exponents[part]
        with np.errstate(all="ignore"):  # A typed formula's reference can end beyond doubles.
            scales = np.exp2(exponents)
            previous = (mantissas * scales)[:-1]
        variables = {
            leaves.MANTISSA: mantissas[1:],
            leaves.EXPONENT: exponents[1:],
            leaves.SCALE: scales[1:],
            **dict(zip(PREVIOUS, (previous.real, previous.imag), strict=True)),
            **dict(zip(leaves.PIXEL, (pixel.real, pixel.imag), strict=True)),
        }
        _evaluate(observer, of_one, variables, {}, states[:, first : part.stop])
    return states


def _joined(observer: Observer, earlier: Doubles, later: Doubles) -> Doubles:
    joined, states = observer.plan.summarising.joined, np.empty(earlier.shape)
    names = [name for name, _ in joined]
    variables, slots = (dict(zip(names, each, strict=True)) for each in (earlier, later))
    _evaluate(observer, joined, variables, slots, states)
    return states


def _evaluate(
    observer: Observer,
    assignments: Assignments,
    variables: Mapping[str, Any],
    slots: Mapping[str, Any],
    results: Doubles,
) -> None:
    """Fill a row of `results` for each assignment."""
    named = {**observer.inputs, **variables}

    def apply(node: Node, arguments: list[Any]) -> Any:
        if node.op is Op.NUMBER:
            return np.float64(node.label or 0)
        if isinstance(node.label, str):
            return np.asarray((slots if node.op is Op.SLOT else named)[node.label])
        return IN_REAL_OR_COMPLEX_ARRAYS[node.op](*arguments)

    known: dict[int, Any] = {}
    with np.errstate(all="ignore"):
        observer.plan.program.compute((node for _, node in assignments), known, apply)
    for row, (_, node) in zip(results, assignments, strict=True):
        row[:] = np.real(known[node])
