import numpy as np
from numba import njit

from qtbrot.kernels.perturbation.polynomial import evaluate, fit, new_basis
from qtbrot.kernels.vector.arithmetic import exponents, join, log2, mantissas, times_plus
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.kernels.vector.memory import read, write


def test_functions_of_lanes_match_numpy_and_stop_at_the_end_of_an_array():
    @njit
    def apply(x, logs, wholes, parts, products):
        for at in range(0, x.size, LANES):
            lanes = read(x, at)
            write(logs, at, log2(lanes))
            write(wholes, at, exponents(lanes))
            write(parts, at, mantissas(lanes))
            write(products, at, times_plus(join(lanes, 2.0), 3 + 4j, 5j).imag)

    x = np.geomspace(1e-300, 1e300, 3 * LANES + 5)
    out = np.full((4, x.size + 1), -1.0)
    apply(x, *out[:, :-1])
    logs, wholes, parts, products = out[:, :-1]
    np.testing.assert_allclose(logs, np.log2(x), atol=1e-10, rtol=0)
    np.testing.assert_array_equal(parts * 2**wholes, x)
    np.testing.assert_allclose(products, 4 * x + 11, rtol=1e-15)
    assert (out[:, -1] == -1).all()


def test_a_polynomial_is_trusted_only_where_it_is_right():
    @njit
    def fitted(basis, values, u, v, found):
        polynomial = np.empty((2, LANES))
        trusted = fit(basis, values, 0, 32.0, polynomial)
        write(found, 0, evaluate(polynomial, 0, join(read(u, 0), read(v, 0))).real)
        return trusted

    basis = new_basis()
    probes = basis[LANES] + 1j * basis[LANES + 1]
    u, v = np.random.default_rng(0).uniform(-1, 1, (2, LANES))

    def error(function):
        at_probes, found = function(probes), np.empty(LANES)
        trusted = fitted(basis, np.array([at_probes.real, at_probes.imag]), u, v, found)
        return abs(found - function(u + 1j * v).real).max() if trusted else None

    assert error(lambda z: 1000 + 20 * np.exp(z / 20)) < 1e-7
    assert error(np.exp) is None
    assert error(lambda z: (z - 0.3) ** 2) is None  # It fits, but has a critical point.
    assert error(lambda z: z + 1e-4 * abs(z.real - 0.9)) is None  # a slight fold near the edge
    assert error(lambda z: z + 1e-4 * z.real**6) is None
