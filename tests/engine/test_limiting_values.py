"""Formulas whose parts overflow or have no value on the way to a result that is finite."""

import cmath

import numpy as np
import pytest

import qtbrot

WIDTH, HEIGHT, LIMIT = 24, 16, 12


def counts(**flags):
    scene = qtbrot.make_scene(re=0, im=0, zoom=1, iter=LIMIT, **flags)
    return qtbrot.escape_counts(scene, (WIDTH, HEIGHT))


@pytest.mark.parametrize(
    ("function", "shift", "limit"),
    [("tanh", "360", "1"), ("tanh", "-9000", "-1"), ("tan", "800i", "i"), ("tan", "-800i", "-i")],
)
def test_tan_and_tanh_tend_to_their_limits(function, shift, limit):
    until = f"abs(z - ({limit})) < 1e-9"
    assert (counts(step=f"{function}(z + c + ({shift}))", until=until) == 1).all()


def test_a_bounded_function_of_a_huge_value_does_not_end_the_orbit():
    def count(c):
        z = 0
        for n in range(1, LIMIT + 1):
            try:
                z = cmath.tan(cmath.cos(cmath.sin(z))) + c
            except OverflowError:  # The cosine itself is beyond doubles.
                return None
            if abs(z) > 256:
                return n
        return -1

    rows, columns = np.indices((HEIGHT, WIDTH))
    points = (columns + 0.5 - WIDTH / 2 + 1j * (HEIGHT / 2 - rows - 0.5)) * 4 / HEIGHT
    pairs = zip(counts(step="tan(cos(sin(z))) + c").flat, map(count, points.flat), strict=True)
    known = [(found, wanted) for found, wanted in pairs if wanted is not None]
    assert len(known) > WIDTH * HEIGHT / 2
    assert all(found == wanted for found, wanted in known)


def test_zero_to_a_parameter_of_zero_is_one():
    phoenix = counts(step="w = z^2 + c - 0.5*y; y = z; z = w")
    assert len(np.unique(phoenix)) > 4
    assert (counts(step="w = z^2 + c*z^b - 0.5*y; y = z; z = w", param="b=0") == phoenix).all()
