"""Gnofract 4D's inner and outer colourings. Each computes an index, from 0 to 1 of its gradient.

In their texts `m` is its count, which leaves out the iterate that escaped, and `final` is the
last iterate.
"""

from collections.abc import Callable
from pathlib import PurePosixPath

from qtbrot.files.foreign.colours import colour, hex_levels
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.gnofract_traps import TURNS, GnofractIndex, enum_choice, orbit_trap
from qtbrot.files.foreign.layers import LAST_ITERATE, PaletteRing, flat_layer, last_where
from qtbrot.files.foreign.places import Cycle
from qtbrot.scene.colouring import MAX_DENSITY, MIN_DENSITY, Colouring
from qtbrot.scene.layer import Layer
from qtbrot.scene.palette import Palette

SOLID = "zero"
"""The colouring that is one flat colour."""

_COUNTS_IN_A_CYCLE = 256
_EJECTION = "square / (norm(final) + 1e-9)"
_POTENTIAL = f"(m + {_EJECTION}) / 256"
_FMOD = f"least(norm(z)) < near ? {last_where('norm(z) < near', 'norm(z)')} / near : clear"
_TRIANGLE = """a = |z - c|; low = abs(a - |c|)
t = k > 1 ? (|z| - low) / (a + |c| - low) : 0
smooth(total(t) / max(m, 1))"""

IndexReader = Callable[[Fields], GnofractIndex | None]
"""Takes a colouring's parameters. It gives None for a choice that qtbrot lacks."""


def _fixed(text: str, **sources: tuple[str, float]) -> IndexReader:
    """For each number in the text, `sources` has the file's name for it and its default."""
    return lambda given: GnofractIndex(
        text, {name: given.number(*source) for name, source in sources.items()}
    )


def _one_of(texts: dict[str, str]) -> IndexReader:
    def read(given: Fields) -> GnofractIndex | None:
        text = enum_choice(given, "type", texts)
        return GnofractIndex(text, {}) if text else None

    return read


_SQUARE = "bailout", 4.0
_COLOURINGS: dict[str, dict[str, IndexReader]] = {
    "gf4d.cfrm": {
        "default": _fixed("m / 256"),
        "continuous_potential": _fixed(_POTENTIAL, square=_SQUARE),
        "ejection_distance": _fixed(_EJECTION, square=_SQUARE),
        "external_angle": _fixed(TURNS.format("final")),
        "decomposition": _fixed("(re(final) < 0) / 4 + (im(final) < 0) / 2"),
        "biomorph": _fixed(
            f"min(re(final)^2, im(final)^2) < edge ? clear : {_POTENTIAL}",
            square=_SQUARE,
            edge=("zlimit", 2.0),
        ),
    },
    "fractint.cfrm": {
        "bof60": _fixed("least(|z|) * 75/256"),
        "bof61": _fixed("(when_least(|z|) - 1) / 256"),
        "fmod": _fixed(_FMOD, near=("closeprox", 0.01)),
        "tdis": _fixed("total(|z - previous|) / 256"),
        "zmag": _fixed("(norm(final) * m / 2 + 1) / 256"),
    },
    "standard.ucl": {
        "Basic": _one_of(
            {
                "Iteration": "m / 100",
                "Real": "(4 + re(final)) / 20",
                "Imaginary": "(4 + im(final)) / 20",
                "Sum": "(4 + re(final) + im(final)) / 20",
            }
        ),
        "BinaryDecomposition": _one_of(
            {"Type 1": "(re(final) * im(final) >= 0) / 2", "Type 2": "(arg(final) > 0) / 2"}
        ),
        "Decomposition": _fixed(TURNS.format("final")),
        "OrbitTraps": orbit_trap,
        "Triangle": _fixed(_TRIANGLE),
    },
}
"""By the file that defines each, and its name there."""

_TRANSFERS = {
    "ident": "v",
    "sqr": "v^2",
    "cube": "v^3",
    "recip": "1 / v",
    **{name: f"{name}(v)" for name in ("sqrt", "log", "exp", "sin", "cos", "tan", "abs")},
}


def read_colouring(fields: Fields, palette: Palette, square: float) -> tuple[Colouring, list[str]]:
    """With the names of what is left out. `square` is that of the escape radius."""
    solids = [colour(hex_levels(each)[:3]) for each in fields.text("colors.solids", "").split()]
    outer_solid, inner_solid, *_ = *solids, "#000000", "#000000"
    colouring, layers, ignored = Colouring(interior=inner_solid), list[Layer](), []
    for section, region in ("outer", "outside"), ("inner", "inside"):
        name, given = fields.text(f"{section}.function", ""), _parameters(fields, section)
        file = PurePosixPath(fields.text(f"{section}.formulafile", "gf4d.cfrm")).name
        read = _COLOURINGS.get(file, {}).get(name)
        index = read(given) if read else None
        if region == "inside" and index and index.has_total:
            index = None
        if region == "outside" and (name == SOLID or (index and index.may_be_solid)):
            layers.append(flat_layer("Solid", outer_solid, "n >= 0", {}))
        if not index or given.text("_transfer", "ident") not in _TRANSFERS:
            if name in ("", SOLID):  # One flat colour has no use for these.
                given.mark_used("_transfer", "_density", "_offset")
            else:
                ignored.append(name)
        elif region == "outside" and (cycle := _plain_cycle(name, given, square)):
            colouring = cycle._replace(interior=inner_solid).colouring()
        else:
            layers.append(_layer(name, index, given, palette, region))
    return colouring.replace(layers=tuple(layers)), ignored


def _parameters(fields: Fields, section: str) -> Fields:
    """Those of a colouring, and the limit."""
    given = fields.section(f"{section}.@")
    given["maxiter"] = fields.text("maxiter", 256)
    return given


def _plain_cycle(name: str, given: Fields, square: float) -> Cycle | None:
    """The two commonest need no layer, if the second's fraction joins one count to the next."""
    smooth = name == "continuous_potential" and 0.8 < given.number(*_SQUARE) / square < 1.25
    density = given.number("_density", 1)
    if not (smooth or name == "default") or given.text("_transfer", "ident") != "ident":
        return None
    if not MIN_DENSITY <= density <= MAX_DENSITY:
        return None
    length = _COUNTS_IN_A_CYCLE / density
    return Cycle(length, given.number("_offset") * length - 1, smooth)


def _layer(name: str, index: GnofractIndex, given: Fields, palette: Palette, region: str) -> Layer:
    *before, value = index.text.split("\n")
    names = "m = n - 1; final = z" if region == "outside" else f"m = limit; final = {LAST_ITERATE}"
    transferred = _TRANSFERS[given.text("_transfer", "ident")]
    text = "\n".join([names, *before, f"v = {value}", f"density * ({transferred})"])
    ring = PaletteRing(palette, -(given.number("_offset") % 1), 1)
    numbers = {"limit": given.whole("maxiter"), "density": given.number("_density", 1)}
    return ring.layer(name, text, {**index.numbers, **numbers}, region)
