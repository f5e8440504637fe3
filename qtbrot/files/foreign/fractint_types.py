"""Fractint's own escape-time types, as typed formulas."""

import re
from typing import NamedTuple

from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.fractint_language import CALLS
from qtbrot.files.foreign.places import lacking
from qtbrot.scene.formula import MAX_POWER, MIN_POWER, TYPED, Formula
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.view import Point


class Type(NamedTuple):
    """`params` and `corners` are defaults, as a file writes them. `limit` is a squared radius.

    The first two params are a Julia set's constant, or else move the `start`. With no start, z is
    the pixel and they are the parameter p. The next two are the parameter q.
    """

    step: str
    start: str = "z = c"
    julia: bool = False
    params: str = "0/0/0/0"
    corners: str = "-2/2/-1.5/1.5"
    limit: int = 4
    until: str = ""


_LEFT = "-2.5/1.5/-1.5/1.5"  # Corners, in Fractint's order, for a set that lies left of 0.
_WIDE = "-4/4/-3/3"  # Corners for a set that is twice as large.
_IN_A_BOX = "|re(z)| >= bailout or |im(z)| >= bailout"
_MAGNET_1 = "((z^2 + c - 1) / (2z + c - 2))^2"
_MAGNET_2 = "k = (c - 1)(c - 2); z = ((z^3 + 3(c - 1)z + k) / (3z^2 + 3(c - 2)z + k + 1))^2"
_BARNSLEY = (
    "(z >= 0 ? z - 1 : z + 1) * c",
    "(im(z*c) >= 0 ? z - 1 : z + 1) * c",
    "z^2 - 1 + (z > 0 ? 0 : c*re(z))",
)
_MANOWAR = "old = z; z = z^2 + last + c; last = old"
_MARKS = "z = c; k = z^(z - 1)"
_EITHER = "(norm(z) < q ? fn1(z) : fn2(z))"
_TIMS = "w = fn1(z); x = re(w*k); z = (x, x*im(k) - im(w)*re(k)) + c"


def _pair(names: str, step: str, seed: str, both: str = "0/0", **more: object) -> dict[str, Type]:
    """A type and its Julia sets."""
    first, second = names.split()
    plain = Type(step, params=f"0/0/{both}")._replace(**more)  # type: ignore[arg-type]
    julia_start = plain.start.partition("; ")[2].replace("z", "pixel")
    julia = plain._replace(start=julia_start, julia=True, params=f"{seed}/{both}")
    return {first: plain, second: julia}


# fmt: off
TYPES = {
    **_pair("mandel julia", "z^2 + c", "0.3/0.6"),
    **_pair("mandel4 julia4", "z^4 + c", "0.6/0.55"),
    **_pair("manzpower julzpower", "z^q + c", "0.3/0.6", "2/0"),
    **_pair("manzzpwr julzzpwr", "z^z + z^q + c", "-0.3/0.3", "2/0"),
    **_pair("mandellambda lambda", "c*z*(1 - z)", "0.85/0.6", start="z = 0.5", corners=_WIDE),
    **_pair("mandelfn lambdafn", "last = z; z = c*fn1(z)", "1/0.4", corners=_WIDE, limit=64),
    **_pair("manfn+zsqrd julfn+zsqrd", "fn1(z) + z^2 + c", "-0.5/0.5"),
    **_pair("manfn+exp julfn+exp", "fn1(z) + exp(z) + c", "0/0", corners=_WIDE),
    **_pair("barnsleym1 barnsleyj1", _BARNSLEY[0], "0.6/1.1"),
    **_pair("barnsleym2 barnsleyj2", _BARNSLEY[1], "0.6/1.1"),
    **_pair("barnsleym3 barnsleyj3", _BARNSLEY[2], "0.1/0.36"),
    **_pair("manowar manowarj", _MANOWAR, "0/0", start="z = c; last = z", corners=_LEFT),
    **_pair("cmplxmarksmand cmplxmarksjul", "c^(q - 1)*z^2 + c", "0.3/0.6", "1/0"),
    **_pair("marksmandel marksjulia", "c^(q - 1)*z^2 + c", "0.1/0.9", "1/0"),
    **_pair("magnet1m magnet1j", _MAGNET_1, "0/0", start="z = 0", corners=_WIDE, limit=100),
    **_pair("magnet2m magnet2j", _MAGNET_2, "0/0", start="z = 0", corners=_WIDE, limit=100),
    **_pair("mandphoenix phoenix", "old = z; z = z^2 + re(c) + im(c)*last; last = old",
            "0.56667/-0.5"),
    **_pair("mandphoenixclx phoenixcplx", "old = z; z = z^2 + c + q*last; last = old", "0.2/0",
            "0.3/0", params="0/0/0.5/0"),
    **_pair("mandel(fn||fn) julia(fn||fn)", f"{_EITHER} + c", "0/0", "8/0", corners=_WIDE,
            limit=64, params="0/0/0.5/0"),
    **_pair("manlam(fn||fn) lambda(fn||fn)", f"{_EITHER} * c", "1/0.1", "1/0", corners=_WIDE,
            limit=64, params="0/0/10/0"),
    "spider": Type("z = z^2 + c; c = c/2 + z", corners=_LEFT),
    "burning-ship": Type("conj(fold(z))^q + c", params="0/0/2/0", corners="-2.5/1.5/-1.2/1.8"),
    "tetrate": Type("c^z"),
    "marksmandelpwr": Type("k*fn1(z) + c", _MARKS, corners=_LEFT),
    "tim's_error": Type(_TIMS, _MARKS, corners="-2.9/4.3/-2.7/2.7"),
    "fn(z)+fn(pix)": Type("fn1(z) + q*fn2(c)", params="0/0/1/0", corners="-3.6/3.6/-2.7/2.7",
                          limit=64),
    "fn(z*z)": Type("w = z^2; z = fn1(w)", "", corners=_WIDE),
    "fn*fn": Type("fn1(z) * fn2(z)", "", corners=_WIDE, limit=64),
    "fn+fn": Type("p*fn1(z) + q*fn2(z)", "", params="1/0/1/0", corners=_WIDE, limit=64),
    "fn*z+z": Type("p*fn1(z)*z + q*z", "", params="1/0/1/0", corners=_WIDE, limit=64),
    "sqr(fn)": Type("fn1(z)^2", "", corners=_WIDE, limit=64),
    "sqr(1/fn)": Type("fn1(z)^-2", "", corners=_WIDE, limit=64),
    "sierpinski": Type("2z - (im(z) > 0.5 ? i : re(z) > 0.5)", "", corners="-0.9/1.7/-0.9/1.7",
                       limit=127),
    "complexnewton": Type("last = z^p; z = z*((p - 1)*last + q) / (p*last)", "", params="3/0/1/0",
                          until="norm(last - q) < 0.001"),
}
# fmt: on

