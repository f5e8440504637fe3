"""What texts mean, and what is said of those that mean nothing."""

import cmath
import math
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qtbrot.errors import InputError
from qtbrot.language.building import build
from qtbrot.language.functions import FUNCTIONS
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import BAILOUT, CONSTANT, PIXEL
from qtbrot.language.source import MAX_LENGTH, MAX_NESTING, FormulaError, Source

Z, C = 0.3 - 0.7j, -0.4 + 0.2j


def orbit(*steps, count=1, start=f"z = ({Z.real}, {Z.imag})", **more):
    program = build(Source(steps, start, **more))
    return list(
        islice(orbit_of(program, {PIXEL: C, CONSTANT: 5, BAILOUT: 256, "p": 2j}), 1, 1 + count)
    )


@pytest.mark.parametrize(("text", "value"), [
    ("-z^2", -(Z**2)), ("2^3^2", 512), ("2^-1", 0.5), ("z - c - 1", Z - C - 1),
    ("z/c/2", Z / C / 2), ("||z| - 1|", 1 - abs(Z)), ("|z| > 9 || |c| < 1", 1),
    ("2z c", 2 * Z * C), ("0.5i", 0.5j), ("2 i z", 2j * Z), ("(z + 1)(z - 1)", Z * Z - 1),
    ("c(1 - z)", C * (1 - Z)), ("|z|", abs(Z)), ("2|re(z) - |c||", 2 * abs(Z.real - abs(C))),
    ("z² \N{MINUS SIGN} c³", Z**2 - C**3), ("z**2 \N{MULTIPLICATION SIGN} π", Z**2 * math.pi),
    ("1e-3 + .5", 0.501), ("2e", 2 * math.e), ("(1, 2)", 1 + 2j), ("0^2.5", 0), ("z^c", Z**C),
    ("a = b = z; a + b", 2 * Z), ("z +\n c  # and so on\n", Z + C), ("sqrt(-4)", 2j),
    ("z > 0 ? 1 : 2", 1), ("0 < z < 0.2", 0), ("not z > 1 and c < 0 or 0", 1), ("(z != c) + 1", 2),
    ("if z > 1 then z = 1 elif z > 0 then z = 2 else z = 3 end", 2), ("|z| > -1", 1),
    ("if c > 0\n z = 9\nend", Z), ("n", 1), ("pixel", C), ("bailout", 256), ("mod(7, 3)", 1),
    ("fold(z)", 0.3 + 0.7j), ("trunc(-2.5 + 1.5i)", -2 + 1j), ("max(z, c)", Z),
])  # fmt: skip
def test_a_text_has_its_school_meaning(text, value):
    assert orbit(text) == [pytest.approx(value)]


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if hasattr(cmath, name)])
def test_functions_take_their_principal_values(name):
    assert orbit(f"{name}(z)") == [pytest.approx(getattr(cmath, name)(Z))]


def test_steps_take_turns_and_variables_last():
    assert orbit("k = k + 1; z = k", "z = z + p", count=4, parameters=(("p", False),)) == [
        1,
        1 + 2j,
        2,
        2 + 2j,
    ]
    assert build(Source(("t = z; z = t^2 + old; old = t",))).variables == ("z", "old")


def test_julia_mode_sets_z_after_the_start_and_a_plane_comes_first():
    assert orbit("z + c + w", start="z = 9; w = z", julia=True, plane="1/c") == [1 / C + 14]


@pytest.mark.parametrize(
    ("text", "at", "advice"),
    [
        ("sinn(z) + c", 0, "did you mean sin?"),
        ("z^2 + pixle", 6, "did you mean pixel?"),
        ("czz + 1", 0, "did you mean c*z*z?"),
        ("z^2 + k", 6, "make it a parameter"),
        ("z^2 +", 5, "a value is missing at the end"),
        ("2sin(z + (c)", 4, "never closed"),
        ("|z + c", 6, "left open"),
        ("z + c)", 5, "never opened"),
        ("sin z/2", 0, "needs brackets"),
        ("z 2", 2, "operator is missing"),
        ("z[1]", 0, "is for the start"),
        ("0,5*z", 1, "decimals with a point"),
        ("z + 1 = c", 6, "write =="),
        ("sin(z, c)", 0, "sin(z)"),
        ("i = 2", 0, "is a constant"),
        ("__import__(z)", 0, "no meaning"),
        ("1e999999999999999999999", 0, "exponent"),
        (" ", 0, "empty"),
    ],
)
def test_an_error_has_a_place_and_advice(text, at, advice):
    with pytest.raises(FormulaError) as refusal:
        build(Source((text,)))
    assert refusal.value.start == at
    assert advice in str(refusal.value)
    assert f"in the step, at character {at + 1}" in str(refusal.value)


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (Source(("z+" * MAX_LENGTH,)), "characters at most"),
        (Source(("sin(" * 2000 + "z" + ")" * 2000,)), f"more than {MAX_NESTING} deep"),
        (Source(("-" * 9000 + "z",)), f"more than {MAX_NESTING} deep"),
        (Source((";".join(f"v{k} = 1" for k in range(300)),)), "variables at most"),
        (Source((";".join(["acos(z)"] * 2000),)), "operations"),
        (Source(("z",) * 33), "steps"),
        (Source(("z",), until="a = 1"), "no value"),
        (Source(("z",), parameters=(("sin", True),)), "cannot name a parameter"),
    ],
)
def test_limits_are_named(source, reason):
    with pytest.raises(InputError, match=reason):
        build(source)


_PIECES = [
    *"zcin()|,;\n=<>?:+-*/^.2² #",
    "sin",
    "mod",
    "if ",
    " then ",
    " else ",
    " end",
    "1e9",
    " or ",
]


@settings(max_examples=600)
@given(st.lists(st.sampled_from(_PIECES), max_size=14).map("".join) | st.text(max_size=12))
def test_any_text_runs_or_is_refused_at_a_place_in_it(text):
    try:
        values = orbit(text, count=3, until=text)
    except FormulaError as error:
        values = [0j] * (0 <= error.start <= len(text))
    assert values
