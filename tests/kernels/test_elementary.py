"""The vector functions, against gmpy2."""

import ctypes
import math

import gmpy2
import numpy as np
import pytest

from qtbrot.kernels.typed import elementary
from qtbrot.kernels.typed.machine_code import _compiled
from qtbrot.kernels.vector.lanes import LANES

RANDOM = np.random.default_rng(0)


def run(function, *arguments):
    """Both rows of results."""
    call = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(*_compiled(function).addresses.values())
    space = np.zeros(2 * LANES + 8)
    rows = space[-space.ctypes.data % 64 // 8 :][: 2 * LANES].reshape(2, LANES)
    results = []
    for first in range(0, len(arguments[0]), LANES):
        for row, values in zip(rows, arguments, strict=False):
            row[:] = np.resize(values[first : first + LANES], LANES)
        call(rows.ctypes.data)
        results.append(rows.copy())
    return np.hstack(results)[:, : len(arguments[0])]


def spread(low, high, signed=True):
    sizes = np.exp(RANDOM.uniform(math.log(low), math.log(high), 4096))
    return sizes * RANDOM.choice([-1, 1], sizes.size) if signed else sizes


@pytest.mark.parametrize(
    ("function", "row", "name", "arguments"),
    [
        (elementary.exp, 0, "exp", [spread(1e-9, 700)]),
        (elementary.log, 0, "log", [spread(1e-320, 1e308, signed=False)]),
        (elementary.log, 0, "log", [1 + spread(1e-15, 0.5)]),
        (elementary.sin_cos, 0, "sin", [spread(1e-9, 1e7)]),
        (elementary.sin_cos, 1, "cos", [spread(1e-9, 1e7)]),
        (elementary.sin_cos, 0, "sin", [np.arange(1, 999) * math.pi]),
        (elementary.sinh_cosh, 0, "sinh", [spread(1e-9, 700)]),
        (elementary.sinh_cosh, 1, "cosh", [spread(1e-9, 700)]),
        (elementary.atan2, 0, "atan2", [spread(1e-3, 1e3), spread(1e-3, 1e3)]),
    ],
)
def test_each_is_within_four_units_in_the_last_place(function, row, name, arguments):
    with gmpy2.context(precision=120):
        true = np.array(
            [float(getattr(gmpy2, name)(*each)) for each in zip(*arguments, strict=True)]
        )
    assert (abs(run(function, *arguments)[row] - true) / np.spacing(abs(true))).max() <= 4


def test_extremes_are_as_in_the_c_library():
    inf, nan = math.inf, math.nan
    same = np.testing.assert_array_equal
    same(run(elementary.exp, [0, 710, -800, inf, -inf, nan])[0], [1, inf, 0, inf, 0, nan])
    same(run(elementary.log, [1, 0, inf, nan])[0], [0, -inf, inf, nan])
    same(run(elementary.sin_cos, [0, inf, nan])[0], [0, nan, nan])
    same(run(elementary.atan2, [0, -0.0, 1, nan], [0, -1, 0, 1])[0], [0, math.pi, math.pi / 2, nan])
    assert abs(run(elementary.sin_cos, spread(1e15, 1e300))).max() <= 1
