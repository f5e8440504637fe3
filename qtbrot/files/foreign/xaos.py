"""XaoS's .xpf and links: commands in parentheses, of which the last of each name holds."""

import re
from urllib.parse import unquote

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign import xaos_palettes
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.layers import PaletteRing
from qtbrot.files.foreign.places import (
    CLASSIC_RADIUS,
    CLASSIC_SHAPE,
    place,
    zoom_for,
)
from qtbrot.files.foreign.unused_settings import naming_unused
from qtbrot.files.foreign.xaos_formulas import read_formula
from qtbrot.files.foreign.xaos_layers import INSIDES, OUTSIDES, xaos_layers
from qtbrot.scene.formula import TYPED
from qtbrot.scene.numbers import digits
from qtbrot.scene.view import View

LINK = r"https?://\S{0,40}xaos\S{0,40}\?(?:\(|%28).*"

_SOURCES = {"0": "count", "1": "real", "2": "imaginary", "9": "count"}
"""The outside colourings that need no layer, by their numbers."""
_LEAST_REACH = 512  # Entries of its palette that layers may use, however low the limit.
_QUOTED = str.maketrans('()"', "[] ")
_PALETTES = "palette", "defaultpalette", "palettecolors"
_RESETS = {
    "formula": ("view", "angle", "julia", "juliaseed", "perturbation"),
    **dict.fromkeys(_PALETTES, (*_PALETTES, "shiftpalette")),
}
_ROOT_DIFFERS = "rtni is drawn as the root that it names, which XaoS itself computes differently"
_TEXT_OR_COMMENT = re.compile(r'("(?:[^"\\]|\\.)*+"?)|;.*')
_COMMAND = re.compile(r"\(([^()]*+)\)")


def read(text: str, name: str) -> Contents:
    link = re.search(LINK, text)
    fields = _run(unquote(link[0]).rpartition(")")[0] + ")" if link else text)
    formula = read_formula(fields)
    view = formula.home
    if "view" in fields:
        with digits(30):
            height = max(fields.decimal("view 3") * CLASSIC_SHAPE, fields.decimal("view 4"))
        view = View(fields.point("view 1", "view 2"), zoom_for(height))
    outside, inside = fields.text("outcoloring", 0), fields.text("incoloring", 0)
    ignored = []
    if inside not in ("0", *INSIDES):
        ignored.append(f"incoloring {inside}")
    if outside not in (*_SOURCES, *OUTSIDES):
        ignored.append(f"outcoloring {outside}")
    limit = fields.whole("maxiter 1", 170)
    stops, shift = _stops(fields)
    # It starts a Mandelbrot orbit at c, a step ahead, and its ring starts after the interior.
    ahead = int(formula.name != TYPED and not formula.julia)
    has_layers = outside in OUTSIDES or inside in INSIDES
    reach = max(2 * limit, _LEAST_REACH) if has_layers else limit
    palette, cycle = stops.laid(name, shift + 1 - ahead, reach)
    cycle = cycle._replace(smooth=outside != "0", source=_SOURCES.get(outside, "count"))
    ring = PaletteRing(palette, -cycle.shift - ahead, cycle.length)
    layers = xaos_layers(outside, inside, ring, limit, ahead)
    if inside in INSIDES:  # Its colours there come from the last z of all.
        limit += ahead + 1
    contents = place(
        formula,
        view.replace(rotate=0 - fields.number("angle 1"), mirror=True),
        limit,
        radius=fields.radius("bailout 1") or (CLASSIC_RADIUS if formula.escapes else None),
        palette=palette,
        colouring=cycle.colouring().replace(layers=layers),
        ignored=ignored,
        notices=[_ROOT_DIFFERS] if "rtni" in fields.get("usrform", "") else [],
    )
    return naming_unused(contents, fields, "xaos")


def _stops(fields: Fields) -> tuple[xaos_palettes.Stops, int]:
    """The palette, and by how many iterations it is shifted."""
    shift = fields.whole("shiftpalette 1") + fields.whole("defaultpalette 1")
    if "palette" not in fields:
        return xaos_palettes.listed(fields.text("palettecolors", "")), shift
    algorithm, seed, more = (fields.whole(f"palette {k}") for k in (1, 2, 3))
    return xaos_palettes.generated(algorithm, seed), shift + more


def _run(text: str) -> Fields:
    """Each command's arguments: all under its name, and each under its name and number."""
    code = _TEXT_OR_COMMENT.sub(lambda found: (found[1] or "").translate(_QUOTED), text)
    if code.count("(") != code.count(")"):
        raise InputError("it is cut short: a parenthesis is not closed")
    commands: dict[str, list[str]] = {}
    for command, *arguments in filter(None, map(str.split, _COMMAND.findall(code.lower()))):
        if command == "initstate":
            commands.clear()
        for reset in _RESETS.get(command, ()):
            commands.pop(reset, None)
        if command == "filter" and arguments:  # Each filter has a switch of its own.
            command += " " + arguments.pop(0).lstrip("'")
        commands[command] = arguments
    if not commands.keys() & {"formula", "view"}:
        raise InputError("it has no XaoS formula or view")
    fields = Fields()
    for command, arguments in commands.items():
        if not (command.startswith("filter ") and arguments == ["#f"]):
            fields.add(command, " ".join(arguments), arguments[:4])
    return fields
