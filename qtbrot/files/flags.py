"""A scene spelled as named pieces of text: on a command line, in a call or in a query string."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Self

from qtbrot.errors import InputError
from qtbrot.files.layer_flag import parse_layer
from qtbrot.files.look_store import open_look
from qtbrot.files.opening import open_palette
from qtbrot.files.setting_flags import dashed, flagged_changes, setting_flags, with_flag_fields
from qtbrot.scene.as_text import step_text
from qtbrot.scene.catalogue import catalogue, planes
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import ESCAPE_FAMILIES, FAMILIES, MAX_POWER, MIN_POWER, TYPED, Formula
from qtbrot.scene.looks import Look
from qtbrot.scene.numbers import (
    parse_coordinate,
    parse_decimal,
    parse_float,
    parse_small,
    parse_switch,
    parse_whole,
    shorten,
)
from qtbrot.scene.palette import Palette
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.polynomial import parse_complex, parse_pair, parse_polynomial
from qtbrot.scene.scene import Scene
from qtbrot.scene.setting import SwitchSetting
from qtbrot.scene.view import Point, View

_Parser = Callable[[str, str], object]

# A formula's name is words, or begins with a long one. Anything else given for it is a step.
_NAME = re.compile(r"[A-Za-z]{5,}[-\w. ]*|(?:[^\W\d²³⁰-⁹]{2,}[-\s\d]*)*+")
REPEATED = "step", "param", "layer"
"""The flags that may be given several times."""
_SETTINGS = setting_flags(Colouring, Effects, first=("colouring", "colour_by"))
_SWITCHES = "mirror", *(flag for flag, each in _SETTINGS.items() if isinstance(each, SwitchSetting))
_ESCAPING = [*ESCAPE_FAMILIES, TYPED]
_ONLY_FOR = {
    **{
        flag: [*_ESCAPING, "newton"] if each.suits_newton else _ESCAPING
        for flag, each in _SETTINGS.items()
        if each.needs_escape
    },
    "julia_re": _ESCAPING,
    "julia_im": _ESCAPING,
    "coefficients": ["newton"],
    "relaxation": ["newton"],
    "sequence": ["lyapunov"],
}


@dataclass(frozen=True, kw_only=True)
@with_flag_fields(_SETTINGS)
class SceneFlags:
    """Changes to a scene; None leaves a part as it is. The docstrings are the flags' help.

    After these fields comes one for each setting that Colouring and Effects declare.
    """

    re: str | None = None
    """Real part of the centre, with any number of digits."""
    im: str | None = None
    """Imaginary part of the centre."""
    zoom: str | None = None
    """Magnification, such as 1e10. The view is 4 / zoom high. auto shows the whole fractal."""
    rotate: str | None = None
    """Rotation in degrees."""
    mirror: bool | None = None
    """Turn the picture upside down."""
    stretch: str | None = None
    """Factor by which the view is lengthened along the stretch angle and shortened across it."""
    stretch_angle: str | None = None
    """Direction of the stretch in degrees."""
    formula: str | None = None
    """mandelbrot, burning-ship, tricorn, celtic, buffalo, newton, lyapunov, or one of the
    catalogue's, such as phoenix or nova; or a step, such as "z^3 + c"."""
    step: tuple[str, ...] | None = None
    """One iteration of a typed formula, such as "c*sin(z)". Several take turns."""
    start: str | None = None
    """What a typed formula does before its first step; by default z = 0."""
    until: str | None = None
    """The condition that ends an orbit; by default abs(z) > bailout."""
    param: tuple[str, ...] | None = None
    """NAME=VALUE, a real or complex parameter of a typed formula. It may be repeated."""
    plane: str | None = None
    """A mapping of the plane, such as "1/c" or "1/c + 0.25"; none for the plain one."""
    power: str | None = None
    """The formula's power. Any but 2 to 16 makes it a typed one. Newton solves z^power - 1."""
    julia_re: str | None = None
    """Real part of the constant; turns Julia mode on."""
    julia_im: str | None = None
    """Imaginary part of the constant; turns Julia mode on."""
    coefficients: str | None = None
    """Newton's polynomial, highest power first, such as 1,0,-2,2 or 1,0,0.5i,-1."""
    relaxation: str | None = None
    """Factor on each of Newton's steps, such as 1.5 or 1+0.4i."""
    sequence: str | None = None
    """Order in which Lyapunov's two rates take turns, such as AABAB."""
    iter: str | None = None
    """Iteration limit, or auto to follow the picture."""
    bailout: str | None = None
    """Escape radius."""
    palette: str | None = None
    """A palette's name, such as ember or viridis; a file or photograph to take it from; or its
    colours, as a list such as "#264653,#e9c46a", a CSS gradient or a Coolors link."""
    look: str | None = None
    """A palette, effects and layers together: a built-in or saved look's name, or a look's file."""
    layer: tuple[str, ...] | None = None
    """A layer to add: a colouring's name or text, such as stripes or "least(|z - 1|, 12)", and then
    any settings, each after an @, such as @blend=overlay @opacity=0.5. It may be repeated."""

    if TYPE_CHECKING:  # A type checker cannot see the fields that the decorator adds.

        def __getattr__(self, flag: str) -> str | bool | None: ...

    @classmethod
    def from_mapping(cls, values: Mapping[str, object]) -> Self:
        """Flags from names and values, which are read by their text. None means not given."""
        known = [field.name for field in fields(cls)]
        if unknown := [name for name in values if name not in known]:
            raise InputError(
                f"unknown flag {shorten(unknown[0])!r}; choose from {', '.join(known)}"
            )
        texts: dict[str, Any] = {name: str(v) for name, v in values.items() if v is not None}
        texts |= {name: parse_switch(texts[name], name) for name in _SWITCHES if name in texts}
        texts |= {name: _each_of(values[name]) for name in REPEATED if name in texts}
        return cls(**texts)

    def without_camera(self) -> Self:
        """The flags that can apply to every key of a timeline without stopping its motion."""
        return replace(self, re=None, im=None, zoom=None, rotate=None)

    def apply(
        self,
        base: Scene | None = None,
        find_palette: Callable[[str], Palette] = open_palette,
        find_look: Callable[[str], Look] = open_look,
    ) -> Scene:
        """`base` with these changes. With no base, the view starts from the formula's home.

        For flags from a stranger, pass a `find_palette` and a `find_look` that open no file.
        """
        scene = base or Scene()
        formula = self._with_step_for_formula()._formula(scene.formula)
        if self.zoom is not None and self.zoom.strip().lower() == "auto":
            from qtbrot.scene.framing import framed_home  # It runs programs, as few launches do.

            view = replace(self, zoom=None)._view(framed_home(formula))
        else:
            view = self._view(base.view if base else formula.home)
        colouring = scene.colouring if self.look is None else find_look(self.look).colouring
        return scene.replace(
            formula=formula,
            view=view,
            colouring=self._colouring(colouring, find_palette),
            **self._given(_parse_limit, iterations="iter"),
        )

    def _given(self, parse: _Parser | None, *same: str, **renamed: str) -> dict[str, Any]:
        """New values by field, for those of these flags that were given. None parses nothing."""
        flags = {name: name for name in same} | renamed
        return {
            field: parse(value, dashed(flag)) if parse else value
            for field, flag in flags.items()
            if (value := getattr(self, flag)) is not None
        }

    def _with_step_for_formula(self) -> Self:
        text = self.formula
        if text is None or text in FAMILIES or text in catalogue() or not is_step(text):
            return self
        if self.step:
            raise InputError("give either formula or step, not both")
        return replace(self, formula=None, step=(text,))

    def _formula(self, base: Formula) -> Formula:
        base = base if self.formula is None else base.renamed(self.formula)
        typed = self.step or self.start is not None or self.until is not None
        if self.step and not base.escapes:
            base = Formula(plane=base.plane)
        self._check_suits(TYPED if self.step else base.name)
        power = _typed_power(self.power) if base.escapes else None
        changes = {} if power else self._given(parse_whole, "power")
        if changes:
            changes["coefficients"] = None
        if julia := self._given(parse_coordinate, re="julia_re", im="julia_im"):
            changes["julia"] = (base.julia or Point(Decimal(0), Decimal(0))).replace(**julia)
        base = base.replace(
            **changes,
            **self._given(parse_float, "bailout"),
            **self._given(parse_polynomial, "coefficients"),
            **self._given(parse_pair, "relaxation"),
            **self._given(lambda text, _: text.strip().upper(), "sequence"),
        )
        if power:
            base = base.as_typed().replace(steps=(step_text(base, power),))
        return self._with_texts(base.as_typed() if typed else base)

    def _with_texts(self, base: Formula) -> Formula:
        """All at once, since each text may need the others."""
        texts = self._given(None, "start", "until", steps="step") | self._given(_plane, "plane")
        given = {each.name: each for each in map(Parameter.parse, self.param or ())}
        parameters = {each.name: each for each in base.parameters} | given
        formula = base.replace(**texts, parameters=tuple(parameters.values()))
        if given and not formula.is_typed:
            raise InputError(f"param is for a typed formula or plane, not {formula.name}")
        if unused := [name for name in given if not _mentions(formula, name)]:
            raise InputError(f"the formula does not use the parameter {shorten(unused[0])!r}")
        return formula

    def _check_suits(self, name: str) -> None:
        """Refuse a flag that would silently do nothing."""
        for flag, names in _ONLY_FOR.items():
            if getattr(self, flag) is not None and name not in names:
                wanted = ", ".join(names)
                raise InputError(f"{dashed(flag)} is for the formula {wanted}, not {name}")
        if self.power is not None and name == TYPED:
            raise InputError("power is not for a typed formula; write it in the step")
        if self.step and self.formula in FAMILIES and self.formula != TYPED:
            raise InputError("give either formula or step, not both")
        if self.power is not None and self.coefficients is not None:
            raise InputError("give either power or coefficients, not both")

    def _view(self, base: View) -> View:
        return base.replace(
            centre=base.centre.replace(**self._given(parse_coordinate, "re", "im")),
            **self._given(parse_decimal, "zoom"),
            **self._given(parse_small, "rotate", "stretch_angle"),
            **self._given(parse_float, "stretch"),
            **self._given(None, "mirror"),
        )

    def _colouring(self, base: Colouring, find_palette: Callable[[str], Palette]) -> Colouring:
        if self.layer:
            added = (parse_layer(text, find_palette) for text in self.layer)
            base = base.replace(layers=(*base.layers, *added))
        return base.replace(
            effects=base.effects.edited(**flagged_changes(Effects, vars(self))),
            **self._given(lambda text, _: find_palette(text), "palette"),
            **flagged_changes(Colouring, vars(self)),
        )


