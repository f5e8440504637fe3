"""The spellings of textbooks, Wikipedia, LaTeX and Python, against Python's own arithmetic."""
# ruff: noqa: RUF001

import cmath
import re
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qtbrot.errors import InputError
from qtbrot.language.building import build
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import BAILOUT, CONSTANT, PIXEL
from qtbrot.language.source import FormulaError, Source, UnknownNameError

Z, C, P = 0.3 - 0.7j, -0.4 + 0.2j, 0.25 + 0.5j


def orbit(step, count=3, start="z = (0.3, -0.7)", until="", parameters=()):
    source = Source((step,), start, until, parameters=tuple((name, False) for name in parameters))
    inputs = {PIXEL: C, CONSTANT: 0, BAILOUT: 256} | dict.fromkeys(parameters, P)
    return list(islice(orbit_of(build(source), inputs), 1, 1 + count))


def iterated(step, z=Z):
    return pytest.approx([z := step(z) for _ in range(3)])


@pytest.mark.parametrize("text", [
    "z_{n+1} = z_n^2 + c", "z[n+1] = z[n]^2 + c", "f(z) = z^2 + c", "z → z² + c", "Z = Z^2 + C",
    "z^{2} + c", "z_n = z_{n-1}^2 + c", "zₙ₊₁ = zₙ² + c", "z(n+1) = z(n)^2 + c", "z_n^2 + c",
    "z_(k+1) = z_k**2 + c", "z_n+1 = z_n^2 + c", "Z_{n+1} = Z_{n}^{2} + C.", "f_c(z) = z^2 + c",
    "f_{c}(z)=z^{2}+c,", "f(w, k) = w^2 + k", "P(x) := x^2 + c", r"f\colon z \mapsto z^2 + c",
    "w ↦ w² + c", "z -> z*z + c", "z ← z^2 + c", "z := z^2 + c", "z' = z^2 + c", "Z^2 + C",
    r"$z_{n+1} = z_n \cdot z_n + c$", r"\[ z_{n+1} &= {z_n}^2 + c \]", "x_{n+1} = x_n^2 + c",
    r"z n + 1 = z n 2 + c {\displaystyle z_{n+1}=z_{n}^{2}+c}", "𝑧² + 𝑐", "[z]^2 + c",
    "lambda z, c: z**2 + c", "f = lambda z: z*z + c", "def f(z, c):\n    return z**2 + c",
    "z *= z; z += c", "z **= 2\nz -= -c", "np.power(z, 2) + c", "(z, c) => z*z + c",
    "x, y = z.real, z.imag\nx, y = x*x - y*y, 2*x*y\nz = complex(x, y) + c", "z = z\n * z + c",
    "x = Re z, y = Im z, z = x² − y² + 2ixy + c", "z = z^2 + #pixel", "Power[z, 2] + c",
    "zn+1 = zn2 + c", "z_{i+1} = z_i^2 + c", "z[j+1] = z[j]**2 + c", "z^{2}_{n} + c", "z.^2 + c",
    "import cmath\ndef f(z: complex, c: complex) -> complex:\n    return z*z + c",
    r"z_{n+1} &= z_n^2 \\ &\quad + c", r"f_{\lambda}(z) = z^2 + c",
    "z_t = Z^2; z = z_t + Z - z + C",
])  # fmt: skip
def test_spellings_of_the_mandelbrot_set(text):
    assert orbit(text) == iterated(lambda z: z * z + C)


@pytest.mark.parametrize("text", [
    "(|Re(z)| + i|Im(z)|)^2 + c", "(abs(z.real) + 1j*abs(z.imag))**2 + c",
    r"z_{n+1}=(|\operatorname {Re} \left(z_{n}\right)|+i|\operatorname {Im} \left(z_{n}\right)|)^{2}+c",  # noqa: E501
    r"\left(\lvert\Re z\rvert + \mathrm{i}\,\lvert\Im z\rvert\right)^2 + c", "(|ℜ(z)| + i|ℑ(z)|)² + c",  # noqa: E501
    "complex(math.fabs(z.real), np.abs(z.imag)) ** 2 + c", "(Abs[Re[z]] + I Abs[Im[z]])^2 + c",
])  # fmt: skip
def test_spellings_of_the_burning_ship(text):
    assert orbit(text) == iterated(lambda z: complex(abs(z.real), abs(z.imag)) ** 2 + C)


