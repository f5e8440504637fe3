"""What is said of texts that are legal but unlikely, and what is offered in their place."""

from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qtbrot.errors import InputError
from qtbrot.language.building import build
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import BAILOUT, PIXEL
from qtbrot.language.source import Source
from qtbrot.language.warnings import warnings_of
from qtbrot.scene.catalogue import catalogue
from qtbrot.scene.formula import ESCAPE_FAMILIES, Formula


def orbit(source):
    return list(islice(orbit_of(build(source), {PIXEL: 0.6 - 0.45j, BAILOUT: 256}), 8))


@pytest.mark.parametrize(("text", "marked", "said", "meant"), [
    ("z = z^2 + c\n+ 0.2z^3", "+", "new statement", "z^2 + c + 0.2z^3"),
    ("(z^2)  # square\n\n  - c", "-", "new statement", "z^2 - c"),
    ("Z = Z^{2}\n\N{EN DASH} C", "\N{EN DASH}", "new statement", "z^2 - c"),
    ("z - (z^3 - 1)/3z^2 + c", "3z^2", "/3z^2 divides by 3 alone", "z - (z^3 - 1)/(3z^2) + c"),
    ("c/2(z + 1)(z - 2)*3", "2(z + 1)(z - 2)", "by 2 alone", "3c/(2(z + 1)(z - 2))"),
    ("(z_n^3 - 1)/3z_n^{2} + c", "3z_n^{2}", "by 3 alone", "(z^3 - 1)/(3z^2) + c"),
    ("1/cz + 1", "cz", "write /(cz)", "1/(c z) + 1"),
    ("e^2z + c", "2z", "exponent", "exp(2z) + c"), ("c e^iz", "iz", "exponent", "c exp(i z)"),
    ("z^1/2 + c", "1/2", "root", "sqrt(z) + c"),
    ("abs(z)^2 + c", "abs", "fold", "fold(z)^2 + c"),
    ("z = abs(z); z = z*z + c", "abs", "fold", "fold(z)^2 + c"),
    ("abs(z^2) + #pixel", "abs", "fold", "fold(z^2) + c"),
    ("z^2 #pixel", "#pixel", "comment", "z^2 c"),
    ("z <- z^2 + c", "z <-", "1 or 0", "z^2 + c"), ("z == z^2 + c", "z ==", "1 or 0", "z^2 + c"),
    ("t = x*x - y*y + re(c); y = 2*x*y + im(c); x = t", None, "z is never set", None),
    ("Z = Z^2 + c", None, "z is never set", None),
    ("z_new = z^2 + c", None, "never set", "z^2 + c"),
])  # fmt: skip
def test_an_unlikely_step_is_marked_and_its_correction_is_what_was_meant(text, marked, said, meant):
    start = "z = 0.5 + 0.2i" if meant else ""
    (warning,) = warnings_of(Source((text,), start))
    assert text[warning.start : warning.end] == (marked or text)
    assert said in str(warning)
    assert orbit(warning.corrected) == pytest.approx(orbit(Source((meant or "z^2 + c",), start)))
    assert not warnings_of(warning.corrected)


@pytest.mark.parametrize(("typed", "meant"), [
    ({"start": "z0 = c"}, {"start": "z = c"}), ({"until": "z > 2"}, {"until": "|z| > 2"}),
    ({"until": "|z| <= 4"}, {"until": "|z| > 4"}), ({"plane": "1/2c"}, {"plane": "1/(2c)"}),
    ({"steps": ("z^2 + c; |z| < 4",)}, {"steps": ("z^2 + c; ",), "until": "not (|z| < 4)"}),
    ({"steps": ("z^2 + c", "1/2z")}, {"steps": ("z^2 + c", "1/(2z)")}),
])  # fmt: skip
def test_every_part_is_looked_at(typed, meant):
    usual = Source(("z^2 + c",))
    assert [each.corrected for each in warnings_of(usual._replace(**typed))] == [
        usual._replace(**meant)
    ]


def test_a_value_that_is_thrown_away_is_pointed_out():
    (warning,) = warnings_of(Source(("z^2\nc",)))
    assert str(warning).startswith("in the step, at line 2, character 1: this replaces the z")


@pytest.mark.parametrize(("text", "said"), [
    ("z^n + c", "n is the step's number"), ("z = z^2 + c, z_0 = 1", "set z in the start"),
    (r"z_{n+1} = z_n^2 + c \qquad (2)", "replaces the z before it"),
])  # fmt: skip
def test_what_a_textbook_writes_around_a_formula_is_pointed_out(text, said):
    assert any(said in each.reason for each in warnings_of(Source((text,))))
    assert not warnings_of(Source(("z^n + c",), parameters=(("n", True),)))


@pytest.mark.parametrize("text", [
    "z^2 +\n c", "(z^2\n + c)", "z = z^2 + c;\n-z", "z/3*z + c", "z^2c + c", "z^2(z + 1) + c",
    "e^z c", "z²c + c", r"\frac{1}{3}z^2 + c", "z^2 + c*abs(z)", "|z|^2 + c", "z^3/2 + c",
    "(abs(re(z)) + i abs(im(z)))^2 + c", "x = re(z); y = im(z); (abs(x), abs(y))^2 + c",
    "z^2 + c  # not #pixel", "if abs(z) > 1 then z = c end", "e^{i}z + c",
])  # fmt: skip
def test_a_likely_step_is_left_in_peace(text):
    assert not warnings_of(Source((text,)))


def test_so_are_the_formulas_that_come_with_qtbrot_and_those_that_do_without_z():
    for name in *catalogue(), *ESCAPE_FAMILIES, "newton":
        assert not warnings_of(Formula().renamed(name).as_typed().source), name
    assert not warnings_of(Source(("w = w^2 + c",), until="|w| > 2"))


_PIECES = [*"zzZce2()|;\n=<+-/^ ", "abs(z)", "#pixel", "1", "_n", "²", "w = ", "z^2"]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(_PIECES), max_size=8).map("".join))
def test_any_warning_lies_in_its_text(text):
    source = Source((f"z{text}",), until=f"z{text}")
    try:
        build(source)
    except InputError:
        return
    assert all(0 <= each.start < each.end <= len(text) + 1 for each in warnings_of(source))


def test_the_warning_about_abs_names_one_cure_and_so_does_its_button():
    (warning,) = warnings_of(Source(("abs(z)^2 + c",)))
    assert (warning.reason.count("write"), warning.action) == (1, "Change abs to fold")


@pytest.mark.parametrize(("step", "until"), [
    ("sin(z", ""), ("z + 1 = c", ""), ("z == z^2 + c", ""), ("z^2\nc", ""), ("z^2 + c", "|z| < 4"),
])  # fmt: skip
def test_no_message_ends_in_a_sign_that_a_full_stop_would_make_look_like_a_slip(step, until):
    try:
        (said,) = warnings_of(Source((step,), until=until))
    except InputError as error:
        said = error
    assert said.reason[-1].isalpha()
