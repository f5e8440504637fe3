"""The formula of one of Fractint's own types, with an entry's parameters and functions put in."""

import math
import re
from decimal import Decimal

from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.fractint_colours import inside_of
from qtbrot.files.foreign.fractint_ends import early_end, shaped_end
from qtbrot.files.foreign.fractint_language import CALLS
from qtbrot.files.foreign.fractint_settings import functions_of, is_on, release_of
from qtbrot.files.foreign.fractint_types import TYPES, Type
from qtbrot.files.foreign.places import lacking
from qtbrot.scene.formula import MAX_POWER, MIN_POWER, TYPED, Formula
from qtbrot.scene.numbers import check_range
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.view import Point

_HIGHEST_WRITTEN = 1000  # A whole power is quicker as part of the text.
_HIGHEST_EXPONENT = 1e9  # Fractint holds a whole exponent in 32 bits.
_FIRST_WITH_PLAIN_MARKS = 1825  # Before this release, marksjulia's exponent was one higher.
_ROOT_NEARNESS = 0.3 * math.pi  # Over the degree, it is the squared distance that ends an orbit.
_WHOLE_EXPONENTS = "manzzpwr", "julzzpwr", "burning-ship"
# With inside=bof60 or bof61 these start from their parameter alone, a step earlier.
_START_AT_0_FOR_BOF = (
    *("mandel", "mandel4", "mandellambda", "manfn+zsqrd", "manowar", "spider"),
    *("magnet1m", "magnet2m", "marksmandelpwr", "tim's_error"),
)


def typed_formula(name: str, fields: Fields) -> Formula:
    """One that qtbrot has built in is given as that, so that it goes deep."""
    kind, numbers = TYPES[name], params_of(name, fields)
    first, second = Parameter("p", *numbers[:2]), _second_parameter(name, numbers, fields)
    step = _with_functions(_phoenix_step(kind, fields) if "phoenix" in name else kind.step, fields)
    if second.im == 0 and second.re.copy_abs() < _HIGHEST_WRITTEN and second.re % 1 == 0:
        step = step.replace("^q", f"^{int(second.re)}")
    until = kind.until or shaped_end(fields)
    if name in ("mandelfn", "lambdafn"):  # These look at z before they step.
        until = early_end(fields)
        step = f"last = z; z = {until} ? z : {step}"
    start = _start(name, fields, complex(first) != 0)
    julia = Point(*numbers[:2]) if kind.julia else None
    power = re.fullmatch(r"z\^(\d+) \+ c", step)
    starts_as_usual = start in ("", "z = c", "z = 0" if starts_a_step_early(name, fields) else "")
    if power and MIN_POWER <= int(power[1]) <= MAX_POWER and not until and starts_as_usual:
        return Formula(power=int(power[1]), julia=julia)
    near = Parameter("near", Decimal(f"{_ROOT_NEARNESS / max(float(second.re), 1):.9g}"))
    words = re.findall(r"\w+", f"{start};{step};{until}")
    used = tuple(each for each in (first, second, near) if each.name in words)
    return Formula(TYPED, julia=julia, steps=(step,), start=start, until=until, parameters=used)


def params_of(name: str, fields: Fields) -> list[Decimal]:
    """The first four. If an entry gives any, those that it leaves out are 0."""
    usual = [Decimal(each) for each in TYPES[name].params.split("/")]
    if "params" not in fields:
        return usual
    given = [fields.decimal(f"params {k}", 0) for k in range(1, 5)]
    return usual if name == "complexnewton" and not any(given) else given


def newton_degree(name: str, fields: Fields) -> int:
    degree = _truncated(params_of(name, fields)[0])
    return degree if degree >= 2 else 3


def starts_a_step_early(name: str, fields: Fields) -> bool:
    wants_it = name in _START_AT_0_FOR_BOF and inside_of(fields) in ("bof60", "bof61")
    return wants_it and not is_on(fields, "nobof")


def _second_parameter(name: str, numbers: list[Decimal], fields: Fields) -> Parameter:
    """In some types it is a whole exponent, of which Fractint drops any fraction."""
    if name in ("newton", "newtbasin"):
        exponent = newton_degree(name, fields)
    elif name == "marksjulia" and release_of(fields) < _FIRST_WITH_PLAIN_MARKS:
        exponent = max(_truncated(numbers[2]) + 1, 1) if numbers[2] else 2
    elif name in ("marksmandel", "marksjulia"):
        exponent = max(_truncated(numbers[2]), 1)
    elif name in _WHOLE_EXPONENTS:
        exponent = _truncated(numbers[2])
    else:
        return Parameter("q", *numbers[2:])
    return Parameter("q", Decimal(exponent), Decimal(0))


def _truncated(exponent: Decimal) -> int:
    check_range(exponent, -_HIGHEST_EXPONENT, _HIGHEST_EXPONENT, "the exponent")
    return int(exponent)


def _phoenix_step(kind: Type, fields: Fields) -> str:
    """At a higher degree its constant multiplies the next power of z, or the one below that."""
    is_complex = "q" in kind.step
    degree = _truncated(fields.decimal("params 5" if is_complex else "params 3", 0))
    if -3 < degree < 2:
        return kind.step
    lower = degree - 1 if degree > 0 else -degree - 2
    constant = "c" if is_complex else "re(c)"
    return kind.step.replace(f"z^2 + {constant}", f"z^{abs(degree)} + {constant}*z^{lower}")


def _start(name: str, fields: Fields, moved: bool) -> str:
    kind = TYPES[name]
    if kind.julia:
        return kind.start
    if not kind.start:
        return "z = c"
    z, joint, rest = kind.start.partition("; ")
    if starts_a_step_early(name, fields):
        z = "z = 0"
    elif "initorbit 2" in fields and name != "cmplxmarksmand":
        z = f"z = ({fields.decimal('initorbit 1')}, {fields.decimal('initorbit 2')})"
    elif fields.text("initorbit", "") == "pixel":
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
