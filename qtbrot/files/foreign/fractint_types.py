"""Fractint's own escape-time types, as the texts of typed formulas."""

from typing import NamedTuple

CENTRED = "-2/2/-1.5/1.5"
"""The corners of most types, and of formulas."""


class Type(NamedTuple):
    """`params` and `corners` are defaults, as a file writes them. `limit` is a squared radius.

    The first two params are a Julia set's constant, or else move the `start`. With no start, z is
    the pixel and they are the parameter p. The next two are the parameter q. `has_attractor` is
    whether `finattract` applies to it.
    """

    step: str
    start: str = "z = c"
    julia: bool = False
    params: str = "0/0/0/0"
    corners: str = CENTRED
    limit: int = 4
    until: str = ""
    has_attractor: bool = False


_LEFT = "-2.5/1.5/-1.5/1.5"  # Corners, in Fractint's order, for a set that lies left of 0.
_WIDE = "-4/4/-3/3"  # Corners for a set that is twice as large.
_WIDER = "-8/8/-6/6"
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
# These end with z^p in place of z, and the outside colourings see that.
_NEWTON = "last = z^q; z = norm(last - 1) < near ? last : z*((q - 1)*last + 1) / (q*last)"
_NEWTON_BASINS = "last = z^q; z = z*((q - 1)*last + 1) / (q*last)"
_COMPLEX_NEWTON = "last = z^p; z = norm(last - q) < 0.001 ? last : z*((p - 1)*last + q) / (p*last)"
_NEAR_A_ROOT = "norm(last - 1) < near"


def _pair(
    names: str,
    step: str,
    seed: str,
    both: str = "0/0",
    julia_corners: str = CENTRED,
    **more: object,
) -> dict[str, Type]:
    """A type and its Julia sets."""
    first, second = names.split()
    plain = Type(step, params=f"0/0/{both}")._replace(**more)  # type: ignore[arg-type]
    julia = plain._replace(
        start=plain.start.partition("; ")[2].replace("z", "pixel"),
        julia=True,
        params=f"{seed}/{both}",
        corners=julia_corners,
        has_attractor="phoenix" not in second,
    )
    return {first: plain, second: julia}


def _of_functions(step: str, params: str = "0/0/0/0", limit: int = 64) -> Type:
    """A Julia set that has no constant."""
    return Type(step, "", params=params, corners=_WIDE, limit=limit, has_attractor=True)


# fmt: off
TYPES = {
    **_pair("mandel julia", "z^2 + c", "0.3/0.6", corners=_LEFT),
    **_pair("mandel4 julia4", "z^4 + c", "0.6/0.55"),
    **_pair("manzpower julzpower", "z^q + c", "0.3/0.6", "2/0"),
    **_pair("manzzpwr julzzpwr", "z^z + z^q + c", "-0.3/0.3", "2/0", corners=_LEFT),
    **_pair("mandellambda lambda", "c*z*(1 - z)", "0.85/0.6", julia_corners="-1.5/2.5/-1.5/1.5",
            start="z = 0.5", corners="-3/5/-3/3"),
    **_pair("mandelfn lambdafn", "c*fn1(z)", "1/0.4", julia_corners=_WIDE, corners=_WIDER,
            limit=64),
    **_pair("manfn+zsqrd julfn+zsqrd", "fn1(z) + z^2 + c", "-0.5/0.5", corners=_LEFT),
    **_pair("manfn+exp julfn+exp", "fn1(z) + exp(z) + c", "0/0", julia_corners=_WIDE,
            corners=_WIDER),
    **_pair("barnsleym1 barnsleyj1", _BARNSLEY[0], "0.6/1.1"),
    **_pair("barnsleym2 barnsleyj2", _BARNSLEY[1], "0.6/1.1"),
    **_pair("barnsleym3 barnsleyj3", _BARNSLEY[2], "0.1/0.36"),
    **_pair("manowar manowarj", _MANOWAR, "0/0", julia_corners=_LEFT, start="z = c; last = pixel",
            corners=_LEFT),
    **_pair("cmplxmarksmand cmplxmarksjul", "c^(q - 1)*z^2 + c", "0.3/0.6", "1/0"),
    "marksmandel": Type("k*z^2 + c", "z = c; k = z^(q - 1)", params="0/0/1/0"),
    "marksjulia": Type("c^(q - 1)*z^2 + c", "", True, "0.1/0.9/1/0", has_attractor=True),
    **_pair("magnet1m magnet1j", _MAGNET_1, "0/0", julia_corners=_WIDER, start="z = 0",
            corners=_WIDE, limit=100),
    **_pair("magnet2m magnet2j", _MAGNET_2, "0/0", julia_corners=_WIDER, start="z = 0",
            corners="-1.5/3.7/-1.95/1.95", limit=100),
    **_pair("mandphoenix phoenix", "old = z; z = z^2 + re(c) + im(c)*last; last = old",
            "0.56667/-0.5", corners=_LEFT),
    **_pair("mandphoenixclx phoenixcplx", "old = z; z = z^2 + c + q*last; last = old", "0.2/0",
            "0.3/0", params="0/0/0.5/0", corners=_LEFT),
    **_pair("mandel(fn||fn) julia(fn||fn)", f"{_EITHER} + c", "0/0", "8/0", _WIDE, corners=_WIDE,
            limit=64, params="0/0/0.5/0"),
    **_pair("manlam(fn||fn) lambda(fn||fn)", f"{_EITHER} * c", "1/0.1", "1/0", _WIDE,
            corners=_WIDE, limit=64, params="0/0/10/0"),
    "spider": Type("z = z^2 + c; c = c/2 + z", corners=_LEFT),
    "burning-ship": Type("conj(fold(z))^q + c", params="0/0/2/0", corners="-2.5/1.5/-1.2/1.8"),
    "tetrate": Type("c^z"),
    "marksmandelpwr": Type("k*fn1(z) + c", _MARKS, corners=_LEFT),
    "tim's_error": Type(_TIMS, _MARKS, corners="-2.9/4.3/-2.7/2.7"),
    "fn(z)+fn(pix)": Type("fn1(z) + q*fn2(c)", params="0/0/1/0", corners="-3.6/3.6/-2.7/2.7",
                          limit=64),
    "fn(z*z)": _of_functions("w = z^2; z = fn1(w)", limit=4),
    "fn*fn": _of_functions("fn1(z) * fn2(z)"),
    "fn+fn": _of_functions("p*fn1(z) + q*fn2(z)", "1/0/1/0"),
    "fn*z+z": _of_functions("p*fn1(z)*z + q*z", "1/0/1/0"),
    "sqr(fn)": _of_functions("fn1(z)^2"),
    "sqr(1/fn)": _of_functions("fn1(z)^-2"),
    "sierpinski": Type("2z - (im(z) > 0.5 ? i : re(z) > 0.5)", "",
                       corners="-1.3333333/2.1333333/-0.9/1.7", limit=127),
    "newton": Type(_NEWTON, "", params="3/0/0/0", until=_NEAR_A_ROOT),
    "newtbasin": Type(_NEWTON_BASINS, "", params="3/0/0/0", until=_NEAR_A_ROOT),
    "complexnewton": Type(_COMPLEX_NEWTON, "", params="3/0/1/0", until="norm(last - q) < 0.001"),
}
# fmt: on
