"""How each field of a scene changes between two keys."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, TypeVar, cast

from qtbrot.motion.camera import view_between
from qtbrot.motion.fading_layers import fade_layers
from qtbrot.motion.mixing import (
    fade_colour,
    fade_palette,
    fade_plateaus,
    geometric,
    geometric_whole,
    linear,
    linear_each,
    linear_parameters,
    linear_point,
    linear_polynomial,
    linear_ranges,
    linear_rising,
    switch,
)
from qtbrot.scene.colouring import Colouring, Levels
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import Formula, Kind
from qtbrot.scene.layer import Layer
from qtbrot.scene.palette import Palette
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.scene import Scene
from qtbrot.scene.setting import Animation, NumberSetting, Setting, settings_of
from qtbrot.scene.value import Value
from qtbrot.scene.view import View

V = TypeVar("V", bound=Value)
Rule = Callable[[Any, Any, float], Any]


def blend(a: V, b: V, t: float) -> V:
    """The value `t` of the way from a to b: exactly a at 0, and exactly b at 1."""
    if t <= 0 or t >= 1:
        return switch(a, b, t)
    a, b = cast(tuple[V, V], _alike(a, b))
    pairs = ((name, getattr(a, name), getattr(b, name)) for name in a.__struct_fields__)
    rules = rules_for(type(a))
    return a.replace(**{name: rules[name](x, y, t) for name, x, y in pairs if x != y})


def without_switches(a: V, b: V) -> V:
    """b, but with whatever cannot be blended as it is in a."""
    if isinstance(a, View) and isinstance(b, View):
        return b.replace(mirror=a.mirror)
    if isinstance(a, Palette) and isinstance(b, Palette):
        return b.replace(ruler=a.ruler)
    first, last = _alike(a, b)
    changes = {}
    for name, rule in rules_for(type(a)).items():
        x, y = getattr(first, name), getattr(last, name)
        if x != y and (rule is switch or (isinstance(rule, _OrSwitch) and not rule.mixes(x, y))):
            changes[name] = x
        elif isinstance(x, Effects | Palette):
            changes[name] = without_switches(x, y)
    if isinstance(a, Formula) and isinstance(b, Formula) and a.kind is b.kind is Kind.NEWTON:
        changes.pop("power", None)  # Its polynomial is blended instead.
    return b.replace(**changes)


@cache
def rules_for(owner: type[Value]) -> dict[str, Rule]:
    """The rule for each field of a class: from its declaration, or else from `RULES`."""
    declared = {name: _declared_rule(setting) for name, setting in settings_of(owner).items()}
    return RULES.get(owner, {}) | declared


def _declared_rule(setting: Setting) -> Rule:
    rule = _ANIMATIONS[setting.animation]
    if isinstance(setting, NumberSetting) and setting.may_be_automatic:
        return _OrSwitch(rule)
    return rule


def _alike(a: Value, b: Any) -> tuple[Value, Value]:
    """The two, with what they only imply spelled out wherever that lets them be mixed."""
    if isinstance(a, Levels) and (a.quantiles or b.quantiles):
        return a.spelled_out(), b.spelled_out()
    if isinstance(a, Formula) and a.kind is b.kind is Kind.NEWTON and a.polynomial != b.polynomial:
        return a.replace(coefficients=a.polynomial), b.replace(coefficients=b.polynomial)
    if isinstance(a, Effects) and a.has_texture != b.has_texture:  # It fades in or out.
        unseen = {"texture": (a if a.has_texture else b).texture, "texture_strength": 0.0}
        return (a, b.replace(**unseen)) if a.has_texture else (a.replace(**unseen), b)
    return a, b


def _or_automatic(rule: Rule) -> Rule:
    """If either end follows the picture, so does everything in between."""
    return lambda a, b, t: None if a is None or b is None else rule(a, b, t)


def _blend_locked(a: Levels | None, b: Levels | None, t: float) -> Levels | None:
    """Unless both ends lock their levels, those in between follow the picture."""
    if a is None or b is None or a.for_this_view or b.for_this_view:
        return None
    return blend(a, b, t)


@dataclass(frozen=True)
class _OrSwitch:
    """For values that cannot always be mixed, as when either end lacks one."""

    rule: Rule
    mixes: Callable[[Any, Any], bool] = lambda a, b: a is not None and b is not None

    def __call__(self, a: Any, b: Any, t: float) -> Any:
        return (self.rule if self.mixes(a, b) else switch)(a, b, t)


def _have_same_names(a: tuple[Parameter, ...], b: tuple[Parameter, ...]) -> bool:
    return {each.name for each in a} == {each.name for each in b}


_ANIMATIONS: dict[Animation, Rule] = {
    Animation.LINEAR: linear,
    Animation.GEOMETRIC: geometric,
    Animation.COLOUR: fade_colour,
    Animation.SWITCH: switch,
}

# The rules of the fields that are not declared as settings.
RULES: dict[type[Value], dict[str, Rule]] = {
    Scene: {
        "formula": blend,
        "view": view_between,
        "iterations": _or_automatic(geometric_whole),
        "colouring": blend,
    },
    Formula: {
        "name": switch,
        "power": switch,
        "julia": _OrSwitch(linear_point),
        "bailout": geometric,
        "coefficients": _OrSwitch(linear_polynomial),
        "relaxation": linear_each,
        "sequence": switch,
        "steps": switch,
        "start": switch,
        "until": switch,
        "parameters": _OrSwitch(linear_parameters, _have_same_names),
        "plane": switch,
    },
    Colouring: {
        "palette": fade_palette,
        "interior": fade_colour,
        "levels": _blend_locked,
        "effects": blend,
        "layers": partial(fade_layers, blend=blend),
    },
    Effects: {"lights_newton": switch},
    Layer: {
        "text": switch,
        "palette": fade_palette,
        "mask": switch,
        "parameters": _OrSwitch(linear_parameters, _have_same_names),
        "name": switch,
    },
    Levels: {
        "low": linear,
        "spread": geometric,
        "quantiles": linear_rising,
        "plateaus": fade_plateaus,
        "colour_map": switch,
        "for_this_view": switch,
        "ranges": linear_ranges,
        "map_stretch": switch,
    },
}