_TESTS = {
    "real": "|re(z)| >= bailout",
    "imag": "|im(z)| >= bailout",
    "or": _IN_A_BOX,
    "and": _IN_A_BOX.replace(" or ", " and "),
    "manh": "|re(z)| + |im(z)| >= bailout",
    "manr": "|re(z) + im(z)| >= bailout",
}
_HIGHEST_WRITTEN = 1000  # A whole power is quicker as part of the text.
_GROWTH = {"sin": "imag", "cos": "imag", "cosxx": "imag", "sinh": "real", "cosh": "real"}
_DEFAULT_FUNCTIONS = "sin", "sqr", "sinh", "cosh"


def functions_of(fields: Fields) -> list[str]:
    return [fields.text(f"function {k}", name) for k, name in enumerate(_DEFAULT_FUNCTIONS, 1)]


def typed_formula(name: str, fields: Fields) -> Formula:
    """One that qtbrot has built in is given as that, so that it goes deep."""
    kind, given = TYPES[name], "params" in fields
    defaults = ["0"] * 2 + kind.params.split("/")[2:] if given else kind.params.split("/")
    numbers = [fields.decimal(f"params {k}", each) for k, each in enumerate(defaults, 1)]
    first, second = Parameter("p", *numbers[:2]), Parameter("q", *numbers[2:])
    if "phoenix" in name and fields.number("params 5" if "q" in kind.step else "params 3"):
        raise lacking("formula", f"{name} of a higher degree")
    step, until = _with_functions(kind.step, fields), kind.until
    if second.im == 0 and second.re.copy_abs() < _HIGHEST_WRITTEN and second.re % 1 == 0:
        step = step.replace("^q", f"^{int(second.re)}")
    if name in ("mandelfn", "lambdafn"):  # These look before they step, and only where it grows.
        test = _GROWTH.get(functions_of(fields)[0], "or")
        until = _TESTS[test].replace("(z)", "(last)")
    elif not until:
        until = _TESTS.get(fields.text("bailoutest", "mod"), "")
    start = _start(kind, fields, complex(first) != 0)
    julia = Point(*numbers[:2]) if kind.julia else None
    power = re.fullmatch(r"z\^(\d+) \+ c", step)
    if power and MIN_POWER <= int(power[1]) <= MAX_POWER and not until and start in ("", "z = c"):
        return Formula(power=int(power[1]), julia=julia)
    used = (each for each in (first, second) if re.search(rf"\b{each.name}\b", f"{start};{step}"))
    return Formula(TYPED, julia=julia, steps=(step,), start=start, until=until, parameters=(*used,))


def _start(kind: Type, fields: Fields, moved: bool) -> str:
    if kind.julia:
        return kind.start
    if not kind.start:
        return "z = c"
    z, joint, rest = kind.start.partition("; ")
    if "initorbit 2" in fields:
        z = f"z = ({fields.decimal('initorbit 1')}, {fields.decimal('initorbit 2')})"
    elif fields.get("initorbit") == "pixel":
        z = "z = c"
    if moved:
        z += " + p"
    return z + joint + rest


def _with_functions(step: str, fields: Fields) -> str:
    def spelled(call: re.Match[str]) -> str:
        name = functions_of(fields)[int(call[1]) - 1]
        if name not in CALLS:
            raise lacking("function", name)
        return CALLS[name].replace("#", call[2])

    return re.sub(r"fn(\d)\((\w)\)", spelled, step)
