"""XaoS's .xpf and links: commands in parentheses, of which the last of each name holds."""

import re
from urllib.parse import unquote

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign import xaos_palettes
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.places import (
    CLASSIC_RADIUS,
    CLASSIC_SHAPE,
    lacking,
    moved_start,
    place,
    whole_power,
    zoom_for,
)
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits
from qtbrot.scene.view import View

LINK = r"https?://\S{0,40}xaos\S{0,40}\?(?:\(|%28).*"

_FORMULAS = {
    "mandel": Formula(),
    **{f"mandel{power}": Formula(power=power) for power in (3, 4, 5, 6, 9)},
    "mbar": Formula("tricorn"),
    "newton": Formula("newton", 3),
    "newton4": Formula("newton", 4),
}
# User formulas are only compared with the usual ways to write qtbrot's. The group is the power.
_SPELLINGS = {
    r"z\^(\d\d?)\+c": "mandelbrot",
    r"\(abs\(re\(z\)\)\+i\*abs\(im\(z\)\)\)\^(\d\d?)\+c": "burning-ship",
    r"powi\(rabs\(z\)\+i\*rabs\(im\(z\)\);(\d\d?)\)\+c": "burning-ship",
}
_QUOTED, _UNQUOTED = str.maketrans('()"', "[] "), str.maketrans("[]", "()", " ")
_PLANES = ("1/mu", "1/(mu+0.25)", "lambda", "1/lambda", "1/(lambda-1)", "1/(mu-1.40115)")
_PALETTES = "palette", "defaultpalette", "palettecolors"
_RESETS = {
    "formula": ("view", "angle", "julia", "juliaseed", "perturbation"),
    **dict.fromkeys(_PALETTES, (*_PALETTES, "shiftpalette")),
}
_TEXT_OR_COMMENT = re.compile(r'("(?:[^"\\]|\\.)*+"?)|;.*')
_COMMAND = re.compile(r"\(([^()]*+)\)")


def read(text: str, name: str) -> Contents:
    link = re.search(LINK, text)
    fields = _run(unquote(link[0]).rpartition(")")[0] + ")" if link else text)
    formula = _formula(fields)
    if plane := fields.whole("plane 1"):
        raise lacking("plane mapping", dict(enumerate(_PLANES, 1)).get(plane, f"plane {plane}"))
    view = formula.home
    if "view" in fields:
        with digits(30):
            height = max(fields.decimal("view 3") * CLASSIC_SHAPE, fields.decimal("view 4"))
        view = View(fields.point("view 1", "view 2"), zoom_for(height))
    ignored = [key for key in ("incoloring", "outcoloring") if fields.text(key, 0) != "0"]
    ignored += ["filters"] * ("filter" in fields)
    limit = fields.whole("maxiter 1", 170)
    stops, shift = _stops(fields)
    # It starts a Mandelbrot orbit at c, a step ahead, and its ring starts after the interior.
    palette, cycle = stops.laid(name, shift + bool(formula.julia), limit)
    return place(
        formula,
        view.replace(rotate=0 - fields.number("angle 1"), mirror=True),
        limit,
        radius=fields.radius("bailout 1") or (CLASSIC_RADIUS if formula.escapes else None),
        palette=palette,
        cycle=cycle,
        ignored=ignored,
    )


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
        commands[command] = arguments
    if not commands.keys() & {"formula", "view"}:
        raise InputError("it has no XaoS formula or view")
    fields = Fields((command, " ".join(arguments)) for command, arguments in commands.items())
    for command, arguments in commands.items():
        fields.update((f"{command} {k}", each) for k, each in enumerate(arguments[:4], 1))
    return fields


def _formula(fields: Fields) -> Formula:
    name = fields.text("formula", "mandel").lstrip("'")
    formula = _user_formula(fields) if name == "user" else _FORMULAS.get(name)
    if formula is None:
        raise lacking("formula", name)
    julia = fields.get("julia") == "#t"
    moved = fields.number("perturbation 1") or fields.number("perturbation 2")
    if not formula.escapes and (julia or moved):  # Either adds a number at each step.
        raise lacking("formula", f"{name} plus a constant (Nova)")
    if fields.get("usrforminit") and name == "user":
        raise moved_start()
    if julia:
        return formula.replace(julia=fields.point("juliaseed 1", "juliaseed 2", 0))
    if moved:
        raise moved_start()
    return formula


def _user_formula(fields: Fields) -> Formula:
    text = fields.text("usrform", "user").translate(_UNQUOTED)
    for spelling, family in _SPELLINGS.items():
        if found := re.fullmatch(spelling, text):
            return Formula(family, whole_power(text, int(found[1])))
    raise lacking("formula", text)
