"""The numbers that a pulse can move, by name, and how each is added to in a scene.

Every declared number of the colours and the effects is one, by its flag. So is each of a layer, as
`layer2.opacity`, where layers are numbered from the lowest, and each parameter, as `param.p` or
`layer2.size`. A complex parameter moves along the real axis, or with `.im` after it the imaginary.
"""

import re
from collections.abc import Callable
from decimal import Decimal
from enum import Enum, auto
from functools import cache, partial
from typing import NamedTuple, TypeVar

from qtbrot.errors import InputError
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.effects import Effects
from qtbrot.scene.layer import Layer
from qtbrot.scene.numbers import digits, shorten
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.scene import Scene
from qtbrot.scene.setting import NumberSetting, settings_of
from qtbrot.scene.value import Value
from qtbrot.scene.view import MAX_ZOOM, MIN_ZOOM

V = TypeVar("V", bound=Value)

_BARELY_ON = 1e-6
"""An effect is kept from going quite off between beats, since turning it on iterates again."""

_MOST_DOUBLINGS = 64  # That a pulse adds to the zoom, either way.
_SPARE_DIGITS = 20  # For a sum with an exact number, beyond those that it has.

_OF_A_LAYER = re.compile(r"layer([1-9][0-9]?)\.(\w+)(\.im)?")
_OF_THE_FORMULA = re.compile(r"param\.(\w+)(\.im)?")


class Timing(Enum):
    """What is added to a target."""

    LEVEL = auto()  # The signal.
    RATE = auto()  # All the signal so far, so that it acts on the target's speed.
    SURGE = auto()  # As a rate, less its recent mean, so that the target keeps up with its keys.


class PulseTarget(NamedTuple):
    title: str
    add: Callable[[Scene, float], Scene]
    """It leaves a scene as it is if that lacks the number."""
    timing: Timing = Timing.LEVEL
    usual_amount: float = 0.3


def check_setting(name: str) -> None:
    target_of(name)


@cache
def target_of(name: str) -> PulseTarget:
    """Raises InputError if no scene has such a number."""
    if known := _plain_targets().get(name):
        return known
    if match := _OF_A_LAYER.fullmatch(name):
        title = f"Layer {match[1]} {match[2]}{_part_title(match[3])}"
        return PulseTarget(title, partial(_in_layer, int(match[1]) - 1, match[2], bool(match[3])))
    if match := _OF_THE_FORMULA.fullmatch(name):
        title = f"Parameter {match[1]}{_part_title(match[2])}"
        return PulseTarget(title, partial(_in_formula, match[1], bool(match[2])), usual_amount=0.02)
    choices = ", ".join([*_plain_targets(), "param.NAME", "layerN.NAME"])
    raise InputError(f"a pulse cannot move {shorten(name)!r}; choose from {choices}")


def settings_in(scene: Scene) -> list[str]:
    """The names of those that a pulse would change in a scene."""
    names = list(_plain_targets())
    names += (f"param.{name}" for name in _parameter_names(scene.formula.parameters))
    for number, layer in enumerate(scene.colouring.layers, 1):
        own = [*_numbers_of(Layer), *_parameter_names(layer.parameters)]
        names += (f"layer{number}.{name}" for name in own)
    # A number at one end of its range can still move the other way.
    return [name for name in names if any(target_of(name).add(scene, x) != scene for x in (1, -1))]


def _parameter_names(parameters: tuple[Parameter, ...]) -> list[str]:
    return [
        each.name + part
        for each in parameters
        for part in ("", ".im")
        if not part or each.im is not None
    ]


def _part_title(part: str | None) -> str:
    return ", imaginary part" if part else ""