@pytest.mark.parametrize(("text", "value"), [
    ("z⁴ + c", Z**4 + C), ("z⁻² + c", Z**-2 + C), ("z¹²", Z**12), ("z – c", Z - C), ("z += c", Z + C),  # noqa: E501
    ("z /= 1 + c", Z / (1 + C)), ("sin²(z)", cmath.sin(Z) ** 2), (r"\sin^2 z", cmath.sin(Z) ** 2),
    ("sin⁻¹(z)", cmath.asin(Z)), (r"\tan^{-1} z", cmath.atan(Z)), ("arcsinh(z)", cmath.asinh(Z)),
    ("c sin z + 1", C * cmath.sin(Z) + 1), ("sin 2z cos z", cmath.sin(2 * Z) * cmath.cos(Z)),
    ("sin z^2", cmath.sin(Z**2)), ("ln |z|", cmath.log(abs(Z))), ("sinz", cmath.sin(Z)),
    ("cz(1 - z)", C * Z * (1 - Z)), ("cz^2", C * Z**2), ("ce^z", C * cmath.exp(Z)),
    (r"e^{i\pi z}", cmath.exp(1j * cmath.pi * Z)), ("eᶻ", cmath.exp(Z)), ("½z", Z / 2),
    (r"z - \frac{z^3 - 1}{3z^2}", Z - (Z**3 - 1) / (3 * Z**2)), (r"\frac12 z", Z / 2),
    (r"\frac{z}{c}^2", (Z / C) ** 2), (r"\sqrt{z} + \sqrt[3]{c}", Z**0.5 + C ** (1 / 3)),
    ("√z + √(c + 1)", Z**0.5 + (C + 1) ** 0.5), (r"\bar{z}^2", Z.conjugate() ** 2),
    (r"\overline{z + c}", (Z + C).conjugate()), ("z̄² + c", Z.conjugate() ** 2 + C),
    (r"\bar z_n^2", Z.conjugate() ** 2), ("(z^*)^2", Z.conjugate() ** 2), ("z ÷ c ⋅ 2", Z / C * 2),
    ("z.conjugate()**2", Z.conjugate() ** 2), ("(z*c).imag", (Z * C).imag), ("2.5j", 2.5j),
    ("cmath.exp(z).real", cmath.exp(Z).real), ("cmath.phase(z)", cmath.phase(Z)),
    ("sec(z)", 1 / cmath.cos(Z)), (r"\log_{10} z", cmath.log10(Z)), ("log(z, 2)", cmath.log(Z, 2)),
    ("atan2(z.imag, z.real)", cmath.phase(Z)), ("1 + 2*7 % 4", 3), ("-7 // 2", -4), ("⌊2.5⌋", 2),
    ("z if z.real > 1 else c if c.real < 0 else 1", C), ("z = 2*(z if abs(z) < 1 else c)", 2 * Z),
    ("if z.real > 1:\n  z = 1\nelif z.real > 0:\n  z = 2\n  z += 1\nelse:\n  z = 4\nz *= 2", 6),
    ("if z.real > 1: z = 1\nz += c", Z + C), ("sec = 2; Z*sec", 2 * Z), (r"\|z\|", abs(Z)),
    ("if z.real > 0:\n  return c\nelse:\n  return 1", C), ("||Z| - 1|", 1 - abs(Z)),
    (r"{\bar {z}}_{n}^{2}", Z.conjugate() ** 2), ("(z*)^2", Z.conjugate() ** 2),
    ("z_r = Re z; z_i = Im z; z_i", Z.imag),
    ("C = 2; Z + C", Z + 2), ("IF z > 0 THEN z += 1 ELSE z -= 1 ENDIF", Z + 1),
])  # fmt: skip
def test_a_spelling_means_what_it_says(text, value):
    assert orbit(text, 1) == [pytest.approx(value)]


def test_subscripts_reach_back_to_earlier_steps():
    z = [2, Z]
    for _ in range(3):
        z.append(z[-1] ** 2 + C + P * z[-2])
    step, start = "z_{n+1} = z_n^2 + c + pz_{n-1}", "z_0 = (0.3, -0.7); z_{-1} = 2"
    assert orbit(step, start=start, parameters=["p"]) == pytest.approx(z[2:])


def test_variables_with_subscripts_change_together():
    step = "x_{n+1} = x_n^2 - y_n^2 + Re c\ny_{n+1} = 2x_ny_n + Im c\nz = x + iy"
    assert orbit(step, start="x_0 = 0.3, y_0 = -0.7") == iterated(lambda z: z * z + C)


