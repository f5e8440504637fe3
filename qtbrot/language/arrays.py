"""Running a Program on numpy arrays, for a quick look at many orbits with nothing to compile."""

from collections.abc import Mapping
from itertools import cycle, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.language.operations.in_numpy import IN_COMPLEX_ARRAYS
from qtbrot.language.program import PIXEL, Node, Op, Program

Points = NDArray[np.complex128]

NEVER = -1
"""The count of an orbit that did not end."""


class OrbitEnds(NamedTuple):
    """For each pixel: its count, and its last two values of z."""

    counts: NDArray[np.int32]
    last: Points
    before_last: Points


def orbits_of(
    program: Program, inputs: Mapping[str, complex], pixels: Points, limit: int
) -> OrbitEnds:
    """An orbit also ends when one of its variables is no longer finite."""
    pixel, going = pixels.ravel(), np.arange(pixels.size)
    counts = np.full(pixels.size, NEVER, np.int32)
    state = _values(program, program.start, {**inputs, PIXEL: pixel}, {})
    last, before_last = state[0].copy(), state[0].copy()
    for count, step in enumerate(islice(cycle(program.steps), limit), 1):
        before_last[going] = state[0]
        variables = dict(zip(program.variables, state, strict=True))
        roots = (*step.values, step.until)
        *state, until = _values(program, roots, {**inputs, PIXEL: pixel}, variables)
        last[going] = state[0]
        ended = until | ~np.isfinite(state).all(axis=0)
        counts[going[ended]] = count
        going, pixel, state = going[~ended], pixel[~ended], [each[~ended] for each in state]
        if not going.size:
            break
    shape = pixels.shape
    return OrbitEnds(counts.reshape(shape), last.reshape(shape), before_last.reshape(shape))


def first_step(
    program: Program, inputs: Mapping[str, complex], pixel: complex, z: Points
) -> Points:
    """What the first step makes of each z, with the other variables as the start leaves them."""
    given = {**inputs, PIXEL: np.full(z.shape, pixel, np.complex128)}
    started = dict(zip(program.variables, _values(program, program.start, given, {}), strict=True))
    stepped: Points = _values(program, program.steps[0].values[:1], given, started | {"z": z})[0]
    return stepped


def _values(
    program: Program,
    roots: tuple[int, ...],
    inputs: Mapping[str, Any],
    variables: Mapping[str, Points],
) -> list[Any]:
    """Those of some nodes, each with the shape of the pixels."""

    def apply(node: Node, arguments: list[Any]) -> Any:
        if node.op is Op.NUMBER:
            return np.complex128(float(node.label or 0))
        if isinstance(node.label, str):
            named = inputs if node.op is Op.INPUT else variables
            return np.asarray(named[node.label], np.complex128)
        return IN_COMPLEX_ARRAYS[node.op](*arguments)

    known: dict[int, Any] = {}
    with np.errstate(all="ignore"):
        program.compute(roots, known, apply)
    return [np.broadcast_to(known[root], inputs[PIXEL].shape) for root in roots]


def constant_value(program: Program, root: int, inputs: Mapping[str, complex]) -> complex:
    """That of a node which depends only on some inputs."""
    return complex(_values(program, (root,), {**inputs, PIXEL: np.zeros(())}, {})[0])
