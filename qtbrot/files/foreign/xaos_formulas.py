"""XaoS's formulas, its own and typed ones, and its planes."""

import re
from typing import NamedTuple

from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.places import lacking
from qtbrot.files.foreign.steps import built_in
from qtbrot.files.foreign.xaos_language import translate
from qtbrot.scene.catalogue import catalogue, planes
from qtbrot.scene.formula import TYPED, Formula
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.view import Point


class _Xaos(NamedTuple):
    """`start` is z outside Julia mode. With a `seed` it begins in Julia mode.

    In one that is `swapped`, what XaoS calls the start is added at each step, and c is the start.
    `also` follows the start, with # for XaoS's own first z. A start that the user has typed takes
    the place of that z.
    """

    step: str
    start: str = "c"
    seed: str = ""
    until: str = ""
    also: str = ""
    swapped: bool = False
    typed_start: str = ""


def _listed(name: str) -> str:
    return catalogue()[name].steps[0]


def _kinds() -> dict[str, _Xaos]:
    settled, near_1 = "|z - last| < 0.001", "|z| > 100 or |z - 1| < 0.2/bailout"
    # fmt: off
    return {
        **{f"mandel{p}".rstrip("2"): _Xaos(f"z^{p} + c") for p in (2, 3, 4, 5, 6, 9)},
        "mbar": _Xaos("conj(z)^2 + c"),
        "newton": _Xaos("last = z; z = (2z + z^-2)/3 + c", "0", until=settled, swapped=True),
        "newton4": _Xaos("last = z; z = (3z + z^-3)/4 + c", "0", until=settled, swapped=True),
        "barnsley": _Xaos(_listed("barnsley-1"), "0", "-0.6 1.1"),
        "barnsley2": _Xaos(_listed("barnsley-2"), "0", "-0.6 1.1"),
        "barnsley3": _Xaos("z^2 - 1 + (z > 0 ? 0 : c*re(z))", "0", "0 0.4"),
        "symbarn": _Xaos("(z - (z >= 0 ? 1 : -1, im(z) >= 0 ? 1 : -1)) * c", "c", "1.3 1.3",
                         "|z| > 2bailout"),
        "octo": _Xaos("old = z; z = z^3 + last; last = old + c", "0", until="|last| > bailout",
                      swapped=True),
        "phoenix": _Xaos("old = z; z = z^2 + re(c) + im(c)*last; last = old", "c", "0.56667 -0.5"),
        "magnet": _Xaos(_listed("magnet-1"), "0", until=near_1),
        "magnet2": _Xaos(_listed("magnet-2"), "0", until=near_1),
        "trice": _Xaos("(z^2 + z)/2 + c"),
        "catseye": _Xaos("c/z + z/c"),
        "mlambda": _Xaos("c*z*(1 - z)", "c", "0.5 0", swapped=True),
        "manowar": _Xaos(_listed("manowar"), also="last = #"),
        "spider": _Xaos(_listed("spider")),
        "beryl": _Xaos("old = z; z = z + y; y = old*y", "c", "1 0", "|z| >= 3 and |y| >= 2|z|",
                       "y = c"),
    }
    # fmt: on


_PLANES = (
    "inverted",
    "inverted-at-cusp",
    "lambda",
    "inverted-lambda",
    "inverted-lambda-at-one",
    "inverted-at-feigenbaum",
)


def read_formula(fields: Fields) -> Formula:
    name = fields.text("formula", "mandel").lstrip("'")
    kind = _user_kind(fields) if name == "user" else _kinds().get(name)
    if kind is None:
        raise lacking("formula", name)
    formula = _in_its_mode(kind, fields)
    plain = not {"palette", "defaultpalette", "palettecolors", "outcoloring"} & fields.keys()
    if name.startswith("newton") and plain and formula.julia and not complex(formula.julia):
        formula = Formula("newton", 4 if name == "newton4" else 3)  # Coloured by its roots.
    elif not kind.until and not kind.also and formula.start in ("", "z = c"):
        formula = (built_in(formula.steps) or formula).replace(julia=formula.julia)
    if not 0 <= (plane := fields.whole("plane 1")) <= len(_PLANES):
        raise lacking("plane mapping", f"plane {plane}")
    return formula.replace(plane=planes()[_PLANES[plane - 1]].text) if plane else formula


def _in_its_mode(kind: _Xaos, fields: Fields) -> Formula:
    julia = fields.text("julia", "#t" if kind.seed else "#f") == "#t"
    usual = (kind.seed or ("1.01995 0" if "z^-" in kind.step else "0 0")).split()
    seed = Point(*(fields.decimal(f"juliaseed {k}", each) for k, each in enumerate(usual, 1)))
    moved = fields.point("perturbation 1", "perturbation 2", 0)
    constant, z, parameter = seed if julia else None, kind.start, moved if complex(moved) else None
    if kind.swapped and julia:
        constant, z, parameter = None, "s", seed
    elif kind.swapped and kind.start == "0":
        constant = moved
    elif parameter:
        z += " + s"
    if constant:
        start = [kind.also.replace("#", "pixel")]
    else:
        start = [f"z = {z}", kind.also.replace("#", "z")]
        if kind.typed_start:
            start = [kind.also.replace("#", z), f"z = {kind.typed_start}"]
    parameters = (Parameter("s", parameter.re, parameter.im),) if parameter and not constant else ()
    return Formula(
        TYPED,
        julia=constant,
        steps=(kind.step,),
        start="; ".join(filter(None, start)),
        until=kind.until,
        parameters=parameters,
    )


def _user_kind(fields: Fields) -> _Xaos:
    """Its p is 0, then the pixel whatever the start, and from then on z as it was a step before."""
    step, start = translate(fields.text("usrform", "")), translate(fields.text("usrforminit", ""))
    start = re.sub(r"\bp\b", "0", re.sub(r"\bz\b", "c", start))
    if re.search(r"\bp\b", step):
        return _Xaos(f"z = {step}; p = last; last = z", also="last = #", typed_start=start)
    return _Xaos(step, typed_start=start)