def test_a_condition_can_compare_a_value_with_the_one_before():
    halving = orbit("z/2", 99, start="z = 1", until=r"|z_{n+1} - z_n| \le 2^{-5}")
    assert halving == [2**-k for k in range(1, 6)]


@pytest.mark.parametrize(
    ("text", "name"),
    [(r"\lambda z(1 - z)", "λ"), (r"\lambda z(1 - z)", "lambda"), ("λz(1-z)", "λ")],
)
def test_a_greek_parameter_has_either_spelling(text, name):
    assert orbit(text, parameters=[name]) == iterated(lambda z: P * z * (1 - z))


@pytest.mark.parametrize(("text", "typed", "advice"), [
    (r"z_{n+1} = \frac{z_n}{k}", "k", "make it a parameter"), (r"\frac{z}", r"\frac", "missing"),
    ("z² + sin z/2", "sin", "needs brackets"), ("Z^{2 + C", "{", "never closed"),
    ("z_{n+1} = z_n^2 + c, z_0 = 0", "z_0", "move this to the start"), ("Z.foo", ".", ".real"),
    ("z_n = z_{n+1}", "z_{n+1}", "subscript"), ("gamma(Z)", "gamma", "no such function"),
    ("if z.real > 0:\n  return c\nreturn 1", "return", "under else"), ("x, y = 1", "=", "as many"),
    ("f(z) = z^2 + c; f(z)", "f", "call itself"), ("zn+1 = zn-1", "zn", "z_{n-1}"),
    (r"\hat z + c", r"\hat", "LaTeX command"),
    ("while abs(z) < 2: z = z*z + c", "while", "body"), ("z = 0: z*z + c", ":", "the start"),
])  # fmt: skip
def test_an_error_points_at_what_was_typed(text, typed, advice):
    with pytest.raises(FormulaError, match=re.escape(advice)) as refusal:
        orbit(text)
    assert text[refusal.value.start : refusal.value.end] == typed


@pytest.mark.parametrize("text", [
    "sinn(z)", "Sqrtt(z)", "csin(z)", "z2 + c", "zn2 + c", "x*x + c", "z^2 + pixl", "z + j",
    "zz + c",
    "poww(z)", "z + lo", "z + si", "modd(z)", "z^2 + z0", "z + k", r"\alpha z", "z + a_{1}",
    "az^2 + c", "z^power + c", "z^@power + #pixel", "exp(i*angle)",
    "ez",
])  # fmt: skip
def test_following_a_hint_gives_a_working_formula(text):
    with pytest.raises(FormulaError) as refusal:
        orbit(text)
    error, followed = refusal.value, []
    if suggested := re.search(r"did you mean (\S+)\?", error.reason):
        followed.append(orbit(text.replace(text[error.start : error.end], suggested[1])))
    if "put * before" in error.reason:
        name = text[error.start : error.end]
        followed.append(orbit(f"{text[: error.end]}*{text[error.end :]}", parameters=[name]))
    assert ("make it a parameter" in error.reason) == isinstance(error, UnknownNameError)
    if isinstance(error, UnknownNameError):
        followed.append(orbit(text, parameters=[error.name]))
    assert followed
    assert all(followed)


_PIECES = r"""z Z c C x _n _{n+1} _{n-1} _0 [n] ₙ ² ⁻ ( ) { } [ ] | || = += -> , ; : . ' ^ ^* - / %
    // 2 1j \frac \sqrt \bar √ sin Re .real if else elif lambda def return f ⌊ ⌋ $ sec log #""".split()  # noqa: E501, SIM905


@settings(max_examples=500)
@given(st.lists(st.sampled_from([*_PIECES, " ", "\n"]), max_size=10).map("".join), st.booleans())
def test_any_mixture_of_spellings_runs_or_is_refused_at_a_place_in_it(text, is_step):
    try:
        values = orbit(text) if is_step else orbit("Z", start=text, until=text)
    except FormulaError as error:
        values = [0j] * (0 <= error.start <= len(error.text.text))
    assert values


@pytest.mark.parametrize("piece", ["√", "sin ", r"\bar", "{", "Z.real", "Z % ", "Z if Z else "])
def test_a_long_run_of_any_spelling_is_refused_without_a_crash(piece):
    with pytest.raises(InputError):
        orbit("Z" + ".real" * 3000 if piece == "Z.real" else piece * 1500 + "Z")
