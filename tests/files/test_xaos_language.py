"""XaoS's typed formulas mean what they do there."""

import cmath
import math
from itertools import islice

import pytest

from qtbrot.errors import InputError
from qtbrot.files.opening import text_entries
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import PIXEL

C = 0.3 - 0.7j


def orbit(step, start="", more="", steps=1):
    text = f"""(formula 'user)(usrform "{step}")(usrformInit "{start}")(bailout 1e9){more}"""
    formula = text_entries(text, "")[0].read().scene.formula
    return list(islice(orbit_of(formula.program, formula.inputs | {PIXEL: C}), steps + 1))


@pytest.mark.parametrize(("step", "value"), [
    ("z^3^2", C**6), ("z^-1^2", C**-2), ("z+3/4i", C + 0.75j), ("z^2i", C * C * 1j),
    ("-2^2+z", 4 + C), ("z*-3^2", 9 * C), ("z-2^2", C - 4), ("2z(1-z)(z)", 2 * C * (1 - C) * C),
    ("1/2sin(z)cos(z)", cmath.sin(C) * cmath.cos(C) / 2), ("POWD(Z; {3; 9})", C**3),
    ("pow(z,[1,2])", C ** (1 + 2j)), ("log10(z)", cmath.log10(C)),
    ("2log2(z)", 2 * cmath.log(C, 2)),
    ("z*pi2+pi_2", C * math.tau + math.pi / 2), ("1e-1z+2e", C / 10 + 2 * math.e),
])  # fmt: skip
def test_precedence_and_names(step, value):
    assert orbit(step)[1] == pytest.approx(value)


def test_p_is_0_then_the_pixel_then_the_z_before():
    assert orbit("p+1", "5", steps=4) == pytest.approx([5, 1, C + 1, 2, C + 2])
    assert orbit("p+1", "", "(perturbation 1 0)", 2) == pytest.approx([C + 1, 1, C + 2])
    assert orbit("p+1", "", "(julia #t)", 3) == pytest.approx([C, 1, C + 1, 2])


def test_a_typed_start_is_not_moved_by_a_perturbation():
    assert orbit("z+1", "2", "(perturbation 1 0)") == [2, 3]


@pytest.mark.parametrize(
    "step", ["z+", "pow(z)", "z$", "sqr(" * 20 + "z" + ")" * 20, "-" * 500 + "z"], ids=len
)
def test_a_damaged_formula_is_refused(step):
    with pytest.raises(InputError, match="formula"):
        orbit(step)