def is_step(formula: str) -> bool:
    """Whether the text of the formula flag is mathematics, as against a name, right or wrong."""
    return any(map(str.isalpha, formula)) and not _NAME.fullmatch(formula.strip())


def _typed_power(text: str | None) -> str | None:
    """A power that no built-in formula has, as a step would write it."""
    if text is None:
        return None
    if fraction := re.fullmatch(r"\s*(-?[0-9]+/[1-9][0-9]*)\s*", text):
        return f"({fraction[1]})"
    real, imaginary = parse_complex(text, "power")
    if not imaginary and MIN_POWER <= real <= MAX_POWER and real == int(real):
        return None
    written = Parameter("power", real, imaginary or None).value_text
    return f"({written})" if imaginary else written


def _mentions(formula: Formula, name: str) -> bool:
    from qtbrot.language.building import read  # Few launches need the parser.

    plain = [text.text for text in read(formula.source).plain.in_order()]
    return any(name in text for text in (*formula.steps, formula.start, formula.until, *plain))


def parse_size(text: str) -> tuple[int, int]:
    """Read a width and height such as 1920x1080."""
    parts = text.lower().replace("\N{MULTIPLICATION SIGN}", "x").split("x")
    if len(parts) != 2:
        raise InputError(f"size must look like 1920x1080, not {shorten(text)!r}")
    return parse_whole(parts[0], "width"), parse_whole(parts[1], "height")


def _each_of(value: object) -> tuple[str, ...]:
    """From one text, several, or a mapping of names to values."""
    if isinstance(value, Mapping):
        return tuple(f"{name}={each}" for name, each in value.items())
    return tuple(map(str, value)) if isinstance(value, list | tuple) else (str(value),)


def _plane(text: str, _what: str) -> str:
    if text.strip() in ("none", "c"):
        return ""
    return planes()[text].text if text in planes() else text.strip()


def _parse_limit(text: str, what: str) -> int | None:
    return None if text.strip().lower() == "auto" else parse_whole(text, what)