@cache
def _plain_targets() -> dict[str, PulseTarget]:
    declared = {
        (setting.flag or name).replace("_", "-"): PulseTarget(
            setting.title, partial(add, name), usual_amount=_usual_amount(setting)
        )
        for owner, add in ((Colouring, _in_colouring), (Effects, _in_effects))
        for name, setting in _numbers_of(owner).items()
    }
    return {
        "brightness": declared["brightness"],
        "offset": declared["offset"]._replace(usual_amount=0.1),
        "flow": PulseTarget("Flow", partial(_in_colouring, "offset"), Timing.RATE, 1.0),
        "zoom": PulseTarget("Zoom", _zoomed, usual_amount=0.1),
        "zoom-speed": PulseTarget("Zoom speed", _zoomed, Timing.SURGE, 2.0),
        "rotation": PulseTarget("Rotation", _turned, usual_amount=3.0),
        "spin": PulseTarget("Spin", _turned, Timing.RATE, 30.0),
        "julia-re": PulseTarget("Julia constant", partial(_in_constant, "re"), usual_amount=0.01),
        "julia-im": PulseTarget(
            "Julia constant, imaginary part", partial(_in_constant, "im"), usual_amount=0.01
        ),
    } | {name: each for name, each in declared.items() if name != "offset"}


def _usual_amount(setting: NumberSetting) -> float:
    """A third of the way along its slider, if that is a plain one."""
    ends = setting.slider
    return round((ends.high - ends.low) / 3, 1) if ends and ends.low == 0 else 0.3


def _numbers_of(owner: type[Value]) -> dict[str, NumberSetting]:
    settings = settings_of(owner).items()
    return {name: setting for name, setting in settings if isinstance(setting, NumberSetting)}


def _with_added(owner: V, name: str, amount: float) -> V:
    """Held within the setting's range. One that is automatic stays so."""
    setting, value = _numbers_of(type(owner))[name], getattr(owner, name)
    if value is None:
        return owner
    least = _BARELY_ON if setting.low == 0 and isinstance(owner, Effects) else setting.low
    return owner.replace(**{name: min(max(value + amount, least), setting.high)})


def _in_colouring(name: str, scene: Scene, amount: float) -> Scene:
    return scene.replace(colouring=_with_added(scene.colouring, name, amount))


def _in_effects(name: str, scene: Scene, amount: float) -> Scene:
    return scene.with_effects(_with_added(scene.colouring.effects, name, amount))


def _in_layer(index: int, name: str, is_imaginary: bool, scene: Scene, amount: float) -> Scene:
    layers = list(scene.colouring.layers)
    if index >= len(layers):
        return scene
    if name in _numbers_of(Layer):
        layers[index] = _with_added(layers[index], name, amount)
        return scene.with_layers(layers)
    try:
        parameters = _moved(layers[index].parameters, name, is_imaginary, amount)
        layers[index] = layers[index].replace(parameters=parameters)
        return scene.with_layers(layers)
    except InputError:  # The parameter is a K, and has left its range.
        return scene


def _in_formula(name: str, is_imaginary: bool, scene: Scene, amount: float) -> Scene:
    parameters = _moved(scene.formula.parameters, name, is_imaginary, amount)
    return scene.replace(formula=scene.formula.replace(parameters=parameters))


def _in_constant(part: str, scene: Scene, amount: float) -> Scene:
    if not (constant := scene.formula.julia):
        return scene
    moved = constant.replace(**{part: _sum(getattr(constant, part), amount)})
    return scene.replace(formula=scene.formula.replace(julia=moved))


def _moved(
    parameters: tuple[Parameter, ...], name: str, is_imaginary: bool, amount: float
) -> tuple[Parameter, ...]:
    def moved(parameter: Parameter) -> Parameter:
        if not is_imaginary:
            return parameter.replace(re=_sum(parameter.re, amount))
        return (
            parameter if parameter.im is None else parameter.replace(im=_sum(parameter.im, amount))
        )

    return tuple(moved(each) if each.name == name else each for each in parameters)


def _sum(exact: Decimal, amount: float) -> Decimal:
    with digits(len(str(exact)) + _SPARE_DIGITS):
        return exact + Decimal(amount)


def _zoomed(scene: Scene, doublings: float) -> Scene:
    factor = 2 ** min(max(doublings, -_MOST_DOUBLINGS), _MOST_DOUBLINGS)
    with digits(_SPARE_DIGITS):
        zoom = min(max(scene.view.zoom * Decimal(factor), MIN_ZOOM), MAX_ZOOM)
    return scene.replace(view=scene.view.replace(zoom=zoom)) if doublings else scene


def _turned(scene: Scene, degrees: float) -> Scene:
    rotate = scene.view.rotate + degrees % 360
    return scene.replace(view=scene.view.replace(rotate=rotate))
