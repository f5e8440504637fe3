"""The functions of the language. Most are written in it, so each kind of number needs few."""

from typing import NamedTuple


class Function(NamedTuple):
    """One with no `definition` is an operation of its own, of the same name."""

    arguments: str
    definition: str = ""
    for_reals: str = ""
    """Another definition for real arguments, where rounding would give the first one's real result
    an imaginary part. A floor or a cut would then turn on the sign of that."""


FUNCTIONS = {
    **{name: Function("z") for name in ("re", "im", "conj", "abs", "norm", "arg", "floor")},
    **{name: Function("z") for name in ("sqrt", "exp", "log", "sin", "cos", "tan")},
    "real": Function("z", "re(z)"),
    "imag": Function("z", "im(z)"),
    "ln": Function("z", "log(z)"),
    "sqr": Function("z", "z^2"),
    "pow": Function("a b", "a^b"),
    "fold": Function("z", "(abs(re(z)), abs(im(z)))"),
    "flip": Function("z", "(im(z), re(z))"),
    "cot": Function("z", "1 / tan(z)"),
    "sinh": Function("z", "-i sin(i z)"),
    "cosh": Function("z", "cos(i z)"),
    "tanh": Function("z", "-i tan(i z)"),
    "coth": Function("z", "i cot(i z)"),
    "asin": Function(
        "z", "-i asinh(i z)", "abs(z) <= 1 ? arg((sqrt((1 - z)(1 + z)), z)) : -i asinh(i z)"
    ),
    "acos": Function("z", "pi/2 - asin(z)"),
    "atan": Function("z", "i/2 (log(1 - i z) - log(1 + i z))", "arg((1, z))"),
    # Where z + s would cancel, it is computed as its equal, 1/(s - z).
    "asinh": Function("z", "s = sqrt(z^2 + 1); log(z conj(s) < -1 ? 1/(s - z) : z + s)"),
    "acosh": Function("z", "log(z + sqrt(z + 1) sqrt(z - 1))"),
    "atanh": Function("z", "(log(1 + z) - log(1 - z)) / 2"),
    "ceil": Function("z", "-floor(-z)"),
    "round": Function("z", "floor(z + (0.5, 0.5))"),
    "trunc": Function("z", "(sign(z) floor(abs(re(z))), sign(im(z)) floor(abs(im(z))))"),
    "sign": Function("z", "(z > 0) - (z < 0)"),
    "mod": Function("a b", "a - b floor(a / b)"),
    "min": Function("a b", "a < b ? a : b"),
    "max": Function("a b", "a > b ? a : b"),
}

KEYWORDS = "if", "then", "elif", "else", "end", "and", "or", "not"
